package surface

// The geometry of each kind of DXF entity. The numbers are the format's group codes.

import (
	"math"
	"slices"
)

// The flags of a POLYLINE, and of a VERTEX.
const (
	closed      = 1
	spatial     = 8
	polygonMesh = 16
	closedInN   = 32
	polyface    = 64

	splineFrame = 16
	meshVertex  = 64
)

// geometry returns what an entity draws, or else what is wrong with it.
func (e *entity) geometry() (d drawing, cause string) {
	switch e.kind {
	case "POINT":
		d.addLine(e.point(10))
	case "LINE":
		d.addLine(e.point(10), e.point(11))
	case "3DFACE":
		corners := []point{e.point(10), e.point(11), e.point(12)}
		if !math.IsNaN(e.get(13, math.NaN())) {
			corners = append(corners, e.point(13))
		}
		d.addFace(corners...)
	case "LWPOLYLINE":
		var bulges []float64
		for _, t := range e.tags {
			if t.code == 10 {
				bulges = append(bulges, 0)
			} else if t.code == 42 && bulges != nil {
				bulges[len(bulges)-1] = t.number
			}
		}
		// Some writers give the elevation as each vertex's z.
		d.addLine(e.planar(e.points(10), bulges, e.get(38, e.get(30, 0)), e.has(closed))...)
	case "ARC", "CIRCLE":
		d.addLine(e.arc()...)
	case "SPLINE":
		d.addLine(e.spline()...)
	case "POLYLINE":
		cause = e.polyline(&d)
	case "MESH":
		cause = e.mesh(&d)
	}
	return d, cause
}

// points returns each point whose x has a code.
func (e *entity) points(code int) (points []point) {
	for _, t := range e.tags {
		if t.code == code {
			points = append(points, point{t.number})
		} else if points != nil && (t.code == code+10 || t.code == code+20) {
			points[len(points)-1][(t.code-code)/10] = t.number
		}
	}
	return points
}

func (e *entity) numbers(code int) (numbers []float64) {
	for _, t := range e.tags {
		if t.code == code {
			numbers = append(numbers, t.number)
		}
	}
	return numbers
}

// direction returns the unit vector at an angle from east, rounded to hide the last bits, in which platforms differ.
func direction(degrees float64) point {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return point{math.Round(cos*1e10) / 1e10, math.Round(sin*1e10) / 1e10}
}

// plane returns the way from an entity's own coordinates to the world's, by the arbitrary axis algorithm.
func (e *entity) plane() func(point) point {
	normal := point{e.get(210, 0), e.get(220, 0), e.get(230, 1)}
	if normal[0] == 0 && normal[1] == 0 && normal[2] >= 0 {
		return func(p point) point { return p }
	}
	unit := func(p point) point {
		length := math.Sqrt(dot(p, p) + float64(p[2]*p[2]))
		return point{p[0] / length, p[1] / length, p[2] / length}
	}
	square := func(a, b point) point {
		return unit(point{cross(point{a[1], a[2]}, point{b[1], b[2]}), cross(point{a[2], a[0]}, point{b[2], b[0]}), cross(a, b)})
	}
	z, pivot := unit(normal), point{0, 0, 1}
	if max(math.Abs(z[0]), math.Abs(z[1])) < 1.0/64 {
		pivot = point{0, 1, 0}
	}
	x := square(pivot, z)
	y := square(z, x)
	return func(p point) (world point) {
		for axis := range world {
			world[axis] = dot(p, point{x[axis], y[axis]}) + float64(p[2]*z[axis])
		}
		return world
	}
}

// planar returns a polyline of straights and arcs that lies in the entity's plane.
func (e *entity) planar(vertices []point, bulges []float64, elevation float64, ring bool) (line []point) {
	for i, p := range vertices {
		if line = append(line, p); ring || i+1 < len(vertices) {
			line = bend(line, vertices[(i+1)%len(vertices)], bulges[i])
		}
	}
	toWorld := e.plane()
	for i, p := range line {
		line[i] = toWorld(point{p[0], p[1], elevation})
	}
	return line
}

// straight is the bulge of a chord that strays from its arc by under 0.1% of the radius.
const straight = 0.02

// bend continues a line along an arc. A bulge is the tangent of a quarter of the arc's angle, anticlockwise.
func bend(line []point, end point, bulge float64) []point {
	if !(math.Abs(bulge) > straight && math.Abs(bulge) < maxCoordinate) {
		return append(line, end)
	}
	start := line[len(line)-1]
	middle, chord := between(start, end, 0.5), minus(end, start)
	middle[0], middle[1] = middle[0]+float64(chord[1]*bulge/2), middle[1]-float64(chord[0]*bulge/2)
	half := bulge / (1 + math.Sqrt(1+float64(bulge*bulge)))
	return bend(bend(line, middle, half), end, half)
}

func (e *entity) arc() []point {
	centre, radius, start := e.point(10), e.get(40, 0), e.get(50, 0)
	sweep := 360 - math.Mod(math.Mod(start-e.get(51, 0), 360)+360, 360)
	var vertices []point
	for _, angle := range [3]float64{start, start + float64(sweep/2), start + sweep} {
		to := direction(angle)
		vertices = append(vertices, point{centre[0] + float64(radius*to[0]), centre[1] + float64(radius*to[1])})
	}
	eighth := direction(sweep / 8)
	return e.planar(vertices, slices.Repeat([]float64{eighth[1] / eighth[0]}, 3), centre[2], false)
}

// spline follows a curve by de Boor's algorithm, or else joins the points that it was fitted to.
func (e *entity) spline() (line []point) {
	const maxDegree, chords = 25, 8
	control, knots, weights, degree := e.points(10), e.numbers(40), e.numbers(41), int(e.get(71, 3))
	if degree < 1 || degree > maxDegree || len(control) <= degree || len(knots) != len(control)+degree+1 {
		return e.points(11)
	}
	if len(weights) != len(control) {
		weights = slices.Repeat([]float64{1}, len(control))
	}
	for span := degree; span < len(control); span++ {
		for chord := 0; chord <= chords && knots[span] < knots[span+1]; chord++ {
			t := mix(knots[span], knots[span+1], float64(chord)/chords)
			p, w := slices.Clone(control[span-degree:span+1]), slices.Clone(weights[span-degree:span+1])
			for round := 1; round <= degree; round++ {
				for j := degree; j >= round; j-- {
					low := knots[span-degree+j]
					share := (t - low) / (knots[span+1+j-round] - low)
					weight := mix(w[j-1], w[j], share)
					p[j], w[j] = between(p[j-1], p[j], share*w[j]/weight), weight
				}
			}
			line = append(line, p[degree])
		}
	}
	return line
}

const noSuchVertex = "has a face with a vertex that it does not list"

func (e *entity) polyline(d *drawing) (cause string) {
	var points []point
	var bulges []float64
	var faces []*entity
	for _, v := range e.vertices {
		if e.has(polyface) && !v.has(meshVertex) && v.get(71, 0) != 0 {
			faces = append(faces, v)
		} else if !v.has(splineFrame) {
			points, bulges = append(points, v.point(10)), append(bulges, v.get(42, 0))
		}
	}
	switch {
	case points == nil:
	case e.has(polyface):
		for _, face := range faces {
			var corners []point
			for code := 71; code <= 74 && face.get(code, 0) != 0; code++ {
				number := math.Abs(face.get(code, 0)) // a negative one hides an edge
				if number < 1 || number > float64(len(points)) {
					return noSuchVertex
				}
				corners = append(corners, points[int(number)-1])
			}
			d.addFace(corners...)
		}
	case e.has(polygonMesh):
		return e.quadrilaterals(d, points)
	case e.has(spatial), e.get(30, 0) == 0 && slices.ContainsFunc(points, func(p point) bool { return p[2] != points[0][2] }):
		if e.has(closed) {
			points = append(points, points[0])
		}
		d.addLine(points...)
	case e.get(30, 0) == 0: // some writers leave the elevation to the vertices
		d.addLine(e.planar(points, bulges, points[0][2], e.has(closed))...)
	default:
		d.addLine(e.planar(points, bulges, e.get(30, 0), e.has(closed))...)
	}
	return ""
}

// quadrilaterals draws a polygon mesh of M rows of N vertices.
func (e *entity) quadrilaterals(d *drawing, points []point) (cause string) {
	rows, columns := e.get(71, 0), e.get(72, 0)
	if rows*columns != float64(len(points)) { // a smoothed mesh has counts of its own
		rows, columns = e.get(73, 0), e.get(74, 0)
	}
	m, n := int(rows), int(columns)
	if rows*columns != float64(len(points)) || m < 1 || m*n != len(points) {
		return "does not have as many vertices as its mesh needs"
	}
	for i := range m {
		for j := range n {
			if (i+1 < m || e.has(closed)) && (j+1 < n || e.has(closedInN)) {
				d.addFace(points[i*n+j], points[i*n+(j+1)%n], points[(i+1)%m*n+(j+1)%n], points[(i+1)%m*n+j])
			}
		}
	}
	return ""
}

// mesh draws a MESH without its smoothing. Its list gives each face's size, then its vertices from 0.
func (e *entity) mesh(d *drawing) (cause string) {
	points, list, size := e.points(10), e.numbers(90), e.get(93, 0)
	if size < 0 || size > float64(len(list)) {
		return "has fewer faces than it says"
	}
	for list = list[:int(size)]; len(list) > 0; list = list[1+int(list[0]):] {
		if list[0] < 0 || list[0] >= float64(len(list)) {
			return "has fewer faces than it says"
		}
		var corners []point
		for _, number := range list[1 : 1+int(list[0])] {
			if number < 0 || number >= float64(len(points)) {
				return noSuchVertex
			}
			corners = append(corners, points[int(number)])
		}
		d.addFace(corners...)
	}
	return ""
}
