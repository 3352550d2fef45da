// Package upc finds maximum closures: the heaviest set of nodes that holds
// everything its members need. An ultimate pit is one.
//
// It knows graphs and integer weights, and nothing of mines.
package upc

import (
	"errors"
	"fmt"
	"slices"
)

// Graph says which nodes each node needs. Cycles are allowed. A Graph never
// changes, so goroutines may share it.
type Graph struct {
	nodes int

	// An explicit graph: node v needs heads[start[v]:start[v+1]].
	start, heads []int32

	// A patterned graph generates its arcs. When it covers only part of the
	// grid, cellOf and nodeOf translate, with -1 for a cell left out.
	grid           *grid
	cellOf, nodeOf []int32
	spans          []span // by node, for a part of the grid
}

// NewGraph returns the graph in which node v needs needs[start[v]:start[v+1]].
// It keeps both slices.
func NewGraph(start, needs []int32) (*Graph, error) {
	if len(start) == 0 || start[0] != 0 || int(start[len(start)-1]) != len(needs) || !slices.IsSorted(start) {
		return nil, errors.New("upc: start must rise from 0 to the number of arcs")
	}
	nodes := len(start) - 1
	for _, head := range needs {
		if head < 0 || int(head) >= nodes {
			return nil, fmt.Errorf("upc: an arc leads to node %d, but there are only %d nodes", head, nodes)
		}
	}
	return &Graph{nodes: nodes, start: start, heads: needs}, nil
}

// FromLists returns the graph in which node v needs the nodes in lists[v].
func FromLists(lists [][]int32) (*Graph, error) {
	start := make([]int32, 1, len(lists)+1)
	var heads []int32
	for _, list := range lists {
		heads = append(heads, list...)
		start = append(start, int32(len(heads)))
	}
	return NewGraph(start, heads)
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return g.nodes }

// Needs returns the nodes that v needs directly. The result is read-only, and
// valid until scratch is next used. A nil scratch allocates.
func (g *Graph) Needs(v int32, scratch *[]int32) []int32 {
	if g.grid == nil {
		return g.heads[g.start[v]:g.start[v+1]]
	}
	return g.generate(v, scratch)
}

func (g *Graph) generate(v int32, scratch *[]int32) []int32 {
	if scratch == nil {
		scratch = new([]int32)
	}
	if g.cellOf == nil {
		*scratch = g.grid.appendNeeds((*scratch)[:0], v, g.grid.span(v))
		return *scratch
	}
	cells := g.grid.appendNeeds((*scratch)[:0], g.cellOf[v], g.spans[v])
	kept := 0
	for _, cell := range cells {
		node := g.nodeOf[cell]
		cells[kept] = node
		kept += int(^uint32(node) >> 31) // no branch: the edge of a pit is unpredictable
	}
	*scratch = cells[:kept]
	return *scratch
}

// Subgraph returns the graph on the given distinct nodes, renumbered by their
// place in the list. Arcs to other nodes are dropped.
func (g *Graph) Subgraph(nodes []int32) *Graph {
	if g.isListed() {
		return g.stored().Subgraph(nodes)
	}
	if g.grid != nil {
		cells := slices.Clone(nodes)
		if cells == nil {
			cells = []int32{}
		}
		if g.cellOf != nil {
			for i, v := range nodes {
				cells[i] = g.cellOf[v]
			}
		}
		return g.grid.part(cells, places(cells, g.grid.cells()))
	}
	place := places(nodes, g.nodes)
	most := 0
	for _, v := range nodes {
		most += int(g.start[v+1] - g.start[v])
	}
	sub := &Graph{nodes: len(nodes), start: make([]int32, len(nodes)+1), heads: make([]int32, 0, most)}
	for i, v := range nodes {
		for _, head := range g.heads[g.start[v]:g.start[v+1]] {
			if place[head] >= 0 {
				sub.heads = append(sub.heads, place[head])
			}
		}
		sub.start[i+1] = int32(len(sub.heads))
	}
	return sub
}

// places inverts a list of distinct numbers below size; the rest map to -1.
func places(list []int32, size int) []int32 {
	place := make([]int32, size)
	for i := range place {
		place[i] = -1
	}
	for i, v := range list {
		place[v] = int32(i)
	}
	return place
}

// Reverse returns the graph with every arc turned round.
func (g *Graph) Reverse() *Graph {
	if g.isListed() {
		return g.stored().Reverse()
	}
	if g.cellOf != nil {
		return g.grid.reverse().part(g.cellOf, g.nodeOf)
	}
	if g.grid != nil {
		return &Graph{nodes: g.nodes, grid: g.grid.reverse()}
	}
	start := make([]int32, g.nodes+2)
	for _, head := range g.heads {
		start[head+2]++
	}
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	heads := make([]int32, len(g.heads))
	for v := range int32(g.nodes) {
		for _, head := range g.heads[g.start[v]:g.start[v+1]] {
			heads[start[head+1]] = v
			start[head+1]++
		}
	}
	return &Graph{nodes: g.nodes, start: start[:g.nodes+1], heads: heads}
}

// Close adds to the set everything that its members need, however indirectly.
func (g *Graph) Close(set []bool) {
	if g.isUniform() {
		g.grid.close(set, g.grid.reversed)
		return
	}
	var stack, scratch []int32
	for v, in := range set {
		if in {
			stack = append(stack, int32(v))
		}
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, head := range g.Needs(v, &scratch) {
			if !set[head] {
				set[head] = true
				stack = append(stack, head)
			}
		}
	}
}
