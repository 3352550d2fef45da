package mine

import (
	"math"
	"slices"
)

// timing holds, by block or by unit, the first period with any mining and the
// period that finishes it. Periods stands for never.
type timing struct{ start, finish []int32 }

// checkSequence checks everything about when blocks are mined.
func (e *evaluator) checkSequence() {
	blocks := e.timeBlocks()
	e.checkLatest(blocks)
	units := blocks
	if e.Groups != nil {
		units = e.timeGroups(blocks)
	}
	blocker := e.timeAir(blocks)
	e.checkSlopes(blocks, blocker)
	for _, rule := range e.Rules {
		for _, arc := range rule.Arcs {
			e.checkArc(BrokenRule, rule.Name, arc, units)
		}
	}
}

func (e *evaluator) timeBlocks() timing {
	never := int32(e.Periods)
	blocks := timing{slices.Repeat([]int32{never}, e.Blocks()), make([]int32, e.Blocks())}
	share := make([]float64, e.Blocks())
	for _, c := range e.parcels {
		blocks.start[c.Block] = min(blocks.start[c.Block], c.Period)
		blocks.finish[c.Block] = max(blocks.finish[c.Block], c.Period)
		share[c.Block] += c.Fraction
	}
	for b, start := range blocks.start {
		short := share[b] < 1-e.tolerance.Fraction
		if start == never || short && e.Groups != nil {
			blocks.finish[b] = never
			continue
		}
		if short || share[b] > 1+e.tolerance.Fraction {
			e.report(blockViolation(NotWhole, int32(b), start, share[b]))
		}
		if e.Groups == nil && blocks.finish[b] > start {
			e.report(blockViolation(TwoPeriods, int32(b), start, float64(blocks.finish[b]-start)))
		}
	}
	return blocks
}

// timeGroups also checks that each block keeps step with the first of its group.
func (e *evaluator) timeGroups(blocks timing) timing {
	groups := timing{slices.Repeat([]int32{int32(e.Periods)}, e.Units()), make([]int32, e.Units())}
	parcelsOf := make(map[int32][]Parcel)
	for _, c := range e.parcels {
		parcelsOf[c.Block] = append(parcelsOf[c.Block], c)
	}
	leader := slices.Repeat([]int32{-1}, e.Units())
	difference := make([]float64, e.Periods)
	for b, g := range e.Groups.Of {
		if g == NoGroup || e.IsAir(b) {
			continue
		}
		groups.start[g] = min(groups.start[g], blocks.start[b])
		groups.finish[g] = max(groups.finish[g], blocks.finish[b])
		if leader[g] < 0 {
			leader[g] = int32(b)
		}
		clear(difference)
		for _, c := range parcelsOf[int32(b)] {
			difference[c.Period] += c.Fraction
		}
		for _, c := range parcelsOf[leader[g]] {
			difference[c.Period] -= c.Fraction
		}
		if t := slices.IndexFunc(difference, func(d float64) bool { return math.Abs(d) > e.tolerance.Fraction }); t >= 0 {
			v := blockViolation(UnevenGroup, int32(b), int32(t), difference[t])
			v.Name, v.Needs = e.Groups.Names[g], int(leader[g])
			e.report(v)
		}
	}
	return groups
}

// timeAir finishes each air block with the last rock that it needs, and returns
// that rock by air block, so that a fault seen through air names a real block.
func (e *evaluator) timeAir(blocks timing) []int32 {
	if e.Air == nil {
		return nil
	}
	blocker := make([]int32, e.Blocks())
	for b, air := range e.Air {
		if blocker[b] = int32(b); air {
			blocks.finish[b] = 0
		}
	}
	var scratch []int32
	// Grids number blocks from the bottom up, so going down the list settles them in one pass.
	for changed := true; changed; {
		changed = false
		for b := int32(e.Blocks()) - 1; b >= 0; b-- {
			if !e.Air[b] {
				continue
			}
			for _, above := range e.Precedence.Needs(b, &scratch) {
				if blocks.finish[above] > blocks.finish[b] {
					blocks.finish[b], blocker[b], changed = blocks.finish[above], blocker[above], true
				}
			}
		}
	}
	return blocker
}

func (e *evaluator) checkSlopes(blocks timing, blocker []int32) {
	var scratch, named []int32
	for b, start := range blocks.start {
		if int(start) == e.Periods {
			continue
		}
		named = named[:0]
		for _, above := range e.Precedence.Needs(int32(b), &scratch) {
			if blocks.finish[above] <= start {
				continue
			}
			if e.IsAir(int(above)) {
				above = e.blockerOf(int32(b), above, blocks, blocker)
			}
			together := e.Groups != nil && e.Groups.Of[b] == e.Groups.Of[above]
			if !together && !slices.Contains(named, above) {
				named = append(named, above)
				e.checkArc(BrokenSlope, "", Arc{Unit: int32(b), Needs: above}, blocks)
			}
		}
	}
}

// blockerOf returns the rock that holds a block back through air. The last to
// finish may be of the block's own group, which must not hide rock of another.
func (e *evaluator) blockerOf(block, air int32, blocks timing, blocker []int32) int32 {
	if e.Groups == nil || e.Groups.Of[blocker[air]] != e.Groups.Of[block] {
		return blocker[air]
	}
	var scratch []int32
	seen := map[int32]bool{air: true}
	for queue := []int32{air}; len(queue) > 0; queue = queue[1:] {
		for _, above := range e.Precedence.Needs(queue[0], &scratch) {
			switch {
			case seen[above] || blocks.finish[above] <= blocks.start[block]:
			case e.IsAir(int(above)):
				seen[above], queue = true, append(queue, above)
			case e.Groups.Of[above] != e.Groups.Of[block]:
				return above
			}
		}
	}
	return blocker[air]
}

func (e *evaluator) checkArc(kind ViolationKind, name string, arc Arc, times timing) {
	start, finish := times.start[arc.Unit], times.finish[arc.Needs]
	if int(start) < e.Periods && start < finish+arc.Lag {
		v := blockViolation(kind, arc.Unit, start, float64(finish+arc.Lag-start))
		v.Name, v.Needs, v.Unmined = name, int(arc.Needs), int(finish) == e.Periods
		e.report(v)
	}
}
