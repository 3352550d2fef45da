package schedule

import (
	"context"
	"errors"
	"math"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/tighten"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

// Bound is Solve without the search or the LP checks. At quick effort it gives the LP's bound,
// and at the others it tightens that. A feasible Start spares it the schedules that are worth less.
// The Result has no Status and no Schedule, and its Stop says if the problem is infeasible.
func Bound(ctx context.Context, p *mine.Problem, settings Settings) (*Result, error) {
	if err := errors.Join(presolve.Check(p), settings.validate()); err != nil {
		return nil, err
	}
	if p.HasChoices() {
		return solveCases(ctx, p, settings, false)
	}
	return relax(ctx, p, settings).tightenAlone(ctx), nil
}

// tightenAlone is all of Bound that follows its LP.
func (r *run) tightenAlone(ctx context.Context) *Result {
	if r.Effort != Quick && !r.isInfeasible() {
		r.offer(&mine.Schedule{})
		r.tighten(ctx, tighten.RootOf(r.solver.Solver), treeBudgetOf(r.Effort, r.model))
	}
	return r.result(ctx)
}

// tighten lowers the bound by cuts and branching, and takes the schedules that turn up on the way.
func (r *run) tighten(ctx context.Context, root *tighten.Root, settings tighten.Settings) {
	if root == nil || r.done(ctx) {
		return
	}
	settings.Threads, settings.Gap = r.Threads, r.Gap
	settings.Offer = func(s *mine.Schedule) float64 {
		if s != nil {
			r.offer(s)
		}
		// The tree's LPs know lots and stated grades, where routing knows blocks and true ones.
		if s != nil && (len(r.problem.Destinations) > 1 || len(r.problem.Flows) > 0) {
			r.offer(route(ctx, r.problem, s, r.Threads))
		}
		return r.toBeat()
	}
	settings.Progress = func(nodes int, bound float64) {
		if r.Effort != Quick && !math.IsInf(bound, -1) {
			r.bound = min(r.bound, bound)
		}
		r.report(Tightening, nodes)
	}
	earlier := r.bound
	result := tighten.Run(ctx, root, settings)
	if r.bound = earlier; r.proof == nil || result.Bound < earlier {
		r.bound, r.proof = result.Bound, result.Tree
	}
}

func (r *run) isInfeasible() bool {
	return r.relaxation.Stop == lagrange.Infeasible || math.IsInf(r.bound, -1)
}

// result returns what is known of the bound.
func (r *run) result(ctx context.Context) *Result {
	result := &Result{Stop: r.stop(ctx), Relaxation: r.relaxation, Bound: r.bound, Proof: r.proof}
	switch {
	case r.isInfeasible():
		result.Stop, result.Bound = lagrange.Infeasible, math.Inf(-1)
	case r.Effort == Quick, r.proof == nil, r.bound >= r.relaxation.Bound:
		// A quick run branches only to find schedules. Without a tree, only the method's own multipliers prove anything.
		result.Bound, result.Proof = r.relaxation.Bound, nil
	}
	return result
}
