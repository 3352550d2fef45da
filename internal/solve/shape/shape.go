package shape

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/random"
)

// Step is one block's part in a move. The block already has its new label.
type Step struct {
	Block int32
	From  Label
}

// Objective is what a shape is annealed for.
type Objective interface {
	// Cost returns the loss from a move, given the labels after it.
	Cost(steps []Step, labels []Label) float64
	// Commit says that the move that was last costed is kept.
	Commit(steps []Step, labels []Label)
}

// Shape is one labelling under annealing. It serves one goroutine at a time.
type Shape struct {
	*Ground
	random.Source
	floors
	// Work counts the moves tried, and the blocks in them.
	Work int64

	// labels ends with those of the two stand-ins.
	labels []Label
	// steps is the move under way, moved marks its blocks, and walls is what it has added to the walls' length.
	steps []Step
	moved []bool
	walls int
	// changes counts the labels ever set.
	changes uint64
	// seeds are the blocks whose lagged arcs have still to be followed, by direction.
	seeds               [2][]int32
	queue, needs, spare []int32
}

// NewShape starts from labels that honour all precedence.
func (g *Ground) NewShape(labels []Label, seed uint64) *Shape {
	s := &Shape{Ground: g, Source: random.Source(seed), floors: g.newFloors(), labels: slices.Concat(labels, []Label{g.Outside, -1}), moved: make([]bool, g.blocks)}
	for b, label := range labels {
		s.flip(int32(b), label)
	}
	s.recount()
	s.keepCount()
	return s
}

// Labels returns each block's label. They are valid until the next move.
func (s *Shape) Labels() []Label { return s.labels[:s.blocks] }

// set gives a block a label, as part of the move under way.
func (s *Shape) set(b int32, to Label) {
	from := s.labels[b]
	if !s.moved[b] {
		s.moved[b], s.steps = true, append(s.steps, Step{b, from})
	}
	s.labels[b] = to
	s.changes++
	cell, row := s.places[b].cell, int32(s.box[0])
	for _, beside := range [4]int32{cell - 1, cell + 1, cell - row, cell + row} {
		other := s.labels[s.cells[beside]]
		s.walls += count(other == from) - count(other == to)
	}
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// carry moves a block to a label, with all that is in its way, and reports
// whether the move is still allowed and no larger than the limit.
func (s *Shape) carry(b int32, to Label, direction, limit int) bool {
	// Multiplying by the sign lets one comparison serve both directions.
	sign, arcs, labels := Label(1-2*direction), &s.toward[direction], s.labels
	if to = min(to, s.Outside); sign*labels[b] <= sign*to {
		return true
	}
	// What the others must follow by a lag, this block must too.
	s.seeds[direction] = append(s.seeds[direction], b)
	s.set(b, to)
	queue := append(s.queue[:0], b)
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		if int32(to) < s.earliest[v] || direction == postpone && int32(to) > s.latest[v] || len(s.steps) > limit {
			s.queue = queue
			return false
		}
		for _, w := range arcs.graph.Needs(v, &s.needs) {
			if sign*labels[w] > sign*to {
				s.set(w, to)
				queue = append(queue, w)
			}
		}
	}
	s.queue = queue
	if arcs.links != nil || s.sinks {
		s.seeds[direction] = append(s.seeds[direction], queue[1:]...)
	}
	return true
}

// carryAll is carry for the blocks among some cells' contents, each in its own direction.
func (s *Shape) carryAll(contents []int32, to Label, limit int) bool {
	for _, b := range contents {
		if b < s.blocks && s.labels[b] != to && !s.carry(b, to, count(to > s.labels[b]), limit) {
			return false
		}
	}
	return true
}

// followLags carries what the links and the descent demand of the move so far.
func (s *Shape) followLags(limit int) bool {
	for direction := range s.toward {
		sign, arcs := Label(1-2*direction), &s.toward[direction]
		for i := 0; i < len(s.seeds[direction]) && (arcs.lagged != nil || arcs.links != nil); i++ {
			b := s.seeds[direction][i]
			label := s.labels[b]
			if arcs.links != nil {
				for _, link := range arcs.links[b] {
					if !s.carry(link.To, label-sign*Label(link.Back), direction, limit) {
						return false
					}
				}
			}
			if arcs.lagged == nil || label == s.Outside {
				continue
			}
			front := arcs.lagged.Needs(b, &s.spare)
			s.Work += int64(len(front) / laggedArcsPerWork)
			for _, w := range front {
				if sign*s.labels[w] >= sign*label && !s.carry(w, label-sign, direction, limit) {
					return false
				}
			}
		}
	}
	return true
}

// flipMove toggles the move under way in the bitmaps.
func (s *Shape) flipMove() {
	for _, step := range s.steps {
		if to := s.labels[step.Block]; to != step.From {
			s.flip(step.Block, step.From)
			s.flip(step.Block, to)
		}
	}
}

// undo takes back a move that is not in the bitmaps.
func (s *Shape) undo() {
	for _, step := range s.steps {
		s.labels[step.Block] = step.From
	}
	s.end()
}

func (s *Shape) end() {
	for _, step := range s.steps {
		s.moved[step.Block] = false
	}
	s.Work += int64(len(s.steps))
	s.steps, s.walls, s.seeds[advance], s.seeds[postpone] = s.steps[:0], 0, s.seeds[advance][:0], s.seeds[postpone][:0]
}
