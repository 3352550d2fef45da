package surface

import (
	"cmp"
	"math"
	"slices"
)

// cloud is a set of points, arranged as a k-d tree in plan: the middle point of
// each run splits the rest, by x and y in turn. The arrangement settles ties
// between neighbours, and stored certificates depend on how. That rules out gonum's
// kdtree, which picks its pivots at random.
type cloud []point

func newCloud(points []point) cloud {
	cloud(points).arrange(0)
	return points
}

func (c cloud) arrange(axis int) {
	if len(c) > 1 {
		slices.SortFunc(c, func(a, b point) int {
			return cmp.Or(cmp.Compare(a[axis], b[axis]), cmp.Compare(a[1-axis], b[1-axis]), cmp.Compare(a[2], b[2]))
		})
		c[:len(c)/2].arrange(1 - axis)
		c[len(c)/2+1:].arrange(1 - axis)
	}
}

// neighbours holds the nearest points, nearest first, with their squared distances.
type neighbours [4]struct {
	squared float64
	point   point
}

func (c cloud) nearest(at point) (found neighbours) {
	for i := range found {
		found[i].squared = math.Inf(1)
	}
	c.search(at, 0, &found)
	return found
}

func (c cloud) search(at point, axis int, found *neighbours) {
	if len(c) == 0 {
		return
	}
	p, near, far := c[len(c)/2], c[:len(c)/2], c[len(c)/2+1:]
	squared := dot(minus(p, at), minus(p, at))
	for i := range found {
		if squared < found[i].squared {
			copy(found[i+1:], found[i:])
			found[i].squared, found[i].point = squared, p
			break
		}
	}
	across := at[axis] - p[axis]
	if across > 0 {
		near, far = far, near
	}
	near.search(at, 1-axis, found)
	if across*across < found[len(found)-1].squared {
		far.search(at, 1-axis, found)
	}
}

func (c cloud) height(at point) float64 { return c.nearest(at).mean() }

// touching keeps a weight finite at no distance.
const touching = 1e-12

// mean weighs the heights by inverse squared distance.
func (n neighbours) mean() float64 {
	var rise, weight float64
	for _, p := range n {
		rise, weight = rise+(p.point[2]-n[0].point[2])/(p.squared+touching), weight+1/(p.squared+touching)
	}
	return n[0].point[2] + rise/weight
}
