// Package flowproof checks, in exact integers, that a flow proves a closure
// optimal. It trusts nothing from the solver that found them.
//
// Move any amounts of weight from nodes to nodes that they need, and call what
// each node then holds its excess. Nothing leaves a closure, so no closure
// weighs more than the sum of the positive excesses. A closure that weighs
// exactly that much is optimal (Picard 1976; Hochbaum 2001, section 5).
package flowproof

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/pitplan/pitplan/upc"
)

// Flow moves Amount from a node to a node that it needs.
type Flow = upc.Flow

var errOverflow = errors.New("the flow overflows 64-bit integers")

// Bound returns a weight that no closure exceeds. needs reports whether the
// graph has an arc, so the graph may be one that is never stored.
func Bound(weights []int64, flows iter.Seq[Flow], needs func(from, to int32) bool) (int64, error) {
	excess, err := excesses(weights, flows, needs)
	if err != nil {
		return 0, err
	}
	return sum(excess, func(v int) bool { return excess[v] > 0 })
}

// Check returns nil only if pit is a closure of g, no closure weighs more, and
// every closure that weighs as much contains it.
func Check(g *upc.Graph, weights []int64, pit []bool, flows []Flow) error {
	if len(weights) != g.Nodes() || len(pit) != g.Nodes() {
		return fmt.Errorf("%d weights and %d marks do not fit %d nodes", len(weights), len(pit), g.Nodes())
	}
	if err := checkClosed(g, pit); err != nil {
		return err
	}
	var scratch []int32
	excess, err := excesses(weights, slices.Values(flows), func(from, to int32) bool {
		return slices.Contains(g.Needs(from, &scratch), to)
	})
	if err != nil {
		return err
	}
	bound, boundErr := sum(excess, func(v int) bool { return excess[v] > 0 })
	weight, weightErr := sum(weights, func(v int) bool { return pit[v] })
	if boundErr != nil || weightErr != nil {
		return errOverflow
	}
	if weight != bound {
		return fmt.Errorf("the pit weighs %d, but the flow leaves room for %d", weight, bound)
	}
	forced := Forced(g, weights, flows)
	for v, in := range pit {
		if in && !forced[v] {
			return fmt.Errorf("the pit is not the smallest optimal one: it can do without node %d", v)
		}
	}
	return nil
}

func checkClosed(g *upc.Graph, pit []bool) error {
	var scratch []int32
	for v, in := range pit {
		if !in {
			continue
		}
		for _, needed := range g.Needs(int32(v), &scratch) {
			if !pit[needed] {
				return fmt.Errorf("the pit holds node %d without node %d, which it needs", v, needed)
			}
		}
	}
	return nil
}

// Forced returns the nodes that every optimal closure holds, given a maximum
// flow: such a closure holds each positive excess, and takes in no flow from outside.
func Forced(g *upc.Graph, weights []int64, flows []Flow) []bool {
	excess := slices.Clone(weights)
	// last and earlier chain the flows into each node, counting from 1.
	last, earlier := make([]int32, len(weights)), make([]int32, len(flows))
	for i, f := range flows {
		excess[f.From] -= f.Amount
		excess[f.To] += f.Amount
		if f.Amount > 0 {
			earlier[i], last[f.To] = last[f.To], int32(i+1)
		}
	}
	forced := make([]bool, len(weights))
	var stack, scratch []int32
	force := func(v int32) {
		if !forced[v] {
			forced[v], stack = true, append(stack, v)
		}
	}
	for v, e := range excess {
		if e > 0 {
			force(int32(v))
		}
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, needed := range g.Needs(v, &scratch) {
			force(needed)
		}
		for i := last[v]; i > 0; i = earlier[i-1] {
			force(flows[i-1].From)
		}
	}
	return forced
}

func excesses(weights []int64, flows iter.Seq[Flow], needs func(from, to int32) bool) ([]int64, error) {
	excess := slices.Clone(weights)
	// A running total may leave int64 and come back, as when flow goes round cycles.
	wraps := map[int32]int{}
	known := func(v int32) bool { return v >= 0 && int(v) < len(weights) }
	for f := range flows {
		if !known(f.From) || !known(f.To) || !needs(f.From, f.To) {
			return nil, fmt.Errorf("flow runs from node %d to node %d, where there is no arc", f.From, f.To)
		}
		if f.Amount < 0 {
			return nil, fmt.Errorf("the flow from node %d to node %d is negative", f.From, f.To)
		}
		if !add(&excess[f.From], -f.Amount) {
			wraps[f.From]--
		}
		if !add(&excess[f.To], f.Amount) {
			wraps[f.To]++
		}
	}
	for _, net := range wraps {
		if net != 0 {
			return nil, errOverflow
		}
	}
	return excess, nil
}

func sum(terms []int64, counts func(v int) bool) (int64, error) {
	var total int64
	for v, term := range terms {
		if counts(v) && !add(&total, term) {
			return 0, errOverflow
		}
	}
	return total, nil
}

// add reports whether the sum is exact.
func add(total *int64, term int64) bool {
	before := *total
	*total += term
	return (*total >= before) == (term >= 0)
}
