package search

import "context"

func (s *Search) rerouting() uint64 {
	if s.Destinations == 1 {
		return 0
	}
	return s.reroutes
}

func (s *Search) movableAt(frontier int) int {
	return len(s.movable[2*frontier+2+earlier]) + len(s.movable[2*frontier+later])
}

// sweep gives each movable block of a frontier about one try.
func (s *Search) sweep(frontier int, heat float64, mix mix) {
	tries := s.movableAt(frontier)
	// With blends the model holds the whole surface, which is not worth trying while the last period is idle.
	if s.reviews && frontier == s.Periods-1 && len(s.movable[2*frontier+later]) < tries/idleTries {
		tries /= idleTries
	}
	s.attempt(int16(frontier), tries, heat*s.heat[frontier], mix)
	s.Work += 8
}

// cool anneals the periods from first to last, from the given heat until they freeze.
func (s *Search) cool(ctx context.Context, first, last int, hottest float64, sweeps int) {
	mix := mix{cone: s.cones, reroute: s.rerouting()}
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		// Most of the time goes to the hotter steps, where the shape is decided.
		left := 1 - float64(i)/float64(sweeps)
		heat := coldest + (hottest-coldest)*left*left
		s.tuneAll(first, last+1, max(firmnessPerHeat*heat, restingFirmness))
		if i%reviewSweeps == 0 {
			s.review(first, last, heat)
		}
		for t := first; t < last; t++ {
			s.sweep(t, heat, mix)
		}
		// Within fewer periods the total load is fixed, and a multiplier could chase it for ever.
		if first == 0 && last == s.Periods {
			s.followAll(first, last+1, s.following)
		}
	}
	s.review(first, last, 0)
	for t := first; t < last; t++ {
		s.sweep(t, 0, mix)
		s.sweep(t, 0, mix)
	}
}
