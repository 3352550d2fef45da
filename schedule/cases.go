package schedule

// A problem with overheads or capital is solved case by case: each life and set of purchases is a
// plain problem. The case of highest bound is searched first. Another is searched if it is likely
// to do better, and has its bound tightened if that one would otherwise set the gap.

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/solve/cases"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

// caseBudget is the number of cases that may be searched, and that may be tightened.
type caseBudget struct{ searches, trees int }

const (
	// A rival is searched if it would win by falling short of its LP by rivalShortfall of what the first case did.
	rivalShortfall = 0.75
	// Without a schedule, or on a tiny mine, the budget is casePatience times as large.
	casePatience = 10
)

func caseBudgetOf(effort Effort) caseBudget {
	switch effort {
	case Quick:
		return caseBudget{searches: 1}
	case Best:
		return caseBudget{searches: 4, trees: 32}
	case Standard:
	}
	return caseBudget{searches: 2, trees: 8}
}

// caseRun is the state of one call of Solve or Bound on a problem with choices. Its run has no model or solver.
type caseRun struct {
	*run
	tree  *lagrange.Cases
	spent caseBudget
	// first is the case of highest LP bound, which the checks are of. shown is the best schedule's, or else the first.
	first, shown *solvedCase
	// shortfall is how far the first case's schedule is below its LP. floor is the highest bound of a case that is done with.
	shortfall, floor float64
	searching, tiny  bool
}

type solvedCase struct {
	*choice.Plain
	*Result
}

// solveCases is Solve or, unless searching, Bound.
func solveCases(ctx context.Context, p *mine.Problem, settings Settings, searching bool) (*Result, error) {
	c := &caseRun{run: &run{Settings: settings, problem: p, bound: math.Inf(1)}, searching: searching, floor: math.Inf(-1)}
	if settings.Start != nil {
		c.offer(settings.Start)
	}
	c.offer(&mine.Schedule{})
	c.tree = lagrange.NewCases(ctx, p, lagrange.Settings{Threads: settings.Threads, Progress: func(iteration int, bound float64) {
		c.bound = min(c.bound, bound)
		c.report(Bounding, iteration)
	}})
	for node := c.firstCase(ctx); node != nil; node = c.tree.Next(ctx, c.cutoff(ctx)) {
		if err := c.visit(ctx, node); err != nil {
			return nil, err
		}
	}
	return c.finish(ctx), nil
}

// firstCase leaves half of a time limit for the search.
func (c *caseRun) firstCase(ctx context.Context) *cases.Node {
	if deadline, limited := ctx.Deadline(); limited && c.searching {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	return c.tree.Next(ctx, math.Inf(-1))
}

// cutoffs returns the bounds that a case must exceed to be searched, and to be tightened.
func (c *caseRun) cutoffs() (search, tighten float64) {
	budget, toBeat := caseBudgetOf(c.Effort), math.Inf(-1)
	if c.feasible() {
		toBeat = c.evaluation.NPV + max(optimal, c.Gap/(1+c.Gap))*math.Abs(c.evaluation.NPV)
	}
	if c.tiny || !c.feasible() {
		budget = caseBudget{casePatience * budget.searches, casePatience * budget.trees}
	}
	search, tighten = math.Inf(1), math.Inf(1)
	if c.searching && c.spent.searches < budget.searches || c.first == nil {
		search = toBeat + rivalShortfall*c.shortfall
	}
	if c.spent.trees < budget.trees {
		tighten = max(toBeat, c.floor+optimal*math.Abs(max(c.floor, -math.MaxFloat64)))
	}
	return search, tighten
}

func (c *caseRun) cutoff(ctx context.Context) float64 {
	switch {
	case ctx.Err() != nil:
		return math.Inf(1)
	case c.first == nil:
		return math.Inf(-1)
	}
	return min(c.cutoffs())
}

// visit solves a settled case, and records what that proves.
func (c *caseRun) visit(ctx context.Context, node *cases.Node) error {
	plain, settings := node.Problem(c.problem), c.Settings
	settings.Start, settings.Tidy, settings.Progress = plain.Within(c.Start), nil, c.progressOf(plain)
	if c.first != nil {
		settings.LPCheck = CheckBuiltin
	}
	if bound := node.Bound(); c.Gap > 0 && !math.IsInf(bound, 0) && bound+plain.Cost != 0 {
		settings.Gap *= min(math.Abs(bound/(bound+plain.Cost)), 1)
	}
	r := relax(ctx, plain.Problem, settings)
	if c.feasible() && c.first != nil {
		r.rival = new(c.evaluation.NPV + plain.Cost)
	}
	var result *Result
	if search, _ := c.cutoffs(); c.searching && (c.first == nil || node.Bound() > search) {
		var err error
		if result, err = r.solve(ctx); err != nil {
			return err
		}
		c.spent.searches++
	} else {
		result = r.tightenAlone(ctx)
		c.spent.trees++
	}
	c.record(node, &solvedCase{plain, result}, r)
	return nil
}

func (c *caseRun) record(node *cases.Node, solved *solvedCase, r *run) {
	lpBound := solved.Relaxation.Bound
	if solved.Relaxation.Stop == lagrange.Infeasible {
		lpBound = math.Inf(-1)
	} else if c.first == nil {
		c.first, c.shown, c.tiny = solved, solved, r.isTiny()
		if r.feasible() {
			c.shortfall = max(min(r.bound, lpBound)-r.evaluation.NPV, 0)
		}
	}
	proof := solved.Proof
	if !math.IsInf(solved.Bound, -1) {
		proof = cmp.Or(proof, certificate.Priced(solved.Relaxation.Multipliers))
	}
	node.Record(solved.Plain, cases.Proved{Bound: solved.Bound, Proof: proof}, lpBound)
	c.tree.Note(solved.Plain, solved.Relaxation)
	c.bound, c.floor = c.tree.Bound(), max(c.floor, node.Bound())
	if s := solved.Restate(r.best); s != nil && c.offer(s) && c.best == s {
		c.shown = solved
	}
}

// progressOf reports a case's progress as the whole problem's.
func (c *caseRun) progressOf(plain *choice.Plain) func(Progress) {
	if c.Progress == nil {
		return nil
	}
	only := choice.All(c.problem).Settled()
	return func(p Progress) {
		if p.NPV -= plain.Cost; c.feasible() && (!p.Feasible || p.NPV < c.evaluation.NPV) {
			p.NPV, p.Feasible = c.evaluation.NPV, true
		}
		if p.Bound = plain.Net(p.Bound); !only {
			p.Bound = c.tree.Bound()
		}
		if !p.Feasible {
			p.NPV = 0
		}
		c.Progress(p)
	}
}

func (c *caseRun) finish(ctx context.Context) *Result {
	if c.shown == nil {
		c.relaxation = c.tree.Result(ctx, nil, nil)
	} else {
		c.relaxation = c.tree.Result(ctx, c.shown.Plain, c.shown.Relaxation)
	}
	c.bound = c.tree.Bound()
	result := &Result{Stop: c.stop(ctx), Relaxation: c.relaxation, Bound: c.bound, Proof: c.tree.Proof()}
	if c.isInfeasible() {
		result.Stop = lagrange.Infeasible
	}
	if !c.searching {
		return result
	}
	c.closeIdlePeriods()
	c.conclude(result)
	if c.first != nil {
		result.Checks, result.Skipped = c.first.Checks, c.first.Skipped
		for i := range result.Checks {
			result.Checks[i].Value -= c.first.Cost
		}
	}
	return result
}
