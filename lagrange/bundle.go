package lagrange

// Problem: find the multipliers of least bound, and a fractional schedule worth as much.
//
// The model of the dual function is the partition of Bienstock and Zuckerberg
// (IPCO 2010): each response splits the classes, and the LP on the classes gives
// the next multipliers. Most responses are sought only in a band of periods round
// the fractional schedule. Those guide the search, but are never bounds. When the
// band has nothing more to give, a full pricing proves the bound or widens the band.
// On a large mine, most are sought in a still narrower part of the band.
// After a response far worse than the best, the next step goes only half way
// from the best multipliers (Wentges, 1997). docs/method.md draws the states.
//
// Invariants: the fractional schedule satisfies every arc, and its value never
// falls. Classes merge, and the band narrows, only after a strict gain, so no
// partition can recur.

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/solve/dual"
)

// bundle is the method's state between iterations.
type bundle struct {
	*Solver
	tolerance float64
	// banded says that pricing may keep to a band, and full that the next one must not.
	banded, full bool
	// centre is the response of least bound, and overshot says that the last was far worse.
	centre   *dual.Response
	overshot bool
	// stalled counts the iterations since the master's value rose.
	stalled int
	// promised is the band's gap when the last early bound was sought.
	promised float64
	// wide is the last response in the whole band, or beyond. wideGap was its gap, and gap is that of the last response of any kind.
	wide         *dual.Response
	wideGap, gap float64
}

// converge iterates until the bound is within the tolerance of the fractional schedule's value, or enough says so.
func (s *Solver) converge(ctx context.Context, tolerance float64, enough func() bool) Stop {
	banded := !s.noBand && s.WantsBand()
	b := &bundle{Solver: s, tolerance: tolerance, banded: banded, full: !banded, promised: math.Inf(1)}
	for range bundleIterations {
		if b.isWithin(s.Bound, tolerance) || enough() {
			return Converged
		}
		if err := b.iterate(ctx); err != nil || b.stalled > bundlePatience {
			break
		}
	}
	return unfinished(ctx)
}

func (b *bundle) iterate(ctx context.Context) error {
	// 1. Take the master's row prices as the multipliers.
	multipliers := b.Duals()
	if b.wantsEarlyBound() && b.Rough == nil && b.Guess != nil {
		multipliers = b.Guess
	} else if b.overshot {
		multipliers = dual.Blend(b.centre.Multipliers, multipliers, stepBack)
	}

	// 2. Turn them into weights, and find the best pit for every period (upc.Solver.Solve does the layer transfer).
	gained := b.stalled == 0
	band := b.Band(gained)
	var response *dual.Response
	var err error
	narrow := false
	switch {
	case b.full:
		response, err = b.PriceAll(ctx, multipliers)
	case b.wantsEarlyBound():
		if b.centre != nil {
			b.promised = b.centre.Bound - b.Value()
		}
		response, err = b.PriceRoughly(ctx, multipliers)
	case b.wantsNarrowBand():
		narrow = true
		response, err = b.PriceBand(ctx, multipliers, b.Disputed(band, b.wide))
	default:
		response, err = b.PriceBand(ctx, multipliers, band)
	}
	if err != nil {
		return err
	}
	b.countIteration()
	if b.isWithin(b.Bound, b.tolerance) {
		return nil
	}

	// 3. Split the classes along those pits.
	b.Split(response, band, gained)

	// 4. Solve the master for the next prices.
	before := b.Value()
	b.SolveMaster(ctx)
	b.stalled++
	if b.Value() > before+leastGain*math.Abs(before) {
		b.stalled = 0
	}

	if b.gap = response.Bound - before; narrow {
		b.overshot = false
		return nil
	}
	b.wide, b.wideGap = response, b.gap
	b.steer(response)
	return nil
}

// steer decides whether the next iteration steps back, and whether it prices in full.
func (b *bundle) steer(response *dual.Response) {
	value := b.Value()
	// A bound on the band lapses when the band moves, as a higher value or a full pricing shows.
	if b.centre == nil || response.Bound < b.centre.Bound || b.banded && b.full || value-b.centre.Bound > b.tolerance*math.Abs(value) {
		b.centre = response
	}
	bandSolved := b.isWithin(b.centre.Bound, b.tolerance)
	b.overshot = !b.overshot && !bandSolved && response.Bound-value > overshoot*(b.centre.Bound-value)
	b.full = !b.banded || bandSolved
}

// wantsNarrowBand reports whether the next response should be sought only where the last wide one and the fractional schedule differ.
func (b *bundle) wantsNarrowBand() bool {
	return b.wide != nil && b.stalled <= narrowPatience && b.Units() >= narrowUnits && b.gap > max(b.wideGap/narrowGain, b.tolerance*b.Size(b.Value()))
}

// wantsEarlyBound reports whether a run is long enough to be cut short, and could now prove a much better bound.
func (b *bundle) wantsEarlyBound() bool {
	if !b.SeeksValue() || b.Guess == nil || b.Multipliers != nil || b.Units()*b.Periods*max(len(b.Rows)/b.Periods, 2) < earlyProofSize {
		return false
	}
	if b.Rough == nil || b.centre == nil {
		return b.Rough == nil
	}
	// A rough response may not split the classes usefully, so one that fails is not sought again until the band has gained as much once more.
	gap := b.centre.Bound - b.Value()
	return gap > 0 && gap < min(b.Rough.Bound-b.Value(), b.promised)/earlyProofGain && !b.isWithin(b.Rough.Bound, earlyProofGap)
}

func (s *Solver) isWithin(bound, tolerance float64) bool {
	return bound-s.Value() <= tolerance*s.Size(s.Value())
}
