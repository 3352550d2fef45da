package dual

// Problem: price every node, without solving a pit for every period.
//
// Let d(t) be the discount, and v(u,t) a unit's priced value, both 0 after the last period.
// Call (v(u,s) - v(u,e)) / (d(s) - d(e)) its rate from s to e. Mining a set of units sooner
// gains the sum of their rates, each times a positive span of discount. So:
//
//   - A closure that pays at each unit's least rate from t to any later period is mined by t.
//   - What lies outside the heaviest closure at each unit's greatest rate from any
//     earlier period to t+1 is not mined by t.
//
// Each test builds on that of the period next to it, and the last schedule says which
// units to try. So two passes over the pit leave only a narrow window to be solved.
//
// Invariant: rates are rounded against the test, so the window holds the best schedule.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/nested"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// screen returns a window that holds the best schedule within the limits. It is quick if the hint nearly does.
func (p *pricer) screen(ctx context.Context, prices *Prices, limits, hint *upc.Window) (*upc.Window, error) {
	window := &upc.Window{First: slices.Clone(limits.First), Last: slices.Clone(limits.Last)}
	var errs [2]error
	parallel.Do(p.threads,
		func() { errs[0] = p.screenOut(ctx, prices, limits, p.byPeriod(hint.First), window.First) },
		func() { errs[1] = p.screenIn(ctx, prices, limits, p.byPeriod(hint.Last), window.Last) })
	return window, cmp.Or(errs[:]...)
}

// falls reports whether every span of discount is positive, as the rates need.
func falls(discount []float64) bool {
	for t := 1; t < len(discount); t++ {
		if discount[t] >= discount[t-1] {
			return false
		}
	}
	return true
}

func (p *pricer) byPeriod(periods []int32) [][]int32 {
	units := make([][]int32, p.Periods+1)
	for u, t := range periods {
		units[t] = append(units[t], int32(u))
	}
	return units
}

// screenIn goes forwards. A unit that fails its test is tried again in the next period.
func (p *pricer) screenIn(ctx context.Context, prices *Prices, limits *upc.Window, tried [][]int32, last []int32) error {
	var failed []int32
	for t := range int32(p.Periods) {
		units := slices.DeleteFunc(nested.Union(failed, tried[t]), func(u int32) bool { return limits.Last[u] <= t })
		h, err := p.closeAtRates(ctx, units, -1, func(u presolve.Unit) float64 {
			least, now := math.Inf(1), p.value(prices, u, t)
			for later := t + 1; later <= limits.Last[u]; later++ {
				least = min(least, p.rate(now, p.value(prices, u, later), t, later, -1))
			}
			return least
		})
		if err != nil {
			return err
		}
		for _, u := range h.Inner {
			last[u] = t
		}
		failed = h.Outer
	}
	return nil
}

// screenOut goes backwards. The units that are not being tried count as mined, which can only keep more in.
func (p *pricer) screenOut(ctx context.Context, prices *Prices, limits *upc.Window, tried [][]int32, first []int32) error {
	var failed []int32
	for t := int32(p.Periods); t > 0; t-- {
		units := slices.DeleteFunc(nested.Union(failed, tried[t]), func(u int32) bool { return limits.First[u] >= t })
		h, err := p.closeAtRates(ctx, units, 1, func(u presolve.Unit) float64 {
			most, then := math.Inf(-1), p.value(prices, u, t)
			for earlier := limits.First[u]; earlier < t; earlier++ {
				most = max(most, p.rate(p.value(prices, u, earlier), then, earlier, t, 1))
			}
			return most
		})
		if err != nil {
			return err
		}
		for _, u := range h.Outer {
			first[u] = t
		}
		failed = h.Inner
	}
	return nil
}

// rate is rounded upward if side is 1, and downward if it is -1.
func (p *pricer) rate(sooner, later float64, from, to int32, side float64) float64 {
	span := p.Discount[from]
	if int(to) < p.Periods {
		span -= p.Discount[to]
	}
	return (sooner - later + side*roundingMargin*(math.Abs(sooner)+math.Abs(later))) / span
}

func (p *pricer) closeAtRates(ctx context.Context, units []int32, side float64, rate func(presolve.Unit) float64) (nested.Halves, error) {
	rates := make([]float64, len(units))
	parallel.Ranges(p.threads, len(units), func(from, to int) {
		for i := from; i < to; i++ {
			rates[i] = side * rate(presolve.Unit(units[i]))
		}
	})
	weights, _ := upc.Scale(rates)
	for i := range weights {
		weights[i] *= int64(side)
	}
	return p.parts.Close(ctx, units, weights)
}
