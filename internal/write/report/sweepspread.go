package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// Spread is the percentiles of one measure over some scenarios, by period. Without a Unit it is money.
type Spread struct {
	Name, Unit    string
	Scenarios     int
	P10, P50, P90 []float64
}

func (s *Sweep) spreads() section {
	out := section{ID: "spread", Title: "Spread over the scenarios"}
	if s.NPV.Scenarios < 2 {
		return out
	}
	out.Intro = "P10 is the low case: the least value that at least 10% of the scenarios do not exceed. P50 and P90 are likewise, and every scenario counts the same. " +
		"Each period is ranked by itself, so a line is no single scenario, and its periods do not add up."
	whole := table{Caption: "Net present value over " + count(s.NPV.Scenarios, "scenario")}
	for i, value := range [][]float64{s.NPV.P10, s.NPV.P50, s.NPV.P90} {
		name := [...]string{"P10", "P50", "P90"}[i]
		whole.numbers(name, money, value)[0].Key = "npv_percentiles." + strings.ToLower(name)
	}
	out.Tables = []table{whole}
	for _, spread := range s.Spreads {
		name, unit, periods := strings.Replace(spread.Name, "cumulative npv", "Cumulative NPV", 1), spread.Unit, chart.Counting(len(spread.P50))
		if unit == "" {
			unit = money
		}
		out.plot(fmt.Sprintf("%s by period, over %s", name, count(spread.Scenarios, "scenario")), chart.Plot{
			X: chart.Axis{Title: "Period"}, Y: chart.Axis{Title: name, Unit: unit}, Categories: periods,
			Series: []chart.Series{
				{Name: "P90", Style: chart.Dashed, Colour: chart.Colour(2), Values: spread.P90},
				{Name: "P50", Style: chart.Line, Colour: chart.Blue, Values: spread.P50},
				{Name: "P10", Style: chart.Dashed, Colour: chart.Colour(1), Values: spread.P10},
			},
		})
	}
	return out
}

// judgeHeld adds what became of a held schedule to the verdict.
func (s *Sweep) judgeHeld(p *page) {
	broken, most := 0, -1
	for i, scenario := range s.Scenarios {
		if scenario.Broken != nil {
			broken++
		} else if exists(scenario.ReplanGain) && (most < 0 || scenario.ReplanGain > s.Scenarios[most].ReplanGain) {
			most = i
		}
	}
	p.Verdict = fmt.Sprintf("The digging of %s is held, and only its destinations are chosen anew. ", s.Hold) + p.Verdict
	if broken > 0 {
		p.Verdict += fmt.Sprintf(" It breaks a limit or rule in %s, where its NPV takes no account of that.", count(broken, "scenario"))
	}
	p.Facts = slices.DeleteFunc(p.Facts, func(f fact) bool { return f.Label == widestGap })
	if most >= 0 {
		note := fmt.Sprintf("at most, in scenario %d", s.Scenarios[most].Index)
		p.Facts = append(p.Facts, fact{"Gain from replanning", chart.Number(s.Scenarios[most].ReplanGain), note, fmt.Sprintf("scenarios.%d.replan_gain", most)})
	}
}
