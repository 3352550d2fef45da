package site

import (
	"math"
	"slices"
)

// Grid places cells in the user's own coordinates. Cells are numbered
// x + nx*(y + ny*z), from 0, and z counts benches from the bottom up.
type Grid struct {
	// Count is nx, ny and nz.
	Count [3]int
	// Size is a cell's length along each of the grid's axes.
	Size [3]float64
	// Origin is the user's coordinates of cell 0, at its centre.
	Origin [3]float64
	// Step is the change in the user's coordinates from a cell to the next along
	// each axis. It carries any rotation, and the three are at right angles.
	Step [3][3]float64
	// Names are the user's names for the three coordinates.
	Names [3]string
	// Indexed says that the user's coordinates are indices and not lengths.
	Indexed bool
	// Downward says that the user's third coordinate grows with depth.
	Downward bool

	// IndexNames are the model's index columns when it has them beside
	// coordinates. Cell (x, y, z) has the indices IndexOrigin + IndexStep * (x, y, z).
	IndexNames             [3]string
	IndexOrigin, IndexStep [3]int

	// Placed, if not nil, is World, and Listed a cell's coordinates to the digit
	// as the model gives them.
	Placed func(place [3]float64) [3]float64
	Listed func(cell int) [3]float64
	// Aligned says that each Listed coordinate follows from the index along its own axis alone.
	Aligned bool
}

// IndexGrid returns a grid whose coordinates are indices that start at first.
func IndexGrid(count [3]int, size, first [3]float64) *Grid {
	return &Grid{
		Count: count, Size: size, Origin: first, Step: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		Names: [3]string{"ix", "iy", "iz"}, Indexed: true,
	}
}

// Cells returns the number of cells.
func (g *Grid) Cells() int { return g.Count[0] * g.Count[1] * g.Count[2] }

// Index returns a cell's place along each axis.
func (g *Grid) Index(cell int) [3]int {
	nx, ny := g.Count[0], g.Count[1]
	return [3]int{cell % nx, cell / nx % ny, cell / (nx * ny)}
}

// Cell is the inverse of Index. It returns -1 outside the grid.
func (g *Grid) Cell(index [3]int) int {
	for axis, i := range index {
		if i < 0 || i >= g.Count[axis] {
			return -1
		}
	}
	return index[0] + g.Count[0]*(index[1]+g.Count[1]*index[2])
}

// Point returns the user's coordinates of a place given in cells. Whole numbers
// are centres, so a cell's corners lie at plus and minus a half.
func (g *Grid) Point(place [3]float64) [3]float64 {
	point := g.Origin
	for axis, steps := range place {
		for k := range point {
			point[k] += steps * g.Step[axis][k]
		}
	}
	return point
}

// World is Point for drawing: it gives lengths even if the user's coordinates
// are indices, and its third coordinate always grows upward.
func (g *Grid) World(place [3]float64) [3]float64 {
	if g.Placed != nil {
		return g.Placed(place)
	}
	point := g.Point(place)
	if g.Indexed {
		for k := range point {
			point[k] *= g.Size[k]
		}
	}
	if g.Downward {
		point[2] = -point[2]
	}
	return point
}

// Place is the inverse of Point.
func (g *Grid) Place(point [3]float64) [3]float64 {
	var place [3]float64
	for axis, step := range g.Step {
		var along, length float64
		for k := range point {
			along += (point[k] - g.Origin[k]) * step[k]
			length += step[k] * step[k]
		}
		place[axis] = along / length
	}
	return place
}

// CellAt returns the cell that holds a point in the user's coordinates, or -1.
func (g *Grid) CellAt(point [3]float64) int {
	var index [3]int
	for axis, steps := range g.Place(point) {
		if !(steps >= -0.5 && steps < float64(g.Count[axis])-0.5) {
			return -1
		}
		index[axis] = int(math.Floor(steps + 0.5))
	}
	return g.Cell(index)
}

// Cell returns the block's cell. The site must have a Grid.
func (s *Site) Cell(block int) int {
	if s.Cells == nil {
		return block
	}
	return int(s.Cells[block])
}

// Index returns the block's place along each axis. The third is its bench, from the bottom up.
func (s *Site) Index(block int) [3]int { return s.Grid.Index(s.Cell(block)) }

// Coordinates returns the block's centre in the user's coordinates, free of
// the noise that a rotation leaves in the last digits.
func (s *Site) Coordinates(block int) [3]float64 {
	if s.Grid.Listed != nil {
		return s.Grid.Listed(s.Cell(block))
	}
	index := s.Index(block)
	point := s.Grid.Point([3]float64{float64(index[0]), float64(index[1]), float64(index[2])})
	for k := range point {
		point[k] = math.Round(point[k]*1e6)/1e6 + 0 // adding 0 turns -0 into 0
	}
	return point
}

// Finder returns a function from a cell to its block, or to -1 if the cell is
// -1 or holds none. The site must have a Grid.
func (s *Site) Finder() func(cell int) int {
	if s.Cells == nil {
		return func(cell int) int { return cell }
	}
	if slices.IsSorted(s.Cells) {
		return func(cell int) int {
			if block, found := slices.BinarySearch(s.Cells, int32(cell)); found {
				return block
			}
			return -1
		}
	}
	blocks := make(map[int32]int32, len(s.Cells))
	for block, cell := range s.Cells {
		blocks[cell] = int32(block)
	}
	return func(cell int) int {
		if block, found := blocks[int32(cell)]; found {
			return int(block)
		}
		return -1
	}
}
