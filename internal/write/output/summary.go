package output

import (
	"math"
	"slices"
	"time"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/schedule"
)

// Format is the version of summary.json, and of the tables beside it.
const Format = 1

// The statuses that a summary may have beside those of package schedule.
const (
	// Bounded means that the bound alone was sought.
	Bounded schedule.Status = "bounded"
	// CheckFailed means that an LP check contradicts the bound, which is therefore withheld.
	CheckFailed schedule.Status = "lp_check_failed"
)

// Summary is summary.json. Its periods count from 1, and figures that do not apply are nil.
type Summary struct {
	Format int             `json:"format"`
	Status schedule.Status `json:"status"`
	Name   string          `json:"name"`
	// Feasible says that there is a schedule, and that it passed mine.Evaluate.
	Feasible bool `json:"-"`
	// Verdict is Feasible, or nil when only a bound was found, which settles neither.
	Verdict *bool    `json:"feasible,omitempty"`
	NPV     *float64 `json:"npv,omitempty"`
	// Bound is the lowest that was proved, and the Gap is measured from it. LPBound is the relaxation's.
	Bound   *float64 `json:"bound,omitempty"`
	LPBound *float64 `json:"lp_bound,omitempty"`
	Gap     *float64 `json:"gap,omitempty"`
	// Optimal says whether the schedule is proved to be the best. It is nil without a Gap.
	Optimal *bool `json:"optimal,omitempty"`
	// BoundScope is as the function of that name gives it.
	BoundScope string  `json:"bound_scope,omitempty"`
	Seconds    float64 `json:"seconds"`

	Stop       lagrange.Stop   `json:"stop"`
	Method     lagrange.Method `json:"method"`
	Iterations int             `json:"iterations"`
	Effort     schedule.Effort `json:"effort,omitempty"`
	Seed       *uint64         `json:"seed,omitempty"`
	Start      *Start          `json:"start,omitempty"`
	Checks     []Check         `json:"lp_checks,omitempty"`
	Skipped    []SkippedCheck  `json:"lp_checks_skipped,omitempty"`

	// Blocks counts those that are mined, wholly or in part.
	Blocks *int `json:"blocks,omitempty"`
	// MineLife is the last period in which anything is mined or treated.
	MineLife     int       `json:"mine_life,omitempty"`
	Tonnes       *float64  `json:"tonnes,omitempty"`
	Destinations []Tonnage `json:"destinations,omitempty"`
	site.Workings
	Returns
	// Capital says which items are bought, and when.
	Capital []Purchase `json:"capital,omitempty"`
	// Binding names the limits that have a shadow price in some period.
	Binding []string `json:"binding_limits,omitempty"`
	// Penalty is the present cost of the soft limits in Missed. The NPV is net of it.
	Penalty float64 `json:"penalty,omitempty"`
	// Missed lists the soft limits that the schedule misses or, when none was
	// found, the hard limits that the nearest attempt misses.
	Missed []Miss `json:"missed_limits,omitempty"`
	// Conflict lists limits that cannot all hold.
	Conflict []Miss `json:"conflict,omitempty"`

	Rules *rules.Summary `json:"rules,omitempty"`

	// Message says why there is no schedule or bound, or that the run was cut short.
	Message  string   `json:"message,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// Start is the schedule that a run began from, as it was given.
type Start struct {
	File     string  `json:"file"`
	NPV      float64 `json:"npv"`
	Feasible bool    `json:"feasible"`
	// Assumptions say what the file left open, and how it was read.
	Assumptions []string `json:"assumptions,omitempty"`
}

// Check is a schedule.Check.
type Check struct {
	Name   string   `json:"name"`
	Value  *float64 `json:"value,omitempty"`
	Agreed bool     `json:"agreed"`
	Detail string   `json:"detail,omitempty"`
}

// SkippedCheck is an LP check that was asked for and not made.
type SkippedCheck struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// Tonnage is what one destination takes over the mine's life.
type Tonnage struct {
	Name   string  `json:"name"`
	Tonnes float64 `json:"tonnes"`
}

// Summarize returns the run's summary as of now.
func Summarize(r *Run) *Summary {
	job, result := r.Job, r.Result
	s := &Summary{
		Format: Format, Status: result.Status, Name: job.Problem.Name, Feasible: result.Status == schedule.Feasible,
		Seconds: SecondsSince(r.Begun),
		Stop:    result.Stop, Method: job.Settings.Method, Start: r.Start, Warnings: slices.Clone(job.Warnings),
	}
	switch {
	case !r.boundOnly():
		s.Effort, s.Seed = job.Settings.Effort, &job.Settings.Seed
	case result.Stop == lagrange.Infeasible:
		s.Status = schedule.Infeasible
	default:
		s.Status = Bounded
	}
	if s.Status == Bounded && result.Relaxation != nil && result.Bound < result.Relaxation.Bound {
		s.Effort = job.Settings.Effort
	}
	if s.Status != Bounded {
		s.Verdict = new(s.Feasible)
	}
	for _, check := range result.Checks {
		s.Checks = append(s.Checks, Check{check.Name, finite(check.Value), check.Agreed, check.Detail})
		if !check.Agreed {
			s.Status = CheckFailed
		}
	}
	for _, check := range result.Skipped {
		s.Skipped = append(s.Skipped, SkippedCheck{check.Name, check.Detail})
	}
	if relaxed := result.Relaxation; relaxed != nil {
		s.Iterations = relaxed.Iterations
		switch s.Status {
		case schedule.Infeasible:
			if s.Conflict = conflict(job, relaxed.Conflict); relaxed.Stop != lagrange.Infeasible && result.Proof != nil {
				s.Conflict = conflict(job, limitsBehind(result.Proof))
			}
		case CheckFailed:
		default:
			s.Bound, s.LPBound, s.Binding, s.BoundScope = finite(result.Bound), finite(relaxed.Bound), binding(r), BoundScope(job)
			if warning := job.Rules.LooseBoundWarning(relaxed.Fractional); warning != "" {
				s.Warnings = append(s.Warnings, warning)
			}
		}
	}
	if result.Evaluation != nil {
		s.Missed = missed(r.asBought().Job, result.Evaluation, s.Feasible)
	}
	if s.Feasible {
		s.addSchedule(r)
		s.addCashFlow(r)
	}
	// The baseline's bound is an LP's, so only the LP's with the rules tells what they cost.
	s.Rules = job.Rules.Summarize(s.LPBound, r.Baseline, result.Schedule, result.Evaluation)
	if s.Message = s.explain(); s.Status == schedule.Infeasible && job.Problem.Latest != nil {
		s.Message += " and mine in time the ground that mining.latest or [keep] makes due"
	}
	return s
}

func (s *Summary) addSchedule(r *Run) {
	p, where, e := r.Job.Problem, r.Job.Site, r.Result.Evaluation
	s.NPV, s.Penalty, s.Capital = finite(e.NPV), e.Penalty, Purchases(p, r.Result.Schedule)
	if s.Bound != nil {
		s.Gap, s.Optimal = finite(schedule.Gap(*s.Bound, e.NPV)), new(r.Result.Optimal())
	}
	s.Workings = where.Workings(p, r.Result.Schedule)
	r.workings = &s.Workings
	mined := site.MinedBlocks(p, r.Result.Schedule)
	s.Blocks = new(0)
	for _, in := range mined {
		if in {
			*s.Blocks++
		}
	}
	if warning := r.Job.Rules.EmptyWarning(r.Baseline); warning != "" && *s.Blocks == 0 {
		s.Warnings = append(s.Warnings, warning)
	}
	if warning := where.EdgeWarning(p, mined); warning != "" {
		s.Warnings = append(s.Warnings, warning)
	}
	for _, c := range r.Result.Schedule.Parcels {
		s.MineLife = max(s.MineLife, int(c.Period)+1)
	}
	overLife := func(m site.Measure) (sum float64) {
		for t := range p.Periods {
			if tonnes := m.Total(e.Totals, t); tonnes != 0 {
				sum, s.MineLife = sum+tonnes, max(s.MineLife, t+1)
			}
		}
		return sum
	}
	if where.Moved != nil {
		s.Tonnes = finite(overLife(where.Moved))
	}
	for _, d := range where.Destinations {
		s.Destinations = append(s.Destinations, Tonnage{d.Name, overLife(d.Feed)})
	}
}

func binding(r *Run) []string {
	var names []string
	named := map[string]bool{}
	for i, row := range r.Job.Problem.Rows {
		if r.shadowPrice(i) != 0 && !named[row.Name] && !r.Job.Rules.IsBookkeeping(i) {
			names, named[row.Name] = append(names, row.Name), true
		}
	}
	return names
}

// shadowPrice returns a row's multiplier without the solver's noise, or 0 if there is none.
func (r *Run) shadowPrice(row int) float64 {
	if relaxed := r.Result.Relaxation; relaxed != nil && row < len(relaxed.Multipliers) && math.Abs(relaxed.Multipliers[row]) > 1e-9 {
		return relaxed.Multipliers[row]
	}
	return 0
}

// SecondsSince returns a wall time as summaries give it.
func SecondsSince(begun time.Time) float64 { return math.Round(time.Since(begun).Seconds()*1e3) / 1e3 }

// finite returns nil for what JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return new(x + 0) // adding 0 turns -0 into 0
}
