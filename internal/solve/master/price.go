package master

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pitplan/pitplan/upc"
)

// candidate is a connected part of a group that gains by moving away from the rest.
type candidate struct {
	from, to  int32 // in pricing.order
	direction float64
	gain      float64
}

type pricing struct {
	arcs, reverse *upc.Graph
	reduced       []float64
	start, heads  []int32 // the arcs within groups
	order         []int32
	seen, chosen  []bool
	candidates    []candidate
}

func (p *pricing) prepare(problem *Problem) {
	n := len(problem.Cost)
	p.arcs = mustGraph(problem.ArcStart, problem.Heads)
	p.reverse = p.arcs.Reverse()
	p.reduced, p.start = make([]float64, n), make([]int32, n+1)
	p.seen, p.chosen = make([]bool, n), make([]bool, n)
}

func mustGraph(start, heads []int32) *upc.Graph {
	g, err := upc.NewGraph(start, heads)
	if err != nil {
		panic(err) // only a malformed Problem, which is a fault in the caller
	}
	return g
}

// round prices every group and tight row once, and pivots on whatever still gains when its turn comes.
func (s *state) round(ctx context.Context) (pivots int, gain float64) {
	s.computeDuals()
	before := s.pivots
	for s.pivots-before < s.refactorInterval() && !s.worn && ctx.Err() == nil {
		r := s.steepestRow()
		if r == none {
			break
		}
		gain += s.moveRow(r)
	}
	s.findCandidates(ctx)
	for _, c := range s.candidates {
		if !s.worn && ctx.Err() == nil {
			gain += s.trySplit(s.order[c.from:c.to], c.direction, staleGain*c.gain)
		}
	}
	return s.pivots - before, gain
}

// rowGain returns the better way for a tight row to leave its limit, and what that gains for each unit.
func (s *state) rowGain(r int32) (direction, gain float64) {
	lower, upper := s.limits(r)
	rise, fall := s.duals[r], -s.duals[r]
	if s.slacks[r].value >= upper {
		rise -= s.Rows[r].Above / s.rowScale[r]
	}
	if s.slacks[r].value <= lower {
		fall -= s.Rows[r].Below / s.rowScale[r]
	}
	if rise > fall {
		return 1, rise
	}
	return -1, fall
}

// steepestRow returns the tight row that gains most for the distance that the groups move, or none.
// A row's column of the inverse is its direction, so the steepest edge needs no weights to be kept.
func (s *state) steepestRow() int32 {
	steepest, best := int32(none), 0.0
	for at, r := range s.tight {
		if _, gain := s.rowGain(r); gain > max(s.tolerance, best) {
			if slope := gain / math.Sqrt(1+floats.Dot(s.inverse[at], s.inverse[at])); slope > best {
				steepest, best = r, slope
			}
		}
	}
	return steepest
}

// moveRow lets a tight row leave its limit.
func (s *state) moveRow(r int32) (gain float64) {
	direction, reducedCost := s.rowGain(r)
	s.setSegment(r, direction)
	clear(s.own)
	clear(s.column)
	s.column[r] = -1
	s.setDirection(direction, r)
	s.slackRates[r] = direction
	return reducedCost * s.pivot(r)
}

// findCandidates solves one closure problem on the arcs within groups. The
// pieces of the closure gain by rising, and the pieces of the rest by falling.
func (s *state) findCandidates(ctx context.Context) {
	prices := s.ownPrices()
	s.heads, s.candidates, s.order = s.heads[:0], s.candidates[:0], s.order[:0]
	for i, g := range s.groupOf {
		s.reduced[i] = s.Cost[i] - charge(s.Column(int32(i)), prices)
		for _, head := range s.Above(int32(i)) {
			if s.groupOf[head] == g {
				s.heads = append(s.heads, head)
			}
		}
		s.start[i+1] = int32(len(s.heads))
	}
	weights, _ := upc.Scale(s.reduced)
	rises, err := upc.MaxClosure(ctx, mustGraph(s.start, s.heads), weights)
	if err != nil {
		return
	}
	clear(s.seen)
	for i, g := range s.groupOf {
		direction := -1.0
		if rises[i] {
			direction = 1
		}
		if s.seen[i] || rises[i] && g == atOne || !rises[i] && g == atZero || direction*s.reduced[i] <= 0 {
			continue
		}
		c := candidate{from: int32(len(s.order)), direction: direction}
		s.seen[i] = true
		s.order = append(s.order, int32(i))
		for c.to = c.from; int(c.to) < len(s.order); c.to++ {
			v := s.order[c.to]
			c.gain += direction * s.reduced[v]
			for _, list := range [...][]int32{s.Above(v), s.reverse.Needs(v, nil)} {
				for _, w := range list {
					if !s.seen[w] && s.groupOf[w] == g && rises[w] == rises[i] {
						s.seen[w] = true
						s.order = append(s.order, w)
					}
				}
			}
		}
		if c.gain > s.tolerance {
			s.candidates = append(s.candidates, c)
		}
	}
	slices.SortFunc(s.candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.gain, a.gain), cmp.Compare(a.from, b.from)) })
}

// trySplit moves the variables away from their group, if they are still free to
// leave it and gain at more than the least rate.
func (s *state) trySplit(variables []int32, direction, least float64) (gain float64) {
	from := s.groupOf[variables[0]]
	if from == atOne && direction > 0 || from == atZero && direction < 0 || len(variables) == len(s.groups[from].members) {
		return 0
	}
	reducedCost, prices := 0.0, s.ownPrices()
	for _, i := range variables {
		reducedCost += direction * (s.Cost[i] - charge(s.Column(i), prices))
	}
	if reducedCost <= max(least, s.tolerance) || !s.canLeave(variables, from, direction) {
		return 0
	}
	s.loadColumn(variables)
	s.setDirection(direction, none)
	g := s.newGroup(s.groups[from].value)
	for _, i := range variables {
		s.join(i, g)
	}
	s.enterBasis(g, from, direction)
	if old := &s.groups[from]; from >= firstFraction {
		old.members = slices.DeleteFunc(old.members, func(i int32) bool { return s.groupOf[i] != from })
		old.cost, old.summed, old.bordered = 0, false, false
		for _, i := range old.members {
			old.cost += s.Cost[i]
		}
	}
	return reducedCost * s.pivot(none)
}

func (s *state) canLeave(variables []int32, from int32, direction float64) bool {
	graph := s.arcs
	if direction < 0 {
		graph = s.reverse
	}
	for _, i := range variables {
		s.chosen[i] = true
	}
	stays := func(i int32) bool { return s.groupOf[i] == from && !s.chosen[i] }
	tied := slices.ContainsFunc(variables, func(i int32) bool {
		return s.groupOf[i] != from || slices.ContainsFunc(graph.Needs(i, nil), stays)
	})
	for _, i := range variables {
		s.chosen[i] = false
	}
	return !tied
}
