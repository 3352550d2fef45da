package tighten

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

type arc = mine.Arc

// node is the schedules that take one side of each branch on a path.
type node struct {
	path  []certificate.Decision
	bound float64
	proof *proof
	// children are the schedules that finish the branch's unit by its period, and the others. They are nil at a leaf.
	children *[2]*node
	branch   branch

	// An open node keeps what its children start from.
	window *upc.Window
	state  *dual.State
	cuts   []*cut
	// rough holds the lots' multipliers at a node that waits to be polished, not split.
	rough []float64
	// whole is the LP's schedule, if that needs no branch.
	whole *mine.Schedule
	work  float64
}

type branch struct{ unit, period int32 }

// proof is the multipliers behind a node's bound. With empty, they ignore cash and prove that it has no schedule.
type proof struct {
	multipliers []float64
	cuts        []*cut
	empty       bool
}

// child returns one side of a node's branch, with the node's own bound and proof.
func (t *tree) child(parent *node, finished bool) *node {
	at, never := parent.branch, int32(t.Periods)
	n := &node{bound: parent.bound, proof: parent.proof, state: parent.state, cuts: parent.cuts,
		window: &upc.Window{First: slices.Clone(parent.window.First), Last: slices.Clone(parent.window.Last)},
		path:   append(slices.Clip(parent.path), certificate.Decision{Unit: t.unitInProblem(at.unit), Period: at.period, Finished: finished})}
	if finished {
		n.window.Last[at.unit] = at.period
		return n
	}
	for _, arc := range t.neededBy[at.unit] {
		n.window.First[arc.Unit] = max(n.window.First[arc.Unit], min(at.period+1+arc.Lag, never))
	}
	return n
}

// solve lowers a node's bound by its LP and by rounds of cuts, and chooses its branch. It leaves the node open if there is one.
func (t *tree) solve(ctx context.Context, n *node, rounds, threads int, cutoff float64) {
	from := n.state
	n.state = nil
	if !t.closeWindow(n.window) {
		t.prove(ctx, n, &proof{multipliers: make([]float64, len(t.Rows)), empty: true})
		return
	}
	lp := &lagrange.Solver{Solver: dual.Resume(ctx, from, threads, n.window, rowsOf(n.cuts))}
	defer func() { n.work += lp.Work }()
	var at *point
	for round, before := 0, n.bound; ; round++ {
		// Until the last rounds, the LP need be solved only to a share of the gap that is left.
		tolerance := closed
		if !t.tiny {
			tolerance = max(min(roundTolerance*gapAbove(cutoff, before)/lp.Size(before), roughest), closed)
		}
		lp.Improve(ctx, tolerance, cutoff)
		if lp.Bound > cutoff && !lp.Feasible() && lp.Solve(ctx, tolerance) == lagrange.Infeasible {
			t.prove(ctx, n, &proof{multipliers: lp.Multipliers, cuts: n.cuts, empty: true})
			return
		}
		if ctx.Err() != nil || lp.Multipliers == nil {
			return
		}
		at = t.pointOf(lp)
		stalled := round > 2 && before-lp.Bound < tailing*gapAbove(cutoff, lp.Bound) || n.work+lp.Work > t.budget/2
		var fresh []*cut
		if round < rounds && lp.Bound > cutoff && !stalled {
			fresh = at.separate(round + len(n.path))
		}
		if n.work += at.work / stepsPerWork; fresh == nil {
			break
		}
		before, n.cuts = min(before, lp.Bound), append(t.binding(lp, n.cuts), fresh...)
		lp.SetCuts(ctx, rowsOf(n.cuts))
	}
	t.prove(ctx, n, &proof{multipliers: lp.Multipliers, cuts: n.cuts})
	if min(n.bound, lp.Bound) <= cutoff {
		t.keepRough(n, lp, cutoff)
		return
	}
	var fractional bool
	if n.branch, fractional = at.bestBranch(len(n.path)); fractional {
		n.state, n.cuts = lp.State(), t.binding(lp, n.cuts)
		return
	}
	// No branch will tighten this leaf, so its LP is solved to the end.
	if !t.tiny && lp.Solve(ctx, closed) == lagrange.Converged {
		t.prove(ctx, n, &proof{multipliers: lp.Multipliers, cuts: n.cuts})
		if n.branch, fractional = t.sharesOf(lp).bestBranch(0); fractional {
			n.state = lp.State()
			return
		}
	}
	n.whole = spread(lp.Schedule(), t.lots)
	t.keepRough(n, lp, cutoff)
}

// keepRough leaves a node open that the lots are done with, if the verifier's bound is still above the cutoff.
func (t *tree) keepRough(n *node, lp *lagrange.Solver, cutoff float64) {
	if t.lots != nil && n.bound > cutoff && lp.Multipliers != nil {
		n.state, n.rough = lp.State(), lp.Multipliers
	}
}

func gapAbove(cutoff, bound float64) float64 { return min(bound-cutoff, widestGap*math.Abs(bound)) }

func rowsOf(cuts []*cut) (rows []*presolve.Cut) {
	for _, c := range cuts {
		rows = append(rows, &c.Cut)
	}
	return rows
}

// binding returns the cuts that have a price, at the LP's schedule or in its bound.
func (t *tree) binding(lp *lagrange.Solver, cuts []*cut) (kept []*cut) {
	for i, c := range cuts {
		if r := len(t.Rows) + i; lp.Duals()[r] > 0 || lp.Multipliers[r] > 0 {
			kept = append(kept, c)
		}
	}
	return kept
}

// prove has the verifier price a node, and keeps the proof if it lowers the bound. So no fault here can make a bound false.
func (t *tree) prove(ctx context.Context, n *node, p *proof) {
	own := len(t.Rows)
	kept := &proof{multipliers: slices.Clone(p.multipliers[:own]), empty: p.empty}
	leaf := certificate.Pricing{Path: n.path, Multipliers: p.multipliers[:own], Empty: p.empty}
	for i, c := range p.cuts {
		if price := p.multipliers[own+i]; price > 0 {
			derived, err := c.derived()
			if err != nil {
				continue
			}
			leaf.Cuts = append(leaf.Cuts, certificate.PricedCut{Derived: derived, Price: price})
			kept.multipliers, kept.cuts = append(kept.multipliers, price), append(kept.cuts, c)
		}
	}
	n.work += t.provingWork
	if bound, err := t.verifier.Price(ctx, leaf); err == nil && bound < n.bound {
		n.bound, n.proof = bound, kept
	}
}

// bestBranch finds a unit that the LP leaves unfinished while it mines what needs it. Of
// those it takes the one for which each side would move the most, at that period's discount.
func (p *point) bestBranch(turn int) (best branch, found bool) {
	bestScore, left, early := -1.0, make([]float64, p.Units()), make([]float64, p.Units())
	for period, mined := range p.mined {
		var broken []int32
		for u, share := range mined {
			left[u], early[u] = p.sizes[u]*(1-share), p.sizes[u]*share
			if share < 1-whole && slices.ContainsFunc(p.neededBy[u], func(a arc) bool {
				return p.mined[min(period+int(a.Lag), p.Periods-1)][a.Unit] > whole && period+int(a.Lag) < p.Periods
			}) {
				broken = append(broken, int32(u))
			}
		}
		for i, stride := 0, len(broken)/samples+1; i*stride+turn%stride < len(broken); i++ {
			u := broken[i*stride+turn%stride]
			score := (p.above[u].sum(left, nil) + left[u]) * (p.below[u].sum(early, nil) + early[u]*float64(count(p.Problem.Groups == nil)))
			if score = math.Sqrt(score) * p.Discount[period]; score > bestScore {
				best, bestScore = branch{u, int32(period)}, score
			}
		}
	}
	return best, bestScore >= 0
}
