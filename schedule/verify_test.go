package schedule

import (
	"math"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// column is ore under air under waste, with room for 1.5 blocks a period, and the ore a period behind the waste.
func column(t *testing.T) *presolve.Model {
	graph, err := upc.FromLists([][]int32{{1}, {2}, nil})
	if err != nil {
		t.Fatal(err)
	}
	return presolve.New(&mine.Problem{Precedence: graph, Periods: 2, Destinations: make([]mine.Destination, 1), Air: []bool{false, true, false},
		Quantities: []mine.Quantity{{Amount: [][]float64{{5, 0, -1}}, Price: []float64{1, 1}}, {Amount: [][]float64{{1, 0, 1}}}},
		Rows:       []mine.Row{{Name: "tonnes", Period: 1, Min: math.Inf(-1), Max: 1.5, Terms: []mine.Term{{Quantity: 1, Period: 1, Factor: 1}}}},
		Rules:      []mine.Rule{{Name: "sinking rate", Arcs: []mine.Arc{{Unit: 0, Needs: 2, Lag: 1}}}}})
}

func TestBuiltinCheckFindsEachKindOfFault(t *testing.T) {
	part := func(block, period int32, fraction float64) mine.Parcel {
		return mine.Parcel{Block: block, Period: period, Fraction: fraction}
	}
	for want, parcels := range map[string][]mine.Parcel{
		"":                    {part(0, 1, 0.5), part(2, 0, 0.5)},
		"misses row 0":        {part(0, 1, 1), part(2, 1, 1)},
		"more than once":      {part(2, 0, 0.7), part(2, 1, 0.7)},
		"more of block 0":     {part(0, 1, 0.6), part(2, 0, 0.5)},
		"breaks the sinking":  {part(0, 1, 0.6), part(2, 0, 0.5), part(2, 1, 0.1)},
		`fault of kind "rang`: {part(2, 0, -0.1)},
	} {
		if _, fault := verifyFractional(column(t), &mine.Schedule{Parcels: parcels}); !strings.Contains(fault, want) || (want == "") != (fault == "") {
			t.Errorf("%v: fault %q, want %q", parcels, fault, want)
		}
	}
}

func TestChecksDisagreeWithAWrongBound(t *testing.T) {
	r := &run{Settings: DefaultSettings(), model: column(t), relaxation: &lagrange.Result{Bound: 4, Stop: lagrange.Converged}}
	for value, want := range map[float64]bool{4: true, 4.001: false, 3.999: false} {
		if check := r.compare("builtin", "it", value); check.Agreed != want {
			t.Errorf("an LP value of %v against a bound of 4: %+v", value, check)
		}
	}
	if r.relaxation.Stop = lagrange.TimeLimit; !r.compare("builtin", "it", 3).Agreed {
		t.Error("a run that was cut short may leave its bound above the LP's value")
	}
}
