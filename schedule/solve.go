// Package schedule finds a feasible schedule of high NPV, with a bound on how
// much better any schedule could be.
package schedule

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/internal/solve/tighten"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

// Solve bounds the problem, builds a schedule, improves it, tightens the bound and checks
// the LP's. Unless the LP check is built in, it loads the CLP library if there is one.
// When the context ends, it returns the best schedule so far, not an error.
func Solve(ctx context.Context, p *mine.Problem, settings Settings) (*Result, error) {
	if settings.LPCheck == CheckFull {
		if err := clp.Available(); err != nil {
			return nil, fmt.Errorf("the full LP check needs CLP: %w", err)
		}
	}
	if err := errors.Join(presolve.Check(p), settings.validate()); err != nil {
		return nil, err
	}
	if p.HasChoices() {
		return solveCases(ctx, p, settings, true)
	}
	return relax(ctx, p, settings).solve(ctx)
}

// solve is all of a run that follows its LP.
func (r *run) solve(ctx context.Context) (result *Result, err error) {
	checked := r.startChecks(ctx)
	if !r.isInfeasible() {
		r.report(Repairing, r.relaxation.Iterations)
		r.offer(&mine.Schedule{})
		r.searchAndTighten(ctx)
		r.closeIdlePeriods()
	}
	result = r.result(ctx)
	r.conclude(result)
	r.report(Checking, r.rounds)
	if result.Checks, err = checked(); err != nil {
		return nil, err
	}
	result.Skipped = r.skippedChecks(ctx, result.Checks)
	return result, nil
}

// conclude gives a result its status and schedule.
func (r *run) conclude(result *Result) {
	switch {
	case r.isInfeasible():
		result.Status = Infeasible
	case r.feasible():
		result.Status = Feasible
		result.Schedule, result.Evaluation = r.tidied()
	default:
		result.Status, result.Schedule, result.Evaluation = NotFound, r.best, r.evaluation
	}
}

// relax begins a run by solving the LP.
func relax(ctx context.Context, p *mine.Problem, settings Settings) *run {
	r := &run{Settings: settings, problem: p, bound: math.Inf(1)}
	if settings.Start != nil {
		r.offer(settings.Start)
	}
	r.model = presolve.New(p)
	r.solver = &lagrange.Solver{Solver: dual.New(ctx, r.model, settings.Threads)}
	r.relaxation = r.solver.Run(ctx, lagrange.Settings{Method: settings.Method, Threads: settings.Threads,
		Progress: func(iteration int, bound float64) {
			r.bound = bound
			r.report(Bounding, iteration)
		}})
	r.bound = r.relaxation.Bound
	if r.isInfeasible() {
		r.proof = certificate.Empty(ctx, p, r.solver.Multipliers)
	}
	return r
}

func (r *run) isTiny() bool { return r.model.Blocks()*r.model.Periods <= fewBlockPeriods }

// searchAndTighten gives the tree a good schedule to cut off with, unless the tree is likely to settle the problem alone.
func (r *run) searchAndTighten(ctx context.Context) {
	root := tighten.RootOf(r.solver.Solver)
	if r.isTiny() {
		r.tighten(ctx, root, openingTreeBudget)
		if r.isInfeasible() || r.done(ctx) && r.feasible() && ctx.Err() == nil {
			return
		}
	}
	r.keepTrueGrades(ctx)
	if r.Effort != Quick || !r.feasible() {
		r.tighten(ctx, root, treeBudgetOf(r.Effort, r.model))
	}
}

func (s Settings) validate() error {
	switch {
	case !slices.Contains([]Effort{Quick, Standard, Best}, s.Effort):
		return fmt.Errorf("unknown effort %q; use %s, %s or %s", s.Effort, Quick, Standard, Best)
	case !slices.Contains([]CheckLevel{CheckAuto, CheckBuiltin, CheckFull}, s.LPCheck):
		return fmt.Errorf("unknown LP check %q; use %s, %s or %s", s.LPCheck, CheckAuto, CheckBuiltin, CheckFull)
	case !slices.Contains([]lagrange.Method{lagrange.Bundle, lagrange.CuttingPlane, lagrange.Subgradient}, s.Method):
		return fmt.Errorf("unknown method %q; use %s, %s or %s", s.Method, lagrange.Bundle, lagrange.CuttingPlane, lagrange.Subgradient)
	case s.Threads < 1:
		return fmt.Errorf("%d threads are too few; use at least 1", s.Threads)
	case !(s.Gap >= 0):
		return fmt.Errorf("the gap %v is not 0 or more", s.Gap)
	}
	return nil
}

// run is the state of one call of Solve.
type run struct {
	Settings
	problem    *mine.Problem
	model      *presolve.Model
	relaxation *lagrange.Result
	solver     *lagrange.Solver
	// bound is the lowest so far, and proof is nil while that is the LP's.
	bound float64
	proof *certificate.Tree
	// rival, if not nil, is the NPV of another case's schedule. Nothing that is worth less matters.
	rival *float64

	rounds     int            // of the search so far
	champion   *search.Search // the packed search behind the best schedule that one gave
	best       *mine.Schedule
	evaluation *mine.Evaluation
}

// findSchedules searches the solver's model.
func (r *run) findSchedules(ctx context.Context) {
	if r.problem.Groups != nil {
		r.scheduleGroups(ctx)
	} else if r.problem.Digging.HasWidth() || r.problem.Digging.HasDescent() {
		r.scheduleDigging(ctx)
	} else {
		r.scheduleBlocks(ctx)
	}
}

// offer keeps a schedule if it is the best so far, or the nearest to feasible, and says whether it is feasible.
func (r *run) offer(s *mine.Schedule) bool { return r.keep(s, mine.Evaluate(r.problem, s)) }

func (r *run) keep(s *mine.Schedule, e *mine.Evaluation) bool {
	if r.best == nil || e.Beats(r.evaluation) {
		r.best, r.evaluation = s, e
	}
	return e.Feasible()
}

func (r *run) feasible() bool { return r.best != nil && r.evaluation.Feasible() }

func (r *run) report(stage Stage, iteration int) {
	if r.Progress == nil {
		return
	}
	progress := Progress{Stage: stage, Iteration: iteration, Bound: r.bound, Feasible: r.feasible()}
	if progress.Feasible {
		progress.NPV = r.evaluation.NPV
	}
	r.Progress(progress)
}

// optimal is the gap below which the bound's own tolerance hides any gain.
const optimal = 2e-7

// done reports whether there is no reason or no time to search on.
func (r *run) done(ctx context.Context) bool {
	toBeat := r.toBeat()
	return ctx.Err() != nil || !math.IsInf(toBeat, -1) && Gap(r.bound, toBeat) <= max(r.Gap, optimal)
}

// toBeat returns the best NPV so far, or -Inf.
func (r *run) toBeat() float64 {
	npv := math.Inf(-1)
	if r.rival != nil {
		npv = *r.rival
	}
	if r.feasible() {
		npv = max(npv, r.evaluation.NPV)
	}
	return npv
}

func (r *run) stop(ctx context.Context) lagrange.Stop {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return lagrange.TimeLimit
	case ctx.Err() != nil:
		return lagrange.Interrupted
	case r.Gap > 0 && r.done(ctx):
		return lagrange.GapReached
	}
	return r.relaxation.Stop
}
