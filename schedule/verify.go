package schedule

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/chains"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

const fractionTolerance = 1e-7

// evaluateFractional leaves out the slopes and shapes. A fractional schedule breaks those at
// most of its blocks, and the list would be a third of a large run's memory.
func evaluateFractional(p *mine.Problem, s *mine.Schedule) *mine.Evaluation {
	loose := *p
	loose.Precedence, _ = upc.NewGraph(make([]int32, p.Blocks()+1), nil) // a graph without arcs is always valid
	loose.Rules, loose.Digging = nil, nil
	return mine.Evaluate(&loose, s)
}

// verifyFractional checks a solution of the LP relaxation against the Problem
// itself. It returns the solution's value and its first fault, if any.
func verifyFractional(m *presolve.Model, s *mine.Schedule) (value float64, fault string) {
	p := m.Problem
	e := evaluateFractional(p, s)
	for _, v := range e.Violations {
		switch v.Kind {
		case mine.NotWhole, mine.TwoPeriods, mine.BrokenSlope, mine.BrokenRule, mine.Sliver, mine.TooDeep:
			// The relaxation has weaker forms of these, which are checked below. It has no width.
		case mine.BrokenLimit:
			if !v.TrueGrades && math.Abs(v.Amount) > 1e-9*m.Rows[v.Row].Scale {
				return e.NPV, fmt.Sprintf("misses row %d (%s) by %g", v.Row, v.Name, v.Amount)
			}
		case mine.OutOfRange, mine.BarredDestination, mine.TooEarly, mine.TooLate, mine.UnevenGroup:
			return e.NPV, fmt.Sprintf("has a fault of kind %q at block %d", v.Kind, v.Block)
		}
	}
	c := newCurves(p, s)
	for b, curve := range c.of {
		if c.list[curve][p.Periods-1] > 1+fractionTolerance {
			return e.NPV, fmt.Sprintf("mines block %d more than once", b)
		}
		if due := p.LastPeriod(b); due < p.Periods && c.list[curve][due] < 1-fractionTolerance {
			return e.NPV, fmt.Sprintf("leaves part of block %d when it is due", b)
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
	if p.Digging.HasDescent() {
		if b := c.tooSoonAfter(); b >= 0 {
			return e.NPV, fmt.Sprintf("descends too fast below block %d", b)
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
	mixed []float64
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

// combine returns the curve that has, in each period, the value picked from two others.
func (c *curves) combine(one, other int32, pick func(a, b float64) float64) int32 {
	c.mixed = c.mixed[:0]
	for t, y := range c.list[one] {
		c.mixed = append(c.mixed, pick(y, c.list[other][t]))
	}
	return c.intern(c.mixed)
}

// tooSoonAfter returns a block that is not a period ahead of all that needs it from a whole descent
// below, or -1. Each bench passes the highest of its curves up its chains, to the first rock that is so high.
func (c *curves) tooSoonAfter() int32 {
	d, sky := c.Digging, chains.Sky(c.Problem)
	benches := make([][]int32, d.Grid[2])
	for b, curve := range c.of {
		if _, _, z := d.Place(int32(b)); curve != unmined && !c.IsAir(b) {
			benches[z] = append(benches[z], int32(b))
		}
	}
	demand, waiting := make([]int32, c.Blocks()), make([]bool, c.Blocks())
	var scratch []int32
	for base, queue := range benches {
		for _, b := range queue {
			demand[b], waiting[b] = c.of[b], true
		}
		for i := 0; i < len(queue); i++ {
			b := queue[i]
			waiting[b] = false
			if _, _, z := d.Place(b); z-base >= d.Descent && !c.IsAir(int(b)) {
				if !c.trails(demand[b], c.of[b], 1) {
					return b
				}
				continue
			}
			for _, above := range c.Precedence.Needs(b, &scratch) {
				if sky[above] || c.trails(demand[b], demand[above], 0) {
					continue
				}
				if demand[above] = c.combine(demand[above], demand[b], math.Max); !waiting[above] {
					waiting[above], queue = true, append(queue, above)
				}
			}
		}
		for _, b := range queue {
			demand[b] = unmined
		}
	}
	return -1
}

// settleAir gives each air block the highest curve that trails all it needs.
func (c *curves) settleAir() {
	for b, air := range c.Air {
		if air {
			c.of[b] = atOnce
		}
	}
	var scratch []int32
	for changed := true; changed; {
		changed = false
		for b, air := range slices.Backward(c.Air) {
			if !air {
				continue
			}
			for _, above := range c.Precedence.Needs(int32(b), &scratch) {
				if !c.trails(c.of[b], c.of[above], 0) {
					c.of[b], changed = c.combine(c.of[b], c.of[above], math.Min), true
				}
			}
		}
	}
}
