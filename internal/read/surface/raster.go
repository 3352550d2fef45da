package surface

import (
	"math"

	"github.com/pitplan/pitplan/internal/fault"
)

// raster is heights at the nodes of a grid, row by row from the south-west, NaN where there is none.
type raster struct {
	count       [2]int
	first, step [2]float64
	heights     []float64
	rim         cloud // the nodes beside a blank
}

const (
	// maxNodes keeps a grid within 4 GiB.
	maxNodes = 1 << 29
	// No ground lies this low or this high, in metres or feet, so such numbers mark blanks whatever the header says.
	lowestGround, highestGround = -9999, 1e6
)

// newRaster checks a header's numbers.
func newRaster(path string, count, first, step [2]float64) (*raster, error) {
	for axis, n := range count {
		if !(n >= 1 && n == math.Trunc(n) && step[axis] > 0 && math.Abs(first[axis])+n*step[axis] < maxCoordinate) {
			return nil, fault.At(path, 0, "its header gives no grid on a map: %g by %g nodes, %g by %g apart", count[0], count[1], step[0], step[1]).
				Fixf("export the surface again")
		}
	}
	if count[0]*count[1] > maxNodes {
		return nil, fault.At(path, 0, "a grid of %.0f by %.0f nodes is too large", count[0], count[1]).Fixf("clip it to the mine, or make it coarser")
	}
	return &raster{count: [2]int{int(count[0]), int(count[1])}, first: first, step: step}, nil
}

func (g *raster) node(i, j int) point {
	return point{g.first[0] + float64(float64(i)*g.step[0]), g.first[1] + float64(float64(j)*g.step[1]), g.heights[i+j*g.count[0]]}
}

// finish makes the grid the surface.
func (g *raster) finish(r *reader, blank float64) error {
	nx, ny := g.count[0], g.count[1]
	if len(g.heights) != nx*ny {
		return fault.At(r.path, 0, "holds %d heights, and its header promises %d by %d", len(g.heights), nx, ny).Fixf("export or copy it again")
	}
	for i, z := range g.heights {
		if float32(z) == float32(blank) || !(z > lowestGround && z < highestGround) {
			g.heights[i] = math.NaN()
		}
	}
	isBlank := func(i, j int) bool { return math.IsNaN(g.heights[min(max(i, 0), nx-1)+min(max(j, 0), ny-1)*nx]) }
	var rim []point
	for j := range ny {
		for i := range nx {
			if isBlank(i, j) {
				continue
			}
			r.span = r.span.join(r.placed(g.node(i, j)))
			if isBlank(i-1, j) || isBlank(i+1, j) || isBlank(i, j-1) || isBlank(i, j+1) {
				rim = append(rim, g.node(i, j))
			}
		}
	}
	if rim == nil && isBlank(0, 0) {
		return fault.At(r.path, 0, "is blank at every node").Fixf("export the surface again")
	}
	g.rim, r.raster = newCloud(rim), g
	return nil
}

// height is bilinear in those of the four nodes around a place that are not blank.
func (g *raster) height(at point) (z float64, covered bool) {
	var index [2]int
	var share [2]float64
	covered = true
	for axis, n := range g.count {
		steps := (at[axis] - g.first[axis]) / g.step[axis]
		inside := min(max(steps, 0), float64(n-1))
		index[axis], share[axis] = int(inside), inside-math.Floor(inside)
		covered = covered && math.Abs(steps-inside) <= 0.5
	}
	var base, rise, total float64
	for j, north := range [2]float64{1 - share[1], share[1]} {
		for i, east := range [2]float64{1 - share[0], share[0]} {
			weight := float64(north * east)
			if weight == 0 {
				continue
			}
			if z := g.node(index[0]+i, index[1]+j)[2]; !math.IsNaN(z) {
				if total == 0 {
					base = z
				}
				rise, total = rise+float64(weight*(z-base)), total+weight
			}
		}
	}
	if total == 0 {
		return g.rim.height(at), false
	}
	return base + rise/total, covered
}
