package lagrange

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/solve/cases"
	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
)

// Cases bounds the lives and purchases of a problem that has choices. It lets
// package schedule carry on from that, and is not part of the supported API.
type Cases struct {
	*cases.Tree
	problem    *mine.Problem
	settings   Settings
	iterations int
	// conflict is that of the longest life whose LP is infeasible.
	conflict     []Shortfall
	conflictLife int
}

// NewCases solves the LP in which every choice may be made in fractions. The problem and settings must be valid.
func NewCases(ctx context.Context, p *mine.Problem, settings Settings) *Cases {
	c := &Cases{problem: p, settings: settings, conflictLife: -1}
	c.Tree = cases.New(p, c.guide)
	c.Start(ctx)
	return c
}

// guide solves a case's LP. One that is still fractional in its choices will be split anyway, so it is solved only roughly.
func (c *Cases) guide(ctx context.Context, plain *choice.Plain) cases.Relaxed {
	s, settings := c.begin(ctx, plain, Bundle)
	s.reportTo(settings.Progress, s.CrudeBound())
	stop := s.converge(ctx, caseTolerance, func() bool { return s.Bound < s.Floor() })
	if levels := s.Levels(); stop == Converged && s.Feasible() && !cases.IsWhole(plain, levels) {
		c.iterations += s.Iterations
		return cases.Relaxed{Proved: cases.Proved{Bound: s.Bound, Proof: certificate.Priced(s.Multipliers)}, Levels: levels}
	}
	relaxed, proved := c.finish(ctx, plain, s, settings)
	if relaxed.Fractional == nil {
		return cases.Relaxed{Proved: proved}
	}
	return cases.Relaxed{Proved: proved, Levels: relaxed.Fractional.Levels, Optimal: relaxed.Stop == Converged}
}

func (c *Cases) begin(ctx context.Context, plain *choice.Plain, method Method) (*Solver, Settings) {
	settings := Settings{Method: method, Threads: c.settings.Threads}
	if report, known := c.settings.Progress, c.Bound(); report != nil {
		settings.Progress = func(iteration int, bound float64) {
			// The first LP is that of every schedule. A later one bounds only its own case.
			if c.iterations == 0 {
				known = plain.Net(bound)
			}
			report(c.iterations+iteration, known)
		}
	}
	return &Solver{Solver: dual.New(ctx, presolve.New(plain.Problem), settings.Threads)}, settings
}

func (c *Cases) finish(ctx context.Context, plain *choice.Plain, s *Solver, settings Settings) (*Result, cases.Proved) {
	relaxed := s.Run(ctx, settings)
	c.Note(plain, relaxed)
	if relaxed.Stop == Infeasible {
		return relaxed, cases.Proved{Bound: math.Inf(-1), Proof: certificate.Empty(ctx, plain.Problem, s.Multipliers)}
	}
	return relaxed, cases.Proved{Bound: relaxed.Bound, Proof: certificate.Priced(relaxed.Multipliers)}
}

// Note counts the iterations of a case's LP, and keeps its conflict.
func (c *Cases) Note(plain *choice.Plain, relaxed *Result) {
	c.iterations += relaxed.Iterations
	if life := plain.Case[choice.Life].Last; relaxed.Stop == Infeasible && life > c.conflictLife {
		c.conflict, c.conflictLife = nil, life
		for _, s := range relaxed.Conflict {
			if source, found := plain.SourceRow(s.Row); found {
				c.conflict = append(c.conflict, Shortfall{source, s.Minimum, s.Amount})
			}
		}
	}
}

// Result returns the bound over all cases, with the prices and solution of one case's LP, which may be nil.
func (c *Cases) Result(ctx context.Context, plain *choice.Plain, relaxed *Result) *Result {
	result := &Result{Bound: c.LPBound(), Iterations: c.iterations, Stop: Converged}
	switch {
	case math.IsInf(result.Bound, -1):
		result.Stop, result.Conflict = Infeasible, c.conflict
		result.Bound = presolve.New(choice.All(c.problem).Problem(c.problem).Problem).CrudeBound()
		return result
	case ctx.Err() != nil:
		result.Stop = unfinished(ctx)
	case relaxed != nil && relaxed.Stop != Infeasible:
		result.Stop = relaxed.Stop
	}
	if relaxed != nil {
		result.Multipliers, result.Fractional = plain.BySourceRow(relaxed.Multipliers), plain.Restate(relaxed.Fractional)
	}
	return result
}

// boundCases is Bound for a problem with choices.
func boundCases(ctx context.Context, p *mine.Problem, settings Settings) *Result {
	c := NewCases(ctx, p, settings)
	for {
		node := c.Next(ctx, math.Inf(-1))
		if node == nil {
			return c.Result(ctx, nil, nil)
		}
		plain := node.Problem(p)
		s, own := c.begin(ctx, plain, settings.Method)
		relaxed, proved := c.finish(ctx, plain, s, own)
		if node.Record(plain, proved, proved.Bound); relaxed.Stop != Infeasible {
			return c.Result(ctx, plain, relaxed)
		}
	}
}
