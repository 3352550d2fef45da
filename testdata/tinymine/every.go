package tinymine

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/mine"
)

// Seeds gives seeds that seldom repeat, though rapid favours small numbers.
func Seeds() *rapid.Generator[uint64] {
	return rapid.Custom(func(t *rapid.T) uint64 {
		return rand.NewPCG(rapid.Uint64().Draw(t, "high"), rapid.Uint64().Draw(t, "low")).Uint64() >> 24
	})
}

// Any returns a problem from one of the generators, with few enough schedules for Sequenced. It has
// groups more often than they give them, and some have latest periods or uneven discounts.
// One in four is in millions, with amounts that are not whole.
func Any(seed uint64) *mine.Problem {
	p := anyOfKind(seed<<8, seed%8)
	for next := seed<<8 + 1; next&255 > 0 && (p.Units() < 2 || seed%8 < 2 && p.Groups == nil); next++ {
		p = anyOfKind(next, seed%8)
	}
	random := rand.New(rand.NewPCG(seed, 0xa27))
	if b := random.IntN(p.Blocks()); random.IntN(6) == 0 && !p.IsAir(b) {
		p.Latest = slices.Repeat([]int32{int32(p.Periods)}, p.Blocks())
		p.Latest[b] = random.Int32N(int32(p.Periods))
	}
	if random.IntN(6) == 0 {
		for factor := 1.0; len(p.Discounts) < p.Periods; p.Discounts = append(p.Discounts, factor) {
			factor *= 1 - float64(random.IntN(3))/8
		}
	}
	if seed/8%4 == 0 {
		Enlarge(p, 1e6*math.Pi)
	}
	return p
}

func anyOfKind(seed, kind uint64) *mine.Problem {
	switch kind {
	case 0, 2:
		return New(seed, 5)
	case 1, 3:
		return Odd(seed, 5)
	case 4, 5:
		return OneWay(New(seed, 7))
	case 6:
		return OneWay(Gridded(seed, [3]int{2, 1, 3}))
	}
	return OneWay(Gridded(seed, [3]int{3, 1, 2}))
}

// Enlarge multiplies every amount, limit and cost.
func Enlarge(p *mine.Problem, factor float64) {
	for _, q := range p.Quantities {
		for d, amounts := range q.Amount {
			q.Amount[d] = slices.Clone(amounts) // quantities may share them
			for b := range amounts {
				q.Amount[d][b] *= factor
			}
		}
	}
	for r := range p.Rows {
		row := &p.Rows[r]
		row.Min, row.Max = row.Min*factor, row.Max*factor
		for i := range row.Entries {
			row.Entries[i].Amount *= factor
		}
	}
	for f := range p.Flows {
		p.Flows[f].Max *= factor
	}
	var costs [][]float64
	if p.Overheads != nil {
		costs = append(costs, p.Overheads.Fixed, p.Overheads.Closure)
	}
	for _, item := range p.Capital {
		costs = append(costs, item.Cost)
		for i, a := range item.Adds {
			if a.Per == nil {
				item.Adds[i].Amount *= factor
			}
		}
	}
	for _, byPeriod := range costs {
		for t := range byPeriod {
			byPeriod[t] *= factor
		}
	}
}

// Sequenced yields every schedule that breaks nothing but limits, with its evaluation. Each block goes to one destination,
// and a group is mined in halves, of which either may be left. The first flow runs at a quarter in one period, or not at all.
// The schedule is valid only until the next.
func Sequenced(p *mine.Problem) iter.Seq2[*mine.Schedule, *mine.Evaluation] {
	return func(yield func(*mine.Schedule, *mine.Evaluation) bool) {
		var timings [][2]int32
		for first := range int32(p.Periods + 1) {
			for second := first; second == first || p.Groups != nil && int(second) <= p.Periods; second++ {
				timings = append(timings, [2]int32{first, second})
			}
		}
		for timing := range choices(p.Units(), len(timings)) {
			s, blocks := timed(p, func(unit int) [2]int32 { return timings[timing[unit]] })
			if s == nil || breaksOther(mine.Evaluate(p, s), mine.BarredDestination) {
				continue
			}
			for route := range choices(len(blocks), len(p.Destinations)) {
				for i, c := range s.Parcels {
					s.Parcels[i].Destination = int32(route[slices.Index(blocks, c.Block)])
				}
				for _, s.Levels = range levels(p) {
					if e := mine.Evaluate(p, s); !breaksOther(e, mine.BrokenLimit) && !yield(s, e) {
						return
					}
				}
			}
		}
	}
}

func breaksOther(e *mine.Evaluation, kind mine.ViolationKind) bool {
	return slices.ContainsFunc(e.Violations, func(v mine.Violation) bool { return v.Kind != mine.BrokenLimit && v.Kind != kind })
}

// choices yields every list of so many numbers below a limit.
func choices(count, limit int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for digits := make([]int, count); yield(digits); {
			i := slices.IndexFunc(digits, func(digit int) bool { return digit < limit-1 })
			if i < 0 {
				return
			}
			clear(digits[:i])
			digits[i]++
		}
	}
}

// timed returns the schedule that mines each unit's halves in their periods, and its blocks. It is nil if that would repeat another's.
func timed(p *mine.Problem, halves func(unit int) [2]int32) (s *mine.Schedule, blocks []int32) {
	s = &mine.Schedule{}
	for b := range int32(p.Blocks()) {
		unit := b
		if p.Groups != nil {
			unit = p.Groups.Of[b]
		}
		if unit == mine.NoGroup || int(halves(int(unit))[0]) == p.Periods {
			continue
		}
		if p.IsAir(int(b)) {
			return nil, nil
		}
		blocks = append(blocks, b)
		for _, period := range halves(int(unit)) {
			if int(period) < p.Periods {
				s.Parcels = append(s.Parcels, mine.Parcel{Block: b, Period: period, Fraction: 0.5})
			}
		}
	}
	return s, blocks
}

func levels(p *mine.Problem) [][][]float64 {
	all := [][][]float64{nil}
	for t := 0; t < p.Periods && len(p.Flows) > 0; t++ {
		level := make([]float64, p.Periods)
		level[t] = p.Flows[0].Max / 4
		all = append(all, [][]float64{level})
	}
	return all
}
