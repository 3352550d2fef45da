package certificate

// For any multipliers m, of the sign of the limits that they price, no schedule
// is worth more than
//
//	sum of m*limit  +  each flow at its maximum wherever its priced worth is positive
//	                +  the heaviest closure of the nodes "unit u is mined by period t",
//
// where node (u,t) weighs v(u,t) - v(u,t+1), and v is the unit's priced value at
// its best destinations (weak duality). Each v is rounded up to
// an integer before the differences are taken. The closure solver only suggests
// a flow: the bound is read from that flow by package flowproof, so a wrong flow
// could make it weaker but never false.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/pitplan/pitplan/internal/check/flowproof"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

var errTooLarge = unsound{errors.New("its multipliers are too large to price the blocks with")}

// prove returns a bound, and the gross size of the sums behind it.
func prove(ctx context.Context, p *prices, n *network) (bound, gross float64, err error) {
	n.trim(p.Problem, gainers(p, n))
	n.delay(int32(p.Periods))
	last, possible := n.lastPeriods(p.Problem)
	if !possible {
		return math.Inf(-1), 0, nil
	}
	values := nodeValues(p, n)
	if !settle(p, n, last, values) {
		return 0, 0, errTooLarge
	}
	demand(p, n, values)
	gain := limitLosses(values, p.Periods)
	weights, scale, err := weigh(values, n.first, p.Periods)
	if err != nil {
		return 0, 0, err
	}
	heaviest, err := boundClosures(ctx, n, weights, p.Periods)
	if err != nil {
		return 0, 0, err
	}
	total := new(big.Rat).SetInt64(heaviest)
	total.Quo(total, exact(scale)).Add(total, p.constant)
	if bound = nearest(total); math.IsInf(bound, 0) || math.IsInf(p.gross, 0) {
		return 0, 0, errTooLarge
	}
	if exact(bound).Cmp(total) < 0 {
		bound = math.Nextafter(bound, math.Inf(1))
	}
	return bound, p.gross + gain, nil
}

// turnover returns the gross cash of the first period's prices. When nothing pays, it alone shows how large rounding is.
func turnover(p *mine.Problem) (sum float64) {
	for _, q := range p.Quantities {
		for d := 0; q.Price != nil && d < len(q.Amount); d++ {
			for b, amount := range q.Amount[d] {
				if p.Allows(b, d) {
					sum += math.Abs(amount * q.Price[0])
				}
			}
		}
	}
	return sum
}

// gainers marks the nodes with a block that is due or not sure to lose in every period, or that a cut or a branch wants mined.
func gainers(p *prices, n *network) []bool {
	gains := make([]bool, n.graph.Nodes())
	for _, d := range n.due {
		gains[d.node] = true
	}
	for node := 0; node < len(gains) && p.cuts != nil; node++ {
		for t := range p.Periods {
			gains[node] = gains[node] || !(p.cuts.ofUnit(node, t) <= 0)
		}
	}
	best, scratch := make([]float64, p.Periods), make([]float64, p.Periods)
	for b, node := range n.nodeOf {
		if node >= 0 && !gains[node] && !p.IsAir(b) {
			p.blockValues(b, best, scratch)
			gains[node] = !(slices.Max(best) <= 0) || p.LastPeriod(b) < p.Periods
		}
	}
	return gains
}

// nodeValues returns v by node, then period.
func nodeValues(p *prices, n *network) []float64 {
	values := make([]float64, n.graph.Nodes()*p.Periods)
	for node := 0; node < len(n.source) && p.cuts != nil; node++ {
		for t := int(n.first[node]); t < p.Periods; t++ {
			values[node*p.Periods+t] = p.cuts.ofUnit(int(n.source[node]), t)
		}
	}
	best, scratch := make([]float64, p.Periods), make([]float64, p.Periods)
	for b, node := range n.nodeOf {
		if node < 0 || p.IsAir(b) {
			continue
		}
		p.blockValues(b, best, scratch)
		own := values[int(node)*p.Periods:]
		for t := int(n.first[node]); t < p.Periods; t++ {
			if own[t] == 0 {
				own[t] = best[t]
			} else {
				own[t] = math.Nextafter(own[t]+best[t], math.Inf(1))
			}
		}
	}
	return values
}

// demand prices the rows that say that a node is mined by its due period. Any price is valid, and this one outweighs all else.
func demand(p *prices, n *network, values []float64) {
	if n.due == nil {
		return
	}
	price := 1.0
	for own := range slices.Chunk(values, p.Periods) {
		price += 2 * max(slices.Max(own), -slices.Min(own))
	}
	if price += 2 * p.gross; !(price < math.MaxFloat64) {
		return // weigh will refuse
	}
	for _, d := range n.due {
		own := values[int(d.node)*p.Periods:]
		for t := n.first[d.node]; t <= d.period; t++ {
			own[t] = math.Nextafter(own[t]+price, math.Inf(1))
		}
		p.constant.Sub(p.constant, exact(price))
	}
}

// limitLosses returns the most that all nodes can gain. A loss greater than that changes nothing, but would coarsen the scale.
func limitLosses(values []float64, periods int) (gain float64) {
	for own := range slices.Chunk(values, periods) {
		gain += max(slices.Max(own), 0)
	}
	for i, value := range values {
		values[i] = max(value, -2*gain)
	}
	return gain
}

// weigh returns the weights by period, then node, and their units in one of money.
// A node weighs nothing before its first period, when no schedule holds it.
func weigh(values []float64, first []int32, periods int) (weights []int64, scale float64, err error) {
	total := 0.0
	for own := range slices.Chunk(values, periods) {
		later := 0.0
		for _, value := range slices.Backward(own) {
			total, later = total+math.Abs(value-later), value
		}
	}
	if !(total < 1e200) {
		return nil, 0, errTooLarge
	}
	scale = upc.ScaleFor(total)
	weights = make([]int64, len(values))
	for node, from := range first {
		var later int64
		for t := periods - 1; t >= int(from); t-- {
			value := int64(math.Ceil(values[node*periods+t] * scale))
			weights[t*len(first)+node], later = value-later, value
		}
	}
	return weights, scale, nil
}

func boundClosures(ctx context.Context, n *network, weights []int64, periods int) (int64, error) {
	if len(weights) == 0 {
		return 0, nil
	}
	solver := upc.NewSolver(n.graph, periods, n.links)
	if n.descent != nil {
		solver.Lag(n.descent.suggested)
	}
	window := &upc.Window{First: n.first, Last: slices.Repeat([]int32{int32(periods)}, len(n.first))}
	if _, err := solver.Solve(ctx, weights, window); err != nil {
		return 0, err
	}
	heaviest, err := flowproof.Bound(weights, solver.Flows(), n.arcs())
	if err != nil {
		return 0, fmt.Errorf("the closure solver's flow is wrong: %w", err)
	}
	return heaviest, nil
}
