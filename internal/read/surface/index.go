package surface

// Triangles and segments in a tree of bounding boxes in plan. Each node halves
// its shapes across the longer side of its box, so a query takes about log n steps.

import (
	"cmp"
	"math"
	"slices"
)

// box is the least x and y, then the greatest.
type box [4]float64

func boxOf(points ...point) box {
	b := box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		b = b.join(box{p[0], p[1], p[0], p[1]})
	}
	return b
}

func (b box) join(c box) box {
	return box{min(b[0], c[0]), min(b[1], c[1]), max(b[2], c[2]), max(b[3], c[3])}
}

// distance is squared.
func (b box) distance(at point) float64 {
	gap := point{max(b[0]-at[0], at[0]-b[2], 0), max(b[1]-at[1], at[1]-b[3], 0)}
	return dot(gap, gap)
}

// entry returns the number of steps after which a ray enters the box, or infinity.
func (b box) entry(from, step point) float64 {
	enter, leave := 0.0, math.Inf(1)
	for axis := range 2 {
		low, high := b[axis]-rounding-from[axis], b[axis+2]+rounding-from[axis]
		if step[axis] != 0 {
			low, high = low/step[axis], high/step[axis]
			enter, leave = max(enter, min(low, high)), min(leave, max(low, high))
		} else if low > 0 || high < 0 {
			return math.Inf(1)
		}
	}
	if enter > leave {
		return math.Inf(1)
	}
	return enter
}

// rounding is a length, or a share of one, too small to be meant.
const rounding = 1e-7

// shape is a triangle. A segment repeats its end.
type shape [3]point

type index struct {
	box    box
	shapes []shape
	halves [2]*index // nil in a leaf
}

const leafShapes = 8

func newIndex(shapes []shape) *index {
	n := &index{box: boxOf(), shapes: shapes}
	for i := range shapes {
		n.box = n.box.join(boxOf(shapes[i][:]...))
	}
	if len(shapes) > leafShapes {
		axis := 0
		if n.box[3]-n.box[1] > n.box[2]-n.box[0] {
			axis = 1
		}
		slices.SortFunc(shapes, func(a, b shape) int { return cmp.Compare(a[0][axis]+a[2][axis], b[0][axis]+b[2][axis]) })
		n.halves = [2]*index{newIndex(shapes[:len(shapes)/2]), newIndex(shapes[len(shapes)/2:])}
	}
	return n
}

// visit tries the shapes in each box whose cost is finite and within the limit, which try may lower.
func (n *index) visit(cost func(box) float64, limit *float64, try func(*shape)) {
	if n.halves[0] == nil {
		for i := range n.shapes {
			try(&n.shapes[i])
		}
		return
	}
	costs, first := [2]float64{cost(n.halves[0].box), cost(n.halves[1].box)}, 0
	if costs[1] < costs[0] {
		first = 1
	}
	for _, half := range [2]int{first, 1 - first} {
		if costs[half] <= *limit && !math.IsInf(costs[half], 1) {
			n.halves[half].visit(cost, limit, try)
		}
	}
}

// highest returns the height of the top triangle over a place. Upright ones cover nothing.
func (n *index) highest(at point) (z float64, found bool) {
	z = math.Inf(-1)
	n.visit(func(b box) float64 { return b.distance(at) }, new(rounding), func(s *shape) {
		u, v, p := minus(s[1], s[0]), minus(s[2], s[0]), minus(at, s[0])
		area := cross(u, v)
		if a, b := cross(p, v)/area, cross(u, p)/area; math.Abs(area) > rounding && min(a, b, 1-a-b) >= -rounding {
			z, found = max(z, s[0][2]+float64(a*u[2])+float64(b*v[2])), true
		}
	})
	return z, found
}

// nearest returns the height of the nearest edge, and its squared distance. Of
// the edges of an upright wall it takes the crest.
func (n *index) nearest(at point) (z, squared float64) {
	squared = math.Inf(1)
	n.visit(func(b box) float64 { return b.distance(at) - rounding }, &squared, func(s *shape) {
		for i, a := range s {
			b, closest := s[(i+1)%3], a
			if edge := minus(b, a); dot(edge, edge) > 0 {
				closest = between(a, b, min(max(dot(minus(at, a), edge)/dot(edge, edge), 0), 1))
			}
			if d := dot(minus(closest, at), minus(closest, at)); d < squared-rounding || d <= squared+rounding && closest[2] > z {
				z, squared = closest[2], d
			}
		}
	})
	return z, squared
}

// cast returns the height of the first segment that a ray meets, and the number of steps to it, or infinity.
func (n *index) cast(from, step point) (z, steps float64) {
	steps = math.Inf(1)
	n.visit(func(b box) float64 { return b.entry(from, step) }, &steps, func(s *shape) {
		edge, start := minus(s[1], s[0]), minus(s[0], from)
		if turn := cross(step, edge); turn != 0 {
			if t, share := cross(start, edge)/turn, cross(start, step)/turn; t >= 0 && t < steps && share >= -rounding && share <= 1+rounding {
				z, steps = mix(s[0][2], s[1][2], share), t
			}
		}
	})
	return z, steps
}
