package schedule

import (
	"context"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

func (r *run) scheduleBlocks(ctx context.Context) {
	m, lp := r.model, r.solver
	slots := greedy(m, newGuide(m, lp.EachShare), lp.Duals())
	// Even a run that is cut short should have a schedule to show.
	r.offerSlots(context.WithoutCancel(ctx), slots)
	if r.done(ctx) && r.feasible() {
		return
	}
	landscape, blended := search.NewLandscape(m, relaxationOf(lp), slots).ForBlends(slots)
	b := budgetOf(r.Effort, m)
	if blended {
		b.firstSweeps += blendSweeps
	}
	r.solver = nil // its memory is most of a large run's
	r.improve(ctx, landscape, slots, b)
	r.meetNarrowLimits(ctx, landscape, slots)
	if !r.feasible() && r.Effort == Quick {
		r.improve(ctx, landscape, slots, budgetOf(Standard, m))
	}
}

func relaxationOf(lp *lagrange.Solver) search.Relaxation {
	return search.Relaxation{Multipliers: lp.Duals(), Levels: lp.Levels(), Totals: lp.Totals(), Support: lp.Support()}
}

// improve anneals the greedy schedule several times over, and merges the results with each other and with the user's.
func (r *run) improve(ctx context.Context, landscape *search.Landscape, slots []presolve.Slot, b budget) {
	var merged *search.Search
	for start := 0; merged == nil || start < b.starts && !r.done(ctx); start++ {
		state := landscape.NewSearch(slots, r.seed(start))
		state.Settle(ctx, b.firstSweeps)
		if r.Start != nil && start == 0 {
			given := r.startSlots(landscape.Multipliers)
			r.offerSlots(ctx, given)
			state.Crossover(landscape.NewSearch(given, 0))
		}
		r.perturb(ctx, state, b.startWork)
		if b.repacks > 0 {
			r.offerPacked(ctx, state.Clone(r.Seed), b)
		}
		if merged == nil {
			merged = state
		} else {
			merged.Crossover(state)
		}
	}
	r.perturb(ctx, merged, b.mergedWork)
	if !r.done(ctx) {
		r.offerPacked(ctx, merged.Clone(r.Seed), b)
	}
	for i := 0; i < b.repacks && r.champion != nil && !r.done(ctx); i++ {
		rival := r.champion.Clone(r.seed(i))
		rival.Repack(ctx, r.Threads, (b.packRounds+2)/3, b.packSweeps)
		r.offerSearch(ctx, rival)
		r.report(Improving, r.rounds)
	}
	if ctx.Err() != nil && r.rounds > 0 {
		r.offerPacked(context.WithoutCancel(ctx), merged, budgetOf(Quick, r.model))
	}
}

// seed gives each part of a run a stream of random numbers of its own.
func (r *run) seed(part int) uint64 { return r.Seed*0x9e3779b97f4a7c15 + uint64(part) }

// perturb runs rounds for the given work. A search lets rows give a little, so a
// copy is packed and offered each time the run's rounds have doubled.
func (r *run) perturb(ctx context.Context, state *search.Search, work int64) {
	for end := state.Work + work; state.Work < end && !r.done(ctx); r.rounds++ {
		if r.rounds&(r.rounds-1) == 0 {
			r.offerPacked(ctx, state.Clone(r.Seed), budgetOf(Quick, r.model))
		}
		state.Round(ctx, r.Threads)
		r.report(Improving, r.rounds+1)
	}
}

func (r *run) offerPacked(ctx context.Context, state *search.Search, b budget) {
	// Splitting blocks between destinations meets most rows for less than whole blocks can, so that is tried first.
	if r.model.Destinations > 1 {
		lenient := state.Clone(r.Seed)
		lenient.Lenient = true
		if lenient.Pack(ctx, r.Threads, b.packRounds, b.packSweeps); r.offerSearch(ctx, lenient) {
			return
		}
	}
	state.Pack(ctx, r.Threads, b.packRounds, b.packSweeps)
	r.offerSearch(ctx, state)
}

func (r *run) offerSearch(ctx context.Context, state *search.Search) (feasible bool) {
	before := r.best
	if feasible = r.offerSlots(ctx, state.Slots()); r.best != before {
		r.champion = state
	}
	return feasible
}

// offerSlots offers the schedule that mines each block in its slot's period, with the best destinations.
func (r *run) offerSlots(ctx context.Context, slots []presolve.Slot) (feasible bool) {
	return r.keep(r.routed(ctx, slots, r.Threads))
}

// routed returns that schedule. If routing does not make it feasible, the slots' own destinations may be nearer.
func (r *run) routed(ctx context.Context, slots []presolve.Slot, threads int) (*mine.Schedule, *mine.Evaluation) {
	m, s := r.model, &mine.Schedule{Parcels: make([]mine.Parcel, 0, len(slots))}
	for b, slot := range slots {
		if slot < m.Never() && !r.problem.IsAir(int(m.Source[b])) {
			s.Parcels = append(s.Parcels, m.Parcel(int32(b), slot, 1))
		}
	}
	s.Parcels = presolve.Tidy(s.Parcels)
	if m.Destinations == 1 && len(m.Flows) == 0 {
		return s, mine.Evaluate(r.problem, s)
	}
	best := route(ctx, r.problem, s, threads)
	value := mine.Evaluate(r.problem, best)
	if !value.Feasible() {
		if own := mine.Evaluate(r.problem, s); own.Beats(value) {
			return s, own
		}
	}
	return best, value
}
