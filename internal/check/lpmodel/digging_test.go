package lpmodel_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func TestIntegerModelHoldsTheWidthAndDescent(t *testing.T) {
	needCLP(t)
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([][3]int{{4, 1, 2}, {3, 1, 3}, {2, 1, 4}, {4, 2, 1}}).Draw(t, "size")
		p := tinymine.OneWay(tinymine.Gridded(rapid.Uint64().Draw(t, "seed"), size))
		m, optimum := build(t, p), math.Inf(-1)
		if s := branch(t, m); s != nil {
			optimum = s.Objective
			e := mine.Evaluate(p, m.Schedule(s.Primal))
			if slices.ContainsFunc(e.Violations, func(v mine.Violation) bool { return v.Kind != mine.BrokenLimit || math.Abs(v.Amount) > 1e-8 }) {
				t.Fatalf("the model's schedule has violations %+v", e.Violations)
			}
		}
		// Groups may also span periods, which brute force does not try.
		if best := tinymine.BestSequence(p); optimum < best-1e-6 || p.Groups == nil && optimum > best+1e-6 {
			t.Fatalf("the model's optimum is %v, and brute force gives %v", optimum, best)
		}
		var mps strings.Builder
		if err := m.WriteMPS(&mps); err != nil || strings.Count(mps.String(), "\n UP bound ")+strings.Count(mps.String(), "\n FX bound ") < len(m.Whole) {
			t.Fatalf("some whole column has no bound (%v) in\n%s", err, &mps)
		}
	})
}
