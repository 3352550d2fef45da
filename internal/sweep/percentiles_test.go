package sweep

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/pitplan/pitplan/internal/write/report"
)

func TestPercentilesAreNearestRanks(t *testing.T) {
	for n := 1; n <= 200; n++ {
		values := make([]float64, n)
		for i, rank := range rand.New(rand.NewPCG(1, uint64(n))).Perm(n) {
			values[i] = float64(rank + 1)
		}
		rank := func(tenths int) float64 { return float64((n*tenths + 9) / 10) }
		if got, want := percentilesOf(values), (Percentiles{n, rank(1), rank(5), rank(9)}); got != want {
			t.Errorf("of 1 to %d: got %+v, want %+v", n, got, want)
		}
	}
}

func TestSpreadsCarryShortScenariosOn(t *testing.T) {
	row := func(series ...Series) Row { return Row{Outcome: Outcome{Series: series}} }
	r := &Result{Scenarios: []Row{
		row(Series{cumulativeNPV, "", []float64{5}}, Series{"mill feed", "t", []float64{7}}),
		row(), // without a schedule
		row(Series{cumulativeNPV, "", []float64{1, 9}}, Series{"mill feed", "t", []float64{3, 4}}, Series{"pad feed", "t", []float64{2, 2}}),
	}}
	want := []report.Spread{
		{Name: cumulativeNPV, Scenarios: 2, P10: []float64{1, 5}, P50: []float64{1, 5}, P90: []float64{5, 9}},
		{Name: "mill feed", Unit: "t", Scenarios: 2, P10: []float64{3, 0}, P50: []float64{3, 0}, P90: []float64{7, 4}},
		{Name: "pad feed", Unit: "t", Scenarios: 1, P10: []float64{2, 2}, P50: []float64{2, 2}, P90: []float64{2, 2}},
	}
	if got := r.spreads(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
