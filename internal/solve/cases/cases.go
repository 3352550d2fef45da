// Package cases chooses a mine's life and its purchases, by branch and bound (Land and Doig, 1960).
//
// A node is a choice.Case, and its LP may buy a fraction of a mill or keep a mine half open. The
// node of highest bound is split where its fractions are largest for the money at stake, until one is settled. The caller
// schedules that as a plain problem, and asks for the next while one could still be better.
//
// Invariant: the leaves cover every schedule, so the highest of their bounds is a bound at any stop.
package cases

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/mine"
)

const (
	// mostLPs ends the splitting in order of bound. One optional purchase takes about five LPs, and two with a fixed cost about a dozen.
	mostLPs = 200
	// whole is how near 0 or 1 a step must be to count as that.
	whole = 1e-7
	// tie is the share by which two LPs of the same value may differ, given their tolerance.
	tie = 5e-7
)

// Proved is a bound on a plain problem, which is -Inf if that has no schedule. The Proof is nil for a crude bound.
type Proved struct {
	Bound float64
	Proof *certificate.Tree
}

// Relaxed is what came of a case's LP. The Levels are nil if it found no solution, and Optimal says that they reach the bound.
type Relaxed struct {
	Proved
	Levels  [][]float64
	Optimal bool
}

// Relax solves a case's LP.
type Relax func(context.Context, *choice.Plain) Relaxed

// IsWhole reports whether a solution of a case's LP takes one option of each choice.
func IsWhole(plain *choice.Plain, levels [][]float64) bool {
	return !slices.ContainsFunc(plain.Steps, func(s choice.Step) bool {
		return min(levels[s.Flow][s.Period], 1-levels[s.Flow][s.Period]) > whole
	})
}

// Node is a case.
type Node struct {
	choice.Case
	// lp and own are the node's own bounds, from its LP and from whatever else was proved. They are +Inf until known.
	lp, own float64
	proof   *certificate.Tree
	// steps holds the steps of the nearest LP solution, by choice and option. With optimal, that solves this case too.
	steps map[[2]int]float64
	// solved says that its LP has no more to tell, and visited that Next has returned it.
	solved, optimal, visited bool

	parent   *Node
	children []*Node
	split    certificate.Split
}

// Tree holds the cases of one problem.
type Tree struct {
	problem *mine.Problem
	relax   Relax
	root    *Node
	leaves  []*Node
	lps     int
}

// New returns the tree of one case, which holds every schedule.
func New(p *mine.Problem, relax Relax) *Tree {
	root := &Node{Case: choice.All(p), lp: math.Inf(1), own: math.Inf(1)}
	root.solved = root.Settled() // there is nothing to compare it with
	return &Tree{problem: p, relax: relax, root: root, leaves: []*Node{root}}
}

// Start solves the LP of every schedule, which gives the first bound.
func (t *Tree) Start(ctx context.Context) {
	if !t.root.solved {
		t.solve(ctx, t.root)
	}
}

// Next returns the settled case of highest bound that it has not returned before, or nil if none is above the cutoff.
// When the context ends, it returns the likeliest that it can without another LP.
func (t *Tree) Next(ctx context.Context, cutoff float64) *Node {
	var dive *Node
	for {
		n := t.highest(cutoff, func(*Node) bool { return true })
		if hurried := ctx.Err() != nil || t.lps >= mostLPs; hurried && dive != nil && dive.Bound() > cutoff {
			n = dive
		} else if ready := t.highest(cutoff, func(n *Node) bool { return n.solved && n.Settled() }); hurried && ready != nil {
			n = ready
		}
		switch dive = n; {
		case n == nil:
			return nil
		case !n.solved && ctx.Err() == nil:
			t.solve(ctx, n)
		case !n.Settled():
			dive = t.branch(n)
		default:
			n.visited = true
			return n
		}
	}
}

// highest prefers, among near equals, a leaf that needs no LP.
func (t *Tree) highest(cutoff float64, wanted func(*Node) bool) (best *Node) {
	rank := math.Inf(-1)
	for _, n := range t.leaves {
		bound := n.Bound()
		if n.visited || bound <= cutoff || !wanted(n) {
			continue
		}
		if n.solved || n.optimal {
			bound += tie * math.Abs(bound)
		}
		if bound > rank {
			best, rank = n, bound
		}
	}
	return best
}

func (t *Tree) solve(ctx context.Context, n *Node) {
	plain := n.Problem(t.problem)
	relaxed := t.relax(ctx, plain)
	n.Record(plain, relaxed.Proved, relaxed.Bound)
	t.lps, n.solved, n.optimal = t.lps+1, ctx.Err() == nil, relaxed.Optimal
	if relaxed.Levels != nil {
		n.steps = map[[2]int]float64{}
		for _, s := range plain.Steps {
			n.steps[[2]int{s.Choice, s.UpTo}] = relaxed.Levels[s.Flow][s.Period]
		}
	}
}

// Record takes what is known of the node's plain problem: the best bound, and its LP's.
func (n *Node) Record(plain *choice.Plain, best Proved, lpBound float64) {
	// A bound without a proof would leave the whole tree without one.
	if best.Proof == nil && n.parent != nil {
		return
	}
	n.lp = min(n.lp, plain.Net(lpBound))
	if bound := plain.Net(best.Bound); bound < n.own || n.proof == nil {
		n.own, n.proof = bound, best.Proof
	}
}

// Bound holds for every schedule of the case.
func (n *Node) Bound() float64 {
	if n.parent == nil {
		return n.own
	}
	return min(n.own, n.parent.Bound())
}

// later returns the share of the LP's solution that takes an option after one.
func (n *Node) later(choiceAt, upTo int) float64 {
	step := n.steps[[2]int{choiceAt, upTo}]
	if choiceAt == choice.Life {
		return 1 - step
	}
	return step
}

// branch splits a node, and returns the side with more of its LP's solution. If that solution is whole, the split closes in on it.
func (t *Tree) branch(n *Node) *Node {
	best := math.Inf(-1)
	for c, r := range n.Case {
		stake := n.Stake(t.problem, c) + math.SmallestNonzeroFloat32
		for upTo := r.First; upTo < r.Last; upTo++ {
			later := n.later(c, upTo)
			score := min(later, 1-later) * stake
			if min(later, 1-later) <= whole {
				// Next to the option that is taken, a split cuts off the most.
				edge := later > 0.5 && (upTo+1 == r.Last || n.later(c, upTo+1) < 0.5) || later < 0.5 && (upTo == r.First || n.later(c, upTo-1) > 0.5)
				score = map[bool]float64{true: 0, false: -1}[edge]
			}
			if score > best {
				best, n.split = score, certificate.Split{Choice: c, UpTo: upTo}
			}
		}
	}
	for _, side := range n.Split(n.split.Choice, n.split.UpTo) {
		n.children = append(n.children, &Node{Case: side, lp: math.Inf(1), own: math.Inf(1), steps: n.steps, parent: n})
	}
	likely := n.children[int(math.Round(min(max(n.later(n.split.Choice, n.split.UpTo), 0), 1)))]
	likely.optimal = best <= 0 && n.optimal
	// A settled case is stated more exactly than as one of several, so its own LP may still be lower.
	likely.solved = likely.optimal && !likely.Settled()
	at := slices.Index(t.leaves, n)
	t.leaves = slices.Replace(t.leaves, at, at+1, n.children...)
	return likely
}

// lowest returns the best bound on a node that it or its descendants give.
func (n *Node) lowest(own func(*Node) float64) float64 {
	if n.children == nil {
		return own(n)
	}
	return min(own(n), max(n.children[0].lowest(own), n.children[1].lowest(own)))
}

func ownBound(n *Node) float64 { return n.own }

// Bound holds for every schedule, and is -Inf if there is none.
func (t *Tree) Bound() float64 { return t.root.lowest(ownBound) }

// LPBound is Bound from the cases' LPs alone.
func (t *Tree) LPBound() float64 { return t.root.lowest(func(n *Node) float64 { return n.lp }) }

// Proof proves the Bound. It is nil if the run stopped so early that this is only a crude one.
func (t *Tree) Proof() *certificate.Tree {
	proof, complete := &certificate.Tree{}, true
	var write func(n *Node)
	write = func(n *Node) {
		// A node that is low enough stands for all below it, which saves the verifier their closures.
		if n.children == nil || n.own <= t.Bound() && n.proof != nil {
			proof.Cases, complete = append(proof.Cases, certificate.Case{Proof: n.proof}), complete && n.proof != nil
			return
		}
		proof.Cases = append(proof.Cases, certificate.Case{Split: &n.split})
		write(n.children[0])
		write(n.children[1])
	}
	if write(t.root); !complete {
		return nil
	}
	return proof
}
