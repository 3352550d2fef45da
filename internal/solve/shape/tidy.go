package shape

import (
	"math"
	"slices"
)

// Areas returns the connected parts of each label. Cells are joined by their faces.
func (s *Shape) Areas() (byLabel [][][]int32) {
	byLabel = make([][][]int32, s.Outside)
	seen := make([]bool, s.blocks)
	for first, label := range s.Labels() {
		if label == s.Outside || seen[first] || s.isAir[first] {
			continue
		}
		area := []int32{int32(first)}
		seen[first] = true
		for i := 0; i < len(area); i++ {
			for _, b := range s.around(area[i]) {
				if s.labels[b] == label && !seen[b] {
					seen[b], area = true, append(area, b)
				}
			}
		}
		byLabel[label] = append(byLabel[label], area)
	}
	return byLabel
}

func (s *Shape) around(b int32) (cells [6]int32) {
	row, bench := int32(s.box[0]), int32(s.box[0]*s.box[1])
	for i, side := range [6]int32{-1, 1, -row, row, -bench, bench} {
		cells[i] = s.cells[s.places[b].cell+side]
	}
	return cells
}

// MergeAreas gives each lesser area of a label to a neighbour, if that costs less than the reward times its label's scale.
func (s *Shape) MergeAreas(objective Objective, climate *Climate, scale []float64, reward float64) {
	for label, areas := range s.Areas() {
		slices.SortStableFunc(areas, func(a, b []int32) int { return len(a) - len(b) })
		for _, area := range areas[:max(len(areas)-1, 0)] {
			if len(area) > s.largest() || slices.ContainsFunc(area, func(b int32) bool { return int(s.labels[b]) != label }) {
				continue
			}
			// The cheaper merges go first. One that is out of reach at a tenth may pass at the whole.
			heat := climate.Heat[label]
			_ = s.merge(objective, area, reward*scale[label]/10, heat*climate.Fine) || s.merge(objective, area, reward*scale[label], heat*climate.Fine)
		}
	}
}

func (s *Shape) merge(objective Objective, area []int32, allowance, fine float64) bool {
	tried := []Label{s.labels[area[0]], s.labels[s.air]}
	for _, b := range area {
		for _, other := range s.around(b) {
			to := s.labels[other]
			if slices.Contains(tried, to) {
				continue
			}
			tried = append(tried, to)
			if limit := 2*len(area) + s.largest(); !s.carryAll(area, to, limit) {
				s.undo()
			} else if s.settle(objective, allowance, fine, 0, limit) {
				return true
			}
		}
	}
	return false
}

// Clean leaves no label overfull and, if asked, no sliver, but for what is due. It only puts blocks off, a label at a
// time, so it always ends. But each cure may make more slivers, so it suits only the last few.
func (s *Shape) Clean(objective Objective, overfull func(Label) bool, slivers bool) {
	deepestFirst := make([]int32, 0, s.blocks)
	for _, b := range s.cells {
		if b < s.blocks {
			deepestFirst = append(deepestFirst, b)
		}
	}
	for label := range s.Outside {
		// Whatever needs a block that may wait may wait too.
		isDue := func(b int32) bool { return s.latest[b] <= int32(label) }
		for next := 0; ; {
			if s.listed = slices.DeleteFunc(s.appendSlivers(s.listed[:0], label), isDue); slivers && len(s.listed) > 0 {
				s.putOff(objective, s.listed, label+1)
				continue
			}
			if !overfull(label) || next == len(deepestFirst) {
				break
			}
			for ; next < len(deepestFirst) && overfull(label); next++ {
				if b := deepestFirst[next]; s.labels[b] == label && !isDue(b) {
					s.putOff(objective, deepestFirst[next:next+1], label+1)
				}
			}
		}
	}
	s.listSlivers()
}

func (s *Shape) putOff(objective Objective, blocks []int32, to Label) {
	for _, b := range blocks {
		s.carry(b, to, postpone, math.MaxInt)
	}
	s.followLags(math.MaxInt)
	objective.Cost(s.steps, s.labels)
	s.flipMove()
	s.recount()
	s.keep(objective)
}
