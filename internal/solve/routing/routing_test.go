package routing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
	"github.com/pitplan/pitplan/upc"
)

// bundleValue solves the same LP by the bundle method, whose master fines missed rows too.
func bundleValue(t *testing.T, m *presolve.Model, periods []int16) (value float64, feasible bool) {
	window, slots := make([]int32, len(periods)), make([]presolve.Slot, len(periods))
	for b, period := range periods {
		window[b], slots[b] = int32(period), m.SlotOf(int32(period), 0)
	}
	lp := &lagrange.Solver{Solver: dual.NewWithin(t.Context(), m, 1, &upc.Window{First: window, Last: window}, slots)}
	lp.Improve(t.Context(), 1e-9, math.Inf(-1))
	return lp.Value(), lp.Feasible()
}

func TestEveryMoveLeavesTheLPsValue(t *testing.T) {
	made, refused := 0, 0
	for seed := range uint64(120) {
		p := tinymine.New(seed, 30)
		if seed%3 == 0 {
			p, _ = tinymine.Narrow(seed, 3)
		}
		if p.Groups != nil {
			continue
		}
		random, all := rand.New(rand.NewPCG(seed, 1)), &mine.Schedule{}
		for b := range int32(p.Blocks()) {
			all.Parcels = append(all.Parcels, mine.Parcel{Block: b, Fraction: 1})
		}
		m, _, _ := presolve.Pieces(p, all)
		var units, fines []float64
		for _, row := range m.Rows {
			units, fines = append(units, row.Scale/float64(m.Blocks())), append(fines, dual.FirstPenalty*m.ValueScale/float64(m.Blocks()))
		}
		periods := make([]int16, m.Blocks())
		for b := range periods {
			periods[b] = int16(random.IntN(m.Periods + 1))
		}
		router := NewLayout(m, units).NewRouter()
		if !router.Reset(t.Context(), periods, fines, 1e8) {
			t.Fatalf("%s: no first solution", p.Name)
		}
		before, feasible := bundleValue(t, m, periods)
		for range 15 {
			tolerance := 1e-6 * (m.ValueScale + math.Abs(before))
			if missed := router.Missed(nil); math.Abs(router.Value()-before) > tolerance || feasible != (missed == nil) {
				t.Fatalf("%s: value %v, missing rows %v, but the LP's is %v and feasible is %v", p.Name, router.Value(), missed, before, feasible)
			}
			next := slices.Clone(periods)
			var moves []Move
			for _, b := range random.Perm(len(periods))[:min(1+random.IntN(3), len(periods))] {
				next[b] = int16((int(next[b]) + 1 + random.IntN(m.Periods)) % (m.Periods + 1))
				moves = append(moves, Move{int32(b), periods[b], next[b]})
			}
			after, holds := bundleValue(t, m, next)
			// The least gain lies just to one side of the true one.
			side := float64(2*random.IntN(2) - 1)
			if router.Try(t.Context(), moves, after-before+side*(tolerance+1e-6*math.Abs(after))) != (side < 0) {
				t.Fatalf("%s: %v gains %v, and is judged wrongly from side %v", p.Name, moves, after-before, side)
			}
			if side < 0 {
				made, periods, before, feasible = made+1, next, after, holds
			} else {
				refused++
			}
		}
	}
	if made < 500 || refused < 500 {
		t.Errorf("only %d moves were made and %d refused", made, refused)
	}
}
