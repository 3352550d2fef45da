package schedule_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/testdata/tinymine"
	"github.com/pitplan/pitplan/upc"
)

// The blend is missed by so little that a low penalty would rather pay than divert the block.
func TestRouteMeetsANearlyMetBlend(t *testing.T) {
	graph, _ := upc.FromLists(make([][]int32, 3))
	p := &mine.Problem{Precedence: graph, Periods: 1, Destinations: make([]mine.Destination, 2),
		Quantities: []mine.Quantity{
			{Amount: [][]float64{{1e6, 1, 1}, nil}, Price: []float64{1}},
			{Amount: [][]float64{{1.0001, -1, 1e5}, nil}},
		},
		Rows: []mine.Row{{Name: "blend", Min: math.Inf(-1), Terms: []mine.Term{{Quantity: 1, Factor: 1}}}},
	}
	routed, err := schedule.Route(t.Context(), p, &mine.Schedule{Parcels: []mine.Parcel{{Block: 0, Fraction: 1}, {Block: 1, Fraction: 1}, {Block: 2, Fraction: 1}}})
	if e := mine.Evaluate(p, routed); err != nil || !e.Feasible() || math.Abs(e.NPV-1e6/1.0001-1) > 0.1 {
		t.Errorf("NPV %v with %+v (error %v)", e.NPV, e.Violations, err)
	}
}

// A penalty that every schedule pays must change nothing else.
func TestAnUnavoidablePenaltyOnlyLowersTheNPV(t *testing.T) {
	const penalty = 1e5
	for seed := range uint64(300) {
		p := tinymine.New(seed, 8)
		want := solve(t.Context(), t, p, nil)
		p.Rows = append(slices.Clip(p.Rows), mine.Row{Name: "fine", Period: mine.NoPeriod, Min: 1, Max: 1, Soft: true, Penalty: penalty})
		got := solve(t.Context(), t, p, nil)
		if got.Status != want.Status || got.Status == schedule.Feasible && math.Abs(got.Evaluation.NPV+penalty-want.Evaluation.NPV) > 0.05 {
			t.Errorf("%s: %s with %+v, want %s with %+v", p.Name, got.Status, got.Evaluation, want.Status, want.Evaluation)
		}
	}
}

func TestEveryCheckIsMadeOrSaidToBeSkipped(t *testing.T) {
	skipped := 0
	for seed := range uint64(100) {
		result := solve(t.Context(), t, tinymine.New(seed, 8), quick)
		if skipped += len(result.Skipped); len(result.Checks)+len(result.Skipped) != 2 || slices.ContainsFunc(result.Skipped, func(c schedule.Check) bool { return c.Detail == "" }) {
			t.Errorf("seed %d: made %+v and skipped %+v", seed, result.Checks, result.Skipped)
		}
	}
	if skipped == 0 {
		t.Error("no check was skipped")
	}
}
