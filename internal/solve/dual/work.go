package dual

// Work stands for time, and is the same on any machine. A unit is about what a node of a sparse stack takes to price.
// The factors were fitted to profiles of branch and bound on mines of 46 to 14,000 blocks, with and without phases.

import (
	"github.com/pitplan/pitplan/internal/solve/master"
	"github.com/pitplan/pitplan/internal/solve/presolve"
)

const (
	// iterationWork is what an iteration costs however small, and classWork what each variable of its master adds.
	iterationWork, classWork = 200, 6
	// A node takes one unit with usualArcs, laggedWork times as long under a descent, and largeWork times in a stack that outgrows the cache.
	usualArcs, laggedWork, largeWork = 4, 5, 2.5
	// arcSamples is the number of units whose arcs are counted.
	arcSamples = 64
)

// NodeWork returns the work of one node in a closure of the model's stack.
func NodeWork(m *presolve.Model) float64 {
	arcs, units := 0, 0
	for u := 0; u < m.Units(); u += 1 + m.Units()/arcSamples {
		arcs, units = arcs+len(m.Graph.Needs(int32(u), new([]int32))), units+1
	}
	work := (float64(arcs)/float64(max(units, 1)) + usualArcs) / (2 * usualArcs)
	switch {
	case m.Lagged != nil:
		return work * laggedWork
	case m.Units() > fewUnits:
		return work * largeWork
	}
	return work
}

// countWork adds that of an iteration.
func (s *Solver) countWork(lp *master.Problem, solution *master.Solution) {
	s.Work += iterationWork + s.nodeWork*float64(len(s.pricer.stack.Weights)) + float64(len(s.current.classOf)+s.Blocks())/4 + classWork*float64(len(lp.Cost))
	for _, cut := range s.Cuts {
		s.Work += float64(len(cut.Users)+len(cut.Held)) / 8
	}
	tight := 0
	for _, is := range solution.Tight {
		tight += int(bit(is))
	}
	// Each pivot passes over the columns and the inverse, which is first built anew.
	s.Work += float64(solution.Pivots)*float64(len(lp.Coefficients)+4*len(lp.Cost))/200 + float64((solution.Pivots+tight)*tight*tight)/80
}
