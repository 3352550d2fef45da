package schedule

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
)

const fractionTolerance = 1e-7

// verifyFractional checks a solution of the LP relaxation against the Problem
// itself. It returns the solution's value and its first fault, if any.
func verifyFractional(m *presolve.Model, s *mine.Schedule) (value float64, fault string) {
	p := m.Problem
	e := mine.Evaluate(p, s)
	for _, v := range e.Violations {
		switch v.Kind {
		case mine.NotWhole, mine.TwoPeriods, mine.BrokenSlope, mine.BrokenRule, mine.Sliver, mine.TooDeep:
			// The relaxation has weaker forms of these, which are checked below.
		case mine.BrokenLimit:
			if !v.TrueGrades && math.Abs(v.Amount) > 1e-9*m.Rows[v.Row].Scale {
				return e.NPV, fmt.Sprintf("misses row %d (%s) by %g", v.Row, v.Name, v.Amount)
			}
		case mine.OutOfRange, mine.BarredDestination, mine.TooEarly, mine.UnevenGroup:
			return e.NPV, fmt.Sprintf("has a fault of kind %q at block %d", v.Kind, v.Block)
		}
	}
	c := newCurves(p, s)
	for b, curve := range c.of {
		if c.list[curve][p.Periods-1] > 1+fractionTolerance {
			return e.NPV, fmt.Sprintf("mines block %d more than once", b)
		}
	}
	c.settleAir()
	var scratch []int32
	for b, curve := range c.of {
		if curve == unmined {
			continue
		}
		for _, above := range p.Precedence.Needs(int32(b), &scratch) {
			if !c.trails(curve, c.of[above], 0) {
				return e.NPV, fmt.Sprintf("mines more of block %d than of block %d, which it needs", b, above)
			}
		}
	}
	ofUnit := c.of
	if p.Groups != nil {
		ofUnit = make([]int32, p.Units())
		for b, g := range p.Groups.Of {
			if g != mine.NoGroup {
				ofUnit[g] = c.of[b]
			}
		}
	}
	for _, rule := range p.Rules {
		for _, arc := range rule.Arcs {
			if !c.trails(ofUnit[arc.Unit], ofUnit[arc.Needs], arc.Lag) {
				return e.NPV, fmt.Sprintf("breaks the %s between units %d and %d", rule.Name, arc.Unit, arc.Needs)
			}
		}
	}
	return e.NPV, ""
}

// curves holds the fraction of each block that is mined by each period. An LP
// solution has few different curves, so each is stored once.
type curves struct {
	*mine.Problem
	of    []int32 // by block
	list  [][]float64
	spans [][2]int32 // by curve: the first period above 0, and the first at 1
	known map[string]int32
	key   []byte
}

const (
	unmined = iota
	atOnce
)

// newCurves takes a schedule whose parcels are sorted by block.
func newCurves(p *mine.Problem, s *mine.Schedule) *curves {
	c := &curves{Problem: p, of: make([]int32, p.Blocks()), known: map[string]int32{}}
	curve := make([]float64, p.Periods)
	c.intern(curve)
	c.intern(slices.Repeat([]float64{1}, p.Periods))
	for i, parcel := range s.Parcels {
		for t := range curve[parcel.Period:] {
			curve[int(parcel.Period)+t] += parcel.Fraction
		}
		if i+1 == len(s.Parcels) || s.Parcels[i+1].Block != parcel.Block {
			c.of[parcel.Block] = c.intern(curve)
			clear(curve)
		}
	}
	return c
}

func (c *curves) intern(curve []float64) int32 {
	c.key = c.key[:0]
	for _, y := range curve {
		c.key = binary.LittleEndian.AppendUint32(c.key, uint32(min(y, 2)*(1<<30)+0.5))
	}
	id, found := c.known[string(c.key)]
	if !found {
		id = int32(len(c.list))
		span := [2]int32{int32(c.Periods), int32(c.Periods)}
		for t, y := range slices.Backward(curve) {
			if y > 0 {
				span[0] = int32(t)
			}
			if y >= 1 {
				span[1] = int32(t)
			}
		}
		c.known[string(c.key)], c.list, c.spans = id, append(c.list, slices.Clone(curve)), append(c.spans, span)
	}
	return id
}

// trails reports whether one curve never passes another that is delayed by the lag.
func (c *curves) trails(curve, leader, lag int32) bool {
	if curve == leader && lag == 0 {
		return true
	}
	for t := c.spans[curve][0]; t < min(c.spans[leader][1]+lag, int32(c.Periods)); t++ {
		if limit := fractionTolerance; t < lag && c.list[curve][t] > limit || t >= lag && c.list[curve][t] > c.list[leader][t-lag]+limit {
			return false
		}
	}
	return true
}

// settleAir gives each air block the highest curve that trails all it needs.
func (c *curves) settleAir() {
	for b, air := range c.Air {
		if air {
			c.of[b] = atOnce
		}
	}
	lower := make([]float64, c.Periods)
	var scratch []int32
	for changed := true; changed; {
		changed = false
		for b, air := range slices.Backward(c.Air) {
			if !air {
				continue
			}
			for _, above := range c.Precedence.Needs(int32(b), &scratch) {
				if !c.trails(c.of[b], c.of[above], 0) {
					for t := range lower {
						lower[t] = min(c.list[c.of[b]][t], c.list[c.of[above]][t])
					}
					c.of[b], changed = c.intern(lower), true
				}
			}
		}
	}
}
