package dual

import (
	"github.com/pitplan/pitplan/internal/solve/master"
	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// column gathers one variable's cost and coefficients.
type column struct {
	model   *presolve.Model
	own     bool // leave out what rows carry
	cost    float64
	values  []float64
	touched []int32
}

func (c *column) add(row int32, value float64) {
	if c.values[row] == 0 {
		c.touched = append(c.touched, row)
	}
	c.values[row] += value
}

func (c *column) addTotals(period int32, totals []float64, sign float64) {
	uses := c.model.Uses
	if c.own {
		uses = c.model.OwnUses
	}
	for k, total := range totals {
		if at := int(period)*len(totals) + k; total != 0 {
			c.cost += sign * total * c.model.Cash[at]
			for _, use := range uses[at] {
				c.add(use.Row, sign*total*use.Factor)
			}
		}
	}
}

func (c *column) appendTo(lp *master.Problem, cashWeight float64) {
	for _, row := range c.touched {
		if c.values[row] != 0 {
			lp.Coefficients = append(lp.Coefficients, master.Coefficient{Row: row, Value: c.values[row]})
			c.values[row] = 0
		}
	}
	lp.Cost = append(lp.Cost, cashWeight*c.cost)
	lp.ColumnStart = append(lp.ColumnStart, int32(len(lp.Coefficients)))
	c.cost, c.touched = 0, c.touched[:0]
}

// contractColumns sums the classes' columns. Raising a node moves its block from
// the next slot into its own, so a class gains amounts in one and loses them in the other.
func (p *partition) contractColumns(lp *contraction, cashWeight float64) {
	count, destinations := p.Quantities, int32(p.Destinations)
	sums := make([]float64, 2*count*len(p.classes))
	settled := make([]float64, len(p.Cash))
	entries := map[int32][]presolve.Use{} // by class, and -1 for the settled nodes
	for b := range int32(p.Blocks()) {
		nodes, d := p.nodesOf(b), int32(0)
		for _, id := range nodes {
			sum := sums[2*count*int(id):]
			p.AddTo(sum, b, d, 1)
			if d++; d == destinations {
				d = 0
			}
			p.AddTo(sum[count:], b, d, 1)
		}
		after := p.first[b] + presolve.Slot(len(nodes))
		if after < p.Never() {
			p.AddTo(settled[int(p.PeriodOf(after))*count:], b, d, 1)
		}
		for _, e := range p.EntriesOf(b) {
			at := int(e.Slot - p.first[b])
			if at >= 0 && at < len(nodes) {
				entries[nodes[at]] = append(entries[nodes[at]], presolve.Use{Row: e.Row, Factor: e.Amount})
			} else if at == len(nodes) {
				entries[-1] = append(entries[-1], presolve.Use{Row: e.Row, Factor: e.Amount})
			}
			if at >= 1 && at <= len(nodes) {
				entries[nodes[at-1]] = append(entries[nodes[at-1]], presolve.Use{Row: e.Row, Factor: -e.Amount})
			}
		}
	}

	c := column{model: p.Model, own: true, values: make([]float64, len(p.Rows))}
	addUses := func(uses []presolve.Use) {
		for _, use := range uses {
			c.add(use.Row, use.Factor)
		}
	}
	cuts := p.contractCuts()
	lp.ColumnStart = []int32{0}
	for id, class := range p.classes {
		sum := sums[2*count*id:]
		c.addTotals(p.PeriodOf(class.slot), sum[:count], 1)
		if class.slot+1 < p.Never() {
			c.addTotals(p.PeriodOf(class.slot+1), sum[count:2*count], -1)
		}
		addUses(entries[int32(id)])
		addUses(cuts[id])
		c.appendTo(&lp.Problem, cashWeight)
	}
	for _, flow := range p.Flows {
		c.cost = flow.Value
		addUses(flow.OwnUses)
		c.appendTo(&lp.Problem, cashWeight)
	}
	for t := range p.Periods {
		c.addTotals(int32(t), settled[t*count:][:count], 1)
	}
	addUses(entries[-1])
	addUses(cuts[len(p.classes)])
	lp.Carries = p.Carries
	lp.Accumulate(c.values)
	lp.settledValue, lp.settledActivity = cashWeight*c.cost, c.values
}

// point returns the master's variables, with the basis that they had when it was last solved.
func (p *partition) point(tight []bool) master.Point {
	count := len(p.classes) + len(p.flows)
	point := master.Point{Z: make([]float64, 0, count), Groups: make([]int32, 0, count), Tight: tight}
	for _, class := range p.classes {
		point.Z, point.Groups = append(point.Z, class.z), append(point.Groups, class.group)
	}
	point.Z, point.Groups = append(point.Z, p.flows...), append(point.Groups, p.flowGroups...)
	return point
}

func (p *partition) moveTo(point master.Point) {
	for id := range p.classes {
		p.classes[id].z, p.classes[id].group = point.Z[id], point.Groups[id]
	}
	p.flows, p.flowGroups = point.Z[len(p.classes):], point.Groups[len(p.classes):]
}
