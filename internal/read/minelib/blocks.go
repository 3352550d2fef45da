package minelib

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Locate reads the blocks' positions into the site's Grid and Cells. Positions
// only label outputs, so a .blocks file that is of no use gives a warning, and
// leaves the site as it is. So does the lack of one, but without the warning.
func (in *Instance) Locate(s *site.Site) (warnings []string) {
	if in.Files.Blocks == "" {
		return nil
	}
	points, err := in.points()
	if err == nil {
		err = place(in.Files.Blocks, points, s)
	}
	if err != nil {
		return []string{fmt.Sprintf("the outputs will have no coordinates: %v", err)}
	}
	return nil
}

// readPoints returns the coordinates by axis, then block.
func readPoints(path string, blocks int) (points [3][]float64, err error) {
	s, err := open(path)
	if err != nil {
		return points, err
	}
	defer s.close()
	for axis := range points {
		points[axis] = make([]float64, blocks)
	}
	seen := make([]bool, blocks)
	for s.next() {
		block := s.index("block", blocks)
		if seen[block] {
			s.fail("keep one line for each block", "block %d already has a line", block)
		}
		seen[block] = true
		for axis := range points {
			points[axis][block] = s.amount("coordinate")
		}
	}
	if block := slices.Index(seen, false); block >= 0 {
		s.fail("check that it is whole and belongs to this problem", "the file ends with no line for block %d", block)
	}
	return points, s.err
}

func place(path string, points [3][]float64, s *site.Site) error {
	grid := &site.Grid{Names: [3]string{"x", "y", "z"}, Indexed: true}
	cells, stride := make([]int32, len(points[0])), 1
	for axis, values := range points {
		low, high, step := lattice(values)
		count := math.Round((high-low)/step) + 1
		if count*float64(stride) > mine.MaxBlocks {
			return fault.At(path, 0, "the blocks span a grid of more than %d cells", mine.MaxBlocks)
		}
		for block, value := range values {
			steps := math.Round((value - low) / step)
			if math.Abs(low+steps*step-value) > 1e-6 {
				return fault.At(path, 0, "block %d is off the grid that the others lie on", block)
			}
			cells[block] += int32(int(steps) * stride)
		}
		grid.Count[axis], grid.Origin[axis], grid.Size[axis], grid.Step[axis][axis] = int(count), low, step, step
		grid.Indexed = grid.Indexed && step == 1
		stride *= int(count)
	}
	taken := make([]uint64, stride/64+1)
	for block, cell := range cells {
		if taken[cell/64]>>(cell%64)&1 == 1 {
			return fault.At(path, 0, "blocks %d and %d are in the same place", slices.Index(cells, cell), block)
		}
		taken[cell/64] |= 1 << (cell % 64)
	}
	s.Grid, s.Cells = grid, cells
	return nil
}

// lattice returns the range of the values and the longest step that reaches them all, to six decimals.
func lattice(values []float64) (low, high, step float64) {
	low, high = slices.Min(values), slices.Max(values)
	var divisor int64
	for i, value := range values {
		if i > 0 && value == values[i-1] {
			continue
		}
		for rest := int64(math.Round(min(value-low, 1e12) * 1e6)); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	if divisor == 0 {
		return low, high, 1
	}
	return low, high, float64(divisor) / 1e6
}
