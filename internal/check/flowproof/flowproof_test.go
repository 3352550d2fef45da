package flowproof

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/upc"
)

func flow(from, to int32, amount int64) Flow { return Flow{From: from, To: to, Amount: amount} }

func TestCheck(t *testing.T) {
	// Node 0 pays for node 1. Node 2 exactly pays for node 3, so both stay out.
	g, err := upc.FromLists([][]int32{{1}, {}, {3}, {}})
	if err != nil {
		t.Fatal(err)
	}
	weights := []int64{5, -3, 2, -2}
	best, proof := []bool{true, true, false, false}, []Flow{flow(0, 1, 3), flow(2, 3, 2)}
	for name, c := range map[string]struct {
		pit   []bool
		flows []Flow
		want  string
	}{
		"proved":        {best, proof, ""},
		"not closed":    {[]bool{true, false, false, false}, proof, "without node 1"},
		"not optimal":   {make([]bool, 4), proof, "weighs 0, but the flow leaves room for 2"},
		"not smallest":  {[]bool{true, true, true, true}, proof, "do without node 2"},
		"flow short":    {best, []Flow{flow(0, 1, 3), flow(2, 3, 1)}, "room for 3"},
		"no such arc":   {best, []Flow{flow(0, 3, 2)}, "no arc"},
		"no such node":  {best, []Flow{flow(9, 3, 2)}, "no arc"},
		"negative flow": {best, []Flow{flow(0, 1, -1)}, "negative"},
		"overflow":      {best, []Flow{flow(0, 1, math.MaxInt64), flow(0, 1, math.MaxInt64)}, "overflows"},
		"wrong size":    {best[:3], proof, "do not fit"},
	} {
		err := Check(g, weights, c.pit, c.flows)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestBoundHoldsForAnyFlow(t *testing.T) {
	for amount, want := range map[int64]int64{0: 5, 2: 3, 3: 2, 5: 2, 9: 6} {
		got, err := Bound([]int64{5, -3}, slices.Values([]Flow{flow(0, 1, amount)}), func(from, to int32) bool { return from < to })
		if err != nil || got != want {
			t.Errorf("a flow of %d gives %d, %v; want %d", amount, got, err, want)
		}
	}
}
