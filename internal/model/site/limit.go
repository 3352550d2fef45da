package site

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// LimitKind says what a limit holds down or up.
type LimitKind string

// The kinds of limit.
const (
	Movement    LimitKind = "movement"
	Feed        LimitKind = "feed"
	Production  LimitKind = "production"
	HeadGrade   LimitKind = "head_grade"
	StripRatio  LimitKind = "strip_ratio"
	ColumnTotal LimitKind = "column"
)

// Limit is one limit of a plan in the planner's own terms. It is read with its Key,
// Min, Max and Penalty alone, and gains the rest when its rows are made. A nil Limit limits nothing.
//
// A plain limit has one row in each limited period. A ratio has one for its
// minimum and one for its maximum, each of the form Amount - ratio * Per.
type Limit struct {
	// Key is where the plan gives it, for faults.
	Key string
	// Name is that of its rows, such as "mill feed".
	Name string
	Kind LimitKind
	// Destination and Element are -1 where they do not apply.
	Destination, Element int
	// Unit is that of Min, Max and Value, such as "t" or "g/t".
	Unit string
	// RowUnit is that of its rows, and so of their shortfalls, penalties and
	// shadow prices. For a head grade it is the metal's unit, and for a strip ratio "t".
	RowUnit string
	// Min and Max are by period, and infinite where there is none. Penalty is infinite
	// where the limit is hard. As read, a list of one serves every period and an empty one means none.
	Min, Max, Penalty []float64
	// Amount is what is limited. For a ratio it is divided by Per, which is otherwise nil.
	Amount, Per Measure
	// Rows lists its rows in the Problem.
	Rows []int
	// Life is, as read, the same limit on all periods together. It becomes one of Site.LifeLimits.
	Life *Limit
}

// AddRow adds one of the limit's rows to the problem, unless it would limit nothing.
func (l *Limit) AddRow(p *mine.Problem, period int, low, high float64, terms []mine.Term) {
	if math.IsInf(low, -1) && math.IsInf(high, 1) {
		return
	}
	row := mine.Row{Name: l.Name, Period: period, Min: low, Max: high, Terms: terms}
	if penalty := l.Penalty[max(period, 0)]; !math.IsInf(penalty, 1) {
		row.Soft, row.Penalty = true, penalty
	}
	l.Rows, p.Rows = append(l.Rows, len(p.Rows)), append(p.Rows, row)
}

// Value returns the limited amount or ratio in a period, given the Totals of a
// mine.Evaluation. For mine.NoPeriod it is that of the whole life. A ratio of nothing is not defined.
func (l *Limit) Value(totals [][]float64, period int) (value float64, defined bool) {
	if period == mine.NoPeriod {
		return l.Over(totals, 0, len(totals[0])-1)
	}
	return l.Over(totals, period, period)
}

// Over is Value for the periods from first to last together.
func (l *Limit) Over(totals [][]float64, first, last int) (value float64, defined bool) {
	per := 0.0
	for t := first; t <= last; t++ {
		value, per = value+l.Amount.Total(totals, t), per+l.Per.Total(totals, t)
	}
	if l.Per == nil {
		return value, true
	}
	if per <= 0 {
		return 0, false
	}
	return value / per, true
}

// RowUnit returns the unit of the rows with this name, or "" if it is not known.
func (s *Site) RowUnit(name string) string {
	for _, l := range s.AllLimits() {
		if l.Name == name {
			return l.RowUnit
		}
	}
	return ""
}

// AllLimits returns the limits by period, and then those over the life.
func (s *Site) AllLimits() []Limit { return slices.Concat(s.Limits, s.LifeLimits) }
