// Package tighten lowers the bound below the LP's, by cuts and by branch and bound (Land and Doig, 1960).
//
// When the LP starts a unit before one that it needs is finished, either that one finishes
// sooner, or all that needs it starts later. A block that is mined whole is a unit that needs
// itself. The node of highest bound is split first. Some of the work goes into diving for a
// schedule, and all of it while there is none.
//
// Invariants: the leaves cover every schedule, and each one's bound is the verifier's
// own. Batches of nodes are fixed beforehand, so threads never change the result.
package tighten

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

// Settings control Run.
type Settings struct {
	// Work is counted as dual.Solver does. Run goes on for up to Patience times as much while there is no schedule.
	Work, Patience float64
	// Stall ends the run once a doubling of its work has closed less than this share of the gap.
	Stall float64
	// LotSteps is the number of prices of capacity by which a group's blocks are sorted into lots.
	LotSteps int
	Threads  int
	// Gap ends the run once the bound is this near the best schedule.
	Gap float64
	// Offer gets each schedule that the tree finds, and nil at the start. It returns the NPV of the best feasible one so far, or -Inf.
	Offer func(*mine.Schedule) float64
	// Progress gets the bound after each batch of nodes.
	Progress func(nodes int, bound float64)
}

// Result is a bound, which is -Inf if there is no schedule, and its proof. The Tree is nil if that is the LP's own.
type Result struct {
	Bound float64
	Tree  *certificate.Tree
}

type tree struct {
	*presolve.Model
	*cones
	limits   []*limit
	lots     [][]int32
	blocks   *blockwise // nil without lots
	verifier *certificate.Verifier
	// sizes is each unit's share of the model's amounts.
	sizes []float64
	// tiny says that the LPs cost so little that they are solved exactly.
	tiny                bool
	budget, provingWork float64

	open []*node
	// closedBound is the highest bound of a leaf that will not be split.
	closedBound float64
}

// Root is a solved LP, from which a tree can grow later.
type Root struct {
	*presolve.Model
	Bound       float64
	Multipliers []float64
	state       *dual.State
}

// RootOf returns the solver's present state, or nil if it has no bound or its model is too large.
func RootOf(lp *dual.Solver) *Root {
	if lp.Units() == 0 || lp.Units() > mostUnits || lp.Multipliers == nil {
		return nil
	}
	return &Root{lp.Model, lp.Bound, lp.Multipliers, lp.State()}
}

// Run tightens the bound of an LP.
func Run(ctx context.Context, lp *Root, settings Settings) Result {
	t, root, early := newTree(ctx, lp, settings)
	if root == nil {
		return Result{Bound: lp.Bound}
	}
	best := settings.Offer(nil)
	cutoff := func() float64 {
		if math.IsInf(best, -1) {
			return best
		}
		return best + max(closed, settings.Gap/(1+settings.Gap))*math.Abs(best)
	}
	nodes, work, diving := 0, 0.0, 0.0
	pace := &pace{Settings: settings, gap: lp.Bound - best}
	absorb := func(n *node) {
		if nodes, work = nodes+1, work+n.work; n.whole != nil {
			best, n.whole = settings.Offer(n.whole), nil
		}
		t.place(n)
	}
	t.solve(ctx, root, rootRounds, settings.Threads, cutoff())
	absorb(root)
	var dive *node
	for ctx.Err() == nil && pace.goesOn(work, t.bound()-best) {
		settings.Progress(nodes, t.bound())
		batch := t.take(dive, 1+min(nodes/2/leavesPerBatch, mostBatch-1), cutoff(), math.IsInf(best, -1))
		if batch == nil {
			break
		}
		for _, n := range t.solveBatch(ctx, batch, settings.Threads, cutoff()) {
			absorb(n)
		}
		// A dive follows the better child to the bottom, and a new one starts when its share of the work allows.
		first := batch[0].children
		if first == nil {
			continue
		}
		if dive != nil {
			diving += first[0].work + first[1].work
		}
		if dive == nil && (diving > diveShare*work || nodes < firstDive) && !math.IsInf(best, -1) {
			continue
		}
		dive = nil
		for _, child := range first {
			if child.state != nil && child.rough == nil && child.bound > cutoff() && (dive == nil || child.bound > dive.bound) {
				dive = child
			}
		}
	}
	if t.bound() >= lp.Bound {
		return Result{Bound: lp.Bound}
	}
	return Result{t.bound(), t.write(root, early)}
}

func newTree(ctx context.Context, lp *Root, settings Settings) (t *tree, root *node, early []certificate.Cut) {
	t = &tree{Model: lp.Model, lots: findLots(lp.Model, lp.Multipliers, settings.LotSteps), budget: settings.Work, closedBound: math.Inf(-1)}
	root = &node{bound: lp.Bound, proof: &proof{multipliers: lp.Multipliers}, state: lp.state}
	t.provingWork, t.tiny = provingWork(lp.Model), lp.Blocks()*lp.Periods < tinyNodes
	if t.lots != nil {
		t.Model, t.blocks = lotModel(lp.Model, t.lots), newBlockwise(lp, t.lots)
		start := &lagrange.Solver{Solver: dual.New(ctx, t.Model, 1)}
		start.Improve(ctx, roughest, math.Inf(-1))
		root.state, root.work = start.State(), start.Work
	}
	t.cones, t.limits, t.sizes = newCones(t.Model), findLimits(t.Model), sizesOf(t.Model)
	root.window = t.Limits()
	early = t.earlyStarts(root.window.First)
	var err error
	if t.verifier, err = certificate.NewVerifier(lp.Problem, setsOf(t.lots), early); err != nil {
		return t, nil, nil
	}
	return t, root, early
}

func sizesOf(m *presolve.Model) []float64 {
	sizes := make([]float64, m.Units())
	for u := range sizes {
		for b, end := m.BlocksOf(presolve.Unit(u)); b < end; b++ {
			largest := 0.0
			for d := range int32(m.Destinations) {
				value := 0.0
				for k, amount := range m.Amount(b, d) {
					value += amount * m.Cash[k]
				}
				largest = max(largest, value, -value/float64(m.Destinations))
			}
			sizes[u] += largest + 1e-6*m.ValueScale/float64(m.Blocks())
		}
	}
	return sizes
}

// place puts a solved node among the open ones, which run from the lowest bound, or closes it.
func (t *tree) place(n *node) {
	if n.state == nil {
		t.closedBound, n.window, n.cuts = max(t.closedBound, n.bound), nil, nil
		return
	}
	at, _ := slices.BinarySearchFunc(t.open, n, func(a, b *node) int { return cmp.Or(cmp.Compare(a.bound, b.bound), -1) })
	t.open = slices.Insert(t.open, at, n)
}

func (t *tree) bound() float64 {
	if len(t.open) == 0 {
		return t.closedBound
	}
	return max(t.closedBound, t.open[len(t.open)-1].bound)
}

// take takes up to so many open nodes above the cutoff, and splits all but the rough: the dive's next, and then those of highest bound, or the deepest.
func (t *tree) take(dive *node, count int, cutoff float64, deepest bool) (batch []*node) {
	for len(batch) < count && len(t.open) > 0 && t.open[len(t.open)-1].bound > cutoff {
		at := len(t.open) - 1
		if dive != nil && batch == nil {
			at = slices.Index(t.open, dive)
		} else if deepest && len(batch)%2 == 0 {
			at = slices.Index(t.open, slices.MaxFunc(t.open, func(a, b *node) int { return len(a.path) - len(b.path) }))
		}
		n := t.open[at]
		t.open = slices.Delete(t.open, at, at+1)
		if batch = append(batch, n); n.rough == nil {
			n.children = &[2]*node{t.child(n, true), t.child(n, false)}
			n.window, n.state, n.cuts = nil, nil, nil
		}
	}
	return batch
}

// solveBatch solves the children of the nodes that were split, polishes the others, and returns all of those.
func (t *tree) solveBatch(ctx context.Context, batch []*node, threads int, cutoff float64) (solved []*node) {
	for _, n := range batch {
		if n.children == nil {
			solved = append(solved, n)
		} else {
			solved = append(solved, n.children[:]...)
		}
	}
	parallel.Each(threads, len(solved), func(i int) {
		if n := solved[i]; n.rough != nil {
			t.polish(ctx, n, cutoff)
		} else {
			t.solve(ctx, n, nodeRounds, 1, cutoff)
		}
	})
	return solved
}
