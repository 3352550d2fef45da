package blockmodel

// Sub-blocks that give no sizes. The centres of parents and of their equal parts
// all lie on one finer grid, and would pass for small blocks with gaps between
// them. Their spacing gives them away.

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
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

// gap returns how far on the next row is along an axis, or 0 if it is beyond any parent.
func (l *lattice) gap(at [3]int, a int) int {
	for gap := 1; gap <= longestParent; gap++ {
		if l.holds(at, a, gap) {
			return gap
		}
	}
	return 0
}

// hardlyTouch reports whether, of many rows, under a tenth have a neighbour, or
// next to none has one on its bench.
func (l *lattice) hardlyTouch(rows [][3]int) bool {
	const leastRows = 50
	touching, onBench := 0, 0
	for _, at := range rows {
		if l.holds(at, 0, -1) || l.holds(at, 1, -1) {
			touching, onBench = touching+1, onBench+1
		} else if l.holds(at, 2, -1) {
			touching++
		}
	}
	return len(rows) >= leastRows && (10*touching < len(rows) || 100*onBench < len(rows) && min(l.count[0], l.count[1]) > 1)
}

// splitOnce looks for parents that stand alone at one spacing and in one phase,
// among pairs of rows that mirror each other about a parent's centre. It returns
// the parents' length in cells, or 0, and one of the split rows.
func (l *lattice) splitOnce(rows [][3]int, a int) (length, split int) {
	var phases [longestParent + 1][longestParent]int // by gap to the next row
	for _, at := range rows {
		if gap := l.gap(at, a); gap > 1 && !l.holds(at, a, -1) && !l.holds(at, a, gap+1) {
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
			return gap, split
		}
	}
	return 0, 0
}

// halved is splitOnce for blocks that were halved again and again. The lowest
// set bit of a centre's distance from a parent's side is then half the block's
// length, and each block ends where the next begins.
func (l *lattice) halved(rows [][3]int, a int) (length, split int) {
	const leastPairs = 20
	gaps, pairs := make([]int, len(rows)), 0
	for i, at := range rows {
		if gaps[i] = l.gap(at, a); gaps[i] > 0 {
			pairs++
		}
	}
	for side := 0; side < longestParent && pairs >= leastPairs; side++ {
		half := func(place int) int { return (place + side) & -(place + side) }
		meeting, least, most := 0, longestParent, 0
		for i, at := range rows {
			if own := half(at[a]); gaps[i] > 0 && own > 0 && own+half(at[a]+gaps[i]) == gaps[i] {
				meeting, most = meeting+1, max(most, own)
				if own < least {
					least, split = own, i
				}
			}
		}
		if 10*meeting >= 9*pairs && least < most {
			return 2 * most, split
		}
	}
	return 0, 0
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
	var refusal *fault.Error
	for a := 0; a < len(p.axes) && refusal == nil; a++ {
		if !suspect(a) {
			continue
		}
		length, split := fine.halved(rows, a)
		if length == 0 {
			length, split = fine.splitOnce(rows, a)
		}
		if length > 0 {
			refusal = p.rowFault(chosen[split:split+1], "the row at %s is one of the sub-blocks of parents %.6g long in %s, but the file gives no sizes",
				p.at(chosen[split]), float64(length)*fine.axes[a].step, axisNames[a])
		}
	}
	restore := table.SubBlocks.Restore()
	steps := [3]float64{fine.axes[0].step, fine.axes[1].step, fine.axes[2].step}
	if inferred {
		restore = table.RestoreWith("model.block_size = " + list(steps))
	}
	if refusal == nil && p.columns.DX == "" && fine.hardlyTouch(rows) {
		if inferred {
			restore = "if they are whole blocks, set model.block_size"
		}
		refusal = fault.At(p.Path, 0, "its rows fit blocks of %.6g by %.6g by %.6g, but hardly any of those would touch, as with sub-blocks that give no sizes", steps[0], steps[1], steps[2])
	}
	switch {
	case refusal == nil:
		return false, nil
	case !inferred && p.Origin != nil && p.columns.Tonnes != "":
		p.warn("the rows are sub-blocks of unequal sizes; %s", restore)
		return true, p.sumUnsized()
	}
	return false, refusal.Fixf("export the sizes too, or name them in model.columns.dx, dy and dz; "+
		"with a column of tonnes or volumes, model.block_size and model.origin are enough; %s", restore)
}
