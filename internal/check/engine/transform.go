package engine

import (
	"context"

	"github.com/pitplan/pitplan/upc"
)

// bounded first drops the nodes that no positive node needs (Sahni 1996,
// chapter 4), and divides the weights by their common factor.
func bounded(solve method) method {
	return func(ctx context.Context, p Problem, prove bool) ([]bool, []upc.Flow, error) {
		pit := make([]bool, len(p.Weights))
		for v, weight := range p.Weights {
			pit[v] = weight > 0
		}
		p.Graph.Close(pit)
		var nodes []int32
		var inner Problem
		for v, needed := range pit {
			if needed {
				nodes, inner.Weights = append(nodes, int32(v)), append(inner.Weights, p.Weights[v])
			}
		}
		inner.Graph = p.Graph.Subgraph(nodes)
		if p.Place != nil {
			inner.Place = func(node int) [3]int { return p.Place(int(nodes[node])) }
		}
		unit := commonFactor(inner.Weights)
		for i := range inner.Weights {
			inner.Weights[i] /= unit
		}

		innerPit, flows, err := solve(ctx, inner, prove)
		if err != nil {
			return nil, nil, err
		}
		for i, v := range nodes {
			pit[v] = innerPit[i]
		}
		for i, f := range flows {
			flows[i] = upc.Flow{From: nodes[f.From], To: nodes[f.To], Amount: f.Amount * unit}
		}
		return pit, flows, nil
	}
}

// commonFactor returns the greatest common divisor of the weights, or 1 if all are 0.
func commonFactor(weights []int64) int64 {
	var factor int64
	for _, weight := range weights {
		for rest := max(weight, -weight); rest != 0; {
			factor, rest = rest, factor%rest
		}
	}
	return max(factor, 1)
}

// reversed solves the reverse graph, in which waste looks for the ore that pays
// for it (Hochbaum 2001, section 6.1).
func reversed(find maxFlow) maxFlow {
	return func(ctx context.Context, p Problem) ([]upc.Flow, error) {
		mirror := Problem{Graph: p.Graph.Reverse(), Weights: make([]int64, len(p.Weights))}
		for v, weight := range p.Weights {
			mirror.Weights[v] = -weight
		}
		flows, err := find(ctx, mirror)
		for i, f := range flows {
			flows[i].From, flows[i].To = f.To, f.From
		}
		return flows, err
	}
}
