package engine

// Problem: a maximum flow.
//
// Method: monotone pseudoflow with gap relabelling (Chandran and Hochbaum 2009,
// sections 4.3 to 4.6).
//
// Invariants: a label never overstates the distance to a deficit, and labels
// never fall from a root to its leaves. So an arc from a tree's lowest label to
// the label below always leads to another tree.

import (
	"context"

	"github.com/pitplan/pitplan/upc"
)

type labelledForest struct {
	*forest
	graph      *upc.Graph
	roots      *buckets
	label      []int32
	population []int32 // by label
	scanned    []int32 // by node: the arcs already tried at its label
	scratch    []int32
}

func pseudoflow(rule labelRule, order order) maxFlow {
	return func(ctx context.Context, p Problem) ([]upc.Flow, error) {
		n := len(p.Weights)
		f := labelledForest{
			forest: newForest(p.Weights), graph: p.Graph, roots: newBuckets(n, rule, order),
			label: make([]int32, n), population: make([]int32, n+1), scanned: make([]int32, n),
		}
		f.population[0] = int32(n)
		for v, weight := range p.Weights {
			if weight > 0 {
				f.relabel(int32(v), 1)
				f.wait(int32(v))
			}
		}
		for root := f.roots.take(); root != none; root = f.roots.take() {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if label := f.label[root]; int(label) == n || label > 0 && f.population[label-1] == 0 {
				f.retire(root)
			} else if !f.mergeFrom(root) {
				f.wait(root)
			}
		}
		return f.flows(), nil
	}
}

func (f *labelledForest) wait(root int32) { f.roots.add(root, f.label[root]) }

// mergeFrom searches the nodes under v that share its label for an arc to the
// label below. It merges at the first, and raises the nodes that have none.
func (f *labelledForest) mergeFrom(v int32) bool {
	label := f.label[v]
	for _, head := range f.graph.Needs(v, &f.scratch)[f.scanned[v]:] {
		if f.label[head] == label-1 {
			f.merge(v, head, f.wait)
			return true
		}
		f.scanned[v]++
	}
	for _, child := range f.children[v] {
		if f.label[child] == label && f.mergeFrom(child) {
			return true
		}
	}
	f.relabel(v, label+1)
	return false
}

// retire sets aside a tree that can reach no deficit.
func (f *labelledForest) retire(v int32) {
	f.relabel(v, int32(len(f.label)))
	for _, child := range f.children[v] {
		f.retire(child)
	}
}

func (f *labelledForest) relabel(v, label int32) {
	f.population[f.label[v]]--
	f.population[label]++
	f.label[v], f.scanned[v] = label, 0
}
