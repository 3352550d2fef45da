package phases

import (
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/upc"
)

// outside is the phase of a block that is in none.
const outside = rules.Outside

// layout gives every block a phase. Its invariant keeps the slopes valid: no
// block is in an earlier phase than one that it needs. Air has a phase too, to
// pass that on.
type layout struct {
	*ground
	names []string
	phase []int32

	stack, scratch []int32
}

func newLayout(g *ground, names []string) *layout {
	return &layout{ground: g, names: names, phase: slices.Repeat([]int32{outside}, g.Blocks())}
}

// number names the phases 1, 2 and so on.
func (l *layout) number() {
	for i := range l.names {
		l.names[i] = strconv.Itoa(i + 1)
	}
}

// holds reports whether the block is rock in a phase.
func (l *layout) holds(block int32) bool { return l.phase[block] != outside && !l.IsAir(int(block)) }

// advance brings a block, and all that it needs, into the phase or an earlier one.
func (l *layout) advance(block, phase int32) {
	l.spread(l.Precedence, block, phase, func(now int32) bool { return now > phase })
}

// postpone puts a block, and all that needs it, off to the phase or a later one.
func (l *layout) postpone(block, phase int32) {
	l.spread(l.reverse(), block, phase, func(now int32) bool { return now < phase })
}

func (l *layout) spread(graph *upc.Graph, block, phase int32, moves func(now int32) bool) {
	if !moves(l.phase[block]) {
		return
	}
	l.phase[block], l.stack = phase, append(l.stack[:0], block)
	for len(l.stack) > 0 {
		from := l.stack[len(l.stack)-1]
		l.stack = l.stack[:len(l.stack)-1]
		for _, to := range graph.Needs(from, &l.scratch) {
			if moves(l.phase[to]) {
				l.phase[to], l.stack = phase, append(l.stack, to)
			}
		}
	}
}

// dropExcluded takes out the blocks that can never be mined, and what lies
// under them. One such block would otherwise freeze its whole bench.
func (l *layout) dropExcluded() {
	for b := range int32(l.Blocks()) {
		if l.holds(b) && l.FirstPeriod(int(b)) >= l.Periods {
			l.postpone(b, outside)
		}
	}
}

// regroup returns the layout whose phases end after the given numbers of these.
func (l *layout) regroup(ends []int) *layout {
	grouped := newLayout(l.ground, make([]string, len(ends)))
	for b, part := range l.phase {
		if part != outside {
			phase, _ := slices.BinarySearch(ends, int(part)+1)
			grouped.phase[b] = int32(phase)
		}
	}
	return grouped
}

// sizes returns each phase's tonnes.
func (l *layout) sizes() []float64 {
	sizes := make([]float64, len(l.names))
	for b, phase := range l.phase {
		if l.holds(int32(b)) {
			sizes[phase] += l.tonnes(int32(b))
		}
	}
	return sizes
}

// join merges a phase into the next, whose name it takes.
func (l *layout) join(first int) {
	for b, phase := range l.phase {
		if phase != outside && int(phase) > first {
			l.phase[b]--
		}
	}
	l.names = slices.Delete(slices.Clone(l.names), first, first+1)
}

// dropEmpty removes the phases that hold no rock, and returns their names.
func (l *layout) dropEmpty() (dropped []string) {
	used := make([]bool, len(l.names))
	for b, phase := range l.phase {
		if l.holds(int32(b)) {
			used[phase] = true
		}
	}
	var kept []string
	place := make([]int32, len(used))
	for phase, name := range l.names {
		if place[phase] = int32(len(kept)); used[phase] {
			kept = append(kept, name)
		} else {
			dropped = append(dropped, name)
		}
	}
	for b, phase := range l.phase {
		if phase != outside {
			if l.phase[b] = place[phase]; int(place[phase]) == len(kept) {
				l.phase[b] = outside
			}
		}
	}
	l.names = kept
	return dropped
}
