package site

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Workings is the shape of a schedule, by period. Both lists are nil when the blocks have no positions.
type Workings struct {
	// Descent is the most benches spanned by a chain of the period's blocks, each needing the next.
	Descent []int `json:"descent,omitempty"`
	// Areas counts the separate bodies that the period's blocks make when joined by their faces.
	Areas []int `json:"working_areas,omitempty"`
}

// Workings measures any schedule. It passes over air, and parcels that lie outside the problem.
func (s *Site) Workings(p *mine.Problem, schedule *mine.Schedule) Workings {
	if s.Grid == nil {
		return Workings{}
	}
	worked := make([][]int32, p.Periods)
	for _, c := range schedule.Parcels {
		if c.Block >= 0 && int(c.Block) < p.Blocks() && c.Period >= 0 && int(c.Period) < p.Periods && c.Fraction > 0 && !p.IsAir(int(c.Block)) {
			worked[c.Period] = append(worked[c.Period], int32(s.Grid.Cell(s.Index(int(c.Block)))))
		}
	}
	digging := mine.Digging{Grid: s.Grid.Count, Cells: s.Cells}
	w := Workings{Descent: digging.Descents(p, schedule)}
	for _, cells := range worked {
		w.Areas = append(w.Areas, s.Grid.bodies(cells))
	}
	return w
}

// bodies counts the face-connected sets of the cells, which it sorts. It takes no memory for the rest of the grid.
func (g *Grid) bodies(cells []int32) int {
	slices.Sort(cells)
	cells = slices.Compact(cells)
	parent := make([]int, len(cells))
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	count := len(cells)
	for axis, stride := range [3]int{1, g.Count[0], g.Count[0] * g.Count[1]} {
		before := 0
		for i, cell := range cells {
			for int(cells[before]) < int(cell)-stride {
				before++
			}
			if int(cells[before]) != int(cell)-stride || g.Index(int(cell))[axis] == 0 {
				continue
			}
			if a, b := root(i), root(before); a != b {
				parent[a] = b
				count--
			}
		}
	}
	return count
}
