package mine

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxWidth is the most cells that a floor may span, unless it is too wide for the grid altogether.
const MaxWidth = 31

// Digging places the blocks on a grid, and says what shapes a period may have.
//
// A floor is a rectangle of Width, on one bench and inside the grid, that holds only
// air and blocks worked in one period. Every block that is worked must lie in or touch
// a floor of that period; one that does not is a sliver. A cell without a block is air.
type Digging struct {
	// Grid is the number of cells along x and y, and of benches. Cells are
	// numbered x + nx*(y + ny*z), and z counts from the bottom up.
	Grid [3]int
	// Cells gives each block a cell of its own. Nil means that block b is cell b.
	Cells []int32
	// Width is in cells along x and y. At most 1 along both is no rule.
	Width [2]int
	// Descent is the most benches that a chain of blocks, each needing the next,
	// may span within one period. 0 is no rule.
	Descent int
}

// HasWidth reports whether there is a least width. The Digging may be nil.
func (d *Digging) HasWidth() bool { return d != nil && max(d.Width[0], d.Width[1]) > 1 }

// HasDescent reports whether there is a greatest descent. The Digging may be nil.
func (d *Digging) HasDescent() bool { return d != nil && d.Descent > 0 }

// Place returns a block's cell along x and y, and its bench.
func (d *Digging) Place(block int32) (x, y, z int) {
	cell := int(block)
	if d.Cells != nil {
		cell = int(d.Cells[block])
	}
	row := cell / d.Grid[0]
	return cell % d.Grid[0], row % d.Grid[1], row / d.Grid[1]
}

func (p *Problem) validateDigging() error {
	d := p.Digging
	if d == nil {
		return nil
	}
	cells := float64(d.Grid[0]) * float64(d.Grid[1]) * float64(d.Grid[2])
	switch {
	case slices.Min(d.Grid[:]) < 1 || cells >= math.MaxInt32 || !sized(d.Cells, p.Blocks()) || d.Cells == nil && int(cells) != p.Blocks():
		return errors.New("the digging grid must have fewer than 2^31 cells, and one for every block")
	case slices.Min(d.Width[:]) < 0 || d.Descent < 0:
		return errors.New("the width and descent must not be negative")
	case max(d.Width[0], d.Width[1]) > MaxWidth && d.Width[0] <= d.Grid[0] && d.Width[1] <= d.Grid[1]:
		return fmt.Errorf("a width of %v cells is more than the limit of %d", d.Width, MaxWidth)
	}
	sorted := slices.Sorted(slices.Values(d.Cells))
	if len(sorted) > 0 && (sorted[0] < 0 || float64(sorted[len(sorted)-1]) >= cells || len(slices.Compact(sorted)) < len(d.Cells)) {
		return errors.New("each block must have a cell of its own within the digging grid")
	}
	return nil
}

// checkDigging reports every sliver, and every block that lies too far below the top of its period's chains.
func (e *evaluator) checkDigging() {
	if !e.Digging.HasWidth() && !e.Digging.HasDescent() {
		return
	}
	var widths *widthCheck
	if e.Digging.HasWidth() {
		widths = newWidthCheck(e.Problem)
	}
	descents := newDescentCheck(e.Problem, e.Digging)
	for t, blocks := range e.worked() {
		if widths != nil {
			for _, b := range widths.slivers(blocks) {
				e.report(blockViolation(Sliver, b, int32(t), 0))
			}
		}
		if e.Digging.HasDescent() {
			descents.each(blocks, func(b, top int32, benches int) {
				if benches > e.Digging.Descent {
					v := blockViolation(TooDeep, b, int32(t), float64(benches))
					v.Needs = int(top)
					e.report(v)
				}
			})
		}
	}
}

// worked lists the blocks of which each period mines any part.
func (e *evaluator) worked() [][]int32 {
	worked := make([][]int32, e.Periods)
	for _, c := range e.parcels {
		worked[c.Period] = append(worked[c.Period], c.Block)
	}
	for t, blocks := range worked {
		slices.Sort(blocks)
		worked[t] = slices.Compact(blocks)
	}
	return worked
}
