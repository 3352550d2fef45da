package site

import (
	"fmt"

	"github.com/pitplan/pitplan/mine"
)

// EdgeWarning returns a warning if the pit leaves a vertical wall on a side of
// the grid, where slopes are cut off, and else "". mined is by block.
func (s *Site) EdgeWarning(p *mine.Problem, mined []bool) string {
	if s.Grid == nil || !s.SlopesFromGrid {
		return ""
	}
	nx, ny, nz := s.Grid.Count[0], s.Grid.Count[1], s.Grid.Count[2]
	blockAt, touching := s.Finder(), 0
	for column := range nx * ny {
		// A model one cell thick is a section, whose faces are not edges.
		if x, y := column%nx, column/nx; (nx == 1 || x > 0 && x < nx-1) && (ny == 1 || y > 0 && y < ny-1) {
			continue
		}
		covered := false
		for z := nz - 1; z >= 0; z-- {
			block := blockAt(column + z*nx*ny)
			// A value grid has zeros for air.
			if block < 0 || p.IsAir(block) || !covered && s.Tonnes == nil && p.Value(block, 0, 0) == 0 {
				continue
			}
			if covered && mined[block] {
				touching++
			}
			covered = true
		}
	}
	if touching == 0 {
		return ""
	}
	return fmt.Sprintf("the pit reaches the edge of the model at %d blocks, so the waste beyond it is not charged and its value is too high; "+
		"extend the model, or set model.padding in the plan", touching)
}

// MinedBlocks marks the blocks that a schedule mines, wholly or in part.
func MinedBlocks(p *mine.Problem, s *mine.Schedule) []bool {
	mined := make([]bool, p.Blocks())
	for _, parcel := range s.Parcels {
		mined[parcel.Block] = mined[parcel.Block] || parcel.Fraction > 0
	}
	return mined
}
