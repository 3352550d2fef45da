package schedule

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
)

// A round's anneals, whose number does not depend on the threads. One starts from the best schedule, one from the
// best that the round before found afresh, and the others afresh from the greedy one. An anneal seldom leaves its basin.
const (
	fromBest = iota
	fromRival
	firstFresh
	exactAnneals = 4
)

// meetNarrowLimits anneals under exact routing, if there is no schedule yet, or if limits are narrow on a mine of few blocks.
func (r *run) meetNarrowLimits(ctx context.Context, landscape *search.Landscape, greedy []presolve.Slot) {
	starts := slices.Repeat([][]presolve.Slot{greedy}, exactAnneals)
	if r.champion != nil {
		starts[fromBest] = r.champion.Slots()
	}
	mined := 0
	for _, slot := range starts[fromBest] {
		if slot < r.model.Never() {
			mined++
		}
	}
	if r.done(ctx) || r.feasible() && (mined > fewMinedBlocks || !landscape.IsNarrow()) {
		return
	}
	exacts, b := landscape.NewExacts(exactAnneals), exactBudgetOf(r.Effort, max(mined, min(len(greedy), fullExactBlocks)))
	ends, values := make([][]presolve.Slot, exactAnneals), make([]float64, exactAnneals)
	for round, idle := 0, 0; exacts != nil && !r.done(ctx) && b.allows(round, idle, r.feasible()); round++ {
		parallel.Each(r.Threads, exactAnneals, func(i int) {
			ends[i], values[i] = exacts[i].Anneal(ctx, starts[i], r.seed(round*exactAnneals+i), b.work)
		})
		idle++
		for i, value := range values {
			if math.IsInf(value, -1) || r.feasible() && Gap(value, r.evaluation.NPV) <= optimal {
				continue
			}
			before := r.best
			if r.offerSlots(context.WithoutCancel(ctx), ends[i]) && r.best != before {
				starts[fromBest], idle = ends[i], 0
			}
		}
		if !r.feasible() {
			starts[fromBest] = ends[fromBest]
		}
		fresh := values[firstFresh:]
		starts[fromRival] = ends[firstFresh+slices.Index(fresh, slices.Max(fresh))]
		r.rounds++
		r.report(Improving, r.rounds)
	}
}
