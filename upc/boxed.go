package upc

// Under most slope patterns, whatever a chain reaches is also reached by one that never
// turns back along x or y. Such a chain stays in the box between its two ends, so the
// sides of the grid cannot break it, and one front, clipped, serves every cell.

import "slices"

// boxedFront returns the front of a pattern at a rise, or nil if the pattern is not of that kind.
func boxedFront(pattern []Offset, rise int32) (front []Offset) {
	if !slices.Contains(pattern, Offset{DZ: 1}) {
		return nil
	}
	// No member of the front lies higher than one step from just below the rise.
	top := rise - 1 + slices.MaxFunc(pattern, func(a, b Offset) int { return int(a.DZ - b.DZ) }).DZ
	reach := (&grid{patterns: [][]Offset{pattern}}).sideways(top)
	lowest := lowestReach(pattern, reach, top, true)
	if !slices.Equal(lowest, lowestReach(pattern, reach, top, false)) {
		return nil
	}
	side := 2*reach + 1
	for column, z := range lowest {
		x, y := int32(column)%side-reach, int32(column)/side-reach
		implied := func(o Offset) bool {
			return leadsOut(x, y, o) && max(lowest[int32(column)-o.DX-side*o.DY], rise)+o.DZ <= z
		}
		if z <= top && !slices.ContainsFunc(pattern, implied) {
			front = append(front, Offset{x, y, max(z, rise)})
		}
	}
	return front
}

// leadsOut reports whether an offset that ends in a column starts between it and the origin.
func leadsOut(x, y int32, o Offset) bool {
	return min(x, 0) <= o.DX && o.DX <= max(x, 0) && min(y, 0) <= o.DY && o.DY <= max(y, 0)
}

// lowestReach returns, for the columns round the origin, the lowest height at which a chain arrives, or top+1.
func lowestReach(pattern []Offset, reach, top int32, boxed bool) []int32 {
	side := 2*reach + 1
	lowest := slices.Repeat([]int32{top + 1}, int(side*side))
	lowest[reach+side*reach] = 0
	for z := range top {
		for column, own := range lowest {
			for i := 0; own == z && i < len(pattern); i++ {
				o := pattern[i]
				x, y := int32(column)%side-reach+o.DX, int32(column)/side-reach+o.DY
				if at := x + reach + side*(y+reach); max(x, -x, y, -y) <= reach && (!boxed || leadsOut(x, y, o)) {
					lowest[at] = min(lowest[at], z+o.DZ)
				}
			}
		}
	}
	return lowest
}

// clip returns the steps of those offsets that stay in the grid, from one cell.
func (g *grid) clip(offsets []Offset, cell int32) (steps []int32) {
	x, y, z, sign := cell%g.nx, cell/g.nx%g.ny, cell/(g.nx*g.ny), int32(1)
	if g.reversed {
		sign = -1
	}
	for _, o := range offsets {
		if uint32(x+sign*o.DX) < uint32(g.nx) && uint32(y+sign*o.DY) < uint32(g.ny) && uint32(z+sign*o.DZ) < uint32(g.nz) {
			steps = append(steps, sign*(o.DX+g.nx*(o.DY+g.ny*o.DZ)))
		}
	}
	return steps
}

// cutsChains reports whether a chain from some nodes of a part of the grid could leave the part and come back to it.
func (g *Graph) cutsChains(nodes []int32) bool {
	whole, reached := &Graph{nodes: g.grid.cells(), grid: g.grid}, make([]bool, g.grid.cells())
	for _, v := range nodes {
		reached[g.cellOf[v]] = true
	}
	whole.Close(reached)
	var scratch []int32
	for cell, in := range reached {
		if in && g.nodeOf[cell] < 0 && slices.ContainsFunc(whole.Needs(int32(cell), &scratch), func(other int32) bool { return g.nodeOf[other] >= 0 }) {
			return true
		}
	}
	return false
}
