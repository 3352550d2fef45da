package search

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/random"
)

// move is a set of blocks about to cross a frontier, in either direction.
type move struct {
	steps []step
	delta [2][]float64 // the change in the totals of the periods before and after the frontier
}

type step struct {
	block       int32
	to          int16
	destination uint8
}

// mix gives the chances, out of 256, of each kind of move. Single blocks take the rest.
type mix struct{ swap, cone, reroute uint64 }

// attempt tries the given number of moves at the frontier after a period.
func (s *Search) attempt(frontier int16, count int, temperature float64, mix mix) {
	advance, retreat := &s.movable[2*frontier+2+earlier], &s.movable[2*frontier+later]
	s.Work += int64(count)
	for range count {
		bits := s.Draw()
		choices := len(*advance) + len(*retreat)
		if choices == 0 {
			return
		}
		allowance := temperature * random.Exponential(bits)
		var b int32
		to, others := frontier, *retreat
		if i := random.Pick(bits, choices); i < len(*advance) {
			b = (*advance)[i]
		} else {
			b, to, others = (*retreat)[i-len(*advance)], frontier+1, *advance
		}
		switch kind := bits >> 24 & 255; {
		case kind < mix.swap:
			if len(others) > 0 {
				s.trySwap(frontier, b, others[random.Pick(s.Draw(), len(others))], allowance)
			}
		case kind < mix.swap+mix.cone:
			s.tryCone(frontier, b, to, allowance)
		case kind < mix.swap+mix.cone+mix.reroute:
			s.tryReroute(b, allowance)
		default:
			s.trySingle(b, to, allowance)
		}
	}
}

// allows reports whether the earliest and latest periods and the links let a block move one period.
func (s *Search) allows(b int32, to int16) bool {
	if to < s.period[b] {
		return int32(to) >= s.Earliest[b] && (s.needs == nil || s.linkedAbove(b, to) < 0)
	}
	return int32(to) <= s.LatestOf(b) && (s.needs == nil || s.linkedBelow(b, to) < 0)
}

// linkedAbove returns a block that a link needs sooner than it is, if b moves to a period, or -1.
func (s *Search) linkedAbove(b int32, to int16) int32 {
	for _, link := range s.needs[b] {
		if int32(s.period[link.To])+link.Back > int32(to) {
			return link.To
		}
	}
	return -1
}

func (s *Search) linkedBelow(b int32, to int16) int32 {
	for _, link := range s.neededBy[b] {
		if from := int32(s.period[link.From]); int(from) < s.Periods && from < int32(to)+link.Back {
			return link.From
		}
	}
	return -1
}

func (s *Search) trySingle(b int32, to int16, allowance float64) {
	destination := s.bestDestination(b, to)
	energy := s.cost(s.period[b], s.Amount(b, int32(s.destination[b])), -1) + s.cost(to, s.Amount(b, int32(destination)), 1)
	if s.irregular {
		energy += s.irregularCost(b, s.slotOf(b), s.SlotOf(int32(to), int32(destination)))
	}
	if energy < allowance && s.allows(b, to) {
		s.apply(step{b, to, destination})
	}
}

func (s *Search) apply(st step) {
	s.count(st.block, -1)
	if st.to != s.period[st.block] {
		s.shift(st.block, st.to)
		s.Work += acceptedWork
	}
	s.destination[st.block] = st.destination
	s.count(st.block, 1)
}

// tryReroute sends a random block elsewhere. Any block of the frontier's periods
// may be the marginal one, so it samples from all, starting near b.
func (s *Search) tryReroute(b int32, allowance float64) {
	if s.marginal != nil {
		s.tryMarginal(s.period[b], allowance)
		return
	}
	bits, period := s.Draw(), s.period[b]
	b = int32(s.Below(s.Blocks()))
	for tries := 0; s.period[b] != period; tries++ {
		if b++; int(b) == s.Blocks() {
			b = 0
		}
		if tries == 32 {
			return
		}
	}
	s.tryElsewhere(b, bits, allowance)
}

func (s *Search) tryElsewhere(b int32, bits uint64, allowance float64) {
	period := s.period[b]
	destination := uint8((int(s.destination[b]) + 1 + random.Pick(bits>>24, s.Destinations-1)) % s.Destinations)
	if s.rerouteCost(b, period, s.destination[b], destination, s.move.delta[0]) < allowance {
		s.apply(step{b, period, destination})
	}
}

// trySwap exchanges two blocks across the frontier, which changes the rows only by their difference.
func (s *Search) trySwap(frontier int16, b, other int32, allowance float64) {
	if s.period[b] == frontier {
		b, other = other, b
	}
	s.move.steps = append(s.move.steps[:0], step{block: other, to: frontier + 1}, step{block: b, to: frontier})
	if s.price(frontier) >= allowance || slices.Contains(s.Graph.Needs(b, &s.scratch), other) || !s.allows(other, frontier+1) {
		return
	}
	s.period[other]++
	allowed := s.allows(b, frontier)
	s.period[other]--
	if allowed {
		s.applyMove()
	}
}

// tryCone takes a block behind b across the frontier, with everything in its way.
func (s *Search) tryCone(frontier int16, b int32, to int16, allowance float64) {
	ahead, behind := s.Graph, s.reverse
	if to > frontier {
		ahead, behind = behind, ahead
	}
	from, bits := s.period[b], s.Draw()
	for depth := 1 + bits&1; depth > 0; depth-- {
		if next := behind.Needs(b, &s.scratch); len(next) > 0 {
			bits >>= 16
			if other := next[random.Pick(bits<<8, len(next))]; s.period[other] == from {
				b = other
			}
		}
	}
	// Members take their new period as they are found, which marks them as found.
	steps, possible := append(s.move.steps[:0], step{block: b, to: to}), true
	s.period[b] = to
	for i := 0; i < len(steps) && possible; i++ {
		for _, other := range ahead.Needs(steps[i].block, &s.scratch) {
			if s.period[other] == from {
				s.period[other], steps = to, append(steps, step{block: other, to: to})
			}
		}
		possible = len(steps) <= largestCone
	}
	for _, st := range steps {
		if possible {
			s.period[st.block] = from
			possible = s.allows(st.block, to)
			s.period[st.block] = to
		}
	}
	for _, st := range steps {
		s.period[st.block] = from
	}
	s.Work += int64(len(steps))
	if s.move.steps = steps; possible && s.price(frontier) < allowance {
		s.applyMove()
	}
}

// price picks destinations for the move's steps, and returns its rise in energy.
func (s *Search) price(frontier int16) float64 {
	m, energy := &s.move, 0.0
	clear(m.delta[0])
	clear(m.delta[1])
	for i := range m.steps {
		st := &m.steps[i]
		st.destination = s.bestDestination(st.block, st.to)
		gains, loses := m.delta[st.to-frontier], m.delta[1-st.to+frontier]
		before := s.Amount(st.block, int32(s.destination[st.block]))
		for k, amount := range s.Amount(st.block, int32(st.destination)) {
			gains[k] += amount
			loses[k] -= before[k]
		}
		if s.irregular {
			energy += s.irregularCost(st.block, s.slotOf(st.block), s.SlotOf(int32(st.to), int32(st.destination)))
		}
	}
	return energy + s.cost(frontier, m.delta[0], 1) + s.cost(frontier+1, m.delta[1], 1)
}

func (s *Search) applyMove() {
	for _, st := range slices.Backward(s.move.steps) {
		s.apply(st)
	}
}
