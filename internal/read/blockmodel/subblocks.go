package blockmodel

import (
	"math"
	"slices"
)

// commonSize returns a test for the rows of the commonest size in plan, whose
// centres lie in lines even when those of all sub-blocks do not.
func (p *placer) commonSize() func(row int) bool {
	if p.sizes[0] == nil || p.sizes[1] == nil {
		return func(int) bool { return true }
	}
	sizeOf := func(row int) planPoint { return planPoint{p.sizes[0][row], p.sizes[1][row]} }
	counts, common := map[planPoint]int{}, sizeOf(0)
	for _, row := range sample(p.table.Rows) {
		if counts[sizeOf(row)]++; counts[sizeOf(row)] > counts[common] {
			common = sizeOf(row)
		}
	}
	return func(row int) bool { return sizeOf(row) == common }
}

// largestSize returns the size of a parent block. In all but the smallest
// files, one odd row does not set it.
func largestSize(sizes []float64) float64 {
	var largest, second float64
	for _, size := range sizes {
		largest, second = max(largest, size), max(second, min(largest, size))
	}
	if len(sizes) > 50 {
		return second
	}
	return largest
}

// fitSubBlocks lines the parents up with the origin, or else with the largest
// rows, and sets each row's share of its parent.
func (p *placer) fitSubBlocks() error {
	p.share = slices.Repeat([]float64{1}, p.table.Rows)
	for a, sizes := range p.sizes {
		step, along := p.axes[a].step, p.along[a]
		if sizes == nil {
			sizes = slices.Repeat([]float64{step}, p.table.Rows)
		}
		ax := axis{p.parentEdge(a, sizes) + step/2, step}
		var straddling []int
		for row, x := range along {
			if math.Abs(x-ax.centre-float64(ax.index(x)*step))+sizes[row]/2 > step*(0.5+slack/2) {
				straddling = append(straddling, row)
			}
			p.share[row] *= sizes[row] / step
		}
		if straddling != nil {
			return p.rowFault(straddling, "the sub-block at %s does not lie within one parent block %.6g long in %s", p.at(straddling[0]), step, axisNames[a]).
				Fixf("correct the row, or give the parents' model.block_size and model.origin")
		}
		p.axes[a] = ax
	}
	return nil
}

func (p *placer) parentEdge(a int, sizes []float64) float64 {
	if p.Origin != nil {
		return p.corner(a)
	}
	largest, lowest := min(largestSize(sizes), p.axes[a].step), math.Inf(1)
	var edges []float64
	for row, x := range p.along[a] {
		if lowest = min(lowest, x-sizes[row]/2); sizes[row] >= largest*0.999 {
			edges = append(edges, x-sizes[row]/2)
		}
	}
	ax := fitAxis(planesOf(sortedSample(edges), slack*largest), largest)
	if largest < 0.999*p.axes[a].step && math.Abs(math.Remainder(p.axes[a].step/largest, 1)) > 0.01 {
		return lowest
	}
	return ax.centre + float64(math.Floor((lowest-ax.centre)/largest+slack)*largest)
}

// sumUnsized takes rows for sub-blocks although they give no lengths: their
// tonnes or volumes are enough, and the plan gives the parents.
func (p *placer) sumUnsized() error {
	p.Summary.SubBlocks = true
	for a := range p.axes {
		p.axes[a] = axis{p.corner(a) + p.BlockSize[a]/2, p.BlockSize[a]}
	}
	p.warn("many rows are not at the centres of blocks, so all were summed as sub-blocks into the parents that model.origin and model.block_size give")
	return nil
}
