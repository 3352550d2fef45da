package pit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// pairs puts each even block under the next one.
func pairs(t *testing.T, values ...float64) *mine.Problem {
	lists := make([][]int32, len(values))
	for b := 0; b+1 < len(values); b += 2 {
		lists[b] = []int32{int32(b + 1)}
	}
	g, err := upc.FromLists(lists)
	if err != nil {
		t.Fatal(err)
	}
	return &mine.Problem{
		Precedence: g, Periods: 2, Destinations: make([]mine.Destination, 1),
		Quantities: []mine.Quantity{{Amount: [][]float64{values}, Price: []float64{1, 5}}},
	}
}

func TestFind(t *testing.T) {
	with := func(p *mine.Problem, change func(*mine.Problem)) *mine.Problem { change(p); return p }
	for name, c := range map[string]struct {
		problem *mine.Problem
		value   float64
		blocks  int
	}{
		"beyond 32 bits":       {pairs(t, 3e9, -2.5e9), 5e8, 2},
		"nothing pays":         {pairs(t, -1, 0), 0, 0},
		"all zero":             {pairs(t, 0, 0), 0, 0},
		"a decimal tie":        {pairs(t, 0.1, -0.1, 1e9, -1), 1e9 - 1, 2},
		"tiny values":          {pairs(t, 3e-200, -1e-200), 2e-200, 2},
		"huge values":          {pairs(t, 1.7e308, -1e308, 1e308, -1.7e308), 0.7e308, 2},
		"a forbidding mark":    {pairs(t, 9, -1e30, 0.5, -0.25), 0.25, 2},
		"air is not counted":   {with(pairs(t, 4, 0), func(p *mine.Problem) { p.Air = []bool{false, true} }), 4, 1},
		"under a lease line":   {with(pairs(t, 4, 1, 2, -1), func(p *mine.Problem) { p.Earliest = []int32{0, 2, 1, 1} }), 1, 2},
		"allowed nowhere":      {with(pairs(t, 4, 1), func(p *mine.Problem) { p.Destinations[0].Barred = []bool{false, true} }), 0, 0},
		"phases do not matter": {with(pairs(t, 4, 1), func(p *mine.Problem) { p.Earliest, p.Groups = []int32{0, 0}, &mine.Groups{Of: []int32{-1, -1}} }), 5, 2},
		"best allowed destination": {with(pairs(t, -1, -1), func(p *mine.Problem) {
			p.Destinations = append(p.Destinations, mine.Destination{Barred: []bool{false, true}})
			p.Quantities[0].Amount = append(p.Quantities[0].Amount, []float64{10, 50})
		}), 9, 2},
	} {
		for _, e := range engine.All() {
			if e.Name == "section" {
				continue
			}
			got, err := Find(t.Context(), c.problem, &site.Site{}, e, !e.Heuristic)
			if err != nil || math.Abs(got.Value-c.value) > 1e-12*c.value || got.Blocks != c.blocks {
				t.Errorf("%s, %s: got %+v, %v", name, e.Name, got, err)
			}
		}
	}
}

func TestWeightsKeepDecimalsExact(t *testing.T) {
	values := []float64{0.1, 0.2, -0.3, 123456.78}
	w := NewScaling(pairs(t, values...), values, values, 1).Weights(values)
	if w[0]+w[1]+w[2] != 0 || w[3]*10 != w[0]*12345678 || slices.Contains(w, 0) {
		t.Errorf("got %v", w)
	}
}

func TestAWrongPitFailsLoudly(t *testing.T) {
	closure := engine.Problem{Graph: pairs(t, 4, -1).Precedence, Weights: []int64{4, -1}}
	err := check("dinic", closure, []bool{false, false}, []upc.Flow{{From: 0, To: 1, Amount: 1}})
	if err == nil || !strings.Contains(err.Error(), "VERIFICATION FAILED") {
		t.Errorf("got %v", err)
	}
}
