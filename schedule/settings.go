package schedule

import (
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

// Effort is how much work goes into improving a schedule.
type Effort string

// The efforts. Each counts work, not seconds, so results repeat exactly.
const (
	Quick    Effort = "quick"
	Standard Effort = "standard"
	Best     Effort = "best"
)

// CheckLevel picks the LP checks to run.
type CheckLevel string

// The check levels.
const (
	// CheckAuto runs the built-in check and, if CLP is installed, has it re-solve the aggregated LP.
	CheckAuto CheckLevel = "auto"
	// CheckBuiltin runs only the built-in check.
	CheckBuiltin CheckLevel = "builtin"
	// CheckFull has CLP solve the whole LP. It suits small mines, and needs CLP.
	CheckFull CheckLevel = "full"
)

// Settings control Solve. Start from DefaultSettings.
type Settings struct {
	Method  lagrange.Method
	Effort  Effort
	LPCheck CheckLevel
	Seed    uint64
	// Threads is at least 1. It never changes the result.
	Threads int
	// Gap ends the search once (bound - NPV) / |bound| is this small.
	Gap float64
	// Start, if not nil, is repaired if need be and improved. The result is never
	// worth less than a feasible Start.
	Start *mine.Schedule
	// Tidy, if not nil, proposes a neater form of the best feasible schedule, which it must not
	// write to. The proposal is the result if it is feasible and, but for rounding, worth as much.
	Tidy func(*mine.Schedule) *mine.Schedule
	// Progress, if not nil, is called from one goroutine at a time.
	Progress func(Progress)
}

// DefaultSettings returns the bundle method at standard effort on one thread.
func DefaultSettings() Settings {
	return Settings{Method: lagrange.Bundle, Effort: Standard, LPCheck: CheckAuto, Seed: 1, Threads: 1}
}

// Stage is a part of a run.
type Stage string

// The stages, in order.
const (
	Bounding   Stage = "bound"
	Repairing  Stage = "repair"
	Improving  Stage = "improve"
	Tightening Stage = "tighten"
	Checking   Stage = "check"
)

// Progress is the state of a run.
type Progress struct {
	Stage     Stage
	Iteration int
	Bound     float64
	// NPV is that of the best schedule so far, if Feasible.
	NPV      float64
	Feasible bool
}

// Status is the outcome of a run.
type Status string

// The outcomes.
const (
	// Feasible means that the schedule passed mine.Evaluate.
	Feasible Status = "feasible"
	// Infeasible means that no schedule exists, which is proved.
	Infeasible Status = "infeasible"
	// NotFound means that no schedule was found, though one may exist.
	NotFound Status = "no_schedule_found"
)

// Result is what Solve found.
type Result struct {
	Status Status
	Stop   lagrange.Stop
	// Schedule and Evaluation are those of the best schedule. With NotFound they
	// are the nearest miss, if there is one, and with Infeasible they are nil.
	Schedule   *mine.Schedule
	Evaluation *mine.Evaluation
	// Bound is the lowest bound that was proved, or -Inf if there is no schedule.
	Bound float64
	// Proof proves it, and is nil if the Relaxation's multipliers do. It serves pitplan's own certificates, and may change.
	Proof *certificate.Tree
	// Relaxation holds the LP's bound, its multipliers and, if the LP is infeasible, the conflict.
	Relaxation *lagrange.Result
	Checks     []Check
	// Skipped lists the checks that were asked for and not made, each with the reason as its Detail.
	Skipped []Check
}

// Optimal reports whether the schedule is proved to be the best, to a millionth of its NPV.
func (r *Result) Optimal() bool {
	return r.Status == Feasible && Gap(r.Bound, r.Evaluation.NPV) <= 1e-6
}

// Check is the outcome of one LP check.
type Check struct {
	// Name is "builtin", "clp-aggregated" or "clp-full".
	Name string
	// Value is the LP value that the check found.
	Value float64
	// Agreed is false only when the check contradicts the run, which is a fault in the solver.
	Agreed bool
	Detail string
}

// Gap returns (bound - npv) / |bound|: 0 when the two are equal, and 1 when only the bound is 0.
func Gap(bound, npv float64) float64 {
	switch {
	case npv >= bound:
		return 0
	case bound == 0:
		return 1
	}
	return (bound - npv) / max(bound, -bound)
}
