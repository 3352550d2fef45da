package upc

import "slices"

// isUniform reports whether the graph is a whole grid with one pattern.
func (g *Graph) isUniform() bool { return g.grid != nil && g.cellOf == nil && g.grid.patternOf == nil }

// close is Graph.Close for a uniform grid, or for its reverse. A run of cells along x needs one run for each
// offset, and every offset leads to a later bench, so one pass over the runs is enough.
func (g *grid) close(set []bool, downward bool) {
	full := slices.Repeat([]bool{true}, int(g.nx))
	for i := range g.ny * g.nz {
		row, sign := i, int32(1)
		if downward {
			row, sign = g.ny*g.nz-1-i, -1
		}
		y, z, cells := row%g.ny, row/g.ny, set[row*g.nx:(row+1)*g.nx]
		for from, to := nextRun(cells, 0); from < to; from, to = nextRun(cells, to) {
			for _, o := range g.patterns[0] {
				y, z := y+sign*o.DY, z+sign*o.DZ
				first, end := max(from+sign*o.DX, 0), min(to+sign*o.DX, g.nx)
				if y >= 0 && y < g.ny && z >= 0 && z < g.nz && first < end {
					copy(set[first+g.nx*(y+g.ny*z):], full[first:end])
				}
			}
		}
	}
}

// nextRun returns the first run of marked cells from the given one on, which is empty if there is none.
func nextRun(cells []bool, at int32) (from, to int32) {
	i := int(at)
	for i < len(cells) && !cells[i] {
		i++
	}
	from = int32(i)
	for i < len(cells) && cells[i] {
		i++
	}
	return from, int32(i)
}
