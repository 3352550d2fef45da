package dual

import (
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/master"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// contraction is the master: the LP relaxation with one variable for each class, and then one for each flow.
type contraction struct {
	master.Problem
	// The nodes after the band add these to the objective and the rows, whose limits are net of them.
	settledValue    float64
	settledActivity []float64
}

// column gathers one variable's cost and coefficients.
type column struct {
	model   *presolve.Model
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
	for k, total := range totals {
		if at := int(period)*len(totals) + k; total != 0 {
			c.cost += sign * total * c.model.Cash[at]
			for _, use := range c.model.Uses[at] {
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

// contract builds the master for the given rows.
func (p *partition) contract(rows []master.Row, cashWeight float64, threads int) *contraction {
	lp := &contraction{}
	// The sorted union of the arcs is the same however they are shared out.
	shares := make([][][]int32, min(threads, parallel.Shards(p.Units())+1))
	parallel.Each(threads, len(shares)+1, func(i int) {
		if i == 0 {
			p.contractColumns(lp, cashWeight)
		} else {
			shares[i-1] = p.contractArcs(i-1, len(shares))
		}
	})
	lp.ArcStart = []int32{0}
	for class, heads := range shares[0] {
		for _, share := range shares[1:] {
			heads = append(heads, share[class]...)
		}
		slices.Sort(heads)
		lp.Heads = append(lp.Heads, slices.Compact(heads)...)
		lp.ArcStart = append(lp.ArcStart, int32(len(lp.Heads)))
	}
	lp.Rows = slices.Clone(rows)
	for r, settled := range lp.settledActivity {
		lp.Rows[r].Min -= settled
		lp.Rows[r].Max -= settled
	}
	return lp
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
			addTo(sum, p.Amount(b, d))
			if d++; d == destinations {
				d = 0
			}
			addTo(sum[count:], p.Amount(b, d))
		}
		after := p.first[b] + presolve.Slot(len(nodes))
		if after < p.Never() {
			addTo(settled[int(p.PeriodOf(after))*count:], p.Amount(b, d))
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

	c := column{model: p.Model, values: make([]float64, len(p.Rows))}
	addUses := func(uses []presolve.Use) {
		for _, use := range uses {
			c.add(use.Row, use.Factor)
		}
	}
	lp.ColumnStart = []int32{0}
	for id, class := range p.classes {
		sum := sums[2*count*id:]
		c.addTotals(p.PeriodOf(class.slot), sum[:count], 1)
		if class.slot+1 < p.Never() {
			c.addTotals(p.PeriodOf(class.slot+1), sum[count:2*count], -1)
		}
		addUses(entries[int32(id)])
		c.appendTo(&lp.Problem, cashWeight)
	}
	for _, flow := range p.Flows {
		c.cost = flow.Value
		addUses(flow.Uses)
		c.appendTo(&lp.Problem, cashWeight)
	}
	for t := range p.Periods {
		c.addTotals(int32(t), settled[t*count:][:count], 1)
	}
	addUses(entries[-1])
	lp.settledValue, lp.settledActivity = cashWeight*c.cost, c.values
}

// contractArcs finds the pairs of classes that an arc joins, by tail, from one of several shares of the units.
func (p *partition) contractArcs(share, shares int) [][]int32 {
	heads := make([][]int32, len(p.classes)+len(p.Flows))
	// A class's heads are few and recur, so a small cache keeps out most repeats.
	const ways = 64
	recent := slices.Repeat([]int32{-1}, ways*len(p.classes))
	add := func(tail, head int32) {
		if seen := &recent[int(tail)*ways+int(head%ways)]; *seen != head {
			*seen, heads[tail] = head, append(heads[tail], head)
		}
	}
	from, to := p.Units()*share/shares, p.Units()*(share+1)/shares
	for b := p.Blocks() * share / shares; b < p.Blocks()*(share+1)/shares; b++ {
		nodes := p.nodesOf(int32(b))
		for i := 1; i < len(nodes); i++ {
			add(nodes[i-1], nodes[i])
		}
	}
	// The class of "u is mined by t" is classOf[origin[u] + t*Destinations].
	step, origin := int32(p.Destinations), make([]int32, p.Units())
	for u := range origin {
		b, _ := p.BlocksOf(presolve.Unit(u))
		origin[u] = p.start[b] - int32(p.first[b]) + step - 1
	}
	classOf, last := p.classOf, p.band.Last
	var scratch []int32
	for u := from; u < to; u++ {
		first := p.band.First[u]
		if first == last[u] {
			continue
		}
		for lag, graph := range [...]*upc.Graph{p.Graph, p.Lagged} {
			if graph == nil {
				continue
			}
			needs := graph.Needs(int32(u), &scratch)
			for t := first; t < last[u]; t++ {
				tail, before := classOf[origin[u]+t*step], t-int32(lag)
				for _, v := range needs {
					if before < last[v] {
						if head := classOf[origin[v]+before*step]; head != tail {
							add(tail, head)
						}
					}
				}
			}
		}
	}
	for _, link := range p.Links[len(p.Links)*share/shares : len(p.Links)*(share+1)/shares] {
		for t := p.band.First[link.From]; t < min(last[link.From], last[link.To]+link.Back); t++ {
			add(classOf[origin[link.From]+t*step], classOf[origin[link.To]+(t-link.Back)*step])
		}
	}
	return heads
}

func (p *partition) levels() []float64 {
	z := make([]float64, 0, len(p.classes)+len(p.flows))
	for _, class := range p.classes {
		z = append(z, class.z)
	}
	return append(z, p.flows...)
}

func (p *partition) setLevels(z []float64) {
	for id := range p.classes {
		p.classes[id].z = z[id]
	}
	p.flows = z[len(p.classes):]
}
