package master

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// group is a set of variables that move together.
type group struct {
	value, cost float64
	place       int32   // in the basis, or none
	members     []int32 // of a fractional group

	// column is the sum of the members' columns, while summed is set.
	column []Coefficient
	// above and below are the outsiders that arcs join to members, while bordered is set.
	above, below     []int32
	summed, bordered bool
}

// The first groups are those fixed at 0 and at 1. The fractional ones follow.
const (
	atZero = iota
	atOne
	firstFraction
)

// none stands for no group, row or place.
const none = -1

// slack is the scaled activity of a row, with the ends and the cost of its segment.
type slack struct {
	value, low, high, cost float64
	tight                  bool // the basis holds it at a limit
}

type state struct {
	*Problem
	rowScale  []float64
	grossCost float64
	// tolerance is the gain that rounding error could explain at the present duals.
	tolerance float64
	pivots    int

	groups    []group
	groupOf   []int32
	fractions []int32 // the groups that are not fixed, basic or not
	unused    []int32 // ids of groups that have gone
	slacks    []slack

	// duals are by scaled row. prices are what ownPrices makes of them, while priced is set.
	duals, prices []float64
	priced        bool
	// own is the entering column as the Problem has it, and column is that accumulated and scaled.
	own, column []float64
	scratch     []float64 // by row; zeros between uses
	basis
	pricing
}

func newState(p *Problem, start Point) *state {
	byRow := func() []float64 { return make([]float64, len(p.Rows)) }
	s := &state{Problem: p, groups: []group{{place: none}, {place: none, value: 1}}, groupOf: make([]int32, len(p.Cost)), slacks: make([]slack, len(p.Rows)),
		rowScale: byRow(), duals: byRow(), prices: byRow(), own: byRow(), column: byRow(), scratch: byRow(), basis: basis{slackRates: byRow()}}
	s.prepare(p)
	s.scaleRows()
	type level struct {
		z    float64
		hint int32
	}
	known := map[level]int32{{z: 0}: atZero, {z: 1}: atOne}
	for i, z := range start.Z {
		key := level{z: z}
		if i < len(start.Groups) {
			key.hint = start.Groups[i]
		}
		g, found := known[key]
		if !found {
			g = s.newGroup(z)
			known[key] = g
		}
		s.join(int32(i), g)
		s.grossCost += math.Abs(p.Cost[i])
	}
	for r := range s.slacks {
		s.slacks[r].tight = r >= len(start.Tight) || start.Tight[r]
	}
	return s
}

// measureRows sets the slacks from the groups' values. A row that rounding error has carried
// past a limit then pays its penalty, so pivots bring it back. Correcting the values through
// the inverse would instead magnify the error, and could cross arcs.
func (s *state) measureRows() {
	for r, activity := range s.activity() {
		row := &s.slacks[r]
		lower, upper := s.limits(int32(r))
		switch row.value = activity; {
		case math.Abs(activity-upper) < tightTolerance:
			row.value = upper
		case math.Abs(activity-lower) < tightTolerance:
			row.value = lower
		default:
			row.tight = false
		}
		s.setSegment(int32(r), 0)
	}
}

// scaleRows makes each row's largest coefficient 1, carried ones included.
func (s *state) scaleRows() {
	for _, c := range s.Coefficients {
		s.rowScale[c.Row] = max(s.rowScale[c.Row], math.Abs(c.Value))
	}
	for r, carries := range s.Carries {
		if carries {
			s.rowScale[r] = max(s.rowScale[r], s.rowScale[r-1])
		}
	}
	for r, largest := range s.rowScale {
		if s.rowScale[r] = 1; largest > 0 {
			s.rowScale[r] = 1 / largest
		}
	}
}

func (s *state) limits(r int32) (lower, upper float64) {
	return s.Rows[r].Min * s.rowScale[r], s.Rows[r].Max * s.rowScale[r]
}

// setSegment gives a slack the bounds and cost of the segment that it is in, or
// that it enters from a limit in the given direction.
func (s *state) setSegment(r int32, direction float64) {
	row := &s.slacks[r]
	lower, upper := s.limits(r)
	switch {
	case row.value > upper || row.value == upper && direction > 0:
		row.low, row.high, row.cost = upper, math.Inf(1), -s.Rows[r].Above/s.rowScale[r]
	case row.value < lower || row.value == lower && direction < 0:
		row.low, row.high, row.cost = math.Inf(-1), lower, s.Rows[r].Below/s.rowScale[r]
	default:
		row.low, row.high, row.cost = lower, upper, 0
	}
}

func (s *state) newGroup(value float64) int32 {
	g := int32(len(s.groups))
	if n := len(s.unused); n > 0 {
		g, s.unused = s.unused[n-1], s.unused[:n-1]
	} else {
		s.groups = append(s.groups, group{})
	}
	old := &s.groups[g]
	*old = group{value: value, place: none, members: old.members[:0], column: old.column, above: old.above, below: old.below}
	s.fractions = append(s.fractions, g)
	return g
}

func (s *state) join(i, g int32) {
	s.groupOf[i] = g
	if into := &s.groups[g]; g >= firstFraction {
		into.members, into.summed, into.bordered = append(into.members, i), false, false
		into.cost += s.Cost[i]
	}
}

// absorb moves the members of the fractional group from into the group into.
func (s *state) absorb(into, from int32) {
	for _, i := range s.groups[from].members {
		s.join(i, into)
	}
	at := slices.Index(s.fractions, from)
	s.fractions, s.unused = slices.Delete(s.fractions, at, at+1), append(s.unused, from)
}

func (s *state) columnOf(id int32) []Coefficient {
	g := &s.groups[id]
	if !g.summed {
		s.addColumns(s.scratch, g.members)
		g.column, g.summed = appendNonzero(g.column[:0], s.scratch), true
		clear(s.scratch)
	}
	return g.column
}

func (s *state) addColumns(sum []float64, variables []int32) {
	for _, i := range variables {
		for _, c := range s.Column(i) {
			sum[c.Row] += c.Value
		}
	}
}

// borderOf returns the variables outside a group that its members may not exceed, and those that may not exceed its members.
func (s *state) borderOf(id int32) (above, below []int32) {
	g := &s.groups[id]
	if !g.bordered {
		outsiders := func(list, neighbours []int32) []int32 {
			for _, i := range neighbours {
				if s.groupOf[i] != id {
					list = append(list, i)
				}
			}
			return list
		}
		g.above, g.below, g.bordered = g.above[:0], g.below[:0], true
		for _, i := range g.members {
			g.above, g.below = outsiders(g.above, s.Above(i)), outsiders(g.below, s.reverse.Needs(i, nil))
		}
	}
	return g.above, g.below
}

func (s *state) activity() []float64 {
	activity := make([]float64, len(s.Rows))
	for i, g := range s.groupOf {
		if z := s.groups[g].value; z != 0 {
			for _, c := range s.Column(int32(i)) {
				activity[c.Row] += z * c.Value
			}
		}
	}
	s.toScaledRows(activity)
	return activity
}

func (s *state) toScaledRows(own []float64) {
	s.Accumulate(own)
	floats.Mul(own, s.rowScale)
}

// ownPrices returns what the duals charge for a unit of each row's own coefficients.
func (s *state) ownPrices() []float64 {
	if !s.priced {
		s.spread(floats.MulTo(s.prices, s.duals, s.rowScale))
		s.priced = true
	}
	return s.prices
}

func charge(column []Coefficient, prices []float64) float64 {
	sum := 0.0
	for _, c := range column {
		sum += c.Value * prices[c.Row]
	}
	return sum
}
