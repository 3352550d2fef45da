package report

import (
	"fmt"
	"io"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// Sweep is the outcome of a plan's scenarios.
type Sweep struct {
	Name string
	// Keys are the plan keys that the scenarios set.
	Keys      []string
	Scenarios []Scenario
	// Hold is the schedule whose digging every scenario keeps, or "".
	Hold string
	// NPV is the spread of the whole NPV, as one period.
	NPV     Spread
	Spreads []Spread
}

// Scenario is one run of a sweep.
type Scenario struct {
	Index int
	Name  string
	// Folder holds its own report, relative to the sweep's. It is "" if there is none.
	Folder string
	// Settings matches the sweep's Keys.
	Settings []Setting
	// Remark says why there is no schedule, or qualifies the one that there is.
	Remark                            string
	NPV, Bound, Gap, MineLife, Tonnes float64
	Binding                           []string
	// ReplanGain is the bound less a held schedule's NPV, and Broken names what that breaks.
	ReplanGain float64
	Broken     []string
}

// Setting is a scenario's value for a key. Text is "" if the plan's own value
// stands, and Number is NaN unless the value is a number.
type Setting struct {
	Text   string
	Number float64
}

func (s Setting) label() string {
	switch {
	case exists(s.Number):
		// A setting is exact, so no digit of it is rounded away.
		_, decimals, _ := strings.Cut(strconv.FormatFloat(s.Number, 'f', -1, 64), ".")
		return chart.Fixed(s.Number, len(decimals))
	case s.Text == "":
		return "as planned"
	}
	return s.Text
}

// Write writes the sweep's report.
func (s *Sweep) Write(w io.Writer) error {
	p := page{Kind: "scenario report", Name: s.Name}
	if s.judge(&p); s.Hold != "" {
		s.judgeHeld(&p)
	}
	p.add(s.trends(), s.heatMaps(), s.spreads(), s.list())
	return p.write(w)
}

const widestGap = "Widest gap"

func (s *Sweep) judge(p *page) {
	best, worst, solved, widest := -1, -1, 0, 0.0
	for i, scenario := range s.Scenarios {
		if !exists(scenario.NPV) {
			continue
		}
		solved, widest = solved+1, max(widest, scenario.Gap)
		if best < 0 || scenario.NPV > s.Scenarios[best].NPV {
			best = i
		}
		if worst < 0 || scenario.NPV < s.Scenarios[worst].NPV {
			worst = i
		}
	}
	p.Facts = []fact{{Label: "Scenarios", Text: chart.Number(float64(len(s.Scenarios))), Note: fmt.Sprintf("%d with a schedule", solved)}}
	if solved == 0 {
		p.Verdict, p.Failed = "No scenario has a feasible schedule. The table says why.", true
		return
	}
	high, low := s.Scenarios[best], s.Scenarios[worst]
	p.Verdict = fmt.Sprintf("Net present value runs from %s to %s. It is highest in scenario %d (%s).", amount(low.NPV), amount(high.NPV), high.Index, high.Name)
	if solved < len(s.Scenarios) {
		p.Verdict += fmt.Sprintf(" There is no schedule for %s.", count(len(s.Scenarios)-solved, "scenario"))
	}
	p.Facts = append(p.Facts,
		fact{"Highest NPV", chart.Number(high.NPV), fmt.Sprintf("scenario %d", high.Index), fmt.Sprintf("scenarios.%d.npv", best)},
		fact{"Lowest NPV", chart.Number(low.NPV), fmt.Sprintf("scenario %d", low.Index), fmt.Sprintf("scenarios.%d.npv", worst)},
		fact{Label: widestGap, Text: percent(widest), Note: "smaller differences may not be real"},
	)
}

func (s *Sweep) list() section {
	if len(s.Scenarios) == 0 {
		return section{}
	}
	numbers := func(of func(Scenario) float64) []float64 { return each(s.Scenarios, of) }
	npv, bound := numbers(func(c Scenario) float64 { return c.NPV }), numbers(func(c Scenario) float64 { return c.Bound })
	indices := each(s.Scenarios, func(c Scenario) string { return strconv.Itoa(c.Index) })
	list := section{ID: "scenarios", Title: "All scenarios", Intro: "A scenario's name opens its own report, as long as this page is in the sweep's folder."}
	if slices.ContainsFunc(bound, exists) {
		list.plot("NPV and upper bound of each scenario", chart.Plot{
			X: chart.Axis{Title: "Scenario"}, Y: chart.Axis{Title: "NPV", Unit: money}, Categories: indices, Wide: true,
			Series: []chart.Series{{Name: "NPV", Colour: chart.Blue, Values: npv}, {Name: "Upper bound", Style: chart.Maximum, Colour: chart.Ink, Values: bound}},
		})
	}

	var t table
	t.texts("No.", indices)
	names := t.texts("Scenario", each(s.Scenarios, func(c Scenario) string { return c.Name }))
	for i, scenario := range s.Scenarios {
		if scenario.Folder != "" {
			names[i].Link = (&url.URL{Path: "./" + scenario.Folder + "/" + File}).EscapedPath()
		}
		if scenario.Remark != "" {
			list.Notes = append(list.Notes, fmt.Sprintf("Scenario %d: %s", scenario.Index, scenario.Remark))
		}
	}
	for k, varied := range s.varied() {
		key := s.Keys[k]
		if !varied {
			list.Intro += " In all of them, " + key + " is " + s.Scenarios[0].Settings[k].label() + "."
			continue
		}
		// A zero-width space lets a long key break at its dots.
		t.texts(strings.ReplaceAll(key, ".", ".\u200b"), each(s.Scenarios, func(c Scenario) string { return c.Settings[k].label() }))
	}
	keyed(t.numbers("NPV", money, npv), "scenarios.%d.npv")
	keyed(t.numbers("Upper bound", money, bound), "scenarios.%d.bound")
	keyed(t.figures("Gap", "", each(s.Scenarios, func(c Scenario) string { return percent(c.Gap) })), "scenarios.%d.gap")
	t.numbers("Life", "periods", numbers(func(c Scenario) float64 { return c.MineLife }))
	if tonnes := numbers(func(c Scenario) float64 { return c.Tonnes }); slices.ContainsFunc(tonnes, exists) {
		keyed(t.numbers("Mined", "t", tonnes), "scenarios.%d.tonnes")
	}
	if s.Hold == "" {
		t.texts("Limits that bind", each(s.Scenarios, func(c Scenario) string { return strings.Join(c.Binding, ", ") }))
	} else {
		keyed(t.numbers("Replanning gains at most", money, numbers(func(c Scenario) float64 { return c.ReplanGain })), "scenarios.%d.replan_gain")
		t.texts("Limits that break", each(s.Scenarios, func(c Scenario) string { return strings.Join(c.Broken, ", ") }))
	}
	list.Tables = []table{t}
	return list
}
