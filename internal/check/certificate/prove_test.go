package certificate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// tinyProblem uses every feature of the model. The stored certificate is of
// seed 14, so what a seed gives must never change.
func tinyProblem(seed uint64) (*mine.Problem, []float64) {
	source := rand.NewPCG(seed, 1)
	pick := func(n int) int { return int(source.Uint64() % uint64(n)) }
	const blocks, periods = 7, 3
	p := &mine.Problem{
		Name: "tiny", Periods: periods, DiscountRate: 0.1, Air: make([]bool, blocks), Earliest: make([]int32, blocks),
		Destinations: []mine.Destination{{Name: "mill", Barred: make([]bool, blocks)}, {Name: "dump"}},
		Quantities: []mine.Quantity{
			{Name: "value", Amount: [][]float64{make([]float64, blocks), make([]float64, blocks)}, Price: []float64{1, 1.5, 0.75}},
			{Name: "feed", Amount: [][]float64{make([]float64, blocks), nil}},
		},
		Flows: []mine.Flow{{Name: "reclaim", Max: 2, Amount: []float64{float64(pick(4)), 1}}},
	}
	lists, rock := make([][]int32, blocks), []int32{}
	for b := range blocks {
		for range pick(3) {
			lists[b] = append(lists[b], int32(min(b+pick(4), blocks-1)))
		}
		if p.Air[b] = b > 0 && pick(5) == 0; !p.Air[b] {
			rock = append(rock, int32(b))
			p.Earliest[b], p.Destinations[0].Barred[b] = int32(max(pick(12)-8, 0)), pick(6) == 0
			p.Quantities[0].Amount[0][b], p.Quantities[0].Amount[1][b] = float64(pick(300)-60)/10, float64(-pick(40))/10
			p.Quantities[1].Amount[0][b] = float64(1 + pick(3))
		}
	}
	p.Precedence, _ = upc.FromLists(lists)
	units := rock
	if seed%2 == 1 {
		p.Groups, units = &mine.Groups{Of: slices.Repeat([]int32{mine.NoGroup}, blocks)}, nil
		for i, b := range rock {
			if i > 0 && pick(8) == 0 {
				continue
			}
			if i == 0 || pick(2) == 0 {
				units, p.Groups.Names = append(units, int32(len(units))), append(p.Groups.Names, "bench")
			}
			p.Groups.Of[b] = int32(len(units) - 1)
		}
	}
	p.Rules = []mine.Rule{{Name: "lag", Arcs: []mine.Arc{{Unit: units[pick(len(units))], Needs: units[pick(len(units))], Lag: int32(pick(2))}}}}
	var multipliers []float64
	for t := range periods {
		p.Rows = append(p.Rows, mine.Row{
			Name: "feed", Period: t, Min: 1, Max: 4, Soft: t == 1, Penalty: 5,
			Terms:   []mine.Term{{Quantity: 1, Period: t, Factor: 1}, {Quantity: 1, Period: 0, Factor: 0.25}},
			Entries: []mine.Entry{{Block: rock[pick(len(rock))], Destination: int32(pick(2)), Period: int32(t), Amount: -1.5}},
		})
		multipliers = append(multipliers, float64(pick(60)-20)/10)
	}
	return p, multipliers
}

// lagrangian tries every period for every unit, and lets mine.Evaluate say
// which sequences are allowed and what each is worth.
func lagrangian(p *mine.Problem, multipliers []float64) float64 {
	worth := func(s *mine.Schedule) (value float64, allowed bool) {
		e := mine.Evaluate(p, s)
		value = e.NPV + e.Penalty
		for r, m := range multipliers {
			value -= m * e.Activity[r]
		}
		return value, !slices.ContainsFunc(e.Violations, func(v mine.Violation) bool { return v.Kind != mine.BrokenLimit })
	}
	fixed := 0.0
	for t, m := range multipliers {
		levels := make([]float64, p.Periods)
		levels[t] = p.Flows[0].Max
		flow, _ := worth(&mine.Schedule{Levels: [][]float64{levels}})
		fixed += max(m*p.Rows[t].Max, m*p.Rows[t].Min) + max(flow, 0)
	}
	best, periodOf := 0.0, make([]int32, p.Units())
	for code := range int(math.Pow(float64(p.Periods+1), float64(p.Units()))) {
		for u := range periodOf {
			periodOf[u], code = int32(code%(p.Periods+1)), code/(p.Periods+1)
		}
		s := &mine.Schedule{}
		for b := range int32(p.Blocks()) {
			unit := b
			if p.Groups != nil {
				unit = p.Groups.Of[b]
			}
			if unit != mine.NoGroup && int(periodOf[unit]) < p.Periods {
				s.Parcels = append(s.Parcels, mine.Parcel{Block: b, Destination: 1, Period: periodOf[unit], Fraction: 1})
			}
		}
		value, allowed := worth(s)
		if !allowed {
			continue
		}
		for i := range s.Parcels {
			s.Parcels[i].Destination = 0
			if milled, ok := worth(s); ok && milled > value {
				value = milled
			} else {
				s.Parcels[i].Destination = 1
			}
		}
		best = max(best, value)
	}
	return fixed + best
}

func TestProofEqualsBruteForce(t *testing.T) {
	for seed := range uint64(80) {
		p, multipliers := tinyProblem(seed)
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		want := lagrangian(p, multipliers)
		got, err := New(p, want, multipliers).Verify(t.Context(), p)
		if err != nil || math.Abs(got-want) > 1e-11 {
			t.Errorf("seed %d: proved %v (%v), want %v", seed, got, err, want)
		}
	}
}

func TestProofRoundsUpward(t *testing.T) {
	// In floats 1e16 + 1 - 1e16 is 0, but the block is worth 1.
	graph, _ := upc.FromLists([][]int32{nil})
	p := &mine.Problem{Precedence: graph, Periods: 1, Destinations: []mine.Destination{{}}}
	for _, amount := range []float64{1e16, 1, -1e16} {
		p.Quantities = append(p.Quantities, mine.Quantity{Amount: [][]float64{{amount}}, Price: []float64{1}})
	}
	if bound, err := (&Tree{Nodes: []Node{{}}}).Bound(t.Context(), p, 1); err != nil || bound < 1 {
		t.Errorf("proved %v (%v), want at least 1", bound, err)
	}
}

func TestHugeLossKeepsPrecision(t *testing.T) {
	graph, _ := upc.FromLists([][]int32{nil, {2}, nil})
	p := &mine.Problem{
		Precedence: graph, Periods: 1, Destinations: []mine.Destination{{}},
		Quantities: []mine.Quantity{{Amount: [][]float64{{0.3, 5, -5e19}}, Price: []float64{1}}},
	}
	if _, err := New(p, 0.3, nil).Verify(t.Context(), p); err != nil {
		t.Error(err)
	}
}

func TestOnlyRealArcsCarryFlow(t *testing.T) {
	graph, _ := upc.FromLists([][]int32{{1}, nil, nil})
	isArc := (&network{graph: graph, links: []upc.Link{{From: 0, To: 2, Back: 1}}}).arcs()
	want := [][2]int32{{0, 1}, {0, 3}, {1, 4}, {2, 5}, {3, 2}, {3, 4}}
	for from := range int32(6) {
		for to := range int32(6) {
			if isArc(from, to) != slices.Contains(want, [2]int32{from, to}) {
				t.Errorf("arc %d to %d: got %v", from, to, isArc(from, to))
			}
		}
	}
}
