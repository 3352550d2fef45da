package presolve_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func TestTheModelValuesSchedulesAsEvaluateDoes(t *testing.T) {
	for seed := range uint64(500) {
		p := tinymine.Odd(seed, 20)
		m, slots, _ := presolve.Pieces(p, tinymine.Schedule(seed, p))
		s, value, activity := &mine.Schedule{}, 0.0, make([]float64, len(p.Rows))
		for b, slot := range slots {
			s.Parcels = append(s.Parcels, m.Parcel(int32(b), slot, 1))
			amounts := make([]float64, m.Quantities)
			m.AddTo(amounts, int32(b), m.DestinationOf(slot), 1)
			for k, amount := range amounts {
				at := int(m.PeriodOf(slot))*m.Quantities + k
				value += amount * m.Cash[at]
				for _, use := range m.Uses[at] {
					activity[use.Row] += amount * use.Factor
				}
			}
			for _, e := range m.EntriesOf(int32(b)) {
				if e.Slot == slot {
					activity[e.Row] += e.Amount
				}
			}
		}
		e := mine.Evaluate(p, s)
		if math.Abs(value-e.NPV-e.Penalty) > 1e-9 || !slices.EqualFunc(activity, e.Activity, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%s: value %v with rows at %v, want %v with %v", p.Name, value, activity, e.NPV+e.Penalty, e.Activity)
		}
	}
}

func TestPresolveKeepsAnOptimum(t *testing.T) {
	trimmed := 0
	for seed := range uint64(400) {
		p := tinymine.New(seed, 5)
		if p.Groups != nil || len(p.Flows) > 0 {
			continue
		}
		m := presolve.New(p)
		if m.Blocks() < presolve.Whole(p).Blocks() {
			trimmed++
		}
		place := m.Places()
		all := tinymine.Optimum(p, nil)
		within := tinymine.Optimum(p, func(block, period int) bool { return place[block] >= 0 && period >= int(m.Earliest[place[block]]) })
		if within < all-1e-9 || all > m.CrudeBound() || !math.IsInf(all, -1) && all <= m.Floor() {
			t.Errorf("%s: the optimum is %v, and %v in the model, which puts it from %v to %v", p.Name, all, within, m.Floor(), m.CrudeBound())
		}
	}
	if trimmed < 30 {
		t.Errorf("only %d models leave any block out", trimmed)
	}
}

func TestCapacitiesAreRowsOfUseThatIsNeverNegative(t *testing.T) {
	p := &mine.Problem{
		Quantities: []mine.Quantity{{Amount: [][]float64{{1, 0}, nil}}, {Amount: [][]float64{{1, 1}, {1, -1}}}},
		Rows: []mine.Row{
			{Terms: []mine.Term{{Quantity: 0, Factor: 2}}},
			{Terms: []mine.Term{{Quantity: 0, Factor: -2}}},
			{Terms: []mine.Term{{Quantity: 1, Factor: 1}}},
			{Entries: []mine.Entry{{Amount: 1}}},
			{Entries: []mine.Entry{{Amount: -1}}},
		},
	}
	if got := presolve.Capacities(p); !slices.Equal(got, []bool{true, false, false, true, false}) {
		t.Errorf("got %v", got)
	}
}
