package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/write/chart"
)

// Limit is the use made of one limit. Its lists are by period.
type Limit struct {
	Name string
	// Unit is that of Value, Min and Max. PriceUnit is what a shadow price is per.
	Unit, PriceUnit string
	// Min and Max are infinite where there is none.
	Value, Min, Max []float64
	// ShadowPrice is positive where the maximum binds, and negative where the minimum does.
	ShadowPrice []float64
	// Life says that the limit is on all periods together. Value is then that to date.
	Life bool
}

// maxLimitCharts keeps a problem with very many limits from flooding the page.
const maxLimitCharts = 12

// planned returns what the plan says of the limit. It has no Kind if the limit is not the plan's.
func (m Mine) planned(l Limit) site.Limit {
	limits := m.Site.AllLimits()
	if at := slices.IndexFunc(limits, func(p site.Limit) bool { return p.Name == l.Name }); at >= 0 {
		return limits[at]
	}
	return site.Limit{}
}

func (m Mine) unit(l Limit) string { return cmp.Or(l.Unit, m.Site.RowUnit(l.Name), "input units") }

func (l Limit) caption() string {
	if l.Life {
		return l.Name + ", to date"
	}
	return l.Name
}

// around returns the series with the limit's lines. A maximum far above all of
// them is no real limit, and is left out because it would flatten them.
func (l Limit) around(series ...chart.Series) []chart.Series {
	peak := 0.0
	for _, s := range series {
		peak = max(peak, largest(s.Values))
	}
	near := each(l.Max, func(level float64) float64 {
		if peak > 0 && level > 20*peak {
			return math.NaN()
		}
		return level
	})
	return append(series,
		chart.Series{Name: "Maximum", Style: chart.Maximum, Colour: chart.Ink, Values: near},
		chart.Series{Name: "Minimum", Style: chart.Minimum, Colour: chart.Ink, Values: l.Min})
}

// byPeriod returns a plot of the series over all periods.
func (m Mine) byPeriod(title, unit string, series ...chart.Series) chart.Plot {
	plot := chart.Plot{X: chart.Axis{Title: "Period"}, Y: chart.Axis{Title: title, Unit: unit}, Categories: chart.Counting(m.Problem.Periods), Series: series}
	if labels := m.Site.Calendar.Labels(m.Problem.Periods); labels != nil {
		plot.X.Title, plot.Categories, plot.Dates = "Year", labels, true
	}
	return plot
}
