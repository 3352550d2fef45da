package upc

// Problem: for each node, find the nearest of its indirect needs that lie at least
// a given height away. All others that far are needed by those.
//
// They are found by a search that stops at that height. The result is a list of steps
// between cells, and nodes whose lists are equal share one. Under one slope pattern,
// only the distance to the grid's sides can change the list, so few searches are made.

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Beyond returns a graph on the given nodes, renumbered by their place in the list.
// In it, each needs what it needs here, however indirectly, at least rise benches higher
// or, if rise is negative, lower. What those imply is mostly left out.
//
// The nodes lie on a grid of the given size. cells gives each of this graph's nodes its
// own cell, numbered as for NewGrid. Nil means that node v is cell v.
//
// A node that is marked in hollow, which may be nil, only passes needs on: no arc of the
// result starts or ends there. A node outside the list must need no listed one.
func (g *Graph) Beyond(nodes []int32, size [3]int, cells []int32, hollow []bool, rise int) *Graph {
	f := &frontFinder{Graph: g, cells: cells, area: int32(size[0] * size[1]), rise: int32(rise), seen: make([]uint32, g.nodes)}
	beyond := &Graph{nodes: len(nodes), grid: &grid{}, cellOf: make([]int32, len(nodes)), spans: make([]span, len(nodes))}
	for i, v := range nodes {
		if beyond.cellOf[i] = f.cell(v); hollow != nil && hollow[v] {
			if f.hollow == nil {
				f.hollow = make([]bool, g.nodes)
			}
			f.hollow[v] = true
		}
	}
	byList, byClipping := map[string]span{}, map[[5]int32]span{}
	uniform := g.grid != nil && !g.isListed() && g.grid.patternOf == nil && slices.Equal(cells, g.cellOf) && f.area == g.grid.nx*g.grid.ny
	var reach, benches int32
	var boxed []Offset
	if uniform {
		benches = max(f.rise, -f.rise) + g.grid.reach
		reach = g.grid.sideways(benches)
		if benches-g.grid.reach < g.grid.nz && g.grid.reversed == (rise < 0) && rise != 0 {
			boxed = boxedFront(g.grid.patterns[0], max(f.rise, -f.rise))
		}
		// A part of the grid has the same fronts as the whole, unless it has cut some chain.
		uniform = g.cellOf == nil || boxed != nil && !g.cutsChains(nodes)
	}
	var key []byte
	share := func(steps []int32) span {
		key, _ = binary.Append(key[:0], binary.LittleEndian, steps) // a list of numbers always encodes
		known, found := byList[string(key)]
		if !found {
			known = span{int32(len(beyond.grid.steps)), int32(len(beyond.grid.steps) + len(steps))}
			byList[string(key)], beyond.grid.steps = known, append(beyond.grid.steps, steps...)
		}
		return known
	}
	for i, v := range nodes {
		if f.isHollow(v) {
			continue
		}
		if uniform {
			clipping := g.grid.clipping(f.cell(v), reach, benches)
			usual, found := byClipping[clipping]
			if !found && boxed != nil {
				usual = share(g.grid.clip(boxed, f.cell(v)))
			} else if !found {
				usual = share(f.front(v, false))
			}
			byClipping[clipping] = usual
			if f.hollow == nil || !slices.ContainsFunc(beyond.grid.steps[usual.from:usual.to], func(step int32) bool {
				if g.cellOf == nil {
					return f.hollow[v+step]
				}
				w := g.nodeOf[cells[v]+step]
				return w >= 0 && f.hollow[w]
			}) {
				beyond.spans[i] = usual
				continue
			}
		}
		beyond.spans[i] = share(f.front(v, true))
	}
	beyond.nodeOf = places(beyond.cellOf, size[0]*size[1]*size[2])
	return beyond
}

// sideways returns the furthest that a chain can go along x or y within the given height.
func (g *grid) sideways(benches int32) (cells int32) {
	for _, o := range g.patterns[0] {
		cells = max(cells, (max(o.DX, -o.DX, o.DY, -o.DY)*benches+o.DZ-1)/o.DZ)
	}
	return cells
}

// clipping returns a cell's distances to the four sides and the end of the grid, as far as they matter.
func (g *grid) clipping(cell, sideways, benches int32) [5]int32 {
	x, y, room := cell%g.nx, cell/g.nx%g.ny, cell/(g.nx*g.ny)
	if !g.reversed {
		room = g.nz - 1 - room
	}
	return [5]int32{min(x, sideways), min(g.nx-1-x, sideways), min(y, sideways), min(g.ny-1-y, sideways), min(room, benches)}
}

type frontFinder struct {
	*Graph
	cells      []int32
	area, rise int32
	// hollow marks only listed nodes, and is nil if there are none.
	hollow []bool
	// seen holds round for a node that the search has met, and round+1 once another implies it.
	seen               []uint32
	round              uint32
	near, far, scratch []int32
}

func (f *frontFinder) cell(v int32) int32 {
	if f.cells == nil {
		return v
	}
	return f.cells[v]
}

func (f *frontFinder) isHollow(v int32) bool { return f.hollow != nil && f.hollow[v] }

// front returns the steps from a node to its front, which are valid until the next call.
func (f *frontFinder) front(v int32, pastHollows bool) []int32 {
	base, sign := f.cell(v)/f.area, int32(cmp.Compare(f.rise, 0))
	distance := func(w int32) int32 { return sign * (f.cell(w)/f.area - base) }
	f.round += 2
	f.near, f.far, f.seen[v] = append(f.near[:0], v), f.far[:0], f.round
	for i := 0; i < len(f.near); i++ {
		for _, w := range f.Needs(f.near[i], &f.scratch) {
			if f.seen[w] == f.round {
				continue
			}
			if f.seen[w] = f.round; distance(w) < sign*f.rise || pastHollows && f.isHollow(w) {
				f.near = append(f.near, w)
			} else {
				f.far = append(f.far, w)
			}
		}
	}
	// Only a nearer node may stand for another, so a cycle cannot drop all its members.
	for _, w := range f.far {
		for _, further := range f.Needs(w, &f.scratch) {
			if f.seen[further] == f.round && distance(further) > distance(w) {
				f.seen[further]++
			}
		}
	}
	steps := f.near[:0]
	for _, w := range f.far {
		if f.seen[w] == f.round {
			steps = append(steps, f.cell(w)-f.cell(v))
		}
	}
	slices.Sort(steps)
	return steps
}

// isListed reports whether a graph has only lists of steps, and no patterns to make them from.
func (g *Graph) isListed() bool { return g.grid != nil && g.grid.listOf == nil }

// stored returns the graph with its arcs spelled out.
func (g *Graph) stored() *Graph {
	s := &Graph{nodes: g.nodes, start: make([]int32, g.nodes+1)}
	var scratch []int32
	for v := range int32(g.nodes) {
		s.heads = append(s.heads, g.Needs(v, &scratch)...)
		s.start[v+1] = int32(len(s.heads))
	}
	return s
}
