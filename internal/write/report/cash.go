package report

import (
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
	"github.com/pitplan/pitplan/internal/write/statement"
)

func (s *Schedule) cash() section {
	out := section{ID: "cash", Title: "Cash flow", Intro: "Revenue less costs, discounted at " + s.Site.Calendar.Discounting(s.Problem) + "."}
	if s.Problem.Discount(0) == 1 {
		out.Intro += " The first period is not discounted."
	}
	if len(s.Missed) > 0 {
		out.Intro += " Present values are net of the penalties for missing soft limits."
	}
	out.plot("Cash flow in each period", s.byPeriod("Cash flow", money,
		chart.Series{Name: "Undiscounted", Colour: chart.Sky, Values: s.Cash},
		chart.Series{Name: "Present value", Style: chart.Line, Colour: chart.Ink, Values: s.Values}))
	out.plot("How the NPV builds up", s.byPeriod("Present value", money,
		chart.Series{Name: "Present value to date", Style: chart.Line, Colour: chart.Blue, Values: runningSum(s.Values)},
		chart.Series{Name: "Upper bound on the NPV", Style: chart.Maximum, Colour: chart.Ink, Values: slices.Repeat([]float64{s.Bound}, len(s.Values))}))
	if s.Statement == nil {
		return out
	}
	out.Tables, out.Notes = []table{s.statement()}, returnsNotes(s.Statement.Returns)
	for _, c := range s.Statement.CutOffs {
		out.plot("Cut-off grade at "+c.Plant, s.byPeriod(gradeName(c), c.Unit, chart.Series{Name: "Cut-off", Style: chart.Line, Colour: chart.Blue, Values: c.Grades}))
	}
	if s.Statement.CutOffs != nil {
		out.Notes = append(out.Notes, "A cut-off is the grade in place above which the rock that a plant took or passed over weighs as much as it took from the pit. "+
			"It is a result of the schedule, and no rule. An equivalent grade counts the other elements at what they earn in the period.")
	}
	return out
}

func gradeName(c statement.CutOff) string {
	if c.Equivalent {
		return c.Element + " equivalent"
	}
	return c.Element
}

// statement leaves out the lines that are 0 throughout. All money has one unit, so that the rows can be added by eye.
func (s *Schedule) statement() table {
	st := s.Statement
	t := table{Caption: "Cash-flow statement", Totalled: true, Note: "Costs are negative. cashflow.csv has every digit."}
	s.periodColumns(&t)
	lines := append(slices.Clone(st.Lines), statement.Line{Name: "cash flow", Values: st.Cash}, statement.Line{Name: "penalty", Values: st.Penalty})
	size := 0.0
	for _, line := range lines {
		size = max(size, largest(line.Values))
	}
	divisor, unit, decimals := 1.0, money, chart.Decimals(size)
	if size >= 1e7 {
		divisor, unit, decimals = 1e6, "millions", 1
	}
	add := func(name string, values []float64) {
		t.figures(strings.ToUpper(name[:1])+name[1:], unit, each(withSum(values), func(x float64) string { return chart.Fixed(x/divisor, decimals) }))
	}
	for _, line := range lines {
		if !line.IsBlank() {
			add(line.Name, line.Values)
		}
	}
	t.figures("Discount factor", "", append(each(st.Discount, func(x float64) string { return chart.Fixed(x, 4) }), chart.Missing))
	add("present value", st.Value)
	for _, c := range st.CutOffs {
		t.numbers("Cut-off at "+c.Plant, c.Unit+" "+gradeName(c), append(slices.Clone(c.Grades), math.NaN()))
	}
	return t
}

// returns gives the headline figure of a schedule that pays for capital, if it has one.
func (s *Schedule) returns() []fact {
	if s.Statement == nil || s.Statement.Returns == nil {
		return nil
	}
	r := s.Statement.Returns
	rate, payback := fact{Label: "Rate of return (IRR)", Text: chart.Fixed(100*r.IRR, 1) + "%", Note: "a " + r.Unit}, chart.Fixed(r.Payback, 1)+" "+r.Unit+"s"
	switch {
	case exists(r.IRR) && r.Payback > 0:
		rate.Note += "; pays back in " + payback
		return []fact{rate}
	case exists(r.IRR):
		return []fact{rate}
	case r.Payback > 0:
		return []fact{{Label: "Payback", Text: payback, Note: "from the start, undiscounted"}}
	}
	return nil
}

// returnsNotes say why a figure is not given.
func returnsNotes(r *statement.Returns) (notes []string) {
	switch {
	case r == nil:
	case r.Payback == 0:
		notes = append(notes, "The mine pays for its capital as it goes: its cash to date is never negative. So there is no payback time, and no rate of return.")
	case !exists(r.Payback):
		notes = append(notes, "The outlay is never paid back.")
	case !exists(r.IRR):
		notes = append(notes, "There is no rate of return, which needs an outlay that comes before any income.")
	}
	return notes
}

// periodColumns begins a table that has a row for each period, and one for all.
func (m Mine) periodColumns(t *table) {
	t.texts("Period", append(chart.Counting(m.Problem.Periods), "All"))
	if labels := m.Site.Calendar.Labels(m.Problem.Periods); labels != nil {
		t.texts("Year", append(labels, ""))
	}
}
