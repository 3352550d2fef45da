package master

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// part is a group of variables, or the scaled activity of a row (its slack).
type part struct {
	value, low, high float64
	cost             float64
	// inverse is the part's row of the basis inverse. It is nil unless the part is basic.
	inverse []float64
	rate    float64 // its entry in the direction of a pivot
	members []int32 // of a fractional group
}

// The first parts are the groups at 0 and at 1. The slacks follow, and then the fractional groups.
const (
	atZero = iota
	atOne
	firstSlack
)

type state struct {
	*Problem
	rowScale  []float64
	grossCost float64
	// tolerance is the gain that rounding error could explain at the present duals.
	tolerance float64

	parts     []part
	groupOf   []int32
	basis     []int32
	fractions []int32 // the groups between 0 and 1, basic or not
	unused    []int32 // ids of groups that have gone
	spare     [][]float64
	duals     []float64

	column, update []float64
	pricing
}

func (s *state) slackOf(row int) int32 { return int32(firstSlack + row) }

func (s *state) isSlack(id int32) bool { return id >= firstSlack && int(id) < firstSlack+len(s.Rows) }

func newState(p *Problem, start []float64) *state {
	rows := len(p.Rows)
	s := &state{Problem: p, rowScale: make([]float64, rows), parts: make([]part, firstSlack+rows), groupOf: make([]int32, len(p.Cost)),
		duals: make([]float64, rows), column: make([]float64, rows), update: make([]float64, rows)}
	s.parts[atOne].value = 1
	s.prepare(p)
	for _, c := range p.Coefficients {
		s.rowScale[c.Row] = max(s.rowScale[c.Row], math.Abs(c.Value))
	}
	for r, largest := range s.rowScale {
		if s.rowScale[r] = 1; largest > 0 {
			s.rowScale[r] = 1 / largest
		}
	}
	byValue := map[float64]int32{0: atZero, 1: atOne}
	for i, z := range start {
		g, known := byValue[z]
		if !known {
			g = s.newGroup(z)
			byValue[z] = g
		}
		s.join(int32(i), g)
		s.grossCost += math.Abs(p.Cost[i])
	}
	activity := s.activity()
	for r := range p.Rows {
		slack := &s.parts[s.slackOf(r)]
		slack.value = activity[r]
		lower, upper := s.limits(r)
		switch {
		case math.Abs(slack.value-upper) < tightTolerance:
			slack.value = upper
		case math.Abs(slack.value-lower) < tightTolerance:
			slack.value = lower
		default:
			slack.inverse = s.vector()
		}
		s.setSegment(r, 0)
	}
	s.refactor()
	return s
}

func (s *state) limits(r int) (lower, upper float64) {
	return s.Rows[r].Min * s.rowScale[r], s.Rows[r].Max * s.rowScale[r]
}

// setSegment gives a slack the bounds and cost of the segment that it is in, or
// that it enters from a limit in the given direction.
func (s *state) setSegment(r int, direction float64) {
	slack := &s.parts[s.slackOf(r)]
	lower, upper := s.limits(r)
	switch {
	case slack.value > upper || slack.value == upper && direction > 0:
		slack.low, slack.high, slack.cost = upper, math.Inf(1), -s.Rows[r].Above/s.rowScale[r]
	case slack.value < lower || slack.value == lower && direction < 0:
		slack.low, slack.high, slack.cost = math.Inf(-1), lower, s.Rows[r].Below/s.rowScale[r]
	default:
		slack.low, slack.high, slack.cost = lower, upper, 0
	}
}

func (s *state) newGroup(value float64) int32 {
	g := int32(len(s.parts))
	if n := len(s.unused); n > 0 {
		g, s.unused = s.unused[n-1], s.unused[:n-1]
	} else {
		s.parts = append(s.parts, part{})
	}
	s.parts[g] = part{value: value, high: 1, members: s.parts[g].members[:0]}
	s.fractions = append(s.fractions, g)
	return g
}

func (s *state) join(i, g int32) {
	s.groupOf[i] = g
	if g >= firstSlack {
		s.parts[g].members = append(s.parts[g].members, i)
		s.parts[g].cost += s.Cost[i]
	}
}

// absorb moves the members of the fractional group from into the group into.
func (s *state) absorb(into, from int32) {
	for _, i := range s.parts[from].members {
		s.join(i, into)
	}
	s.fractions = remove(s.fractions, from)
	s.unused = append(s.unused, from)
}

func remove(list []int32, id int32) []int32 {
	at := slices.Index(list, id)
	return slices.Delete(list, at, at+1)
}

// vector returns zeros, one for each row.
func (s *state) vector() []float64 {
	n := len(s.spare)
	if n == 0 {
		return make([]float64, len(s.Rows))
	}
	v := s.spare[n-1]
	s.spare = s.spare[:n-1]
	clear(v)
	return v
}

func (s *state) leaveBasis(id int32) {
	s.spare = append(s.spare, s.parts[id].inverse)
	s.parts[id].inverse, s.parts[id].rate = nil, 0
	s.basis = remove(s.basis, id)
}

func (s *state) activity() []float64 {
	activity := make([]float64, len(s.Rows))
	for i, g := range s.groupOf {
		if z := s.parts[g].value; z != 0 {
			for _, c := range s.Column(int32(i)) {
				activity[c.Row] += z * c.Value
			}
		}
	}
	floats.Mul(activity, s.rowScale)
	return activity
}

// refactor inverts the basis anew. From a basis of slacks, each fractional group
// replaces a slack that was at a limit. A group that cannot is moved until it
// or another part reaches a bound, so that any start becomes a vertex.
func (s *state) refactor() {
	tight := make([]bool, len(s.Rows))
	for r := range tight {
		tight[r] = s.parts[s.slackOf(r)].inverse == nil
	}
	for id := range s.parts {
		if s.parts[id].inverse != nil {
			s.spare = append(s.spare, s.parts[id].inverse)
		}
		s.parts[id].inverse, s.parts[id].rate = nil, 0
	}
	s.basis = s.basis[:0]
	for r := range s.Rows {
		if tight[r] {
			s.setSegment(r, 0)
		}
		s.enterBasis(s.slackOf(r))
		s.parts[s.slackOf(r)].inverse[r] = -1
	}
	for _, g := range s.fractions {
		s.loadColumn(s.parts[g].members)
		largest := s.setDirection(1)
		leaving, best := int32(-1), 1e-7*largest
		for _, id := range s.basis {
			if rate := math.Abs(s.parts[id].rate); s.isSlack(id) && tight[id-firstSlack] && rate > best {
				leaving, best = id, rate
			}
		}
		if leaving >= 0 {
			s.enterBasis(g)
			s.parts[g].rate = 1
			s.updateInverse(leaving, atZero)
		}
	}
	s.correctValues()
	for {
		s.computeDuals()
		at := slices.IndexFunc(s.fractions, func(g int32) bool { return s.parts[g].inverse == nil })
		if at < 0 {
			return
		}
		g := s.fractions[at]
		direction := math.Copysign(1, s.loadColumn(s.parts[g].members))
		s.setDirection(direction)
		s.enterBasis(g)
		s.parts[g].rate = direction
		s.pivot()
	}
}

func (s *state) enterBasis(id int32) {
	s.parts[id].inverse = s.vector()
	s.basis = append(s.basis, id)
}

// correctValues removes the rounding error that pivots have left in the rows.
func (s *state) correctValues() {
	residual := s.activity()
	for r := range residual {
		residual[r] -= s.parts[s.slackOf(r)].value
	}
	for _, id := range s.basis {
		// A large correction would come of a near-singular basis, and could cross arcs.
		if change := dot(s.parts[id].inverse, residual); s.isSlack(id) || math.Abs(change) < 1e-8 {
			s.parts[id].value -= change
		}
	}
}

func (s *state) computeDuals() {
	clear(s.duals)
	for _, id := range s.basis {
		addScaled(s.duals, s.parts[id].cost, s.parts[id].inverse)
	}
	gross := s.grossCost
	for _, dual := range s.duals {
		gross += math.Abs(dual)
	}
	s.tolerance = gainTolerance * gross
}

// dot sums from left to right. floats.Dot keeps several partial sums, which
// would change the duals' last bits, and with them the schedules.
func dot(a, b []float64) float64 {
	sum := 0.0
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// addScaled skips the many basic parts that a pivot leaves alone.
func addScaled(to []float64, factor float64, from []float64) {
	if factor != 0 {
		floats.AddScaled(to, factor, from)
	}
}
