// Package audit reads anyone's schedule, checks it against a problem, and
// measures it against the bound.
package audit

import (
	"encoding/json"

	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
)

// Format is the version of the audit's summary.json.
const Format = 1

// The statuses of an audit and of each schedule in it.
const (
	Feasible   = "feasible"
	Infeasible = "infeasible"
)

// Result is an audit of one or more schedules. Its periods count from 1.
type Result struct {
	Format int `json:"format"`
	// Status is Feasible when every schedule is. Without any, it is Infeasible if the problem is proved to be.
	Status   string `json:"status"`
	Feasible bool   `json:"feasible"`
	Name     string `json:"name"`
	// Bound is nil when the problem has no feasible schedule at all.
	Bound *float64 `json:"bound,omitempty"`
	// LPBound is the relaxation's, which cuts and branching may have lowered to the Bound.
	LPBound *float64 `json:"lp_bound,omitempty"`
	// BoundScope is as output.BoundScope gives it.
	BoundScope string `json:"bound_scope,omitempty"`
	// NoSchedule says that the problem is proved to have no feasible schedule.
	NoSchedule bool `json:"proved_infeasible,omitempty"`
	// BoundFrom is "certificate" when the bound was re-proved from one, and else "solver".
	BoundFrom string    `json:"bound_from,omitempty"`
	Tolerance Tolerance `json:"tolerance"`
	Seconds   float64   `json:"seconds"`
	Warnings  []string  `json:"warnings,omitempty"`
	// Schedules are ranked: the feasible ones first, each kind by falling NPV.
	Schedules []Finding `json:"schedules,omitempty"`
}

// Tolerance is the rounding that the audit allowed, as in mine.Tolerance. A limit
// may also be missed by as much as the rounding of fractions explains.
type Tolerance struct {
	Fraction float64 `json:"fraction"`
	Limit    float64 `json:"limit"`
}

// Finding is what the audit found in one schedule.
type Finding struct {
	File     string  `json:"file"`
	Rank     int     `json:"rank"`
	Status   string  `json:"status"`
	Feasible bool    `json:"feasible"`
	NPV      float64 `json:"npv"`
	// TrueNPV values reclaim at true average grades. It is nil without stockpiles.
	TrueNPV *float64 `json:"npv_true_grades,omitempty"`
	// Gap and LeftBehind, the bound less the NPV, are nil without a bound and
	// for an infeasible schedule, about which the bound says nothing.
	Gap        *float64 `json:"gap,omitempty"`
	LeftBehind *float64 `json:"left_behind,omitempty"`
	// Optimal says whether the schedule is proved to be the best. It is nil without a Gap.
	Optimal *bool `json:"optimal,omitempty"`
	// Blocks is the number of blocks that the schedule mines, wholly or in part.
	Blocks int `json:"blocks"`
	// Assumptions say, in sentences, what the file left open and how it was read.
	Assumptions []string `json:"assumptions"`
	// Capital says which items the schedule buys, and when.
	Capital    []output.Purchase `json:"capital,omitempty"`
	Periods    []Period          `json:"periods"`
	Violations []Violation       `json:"violations"`

	Schedule   *mine.Schedule   `json:"-"`
	Evaluation *mine.Evaluation `json:"-"`
}

// Period is one period of an audited schedule.
type Period struct {
	Period int `json:"period"`
	// Cash is undiscounted. Value is its present value, less the penalties of soft limits.
	Cash  float64 `json:"cash"`
	Value float64 `json:"value"`
	// Loss is how much more present value the reference earns in this period, and
	// is negative where this schedule earns more. The reference is the first-ranked
	// schedule or, in an audit of one, the LP's fractional schedule.
	// It is nil when there is no reference.
	Loss *float64 `json:"loss,omitempty"`
	// Descent and Areas are as in site.Workings, and nil when the blocks have no positions.
	Descent *int `json:"descent,omitempty"`
	Areas   *int `json:"working_areas,omitempty"`
}

// Violation is a mine.Violation in the user's terms.
type Violation struct {
	Kind mine.ViolationKind `json:"kind"`
	// Name is that of the limit, rule, bench or destination concerned.
	Name string `json:"name,omitempty"`
	// Block is the block at fault and Needs the one that it waits for. For a rule
	// between benches of phases, each is one block of its bench. For a descent, Needs is the top of the chain.
	Block *Block `json:"block,omitempty"`
	Needs *Block `json:"needs,omitempty"`
	// Period is nil for a limit that belongs to no single period.
	Period *int    `json:"period,omitempty"`
	Amount float64 `json:"amount"`
	// TrueGrades marks a limit that holds at a stockpile's stated grades, and not at its true ones.
	TrueGrades bool   `json:"true_grades,omitempty"`
	Message    string `json:"message"`
}

// Block names a block.
type Block struct {
	// Index is the block's place in the mine.Problem.
	Index int `json:"-"`
	// ID is the block's number in schedule.csv.
	ID int64 `json:"id"`
	// At holds its x, y and z, if the model has coordinates.
	At *[3]float64 `json:"at,omitempty"`
}

// MarshalJSON writes summary.json. The finding of a lone schedule is at the top
// level, in place of the list.
func (r *Result) MarshalJSON() ([]byte, error) {
	type plain Result
	if len(r.Schedules) != 1 {
		return json.Marshal((*plain)(r))
	}
	// A field at a shallower depth hides the finding's field of the same name.
	type lone struct{ *Finding }
	head := plain(*r)
	head.Schedules = nil
	return json.Marshal(struct {
		plain
		lone
	}{head, lone{&r.Schedules[0]}})
}
