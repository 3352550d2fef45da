// Package chains follows chains of blocks, each needing the next, for the checks of the
// descent. It shares no code with upc.Graph.Beyond, which the solvers use.
package chains

import (
	"cmp"
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Sky marks the air that needs no rock, however indirectly.
func Sky(p *mine.Problem) []bool {
	marks := make([]bool, p.Blocks())
	if p.Air == nil {
		return marks
	}
	for b, air := range p.Air {
		marks[b] = !air
	}
	p.Precedence.Reverse().Close(marks)
	for b, reachesRock := range marks {
		marks[b] = !reachesRock
	}
	return marks
}

// Search serves a problem with a descent, and one goroutine at a time.
type Search struct {
	p   *mine.Problem
	sky []bool
	// metIn holds the last round in which each block was met.
	metIn   []uint32
	round   uint32
	leads   []lead
	scratch []int32
}

// New returns a search of the problem's chains.
func New(p *mine.Problem) *Search {
	return &Search{p: p, sky: Sky(p), metIn: make([]uint32, p.Blocks())}
}

func (s *Search) bench(block int32) int {
	_, _, z := s.p.Digging.Place(block)
	return z
}

func (s *Search) isFarRock(from, to int32) bool {
	return !s.p.IsAir(int(to)) && s.bench(to)-s.bench(from) >= s.p.Digging.Descent
}

// meetNeeds visits what a block needs and this round has not met, without the sky.
func (s *Search) meetNeeds(block int32, visit func(above int32)) {
	for _, above := range s.p.Precedence.Needs(block, &s.scratch) {
		if s.metIn[above] != s.round && !s.sky[above] {
			s.metIn[above] = s.round
			visit(above)
		}
	}
}

// Front returns rock that a block needs a whole descent or more above it. All other such rock is needed by these.
func (s *Search) Front(block int32) (front []int32) {
	s.round++
	for near := []int32{block}; len(near) > 0; near = near[1:] {
		s.meetNeeds(near[0], func(above int32) {
			if s.isFarRock(block, above) {
				front = append(front, above)
			} else {
				near = append(near, above)
			}
		})
	}
	s.round++
	for _, b := range front {
		for _, above := range s.p.Precedence.Needs(b, &s.scratch) {
			if s.bench(above) > s.bench(b) {
				s.metIn[above] = s.round
			}
		}
	}
	return slices.DeleteFunc(front, func(b int32) bool { return s.metIn[b] == s.round })
}

// Lags reports whether the descent puts one block a period after another: both are
// rock, and a chain leads from the first to the second, a whole descent or more above it.
func (s *Search) Lags(from, to int32) bool {
	if s.p.IsAir(int(from)) || !s.isFarRock(from, to) {
		return false
	}
	s.round++
	x, y, z := s.p.Digging.Place(to)
	// The block that lies most steeply below the goal goes first, so few others are met.
	for s.leads = append(s.leads[:0], lead{block: from}); len(s.leads) > 0 && s.metIn[to] != s.round; {
		rest := len(s.leads) - 1
		next := s.leads[rest].block
		s.leads = s.leads[:rest]
		s.meetNeeds(next, func(above int32) {
			lean := math.Inf(1)
			if i, j, k := s.p.Digging.Place(above); k < z {
				lean = math.Hypot(float64(x-i), float64(y-j)) / float64(z-k)
			}
			at, _ := slices.BinarySearchFunc(s.leads, lean, func(l lead, lean float64) int { return cmp.Compare(lean, l.lean) })
			s.leads = slices.Insert(s.leads, at, lead{above, lean})
		})
	}
	return s.metIn[to] == s.round
}

// lead is a block to go on from. The leads are sorted by falling lean.
type lead struct {
	block int32
	lean  float64
}
