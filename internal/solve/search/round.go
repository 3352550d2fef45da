package search

// Problem: spend a given amount of work on a schedule, on any number of threads,
// with a result that depends only on the seed.
//
// A round makes a fixed number of trials, each a perturbation: a random change to a few
// periods of a copy of the schedule. The schedule then crosses over with each in turn,
// and its multipliers take a step, as in the method of multipliers.

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/parallel"
)

// Round tries to raise the schedule's merit, and adds the work done to Work.
// Its trials are all of one kind, so that they take about equally long.
func (s *Search) Round(ctx context.Context, threads int) {
	s.tuneAll(0, s.Periods, restingFirmness)
	perturb, count := (*Search).reheat, reheatTrials
	start, reordering := s.Work, float64(s.reorderWork) < s.reordering*float64(s.Work)
	if reordering {
		perturb, count = (*Search).reorder, reorderTrials
	}
	trials, losses := make([]*Search, count), s.losses()
	for i := range trials {
		trials[i] = s.Clone(s.Draw())
		trials[i].helpers = (threads - 1) / count
	}
	parallel.Each(threads, count, func(i int) { perturb(trials[i], ctx, losses) })
	for _, trial := range trials {
		s.Work += trial.Work + int64(s.Blocks())/2
		s.crossover(trial)
	}
	s.followAll(0, s.Periods, roundFollow)
	if reordering {
		s.reorderWork += s.Work - start
	}
}

// reorder resequences periods over which the LP spreads a shell, all of them or some.
func (s *Search) reorder(ctx context.Context, losses []float64) {
	frontier := s.Weighted(losses)
	first, last := s.spread[frontier][0], s.spread[frontier][1]
	if s.Uniform() < 0.5 {
		first, last = frontier-s.Below(frontier-first+1), frontier+1+s.Below(last-frontier)
	}
	if s.resequence(ctx, first, last, s.Uniform() < freshOrders) {
		s.cool(ctx, first, last, s.Between(coolestPolish, hottestPolish), polishSweeps)
	} else {
		s.reheat(ctx, losses)
	}
}

// reheat anneals up to three frontiers again.
func (s *Search) reheat(ctx context.Context, losses []float64) {
	weights := make([]float64, len(losses))
	for frontier, loss := range losses {
		weights[frontier] = math.Sqrt(loss)
	}
	frontier := s.Weighted(weights)
	first, last := max(frontier-s.Below(2), 0), min(frontier+1+s.Below(2), s.Periods)
	thoroughness := s.thoroughness(first, last)
	s.cool(ctx, first, last, s.Between(coolestReheat, hottestReheat*math.Sqrt(thoroughness)), int(s.Between(shortestReheat, longestReheat*thoroughness)))
}

// Settle anneals the whole schedule once, which also finds the multipliers that suit it.
func (s *Search) Settle(ctx context.Context, sweeps int) {
	before := s.Clone(0)
	thoroughness := s.thoroughness(0, s.Periods)
	s.cool(ctx, 0, s.Periods, math.Sqrt(thoroughness), int(thoroughness*float64(sweeps)))
	s.Crossover(before)
}

// losses returns about how much of the gap to the LP arises at each frontier. A
// shell that the LP leaves fractional is worth nothing at its prices, so the LP
// might as well mine a block in the last period of its support.
func (s *Search) losses() []float64 {
	losses := make([]float64, s.Periods)
	for b, last := range s.support.Last {
		for t := int32(s.period[b]); t < last; t++ {
			losses[t] -= s.advantage(int32(b), t)
		}
		for t := last; t < int32(s.period[b]); t++ {
			losses[t] += s.advantage(int32(b), t)
		}
	}
	for t, loss := range losses {
		losses[t] = max(loss, 0) + 1e-3*s.heat[t]*float64(s.movableAt(t))
	}
	return losses
}

// thoroughness is above 1 for frontiers so small that they can afford a hotter and longer anneal.
func (s *Search) thoroughness(first, last int) float64 {
	movable := 1
	for t := first; t < last; t++ {
		movable += s.movableAt(t)
	}
	return min(max(fullFrontier/float64(movable), 1), mostThoroughness, 1+float64(s.Blocks())/blocksPerThoroughness)
}
