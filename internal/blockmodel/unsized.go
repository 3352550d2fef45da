package blockmodel

// Sub-blocks that give no sizes. The centres of parents and of their equal parts
// all lie on one finer grid, and would pass for small blocks with gaps between
// them. Two things give them away along an axis: rows that stand alone at one
// spacing and in one phase, which are the parents; and other rows in pairs that
// mirror each other about a parent's centre.

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/table"
)

const (
	longestParent = 32 // in fine cells: halving four times
	leastParents  = 4  // fewer agree in phase by chance
)

// lattice marks the cells of a fine grid that hold a row.
type lattice struct {
	axes   [3]axis
	count  [3]int
	listed []bool
}

// newLattice returns nil for a grid that is too large.
func (p *placer) newLattice() *lattice {
	l, cells := &lattice{}, 1.0
	for a, ax := range p.axes {
		if p.fine[a].step > 0 {
			ax = p.fine[a]
		}
		ax.centre += float64(ax.index(slices.Min(p.along[a])) * ax.step)
		count := ax.index(slices.Max(p.along[a])) + 1
		l.axes[a], l.count[a], cells = ax, int(count), cells*count
	}
	if !(cells <= MaxCells) {
		return nil
	}
	l.listed = make([]bool, int(cells))
	for row := range p.table.Rows {
		if cell := l.cell(l.indices(p.along, row)); cell >= 0 {
			l.listed[cell] = true
		}
	}
	return l
}

func (l *lattice) indices(along [3][]float64, row int) (at [3]int) {
	for a, ax := range l.axes {
		at[a] = int(ax.index(along[a][row]))
	}
	return at
}

// cell returns -1 outside the grid.
func (l *lattice) cell(at [3]int) int {
	for a, i := range at {
		if i < 0 || i >= l.count[a] {
			return -1
		}
	}
	return at[0] + l.count[0]*(at[1]+l.count[1]*at[2])
}

// holds reports a row some cells away along an axis.
func (l *lattice) holds(at [3]int, a, away int) bool {
	at[a] += away
	cell := l.cell(at)
	return cell >= 0 && l.listed[cell]
}

// parents returns the axis of the parent blocks that some of the rows show, and one of the split rows.
func (l *lattice) parents(rows [][3]int, a int) (parents axis, split int, found bool) {
	var phases [longestParent + 1][longestParent]int // by gap to the next row
	for _, at := range rows {
		gap := 1
		for gap <= longestParent && !l.holds(at, a, gap) {
			gap++
		}
		if gap > 1 && gap <= longestParent && !l.holds(at, a, -1) && !l.holds(at, a, gap+1) {
			phases[gap][at[a]%gap]++
		}
	}
	for gap := longestParent; gap > 1; gap-- {
		most, all := slices.Max(phases[gap][:]), 0
		for _, count := range phases[gap] {
			all += count
		}
		if most < max(leastParents, len(rows)/50) || 10*most < 9*all {
			continue
		}
		phase, between, mirrored := slices.Index(phases[gap][:], most), 0, 0
		for i, at := range rows {
			if off := int(math.Remainder(float64(at[a]-phase), float64(gap))); off != 0 {
				if between++; 2*max(off, -off) < gap && l.holds(at, a, -2*off) {
					mirrored, split = mirrored+1, i
				}
			}
		}
		if 4*mirrored > 3*between {
			ax := l.axes[a]
			return axis{ax.centre + float64(float64(phase)*ax.step), float64(gap) * ax.step}, split, true
		}
	}
	return axis{}, 0, false
}

// findUnsized refuses sub-blocks without sizes, or sums them if the rows give
// their tonnes and the plan their parents. It reports whether it summed them.
func (p *placer) findUnsized() (summed bool, err error) {
	inferred := p.BlockSize == [3]float64{}
	suspect := func(a int) bool { return p.fine[a].step > 0 && p.columns.Volume == "" || inferred && p.sizes[a] == nil }
	if p.indices || !p.Format.Heeds(table.SubBlocks) || !slices.ContainsFunc([]int{0, 1, 2}, suspect) {
		return false, nil
	}
	fine := p.newLattice()
	if fine == nil {
		return false, nil
	}
	chosen := sample(p.table.Rows)
	rows := make([][3]int, len(chosen))
	for i, row := range chosen {
		rows[i] = fine.indices(p.along, row)
	}
	for a := range p.axes {
		if !suspect(a) {
			continue
		}
		parents, split, found := fine.parents(rows, a)
		if !found {
			continue
		}
		if !inferred && p.Origin != nil && p.columns.Tonnes != "" {
			p.warn("the rows are sub-blocks of unequal sizes; %s", table.SubBlocks.Restore())
			return true, p.sumUnsized()
		}
		restore := table.SubBlocks.Restore()
		if inferred {
			restore = table.RestoreWith("model.block_size = " + list([3]float64{p.axes[0].step, p.axes[1].step, p.axes[2].step}))
		}
		return false, p.rowFault(chosen[split:split+1], "the row at %s is one of the sub-blocks of parents %.6g long in %s, but the file gives no sizes", p.at(chosen[split]), parents.step, axisNames[a]).
			Fixf("export the sizes too, or name them in model.columns.dx, dy and dz; with a column of tonnes or volumes, model.block_size and model.origin are enough; %s", restore)
	}
	return false, nil
}
