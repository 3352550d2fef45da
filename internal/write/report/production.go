package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/write/chart"
)

// Delivery is what one destination receives in each period, stockpiles' returns included.
type Delivery struct {
	Name string
	// Tonnes is nil when the input gives none.
	Blocks, Tonnes []float64
	// Grades and Produced are by element. An element that is not recovered has nil.
	Grades, Produced [][]float64
}

// Rocks tells where each rock type goes over the mine's life.
type Rocks struct {
	Names []string
	// Tonnes is by destination, then rock type.
	Tonnes [][]float64
}

// limited adds the lines of the limit of that kind, if there is one, to the series.
func (s *Schedule) limited(kind site.LimitKind, destination, element int, series ...chart.Series) (all []chart.Series, found bool) {
	for _, l := range s.Limits {
		if p := s.planned(l); !l.Life && p.Kind == kind && p.Destination == destination && p.Element == element {
			return l.around(series...), true
		}
	}
	return series, false
}

// minedBy returns what is dug in each period, split among the names: tonnes or,
// where they are unknown, blocks.
func (s *Schedule) minedBy(names []string, nameOf func(block, destination int32) int32) (series []chart.Series, unit string) {
	for i, name := range names {
		series = append(series, chart.Series{Name: name, Colour: chart.Colour(i), Values: make([]float64, s.Problem.Periods)})
	}
	unit = "blocks"
	for _, parcel := range s.Schedule.Parcels {
		size := 1.0
		if s.Site.Tonnes != nil {
			size, unit = s.Site.Tonnes[parcel.Block], "t"
		}
		series[nameOf(parcel.Block, parcel.Destination)].Values[parcel.Period] += parcel.Fraction * size
	}
	return series, unit
}

func (s *Schedule) production() section {
	out := section{ID: "production", Title: "Production against the limits", Notes: s.Missed}
	series, unit := s.minedBy(each(s.Destinations, func(to Delivery) string { return titled("destination", to.Name) }), func(_, destination int32) int32 { return destination })
	series, _ = s.limited(site.Movement, -1, -1, series...)
	out.plot("Mined in each period, by destination", s.byPeriod("Mined", unit, series...))

	for d, to := range s.Destinations {
		if series, found := s.limited(site.Feed, d, -1, chart.Series{Name: "Received", Colour: chart.Colour(d), Values: to.Tonnes}); found {
			out.plot("Feed to "+to.Name, s.byPeriod("Feed", "t", series...))
		}
	}
	for _, l := range s.Limits {
		used := chart.Series{Name: "Scheduled", Colour: chart.Sky, Values: l.Value}
		switch kind := s.planned(l).Kind; {
		case l.Life || kind == site.StripRatio:
			used.Style, used.Colour = chart.Line, chart.Blue
		case kind == site.Movement || kind == site.Feed || kind == site.HeadGrade:
			continue
		}
		if len(out.Figures) == maxLimitCharts {
			out.Intro = "There are more limits than are drawn here. periods.csv has them all."
			break
		}
		out.plot(l.caption(), s.byPeriod(l.Name, s.unit(l), l.around(used)...))
	}
	return out
}

func (s *Schedule) grades() section {
	out := section{ID: "grades", Title: "Head grades and metal", Intro: "A head grade is the average grade of all that a destination receives in the period."}
	for e, element := range s.Site.Elements {
		var free, produced []chart.Series
		for d, to := range s.Destinations {
			line := chart.Series{Name: to.Name, Style: chart.Line, Colour: chart.Colour(d), Values: to.Grades[e]}
			if series, found := s.limited(site.HeadGrade, d, e, line); found {
				out.plot(element.Name+" head grade at "+to.Name, s.byPeriod(element.Name+" grade", element.GradeUnit, series...))
			} else if !s.Site.Destinations[d].Waste && !s.isStockpile(to.Name) && slices.ContainsFunc(line.Values, exists) {
				free = append(free, line)
			}
			if to.Produced[e] != nil {
				produced = append(produced, chart.Series{Name: to.Name, Colour: chart.Colour(d), Values: to.Produced[e]})
			}
		}
		if free != nil {
			out.plot(element.Name+" head grade", s.byPeriod(element.Name+" grade", element.GradeUnit, free...))
		}
		if produced != nil {
			out.plot(element.Name+" recovered", s.byPeriod(element.Name, element.MetalUnit, produced...))
		}
	}
	return out
}

// withMean returns the grades, and then their mean by weight.
func withMean(grades, tonnes []float64) []float64 {
	metal := 0.0
	for t, grade := range grades {
		if exists(grade) {
			metal += grade * tonnes[t]
		}
	}
	return append(slices.Clone(grades), ratio(metal, sum(tonnes)))
}

func (s *Schedule) periods() section {
	t := table{Totalled: true}
	s.periodColumns(&t)
	if s.Tonnes != nil {
		t.numbers("Mined", "t", withSum(s.Tonnes))[s.Problem.Periods].Key = "tonnes"
	}
	waste := 0.0
	for d, to := range s.Destinations {
		if to.Tonnes == nil {
			t.numbers(titled("destination", to.Name), "blocks", withSum(to.Blocks))
			continue
		}
		t.numbers(to.Name, "t", withSum(to.Tonnes))[s.Problem.Periods].Key = fmt.Sprintf("destinations.%d.tonnes", d)
		if s.Site.Destinations[d].Waste {
			waste += sum(to.Tonnes)
			continue
		}
		for e, element := range s.Site.Elements {
			t.numbers(to.Name+" "+element.Name, element.GradeUnit, withMean(to.Grades[e], to.Tonnes))
		}
	}
	if s.StripRatio != nil {
		t.numbers("Strip ratio", "t/t", append(slices.Clone(s.StripRatio), ratio(waste, sum(s.Tonnes)-waste)))
	}
	if s.Tonnes == nil {
		for _, l := range s.Limits[:min(len(s.Limits), 6)] {
			if !l.Life {
				t.numbers(l.Name, s.unit(l), withSum(l.Value))
			}
		}
	}
	if s.Descent != nil {
		t.numbers("Descent", "benches", append(slices.Clone(s.Descent), math.NaN()))
		t.numbers("Working areas", "count", append(slices.Clone(s.Areas), math.NaN()))
	}
	t.numbers("Cash flow", money, withSum(s.Cash))
	t.numbers("Present value", money, withSum(s.Values))[s.Problem.Periods].Key = "npv"
	out := section{ID: "periods", Title: "Period by period", Tables: []table{t}}
	if s.Rules != nil && len(s.Rules.Stockpiles) > 0 {
		out.Intro = "A plant's tonnes include what it takes back from stockpiles, so the destinations add up to more than is mined."
	}
	if len(s.Rocks.Names) > 0 {
		out.Tables = append(out.Tables, s.rocks())
	}
	return out
}

func (s *Schedule) rocks() table {
	t := table{Caption: "Where each rock type goes", Totalled: true}
	if s.Site.Diluted != nil {
		t.Note = "These are tonnes in place, before ore loss and dilution."
	}
	t.texts("Rock type", append(slices.Clone(s.Rocks.Names), "All"))
	for d, to := range s.Destinations {
		t.numbers(to.Name, "t", withSum(s.Rocks.Tonnes[d]))
	}
	return t
}
