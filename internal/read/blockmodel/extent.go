package blockmodel

import (
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
)

// box returns the lowest index and the number of cells along each axis.
func (p *placer) box() (first, count [3]float64, err error) {
	for a, ax := range p.axes {
		first[a] = ax.index(slices.Min(p.along[a]))
		count[a] = ax.index(slices.Max(p.along[a])) - first[a] + 1
	}
	if p.Options.Grid == [3]int{} {
		const fix = "check model.block_size and the coordinates, or use larger blocks"
		if cells := count[0] * count[1] * count[2]; cells > 1e6 && cells <= MaxCells && cells > 2000*float64(p.table.Rows) {
			return first, count, fault.At(p.Path, 0, "its %d rows are scattered over a grid of %.0f by %.0f by %.0f cells", p.table.Rows, count[0], count[1], count[2]).
				Fixf("%s; set model.grid if that is right", fix)
		}
		return first, count, p.checkCells(count, fix)
	}
	base := p.indexBase()
	for a, ax := range p.axes {
		count[a] = float64(p.Options.Grid[a])
		switch {
		case p.indices && a == 2 && p.DepthDown:
			first[a] = 1 - base - count[a]
		case p.indices:
			first[a] = base
		case p.Origin != nil:
			first[a] = ax.index(p.corner(a) + ax.step/4)
		}
		if rows := rowsWhere(p.along[a], func(x float64) bool { return ax.index(x) < first[a] || ax.index(x) >= first[a]+count[a] }); rows != nil {
			return first, count, p.rowFault(rows, "the block at %s is outside model.grid", p.at(rows[0])).
				Fixf("correct the row, model.grid or model.origin")
		}
	}
	return first, count, nil
}

// indexBase returns what indices count from: 0 if any does, else 1.
func (p *placer) indexBase() float64 {
	if slices.ContainsFunc(p.given[:], func(column []float64) bool { return slices.Min(column) < 1 }) {
		return 0
	}
	return 1
}

// number sets the grid in both the file's and the world's terms, and each row's cell.
func (p *placer) number() error {
	first, count, err := p.box()
	if err != nil {
		return err
	}
	g := Grid{NX: int(count[0]), NY: int(count[1]), NZ: int(count[2]), Origin: p.pivot, Rotation: p.rotation}
	var corner [3]float64
	for a, ax := range p.axes {
		g.Size[a], corner[a] = ax.step, ax.centre/ax.step+first[a]-0.5
	}
	g.Origin = g.World(corner[0], corner[1], corner[2])
	p.grid, p.frame.grid, p.frame.down = g, g, p.DepthDown
	if p.indices {
		base := p.indexBase()
		if corner = [3]float64{first[0] - base, first[1] - base, first[2] - base}; p.DepthDown {
			corner[2] = 0
		}
		if g.Size, err = p.givenSize(); err != nil {
			return err
		}
	}
	if p.indices || p.local {
		p.grid = p.anchored(g)
		p.grid.Origin = p.grid.World(corner[0], corner[1], corner[2])
	}
	p.cellOf = make([]int32, p.table.Rows)
	stride := 1.0
	for a, ax := range p.axes {
		for row, x := range p.along[a] {
			p.cellOf[row] += int32((ax.index(x) - first[a]) * stride)
		}
		stride *= count[a]
	}
	return nil
}
