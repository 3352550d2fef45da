package surface

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
)

// drawing is what a vector file holds, in world coordinates.
type drawing struct {
	faces  []shape
	lines  [][]point
	points []point
}

// addFace cuts a polygon into triangles, ear by ear, so that a concave one covers no more than itself.
func (d *drawing) addFace(corners ...point) {
	ring := slices.Compact(slices.Clone(corners))
	area := 0.0
	for i := 2; i < len(ring); i++ {
		area += cross(minus(ring[i-1], ring[0]), minus(ring[i], ring[0]))
	}
	for len(ring) >= 3 {
		ear := 1
		for i := 1; len(ring) > 3 && i <= len(ring); i++ {
			a, b, c := ring[i-1], ring[i%len(ring)], ring[(i+1)%len(ring)]
			left := func(from, to, p point) bool { return cross(minus(to, from), minus(p, from))*area >= 0 }
			inside := func(p point) bool {
				return p != a && p != b && p != c && left(a, b, p) && left(b, c, p) && left(c, a, p)
			}
			if area == 0 || left(a, b, c) && !slices.ContainsFunc(ring, inside) {
				ear = i
				break
			}
		}
		d.faces = append(d.faces, shape{ring[ear-1], ring[ear%len(ring)], ring[(ear+1)%len(ring)]})
		ring = slices.Delete(ring, ear%len(ring), ear%len(ring)+1)
	}
}

func (d *drawing) addLine(line ...point) {
	if line = slices.Compact(line); len(line) > 1 {
		d.lines = append(d.lines, line)
	} else {
		d.points = append(d.points, line...)
	}
}

func (d *drawing) eachPoint(do func(*point)) {
	runs := append([][]point{d.points}, d.lines...)
	for i := range d.faces {
		runs = append(runs, d.faces[i][:])
	}
	for _, run := range runs {
		for i := range run {
			do(&run[i])
		}
	}
}

// dropFlat removes the frames, grids and symbols that a map draws at elevation 0, and counts
// them. Zero is real ground if it is no further from the other levels than twice their widest gap.
func (d *drawing) dropFlat() int {
	var levels []float64
	d.eachPoint(func(p *point) {
		if p[2] != 0 {
			levels = append(levels, p[2])
		}
	})
	slices.Sort(levels)
	nearest, widest := math.Inf(1), 0.0
	for i, z := range levels {
		nearest, widest = min(nearest, math.Abs(z)), max(widest, z-levels[max(i-1, 0)])
	}
	if nearest <= 2*widest {
		return 0
	}
	before := len(d.lines) + len(d.points)
	d.lines = slices.DeleteFunc(d.lines, func(line []point) bool { return !slices.ContainsFunc(line, func(p point) bool { return p[2] != 0 }) })
	d.points = slices.DeleteFunc(d.points, func(p point) bool { return p[2] == 0 })
	return before - len(d.lines) - len(d.points)
}

// finish makes the drawing the surface.
func (d *drawing) finish(r *reader) error {
	flat := d.dropFlat()
	switch empty := len(d.faces)+len(d.lines)+len(d.points) == 0; {
	case empty && flat > 0:
		return fault.At(r.path, 0, "is a flat drawing: everything in it lies at elevation 0").Fixf("export it in 3-D, with each contour at its elevation")
	case empty:
		return fault.At(r.path, 0, "holds no faces, lines or points").Fixf("export the ground as triangles, contours or points")
	case flat > 0:
		r.warn("%s: %d lines and points at elevation 0, far from the rest, were left out as a map's frame and symbols", r.path, flat)
	}
	onMap := true
	d.eachPoint(func(p *point) { onMap = onMap && math.Abs(p[0])+math.Abs(p[1])+math.Abs(p[2]) < maxCoordinate })
	if !onMap {
		return fault.At(r.path, 0, "has a point that is on no map").Fixf("remove it, or export the surface again")
	}
	d.eachPoint(func(p *point) { r.span = r.span.join(r.placed(*p)) })
	if d.faces != nil {
		r.faces = newIndex(d.faces)
	}
	var segments []shape
	for _, line := range d.lines {
		for i, end := range line[1:] {
			segments = append(segments, shape{line[i], end, end})
		}
	}
	if segments != nil {
		r.lines = newLinework(segments, d.points)
	} else if len(d.points) > 0 {
		r.setPoints(d.points)
	}
	return nil
}
