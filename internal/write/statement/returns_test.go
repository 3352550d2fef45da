package statement

import (
	"math"
	"testing"

	"github.com/pitplan/pitplan/internal/model/site"
)

func TestReturns(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		cash         []float64
		calendar     site.Calendar
		irr, payback float64
	}{
		{[]float64{-100, 110}, site.Calendar{}, 0.1, 1 + 100.0/110},
		{[]float64{0, -100, 0, 121, 0}, site.Calendar{At: site.End}, 0.1, 3 + 100.0/121},
		{[]float64{-100, 110}, site.Calendar{Years: []float64{0.5, 0.5}}, 0.21, 0.5 + 50.0/110},
		{[]float64{-100, 121}, site.Calendar{Years: []float64{1, 3}, At: site.Middle}, 0.1, 1 + 300.0/121},
		{[]float64{-100, 50}, site.Calendar{}, -0.5, none},
		{[]float64{-100, 250, -100}, site.Calendar{}, 1, 1.4}, // -50% gives 0 too
		{[]float64{-100, -5}, site.Calendar{}, none, none},
		{[]float64{50, -20, 90}, site.Calendar{}, none, 0},
		{[]float64{50, -80, 90}, site.Calendar{}, none, 2 + 1.0/3},
	} {
		same := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 || math.IsNaN(a) && math.IsNaN(b) }
		if got := returnsOf(c.cash, &c.calendar); !same(got.IRR, c.irr) || !same(got.Payback, c.payback) {
			t.Errorf("%v gave %+v, want %v and %v", c.cash, got, c.irr, c.payback)
		}
	}
}
