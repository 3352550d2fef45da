package search

// Problem: make the rows hold exactly, and waste as little capacity as possible.
//
// Periods are packed in order. One's rows are stiffened by degrees while the next
// stays soft and takes up the difference. Swaps do most of the work, since two
// blocks can differ by much less than either weighs.

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/parallel"
)

func (s *Search) packingMix() mix {
	return mix{swap: packingSwaps, cone: packingCones, reroute: s.rerouting()}
}

// Pack gives each period rounds of trials, of the given sweeps each, and keeps the best of them.
func (s *Search) Pack(ctx context.Context, threads, rounds, sweeps int) {
	s.tuneAll(0, s.Periods, restingFirmness)
	for t := 0; t < s.Periods && ctx.Err() == nil; t++ {
		if s.isIdle(t) {
			continue
		}
		// The frontier after next gives way first, so that this period's prices are true.
		if t+1 < s.Periods {
			s.cool(ctx, t, t+2, coldest, 4)
		}
		for range rounds {
			s.packPeriod(ctx, threads, t, sweeps)
		}
	}
	for heat := 1.0; heat < 100 && !s.holdsAll() && ctx.Err() == nil; heat *= 3 {
		s.squeeze(ctx, 0, s.Periods, heat/10, 4*sweeps)
	}
}

// Repack packs a packed schedule again, from a random period on. Now and then it
// first loosens a period, so that it can settle on other blocks.
func (s *Search) Repack(ctx context.Context, threads, rounds, sweeps int) {
	for t := s.Weighted(s.heat[:s.Periods]); t < s.Periods && ctx.Err() == nil; t++ {
		if s.isIdle(t) {
			continue
		}
		if s.Uniform() < loosenChance && t+1 < s.Periods {
			s.cool(ctx, t, t+1, s.Between(coolestLoosening, hottestLoosening), sweeps)
		}
		for range rounds {
			s.packPeriod(ctx, threads, t, sweeps)
		}
	}
}

// isIdle reports whether a period mines nothing and needs to mine nothing.
func (s *Search) isIdle(t int) bool {
	return s.holds(t) && len(s.movable[2*t+earlier])+len(s.movable[2*t+later])+len(s.movable[2*t+2+earlier]) == 0
}

func (s *Search) packPeriod(ctx context.Context, threads, t, sweeps int) {
	s.tuneAll(t+1, t+2, restingFirmness)
	s.tuneAll(t, t+1, rigid)
	trials := make([]*Search, packingTrials)
	for i := range trials {
		trials[i] = s.Clone(s.Draw())
	}
	parallel.Each(threads, packingTrials, func(i int) {
		trials[i].squeeze(ctx, t, t+1, trials[i].Between(coolestSqueeze, hottestSqueeze), sweeps)
	})
	for _, trial := range trials {
		s.Work += trial.Work
		s.crossover(trial)
	}
}

// squeeze anneals the frontiers after the periods from first up to end, while
// the rows of those periods go from soft to rigid.
func (s *Search) squeeze(ctx context.Context, first, end int, hottest float64, sweeps int) {
	mix := s.packingMix()
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		progress := float64(i) / float64(sweeps)
		heat := hottest * math.Pow(coldest/2/hottest, progress)
		stiffening := firmnessPerHeat * math.Pow(stiffest/firmnessPerHeat, progress)
		s.tuneAll(first, end, max(stiffening*heat, restingFirmness))
		if i%reviewSweeps == 0 {
			s.review(first, end, heat)
		}
		for t := first; t < end; t++ {
			s.sweep(t, heat, mix)
		}
		if end-first > 1 {
			s.followAll(first, end, s.following)
		}
	}
	// Stiffening by steps lets the cheapest repairs go first.
	for firmness := stiffest * coldest; firmness < rigid && ctx.Err() == nil; firmness *= quenchStep {
		s.tuneAll(first, end, firmness)
		for range 1 + sweeps/50 {
			for t := first; t < end; t++ {
				s.sweep(t, 0, mix)
			}
		}
	}
}
