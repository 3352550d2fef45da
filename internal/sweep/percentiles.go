package sweep

// P10 is the low case: the least value that at least 10% of the scenarios do not exceed.
// Every scenario weighs the same, and nothing is interpolated, so each figure is some scenario's own.

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/internal/write/report"
)

// Series is one measure of a scenario's schedule, by period.
type Series struct {
	Name   string    `json:"name"`
	Unit   string    `json:"unit,omitempty"`
	Values []float64 `json:"values"`
}

// cumulativeNPV is the one measure that stays at its last value after a scenario's last period. The others fall to 0.
const cumulativeNPV = "cumulative npv"

// seriesOf returns the measures of a run that has a schedule.
func seriesOf(run *output.Run) []Series {
	periods, where := output.Tabulate(run), run.Job.Site
	series := []Series{{Name: cumulativeNPV, Values: floats.CumSum(make([]float64, len(periods.Value)), periods.Value)}}
	plants := len(where.Destinations)
	if a := run.Job.Rules; a != nil {
		plants -= len(a.Piles)
	}
	for d, to := range where.Destinations[:plants] {
		if !to.Waste {
			series = append(series, Series{to.Name + " feed", "t", periods.Destinations[d].Tonnes})
		}
	}
	for e, metal := range periods.Produced {
		if element := periods.Elements[e]; metal != nil {
			series = append(series, Series{element.Name + " produced", element.MetalUnit, metal})
		}
	}
	return series
}

// Percentiles sum up one figure over the scenarios that have it.
type Percentiles struct {
	Scenarios int     `json:"scenarios"`
	P10       float64 `json:"p10"`
	P50       float64 `json:"p50"`
	P90       float64 `json:"p90"`
}

// percentilesOf sorts the values, of which there must be some.
func percentilesOf(values []float64) Percentiles {
	slices.Sort(values)
	// 0.1 is a little more than a tenth, and would pass over the 7th of 70.
	at := func(share float64) float64 { return stat.Quantile(share-1e-12, stat.Empirical, values, nil) }
	return Percentiles{len(values), at(0.1), at(0.5), at(0.9)}
}

// npvPercentiles is nil if no scenario has an NPV.
func npvPercentiles(rows []Row) *Percentiles {
	var values []float64
	for _, row := range rows {
		if row.NPV != nil {
			values = append(values, *row.NPV)
		}
	}
	if values == nil {
		return nil
	}
	return new(percentilesOf(values))
}

// spreads returns the percentiles of each measure by period.
func (r *Result) spreads() (spreads []report.Spread) {
	var curves [][][]float64 // by measure, scenario and period
	periods := 0
	for _, row := range r.Scenarios {
		for _, s := range row.Series {
			i := slices.IndexFunc(spreads, func(known report.Spread) bool { return known.Name == s.Name && known.Unit == s.Unit })
			if i < 0 {
				i, spreads, curves = len(spreads), append(spreads, report.Spread{Name: s.Name, Unit: s.Unit}), append(curves, nil)
			}
			curves[i], periods = append(curves[i], s.Values), max(periods, len(s.Values))
		}
	}
	for i := range spreads {
		spread, values := &spreads[i], make([]float64, len(curves[i]))
		for t := range periods {
			for j, curve := range curves[i] {
				if values[j] = 0; len(curve) > t || len(curve) > 0 && spread.Name == cumulativeNPV {
					values[j] = curve[min(t, len(curve)-1)]
				}
			}
			p := percentilesOf(values)
			spread.Scenarios, spread.P10, spread.P50, spread.P90 = p.Scenarios, append(spread.P10, p.P10), append(spread.P50, p.P50), append(spread.P90, p.P90)
		}
	}
	return spreads
}

// percentileTable returns the header and rows of percentiles.csv. The whole NPV comes first, without a period.
func percentileTable(npv *Percentiles, spreads []report.Spread) [][]Value {
	table := [][]Value{
		{{"measure"}, {"unit"}, {"period"}, {"scenarios"}, {"p10"}, {"p50"}, {"p90"}},
		{{"npv"}, {""}, {""}, {int64(npv.Scenarios)}, {npv.P10}, {npv.P50}, {npv.P90}},
	}
	for _, s := range spreads {
		for t := range s.P50 {
			table = append(table, []Value{{s.Name}, {s.Unit}, {int64(t + 1)}, {int64(s.Scenarios)}, {s.P10[t]}, {s.P50[t]}, {s.P90[t]}})
		}
	}
	return table
}
