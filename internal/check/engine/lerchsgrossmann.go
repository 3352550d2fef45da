package engine

// Problem: a maximum flow.
//
// Method: while a strong node needs a weak one, merge their trees and normalise
// (Lerchs and Grossmann 1965, appendix; Hochbaum 2001, section 4.4).
//
// Invariant: each merger lowers the strong nodes' total weight, or leaves it and
// makes more nodes strong. They end as a closure that holds all the excess.

import (
	"context"
	"math/bits"
	"slices"

	"github.com/pitplan/pitplan/upc"
)

type markedForest struct {
	*forest
	graph  *upc.Graph
	strong []bool
}

func lerchsGrossmann(ctx context.Context, p Problem) ([]upc.Flow, error) {
	return lerchsGrossmannFrom(ctx, p, 0)
}

// scaledLerchsGrossmann solves for the leading bit of the weights, and then adds
// one bit at a time (Hochbaum 2001, section 6.3). Each adds at most 1 to a node's
// excess, which makes the method polynomial. It crosses trees of zero weight
// by ordinary mergers, where the paper takes a path of them at once.
func scaledLerchsGrossmann(ctx context.Context, p Problem) ([]upc.Flow, error) {
	var largest int64
	for _, weight := range p.Weights {
		largest = max(largest, weight)
	}
	return lerchsGrossmannFrom(ctx, p, bits.Len64(uint64(largest)>>1))
}

// lerchsGrossmannFrom starts with so many low bits of each weight left off.
func lerchsGrossmannFrom(ctx context.Context, p Problem, hidden int) ([]upc.Flow, error) {
	f := markedForest{newForest(p.Weights), p.Graph, make([]bool, len(p.Weights))}
	for v := range f.excess {
		f.excess[v] >>= hidden
	}
	for {
		if err := f.mergeAll(ctx); err != nil {
			return nil, err
		}
		if hidden--; hidden < 0 {
			return f.flows(), nil
		}
		for v, weight := range p.Weights {
			f.excess[v], f.flow[v] = 2*f.excess[v]+weight>>hidden&1, 2*f.flow[v]
		}
	}
}

func (f *markedForest) mergeAll(ctx context.Context) error {
	f.normalise()
	var scratch []int32
	weak := func(v int32) bool { return !f.strong[v] }
	markStrong := func(root int32) { f.mark(root, true) }
	for merged := true; merged; {
		merged = false
		for v := int32(len(f.strong)) - 1; v >= 0; v-- {
			for f.strong[v] {
				heads := f.graph.Needs(v, &scratch)
				i := slices.IndexFunc(heads, weak)
				if i < 0 {
					break
				}
				if err := ctx.Err(); err != nil {
					return err
				}
				f.merge(v, heads[i], markStrong)
				f.mark(v, f.excess[f.root(v)] > 0)
				merged = true
			}
		}
	}
	return nil
}

// normalise pushes all excess to the roots, and marks the strong trees afresh.
func (f *markedForest) normalise() {
	clear(f.strong)
	for v, parent := range f.parent {
		if parent == none {
			f.gather(int32(v))
		}
	}
	for v, excess := range f.excess {
		if excess > 0 {
			f.mark(int32(v), true)
		}
	}
}

func (f *markedForest) gather(v int32) {
	// Backwards, because a split moves the last child.
	for i := len(f.children[v]) - 1; i >= 0; i-- {
		child := f.children[v][i]
		f.gather(child)
		f.push(child)
	}
}

// mark sets the status of v and of the nodes under it. Those that a merger
// changes are connected, so it stops at nodes that are already right.
func (f *markedForest) mark(v int32, strong bool) {
	if f.strong[v] != strong {
		f.strong[v] = strong
		for _, child := range f.children[v] {
			f.mark(child, strong)
		}
	}
}
