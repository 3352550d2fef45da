// Package pit finds the ultimate pit of a mine: the most valuable set of blocks
// that the slopes allow, when time and capacity do not count.
package pit

import (
	"iter"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/hugepage"
	"github.com/pitplan/pitplan/mine"
)

// Best returns the allowed destination that pays most for the block at the first
// period's prices, and what it pays. For air, or a block allowed nowhere, it returns -1 and 0.
func Best(p *mine.Problem, block int) (destination int, value float64) {
	destination = -1
	if p.IsAir(block) {
		return destination, 0
	}
	for d := range p.Destinations {
		if !p.Allows(block, d) {
			continue
		}
		if v := p.Value(block, d, 0); destination < 0 || v > value {
			destination, value = d, v
		}
	}
	return destination, value
}

// Values returns each block's Best value. The result may be the problem's own memory, so it is read-only.
func Values(p *mine.Problem) []float64 {
	if values := readyValues(p); values != nil {
		return values
	}
	values := make([]float64, p.Blocks())
	for block := range values {
		_, values[block] = Best(p, block)
	}
	return values
}

// readyValues returns the quantity that is the whole of every block's value, if there is one.
func readyValues(p *mine.Problem) []float64 {
	if len(p.Destinations) != 1 || p.Destinations[0].Barred != nil || p.Air != nil {
		return nil
	}
	var values []float64
	for _, q := range p.Quantities {
		if q.Price == nil {
			continue
		}
		if values != nil || q.Price[0] != 1 {
			return nil
		}
		values = q.Amount[0]
	}
	return values
}

// Scaling turns values into the integer weights that the engines take.
type Scaling struct {
	// Scale is a power of ten, so that values written with a few decimals stay
	// exact, and blocks that exactly pay for each other still tie.
	Scale float64
	// Blocked marks the blocks that no pit holds, whose weight must be 0. It is nil if there are none.
	Blocked []bool
}

// NewScaling returns a scaling for any values between low and high, by block,
// with room for a positive high to be multiplied by boost.
//
// Excluded blocks are Blocked. So is one whose loss all the gains together cannot
// cover, lest a mark such as -1e30 use up the precision. So is all that needs these.
func NewScaling(p *mine.Problem, low, high []float64, boost float64) Scaling {
	span := measure(low, high, boost, nil)
	var blocked []bool
	block := func(b int) {
		if blocked == nil {
			blocked = make([]bool, len(high))
		}
		blocked[b] = true
	}
	for b := range excluded(p) {
		block(b)
	}
	if span.gain > 0 && span.largest > 2*span.gain {
		for b, value := range high {
			if value < -2*span.gain {
				block(b)
			}
		}
	}
	if blocked != nil {
		p.Precedence.Reverse().Close(blocked)
		span = measure(low, high, boost, blocked)
	}
	// Sums must fit the engines, and each weight must be exact as a float.
	// The second term serves when the total itself overflows.
	room := min(max(0x1p61/span.total, 0x1p30/span.largest), 0x1p50/span.largest, 1e290)
	return Scaling{Scale: math.Pow10(int(math.Floor(math.Log10(room)))), Blocked: blocked}
}

// Round returns the weight nearest to a value that has been multiplied by the Scale.
func Round(scaled float64) int64 { return int64(math.RoundToEven(scaled)) }

// Weights returns the weight of each value.
func (s Scaling) Weights(values []float64) []int64 {
	weights := hugepage.Advise(make([]int64, len(values)))
	for b, value := range values {
		weights[b] = Round(value * s.Scale)
	}
	for b, blocked := range s.Blocked {
		if blocked {
			weights[b] = 0
		}
	}
	return weights
}

// span sums the highest gains and the greatest magnitudes of the blocks, and keeps the largest of the latter.
type span struct{ gain, total, largest float64 }

func measure(low, high []float64, boost float64, skip []bool) (s span) {
	for b, most := range high {
		if skip != nil && skip[b] {
			continue
		}
		// Plain comparisons: the built-in max pays for its care with NaN.
		size := -low[b]
		if most *= boost; most > 0 {
			if s.gain += most; most > size {
				size = most
			}
		}
		if s.total += size; size > s.largest {
			s.largest = size
		}
	}
	return s
}

// excluded yields the blocks that the plan itself keeps out of every pit. Phases
// do not count, as they are drawn inside a pit.
func excluded(p *mine.Problem) iter.Seq[int] {
	free := *p
	free.Groups = nil
	return func(yield func(int) bool) {
		if p.Earliest == nil && slices.ContainsFunc(p.Destinations, func(d mine.Destination) bool { return d.Barred == nil }) {
			return
		}
		for b := range p.Blocks() {
			if free.FirstPeriod(b) >= p.Periods && !yield(b) {
				return
			}
		}
	}
}
