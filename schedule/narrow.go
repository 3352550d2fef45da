package schedule

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
)

// meetNarrowLimits anneals under exact routing, if there is no schedule yet, or if limits are narrow on a mine of few blocks.
// In each round, half of the anneals start from the best schedule, and the others from their own last, so that they can wander off.
func (r *run) meetNarrowLimits(ctx context.Context, landscape *search.Landscape, slots []presolve.Slot) {
	if r.champion != nil {
		slots = r.champion.Slots()
	}
	mined := 0
	for _, slot := range slots {
		if slot < r.model.Never() {
			mined++
		}
	}
	if r.done(ctx) || r.feasible() && (mined > fewMinedBlocks || !landscape.IsNarrow()) {
		return
	}
	exacts, b := landscape.NewExacts(exactChains), exactBudgetOf(r.Effort, max(mined, min(len(slots), fullExactBlocks)))
	own, values := make([][]presolve.Slot, len(exacts)), make([]float64, len(exacts))
	for round, idle := 0, 0; exacts != nil && !r.done(ctx) && b.allows(round, idle, r.feasible()); round++ {
		parallel.Each(r.Threads, len(exacts), func(i int) {
			if own[i] == nil || i%2 == 0 && r.feasible() {
				own[i] = slots
			}
			own[i], values[i] = exacts[i].Anneal(ctx, own[i], r.seed(round*exactChains+i), b.work)
		})
		idle++
		for i, value := range values {
			if math.IsInf(value, -1) || r.feasible() && Gap(value, r.evaluation.NPV) <= optimal {
				continue
			}
			before := r.best
			if r.offerSlots(context.WithoutCancel(ctx), own[i]) && r.best != before {
				slots, idle = own[i], 0
			}
		}
		r.rounds++
		r.report(Improving, r.rounds)
	}
}
