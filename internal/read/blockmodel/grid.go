package blockmodel

import "math"

// Grid is a box of equal cells, numbered x + NX*(y + NY*z) with z upward.
type Grid struct {
	NX, NY, NZ int
	Size       [3]float64
	Origin     [3]float64 // the lower outer corner of cell 0, in world coordinates
	Rotation   float64    // the azimuth of the y axis, in degrees clockwise from north
}

// Cells returns the number of cells.
func (g Grid) Cells() int { return g.NX * g.NY * g.NZ }

// Cell returns the number of the cell at the given indices.
func (g Grid) Cell(x, y, z int) int { return x + g.NX*(y+g.NY*z) }

// Indices is the inverse of Cell.
func (g Grid) Indices(cell int) (x, y, z int) {
	row := cell / g.NX
	return cell % g.NX, row % g.NY, row / g.NY
}

// Volume returns the volume of one cell.
func (g Grid) Volume() float64 { return g.Size[0] * g.Size[1] * g.Size[2] }

// World returns the world coordinates of a point given in cells from the
// origin: (0, 0, 0) is the outer corner of cell 0 and (1, 1, 1) its inner one.
func (g Grid) World(x, y, z float64) [3]float64 {
	east, north := turn(g.Rotation).toWorld(x*g.Size[0], y*g.Size[1])
	return [3]float64{g.Origin[0] + east, g.Origin[1] + north, g.Origin[2] + float64(z*g.Size[2])}
}

// Centre returns the world coordinates of a cell's centre.
func (g Grid) Centre(cell int) [3]float64 {
	x, y, z := g.Indices(cell)
	return g.World(float64(x)+0.5, float64(y)+0.5, float64(z)+0.5)
}

// rotation converts between world axes and those of a rotated grid.
type rotation struct{ sin, cos float64 }

// turn sums the series itself, since the last bit of math.Sincos differs between platforms.
func turn(degrees float64) rotation {
	if degrees == 0 {
		return rotation{degrees, 1}
	}
	within := math.Remainder(degrees, 90)
	x := within * math.Pi / 180
	sin, cos := 1.0, 1.0
	for n := 20.0; n > 0; n -= 2 {
		sin, cos = 1-sin*x*x/(n*(n+1)), 1-cos*x*x/(n*(n-1))
	}
	sin *= x
	for range int(math.Round((degrees-within)/90)) & 3 {
		sin, cos = cos, -sin
	}
	return rotation{sin, cos}
}

func (r rotation) toWorld(u, v float64) (east, north float64) {
	return float64(u*r.cos) + float64(v*r.sin), float64(v*r.cos) - float64(u*r.sin)
}

func (r rotation) toGrid(east, north float64) (u, v float64) {
	return float64(east*r.cos) - float64(north*r.sin), float64(east*r.sin) + float64(north*r.cos)
}
