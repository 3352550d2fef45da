// Package nested splits shells: sets of nodes, each of which needs only itself and earlier ones.
//
// Problem: find the heaviest closure within each of several shells.
//
// Each shell that is to be split gets a layer of a stack to itself, and a window
// settles every other node, so one closure serves them all.
package nested

import (
	"context"

	"github.com/pitplan/pitplan/upc"
)

// Splitter holds a stack with at least as many layers as shells are split at once.
type Splitter struct {
	Solver *upc.Solver
	// Weights has room for the whole stack.
	Weights       []int64
	Nodes, Layers int
}

// Halves is a shell's heaviest closure, and the rest. Either may be empty.
type Halves struct{ Inner, Outer []int32 }

// Whole reports whether the shell did not come apart.
func (h *Halves) Whole() bool { return h.Inner == nil || h.Outer == nil }

// Split offers each shell to weigh, which either fills in its nodes' weights or
// declines it. The result has nil for a shell that was declined. It is nil
// itself if all were, or if the context ends. Nodes in no shell are left out.
func (s *Splitter) Split(ctx context.Context, shells [][]int32, weigh func(shell int, weights []int64) bool) []*Halves {
	window := &upc.Window{First: make([]int32, s.Nodes), Last: make([]int32, s.Nodes)}
	for v := range s.Nodes {
		window.First[v], window.Last[v] = int32(s.Layers), int32(s.Layers)
	}
	halves, layer := make([]*Halves, len(shells)), 0
	for i, nodes := range shells {
		next := layer
		if layer < s.Layers && weigh(i, s.Weights[layer*s.Nodes:][:s.Nodes]) {
			halves[i], next = &Halves{}, layer+1
		}
		for _, v := range nodes {
			window.First[v], window.Last[v] = int32(layer), int32(next)
		}
		layer = next
	}
	if layer == 0 {
		return nil
	}
	entry, err := s.Solver.Solve(ctx, s.Weights, window)
	if err != nil {
		return nil
	}
	for i, h := range halves {
		if h == nil {
			continue
		}
		for _, v := range shells[i] {
			if entry[v] == window.First[v] {
				h.Inner = append(h.Inner, v)
			} else {
				h.Outer = append(h.Outer, v)
			}
		}
	}
	return halves
}
