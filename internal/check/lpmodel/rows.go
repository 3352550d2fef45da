package lpmodel

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/chains"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/mine"
)

func (m *Model) addRow(r int) {
	p, row := m.p, &m.p.Rows[r]
	if math.IsInf(row.Min, -1) && math.IsInf(row.Max, 1) {
		return
	}
	var terms []clp.Term
	add := func(column int, value float64) {
		if column >= 0 && value != 0 {
			terms = append(terms, clp.Term{Column: column, Value: value})
		}
	}
	for _, term := range row.Terms {
		for d, amounts := range p.Quantities[term.Quantity].Amount {
			for b, amount := range amounts {
				add(m.x(b, d, term.Period), term.Factor*amount)
			}
		}
		for f, flow := range p.Flows {
			add(m.level(f, term.Period), term.Factor*flow.Amount[term.Quantity])
		}
	}
	for _, e := range row.Entries {
		add(m.x(int(e.Block), int(e.Destination), int(e.Period)), e.Amount)
	}
	miss := func(name string, limit, sign float64) {
		if row.Soft && !math.IsInf(limit, 0) {
			add(m.LP.AddColumn(-row.Penalty*p.Discount(row.Period), 0, math.Inf(1)), sign)
			m.names = append(m.names, fmt.Sprintf("%s_%d", name, r))
		}
	}
	miss("under", row.Min, 1)
	miss("over", row.Max, -1)
	m.LP.AddRow(row.Min, row.Max, terms...)
	m.rowOf = append(m.rowOf, r)
}

// addLinks ties each block to its unit, and each group's done to its y.
func (m *Model) addLinks() {
	p := m.p
	var terms []clp.Term
	for b := range p.Blocks() {
		unit := int(unitOf(p, int32(b)))
		if p.IsAir(b) || unit == mine.NoGroup {
			continue
		}
		for t := range p.Periods {
			terms = append(terms[:0], clp.Term{Column: m.y(unit, t), Value: -1})
			if t > 0 {
				terms = append(terms, clp.Term{Column: m.y(unit, t-1), Value: 1})
			}
			for d := range p.Destinations {
				if column := m.x(b, d, t); column >= 0 {
					terms = append(terms, clp.Term{Column: column, Value: 1})
				}
			}
			m.LP.AddRow(0, 0, terms...)
		}
	}
	for y := range m.doneAt {
		m.atMost(m.doneAt+y, y)
	}
}

// addLatest has each unit finished when its first block is due. Rock in no group gets a row that nothing meets.
func (m *Model) addLatest() {
	p, due := m.p, map[int32]int{}
	for b := range p.Latest {
		unit, t := unitOf(p, int32(b)), p.LastPeriod(b)
		if known, listed := due[unit]; t == p.Periods || listed && known <= t {
			continue
		}
		if due[unit] = t; unit == mine.NoGroup {
			m.names = append(m.names, fmt.Sprint("ungrouped_", b))
			m.LP.AddRow(1, math.Inf(1), clp.Term{Column: m.LP.AddColumn(0, 0, 0), Value: 1})
		} else {
			m.LP.AddRow(1, math.Inf(1), clp.Term{Column: m.y(int(unit), t), Value: 1})
		}
	}
}

func (m *Model) atMost(lesser, greater int) {
	if lesser != greater {
		m.LP.AddRow(math.Inf(-1), 0, clp.Term{Column: lesser, Value: 1}, clp.Term{Column: greater, Value: -1})
	}
}

func (m *Model) addArc(arc mine.Arc) {
	for t := range m.p.Periods {
		if y := m.y(int(arc.Unit), t); arc.Needs == mine.NoGroup || t < int(arc.Lag) {
			m.LP.Upper[y] = 0
		} else {
			m.atMost(y, m.done(int(arc.Needs), t-int(arc.Lag)))
		}
	}
}

// unitArcs gives the precedence, the rules and the descent as arcs between units. An arc to
// mine.NoGroup stands for rock that is never mined.
func unitArcs(p *mine.Problem) iter.Seq[mine.Arc] {
	var listed []mine.Arc
	if p.Groups != nil {
		listed = groupArcs(p)
	}
	for _, rule := range p.Rules {
		listed = append(listed, rule.Arcs...)
	}
	return func(yield func(mine.Arc) bool) {
		var scratch []int32
		for b := int32(0); p.Groups == nil && int(b) < p.Blocks(); b++ {
			for _, above := range p.Precedence.Needs(b, &scratch) {
				if !yield(mine.Arc{Unit: b, Needs: above}) {
					return
				}
			}
		}
		for _, arc := range listed {
			if !yield(arc) {
				return
			}
		}
		if p.Digging.HasDescent() {
			descentArcs(p, yield)
		}
	}
}

func descentArcs(p *mine.Problem, yield func(mine.Arc) bool) {
	search, listed := chains.New(p), map[mine.Arc]bool{}
	for b := range int32(p.Blocks()) {
		if unitOf(p, b) == mine.NoGroup || p.IsAir(int(b)) {
			continue
		}
		for _, above := range search.Front(b) {
			arc := mine.Arc{Unit: unitOf(p, b), Needs: unitOf(p, above), Lag: 1}
			if !listed[arc] && !yield(arc) {
				return
			}
			if p.Groups != nil {
				listed[arc] = true
			}
		}
	}
}

func unitOf(p *mine.Problem, block int32) int32 {
	if p.Groups != nil {
		return p.Groups.Of[block]
	}
	return block
}

// groupArcs finds the other groups that each group needs, directly or through air.
func groupArcs(p *mine.Problem) []mine.Arc {
	members := make([][]int32, p.Units())
	for b, g := range p.Groups.Of {
		if g != mine.NoGroup {
			members[g] = append(members[g], int32(b))
		}
	}
	var arcs []mine.Arc
	var scratch []int32
	visitor := slices.Repeat([]int{-1}, p.Blocks())
	for g, stack := range members {
		needed := map[int32]bool{int32(g): true}
		for len(stack) > 0 {
			b := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, above := range p.Precedence.Needs(b, &scratch) {
				if visitor[above] == g {
					continue
				}
				visitor[above] = g
				if p.IsAir(int(above)) {
					stack = append(stack, above)
				} else if other := p.Groups.Of[above]; !needed[other] {
					needed[other] = true
					arcs = append(arcs, mine.Arc{Unit: int32(g), Needs: other})
				}
			}
		}
	}
	return arcs
}

// coefficients returns a little more than the size of the matrix, or stops counting beyond the limit.
func coefficients(p *mine.Problem, arcs iter.Seq[mine.Arc]) int {
	size := p.Blocks() * p.Periods * (len(p.Destinations) + 2)
	if p.Digging.HasWidth() {
		size += widthCoefficients(p)
	}
	for range arcs {
		if size += 2 * p.Periods; size > maxCoefficients {
			break
		}
	}
	used := make([]int, len(p.Quantities))
	for k, q := range p.Quantities {
		for _, amounts := range q.Amount {
			for _, amount := range amounts {
				if amount != 0 {
					used[k]++
				}
			}
		}
	}
	for _, row := range p.Rows {
		size += len(row.Entries)
		for _, term := range row.Terms {
			size += used[term.Quantity]
		}
	}
	return size
}
