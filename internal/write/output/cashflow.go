package output

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/write/chart"
	"github.com/pitplan/pitplan/internal/write/statement"
)

// Returns is what summary.json says of a schedule that pays for capital. A figure that does not exist is nil.
type Returns struct {
	// IRR is a fraction a year, and Payback is in years. Without time.years, read periods for years.
	IRR     *float64 `json:"irr,omitempty"`
	Payback *float64 `json:"payback,omitempty"`
}

// cashFlow returns the statement of a run that has a schedule.
func (r *Run) cashFlow() *statement.Statement {
	if r.statement != nil {
		return r.statement
	}
	return r.newStatement()
}

func (r *Run) newStatement() *statement.Statement {
	e := r.Result.Evaluation
	return statement.Of(r.Job, r.Result.Schedule, e, penalties(r.asBought().Job.Problem, e))
}

func (s *Summary) addCashFlow(r *Run) {
	r.statement = r.newStatement()
	if returns := r.statement.Returns; returns != nil {
		s.Returns = Returns{finite(returns.IRR), finite(returns.Payback)}
	}
	if warning := overdrawnDump(r); warning != "" {
		s.Warnings = append(s.Warnings, warning)
	}
}

// overdrawnDump warns if a period's dilution is more than all the waste that it digs.
func overdrawnDump(r *Run) string {
	for _, to := range r.Job.Site.Destinations {
		for t := 0; r.Job.Site.Diluted != nil && t < r.Job.Problem.Periods; t++ {
			if tonnes := to.Feed.Total(r.Result.Evaluation.Totals, t); tonnes < -1 {
				return fmt.Sprintf("in period %d, mining.dilution takes %s t more waste than is dug for %s, whose tonnes are therefore negative; "+
					"give less dilution where ore lies among ore, by a column or formula", t+1, Readable(math.Round(-tonnes)), to.Name)
			}
		}
	}
	return ""
}

// periodColumns number the periods, and name them if the plan has a first year.
func periodColumns(periods int, labels []string) []Column {
	columns := []Column{{Name: "period", Values: runningTotal(slices.Repeat([]float64{1}, periods))}}
	if labels != nil {
		columns = append(columns, Column{Name: "year", Texts: labels})
	}
	return columns
}

// cashFlowColumns lays the statement out as cashflow.csv has it.
func cashFlowColumns(r *Run) []Column {
	s, periods := r.cashFlow(), r.Job.Problem.Periods
	columns := periodColumns(periods, r.Job.Site.Calendar.Labels(periods))
	add := func(name, unit string, values []float64) {
		columns = append(columns, Column{Name: name, Unit: unit, Values: values})
	}
	for _, line := range s.Lines {
		add(line.Name, "", line.Values)
	}
	add("cash flow", "", s.Cash)
	add("cumulative cash flow", "", runningTotal(s.Cash))
	add("penalty", "", s.Penalty)
	add("discount factor", "", s.Discount)
	add("present value", "", s.Value)
	add("cumulative npv", "", runningTotal(s.Value))
	for _, cutOff := range s.CutOffs {
		add(cutOff.Name(), cutOff.Unit, cutOff.Grades)
	}
	return columns
}

func printReturns(line func(label, text string), r *Run, s *Summary) {
	unit := r.Job.Site.Calendar.Unit()
	if s.IRR != nil {
		line("IRR", chart.Fixed(100**s.IRR, 1)+"% a "+unit)
	}
	if s.Payback != nil && *s.Payback > 0 {
		line("Payback", chart.Fixed(*s.Payback, 1)+" "+unit+"s")
	}
}
