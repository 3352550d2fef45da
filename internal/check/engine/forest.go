package engine

import (
	"slices"

	"github.com/pitplan/pitplan/upc"
)

const none = -1

// forest is the normalised tree of Lerchs and Grossmann without its dummy root,
// as pseudoflow also keeps it.
//
// Invariants: only tree arcs carry flow, only roots hold excess, and an arc that
// points at its root carries some. A tree is strong if its root's excess is positive.
type forest struct {
	parent   []int32
	children [][]int32
	excess   []int64
	// flow and upward describe the arc between a node and its parent. It is
	// upward if the node needs the parent, and not the other way round.
	flow   []int64
	upward []bool
}

func newForest(weights []int64) *forest {
	n := len(weights)
	return &forest{
		parent: slices.Repeat([]int32{none}, n), children: make([][]int32, n),
		excess: slices.Clone(weights), flow: make([]int64, n), upward: make([]bool, n),
	}
}

// merge hangs the strong tree that holds tail from the arc tail -> head, and
// pushes its excess to the other tree's root. It reports each strong root that
// this makes or adds to.
func (f *forest) merge(tail, head int32, strongRoot func(int32)) {
	v, above, flow, upward := tail, head, int64(0), true
	for v != none {
		next, nextFlow, nextUpward := f.parent[v], f.flow[v], !f.upward[v]
		f.detach(v)
		f.parent[v], f.flow[v], f.upward[v] = above, flow, upward
		f.children[above] = append(f.children[above], v)
		v, above, flow, upward = next, v, nextFlow, nextUpward
	}
	for v = above; f.parent[v] != none; {
		parent := f.parent[v]
		moved := f.push(v)
		if f.parent[v] == none {
			strongRoot(v)
		}
		if moved == 0 {
			return
		}
		v = parent
	}
	if f.excess[v] > 0 {
		strongRoot(v)
	}
}

// push moves a node's excess to its parent, and returns how much went. If the
// arc cannot take it all, the tree splits there and the node keeps the rest.
func (f *forest) push(v int32) int64 {
	amount, parent := f.excess[v], f.parent[v]
	if f.upward[v] {
		f.flow[v] += amount
	} else {
		amount = min(amount, f.flow[v])
		f.flow[v] -= amount
	}
	f.excess[v] -= amount
	f.excess[parent] += amount
	if f.excess[v] > 0 {
		f.detach(v)
	}
	return amount
}

// detach moves the parent's last child into the place of v.
func (f *forest) detach(v int32) {
	if parent := f.parent[v]; parent != none {
		siblings := f.children[parent]
		last := len(siblings) - 1
		siblings[slices.Index(siblings, v)] = siblings[last]
		f.children[parent], f.parent[v] = siblings[:last], none
	}
}

func (f *forest) root(v int32) int32 {
	for f.parent[v] != none {
		v = f.parent[v]
	}
	return v
}

func (f *forest) flows() []upc.Flow {
	var flows []upc.Flow
	for v, parent := range f.parent {
		switch {
		case parent == none || f.flow[v] == 0:
		case f.upward[v]:
			flows = append(flows, upc.Flow{From: int32(v), To: parent, Amount: f.flow[v]})
		default:
			flows = append(flows, upc.Flow{From: parent, To: int32(v), Amount: f.flow[v]})
		}
	}
	return flows
}
