package lagrange

// Problem: the closure of a stack of layers, as Dagdelen and Johnson solve it
// (19th APCOM, 1986; described by Gamache and Auger, 2000).
//
// Each layer is solved alone, and only what its pit has left over is passed to
// the next. That forgets who paid for which waste: if a later layer drops the
// payer, the waste stays paid. The result is a closure, but not always the
// heaviest, so it serves for comparison and never as a bound.

import (
	"context"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// surplusTransfer returns the first layer that holds each node, like upc.Solver.Solve.
func surplusTransfer(ctx context.Context, g *upc.Graph, layers int, weights []int64) ([]int32, error) {
	solver, width := upc.NewSolver(g, 1, nil), g.Nodes()
	entry, surplus := make([]int32, width), make([]int64, width)
	for t := range layers {
		for v := range surplus {
			surplus[v] += weights[t*width+v]
		}
		outside, err := solver.Solve(ctx, slices.Clone(surplus), nil)
		if err != nil {
			return nil, err
		}
		for flow := range solver.Flows() {
			surplus[flow.From] -= flow.Amount
			surplus[flow.To] += flow.Amount
		}
		for v, out := range outside {
			if out == 1 {
				entry[v], surplus[v] = int32(t+1), 0
			} else {
				surplus[v]++ // so that a tie keeps what is mined already
			}
		}
	}
	return entry, nil
}

func weightOf(entry []int32, weights []int64) (sum int64) {
	for node, weight := range weights {
		if int(entry[node%len(entry)]) <= node/len(entry) {
			sum += weight
		}
	}
	return sum
}

// A poor block and a rich one lie under the same waste. The rich one pays for
// the waste in the first layer, and the second layer drops it.
func TestSurplusTransferIsWrongWhereExactTransferIsRight(t *testing.T) {
	g, err := upc.FromLists([][]int32{{2}, {2}, nil})
	if err != nil {
		t.Fatal(err)
	}
	weights := []int64{100, 300, -200, 0, -500, 0}
	surplus, err := surplusTransfer(t.Context(), g, 2, weights)
	if err != nil || !slices.Equal(surplus, []int32{0, 2, 0}) || weightOf(surplus, weights) != -100 {
		t.Errorf("surplus transfer gives %v and error %v; want the poor block and the waste, at a loss of 100", surplus, err)
	}
	exact, err := upc.NewSolver(g, 2, nil).Solve(t.Context(), weights, nil)
	if err != nil || !slices.Equal(exact, []int32{2, 2, 2}) {
		t.Errorf("exact transfer gives %v and error %v; want nothing mined", exact, err)
	}

	weights[4] = 0
	if surplus, err = surplusTransfer(t.Context(), g, 2, weights); err != nil || weightOf(surplus, weights) != 200 {
		t.Errorf("with nothing dropped, surplus transfer gives %v and error %v; want all three blocks", surplus, err)
	}
}

// BenchmarkTransfer times one cold pricing at the best multipliers: by layer
// transfer, on the whole graph with its arcs stored, and by surplus transfer.
func BenchmarkTransfer(b *testing.B) {
	eachSharedMine(b, func(b *testing.B, m *presolve.Model) {
		s := &Solver{Solver: dual.New(b.Context(), m, 1)}
		s.Solve(b.Context(), bundleTolerance)
		weights, scale := s.Weights(s.Multipliers)
		exact, err := upc.NewSolver(m.Graph, m.Periods, nil).Solve(b.Context(), weights, nil)
		if err != nil {
			b.Fatal(err)
		}
		b.Run("layers", func(b *testing.B) {
			for b.Loop() {
				_, err = upc.NewSolver(m.Graph, m.Periods, nil).Solve(b.Context(), weights, nil)
			}
		})
		b.Run("whole-graph", func(b *testing.B) {
			for b.Loop() {
				_, err = upc.MaxClosure(b.Context(), stack(m), weights)
			}
		})
		b.Run("surplus", func(b *testing.B) {
			var entry []int32
			for b.Loop() {
				entry, err = surplusTransfer(b.Context(), m.Graph, m.Periods, weights)
			}
			b.ReportMetric(float64(weightOf(exact, weights)-weightOf(entry, weights))/scale, "lost")
		})
		if err != nil {
			b.Fatal(err)
		}
	})
}

func stack(m *presolve.Model) *upc.Graph {
	width, start := int32(m.Units()), []int32{0}
	var heads []int32
	for node := range width * int32(m.Periods) {
		first := len(heads)
		heads = append(heads, m.Graph.Needs(node%width, nil)...)
		for i := range heads[first:] {
			heads[first+i] += node - node%width
		}
		if int(node/width)+1 < m.Periods {
			heads = append(heads, node+width)
		}
		start = append(start, int32(len(heads)))
	}
	g, _ := upc.NewGraph(start, slices.Clip(heads)) // every arc is in range
	return g
}
