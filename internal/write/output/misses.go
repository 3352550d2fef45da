package output

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// Miss is one side of a limit in one period, and how far it is missed.
type Miss struct {
	Limit string `json:"limit"`
	// Period is 0 for a limit that belongs to no single period.
	Period int `json:"period,omitempty"`
	// Side is "minimum" or "maximum", and Value is that limit, in Unit.
	Side  string   `json:"side"`
	Value *float64 `json:"value,omitempty"`
	Unit  string   `json:"unit,omitempty"`
	// Shortfall is 0 for a limit that holds, but keeps the others in a conflict from holding.
	Shortfall     float64 `json:"shortfall"`
	ShortfallUnit string  `json:"shortfall_unit,omitempty"`
}

func newMiss(job *config.Job, s lagrange.Shortfall) Miss {
	row := &job.Problem.Rows[s.Row]
	m := Miss{Limit: row.Name, Period: row.Period + 1, Shortfall: math.Abs(s.Amount)}
	opening := job.Rules.OpeningIn(s.Row)
	low, high := row.Min+opening, row.Max+opening
	for _, limit := range job.Site.AllLimits() {
		if t := max(row.Period, 0); slices.Contains(limit.Rows, s.Row) {
			low, high, m.Unit, m.ShortfallUnit = limit.Min[t], limit.Max[t], limit.Unit, limit.RowUnit
		}
	}
	if m.Side, m.Value = "maximum", finite(high); s.Minimum {
		m.Side, m.Value = "minimum", finite(low)
	}
	return m
}

// conflict puts the limits that are missed before those that stand in their way.
func conflict(job *config.Job, rows []lagrange.Shortfall) []Miss {
	var short, tight []Miss
	for _, s := range rows {
		if m := newMiss(job, s); m.Shortfall > 0 {
			short = append(short, m)
		} else {
			tight = append(tight, m)
		}
	}
	return append(short, tight...)
}

// missed lists either the soft rows that are missed or the hard ones.
func missed(job *config.Job, e *mine.Evaluation, soft bool) []Miss {
	var misses []Miss
	add := func(row int, amount float64) {
		misses = append(misses, newMiss(job, lagrange.Shortfall{Row: row, Minimum: amount < 0, Amount: amount}))
	}
	for _, v := range e.Violations {
		if v.Kind == mine.BrokenLimit {
			add(v.Row, v.Amount)
		}
	}
	for i, row := range job.Problem.Rows {
		activity := e.Activity[i]
		amount := max(activity-row.Max, 0) + min(activity-row.Min, 0)
		if soft && row.Soft && math.Abs(amount) > mine.Strict().Limit*max(math.Abs(activity), 1) {
			add(i, amount)
		}
	}
	return misses
}

// String gives the miss as part of a sentence.
func (m Miss) String() string {
	text := m.Limit
	if m.Period > 0 {
		text += fmt.Sprintf(" in period %d", m.Period)
	}
	text += ": the " + m.Side
	if m.Value != nil {
		text += " of " + strings.TrimSpace(Readable(*m.Value)+" "+m.Unit)
	}
	if m.Shortfall == 0 {
		return text + " stands in the way"
	}
	return text + " is missed by " + strings.TrimSpace(Readable(m.Shortfall)+" "+m.ShortfallUnit)
}

// ListMisses gives the first misses, each on an indented line of its own.
func ListMisses(misses []Miss) string {
	const most = 20
	var text strings.Builder
	for _, m := range misses[:min(len(misses), most)] {
		text.WriteString("\n  " + m.String())
	}
	if len(misses) > most {
		fmt.Fprintf(&text, "\n  and %d more, which the JSON summary lists", len(misses)-most)
	}
	return text.String()
}

func (s *Summary) explain() string {
	cut := map[lagrange.Stop]string{lagrange.TimeLimit: "the time limit ended the run", lagrange.Interrupted: "the run was interrupted"}[s.Stop]
	switch {
	case s.Status == CheckFailed:
		check := s.Checks[slices.IndexFunc(s.Checks, func(c Check) bool { return !c.Agreed })]
		return fmt.Sprintf("the LP check %q contradicts the solver (%s), so no bound is given; this is a fault in pitplan, please report it", check.Name, check.Detail)
	case s.Status == schedule.Infeasible && len(s.Conflict) == 0:
		return "proved infeasible: no schedule can meet all of the limits and rules"
	case s.Status == schedule.Infeasible:
		return "proved infeasible: no schedule can meet all of these limits"
	case s.Status == schedule.NotFound && cut != "":
		return "no schedule found, though one may exist: " + cut + " first"
	case s.Status == schedule.NotFound:
		return "no schedule found, though one may exist; try --effort best, or make the tightest limits wider or soft"
	case cut == "":
		return ""
	case s.Status == Bounded && s.Bound == nil:
		return cut + " before there was a bound"
	case s.Status == Bounded:
		return cut + "; the bound is valid, but a full run may lower it"
	}
	return cut + "; this is the best schedule found by then"
}
