package phases

// A floor is a square of the mining width, on one bench, that holds only air and
// rock of one phase. A sliver is a block that neither lies in a floor of its
// phase nor touches one; the touch forgives the jagged edge of a round pit.
//
// Cleaning takes three sweeps, and each move goes through the layout, so the slopes
// stay valid. Narrow pit bottoms are put off to the next phase, or out of the pit.
// Then walls are pushed out: a sliver against an earlier phase joins it, and any
// other is widened to a floor. Blocks only advance in that sweep, so it ends, and it
// loses no ore. Last, what could not be widened for excluded ground is put off.

import (
	"math"
	"slices"
)

type floors struct {
	*layout
	width          [2]int // in cells
	blocked, spare []bool // by column
	// frozen marks the blocks that are excluded, or need one that is.
	frozen []bool
}

// thinWalls says what becomes of the slivers of a phase that is not the last.
type thinWalls int

const (
	// joinEarlier mines them sooner, which keeps the phase's ore within reach.
	joinEarlier thinWalls = iota
	// joinLater puts them off with all that lies beneath, which keeps early phases
	// small and turns a thin ring into a pushback on its wide side.
	joinLater
)

// floorOf returns a width in cells along x and y.
func (g *ground) floorOf(width float64) (floor [2]int) {
	for axis := range floor {
		cells := math.Ceil(width/g.Site.Grid.Size[axis] - 1e-9)
		// The phases' own width yields to a narrow grid, and the mining width does not.
		floor[axis] = max(int(min(cells, float64(g.Site.Grid.Count[axis]))), g.Floor[axis], 1)
	}
	return floor
}

func (l *layout) floors(width float64) *floors {
	return &floors{layout: l, width: l.floorOf(width), blocked: make([]bool, l.Area), spare: make([]bool, l.Area)}
}

// clean removes every sliver. The width is a length.
func (l *layout) clean(width float64, walls thinWalls) {
	f := l.floors(width)
	if f.width == [2]int{1, 1} {
		return
	}
	f.frozen = make([]bool, l.Blocks())
	for b := range f.frozen {
		f.frozen[b] = l.FirstPeriod(b) >= l.Periods
	}
	l.reverse().Close(f.frozen)
	phases := int32(len(l.names))
	for phase := range phases {
		if f.raiseBottom(phase); walls == joinLater && phase < phases-1 {
			f.dropSlivers(phase)
		}
	}
	for moved := true; moved; {
		moved = false
		for phase := phases - 1; phase >= 0; phase-- {
			moved = f.pushWalls(phase) || moved
		}
	}
	for phase := range phases {
		f.dropSlivers(phase)
	}
}

func (f *floors) putOff(block int32) {
	if next := f.phase[block] + 1; int(next) < len(f.names) {
		f.postpone(block, next)
	} else {
		f.postpone(block, outside)
	}
}

// raiseBottom puts off the slivers that uncover nothing in their phase, and are no part of an earlier wall.
func (f *floors) raiseBottom(phase int32) {
	own := func(b int32) bool { return f.phase[b] == phase && !f.IsAir(int(b)) }
	for bench := range f.Benches() {
		_, apart := f.byWall(f.slivers(phase, bench), phase, bench)
		for _, b := range apart {
			if own(b) && !f.isDue(b) && !slices.ContainsFunc(f.reverse().Needs(b, &f.scratch), own) {
				f.putOff(b)
			}
		}
	}
}

// pushWalls goes from the bottom up, since a move changes only what is above it.
func (f *floors) pushWalls(phase int32) (moved bool) {
	for bench := range f.Benches() {
		against, apart := f.byWall(f.slivers(phase, bench), phase, bench)
		for _, b := range against {
			f.advance(b, phase-1)
			moved = true
		}
		if len(against) > 0 {
			continue // the rest may lie against the new wall
		}
		for _, b := range apart {
			for _, lacking := range f.nearestFloor(b) {
				f.advance(lacking, phase)
				moved = true
			}
		}
	}
	return moved
}

// nearestFloor returns the fewest blocks that the phase of a sliver lacks for a
// floor to cover or touch it, or nil if no floor can.
func (f *floors) nearestFloor(sliver int32) (fewest []int32) {
	at, phase, found := f.Site.Index(int(sliver)), f.phase[sliver], false
	var lacking []int32
	for corner := range (f.width[0] + 2) * (f.width[1] + 2) {
		x, y := at[0]+1-corner%(f.width[0]+2), at[1]+1-corner/(f.width[0]+2)
		possible := true
		lacking = lacking[:0]
		for i := 0; possible && i < f.width[0]*f.width[1]; i++ {
			cell := f.Site.Grid.Cell([3]int{x + i%f.width[0], y + i/f.width[0], at[2]})
			if possible = cell >= 0; possible && f.RockAt[cell] >= 0 && f.phase[f.RockAt[cell]] != phase {
				b := f.RockAt[cell]
				lacking, possible = append(lacking, b), f.phase[b] > phase && !f.frozen[b]
			}
		}
		if possible && (!found || len(lacking) < len(fewest)) {
			fewest, found = slices.Clone(lacking), true
		}
	}
	return fewest
}

// dropSlivers goes from the top down. It repeats, since precedence from a file may run along a bench.
func (f *floors) dropSlivers(phase int32) {
	for moved := true; moved; {
		moved = false
		for bench := f.Benches() - 1; bench >= 0; bench-- {
			for _, column := range f.slivers(phase, bench) {
				if b := f.RockAt[bench*f.Area+column]; f.phase[b] == phase {
					f.putOff(b)
					moved = true
				}
			}
		}
	}
}

// slivers returns the columns of a phase's slivers on a bench.
func (f *floors) slivers(phase int32, bench int) []int {
	var own []int
	for column, b := range f.RockAt[bench*f.Area:][:f.Area] {
		if f.blocked[column] = b >= 0 && f.phase[b] != phase; b >= 0 && f.phase[b] == phase {
			own = append(own, column)
		}
	}
	if len(own) == 0 {
		return nil
	}
	// Mark the low corner of each floor, then everything that the floor covers or touches.
	marks := f.blocked
	for axis, width := range f.width {
		f.dilate(marks, axis, 0, width-1, true)
	}
	for column := range marks {
		marks[column] = !marks[column]
	}
	for axis, width := range f.width {
		f.dilate(marks, axis, -width, 1, false)
	}
	return slices.DeleteFunc(own, func(column int) bool { return marks[column] })
}

// dilate marks each column with a mark from..to steps away along an axis. What
// lies beyond the grid counts as marked if edge is set.
func (f *floors) dilate(marks []bool, axis, from, to int, edge bool) {
	count, stride := f.Site.Grid.Count[axis], [2]int{1, f.Site.Grid.Count[0]}[axis]
	copy(f.spare, marks)
	for column := range marks {
		place, found := column/stride%count, false
		for step := from; step <= to && !found; step++ {
			if found = edge; place+step >= 0 && place+step < count {
				found = f.spare[column+step*stride]
			}
		}
		marks[column] = found
	}
}

// byWall splits slivers into the blocks within the mining width of an earlier phase, and the rest.
func (f *floors) byWall(slivers []int, phase int32, bench int) (against, apart []int32) {
	if len(slivers) == 0 {
		return nil, nil
	}
	near, rock := f.blocked, f.RockAt[bench*f.Area:][:f.Area]
	for column, b := range rock {
		near[column] = b >= 0 && f.phase[b] < phase
	}
	for axis, width := range f.width {
		f.dilate(near, axis, -width, width, false)
	}
	for _, column := range slivers {
		if near[column] {
			against = append(against, rock[column])
		} else {
			apart = append(apart, rock[column])
		}
	}
	return against, apart
}
