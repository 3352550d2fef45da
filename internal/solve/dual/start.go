package dual

// Problem: guess the fractional schedule, to start the bundle method near its end.
//
// Nested pits under a rising charge on capacity, mined in order, are the exact
// solution when there is one resource and one destination (the critical
// multiplier algorithm of Chicoisne et al., Operations Research 60(3), 2012),
// and close to it otherwise. A shell is split by charging its own ratio of value
// to load. Only the shells that straddle a period's end need splitting.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

const (
	// shellRounds halves a shell down to a thousandth of the pit.
	shellRounds = 10
	// damping is the weight of the last guess at the multipliers. A higher cut-off
	// frees the capacity that priced it, so undamped guesses would swing.
	damping = 0.3
	// smoothing is the spread, in periods, over which the guess is averaged. On a pit of 100,000
	// blocks, it takes the first bound from 5.5% above the last to 2%.
	smoothing = 1.5
)

type shell struct {
	units       []int32
	value, load float64
	totals      []float64
	first, last int32 // the periods in which it is mined
	whole       bool  // no charge splits it
}

type shellBuilder struct {
	*pricer
	destination []int32   // by block
	value, load []float64 // by unit
	loads       []float64 // by quantity
	multipliers []float64
	binding     []int32   // by period: the row that fills first, or -1
	yield       []float64 // by period: the last shell's value per unit of that row
	shells      []*shell
}

// guess seeds the partition from nested pits.
func (s *Solver) guess(ctx context.Context) {
	b := newShellBuilder(s.pricer)
	for range shellRounds {
		if !b.split(ctx) {
			break
		}
	}

	never := int32(s.Periods)
	support := upc.Window{First: slices.Repeat([]int32{never}, s.Units()), Last: slices.Repeat([]int32{never}, s.Units())}
	cohortOf := make([]int32, s.Units())
	for i, sh := range b.shells {
		for _, u := range sh.units {
			support.First[u], support.Last[u], cohortOf[u] = max(sh.first, s.Earliest[u]), max(sh.last, s.Earliest[u]), int32(i)
		}
	}
	if s.lagged {
		s.Delay(support.First)
		s.Delay(support.Last)
	}
	s.Hasten(support.First)
	s.Hasten(support.Last)
	slots := make([]presolve.Slot, s.Blocks())
	for u, period := range support.Last {
		for block, end := s.BlocksOf(presolve.Unit(u)); block < end; block++ {
			slots[block] = s.SlotOf(period, b.destination[block])
		}
	}
	s.Guess = b.smoothed()
	s.current.seed(s.widen(&support, support.First), slots, cohortOf)
}

func newShellBuilder(p *pricer) *shellBuilder {
	b := &shellBuilder{pricer: p, destination: make([]int32, p.Blocks()), value: make([]float64, p.Units()), load: make([]float64, p.Units()),
		loads: make([]float64, p.Quantities), binding: slices.Repeat([]int32{-1}, p.Periods), yield: make([]float64, p.Periods), multipliers: make([]float64, len(p.Rows))}
	all := &shell{units: make([]int32, p.Units())}
	for u := range all.units {
		all.units[u] = int32(u)
	}
	b.shells = []*shell{all}
	b.route()
	if !p.Packing { // a packing model is already its own pit
		pit, _ := presolve.Closure(context.Background(), p.Graph, p.Links, b.value) // only a context can make it fail
		all.units = slices.DeleteFunc(all.units, func(u int32) bool { return !pit[u] && !p.IsDue(u) })
		b.route()
	}
	b.fillPeriods()
	b.reprice()
	return b
}

// route sends each block to its best destination in its shell's period, and sums the shells anew.
func (b *shellBuilder) route() {
	prices := NewPrices(b.Model, b.multipliers)
	parallel.LargestFirst(b.threads, b.shells, func(sh *shell) int { return len(sh.units) }, func(sh *shell) {
		period := min((sh.first+sh.last)/2, int32(b.Periods)-1)
		for _, u := range sh.units {
			b.value[u], b.load[u] = 0, 0
			for block, end := b.BlocksOf(presolve.Unit(u)); block < end; block++ {
				if b.Destinations > 1 {
					_, slot := prices.Best(block, period)
					b.destination[block] = b.DestinationOf(slot)
				}
				for k, amount := range b.Amount(block, b.destination[block]) {
					b.value[u] += amount * b.Cash[k]
					b.load[u] += max(amount*b.loads[k], 0)
				}
			}
		}
		b.sum(sh)
	})
}

func (b *shellBuilder) sum(sh *shell) *shell {
	sh.value, sh.load, sh.totals = 0, 0, make([]float64, b.Quantities)
	for _, u := range sh.units {
		sh.value, sh.load = sh.value+b.value[u], sh.load+b.load[u]
		for block, end := b.BlocksOf(presolve.Unit(u)); block < end; block++ {
			b.AddTo(sh.totals, block, b.destination[block], 1)
		}
	}
	return sh
}

// fillPeriods mines the shells in order, as fast as the capacities allow.
func (b *shellBuilder) fillPeriods() {
	used := make([]float64, len(b.Rows))
	c := column{model: b.Model, values: make([]float64, len(b.Rows))}
	period := int32(0)
	for _, sh := range b.shells {
		sh.first = period
		for left := 1.0; int(period) < b.Periods; period++ {
			clear(c.values)
			c.touched = c.touched[:0]
			c.addTotals(period, sh.totals, 1)
			share := left
			b.binding[period] = -1
			for _, r := range c.touched {
				if room := max(b.Rows[r].Max-used[r], 0) / c.values[r]; b.Rows[r].Max > 0 && c.values[r] > 0 && room < share {
					share, b.binding[period], b.yield[period] = room, r, max(sh.value, 0)/c.values[r]
				}
			}
			for r, value := range c.values {
				used[r] += share * value
			}
			if left -= share; left <= 0 {
				break
			}
		}
		sh.last = period
	}
	for t := int(period) + 1; t < b.Periods; t++ {
		b.binding[t] = -1
	}
}

// reprice guesses the multipliers as Lane's cut-off theory does: a unit of the
// capacity that binds is worth what it gains by bringing all later shells forward.
// The load is then the use of the capacities that bind.
func (b *shellBuilder) reprice() {
	clear(b.loads)
	guess, worth := make([]float64, len(b.Rows)), 0.0
	for t, r := range slices.Backward(b.binding) {
		if r < 0 {
			worth = 0
			continue
		}
		worth += (b.Discount[t] - b.Problem.Discount(t+1)) * b.yield[t] * b.Rows[r].Max
		guess[r] = worth / b.Rows[r].Max
		for k := range b.loads {
			for _, use := range b.Uses[t*b.Quantities+k] {
				if use.Row == r {
					b.loads[k] += b.Discount[t] * b.yield[t] * use.Factor
				}
			}
		}
	}
	b.multipliers = Blend(b.multipliers, guess, damping)
	b.route()
	b.fillPeriods()
}

// split divides the shells that straddle periods, and reports whether there were any.
func (b *shellBuilder) split(ctx context.Context) bool {
	members, weights := make([][]int32, len(b.shells)), make([][]int64, len(b.shells))
	parallel.Each(b.threads, len(b.shells), func(i int) {
		sh := b.shells[i]
		if sh.whole || sh.first >= sh.last || sh.load <= 0 {
			return
		}
		gross := 0.0
		for _, u := range sh.units {
			gross += 2 * math.Abs(b.value[u])
		}
		scale := upc.ScaleFor(gross)
		members[i], weights[i] = sh.units, make([]int64, len(sh.units))
		for at, u := range sh.units {
			weights[i][at] = int64(scale * (b.value[u] - sh.value*(b.load[u]/sh.load)))
		}
	})
	halves := b.parts.Split(ctx, members, weights)
	if halves == nil {
		return false
	}
	var shells []*shell
	for i, sh := range b.shells {
		if h := halves[i]; h != nil && !h.Whole() {
			shells = append(shells, b.sum(&shell{units: h.Inner}), b.sum(&shell{units: h.Outer}))
		} else {
			sh.whole = sh.whole || h != nil
			shells = append(shells, sh)
		}
	}
	b.shells = shells
	b.fillPeriods()
	b.reprice()
	return true
}

// smoothed returns the multipliers with each limit's averaged over nearby periods. The guess puts
// a period's whole price on the row that fills first, where the best multipliers share it out.
func (b *shellBuilder) smoothed() []float64 {
	byLimit := map[string][]int{}
	for r, row := range b.Problem.Rows {
		if row.Period != mine.NoPeriod && row.Max > 0 && !math.IsInf(row.Max, 1) {
			byLimit[row.Name] = append(byLimit[row.Name], r)
		}
	}
	smooth := make([]float64, len(b.Rows))
	for _, rows := range byLimit {
		for _, r := range rows {
			var sum, weights float64
			period := b.Problem.Rows[r].Period
			for _, other := range rows {
				t := b.Problem.Rows[other].Period
				weight := math.Exp(-0.5 * math.Pow(float64(t-period)/smoothing, 2))
				sum, weights = sum+weight*b.multipliers[other]/b.Discount[t], weights+weight
			}
			smooth[r] = sum / weights * b.Discount[period]
			if b.Rows[r].Soft {
				smooth[r] = min(smooth[r], b.Rows[r].Penalty)
			}
		}
	}
	return smooth
}
