package certificate

// A cut is a row that every schedule keeps. Each rests on a room V: the sum of the maximums
// of one hard limit, whose use is never negative, over a range of periods ending at t.
// Let w(u) be the share of unit u that is mined by t. A unit is above u if u needs it, however
// indirectly, and below u if it needs u. Once u has started, all above it is finished.
//
// Early start. If what is above u uses more than V wherever it is sent, u has not started by t.
// Clique. If that holds for each pair of some units, at most one has started: Σ w(u) <= 1.
// For both, the range starts at the first period, and a block that is mined whole counts as above itself.
//
// Hourglass. Take blocks S above u, each of which uses at most q(b), and D, the blocks below u. Then
//
//	use(S) + use(D) - Σ q(b)·w(b) + (q(S) - V)·w(u) <= 0,
//
// with use counted over the range. While u has not started, D uses nothing and no block of S
// uses more than q(b)·w(b), so it holds. Once u is finished, w is 1 on S, and it says that
// the use is at most V. So it holds for whole blocks, and S may include u. A group may be part way:
//   - If q(S) > V, w is 1 on S and the last term is at most q(S) - V, so it still holds, even with u in D.
//   - If not, D uses nothing and the last term is not positive, so it still holds, even with u in S.

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Kind is a family of cuts.
type Kind string

// The families.
const (
	EarlyStart Kind = "early_start"
	Clique     Kind = "clique"
	Hourglass  Kind = "hourglass"
)

const (
	// RoomMargin widens every room by more than mine.Evaluate lets a limit be passed.
	RoomMargin = 2e-7
	// sumError is more than the relative error of one block's use. Sums over blocks are rounded down as they go.
	sumError = 1e-9
	// LargestClique keeps the test of every pair quick.
	LargestClique = 16
)

// Cut is the witness of a cut. The verifier works out all of its numbers.
type Cut struct {
	Kind Kind `json:"kind"`
	// Rows are those of one limit, in periods that follow each other.
	Rows  Set `json:"rows"`
	Units Set `json:"units"`
	// Above lists the lots of S, in rising order.
	Above Set `json:"above,omitempty"`
}

// Derived is a cut that has been checked.
type Derived struct {
	*limit
	from, period int
	// above holds lots, and below units. gates are the units whose w has the coefficient gate.
	above, below, gates []int32
	gate, max           float64
}

// limit is what the rows of one limit count.
type limit struct{ terms []mine.Term }

// PlainMaximum returns what a hard maximum counts, as terms of period 0, and its own period.
// It reports false for a row that spans periods or has entries, or that a flow could lower.
func PlainMaximum(p *mine.Problem, row *mine.Row) (terms []mine.Term, period int, plain bool) {
	if row.Soft || math.IsInf(row.Max, 1) || row.Max < 0 || len(row.Terms) == 0 || len(row.Entries) > 0 {
		return nil, 0, false
	}
	for _, term := range row.Terms {
		lowers := func(f mine.Flow) bool { return f.Amount[term.Quantity] < 0 }
		if term.Period != row.Terms[0].Period || term.Factor < 0 || slices.ContainsFunc(p.Flows, lowers) {
			return nil, 0, false
		}
		terms = append(terms, mine.Term{Quantity: term.Quantity, Factor: term.Factor})
	}
	return terms, row.Terms[0].Period, true
}

// Excess returns q(S) - V, rounded down, which only widens the room.
func Excess(above, room float64) float64 { return above*(1-sumError) - room }

// addDown returns no more than the sum of two numbers that are not negative, and is finite.
func addDown(a, b float64) float64 { return math.Nextafter(a+b, 0) }

func (l *limit) use(p *mine.Problem, block, destination int) (use float64) {
	for _, term := range l.terms {
		use += term.Factor * p.Quantities[term.Quantity].Of(block, destination)
	}
	return use
}

// extremes returns the least and the most that a block can use.
func (l *limit) extremes(p *mine.Problem, block int) (least, most float64) {
	least = math.Inf(1)
	for d := range p.Destinations {
		if p.Allows(block, d) {
			least, most = min(least, l.use(p, block, d)), max(most, l.use(p, block, d))
		}
	}
	return min(least, most), most
}

// Derive checks a witness, and returns its cut.
func (v *Verifier) Derive(c *Cut) (*Derived, error) {
	d, room, err := v.readRows(c.Rows)
	switch {
	case err != nil:
		return nil, err
	case len(c.Units) == 0 || slices.Min(c.Units) < 0 || int(slices.Max(c.Units)) >= v.Units():
		return nil, errors.New("names no unit of the problem")
	case slices.ContainsFunc(c.Units, v.isSky):
		// A leaf's network may leave the sky out, and would then lose what the cut pays back on it.
		return nil, errors.New("names air that needs no rock")
	case c.Kind == Hourglass && len(c.Units) == 1:
		return d, v.deriveHourglass(d, c, room)
	case d.from > 0:
		return nil, errors.New("does not start at the first period")
	case c.Kind == EarlyStart && len(c.Units) == 1, c.Kind == Clique && len(c.Units) <= LargestClique:
		if d.gates, d.gate = c.Units, 1; c.Kind == Clique {
			d.max = 1
		}
		return d, v.checkOutweighs(d, c, room)
	}
	return nil, fmt.Errorf("is of no known kind: %q with %d units", c.Kind, len(c.Units))
}

func (v *Verifier) readRows(rows Set) (d *Derived, room float64, err error) {
	if len(rows) == 0 || slices.Min(rows) < 0 || int(slices.Max(rows)) >= len(v.Rows) {
		return nil, 0, errors.New("names no row of the problem")
	}
	for i, r := range rows {
		terms, period, plain := PlainMaximum(v.Problem, &v.Rows[r])
		if i == 0 && plain {
			d = &Derived{limit: v.limitOf(terms), from: period}
		}
		if !plain || d.limit == nil || period != d.from+i || !slices.Equal(terms, d.terms) {
			return nil, 0, errors.New("does not rest on one hard capacity in periods that follow each other")
		}
		d.period, room = period, room+v.Rows[r].Max
	}
	return d, room * (1 + RoomMargin), nil
}

// limitOf returns the one limit with these terms, or nil if some block's use is negative.
func (v *Verifier) limitOf(terms []mine.Term) *limit {
	v.mu.Lock()
	defer v.mu.Unlock()
	if i := slices.IndexFunc(v.limits, func(l *limit) bool { return slices.Equal(l.terms, terms) }); i >= 0 {
		return v.limits[i]
	}
	for _, term := range terms {
		for _, amounts := range v.Quantities[term.Quantity].Amount {
			if len(amounts) > 0 && slices.Min(amounts) < 0 {
				return nil
			}
		}
	}
	v.limits = append(v.limits, &limit{terms})
	return v.limits[len(v.limits)-1]
}

// cone marks what a graph leads to from a unit, which is not itself marked.
func cone(g *upc.Graph, links map[int32][]upc.Link, unit int32) []bool {
	marks := make([]bool, g.Nodes())
	var scratch []int32
	for stack := []int32{unit}; len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		visit := func(next int32) {
			if !marks[next] && next != unit {
				marks[next], stack = true, append(stack, next)
			}
		}
		for _, next := range g.Needs(node, &scratch) {
			visit(next)
		}
		for _, link := range links[node] {
			visit(link.To)
		}
	}
	return marks
}

// checkOutweighs checks an early start's unit, or each pair of a clique's.
func (v *Verifier) checkOutweighs(d *Derived, c *Cut, room float64) error {
	// Each block is noted under the units that it lies above, as bits.
	lies, least := make([]uint16, v.Blocks()), map[uint16]float64{}
	for i, unit := range c.Units {
		above := cone(v.network.graph, v.linksFrom, unit)
		above[unit] = v.Groups == nil
		for b, node := range v.network.nodeOf {
			if node >= 0 && above[node] {
				lies[b] |= 1 << i
			}
		}
	}
	for b, units := range lies {
		if units != 0 {
			use, _ := d.extremes(v.Problem, b)
			least[units] = addDown(least[units], use)
		}
	}
	sets := slices.Sorted(maps.Keys(least))
	for i := range c.Units {
		for j := range i + 1 {
			use := 0.0
			for _, units := range sets {
				if units&(1<<i|1<<j) != 0 {
					use = addDown(use, least[units])
				}
			}
			if (j < i || c.Kind == EarlyStart) && !(Excess(use, room) > 0) {
				return fmt.Errorf("has units %d and %d, whose cones fit the capacity", c.Units[j], c.Units[i])
			}
		}
	}
	return nil
}

func (v *Verifier) deriveHourglass(d *Derived, c *Cut, room float64) error {
	unit, most, holdsUnit := c.Units[0], 0.0, false
	above := cone(v.network.graph, v.linksFrom, unit)
	for i, lot := range c.Above {
		if lot < 0 || int(lot) >= v.lotCount() || i > 0 && lot <= c.Above[i-1] {
			return errors.New("does not list lots of the certificate in rising order")
		}
		for _, b := range v.lot(lot) {
			node := v.network.nodeOf[b]
			if node < 0 || int(node) >= v.Units() || node != unit && !above[node] {
				return fmt.Errorf("lists block %d, which is not above unit %d", b, unit)
			}
			_, use := d.extremes(v.Problem, int(b))
			most, holdsUnit = addDown(most, use), holdsUnit || node == unit
		}
	}
	d.above, d.gates, d.gate = c.Above, c.Units, Excess(most, room)
	unitIsBelow := v.Groups != nil && d.gate > 0
	if unitIsBelow && holdsUnit {
		return fmt.Errorf("lists blocks of group %d itself, though they outweigh the capacity", unit)
	}
	for node, below := range cone(v.reverse(), v.linksTo, unit)[:v.Units()] {
		if below && !above[node] || unitIsBelow && int32(node) == unit {
			d.below = append(d.below, int32(node))
		}
	}
	return nil
}
