package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// These keep a large sweep readable.
const (
	maxTrends   = 5
	maxHeatMaps = 6
)

// values returns the different values that scenarios give to a key: in rising
// order if all are numbers, and else as they come.
func (s *Sweep) values(key int) (values []Setting, numeric bool) {
	numeric = true
	for _, scenario := range s.Scenarios {
		if setting := scenario.Settings[key]; setting.Text != "" && indexOf(values, setting) < 0 {
			values, numeric = append(values, setting), numeric && exists(setting.Number)
		}
	}
	if numeric {
		slices.SortFunc(values, func(a, b Setting) int { return cmp.Compare(a.Number, b.Number) })
	}
	return values, numeric
}

// varied tells, by key, whether any two scenarios differ in it.
func (s *Sweep) varied() []bool {
	varied := make([]bool, len(s.Keys))
	for _, scenario := range s.Scenarios {
		for k, setting := range scenario.Settings {
			varied[k] = varied[k] || setting.Text != s.Scenarios[0].Settings[k].Text
		}
	}
	return varied
}

func indexOf(values []Setting, setting Setting) int {
	return slices.IndexFunc(values, func(v Setting) bool { return v.Text == setting.Text })
}

func (s *Sweep) axis(key int, numeric bool) chart.Axis {
	if numeric {
		return chart.Axis{Title: s.Keys[key], Unit: "plan units", Zoom: true}
	}
	return chart.Axis{Title: s.Keys[key]}
}

// trend is the scenarios that differ only in one key, by that key's value.
type trend struct {
	others     string
	npv, bound []float64
}

func (t *trend) meanNPV() float64 { return ratio(sum(existing(t.npv)), float64(len(existing(t.npv)))) }

// trendsOf returns those that have a schedule, from the most valuable down.
func (s *Sweep) trendsOf(key int, values []Setting) []*trend {
	var trends []*trend
	byOthers, varied := map[string]*trend{}, s.varied()
	for _, scenario := range s.Scenarios {
		at := indexOf(values, scenario.Settings[key])
		if at < 0 {
			continue
		}
		var others []string
		for k, setting := range scenario.Settings {
			if k != key && setting.Text != "" && varied[k] {
				others = append(others, s.Keys[k]+" = "+setting.label())
			}
		}
		name := strings.Join(others, ", ")
		if byOthers[name] == nil {
			none := slices.Repeat([]float64{math.NaN()}, len(values))
			byOthers[name] = &trend{name, none, slices.Clone(none)}
			trends = append(trends, byOthers[name])
		}
		byOthers[name].npv[at], byOthers[name].bound[at] = scenario.NPV, scenario.Bound
	}
	trends = slices.DeleteFunc(trends, func(t *trend) bool { return len(existing(t.npv)) == 0 })
	slices.SortStableFunc(trends, func(a, b *trend) int { return cmp.Compare(b.meanNPV(), a.meanNPV()) })
	return trends
}

func (s *Sweep) trends() section {
	out := section{ID: "settings", Title: "Value against each setting"}
	out.Intro = "Solid lines are the NPV of the schedules found, and dashed lines their upper bounds. The best possible NPV lies between the two."
	for key, name := range s.Keys {
		values, numeric := s.values(key)
		trends, caption := s.trendsOf(key, values), "NPV against "+name
		if len(values) < 2 || len(trends) == 0 {
			continue
		}
		if len(trends) > maxTrends {
			caption += fmt.Sprintf(": the highest, middle and lowest of %d cases", len(trends))
			trends = []*trend{trends[0], trends[len(trends)/2], trends[len(trends)-1]}
		}
		plot := chart.Plot{X: s.axis(key, numeric), Y: chart.Axis{Title: "NPV", Unit: money, Zoom: true}}
		if numeric {
			plot.At = each(values, func(v Setting) float64 { return v.Number })
		} else {
			plot.Categories = each(values, Setting.label)
		}
		for i, t := range trends {
			plot.Series = append(plot.Series,
				chart.Series{Name: "Upper bound", Style: chart.Dashed, Colour: chart.Colour(i), Values: t.bound, Unlisted: len(trends) > 1},
				chart.Series{Name: cmp.Or(t.others, "NPV"), Style: chart.Line, Colour: chart.Colour(i), Values: t.npv})
		}
		out.plot(caption, plot)
	}
	return out
}

func (s *Sweep) heatMaps() section {
	out := section{ID: "pairs", Title: "Value against two settings", Intro: "A grey cell has no schedule. Where other settings vary too, a cell shows the highest NPV among them."}
	for across := range s.Keys {
		for up := across + 1; up < len(s.Keys) && len(out.Figures) < maxHeatMaps; up++ {
			if heat, useful := s.heatMap(across, up); useful {
				out.Figures = append(out.Figures, figure{Caption: "NPV against " + s.Keys[across] + " and " + s.Keys[up], drawn: heat.HTML()})
			}
		}
	}
	return out
}

func (s *Sweep) heatMap(across, up int) (heat chart.HeatMap, useful bool) {
	columns, numericX := s.values(across)
	rows, numericY := s.values(up)
	heat = chart.HeatMap{
		X: s.axis(across, numericX), Y: s.axis(up, numericY), Value: chart.Axis{Title: "NPV", Unit: money},
		Columns: each(columns, Setting.label), Rows: each(rows, Setting.label),
		Cells: each(rows, func(Setting) []float64 { return slices.Repeat([]float64{math.NaN()}, len(columns)) }),
	}
	for _, scenario := range s.Scenarios {
		c, r := indexOf(columns, scenario.Settings[across]), indexOf(rows, scenario.Settings[up])
		if c >= 0 && r >= 0 && exists(scenario.NPV) && !(heat.Cells[r][c] >= scenario.NPV) {
			heat.Cells[r][c], useful = scenario.NPV, true
		}
	}
	return heat, useful && len(columns) > 1 && len(rows) > 1
}
