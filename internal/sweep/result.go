// Package sweep runs a plan's scenarios, on this machine or on a Slurm cluster,
// and keeps their results in a folder from which a later run resumes.
package sweep

import "github.com/pitplan/pitplan/internal/write/output"

// Status is the state of one scenario: a schedule.Status, or one of those below.
type Status string

// The states of a scenario that was not solved.
const (
	// Invalid means that the scenario's input is bad.
	Invalid Status = "invalid"
	// Failed means that the scenario did not fit in memory. The next run tries it again.
	Failed Status = "failed"
	// Pending means that the scenario has no result yet.
	Pending Status = "pending"
)

// Broken means that the held schedule breaks a limit or rule in the scenario, whatever its destinations.
const Broken Status = "broken"

// Result is a whole sweep, as its summary.json holds it.
type Result struct {
	Format int `json:"format"`
	// Status is "complete", or "incomplete" while a scenario is Pending.
	Status  string  `json:"status"`
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
	// Hold is the schedule whose digging every scenario keeps, or "".
	Hold string `json:"hold,omitempty"`
	// NPV is nil if no scenario has one.
	NPV *Percentiles `json:"npv_percentiles,omitempty"`
	// Keys are the plan keys that any scenario sets, in the plan's order.
	Keys      []string `json:"keys"`
	Scenarios []Row    `json:"scenarios"`
}

// Row is one scenario and what came of it.
type Row struct {
	// Index counts from 0.
	Index int    `json:"index"`
	Name  string `json:"name"`
	// Folder is relative to the sweep's folder, with forward slashes.
	Folder string `json:"folder"`
	// Settings has no entry for a key that the scenario leaves as the plan has it.
	Settings map[string]Value `json:"settings"`
	Outcome
}

// Outcome is what came of a scenario. Figures that do not apply are nil.
type Outcome struct {
	Format   int      `json:"format"`
	Status   Status   `json:"status"`
	Feasible bool     `json:"feasible"`
	NPV      *float64 `json:"npv,omitempty"`
	Bound    *float64 `json:"bound,omitempty"`
	LPBound  *float64 `json:"lp_bound,omitempty"`
	Gap      *float64 `json:"gap,omitempty"`
	Optimal  *bool    `json:"optimal,omitempty"`
	// MineLife is the last period, from 1, in which anything is mined or treated.
	MineLife int `json:"mine_life,omitempty"`
	// Tonnes is all that is mined. It is nil if the input gives no tonnages.
	Tonnes       *float64  `json:"tonnes,omitempty"`
	Destinations []Tonnage `json:"destinations,omitempty"`
	// Binding names the limits that hold the value down.
	Binding []string `json:"binding_limits,omitempty"`
	// ReplanGain is the bound less a held schedule's NPV, and Broken names the limits and rules that it breaks.
	ReplanGain *float64 `json:"replan_gain,omitempty"`
	Broken     []string `json:"broken_limits,omitempty"`
	// Series are stored only in the scenario's own record, and not by every version.
	Series []Series `json:"-"`
	// Message says why there is no schedule, or that the time limit cut the run short.
	Message string  `json:"message,omitempty"`
	Seconds float64 `json:"seconds"`
}

// Tonnage is what one destination takes over the mine's life.
type Tonnage = output.Tonnage
