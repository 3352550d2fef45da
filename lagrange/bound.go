// Package lagrange bounds the value of every schedule from above, by pricing a
// problem's rows with multipliers and solving what is left as a maximum closure.
//
// Start at Bound. Each method has a file, and bundle.go holds the default's iteration:
// multipliers, then a pit for every period, then the next multipliers. The steps
// that it calls are in internal/solve/dual.
package lagrange

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
)

// Bound returns an upper bound on the NPV of every schedule. When the context
// ends, it returns the best bound so far, not an error. With overheads or capital, it is the highest
// bound of any life and whole purchases, and the Multipliers and Fractional schedule are that case's.
func Bound(ctx context.Context, p *mine.Problem, settings Settings) (*Result, error) {
	if err := errors.Join(presolve.Check(p), settings.validate()); err != nil {
		return nil, err
	}
	if p.HasChoices() {
		return boundCases(ctx, p, settings), nil
	}
	return (&Solver{Solver: dual.New(ctx, presolve.New(p), settings.Threads)}).Run(ctx, settings), nil
}

// Solver runs the methods on a state that only pitplan's own packages can make.
// It lets package schedule carry on from a bound, and is not part of the supported API.
type Solver struct {
	*dual.Solver
	// Iterations counts the pricings so far.
	Iterations int

	progress func()
	noBand   bool // for measuring the band
}

// Run is Bound from the solver's present state. The settings must be valid.
func (s *Solver) Run(ctx context.Context, settings Settings) *Result {
	crude := s.CrudeBound()
	if s.Late != nil {
		s.Multipliers = make([]float64, len(s.Rows)) // the proof needs no row
		return &Result{Bound: crude, Stop: Infeasible}
	}
	s.reportTo(settings.Progress, crude)
	var stop Stop
	switch settings.Method {
	case Bundle:
		stop = s.Solve(ctx, bundleTolerance)
	case CuttingPlane:
		stop = s.cuttingPlane(ctx)
	case Subgradient:
		stop = s.subgradient(ctx)
	}
	result := &Result{Bound: s.Bound, Multipliers: s.Multipliers, Iterations: s.Iterations, Stop: stop}
	if stop != Converged {
		result.Bound, result.Multipliers = s.best()
	}
	s.progress = nil
	if settings.Method != Bundle {
		// These methods give no fractional schedule and no proof of infeasibility.
		// The bundle method supplies both, but the bound stays the method's own.
		if after := s.Solve(ctx, bundleTolerance); after != Converged && after != IterationLimit {
			result.Stop = after
		}
	}
	if result.Stop == Infeasible || math.IsInf(result.Bound, 1) || result.Bound > crude+1e-9*math.Abs(crude) {
		result.Bound, result.Multipliers = crude, nil
	}
	if result.Stop == Infeasible {
		result.Conflict = s.conflict()
	} else if s.Feasible() {
		result.Fractional = s.Schedule()
	}
	return result
}

// reportTo has each iteration report the best bound so far, or a crude one if that is lower. progress may be nil.
func (s *Solver) reportTo(progress func(iteration int, bound float64), crude float64) {
	if progress != nil {
		s.progress = func() {
			bound, _ := s.best()
			progress(s.Iterations, min(bound, crude))
		}
	}
}

// best returns the lowest bound so far, rough or not.
func (s *Solver) best() (bound float64, multipliers []float64) {
	if s.Rough != nil && s.Rough.Bound < s.Bound {
		return s.Rough.Bound, s.Rough.Multipliers
	}
	return s.Bound, s.Multipliers
}

func (s *Solver) countIteration() {
	if s.Iterations++; s.progress != nil && s.SeeksValue() {
		s.progress()
	}
}

// unfinished says why a method ended short of its tolerance.
func unfinished(ctx context.Context) Stop {
	switch err := ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit
	case err != nil:
		return Interrupted
	}
	return IterationLimit
}

func (s Settings) validate() error {
	if s.Method != Bundle && s.Method != CuttingPlane && s.Method != Subgradient {
		return fmt.Errorf("unknown method %q; use %s, %s or %s", s.Method, Bundle, CuttingPlane, Subgradient)
	}
	if s.Threads < 1 {
		return fmt.Errorf("%d threads are too few; use at least 1", s.Threads)
	}
	return nil
}
