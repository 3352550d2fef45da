package search

import (
	"math"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

// eachLandscape visits seeded mines of whole blocks, each with a schedule that mines every block as early as it may.
func eachLandscape(t *testing.T, count uint64, visit func(l *Landscape, slots []presolve.Slot)) {
	t.Helper()
	for seed := range count {
		p := tinymine.New(seed, 60)
		m := presolve.Whole(p)
		if p.Groups != nil || m.Blocks() == 0 {
			continue
		}
		lp := &lagrange.Solver{Solver: dual.New(t.Context(), m, 1)}
		if lp.Solve(t.Context(), 1e-6) != lagrange.Converged {
			continue
		}
		slots := make([]presolve.Slot, m.Blocks())
		for b, period := range m.Earliest {
			slots[b] = m.SlotOf(period, 0)
		}
		visit(NewLandscape(m, Relaxation{lp.Duals(), lp.Levels(), lp.Totals(), lp.Support()}, slots), slots)
	}
}

func evaluate(m *presolve.Model, slots []presolve.Slot) *mine.Evaluation {
	s := &mine.Schedule{}
	for b, slot := range slots {
		if slot < m.Never() {
			s.Parcels = append(s.Parcels, m.Parcel(int32(b), slot, 1))
		}
	}
	return mine.Evaluate(m.Problem, s)
}

func demandPrecedence(t *testing.T, s *Search) {
	t.Helper()
	for _, v := range evaluate(s.Model, s.Slots()).Violations {
		if v.Kind != mine.BrokenLimit {
			t.Fatalf("%s: %+v", s.Problem.Name, v)
		}
	}
}

func demandFresh(t *testing.T, s *Search) {
	t.Helper()
	fresh := s.NewSearch(s.Slots(), 0)
	for b := range s.blocks {
		if s.blocks[b].held != fresh.blocks[b].held {
			t.Fatalf("%s: block %d is held by %v, want %v", s.Problem.Name, b, s.blocks[b].held, fresh.blocks[b].held)
		}
	}
	for i, list := range s.movable {
		if !slices.Equal(slices.Sorted(slices.Values(list)), fresh.movable[i]) {
			t.Fatalf("%s: list %d holds %v, want %v", s.Problem.Name, i, list, fresh.movable[i])
		}
		for place, b := range list {
			if int(s.blocks[b].place[i%2]) != place {
				t.Fatalf("%s: block %d has lost its place in list %d", s.Problem.Name, b, i)
			}
		}
	}
	for r, row := range s.rows {
		if math.Abs(row.activity-fresh.rows[r].activity) > 1e-9 {
			t.Fatalf("%s: row %d is at %v, want %v", s.Problem.Name, r, row.activity, fresh.rows[r].activity)
		}
	}
}

func TestStateEqualsAFreshOneAfterEveryMove(t *testing.T) {
	moves := 0
	eachLandscape(t, 80, func(l *Landscape, slots []presolve.Slot) {
		s := l.NewSearch(slots, 1)
		s.tuneAll(0, s.Periods, restingFirmness)
		for range 200 {
			before, frontier := s.Slots(), s.Below(s.Periods)
			s.attempt(int16(frontier), 1, 5*s.heat[frontier], mix{swap: 70, cone: 70, reroute: s.rerouting()})
			if !slices.Equal(before, s.Slots()) {
				moves++
			}
			demandFresh(t, s)
			demandPrecedence(t, s)
		}
		for range 4 {
			s.Round(t.Context(), 1)
			demandFresh(t, s)
			demandPrecedence(t, s)
		}
	})
	if moves < 2000 {
		t.Errorf("only %d moves were accepted", moves)
	}
}

func TestCrossoverNeverLoses(t *testing.T) {
	gains := 0
	eachLandscape(t, 200, func(l *Landscape, slots []presolve.Slot) {
		s, other := l.NewSearch(slots, 1), l.NewSearch(slots, 2)
		s.cool(t.Context(), 0, s.Periods, 3, 3)
		other.cool(t.Context(), 0, s.Periods, 3, 3)
		// Merits compare only under the same multipliers.
		for r := range s.rows {
			other.rows[r].multiplier = s.rows[r].multiplier
		}
		parents := max(s.Merit(), other.Merit())
		s.Crossover(other)
		demandFresh(t, s)
		demandPrecedence(t, s)
		if child := s.Merit(); child < parents-1e-7 {
			t.Errorf("%s: the child has merit %v, and a parent %v", l.Problem.Name, child, parents)
		} else if child > parents+1e-7 {
			gains++
		}
	})
	if gains < 20 {
		t.Errorf("only %d children beat both parents", gains)
	}
}

func TestPackingMeetsEveryCapacity(t *testing.T) {
	packed := 0
	eachLandscape(t, 120, func(l *Landscape, slots []presolve.Slot) {
		if !l.Packing || l.Links != nil {
			return
		}
		s := l.NewSearch(slots, 1)
		s.Settle(t.Context(), 20)
		s.Pack(t.Context(), 1, 2, 50)
		if packed++; !evaluate(l.Model, s.Slots()).Feasible() {
			t.Errorf("%s: %+v", l.Problem.Name, evaluate(l.Model, s.Slots()).Violations)
		}
	})
	if packed < 15 {
		t.Errorf("only %d mines were packed", packed)
	}
}
