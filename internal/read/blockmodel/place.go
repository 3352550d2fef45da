package blockmodel

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/read/table"
)

// placer finds the grid that rows with coordinates or indices lie on.
type placer struct {
	*loader
	names [3]string
	given [3][]float64 // as in the file
	along [3][]float64 // along the grid's axes from the pivot, z upward
	sizes [3][]float64 // nil without a column

	indices     bool       // the rows count cells
	local       bool       // the rows are measured from Options.Origin along the grid's axes
	localCorner [3]float64 // where a parent's corner lies among such rows
	pivot       [3]float64
	rotation    float64
	noise       float64 // in plan
	axes        [3]axis
	fine        [3]axis // of the rows themselves, where model.block_size sums them
}

// place sets the grid, and each row's cell and share of it.
func (l *loader) place() error {
	if !l.columns.placed() {
		return l.placeInOrder()
	}
	options, warnings := l.Options, len(l.Warnings)
	if err := l.placeRows(); err != nil {
		l.Options, l.Warnings, l.Summary.SubBlocks, l.share = options, l.Warnings[:warnings], false, nil
		if err := l.placeByHeader(err); err != nil {
			return err
		}
	}
	l.compareHeader()
	return nil
}

func (l *loader) placeRows() error {
	p := &placer{loader: l, names: l.columns.position(), indices: l.columns.I != ""}
	for a, name := range [3]string{l.columns.DX, l.columns.DY, l.columns.DZ} {
		p.given[a], p.sizes[a] = l.byName[p.names[a]], l.byName[name]
		if rows := rowsWhere(p.given[a], func(x float64) bool { return !(math.Abs(x) <= maxCoordinate) }); rows != nil {
			return l.rowFault(rows, "the row has no usable %s", p.names[a]).Fixf("complete or remove it")
		}
		if rows := rowsWhere(p.sizes[a], func(x float64) bool { return !(x >= 1e-6 && x <= 1e6) }); rows != nil {
			return l.rowFault(rows, "the row has no usable block size in %s", name).
				Fixf("correct it, or set model.columns.d%s = %q if the column is something else", axisNames[a], NoColumn)
		}
	}
	for _, step := range []func() error{p.orient, p.centreRows, p.fit, p.number} {
		if err := step(); err != nil {
			return err
		}
	}
	l.CoordinateNames = p.names
	if !l.Summary.SubBlocks {
		l.frame.rows = p.given
		if anchor := l.header.Anchor; anchor != 0 && !p.indices {
			l.frame.grid.Origin = l.frame.grid.World(anchor, anchor, anchor)
		}
	}
	return nil
}

// corner returns Options.Origin along an axis.
func (p *placer) corner(a int) float64 {
	if p.local {
		return p.localCorner[a]
	}
	return p.Origin[a] - p.pivot[a]
}

// fit finds the three axes, and refuses rows that are not on them.
func (p *placer) fit() error {
	var sorted [3][]float64
	for a := range sorted {
		sorted[a] = sortedSample(p.along[a])
		if p.indices {
			p.axes[a] = axis{0, 1}
		} else {
			p.axes[a] = p.fitAxis(a, sorted[a])
		}
	}
	for a := range p.axes {
		if p.axes[a].step == 0 {
			p.axes[a].step = cmp.Or(p.axes[0].step, p.axes[1].step, p.axes[2].step, 1)
			if size := p.header.Size[a]; size > 0 {
				p.axes[a].step = size
				p.warn("every row has the same %s, and %s makes blocks %g long that way; %s", p.names[a], p.header.Source, size, table.Header.Restore())
				continue
			}
			p.warn("every row has the same %s, so blocks were taken as %g long that way; set model.block_size if they are not", p.names[a], p.axes[a].step)
		}
	}
	for a, column := range p.along {
		if rows := strays(column, sorted[a], p.axes[a].step); rows != nil && p.Options.Grid == [3]int{} {
			return p.rowFault(rows, "the block at %s lies far from all the others", p.at(rows[0])).
				Fixf("correct or remove the row, or set model.grid if it belongs")
		}
	}
	if p.Summary.SubBlocks {
		if summed, err := p.findUnsized(); summed || err != nil {
			return err
		}
		return p.fitSubBlocks()
	}
	for a, ax := range p.axes {
		rows := rowsWhere(p.along[a], func(x float64) bool { return !ax.fits(x) })
		switch {
		case rows == nil:
		case p.indices:
			return p.rowFault(rows, "index %s is %s, not a whole number", p.names[a], plain(p.given[a][rows[0]])).
				Fixf("correct the row, or name the column in model.columns.%s if it is a coordinate", axisNames[a])
		case 10*len(rows) > p.table.Rows && p.Origin != nil && p.BlockSize[0] > 0 && p.columns.Tonnes+p.columns.Volume != "":
			return p.sumUnsized()
		default:
			return p.rowFault(rows, "the block at %s is off the grid, whose blocks are %.6g long in %s", p.at(rows[0]), ax.step, axisNames[a]).
				Fixf("correct or remove the row; if the grid is wrong, set model.block_size or model.rotation, or name sub-block sizes in model.columns.dx, dy and dz; a tilted model must first be regularised onto level benches")
		}
	}
	if _, _, err := p.box(); err != nil {
		return err // before any memory is taken for the grid
	}
	_, err := p.findUnsized()
	return err
}

func (p *placer) fitAxis(a int, sorted []float64) axis {
	noise := p.noise
	if a == 2 || noise == 0 {
		noise = (sorted[len(sorted)*3/4] - sorted[len(sorted)/4]) / 1e4
		if len(sorted) < 8 {
			noise = 0
		}
	}
	planes, size := planesOf(sorted, noise), p.BlockSize[a]
	if sizes := p.sizes[a]; sizes != nil {
		size = cmp.Or(size, largestSize(sizes))
		if slices.ContainsFunc(sizes, func(s float64) bool { return math.Abs(s-size) > 1e-3*size }) {
			p.Summary.SubBlocks = true
		}
	} else if size > 0 && len(planes) > 1 && p.table.Rows >= 8 {
		own := fitAxis(planes, 0)
		switch parts := size / own.step; {
		case parts > 1.5 && math.Abs(parts-math.Round(parts)) < 0.01 && !slices.ContainsFunc(p.along[a], func(x float64) bool { return !own.fits(x) }):
			p.fine[a] = own
			p.Summary.SubBlocks, p.sizes[a] = true, slices.Repeat([]float64{size / math.Round(parts)}, p.table.Rows)
			p.warn("rows are %g apart in %s, and were summed into blocks of %g as model.block_size asks", own.step, axisNames[a], size)
		case parts < 0.6 && len(planes) > 3:
			p.warn("rows are %g apart in %s, but model.block_size is %g; check it", own.step, axisNames[a], size)
		}
	}
	return fitAxis(planes, size)
}

func plain(x float64) string { return fmt.Sprintf("%.12g", x) }

func (l *loader) at(row int) string {
	names := l.columns.position()
	return fmt.Sprintf("(%s, %s, %s)", plain(l.byName[names[0]][row]), plain(l.byName[names[1]][row]), plain(l.byName[names[2]][row]))
}
