package schedule

import (
	"context"
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/internal/solve/shape"
	"github.com/pitplan/pitplan/mine"
)

// scheduleDigging schedules whole blocks under a width or a descent.
func (r *run) scheduleDigging(ctx context.Context) {
	rules := r.problem.Digging
	if rules.Width[0] > rules.Grid[0] || rules.Width[1] > rules.Grid[1] {
		r.offerSlots(context.WithoutCancel(ctx), nil) // no floor fits, so only flows are left to choose
		return
	}
	lp := relaxationOf(r.solver)
	slots := greedy(r.model, newGuide(r.model, r.solver.EachShare), lp.Multipliers)
	r.model, lp, slots = search.WithMargin(r.model, lp, slots)
	r.solver = nil // its memory is most of a large run's
	landscape, ground := search.NewLandscape(r.model, lp, slots), shape.NewGround(r.model)

	// Even a run that is cut short should have a schedule to show.
	first := landscape.NewDigger(ground, benchByBench(r.model, slots), 0)
	first.Rescue()
	r.offerSlots(context.WithoutCancel(ctx), first.Slots())

	b := digBudgetOf(r.Effort, r.model)
	anneal := func(starts [][]presolve.Slot, from float64, work int64) []dug {
		found := make([]dug, len(starts))
		parallel.Each(r.Threads, len(starts), func(i int) {
			if !r.done(ctx) {
				found[i] = r.dig(ctx, landscape.NewDigger(ground, starts[i], r.seed(r.rounds+i)), from, work, b.packSweeps)
			}
		})
		found = slices.DeleteFunc(found, func(d dug) bool { return d.slots == nil })
		slices.SortStableFunc(found, func(p, q dug) int { return count(q.value.Beats(p.value)) - count(p.value.Beats(q.value)) })
		if len(found) > 0 {
			r.keep(found[0].schedule, found[0].value)
		}
		r.rounds += len(starts)
		r.report(Improving, r.rounds)
		return found
	}
	if r.Start != nil {
		anneal([][]presolve.Slot{r.startSlots(lp.Multipliers)}, keepsShape, b.startWork)
	}
	// The layout of the pushbacks is settled early and by chance, so several brief anneals
	// compete, and only the best are annealed at length.
	found := anneal(slices.Repeat([][]presolve.Slot{slots}, b.starts), 0, b.startWork)
	if r.Effort == Quick && r.misses(ctx) {
		b = digBudgetOf(Standard, r.model)
	}
	var finalists [][]presolve.Slot
	for i := 0; i < b.finalists && len(found) > 0; i++ {
		finalists = append(finalists, found[i%len(found)].slots)
	}
	anneal(finalists, keepsShape, b.finalWork)
}

// keepsShape is the share of the way through an anneal from which walls still move, but pushbacks no longer melt.
const keepsShape = 0.15

// dug is the outcome of one anneal.
type dug struct {
	slots    []presolve.Slot
	schedule *mine.Schedule
	value    *mine.Evaluation
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// benchByBench mines all that the slots mine as early as it can. Trimmed to the capacities
// from the bottom, that is the whole pit taken a bench at a time, which has few slivers.
func benchByBench(m *presolve.Model, slots []presolve.Slot) []presolve.Slot {
	early := slices.Clone(slots)
	for b, slot := range slots {
		if slot < m.Never() {
			early[b] = m.SlotOf(m.Earliest[b], m.DestinationOf(slot))
		}
	}
	return early
}

// misses reports whether there is no feasible schedule yet, and still time to look.
func (r *run) misses(ctx context.Context) bool { return !r.feasible() && ctx.Err() == nil }

// dig anneals one schedule, and packs it by the gentlest means that makes it feasible.
func (r *run) dig(ctx context.Context, d *search.Digger, from float64, work int64, packSweeps int) dug {
	outcome := func(ctx context.Context) (o dug) {
		o.slots = d.Slots()
		o.schedule, o.value = r.routed(ctx, o.slots, 1)
		return o
	}
	d.Lenient = true
	d.Anneal(ctx, from, work)
	// Splitting blocks between destinations meets most rows for less than whole blocks can, so that is tried first.
	for _, d.Lenient = range []bool{true, false} {
		if d.Pack(ctx, packSweeps) {
			if o := outcome(ctx); o.value.Feasible() {
				return o
			}
		}
	}
	d.Rescue()
	return outcome(context.WithoutCancel(ctx))
}
