package spatial

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Surface is the floor and walls of a pit, following the faces of its blocks.
type Surface struct {
	Points [][3]float64
	// Faces index Points, anticlockwise as seen from inside the pit.
	Faces [][4]int
}

// Terrain knows the height of the ground at every step of a dig.
type Terrain struct {
	grid    *site.Grid
	columns map[[2]int]*column
	dug     [][2]int // the columns that the dig touches, in grid order
}

// column counts heights in benches from the bottom of the grid.
type column struct {
	ground int
	cuts   []cut
}

type cut struct{ step, bench int }

// floor returns the column's height once the step is done.
func (c *column) floor(step int) int {
	height := c.ground
	for _, cut := range c.cuts {
		if cut.step <= step {
			height = min(height, cut.bench)
		}
	}
	return height
}

// NewTerrain sorts the blocks into columns. The site must have a Grid.
func NewTerrain(p *mine.Problem, s *site.Site, dig Dig) *Terrain {
	t := &Terrain{grid: s.Grid, columns: map[[2]int]*column{}}
	for block, step := range dig.Step {
		if p.IsAir(block) {
			continue
		}
		index := s.Index(block)
		at := [2]int{index[0], index[1]}
		c := t.columns[at]
		if c == nil {
			c = &column{}
			t.columns[at] = c
		}
		c.ground = max(c.ground, index[2]+1)
		if step > 0 {
			c.cuts = append(c.cuts, cut{int(step), index[2]})
		}
	}
	t.dug = slices.DeleteFunc(slices.Collect(maps.Keys(t.columns)), func(at [2]int) bool { return t.columns[at].cuts == nil })
	slices.SortFunc(t.dug, func(a, b [2]int) int { return cmp.Or(a[1]-b[1], a[0]-b[0]) })
	return t
}

// Surface returns the pit as it stands once the step is done, in world coordinates.
func (t *Terrain) Surface(step int) Surface {
	var surface Surface
	known := map[[3]int]int{}
	addFace := func(corners ...[3]int) {
		var face [4]int
		for i, index := range corners {
			point, found := known[index]
			if !found {
				point, known[index] = len(surface.Points), len(surface.Points)
				surface.Points = append(surface.Points, corner(t.grid, index))
			}
			face[i] = point
		}
		surface.Faces = append(surface.Faces, face)
	}
	for _, at := range t.dug {
		c, x, y := t.columns[at], at[0], at[1]
		z := c.floor(step)
		if z == c.ground {
			continue
		}
		ring := [4][3]int{{x, y, z}, {x + 1, y, z}, {x + 1, y + 1, z}, {x, y + 1, z}}
		addFace(ring[:]...)
		for side, beside := range [4][2]int{{x, y - 1}, {x + 1, y}, {x, y + 1}, {x - 1, y}} {
			a, b := ring[side], ring[(side+1)%4]
			// One face for each bench, so that faces meet only at their corners.
			for low, top := z, t.wallTop(c, beside, step); low < top; low++ {
				addFace([3]int{b[0], b[1], low}, [3]int{a[0], a[1], low}, [3]int{a[0], a[1], low + 1}, [3]int{b[0], b[1], low + 1})
			}
		}
	}
	return surface
}

// wallTop returns the height at which a dug column's wall ends: at the floor of
// a neighbour that is in the pit, or else at the crest.
func (t *Terrain) wallTop(c *column, beside [2]int, step int) int {
	neighbour := t.columns[beside]
	if neighbour == nil {
		return c.ground
	}
	if floor := neighbour.floor(step); floor < neighbour.ground {
		return floor
	}
	return min(c.ground, neighbour.ground)
}
