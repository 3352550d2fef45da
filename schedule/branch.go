package schedule

// Problem: find the best schedule of a problem with few units, exactly if there is time.
//
// Method: depth-first branch and bound (Land and Doig, 1960) on the LP relaxation.
// When the LP starts a unit before one that it needs is finished, either that one
// finishes sooner, or all that needs it starts later. A block that must be mined
// whole is a unit that needs itself.
//
// Invariant: each window is closed, so the LP within it is a closure problem too.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// unitArcs lists the model's precedence between units.
func (r *run) unitArcs() []mine.Arc {
	var arcs []mine.Arc
	var scratch []int32
	for u := range int32(r.model.Units()) {
		if r.problem.Groups == nil {
			arcs = append(arcs, mine.Arc{Unit: u, Needs: u})
		}
		for _, v := range r.model.Graph.Needs(u, &scratch) {
			arcs = append(arcs, mine.Arc{Unit: u, Needs: v})
		}
		if r.model.Lagged != nil {
			for _, v := range r.model.Lagged.Needs(u, &scratch) {
				arcs = append(arcs, mine.Arc{Unit: u, Needs: v, Lag: 1})
			}
		}
	}
	for _, link := range r.model.Links {
		arcs = append(arcs, mine.Arc{Unit: link.From, Needs: link.To, Lag: link.Back})
	}
	return arcs
}

// branch searches for about the given number of LP iterations, and reports whether that covered every schedule.
func (r *run) branch(ctx context.Context, iterations int) (complete bool) {
	arcs, never := r.unitArcs(), int32(r.model.Periods)
	stack := []upc.Window{{First: slices.Clone(r.model.Earliest), Last: slices.Repeat([]int32{never}, r.model.Units())}}
	for end := r.solver.Iterations + iterations; len(stack) > 0 && r.solver.Iterations < end && !r.done(ctx); {
		window := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !tighten(&window, arcs, never) {
			continue
		}
		cutoff := r.model.Floor()
		if r.feasible() {
			cutoff = r.evaluation.NPV + optimal*math.Abs(r.evaluation.NPV)
		}
		r.solver.Restrict(ctx, &window)
		r.solver.Improve(ctx, optimal, cutoff)
		if r.solver.Bound <= cutoff {
			continue
		}
		// A low penalty may be all that lets the LP miss a hard row.
		if r.solver.MeetRows(ctx, optimal) == lagrange.Infeasible {
			continue
		}
		support, broken := r.solver.Support(), mine.Arc{Unit: -1}
		for _, arc := range arcs {
			start := support.First[arc.Unit]
			if start < never && start < support.Last[arc.Needs]+arc.Lag && (broken.Unit < 0 || start < support.First[broken.Unit]) {
				broken = arc
			}
		}
		if broken.Unit < 0 {
			r.offerSolved(ctx)
			continue
		}
		finish := support.First[broken.Unit] - broken.Lag
		sooner := upc.Window{First: slices.Clone(window.First), Last: slices.Clone(window.Last)}
		sooner.Last[broken.Needs] = finish
		for _, arc := range arcs {
			if arc.Needs == broken.Needs {
				window.First[arc.Unit] = max(window.First[arc.Unit], min(finish+1+arc.Lag, never))
			}
		}
		stack = append(stack, window, sooner)
	}
	return len(stack) == 0
}

// tighten closes a window under the arcs, and reports whether any schedule fits it.
func tighten(window *upc.Window, arcs []mine.Arc, never int32) bool {
	first, last := window.First, window.Last
	for changed := true; changed; {
		changed = false
		for _, arc := range arcs {
			if start := min(first[arc.Needs]+arc.Lag, never); start > first[arc.Unit] {
				first[arc.Unit], changed = start, true
			}
			if finish := last[arc.Unit] - arc.Lag; last[arc.Unit] < never && finish < last[arc.Needs] {
				last[arc.Needs], changed = finish, true
			}
			if first[arc.Unit] > last[arc.Unit] || first[arc.Needs] > last[arc.Needs] {
				return false
			}
		}
	}
	return true
}
