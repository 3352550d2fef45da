package schedule

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/internal/solve/master"
	"github.com/pitplan/pitplan/lagrange"
)

// agreement is how far two LP values may differ, relative to their size.
const agreement = 1e-6

// checkScale makes CLP's absolute tolerances small beside the LP's numbers.
const checkScale = 1e5

// startChecks begins the LP checks, beside the search if there is a thread to
// spare, and returns a function that waits for them.
func (r *run) startChecks(ctx context.Context) func() ([]Check, error) {
	var checks []Check
	var err error
	var aggregated *master.Problem
	var constant float64
	if r.LPCheck != CheckBuiltin && r.relaxation.Fractional != nil {
		aggregated, constant = r.solver.Aggregated() // now, since the search may move the solver on
	}
	finished, checker := make(chan struct{}), *r // a copy, since the search may move on to another model
	work := func() {
		checks, err = checker.runChecks(ctx, aggregated, constant)
		close(finished)
	}
	if r.Threads > 1 {
		go work()
	}
	return func() ([]Check, error) {
		if r.Threads == 1 {
			work()
		}
		<-finished
		if r.feasible() && (r.isInfeasible() || r.evaluation.NPV > r.bound+r.slack()) {
			checks = append(checks, Check{Name: "builtin", Value: r.evaluation.NPV, Detail: "a feasible schedule contradicts the bound"})
		}
		return checks, err
	}
}

func (r *run) runChecks(ctx context.Context, aggregated *master.Problem, constant float64) ([]Check, error) {
	var checks []Check
	if r.relaxation.Fractional != nil {
		value, fault := verifyFractional(r.model, r.relaxation.Fractional)
		if fault != "" {
			checks = append(checks, Check{Name: "builtin", Value: value, Detail: "the fractional schedule " + fault})
		} else {
			checks = append(checks, r.compare("builtin", "the fractional schedule keeps every limit, slope and rule, and its value", value))
		}
	}
	if aggregated != nil && clp.Available() == nil {
		solution, err := clp.Solve(ctx, r.explicit(aggregated))
		switch {
		case cutShort(err):
			return checks, nil
		case err != nil:
			return nil, fmt.Errorf("checking the aggregated LP: %w", err)
		case solution.Status != clp.Optimal:
			checks = append(checks, Check{Name: "clp-aggregated", Detail: "CLP finds the aggregated LP " + string(solution.Status)})
		default:
			checks = append(checks, r.compare("clp-aggregated", "CLP's optimum of the aggregated LP", solution.Objective/checkScale*r.model.ValueScale+constant))
		}
	}
	if r.LPCheck != CheckFull {
		return checks, nil
	}
	whole, err := lpmodel.Solve(ctx, r.problem)
	switch infeasible := r.relaxation.Stop == lagrange.Infeasible; {
	case cutShort(err):
	case err != nil:
		return nil, fmt.Errorf("checking the whole LP: %w", err)
	case !whole.Feasible:
		checks = append(checks, Check{Name: "clp-full", Agreed: r.relaxation.Fractional == nil, Detail: "CLP finds the whole LP infeasible"})
	case infeasible:
		checks = append(checks, Check{Name: "clp-full", Value: whole.Value, Detail: "CLP finds the whole LP feasible"})
	default:
		checks = append(checks, r.compare("clp-full", "CLP's optimum of the whole LP", whole.Value))
	}
	return checks, nil
}

// skippedChecks lists the checks that the settings ask for and that were not made.
func (r *run) skippedChecks(ctx context.Context, made []Check) (skipped []Check) {
	wanted := map[CheckLevel]int{CheckBuiltin: 1, CheckAuto: 2, CheckFull: 3}[r.LPCheck]
	for _, name := range []string{"builtin", "clp-aggregated", "clp-full"}[:wanted] {
		reason := "the bound's search ended without a fractional schedule that meets every limit"
		switch {
		case slices.ContainsFunc(made, func(c Check) bool { return c.Name == name }):
			continue
		case name != "builtin" && clp.Available() != nil:
			reason = "CLP is not installed"
		case ctx.Err() != nil:
			reason = "the run was cut short"
		case r.relaxation.Stop == lagrange.Infeasible:
			reason = "there is no fractional schedule to check"
		}
		skipped = append(skipped, Check{Name: name, Agreed: true, Detail: reason})
	}
	return skipped
}

func cutShort(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

func (r *run) slack() float64 {
	return agreement * max(math.Abs(r.relaxation.Bound), 1e-3*r.model.ValueScale)
}

// compare holds an LP value against the bound. It may never be higher, and it
// may be lower only if the method did not claim to have closed the gap.
func (r *run) compare(name, subject string, value float64) Check {
	check, short := Check{Name: name, Value: value}, r.relaxation.Bound-value
	switch {
	case short < -r.slack():
		check.Detail = fmt.Sprintf("%s is %.6g above the bound", subject, -short)
	case short <= r.slack():
		check.Agreed, check.Detail = true, subject+" equals the bound"
	default:
		check.Agreed = r.Method != lagrange.Bundle || r.relaxation.Stop != lagrange.Converged
		check.Detail = fmt.Sprintf("%s is %.6g below the bound", subject, short)
	}
	return check
}

// explicit writes the aggregated LP out for CLP, with the objective and each row scaled to about checkScale.
func (r *run) explicit(p *master.Problem) *clp.LP {
	m, lp := r.model, &clp.LP{}
	rows := make([][]clp.Term, len(p.Rows))
	for i, cost := range p.Cost {
		lp.AddColumn(cost/m.ValueScale*checkScale, 0, 1)
		for _, c := range p.Column(int32(i)) {
			rows[c.Row] = append(rows[c.Row], clp.Term{Column: i, Value: c.Value / m.Rows[c.Row].Scale * checkScale})
		}
	}
	for i := range p.Cost {
		for _, head := range p.Above(int32(i)) {
			lp.AddRow(math.Inf(-1), 0, clp.Term{Column: i, Value: 1}, clp.Term{Column: int(head), Value: -1})
		}
	}
	for i, row := range m.Rows {
		for _, sign := range []float64{1, -1} {
			if row.Soft {
				miss := lp.AddColumn(-row.Penalty*row.Scale/m.ValueScale, 0, math.Inf(1))
				rows[i] = append(rows[i], clp.Term{Column: miss, Value: sign})
			}
		}
		lp.AddRow(p.Rows[i].Min/row.Scale*checkScale, p.Rows[i].Max/row.Scale*checkScale, rows[i]...)
	}
	return lp
}
