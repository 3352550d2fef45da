package search

// Problem: find a quite different order for the blocks of a run of periods.
//
// The LP mines a fraction of one large shell in each of several periods, because
// no part of the shell pays as well as the whole. A real schedule must start it
// somewhere and grow it in some direction, and single moves never change that
// choice. So the values are tilted until the shell breaks into nested pits.
//
// A tilt towards a random spot starts a new order. A tilt towards an order's own
// early blocks finds the best order near it, at any scale, as in flow-based cut
// improvement (Andersen and Lang, SODA 2008).

import (
	"context"
	"math"
)

// resequence reorders the periods from first to last. It starts from the present
// order or a fresh one, and tries nearby orders for as long as they gain. It reports whether it could.
func (s *Search) resequence(ctx context.Context, first, last int, fresh bool) bool {
	sp := s.newSpan(first, last, fresh && s.Uniform() < 0.5, s.Uniform() < 0.5)
	if sp == nil {
		return false
	}
	tilt := s.spotTilt(sp)
	if !fresh {
		share := s.Uniform() / 2
		for i, b := range sp.blocks {
			tilt[i] = share*tilt[i] - evenSpread*sp.ends[int(s.period[b])-first]/sp.total()
		}
	}
	s.addSpike(sp, tilt)
	best := sp.order(ctx, tilt, s.Between(weakestTilt, strongestTilt))
	tries := patience
	if IsLarge(s.Model) {
		tries = largePatience
	}
	for failures := 0; failures < tries && ctx.Err() == nil; failures++ {
		tilt = s.spotTilt(sp)
		share, done := s.Uniform()/2, 0.0
		for _, p := range best.shells {
			for _, i := range p.members {
				tilt[i] = share*tilt[i] - evenSpread*(done+p.load/2)/sp.total()
			}
			done += p.load
		}
		s.addSpike(sp, tilt)
		if next := sp.order(ctx, tilt, s.Between(weakestTilt, strongestTilt)); next.worth > best.worth {
			if next.worth > best.worth+s.heat[first] {
				failures = -1
			}
			best = next
		}
	}
	s.adopt(sp, best)
	return true
}

// spotTilt returns minus the distance from a random spot, scaled to variance 1.
func (s *Search) spotTilt(sp *span) []float64 {
	points := s.points()
	var axes point
	spot, reach := points[sp.blocks[s.Below(len(sp.blocks))]], float32(0.5+2*s.Uniform())
	for d := range axes {
		axes[d], spot[d] = float32(s.Uniform()*s.Uniform()), spot[d]*reach
	}
	tilt := make([]float64, len(sp.blocks))
	var mean, square float64
	for i, b := range sp.blocks {
		var distance float32
		for d, x := range &points[b] {
			distance += axes[d] * (x - spot[d]) * (x - spot[d])
		}
		tilt[i] = -math.Sqrt(float64(distance))
		mean, square = mean+tilt[i]/float64(len(tilt)), square+tilt[i]*tilt[i]/float64(len(tilt))
	}
	spread := math.Sqrt(max(square-mean*mean, 0)) + 1e-9
	for i := range tilt {
		tilt[i] /= spread
	}
	return tilt
}

// addSpike sometimes pulls one block very early or very late. That finds thin
// pushbacks, which no smooth tilt favours.
func (s *Search) addSpike(sp *span, tilt []float64) {
	for s.Uniform() < spikeChance {
		i := s.Weighted(sp.leverage)
		if sp.load[i] > 0 {
			tilt[i] += math.Copysign(s.Between(weakestSpike, strongestSpike), s.Uniform()-0.5) * sp.total() / sp.load[i]
		}
	}
}
