package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
	"github.com/pitplan/pitplan/internal/write/spatial"
	"github.com/pitplan/pitplan/mine"
)

// Audit is the outcome of checking one or more schedules.
type Audit struct {
	Mine
	Bound float64
	// NoSchedule says that the plan is proved to have none. BoundScope, if not empty, says what the bound does not cover.
	NoSchedule bool
	BoundScope string
	// Schedules are ranked, the best first. There are none when only a certificate was checked.
	Schedules []Audited
	Remarks   []string
	Warnings  []string
}

// Audited is what an audit found in one schedule.
type Audited struct {
	Name                 string
	NPV, Gap, LeftBehind float64
	Optimal              bool
	Schedule             *mine.Schedule
	// Limits are the same ones for every schedule.
	Limits []Limit
	// Values are the periods' present values, and Losses how much more the reference
	// earns in each: the best schedule or, for a lone one, the LP's solution.
	Values, Losses []float64
	Violations     []Violation
	Assumptions    []string
}

// Violation is one broken rule. Block, and Period, which counts from 0, are -1 where they do not apply.
type Violation struct {
	Block, Period int
	Kind          mine.ViolationKind
	// Name is that of the limit or rule, if any.
	Name, Message string
}

// maxListed is the number of violations spelled out for each schedule.
const maxListed = 15

// distinct keeps the first violation of each kind at each block, since a block
// that is mined too soon breaks a slope with each of many blocks above it.
func distinct(violations []Violation) []Violation {
	seen := map[Violation]bool{}
	return slices.DeleteFunc(slices.Clone(violations), func(v Violation) bool {
		key := Violation{Block: v.Block, Kind: v.Kind}
		repeated := v.Block >= 0 && seen[key]
		seen[key] = true
		return repeated
	})
}

// firstOfEachKind shares the list among the kinds, lest a thousand slivers hide one broken slope.
func firstOfEachKind(violations []Violation) []Violation {
	if len(violations) <= maxListed {
		return violations
	}
	seen := map[mine.ViolationKind]int{}
	for _, v := range violations {
		seen[v.Kind] = 0
	}
	return slices.DeleteFunc(violations, func(v Violation) bool {
		seen[v.Kind]++
		return seen[v.Kind] > maxListed/len(seen)
	})
}

// Write writes the audit's report.
func (a *Audit) Write(w io.Writer) error {
	p := page{Kind: "audit report", Name: a.Problem.Name, Warnings: a.Warnings}
	if len(a.Schedules) == 0 {
		p.Verdict, p.Facts = "No schedule for this plan can be worth more than "+amount(a.Bound)+".", headline(math.NaN(), a.Bound, math.NaN())
		if a.NoSchedule {
			p.Verdict, p.Failed = "No schedule can meet this plan's limits.", true
		}
		p.Verdict = strings.TrimSpace(p.Verdict + " " + a.BoundScope)
		p.add(section{ID: "reading", Title: "How the audit was made", Notes: a.Remarks})
		return p.write(w)
	}
	a.judge(&p)
	p.Verdict = strings.TrimSpace(p.Verdict + " " + a.BoundScope)
	digs := each(a.Schedules, func(s Audited) namedDig {
		return namedDig{spatial.DigOf(a.Problem, s.Schedule), s.Name, distinct(s.Violations)}
	})
	maps := a.maps("The pit", a.periodWords(), digs...)
	if maps.Scene != nil {
		maps.Scene.Opening = max(slices.IndexFunc(maps.Scene.Digs, func(d sceneDig) bool { return len(d.Faults) > 0 }), 0)
	}
	reading := section{ID: "reading", Title: "How the audit was made", Notes: slices.Clone(a.Remarks)}
	for _, s := range a.Schedules {
		reading.Notes = append(reading.Notes, each(s.Assumptions, func(text string) string { return s.Name + ": " + text })...)
	}
	p.add(a.ranking(), a.violations(), maps, a.values(), a.production(), reading)
	return p.write(w)
}

func (a *Audit) judge(p *page) {
	best, broken := a.Schedules[0], 0
	for _, s := range a.Schedules {
		if len(s.Violations) > 0 {
			broken++
		}
	}
	p.Failed = broken > 0
	switch {
	case len(a.Schedules) == 1 && broken == 1:
		p.Verdict = fmt.Sprintf("%s cannot be mined as written: it has %s. Its net present value of %s therefore cannot be set against the bound.",
			best.Name, count(len(best.Violations), "violation"), amount(best.NPV))
	case len(a.Schedules) == 1:
		p.Verdict = worth(best.Name, best.NPV, a.Bound, best.Gap, best.Optimal)
	case broken == len(a.Schedules):
		p.Verdict = fmt.Sprintf("None of the %d schedules can be mined as written.", broken)
	default:
		p.Verdict = worth(fmt.Sprintf("The best of the %d schedules, %s,", len(a.Schedules), best.Name), best.NPV, a.Bound, best.Gap, best.Optimal)
		if broken > 0 {
			p.Verdict += fmt.Sprintf(" Of the others, %d cannot be mined as written.", broken)
		}
	}
	p.Facts = headline(best.NPV, a.Bound, best.Gap)
	if len(a.Schedules) == 1 {
		p.Facts = append(p.Facts, fact{Label: "Violations", Text: chart.Number(float64(len(best.Violations))), Note: "of slopes, limits and rules"})
		return
	}
	for i := range p.Facts {
		if f := &p.Facts[i]; f.Key != "bound" {
			f.Key, f.Note = "schedules.0."+f.Key, "of the first-ranked schedule"
		}
	}
	p.Facts = append(p.Facts, fact{Label: "Feasible", Text: fmt.Sprintf("%d of %d", len(a.Schedules)-broken, len(a.Schedules)), Note: "schedules break no rule"})
}

func (a *Audit) ranking() section {
	if len(a.Schedules) == 1 {
		return section{}
	}
	t := table{Note: "Feasible schedules rank first. The bound says nothing about a schedule that breaks a rule."}
	t.texts("Rank", chart.Counting(len(a.Schedules)))
	t.texts("Schedule", each(a.Schedules, func(s Audited) string { return s.Name }))
	t.texts("Finding", each(a.Schedules, func(s Audited) string {
		if len(s.Violations) == 0 {
			return "feasible"
		}
		return "✕ " + count(len(s.Violations), "violation")
	}))
	keyed(t.numbers("NPV", money, each(a.Schedules, func(s Audited) float64 { return s.NPV })), "schedules.%d.npv")
	keyed(t.numbers("Left behind, at most", money, each(a.Schedules, func(s Audited) float64 { return s.LeftBehind })), "schedules.%d.left_behind")
	keyed(t.figures("Gap", "", each(a.Schedules, func(s Audited) string { return percent(s.Gap) })), "schedules.%d.gap")
	return section{ID: "ranking", Title: "Ranking", Tables: []table{t}}
}

// sideBySide returns a series for each schedule, which keeps its colour in every chart.
func (a *Audit) sideBySide(style chart.Style, values func(Audited) []float64) []chart.Series {
	series := make([]chart.Series, len(a.Schedules))
	for i, s := range a.Schedules {
		series[i] = chart.Series{Name: s.Name, Style: style, Colour: chart.Colour(i), Values: values(s)}
		if style == chart.Line && i%2 == 1 {
			series[i].Style = chart.Dashed
		}
	}
	return series
}

func (a *Audit) violations() section {
	out := section{ID: "violations", Title: "Violations"}
	for _, s := range a.Schedules {
		if len(s.Violations) == 0 {
			continue
		}
		listed := firstOfEachKind(distinct(s.Violations))
		t := table{Caption: s.Name}
		if len(listed) < len(s.Violations) {
			t.Note = fmt.Sprintf("These are %d of %s, with one of each kind for a block. violations.csv lists them all.", len(listed), count(len(s.Violations), "violation"))
		}
		t.texts("Period", each(listed, func(v Violation) string {
			if v.Period < 0 {
				return chart.Missing
			}
			return strconv.Itoa(v.Period + 1)
		}))
		t.texts("What is wrong", each(listed, func(v Violation) string { return v.Message }))
		out.Tables = append(out.Tables, t)
		if len(s.Violations) > 5 {
			out.plot("When they occur in "+s.Name, a.byPeriod("Violations", "count", a.tally(s.Violations)...))
		}
	}
	if a.Site.Grid != nil {
		out.Intro = "Crosses on the maps mark the blocks at fault. A broken limit shows as a bar that passes its line."
	}
	return out
}

// tally counts violations by kind and period.
func (a *Audit) tally(violations []Violation) []chart.Series {
	var series []chart.Series
	for _, v := range violations {
		if v.Period < 0 || v.Period >= a.Problem.Periods {
			continue
		}
		at := slices.IndexFunc(series, func(s chart.Series) bool { return s.Name == string(v.Kind) })
		if at < 0 {
			at = len(series)
			series = append(series, chart.Series{Name: string(v.Kind), Colour: chart.Colour(5 + 3*at), Values: make([]float64, a.Problem.Periods)})
		}
		series[at].Values[v.Period]++
	}
	return series
}

func (a *Audit) values() section {
	out := section{ID: "value", Title: "Value"}
	out.plot("Present value of each period", a.byPeriod("Present value", money, a.sideBySide(chart.Grouped, func(s Audited) []float64 { return s.Values })...))
	growth := append(a.sideBySide(chart.Line, func(s Audited) []float64 { return runningSum(s.Values) }),
		chart.Series{Name: "Upper bound", Style: chart.Maximum, Colour: chart.Ink, Values: slices.Repeat([]float64{a.Bound}, a.Problem.Periods)})
	out.plot("How the NPV builds up", a.byPeriod("Present value", money, growth...))

	losses, reference := a.sideBySide(chart.Grouped, func(s Audited) []float64 { return s.Losses }), "the solution behind the bound"
	if len(losses) > 1 {
		losses, reference = losses[1:], a.Schedules[0].Name
	}
	if slices.ContainsFunc(losses[0].Values, exists) {
		out.plot("Where value is lost against "+reference+" (a bar below the line is a gain)", a.byPeriod("Value lost", money, losses...))
	}
	return out
}

func (a *Audit) production() section {
	out, broken := section{ID: "production", Title: "Production against the limits"}, map[string]bool{}
	for _, s := range a.Schedules {
		for _, v := range s.Violations {
			broken[v.Name] = true
		}
	}
	for i, l := range a.Schedules[0].Limits {
		caption := l.caption()
		if broken[l.Name] {
			caption += " (✕ broken)"
		} else if i >= maxLimitCharts {
			continue
		}
		used := a.sideBySide(chart.Grouped, func(s Audited) []float64 { return s.Limits[i].Value })
		out.plot(caption, a.byPeriod(l.Name, a.unit(l), l.around(used...)...))
	}
	return out
}
