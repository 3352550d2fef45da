package lpmodel_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func TestIntegerModelChoosesLifeAndPurchases(t *testing.T) {
	needCLP(t)
	rapid.Check(t, func(t *rapid.T) {
		p := tinymine.WithChoices(rapid.Uint64().Draw(t, "seed"), 4)
		optimum, whole := math.Inf(-1), tinymine.Optimum(p, nil)
		if s := branch(t, build(t, p)); s != nil {
			optimum = s.Objective
		}
		// Brute force splits no block, so it is exact only where none can be split.
		if optimum < whole-1e-6 || len(p.Destinations) == 1 && p.Groups == nil && optimum > whole+1e-6 {
			t.Fatalf("the model's optimum is %v, and brute force finds %v", optimum, whole)
		}
		if result, err := schedule.Bound(t.Context(), p, schedule.DefaultSettings()); err != nil || result.Bound < optimum-1e-5 {
			t.Fatalf("the model's optimum is %v, above %+v (%v)", optimum, result, err)
		}
	})
}
