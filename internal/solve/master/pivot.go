package master

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pitplan/pitplan/upc"
)

// loadColumn sums the scaled columns of the variables, and returns their reduced cost.
func (s *state) loadColumn(variables []int32) float64 {
	clear(s.column)
	cost := 0.0
	for _, i := range variables {
		cost += s.Cost[i]
		for _, c := range s.Column(i) {
			s.column[c.Row] += c.Value
		}
	}
	floats.Mul(s.column, s.rowScale)
	return cost - dot(s.column, s.duals)
}

// setDirection solves for the rates at which the basic parts keep the rows balanced,
// as the loaded column rises or falls. It returns the largest.
func (s *state) setDirection(direction float64) float64 {
	s.nonzero = s.nonzero[:0]
	for r, value := range s.column {
		if value != 0 {
			s.nonzero = append(s.nonzero, int32(r))
		}
	}
	largest := 0.0
	for _, id := range s.basis {
		p, sum := &s.parts[id], 0.0
		for _, r := range s.nonzero {
			sum += p.inverse[r] * s.column[r]
		}
		p.rate = -direction * sum
		largest = max(largest, math.Abs(sum))
	}
	return largest
}

// ratioTest finds what ends a pivot: two groups that meet, or a part that reaches a bound.
type ratioTest struct {
	step, rate  float64
	part, other int32
}

// consider keeps the shortest step and, among ties, the largest pivot element, which is the safest.
func (t *ratioTest) consider(room, rate float64, part, other int32) {
	step := max(room, 0) / rate
	if step < t.step-tieTolerance/rate || step <= t.step+tieTolerance/rate && rate > t.rate {
		*t = ratioTest{step, rate, part, other}
	}
}

// pivot follows the direction as far as the ratio test allows, and drops the leaving
// part from the basis, which already holds the entering one. It returns the step.
func (s *state) pivot() float64 {
	largest := 0.0
	for _, id := range s.basis {
		largest = max(largest, math.Abs(s.parts[id].rate))
	}
	leastPivot := pivotTolerance * largest
	first := ratioTest{step: math.Inf(1), part: -1}
	for _, id := range s.basis {
		if p := &s.parts[id]; p.rate > leastPivot && !math.IsInf(p.high, 1) {
			first.consider(p.high-p.value, p.rate, id, atOne)
		} else if p.rate < -leastPivot && !math.IsInf(p.low, -1) {
			first.consider(p.value-p.low, -p.rate, id, atZero)
		}
	}
	if first.part < 0 {
		// Only rounding can make a slack look worth moving for ever. It stays where it is.
		s.leaveBasis(s.basis[len(s.basis)-1])
		return 0
	}
	s.testArcs(&first, leastPivot)

	for _, id := range s.basis {
		s.parts[id].value += first.step * s.parts[id].rate
	}
	leaving, other := first.part, first.other
	if s.parts[leaving].inverse == nil {
		leaving, other = other, leaving
	}
	s.updateInverse(leaving, other)
	switch slack := &s.parts[leaving]; {
	case !s.isSlack(leaving):
		s.absorb(other, leaving)
	case other == atOne:
		slack.value = slack.high
	default:
		slack.value = slack.low
	}
	return first.step
}

// testArcs extends the ratio test to the arcs between fractional groups.
// Most pairs of groups cannot meet that soon, so the arcs of most groups are not read.
func (s *state) testArcs(first *ratioTest, leastPivot float64) {
	for _, g := range s.fractions {
		tail, near := &s.parts[g], false
		// A group that rests at a bound may be held there by the variables that are fixed at it.
		if tail.value < 1e-7 && tail.rate > leastPivot && s.touches(g, s.arcs, atZero) {
			first.consider(0, tail.rate, g, atZero)
		} else if tail.value > 1-1e-7 && tail.rate < -leastPivot && s.touches(g, s.reverse, atOne) {
			first.consider(0, -tail.rate, g, atOne)
		}
		for _, h := range s.fractions {
			room, rate := s.parts[h].value-tail.value, tail.rate-s.parts[h].rate
			if near = rate > leastPivot && room > -1e-7 && room <= rate*first.step+tieTolerance; near {
				break
			}
		}
		if !near {
			continue
		}
		last := g
		for _, i := range tail.members {
			for _, head := range s.Above(i) {
				if h := s.groupOf[head]; h != g && h != last && h >= firstSlack {
					last = h
					if rate := tail.rate - s.parts[h].rate; rate > leastPivot {
						first.consider(s.parts[h].value-tail.value, rate, g, h)
					}
				}
			}
		}
	}
}

func (s *state) touches(g int32, graph *upc.Graph, other int32) bool {
	inOther := func(i int32) bool { return s.groupOf[i] == other }
	return slices.ContainsFunc(s.parts[g].members, func(i int32) bool { return slices.ContainsFunc(graph.Needs(i, nil), inOther) })
}

// updateInverse takes a part out of the basis by tying it to another, which may be
// fixed. Adding any multiple of the direction to a column of the inverse leaves it
// an inverse; the multiple chosen gives the two parts equal rows.
func (s *state) updateInverse(leaving, other int32) {
	copy(s.update, s.parts[leaving].inverse)
	rate := s.parts[leaving].rate
	if tied := &s.parts[other]; tied.inverse != nil {
		addScaled(s.update, -1, tied.inverse)
		rate -= tied.rate
	}
	gain := 0.0
	for _, id := range s.basis {
		p := &s.parts[id]
		gain += p.cost * p.rate
		addScaled(p.inverse, -p.rate/rate, s.update)
	}
	addScaled(s.duals, -gain/rate, s.update)
	s.leaveBasis(leaving)
}
