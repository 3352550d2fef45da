package search

// Problem: keep a schedule of the benches of phases while the phases themselves change.
//
// Every phase has a unit on every bench, even an empty one, and each unit is a chain of
// equal slices with a period each. A unit follows the bench above it in its own phase
// and in all earlier ones. That is all that any nested layout could ask, so a block
// may change its phase without ever breaking the schedule.

import "slices"

// PhaseRules are what a plan asks of its phases.
type PhaseRules struct {
	Count int
	// Rate is the most benches that a phase may work in a period, or 0.
	Rate int
	// MinLead and MaxLead are in benches, and nil for no rule.
	MinLead, MaxLead *int
	// Tonnes is by block of the Problem. It may be nil if MinTonnes is 0.
	Tonnes    []float64
	MinTonnes float64
}

// timing holds the slices' periods. Unit phase*benches + bench has the slices from unit*slicesPerBench on.
type timing struct {
	benches int
	never   int16
	period  []int16
	// blocks counts each unit's. An empty unit takes no time, so its lags do not count.
	blocks []int32
	// toward lists, by unit, those that it follows and those that follow it.
	toward [2][][]unitArc
	moved  []sliceStep
}

type unitArc struct {
	unit int32
	lag  int16
}

type sliceStep struct {
	slice int32
	from  int16
}

func newTiming(rules PhaseRules, benches, periods int) timing {
	units := rules.Count * benches
	t := timing{benches: benches, never: int16(periods), period: make([]int16, units*slicesPerBench), blocks: make([]int32, units+benches),
		toward: [2][][]unitArc{make([][]unitArc, units), make([][]unitArc, units)}}
	for unit := range units {
		follow := func(phases, rise int, lag int16) {
			phase, bench := unit/benches+phases, max(unit%benches+rise, 0)
			if other := phase*benches + bench; phase >= 0 && phase < rules.Count && bench < benches {
				t.toward[earlier][unit] = append(t.toward[earlier][unit], unitArc{int32(other), lag})
				t.toward[later][other] = append(t.toward[later][other], unitArc{int32(unit), lag})
			}
		}
		follow(0, 1, 0)
		follow(-1, 1, 0)
		if rules.Rate > 0 {
			follow(0, rules.Rate, 1)
		}
		if rules.MinLead != nil {
			follow(-1, -*rules.MinLead, 0)
		}
		if rules.MaxLead != nil {
			follow(1, *rules.MaxLead, 0)
		}
	}
	return t
}

// slicesOf returns the periods of a unit's slices, in order.
func (t *timing) slicesOf(unit int) []int16 { return t.period[unit*slicesPerBench:][:slicesPerBench] }

// push moves a slice at least as far as a period, with all that is in its way. It gives up if that is too much.
func (t *timing) push(slice int32, to int16, direction, limit int) bool {
	sign := int16(2*direction - 1)
	if to = min(to, t.never); sign*t.period[slice] >= sign*to {
		return true
	}
	if to < 0 || len(t.moved) >= limit {
		return false
	}
	t.moved, t.period[slice] = append(t.moved, sliceStep{slice, t.period[slice]}), to
	unit, next := slice/slicesPerBench, slice+int32(sign)
	if next >= 0 && next/slicesPerBench == unit {
		return t.push(next, to, direction, limit)
	}
	return t.pushOthers(unit, direction, limit)
}

func (t *timing) pushOthers(unit int32, direction, limit int) bool {
	sign, end := int16(2*direction-1), int32(direction*(slicesPerBench-1))
	for _, arc := range t.toward[direction][unit] {
		to := t.period[unit*slicesPerBench+end]
		if t.blocks[unit] > 0 && t.blocks[arc.unit] > 0 {
			to += sign * arc.lag
		}
		if !t.push(arc.unit*slicesPerBench+slicesPerBench-1-end, to, direction, limit) {
			return false
		}
	}
	return true
}

func (t *timing) undo() {
	for _, step := range slices.Backward(t.moved) {
		t.period[step.slice] = step.from
	}
	t.moved = t.moved[:0]
}
