package search

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// WithMargin returns a model of what the LP or the slots mine, and of a margin round
// that, where a wide floor may pay. It restates the LP and the slots for that model.
func WithMargin(old *presolve.Model, lp Relaxation, slots []presolve.Slot) (*presolve.Model, Relaxation, []presolve.Slot) {
	never := int32(old.Periods)
	keep := make([]bool, old.Problem.Blocks())
	for b, source := range old.Source {
		keep[source] = lp.Support.First[b] < never || slots[b] < old.Never()
	}
	Widen(old.Problem.Digging, keep)
	m := presolve.Around(old.Problem, keep)
	place := m.Places()
	support := &upc.Window{First: slices.Repeat([]int32{never}, m.Blocks()), Last: slices.Repeat([]int32{never}, m.Blocks())}
	moved := slices.Repeat([]presolve.Slot{m.Never()}, m.Blocks())
	for b, source := range old.Source {
		if to := place[source]; to >= 0 {
			support.First[to], support.Last[to], moved[to] = lp.Support.First[b], lp.Support.Last[b], slots[b]
		}
	}
	lp.Support = support
	return m, lp, moved
}

// Widen also marks the blocks within half a width of a marked one, on its bench.
func Widen(d *mine.Digging, marks []bool) {
	near := make([]bool, d.Grid[0]*d.Grid[1]*d.Grid[2])
	reachX, reachY := d.Width[0]/2, d.Width[1]/2
	for b, marked := range marks {
		if !marked {
			continue
		}
		x, y, z := d.Place(int32(b))
		for j := max(y-reachY, 0); j <= min(y+reachY, d.Grid[1]-1); j++ {
			for i := max(x-reachX, 0); i <= min(x+reachX, d.Grid[0]-1); i++ {
				near[i+d.Grid[0]*(j+d.Grid[1]*z)] = true
			}
		}
	}
	for b := range marks {
		x, y, z := d.Place(int32(b))
		marks[b] = near[x+d.Grid[0]*(y+d.Grid[1]*z)]
	}
}
