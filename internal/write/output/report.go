package output

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/pitplan/pitplan/internal/write/report"
)

// writeViews writes what is for the eye: the report, and the formats that were asked for.
func writeViews(f Draft, r *Run, summary *Summary) error {
	page := schedulePage(r, summary)
	if summary.Feasible {
		periods := Tabulate(r)
		page.Schedule, page.Limits, page.Rules = r.Result.Schedule, ReportLimits(r), reportRules(r, summary)
		page.Tonnes, page.StripRatio, page.Cash, page.Values = periods.Tonnes, periods.StripRatio, periods.Cash, periods.Value
		page.Descent, page.Areas = periods.Descent, periods.Areas
		for _, d := range periods.Destinations {
			page.Destinations = append(page.Destinations, report.Delivery(d))
		}
		page.Rocks, page.Statement = rocks(r), r.cashFlow()
		if err := writeFormats(f, r, summary, periods); err != nil {
			return err
		}
	}
	return f.Write(ReportFile, page.Write)
}

// ReportLimits returns the use that the run's evaluation makes of each limit.
func ReportLimits(r *Run) []report.Limit {
	var list []report.Limit
	for _, l := range limits(r.asBought()) {
		list = append(list, report.Limit(l))
	}
	return list
}

func schedulePage(r *Run, s *Summary) *report.Schedule {
	page := &report.Schedule{
		Mine: ReportMine(r.Job),
		NPV:  report.OrNaN(s.NPV), Bound: report.OrNaN(s.Bound), Gap: report.OrNaN(s.Gap),
		Optimal: s.Optimal != nil && *s.Optimal, BoundScope: s.BoundScope,
		MineLife: s.MineLife, Binding: s.Binding, Remarks: remarks(s, r.Certified()),
	}
	for _, purchase := range s.Capital {
		page.Purchases = append(page.Purchases, purchase.String())
	}
	if !s.Feasible {
		page.Failure = sentence(s.Message)
	} else if s.Message != "" {
		page.Warnings = []string{s.Message}
	}
	page.Warnings = append(page.Warnings, s.Warnings...)
	for _, misses := range [][]Miss{s.Conflict, s.Missed} {
		page.Missed = append(page.Missed, strings.Split(ListMisses(misses), "\n  ")[1:]...)
	}
	for _, sample := range r.History {
		moment := report.Moment{Seconds: sample.Seconds, Bound: sample.Bound, NPV: math.NaN()}
		if sample.Feasible {
			moment.NPV = sample.NPV
		}
		page.History = append(page.History, moment)
	}
	return page
}

// rocks lists the rock types that are mined, as they are first met. It is empty if the model has none.
func rocks(r *Run) report.Rocks {
	where, sent := r.Job.Site, report.Rocks{Tonnes: make([][]float64, len(r.Job.Problem.Destinations))}
	if where.Rock == nil || where.Tonnes == nil {
		return sent
	}
	rowOf := map[int32]int{}
	for _, c := range r.Result.Schedule.Parcels {
		row, known := rowOf[where.Rock.Of[c.Block]]
		if !known {
			row, rowOf[where.Rock.Of[c.Block]] = len(rowOf), len(rowOf)
			sent.Names = append(sent.Names, cmp.Or(where.Rock.Name(int(c.Block)), "(none)"))
			for d := range sent.Tonnes {
				sent.Tonnes[d] = append(sent.Tonnes[d], 0)
			}
		}
		sent.Tonnes[c.Destination][row] += c.Fraction * where.Tonnes[c.Block]
	}
	return sent
}

func sentence(text string) string {
	if text == "" {
		return ""
	}
	return strings.ToUpper(text[:1]) + text[1:] + "."
}

// remarks tell how the run was made, and what was checked.
func remarks(s *Summary, certified bool) []string {
	notes := []string{fmt.Sprintf("The run took %.1f s at %s effort, with %s of the %s method.", s.Seconds, s.Effort, s.iterations(), s.Method)}
	for _, check := range s.Checks {
		if s.Status != CheckFailed {
			notes = append(notes, fmt.Sprintf("The LP check %q agrees with the bound.", check.Name))
		}
	}
	if s.tightened() {
		notes = append(notes, Tightening(*s.LPBound))
	}
	if certified && s.Bound == nil {
		notes = append(notes, "Anyone can prove again from certificate.json that there is no schedule, with pitplan audit.")
	} else if certified {
		notes = append(notes, "Anyone can prove the bound again from certificate.json, with pitplan audit.")
	}
	return notes
}

// Tightening tells, in a sentence, where a bound below the LP's comes from.
func Tightening(lpBound float64) string {
	return "Cuts and branching lowered the bound from the LP's, which is " + Readable(lpBound) + "."
}
