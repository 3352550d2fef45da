package audit

import (
	"cmp"
	"math"
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// DefaultTolerance allows for fractions that were rounded to four or five decimals.
const DefaultTolerance = 1e-4

// CheckTolerance refuses a tolerance that is more than rounding.
func CheckTolerance(tolerance float64) error {
	if !(tolerance >= 0 && tolerance <= 0.1) {
		return fault.Key("", "--tolerance", "%v is not from 0 to 0.1", tolerance).Fixf("give 0.01 for fractions of two decimals")
	}
	return nil
}

// Yardstick is what schedules are measured against.
type Yardstick struct {
	// Bound and LPBound are nil when there is none. From is for Result.BoundFrom.
	Bound, LPBound *float64
	// NoSchedule says that the problem is proved infeasible.
	NoSchedule bool
	From       string
	// Fractional is the relaxation's schedule, or nil.
	Fractional *mine.Schedule
}

// The sources of a bound.
const (
	FromSolver      = "solver"
	FromCertificate = "certificate"
)

// noise is the gap that rounding alone leaves above an optimal schedule.
const noise = 1e-12

// Audit checks and ranks the schedules. Each fraction may be off by the tolerance.
func Audit(job *config.Job, readings []*Reading, against Yardstick, tolerance float64) *Result {
	tolerance = max(tolerance, mine.Strict().Fraction)
	result := &Result{
		Format: Format, Status: Feasible, Feasible: true, Name: job.Problem.Name, Bound: against.Bound, BoundFrom: against.From,
		Tolerance: Tolerance{Fraction: tolerance, Limit: mine.Strict().Limit}, Warnings: slices.Clone(job.Warnings),
		LPBound: against.LPBound, NoSchedule: against.NoSchedule,
	}
	if against.Bound != nil {
		result.BoundScope = output.BoundScope(job)
	}
	if against.NoSchedule && len(readings) == 0 {
		result.Status, result.Feasible = Infeasible, false
	}
	for _, reading := range readings {
		f := examine(job, reading, tolerance)
		if !f.Feasible {
			result.Status, result.Feasible = Infeasible, false
		} else if against.Bound != nil {
			f.Gap, f.LeftBehind = new(schedule.Gap(*against.Bound, f.NPV)), new(*against.Bound-f.NPV)
			f.Optimal = new((&schedule.Result{Status: schedule.Feasible, Bound: *against.Bound, Evaluation: f.Evaluation}).Optimal())
			if *f.Gap < noise {
				*f.LeftBehind = 0
			}
		}
		result.Schedules = append(result.Schedules, f)
	}
	slices.SortStableFunc(result.Schedules, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(min(len(a.Violations), 1), min(len(b.Violations), 1)), cmp.Compare(b.NPV, a.NPV))
	})
	var reference []Period
	if len(readings) > 1 {
		reference = result.Schedules[0].Periods
	} else if against.Fractional != nil {
		reference = periods(job.Problem, mine.Evaluate(job.Problem, against.Fractional))
	}
	for i := range result.Schedules {
		f := &result.Schedules[i]
		f.Rank = i + 1
		for t := range reference {
			f.Periods[t].Loss = new(reference[t].Value - f.Periods[t].Value)
		}
	}
	return result
}

func examine(job *config.Job, reading *Reading, tolerance float64) Finding {
	job = output.AsBought(job, reading.Schedule)
	p, s := job.Problem, reading.Schedule
	e := mine.EvaluateWithin(p, s, mine.Tolerance{Fraction: tolerance, Limit: mine.Strict().Limit})
	rounded := roundedUse(p, s)
	e.Violations = slices.DeleteFunc(e.Violations, func(v mine.Violation) bool {
		return v.Kind == mine.BrokenLimit && math.Abs(v.Amount) <= tolerance*rounded(&p.Rows[v.Row])
	})
	f := Finding{
		File: reading.Files[0], Status: Feasible, Feasible: e.Feasible(), NPV: e.NPV, Assumptions: reading.Assumptions,
		Periods: periods(p, e), Violations: describe(job, s, e), Schedule: s, Evaluation: e, Capital: output.Purchases(p, s),
	}
	if !f.Feasible {
		f.Status = Infeasible
	}
	workings := job.Site.Workings(p, s)
	for t := range workings.Descent {
		f.Periods[t].Descent, f.Periods[t].Areas = &workings.Descent[t], &workings.Areas[t]
	}
	for _, mined := range site.MinedBlocks(p, s) {
		if mined {
			f.Blocks++
		}
	}
	if job.Rules != nil && len(job.Rules.Piles) > 0 {
		f.TrueNPV = &e.TrueNPV
	}
	return f
}

// roundedUse returns a function that gives a row's gross use by the blocks that
// are mined in fractions, each counted whole, and by reclaim. Only that can be off
// through rounding, so a schedule of whole blocks must meet its limits exactly.
func roundedUse(p *mine.Problem, s *mine.Schedule) func(*mine.Row) float64 {
	use := make([][]float64, len(p.Quantities))
	for k := range use {
		use[k] = make([]float64, p.Periods)
	}
	partial := map[[3]int32]bool{}
	for _, c := range s.Parcels {
		if c.Fraction == math.Trunc(c.Fraction) || c.Period < 0 || int(c.Period) >= p.Periods {
			continue
		}
		partial[[3]int32{c.Block, c.Destination, c.Period}] = true
		for k := range use {
			use[k][c.Period] += math.Abs(p.Quantities[k].Of(int(c.Block), int(c.Destination)))
		}
	}
	for flow, levels := range s.Levels {
		for t, level := range levels {
			for k, amount := range p.Flows[flow].Amount {
				use[k][t] += math.Abs(level * amount)
			}
		}
	}
	return func(row *mine.Row) (gross float64) {
		for _, term := range row.Terms {
			gross += math.Abs(term.Factor) * use[term.Quantity][term.Period]
		}
		for _, entry := range row.Entries {
			if partial[[3]int32{entry.Block, entry.Destination, entry.Period}] {
				gross += math.Abs(entry.Amount)
			}
		}
		return gross
	}
}

// periods charges the penalty of a soft row of no period to the first.
func periods(p *mine.Problem, e *mine.Evaluation) []Period {
	list := make([]Period, p.Periods)
	for t, cash := range e.Cash {
		list[t] = Period{Period: t + 1, Cash: cash, Value: cash * p.Discount(t)}
	}
	for i, row := range p.Rows {
		if row.Soft {
			list[max(row.Period, 0)].Value -= row.Penalty * p.Discount(row.Period) * max(e.Activity[i]-row.Max, row.Min-e.Activity[i], 0)
		}
	}
	return list
}
