package schedule

import (
	"context"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/mixing"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

// guideTolerance is enough for an LP that only guides a search.
const guideTolerance = 1e-5

// keepTrueGrades searches under the best guide. The LP knows only a stockpile's
// stated grades, and one that hides a contaminant there would mislead the search.
// The LP in which stock keeps to its stated grades then leads, and the other follows.
func (r *run) keepTrueGrades(ctx context.Context) {
	fractional := r.relaxation.Fractional
	if len(r.problem.Flows) > 0 && fractional != nil && mixing.Breaks(evaluateFractional(r.problem, fractional)) {
		model, solver := r.model, r.solver
		r.model = presolve.New(mixing.AtStatedGrades(r.problem))
		r.solver = &lagrange.Solver{Solver: dual.New(ctx, r.model, r.Threads)}
		if r.solver.Solve(ctx, guideTolerance) == lagrange.Converged {
			r.findSchedules(ctx)
		}
		r.model, r.solver, r.champion = model, solver, nil
		if r.done(ctx) && r.feasible() && r.evaluation.NPV != 0 {
			return
		}
	}
	r.findSchedules(ctx)
}

// offerSolved offers the LP's schedule, routed anew if true grades would break a limit.
func (r *run) offerSolved(ctx context.Context) {
	s := r.solver.Schedule()
	if !r.offer(s) && len(r.problem.Flows) > 0 && mixing.Breaks(mine.Evaluate(r.problem, s)) {
		r.offer(route(ctx, r.problem, s, r.Threads))
	}
}
