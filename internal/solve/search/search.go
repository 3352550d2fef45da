package search

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/random"
)

// Search is one schedule under annealing. It serves one goroutine at a time.
type Search struct {
	ledger
	random.Source

	period      []int16
	destination []uint8
	blocks      []blockState
	// movable[2t] lists the blocks of period t that no arc keeps from moving one
	// period earlier, and movable[2t+1] those free to move one later.
	movable [][]int32

	// marginal lists by period the blocks near a cut-off. It is nil before the first review.
	marginal [][]int32

	move    move
	scratch []int32
	place   []int32 // by block, during a crossover
	// Work counts the moves tried, with those accepted weighing more.
	Work        int64
	reorderWork int64
	// helpers counts the threads beyond its own with which a trial may split shells.
	helpers int
}

const (
	earlier = 0
	later   = 1
)

type blockState struct {
	// held counts, for each direction, the neighbours in the same period that bar a move.
	held [2]int32
	// place is the block's position in each direction's movable list, while nothing holds it.
	place [2]int32
}

// NewSearch starts from the schedule that mines each block in the given slot.
// The schedule must honour all precedence.
func (l *Landscape) NewSearch(slots []presolve.Slot, seed uint64) *Search {
	s := &Search{ledger: l.newLedger(), Source: random.Source(seed), period: make([]int16, l.Blocks()), destination: make([]uint8, l.Blocks()),
		blocks: make([]blockState, l.Blocks()), movable: make([][]int32, 2*l.Periods+2)}
	s.move.delta = [2][]float64{make([]float64, l.Common), make([]float64, l.Common)}
	for b, slot := range slots {
		s.period[b], s.destination[b] = int16(l.PeriodOf(slot)), uint8(l.DestinationOf(slot))
		s.count(int32(b), 1)
	}
	for b := range int32(l.Blocks()) {
		for _, above := range l.Graph.Needs(b, &s.scratch) {
			if above != b && s.period[above] == s.period[b] {
				s.blocks[b].held[earlier]++
				s.blocks[above].held[later]++
			}
		}
	}
	for b := range int32(l.Blocks()) {
		s.listIfFree(b)
	}
	return s
}

// Clone returns an independent copy with a new seed.
func (s *Search) Clone(seed uint64) *Search {
	c := &Search{ledger: s.cloneLedger(), Source: random.Source(seed), period: slices.Clone(s.period), destination: slices.Clone(s.destination),
		blocks: slices.Clone(s.blocks)}
	c.move.delta = [2][]float64{make([]float64, s.Common), make([]float64, s.Common)}
	for _, list := range s.movable {
		c.movable = append(c.movable, slices.Clone(list))
	}
	return c
}

// Slots returns each block's slot.
func (s *Search) Slots() []presolve.Slot {
	slots := make([]presolve.Slot, s.Blocks())
	for b := range slots {
		slots[b] = s.slotOf(int32(b))
	}
	return slots
}

func (s *Search) slotOf(b int32) presolve.Slot {
	return s.SlotOf(int32(s.period[b]), int32(s.destination[b]))
}

// count adds a block, where it now is, to the rows the given number of times.
func (s *Search) count(b int32, times float64) { s.post(b, s.period[b], s.destination[b], times) }

func (s *Search) list(b int32, direction int) {
	list := &s.movable[2*int(s.period[b])+direction]
	s.blocks[b].place[direction] = int32(len(*list))
	*list = append(*list, b)
}

func (s *Search) unlist(b int32, direction int) {
	list := &s.movable[2*int(s.period[b])+direction]
	place, last := s.blocks[b].place[direction], (*list)[len(*list)-1]
	(*list)[place], s.blocks[last].place[direction] = last, place
	*list = (*list)[:len(*list)-1]
}

func (s *Search) listIfFree(b int32) {
	for direction, held := range s.blocks[b].held {
		if held == 0 {
			s.list(b, direction)
		}
	}
}

// shift puts a block in a period, and keeps its neighbours' counts and the lists true.
func (s *Search) shift(b int32, to int16) {
	block, from := &s.blocks[b], s.period[b]
	for direction, held := range block.held {
		if held == 0 {
			s.unlist(b, direction)
		}
	}
	s.period[b] = -1 // so that an arc from the block to itself counts for nothing
	block.held[earlier] = s.notify(s.Graph.Needs(b, &s.scratch), later, from, to)
	block.held[later] = s.notify(s.reverse.Needs(b, &s.scratch), earlier, from, to)
	s.period[b] = to
	s.listIfFree(b)
}

// notify tells a block's neighbours on one side of its move, and returns how many share its new period.
func (s *Search) notify(neighbours []int32, direction int, from, to int16) (together int32) {
	period, blocks := s.period, s.blocks
	for _, other := range neighbours {
		switch period[other] {
		case from:
			if blocks[other].held[direction]--; blocks[other].held[direction] == 0 {
				s.list(other, direction)
			}
		case to:
			together++
			if blocks[other].held[direction]++; blocks[other].held[direction] == 1 {
				s.unlist(other, direction)
			}
		}
	}
	return together
}

// Merit estimates the NPV that packing would leave, but for a constant if some rows are only priced.
func (s *Search) Merit() float64 { return s.merit(s.period, s.destination) }
