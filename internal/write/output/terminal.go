package output

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// Print tells a person what came of a run that found a schedule or a bound.
func Print(w io.Writer, r *Run, s *Summary) {
	if s.Feasible && s.MineLife > 0 {
		printPeriods(w, Tabulate(r).brief(), s.MineLife)
		fmt.Fprintln(w)
	} else if s.Feasible {
		fmt.Fprint(w, "The schedule is empty: it mines nothing.\n\n")
	}
	line := func(label, text string) { fmt.Fprintf(w, "%-9s %s\n", label, text) }
	if s.NPV != nil {
		line("NPV", Readable(*s.NPV))
	}
	if s.Bound != nil {
		line("Bound", Readable(*s.Bound))
	}
	if s.tightened() {
		line("LP bound", Readable(*s.LPBound))
	}
	if s.Gap != nil {
		line("Gap", Percent(*s.Gap)+map[bool]string{true: ", proved optimal"}[*s.Optimal])
	}
	if s.Bound != nil && s.BoundScope != "" {
		line("Scope", s.BoundScope)
	}
	if s.Feasible && r.Job.Problem.Overheads != nil {
		line("Life", fmt.Sprintf("%d of %d periods", r.Result.Evaluation.Life, r.Job.Problem.Periods))
	}
	for _, purchase := range s.Capital {
		line("Capital", purchase.String())
	}
	printReturns(line, r, s)
	printRules(line, s.Rules)
	if start := s.Start; start != nil {
		state := map[bool]string{true: "feasible", false: "needed repair"}[start.Feasible]
		line("Start", strings.Join(append([]string{fmt.Sprintf("%s in %s, %s", Readable(start.NPV), start.File, state)}, start.Assumptions...), "\n  "))
	}
	if len(s.Binding) > 0 {
		const most = 8
		names := s.Binding
		if len(names) > most {
			names = append(slices.Clone(names[:most]), fmt.Sprintf("and %d more", len(names)-most))
		}
		line("Binding", strings.Join(names, ", "))
	}
	if s.Feasible && len(s.Missed) > 0 {
		line("Penalty", Readable(s.Penalty)+", for these soft limits:"+ListMisses(s.Missed))
	}
	for _, check := range s.Checks {
		verdict := map[bool]string{true: " agrees", false: " DISAGREES"}[check.Agreed]
		if check.Detail != "" {
			verdict += ": " + check.Detail
		}
		line("LP check", check.Name+verdict)
	}
	for _, check := range s.Skipped {
		line("LP check", check.Name+" skipped: "+check.Reason)
	}
	line("Time", fmt.Sprintf("%.2f s, %s of %s, %s", s.Seconds, s.iterations(), s.Method, strings.ReplaceAll(string(s.Stop), "_", " ")))
}

func (s *Summary) tightened() bool { return Tightened(s.Bound, s.LPBound) }

// Tightened reports whether a bound is far enough below the LP's for a reader to see it. Either may be nil.
func Tightened(bound, lpBound *float64) bool {
	return bound != nil && lpBound != nil && *bound < *lpBound && Readable(*bound) != Readable(*lpBound)
}

func (s *Summary) iterations() string {
	if s.Iterations == 1 {
		return "1 iteration"
	}
	return fmt.Sprint(s.Iterations, " iterations")
}

// Readable returns a number as the report writes it, but with a plain dash for one that is not finite.
func Readable(x float64) string {
	if finite(x) == nil {
		return "-"
	}
	return chart.Number(x)
}

// Percent returns a gap as a percentage.
func Percent(fraction float64) string { return chart.Fixed(100*fraction, 3) + "%" }

// brief picks the columns that matter most, to fit a terminal.
func (t *Periods) brief() []Column {
	const most = 7
	columns := []Column{{Name: "Mined", Unit: "t", Values: t.Tonnes}}
	if t.Tonnes == nil {
		columns = []Column{{Name: "Blocks", Values: t.Blocks}}
		for _, l := range t.Limits {
			columns = append(columns, Column{Name: l.Name, Unit: l.Unit, Values: l.Value})
		}
	}
	var grades []Column
	for _, d := range t.Destinations {
		if d.Tonnes != nil {
			columns = append(columns, Column{Name: d.Name, Unit: "t", Values: d.Tonnes})
		}
		for k, metal := range d.Produced {
			if metal != nil {
				grades = append(grades, Column{Name: d.Name + " " + t.Elements[k].Name, Unit: t.Elements[k].GradeUnit, Values: d.Grades[k]})
			}
		}
	}
	if columns = append(columns, grades...); t.StripRatio != nil {
		columns = append(columns, Column{Name: "Strip", Values: t.StripRatio})
	}
	if t.Labels != nil {
		columns = slices.Insert(columns, 0, Column{Name: "Year", Texts: t.Labels})
	}
	roomy := len(columns) < most
	columns = append(columns[:min(len(columns), most)], Column{Name: "Cash flow", Values: t.Cash}, Column{Name: "NPV so far", Values: runningTotal(t.Value)})
	if roomy && t.Descent != nil {
		columns = append(columns, Column{Name: "Descent", Values: t.Descent}, Column{Name: "Areas", Values: t.Areas})
	}
	return columns
}

func printPeriods(w io.Writer, columns []Column, periods int) {
	table := tabwriter.NewWriter(w, 0, 0, 0, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "Period\t")
	for _, column := range columns {
		fmt.Fprintf(table, "  %s\t", strings.Join(strings.Fields(column.Name+" "+column.Unit), " "))
	}
	for t := range periods {
		fmt.Fprintf(table, "\n%d\t", t+1)
		for _, column := range columns {
			if column.Texts != nil {
				fmt.Fprintf(table, "  %s\t", column.Texts[t])
			} else {
				fmt.Fprintf(table, "  %s\t", cell(column.Values, t))
			}
		}
	}
	fmt.Fprintln(table)
	_ = table.Flush()
}

// cell gives a column's numbers the same decimals, so that they line up.
func cell(values []float64, t int) string {
	largest, whole := 0.0, true
	for _, x := range values {
		if finite(x) != nil {
			largest, whole = max(largest, math.Abs(x)), whole && x == math.Round(x)
		}
	}
	if finite(values[t]) == nil || whole || largest >= 100 {
		return Readable(math.Round(values[t]))
	}
	return chart.Fixed(values[t], 3)
}
