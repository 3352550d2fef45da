package slope

// A minimum search pattern (Caccetta and Giannini, 1988) is the fewest offsets
// whose chains reach every cell in a block's cone, up to a given height. A cell
// is in the cone when the line between the two centres is at least as steep as
// the wall in that direction.
//
// The offset straight up makes "reached" monotone in height, so all there is to
// know of a column is the lowest bench on which a chain reaches it. That is a
// shortest path over the offsets found so far. Where the cone enters the column
// lower than that, the column gets an offset of its own.
//
// Chains here never turn back along x or y. They therefore stay inside the box
// spanned by their two ends, and the sides of the grid cannot break one. It also
// makes each quadrant a problem of its own, solved in one sweep outward.

import (
	"math"

	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/upc"
)

// onTheWall keeps a centre that lies exactly on the wall inside the cone,
// whichever way the arithmetic rounds.
const onTheWall = 1 + 1e-9

// firstBench returns the lowest bench on which the column at (dx, dy) is in the
// cone of a sorted slope.
func (s Slope) firstBench(g blockmodel.Grid, dx, dy int) float64 {
	x, y := float64(dx)*g.Size[0], float64(dy)*g.Size[1]
	angle := s.at(math.Atan2(x, y)*180/math.Pi + g.Rotation)
	return max(1, math.Ceil(math.Hypot(x, y)*math.Tan(angle*math.Pi/180)/g.Size[2]/onTheWall))
}

// pattern returns the minimum search pattern of a slope, no wider than the
// grid, or nil if its offsets times the columns that it spans pass the budget.
func pattern(g blockmodel.Grid, s Slope, benches, budget int) []upc.Offset {
	s = s.sorted()
	throw := float64(benches) * g.Size[2] / math.Tan(s.flattest()*math.Pi/180) * onTheWall
	width := int(min(throw/g.Size[0]+1, float64(g.NX)))
	length := int(min(throw/g.Size[1]+1, float64(g.NY)))
	most := budget / (min(2*width, g.NX) * min(2*length, g.NY))
	offsets := []upc.Offset{{DZ: 1}}
	for _, sign := range [][2]int32{{1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
		cone := func(x, y int32) float64 { return s.firstBench(g, int(x*sign[0]), int(y*sign[1])) }
		for _, o := range quadrant(cone, int32(width), int32(length), int32(benches), most) {
			// Offsets on an axis turn up in both quadrants beside it.
			if (o.DX > 0 || sign[0] > 0) && (o.DY > 0 || sign[1] > 0) {
				offsets = append(offsets, upc.Offset{DX: o.DX * sign[0], DY: o.DY * sign[1], DZ: o.DZ})
			}
		}
		if len(offsets) > most {
			return nil
		}
	}
	return offsets
}

// quadrant returns the sideways offsets with DX and DY of at least 0. It gives
// up once there are more than most.
func quadrant(cone func(x, y int32) float64, width, length, benches int32, most int) []upc.Offset {
	var offsets []upc.Offset
	reached := make([]int32, width*length) // the lowest bench, or benches+1
	for column := int32(1); column < width*length && len(offsets) <= most; column++ {
		x, y := column%width, column/width
		lowest := benches + 1
		for _, o := range offsets {
			if o.DX <= x {
				lowest = min(lowest, reached[column-o.DX-width*o.DY]+o.DZ)
			}
		}
		if z := cone(x, y); z < float64(lowest) {
			lowest = int32(z)
			offsets = append(offsets, upc.Offset{DX: x, DY: y, DZ: lowest})
		}
		reached[column] = lowest
	}
	return offsets
}
