package dual

// These are the steps of one iteration, in the order in which lagrange/bundle.go takes them.

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pitplan/pitplan/internal/solve/master"
	"github.com/pitplan/pitplan/upc"
)

// Band returns the periods in which each unit is next priced: the same as before,
// or, to recentre it, one on each side of the fractional schedule.
func (s *Solver) Band(recentre bool) *upc.Window {
	if !recentre {
		return &s.current.band
	}
	return s.widen(s.current.support(), s.current.band.First)
}

// PriceBand returns the best schedule in a band at the multipliers. Its bound holds only there.
func (s *Solver) PriceBand(ctx context.Context, multipliers []float64, band *upc.Window) (*Response, error) {
	return s.pricer.respond(ctx, newPrices(s.Model, multipliers, s.cashWeight), band, s.value)
}

// PriceAll returns the best schedule within the solver's limits, and keeps its bound if it is the best so far.
func (s *Solver) PriceAll(ctx context.Context, multipliers []float64) (*Response, error) {
	r, err := s.priceAll(ctx, multipliers, math.Inf(1))
	if err == nil && r.Bound < s.Bound {
		s.Bound, s.Multipliers = r.Bound, multipliers
	}
	return r, err
}

// PriceRoughly is PriceAll for multipliers that are still far off, when the last of the
// ties between periods would cost most of the time and lower the bound little.
func (s *Solver) PriceRoughly(ctx context.Context, multipliers []float64) (*Response, error) {
	r, err := s.priceAll(ctx, multipliers, math.Inf(-1))
	if err == nil && (s.Rough == nil || r.Bound < s.Rough.Bound) {
		s.Rough = &Response{Multipliers: multipliers, Bound: r.Bound}
	}
	return r, err
}

func (s *Solver) priceAll(ctx context.Context, multipliers []float64, toBeat float64) (r *Response, err error) {
	prices, window := newPrices(s.Model, multipliers, s.cashWeight), &s.limits
	switch {
	case s.fixed:
	case s.pricer.apart && falls(s.Discount):
		window, err = s.pricer.screen(ctx, prices, &s.limits, &s.current.band)
	case !s.Packing && !s.narrowed:
		window, err = s.pricer.trim(ctx, prices, window)
	}
	if err != nil {
		return nil, err
	}
	if r, err = s.pricer.respond(ctx, prices, window, toBeat); err != nil {
		return nil, err
	}
	r.full = true
	return r, nil
}

// shortMemory is the number of responses whose splits outlive a merging of classes.
// A class's history has room for 32.
const shortMemory = 16

// Split moves the partition to a band, widened to hold the response, and divides
// its classes along the response. First it may merge classes that have the same value.
func (s *Solver) Split(r *Response, band *upc.Window, merge bool) {
	if r.full {
		band = hull(band, r.entry)
	}
	memory := keepAll
	if merge {
		memory = shortMemory
	}
	s.refine(band, r.slot, memory)
}

// SolveMaster finds the best fractional schedule that is constant on each class, and its row prices.
func (s *Solver) SolveMaster(ctx context.Context) master.Status {
	lp := s.current.contract(s.rows, s.cashWeight, s.threads)
	solution := master.Solve(ctx, &lp.Problem, s.current.point(s.tight))
	s.current.moveTo(solution.Point)
	s.countWork(&lp.Problem, solution)
	s.value, s.activity, s.tight = solution.Value+lp.settledValue, solution.Activity, solution.Tight
	if solution.Status != master.Stopped || s.duals == nil { // prices from part way through may be far out
		s.duals = solution.Duals
	}
	floats.Add(s.activity, lp.settledActivity)
	return solution.Status
}

// widen adds a period to each side of a support, in place. A unit that is never
// mined gets the last period only if it had a period in the earlier window.
func (s *Solver) widen(support *upc.Window, earlierFirst []int32) *upc.Window {
	never := int32(s.Periods)
	for u, first := range support.First {
		if first < never || earlierFirst[u] < never && !s.lagged {
			support.First[u] = max(first-1, s.limits.First[u])
		}
		support.Last[u] = min(support.Last[u]+1, s.limits.Last[u])
	}
	return support
}

// hull returns the narrowest window that holds a band and a whole schedule.
func hull(band *upc.Window, entry []int32) *upc.Window {
	wider := &upc.Window{First: make([]int32, len(entry)), Last: make([]int32, len(entry))}
	for u, period := range entry {
		wider.First[u], wider.Last[u] = min(band.First[u], period), max(band.Last[u], period)
	}
	return wider
}

// Blend returns weight*a + (1-weight)*b.
func Blend(a, b []float64, weight float64) []float64 {
	mixed := make([]float64, len(a))
	for r := range mixed {
		mixed[r] = weight*a[r] + (1-weight)*b[r]
	}
	return mixed
}

// Disputed returns the part of a band that lies between the fractional schedule and a response.
func (s *Solver) Disputed(band *upc.Window, r *Response) *upc.Window {
	window := hull(s.current.support(), r.entry)
	for u := range window.First {
		window.First[u], window.Last[u] = max(window.First[u], band.First[u]), min(window.Last[u], band.Last[u])
	}
	return window
}
