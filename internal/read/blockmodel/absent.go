package blockmodel

// What the file leaves out. Heights here are in benches from the bottom of the
// grid, one for each column x + NX*y.

import (
	"cmp"
	"math"
	"slices"
)

const (
	// oreOnlyShare is the part of the ground that a complete model may lack.
	oreOnlyShare = 0.02
	// sliver is the part of a cell that is put down to rounding.
	sliver = 0.01
)

func (l *loader) isRock(row int) bool { return l.weight[row] > 0 || l.holdsSomething(row, Value) }

// listedGround returns the height of each column's highest rock, or 0.
func (l *loader) listedGround() []float64 {
	area := int32(l.grid.NX * l.grid.NY)
	ground := make([]float64, area)
	for row, cell := range l.cellOf {
		if l.isRock(row) {
			ground[cell%area] = max(ground[cell%area], float64(cell/area+1))
		}
	}
	return ground
}

// listedShares returns the part of each cell that rows describe, as rock or air.
func (l *loader) listedShares() []float32 {
	shares := make([]float32, l.grid.Cells())
	for row, cell := range l.cellOf {
		shares[cell] += float32(l.shareOf(row))
	}
	return shares
}

// ownSurface returns the topography that the rows show, NaN for a column
// without rows, and decides whether they leave out too much to be believed.
func (l *loader) ownSurface() []float64 {
	surface, shares := l.listedGround(), l.listedShares()
	area := len(surface)
	var ground, absent, empty float64
	for column, top := range surface {
		listed := false
		for z := range l.grid.NZ {
			share := float64(shares[column+z*area])
			switch listed = listed || share > 0; {
			case float64(z+1) < top:
				ground, absent = ground+1, absent+max(1-share, 0)
			case float64(z+1) == top:
				ground, surface[column] = ground+1, float64(z)+min(share, 1)
			}
		}
		if !listed {
			surface[column] = math.NaN()
			empty++
		}
	}
	l.Summary.OreOnly = absent > max(oreOnlyShare*ground, 1) || empty > max(oreOnlyShare*float64(area), 1)
	return surface
}

// grow adds benches on top and padding around the sides.
func (l *loader) grow(benches float64) error {
	g := l.grid
	n := [3]float64{float64(g.NX), float64(g.NY), float64(g.NZ) + benches}
	var pad [2]float64
	for a := range pad {
		if n[a] == 1 && n[1-a] > 1 {
			continue // a section stays a section
		}
		if pad[a] = float64(l.Padding); l.PaddingSlope > 0 {
			pad[a] = math.Floor((n[2]-1)*g.Size[2]/math.Tan(l.PaddingSlope*math.Pi/180)/g.Size[a]+1e-6) + 1
		}
		n[a] += 2 * pad[a]
	}
	if err := l.checkCells(n, "check model.padding and model.surface"); err != nil {
		return err
	}
	for _, grid := range []*Grid{&l.grid, &l.frame.grid} {
		grid.Origin = grid.World(-pad[0], -pad[1], 0)
		grid.NX, grid.NY, grid.NZ = int(n[0]), int(n[1]), int(n[2])
	}
	l.Summary.Padding = [2]int{int(pad[0]), int(pad[1])}
	for row := 0; row < len(l.cellOf) && pad != [2]float64{}; row++ {
		x, y, z := g.Indices(int(l.cellOf[row]))
		l.cellOf[row] = int32(l.grid.Cell(x+int(pad[0]), y+int(pad[1]), z))
	}
	return nil
}

// fill grows the grid to its final size, and decides what every cell holds.
func (l *loader) fill() error {
	given, err := l.givenSurface()
	if err != nil {
		return err
	}
	surface, covered := heightsOf(given, l.grid)
	l.weighUnknown(surface)
	if err := l.clearAbove(surface, covered); err != nil {
		return err
	}
	own, old := l.ownSurface(), l.grid
	benches := 0.0
	if surface != nil {
		benches = max(0, math.Ceil(slices.Max(surface)-sliver)-float64(old.NZ))
	}
	if err := l.grow(benches); err != nil {
		return err
	}
	switch {
	case surface != nil && l.Summary.Padding != [2]int{}:
		// Hills in the padding may stand higher still.
		surface, _ = heightsOf(given, l.grid)
		if extra := math.Ceil(slices.Max(surface)-sliver) - float64(l.grid.NZ); extra > 0 {
			if err := l.checkCells([3]float64{float64(l.grid.NX), float64(l.grid.NY), float64(l.grid.NZ) + extra}, "check model.surface"); err != nil {
				return err
			}
			l.grid.NZ += int(extra)
			l.frame.grid.NZ = l.grid.NZ
		}
	case surface != nil:
	case l.Summary.OreOnly:
		surface = slices.Repeat([]float64{math.Ceil(slices.Max(l.listedGround()))}, l.grid.NX*l.grid.NY)
	default:
		surface = l.spreadSurface(own, old)
	}
	l.Summary.AddedBenches = l.grid.NZ - old.NZ
	l.fillBelow(surface)
	l.warnOfAbsent(given != nil, surface)
	return nil
}

// spreadSurface gives columns without rows the height of the nearest with some.
func (l *loader) spreadSurface(own []float64, old Grid) []float64 {
	plan := Grid{NX: l.grid.NX, NY: l.grid.NY, NZ: 1}
	source := slices.Repeat([]int32{-1}, plan.Cells())
	for column, height := range own {
		if x, y, _ := old.Indices(column); !math.IsNaN(height) {
			source[plan.Cell(x+l.Summary.Padding[0], y+l.Summary.Padding[1], 0)] = int32(column)
		}
	}
	spread(plan, source)
	surface := make([]float64, len(source))
	for column, from := range source {
		if from >= 0 {
			surface[column] = own[from]
		}
	}
	return surface
}

// spread replaces each negative code with that of the nearest cell that has one.
func spread(g Grid, codes []int32) {
	var ring, next []int32
	for cell, code := range codes {
		if code >= 0 {
			ring = append(ring, int32(cell))
		}
	}
	for ; len(ring) > 0 && len(ring) < len(codes); ring, next = next, ring[:0] {
		for _, step := range [][3]int{{0, 0, 1}, {0, 0, -1}, {1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}} {
			for _, cell := range ring {
				x, y, z := g.Indices(int(cell))
				if x, y, z = x+step[0], y+step[1], z+step[2]; min(x, y, z) < 0 || x >= g.NX || y >= g.NY || z >= g.NZ {
					continue
				}
				if to := g.Cell(x, y, z); codes[to] < 0 {
					codes[to], next = codes[cell], append(next, int32(to))
				}
			}
		}
	}
}

// fillBelow adds waste wherever the rows leave room under the surface.
func (l *loader) fillBelow(surface []float64) {
	s, cells := &l.Summary, l.grid.Cells()
	l.Content = make([]Content, cells)
	total := make([]float64, cells)
	if l.frame.rows[0] != nil {
		l.frame.rowOf = slices.Repeat([]int32{-1}, cells)
	}
	for row, cell := range l.cellOf {
		if total[cell] += l.weight[row]; l.isRock(row) {
			l.Content[cell] = Listed
		}
		if l.frame.rowOf != nil {
			l.frame.rowOf[cell] = int32(row)
		}
	}
	density := 1.0 // without densities, weights are volumes
	if l.weighed() {
		density = cmp.Or(l.Density, s.Density)
	}
	if l.WasteDensity != nil && (l.weighed() || *l.WasteDensity == 0) {
		density = *l.WasteDensity
	}
	var count [3]int
	l.added = make([]float64, cells)
	for cell, listed := range l.listedShares() {
		room := min(surface[cell%len(surface)]-float64(cell/len(surface)), 1) - float64(listed)
		if room > sliver && density > 0 {
			l.added[cell] = float64(room * l.grid.Volume() * density)
			total[cell] += l.added[cell]
			s.WasteTonnes += l.added[cell]
			l.Content[cell] = cmp.Or(l.Content[cell], Filled)
		}
		count[l.Content[cell]]++
	}
	s.Air, s.Listed, s.Filled = count[Air], count[Listed], count[Filled]
	if l.total = total; l.weighed() {
		l.Tonnes, l.Added, s.WasteDensity = total, l.added, density
	} else {
		s.WasteTonnes = 0
	}
}

func (l *loader) warnOfAbsent(surfaceGiven bool, surface []float64) {
	s := l.Summary
	if l.WasteDensity != nil && *l.WasteDensity == 0 {
		return
	}
	if s.OreOnly && !surfaceGiven {
		top := l.Elevation(l.grid.World(0, 0, surface[0])[2])
		l.warn("the file seems to hold ore blocks only, so the ground around them was filled with waste up to its highest block, at %s; "+
			"set model.surface to the real topography", plain(top))
	}
	switch {
	case l.WasteDensity != nil:
	case s.WasteTonnes > 0:
		l.warn("%.0f t of waste that the file leaves out below the surface were filled in at a density of %.4g; set model.waste_density, or 0 for air",
			s.WasteTonnes, s.WasteDensity)
	case s.Filled > 0:
		l.warn("%d cells below the surface are absent from the file, and are taken as waste; set model.waste_density = 0 if they are air", s.Filled)
	}
}
