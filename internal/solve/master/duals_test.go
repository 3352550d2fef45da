package master_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/master"
	"github.com/pitplan/pitplan/upc"
)

// largeProblem has millions of tonnes in its rows, and every kind of limit.
func largeProblem(seed uint64, rows, variables int) *master.Problem {
	random := rand.New(rand.NewPCG(seed, 200))
	p := &master.Problem{ColumnStart: []int32{0}, ArcStart: []int32{0}}
	for r := range rows {
		row := master.Row{Min: math.Inf(-1), Max: 1e6 * (1 + 3*random.Float64()), Below: 1e4, Above: 1e4}
		switch r % 5 {
		case 0:
			row.Min = row.Max * random.Float64()
		case 1:
			row.Above = 2 * random.Float64()
		}
		p.Rows = append(p.Rows, row)
	}
	for i := range variables {
		p.Cost = append(p.Cost, 1e7*(random.Float64()-0.3))
		for _, r := range random.Perm(rows)[:4] {
			p.Coefficients = append(p.Coefficients, master.Coefficient{Row: int32(r), Value: 1e6 * (random.Float64() - 0.15)})
		}
		for range random.IntN(3) {
			p.Heads = append(p.Heads, int32(min(i+1+random.IntN(30), variables-1)))
		}
		p.ColumnStart, p.ArcStart = append(p.ColumnStart, int32(len(p.Coefficients))), append(p.ArcStart, int32(len(p.Heads)))
	}
	return p
}

// dualBound prices out the rows, and solves what is left as one closure.
func dualBound(t *testing.T, p *master.Problem, duals []float64) float64 {
	bound, reduced := 0.0, make([]float64, len(p.Cost))
	for r, dual := range duals {
		if dual != p.Rows[r].Clamp(dual) {
			t.Fatalf("row %+v cannot have the price %v", p.Rows[r], dual)
		}
		if dual > 0 {
			bound += dual * p.Rows[r].Max
		} else if dual < 0 {
			bound += dual * p.Rows[r].Min
		}
	}
	for i, cost := range p.Cost {
		reduced[i] = cost
		for _, c := range p.Column(int32(i)) {
			reduced[i] -= c.Value * duals[c.Row]
		}
	}
	graph, err := upc.NewGraph(p.ArcStart, p.Heads)
	if err != nil {
		t.Fatal(err)
	}
	weights, _ := upc.Scale(reduced)
	closure, err := upc.MaxClosure(t.Context(), graph, weights)
	if err != nil {
		t.Fatal(err)
	}
	for i, in := range closure {
		if in {
			bound += reduced[i]
		}
	}
	return bound
}

func TestDualsProveTheValueAt200Rows(t *testing.T) {
	for seed := range uint64(4) {
		p := largeProblem(seed, 200, 1500)
		got := master.Solve(t.Context(), p, master.Point{Z: make([]float64, len(p.Cost))})
		priced := 0
		for _, dual := range got.Duals {
			if dual != 0 {
				priced++
			}
		}
		if bound := dualBound(t, p, got.Duals); got.Status != master.Optimal || priced < 50 || math.Abs(bound-got.Value) > 1e-8*math.Abs(bound) {
			t.Errorf("seed %d: status %d and value %v, with %d prices that prove %v", seed, got.Status, got.Value, priced, bound)
		}
		for i, z := range got.Z {
			for _, head := range p.Above(int32(i)) {
				if z < 0 || z > 1 || z > got.Z[head]+1e-9 {
					t.Fatalf("seed %d: z[%d] = %v passes z[%d] = %v", seed, i, z, head, got.Z[head])
				}
			}
		}
	}
}

func TestAnEndedContextStopsTheSolve(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := largeProblem(0, 20, 100)
	if got := master.Solve(ctx, p, master.Point{Z: make([]float64, len(p.Cost))}); got.Status != master.Stopped {
		t.Errorf("status %d", got.Status)
	}
}

func TestASolveResumesFromItsBasis(t *testing.T) {
	p := largeProblem(1, 100, 600)
	first := master.Solve(t.Context(), p, master.Point{Z: make([]float64, len(p.Cost))})
	if again := master.Solve(t.Context(), p, first.Point); first.Pivots < 100 || again.Pivots != 0 || again.Status != master.Optimal {
		t.Errorf("%d pivots at first, then %d and status %d", first.Pivots, again.Pivots, again.Status)
	}
}

// countdown ends after it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAStopAtAnyStepLeavesAPointToResumeFrom(t *testing.T) {
	p := largeProblem(2, 40, 200)
	start := master.Point{Z: make([]float64, len(p.Cost))}
	for i := range start.Z {
		start.Z[i] = float64(i) / float64(len(start.Z)) // every variable is a group, so the first inversion is long
	}
	want := master.Solve(t.Context(), p, start)
	for asked := 0; asked < 600; asked += 37 {
		stopped := master.Solve(&countdown{t.Context(), asked}, p, start)
		if stopped.Status != master.Stopped || stopped.Pivots > asked {
			t.Fatalf("status %d after %d pivots, with the context asked %d times", stopped.Status, stopped.Pivots, asked)
		}
		if got := master.Solve(t.Context(), p, stopped.Point); math.Abs(got.Value/want.Value-1) > 1e-9 {
			t.Errorf("stopped at %d and resumed: value %v, want %v", asked, got.Value, want.Value)
		}
	}
}
