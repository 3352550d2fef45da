package master

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// loadColumn makes the sum of the variables' columns the one that enters.
func (s *state) loadColumn(variables []int32) {
	clear(s.own)
	s.addColumns(s.own, variables)
	copy(s.column, s.own)
	s.toScaledRows(s.column)
}

// setDirection solves for the rates at which the basic groups keep the tight rows
// still, as the loaded column or the entering row rises or falls, and then for the rates of the other rows.
func (s *state) setDirection(direction float64, entering int32) {
	s.rates = append(s.rates[:0], make([]float64, len(s.basic))...)
	s.offset(s.column, direction)
	if s.findSlackRates(direction, entering) > refineTolerance {
		s.offset(s.slackRates, 1)
		s.worn = s.findSlackRates(direction, entering) > refineTolerance
	}
	for _, r := range s.tight {
		s.slackRates[r] = 0
	}
}

// offset adds the rates that cancel a multiple of a change in the tight rows.
func (s *state) offset(change []float64, multiple float64) {
	for at, r := range s.tight {
		if change[r] != 0 {
			floats.AddScaled(s.rates, -multiple*change[r], s.inverse[at])
		}
	}
}

// findSlackRates returns the relative error in the direction, which the tight rows' rates show.
func (s *state) findSlackRates(direction float64, entering int32) (residual float64) {
	floats.ScaleTo(s.slackRates, direction, s.own)
	largest := max(largestOf(s.rates), 1)
	for place, rate := range s.rates {
		if math.Abs(rate) <= dropTolerance*largest {
			s.rates[place] = 0
			continue
		}
		for _, c := range s.columnOf(s.basic[place]) {
			s.slackRates[c.Row] += rate * c.Value
		}
	}
	s.toScaledRows(s.slackRates)
	if entering != none {
		s.slackRates[entering] -= direction
	}
	for _, r := range s.tight {
		if size := math.Abs(s.slackRates[r]); size > residual {
			residual = size
		}
	}
	return residual / largest
}

func largestOf(values []float64) float64 {
	largest := 0.0
	for _, value := range values {
		if size := math.Abs(value); size > largest {
			largest = size
		}
	}
	return largest
}

func (s *state) largestRate() float64 { return max(largestOf(s.rates), largestOf(s.slackRates)) }

// stop is what ends a pivot: a group that meets another, or a row that reaches the end of its segment.
type stop struct{ group, other, row int32 }

// ratioTest finds the first stop.
type ratioTest struct {
	step, rate float64
	stop
}

// consider keeps the shortest step and, among ties, the largest pivot element, which is the safest.
func (t *ratioTest) consider(room, rate float64, at stop) {
	if room < 0 {
		room = 0
	}
	if beyond := room - t.step*rate; beyond < -tieTolerance || beyond <= tieTolerance && rate > t.rate {
		*t = ratioTest{room / rate, rate, at}
	}
}

// pivot follows the direction as far as the ratio test allows, and returns the step. Either
// the basis already holds the group that enters, or entering is a tight row that leaves its limit.
func (s *state) pivot(entering int32) float64 {
	s.pivots++
	leastPivot := pivotTolerance * s.largestRate()
	first := ratioTest{step: math.Inf(1)}
	for r, rate := range s.slackRates {
		if rate > leastPivot && !math.IsInf(s.slacks[r].high, 1) {
			first.consider(s.slacks[r].high-s.slacks[r].value, rate, stop{row: int32(r)})
		} else if rate < -leastPivot && !math.IsInf(s.slacks[r].low, -1) {
			first.consider(s.slacks[r].value-s.slacks[r].low, -rate, stop{row: int32(r)})
		}
	}
	s.testGroups(&first, leastPivot)
	if math.IsInf(first.step, 1) {
		// Only rounding can make a move look endless. Nothing moves.
		if entering == none {
			s.leaveBasis(s.basic[len(s.basic)-1])
		}
		return 0
	}

	if first.step > 0 {
		for place, g := range s.basic {
			s.groups[g].value += first.step * s.rates[place]
		}
		for r, rate := range s.slackRates {
			s.slacks[r].value += first.step * rate
		}
	}
	if first.row == none {
		s.tie(first.group, first.other)
		s.absorb(first.other, first.group)
	} else {
		row := &s.slacks[first.row]
		if row.value = row.low; s.slackRates[first.row] > 0 {
			row.value = row.high
		}
		if first.row == entering {
			return first.step // from one of its limits to the other
		}
		s.tighten(first.row)
	}
	if entering != none {
		s.release(entering)
	}
	return first.step
}

// testGroups extends the ratio test to the groups' bounds and arcs. Of two groups
// that close in on each other, the lower rises or the upper falls, so only those are read.
func (s *state) testGroups(first *ratioTest, leastPivot float64) {
	for place, rate := range s.rates {
		if math.Abs(rate) <= leastPivot/2 {
			continue
		}
		g, sign, last := s.basic[place], 1.0, int32(atOne)
		ahead, behind := s.borderOf(g)
		if rate < 0 {
			sign, ahead, last = -1, behind, atZero
		}
		meet := func(h int32) {
			if closing := sign * (rate - s.rateOf(h)); closing > leastPivot {
				first.consider(sign*(s.groups[h].value-s.groups[g].value), closing, stop{g, h, none})
			}
		}
		meet(last)
		for _, i := range ahead {
			if h := s.groupOf[i]; h != last {
				last = h
				meet(h)
			}
		}
	}
}
