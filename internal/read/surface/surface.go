// Package surface reads topography, and gives the height of the ground at any place.
//
// A certificate hashes what follows from these heights, so they must be the same on every
// platform. Products that feed sums are wrapped in float64(), which stops a compiler from fusing the two.
package surface

import (
	"fmt"
	"math"
)

// maxCoordinate is beyond any map.
const maxCoordinate = 1e10

// point is x (east), y (north) and z.
type point = [3]float64

// Surface is the ground. Goroutines may share it.
type Surface struct {
	// Warnings tell what was guessed or left out.
	Warnings []string
	// Gaps counts the rows of a point list that have no usable point, and FirstGap is the line of the first.
	Gaps, FirstGap int

	faces  *index
	lines  *linework
	raster *raster
	points cloud
	extent box // of the points
}

// Level returns flat ground.
func Level(z float64) *Surface {
	return &Surface{points: cloud{{0, 0, z}}, extent: box{-maxCoordinate, -maxCoordinate, maxCoordinate, maxCoordinate}}
}

// Height returns the elevation at a place, and whether the file covers the place.
// Where it does not, the elevation is that of its nearest part.
func (s *Surface) Height(x, y float64) (z float64, covered bool) {
	at := point{x, y}
	if s.raster != nil {
		return s.raster.height(at)
	}
	if s.faces != nil {
		if z, covered = s.faces.highest(at); covered {
			return z, true
		}
	}
	distance := math.Inf(1)
	switch {
	case s.lines != nil:
		z, covered = s.lines.height(at)
		_, distance = s.lines.nearest(at)
	case s.points != nil:
		z, covered = s.points.height(at), s.extent.distance(at) == 0
		distance = s.points.nearest(at)[0].squared
	}
	if s.faces != nil && !covered {
		if edge, squared := s.faces.nearest(at); squared <= distance {
			z = edge
		}
	}
	return z, covered
}

func (s *Surface) setPoints(points []point) {
	s.points, s.extent = newCloud(points), boxOf(points...)
}

func (s *Surface) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

func minus(a, b point) point { return point{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// dot and cross work in plan.
// The conversions keep products from fusing with sums, which gonum's r2 allows on some processors.
func dot(a, b point) float64   { return float64(a[0]*b[0]) + float64(a[1]*b[1]) }
func cross(a, b point) float64 { return float64(a[0]*b[1]) - float64(a[1]*b[0]) }

func mix(a, b, share float64) float64 { return a + float64(share*(b-a)) }

func between(a, b point, share float64) point {
	return point{mix(a[0], b[0], share), mix(a[1], b[1], share), mix(a[2], b[2], share)}
}
