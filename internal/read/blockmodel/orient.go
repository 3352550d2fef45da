package blockmodel

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
)

// orient settles the rotation, and turns the rows onto the grid's axes.
func (p *placer) orient() error {
	p.along = p.given
	if p.DepthDown {
		p.along[2] = make([]float64, len(p.given[2]))
		for row, depth := range p.given[2] {
			p.along[2][row] = -depth
		}
	}
	if p.indices {
		return nil
	}
	found := inferRotation(planPoints(p.given[0], p.given[1], p.commonSize()))
	if p.indices = p.looksLikeIndices(found); p.indices {
		p.warn("%s, %s and %s are whole numbers one apart, so they were taken as indices of blocks of the given size", p.names[0], p.names[1], p.names[2])
		return nil
	}
	p.noise = 2 * slack * found.spacing
	if p.orientByHeader(found) {
		return nil
	}
	switch given := p.Rotation; {
	case given == nil && p.table.Rows >= 8 && (found.degrees == 0 || !p.fitsUnrotated()):
		p.rotation = p.quarterTurned(found.degrees)
	case given == nil:
	case !found.known || found.agrees(*given):
		p.rotation = *given
	case found.degrees == 0:
		p.local = true
	default:
		return fault.Key(p.Path, "model.rotation", "the rows lie on a grid rotated by %.6g degrees, not %g", found.degrees, *given).
			Fixf("give degrees clockwise from north, or leave the key out")
	}
	if p.rotation == 0 {
		return nil
	}
	x, y, r := p.given[0], p.given[1], turn(p.rotation)
	if p.pivot = [3]float64{x[0], y[0]}; p.Origin != nil {
		p.pivot = [3]float64{p.Origin[0], p.Origin[1]}
	}
	p.along[0], p.along[1] = make([]float64, len(x)), make([]float64, len(x))
	for row := range x {
		p.along[0][row], p.along[1][row] = r.toGrid(x[row]-p.pivot[0], y[row]-p.pivot[1])
	}
	return nil
}

// quarterTurned tells a bearing from the one at right angles to it, which the
// rows alone cannot, by which way round blocks of the stated lengths fit.
func (p *placer) quarterTurned(degrees float64) float64 {
	rows, size := slices.DeleteFunc(sample(p.table.Rows), not(p.commonSize())), p.BlockSize
	if p.sizes[0] != nil && p.sizes[1] != nil {
		size = [3]float64{p.sizes[0][rows[0]], p.sizes[1][rows[0]]}
	}
	if degrees == 0 || size[0] == size[1] {
		return degrees
	}
	fitting := func(degrees float64) (count int) {
		r, x, y := turn(degrees), p.given[0], p.given[1]
		for _, row := range rows {
			if u, v := r.toGrid(x[row]-x[rows[0]], y[row]-y[rows[0]]); (axis{0, size[0]}).fits(u) && (axis{0, size[1]}).fits(v) {
				count++
			}
		}
		return count
	}
	other := degrees - math.Copysign(90, degrees)
	if count := fitting(other); count > fitting(degrees) && 10*count >= 9*len(rows) {
		return other
	}
	return degrees
}

func not(test func(row int) bool) func(row int) bool {
	return func(row int) bool { return !test(row) }
}

// fitsUnrotated reports whether the rows lie on a north-south grid of the given
// block size, as a diagonal vein does although its rows line up at an angle.
func (p *placer) fitsUnrotated() bool {
	for a, size := range p.BlockSize[:2] {
		ax := axis{p.given[a][0], size}
		if size == 0 || slices.ContainsFunc(p.given[a], func(x float64) bool { return !ax.fits(x) }) {
			return false
		}
	}
	return true
}

// looksLikeIndices spots indices in columns called x, y and z.
func (p *placer) looksLikeIndices(found bearing) bool {
	if found.spacing != 1 || p.BlockSize[0] <= 1 || p.sizes[0] != nil {
		return false
	}
	return !slices.ContainsFunc(p.given[:], func(column []float64) bool {
		return slices.ContainsFunc(column, func(x float64) bool { return x != math.Round(x) })
	})
}
