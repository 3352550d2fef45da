package tighten

import (
	"math"
	"testing"
)

func TestPaceEndsAtItsBudgetOrAStall(t *testing.T) {
	for name, c := range map[string]struct {
		gap      func(work float64) float64
		from, to float64
	}{
		"gaining":     {func(work float64) float64 { return 100 / math.Sqrt(work) }, 1000, 1000},
		"stalled":     {func(work float64) float64 { return 100 + 1/work }, firstStall * 1000, 2 * firstStall * 1000},
		"no schedule": {func(float64) float64 { return math.Inf(1) }, 3000, 3000},
	} {
		p, work := &pace{Settings: Settings{Work: 1000, Patience: 3, Stall: 0.05}, gap: 2 * c.gap(1)}, 1.0
		for p.goesOn(work, c.gap(work)) {
			work++
		}
		if work < c.from || work > c.to {
			t.Errorf("%s: ended at %v, not from %v to %v", name, work, c.from, c.to)
		}
	}
}
