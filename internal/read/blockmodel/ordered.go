package blockmodel

// Files without coordinates, whose rows run through the whole grid in order.

import (
	"cmp"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

// givenSize returns the block size of a file that has no coordinates to show it.
func (l *loader) givenSize() ([3]float64, error) {
	size := l.BlockSize
	for a, name := range [3]string{l.columns.DX, l.columns.DY, l.columns.DZ} {
		if column := l.byName[name]; column != nil {
			size[a] = cmp.Or(size[a], column[0])
			if rows := rowsWhere(column, func(x float64) bool { return !(x > 0 && math.Abs(x-size[a]) <= 1e-3*x) }); rows != nil {
				return size, l.rowFault(rows, "%s is not the block size of %g", name, size[a]).Fixf("sub-blocks need coordinates, not indices")
			}
		}
	}
	if slices.Min(size[:]) > 0 {
		return size, nil
	}
	if l.columns.Tonnes == "" && (l.columns.Density != "" || l.Density > 0) || l.columns.Volume != "" || l.WasteDensity != nil && *l.WasteDensity > 0 {
		return size, fault.Key(l.Path, "model.block_size", "the file has no coordinates to show the size of its blocks").
			Fixf("give it, as in block_size = [10, 10, 5]")
	}
	l.warn("the file has no coordinates, so slopes take its blocks as cubes; set model.block_size")
	return [3]float64{1, 1, 1}, nil
}

// anchored puts a grid where the options say.
func (l *loader) anchored(g Grid) Grid {
	g.Origin, g.Rotation = [3]float64{}, 0
	if l.Origin != nil {
		g.Origin = *l.Origin
	}
	if l.Rotation != nil {
		g.Rotation = *l.Rotation
	}
	return g
}

// givenGrid sets the grid from the options. Cells are written back as indices
// from 0, or as coordinates if the plan gives an origin.
func (l *loader) givenGrid() error {
	size, err := l.givenSize()
	n := l.Options.Grid
	l.grid = l.anchored(Grid{NX: n[0], NY: n[1], NZ: n[2], Size: size})
	l.CoordinateNames, l.frame.grid = axisNames, l.grid
	if l.Origin == nil || l.Origin == l.header.Origin {
		l.CoordinateNames = [3]string{"ix", "iy", "iz"}
		l.frame.grid = Grid{NX: n[0], NY: n[1], NZ: n[2], Size: [3]float64{1, 1, 1}, Origin: [3]float64{-0.5, -0.5, -0.5}}
		if l.frame.down = l.DepthDown; l.DepthDown {
			l.frame.grid.Origin[2] = 0.5 - float64(n[2])
		}
	}
	if err == nil {
		l.compareHeader()
	}
	return err
}

func (l *loader) placeInOrder() error {
	if err := l.givenGrid(); err != nil {
		return err
	}
	g := l.grid
	if l.table.Rows > g.Cells() && l.table.Rows%g.Cells() == 0 {
		return fault.At(l.Path, 0, "has %d rows and no coordinates, which is %d realisations of the grid's %d cells", l.table.Rows, l.table.Rows/g.Cells(), g.Cells()).
			Fixf("save each in a file of its own, or check model.grid")
	}
	if l.table.Rows != g.Cells() {
		return fault.At(l.Path, 0, "has %d rows and no coordinates, but the grid has %d cells", l.table.Rows, g.Cells()).
			Fixf("check model.grid, or name the coordinates in model.columns")
	}
	l.cellOf = make([]int32, g.Cells())
	for row := range l.cellOf {
		x, y, z := g.Indices(row)
		if l.DepthDown {
			z = g.NZ - 1 - z
		}
		l.cellOf[row] = int32(g.Cell(x, y, z))
	}
	return nil
}

func (l *loader) readValues(f *table.File) error {
	if l.Surface != nil || l.SurfaceFile != "" || l.WasteDensity != nil {
		return fault.At(l.Path, 0, "is a value grid, which has no absent cells to fill").Fixf("remove model.surface and model.waste_density")
	}
	l.columns = Columns{}
	if err := l.givenGrid(); err != nil {
		return err
	}
	old := l.grid
	if err := l.grow(0); err != nil {
		return err
	}
	read, err := f.ReadValues(old.Cells())
	if err != nil {
		return err
	}
	l.Values = read.Values
	for _, mark := range l.Missing {
		for cell, x := range l.Values {
			if x == mark {
				l.Values[cell] = 0
				read.Missing++
			}
		}
	}
	if read.Missing > 0 {
		l.Summary.Missing = []Missing{{"value", read.Missing, read.FirstMissing, "taken as 0"}}
	}
	area := old.NX * old.NY
	for low, high := 0, old.NZ-1; l.DepthDown && low < high; low, high = low+1, high-1 {
		for i := range area {
			l.Values[low*area+i], l.Values[high*area+i] = l.Values[high*area+i], l.Values[low*area+i]
		}
	}
	l.Summary.Format = "value grid: " + f.Format
	l.Summary.Rows, l.Summary.Listed, l.Summary.Filled = old.Cells(), old.Cells(), l.grid.Cells()-old.Cells()
	if l.grid != old {
		return l.padValues(old)
	}
	return nil
}

// padValues carries the sides of a value grid outward. Waste and empty cells
// repeat, and ore becomes the median waste.
func (l *loader) padValues(old Grid) error {
	waste := slices.DeleteFunc(slices.Clone(l.Values), func(x float64) bool { return x >= 0 })
	if len(waste) == 0 {
		return fault.Key(l.Path, "model.padding", "the grid has no negative value to show what waste costs").Fixf("remove the key")
	}
	usual, g, pad := median(waste), l.grid, l.Summary.Padding
	padded := make([]float64, g.Cells())
	for cell := range padded {
		x, y, z := g.Indices(cell)
		x, y = x-pad[0], y-pad[1]
		nearX, nearY := min(max(x, 0), old.NX-1), min(max(y, 0), old.NY-1)
		if padded[cell] = l.Values[old.Cell(nearX, nearY, z)]; padded[cell] > 0 && (x != nearX || y != nearY) {
			padded[cell] = usual
		}
	}
	l.Values = padded
	return nil
}

// median is exact up to sampleRows values, and 0 for none. Of two middle values it takes
// the upper, where stat.Quantile takes the lower, and stored certificates depend on which.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sorted := sortedSample(values)
	return sorted[len(sorted)/2]
}
