package schedule

// Problem: schedule groups, which may span periods but start only once all that
// they need is finished.
//
// Given the period that finishes each group, each has a window of periods, and
// the best fractions and destinations are a linear program. The annealer proposes
// finishing periods, working on slices of the groups. The LP then values them,
// and any period that it leaves unused between two groups is handed from one to the other.
//
// Invariant: a group's window opens no sooner than those of what it needs close,
// so every solution of the LP is a schedule.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

func (r *run) scheduleGroups(ctx context.Context) {
	if r.model.Units() == 0 {
		r.offerSolved(ctx) // only flows are left to choose
		return
	}
	b := budgetOf(r.Effort, r.model)
	s := newSliced(r.model, r.solver)
	slots := greedy(s.Model, s.guide(r.solver), r.solver.Duals())
	landscape, _ := search.NewLandscape(s.Model, s.relaxation(r.solver), slots).ForBlends(slots)
	// Even a run that is cut short should have a schedule to show.
	r.solveWindows(context.WithoutCancel(ctx), s.finishes(slots))
	if r.Start != nil {
		r.refineFinishes(ctx, r.startPeriods(r.startParcels()))
	}

	type proposal struct {
		finish []int32
		merit  float64
	}
	proposals := make([]proposal, b.proposals)
	parallel.Each(r.Threads, len(proposals), func(i int) {
		state := landscape.NewSearch(slots, r.seed(i))
		state.Settle(ctx, b.firstSweeps)
		for state.Work < b.proposalWork && ctx.Err() == nil {
			state.Round(ctx, 1)
		}
		proposals[i] = proposal{s.finishes(state.Slots()), state.Merit()}
	})
	slices.SortStableFunc(proposals, func(p, q proposal) int { return cmp.Compare(q.merit, p.merit) })
	proposals = slices.CompactFunc(proposals, func(p, q proposal) bool { return slices.Equal(p.finish, q.finish) })
	for i, p := range proposals {
		if r.done(ctx) {
			return
		}
		r.refineFinishes(ctx, p.finish)
		r.rounds = i + 1
		r.report(Improving, r.rounds)
	}
}

// unitArcs lists the model's precedence between groups.
func (r *run) unitArcs() (arcs []mine.Arc) {
	for u := range int32(r.model.Units()) {
		for _, v := range r.model.Graph.Needs(u, nil) {
			arcs = append(arcs, mine.Arc{Unit: u, Needs: v})
		}
	}
	for _, link := range r.model.Links {
		arcs = append(arcs, mine.Arc{Unit: link.From, Needs: link.To, Lag: link.Back})
	}
	return arcs
}

// solveWindows offers the best schedule that finishes each group by the given period.
func (r *run) solveWindows(ctx context.Context, finish []int32) {
	window := &upc.Window{First: slices.Clone(r.model.Earliest), Last: finish}
	for _, arc := range r.unitArcs() {
		window.First[arc.Unit] = max(window.First[arc.Unit], min(finish[arc.Needs]+arc.Lag, int32(r.model.Periods)))
	}
	r.solver.Restrict(ctx, window)
	r.solver.Improve(ctx, 1e-5, math.Inf(-1))
	r.offerSolved(ctx)
}

// refineFinishes alternates between closing each window as early, and as late, as
// the LP's schedule allows. That schedule stays feasible, so the value never falls.
func (r *run) refineFinishes(ctx context.Context, finish []int32) {
	r.solveWindows(ctx, finish)
	for turn, idle := 0, 0; idle < 2 && !r.done(ctx); turn++ {
		support := r.solver.Support()
		next := support.Last
		if turn%2 == 1 {
			next = r.model.Limits().Last
			for _, arc := range r.unitArcs() {
				if start := support.First[arc.Unit]; int(start) < r.model.Periods {
					next[arc.Needs] = min(next[arc.Needs], start-arc.Lag)
				}
			}
		}
		before := r.solver.Value()
		if !slices.Equal(next, finish) {
			finish = next
			r.solveWindows(ctx, finish)
		}
		if idle++; Gap(r.solver.Value(), before) > 1e-4 {
			idle = 0
		}
	}
}
