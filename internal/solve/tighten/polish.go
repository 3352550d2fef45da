package tighten

// The lots' prices are not quite the best for the blocks, so the verifier's bound on a leaf lies
// a little above the lots' LP. When such a leaf is what keeps the gap open, its LP is solved on the blocks.

import (
	"context"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
)

// blockwise is the model behind the lots.
type blockwise struct {
	*Root
	limits []*limit
	// blocksOf is by lot.
	blocksOf [][]int32
}

func newBlockwise(lp *Root, lots [][]int32) *blockwise {
	w, places := &blockwise{Root: lp, limits: findLimits(lp.Model), blocksOf: make([][]int32, len(lots))}, lp.Places()
	for i, lot := range lots {
		for _, b := range lot {
			w.blocksOf[i] = append(w.blocksOf[i], places[b])
		}
	}
	return w
}

// rowOf restates a cut on lots. A lot's blocks are mined by the same share, so any one can hold its amount.
func (w *blockwise) rowOf(c *cut) *presolve.Cut {
	row := c.Cut
	row.Users, row.Held = nil, nil
	for _, lot := range c.Users {
		row.Use, row.Users = w.limits[c.limit].use, append(row.Users, w.blocksOf[lot]...)
	}
	for _, held := range c.Held {
		row.Held = append(row.Held, presolve.Held{Block: w.blocksOf[held.Block][0], Amount: held.Amount})
	}
	return &row
}

// polish solves a rough node on the blocks. It leaves the node open if that shows a branch.
func (t *tree) polish(ctx context.Context, n *node, cutoff float64) {
	state, guess := n.state, n.rough
	n.state, n.rough, n.work = nil, nil, 0
	var rows []*presolve.Cut
	for _, c := range n.cuts {
		rows = append(rows, t.blocks.rowOf(c))
	}
	lp := &lagrange.Solver{Solver: dual.Resume(ctx, t.blocks.state, 1, n.window, rows)}
	defer func() { n.work += lp.Work }()
	if response, err := lp.PriceAll(ctx, guess); err == nil {
		lp.Split(response, lp.Band(false), false)
		lp.SolveMaster(ctx)
	}
	// A node that will be split anyway needs only a rough solution.
	for _, tolerance := range []float64{max(polishTolerance*gapAbove(cutoff, n.bound)/lp.Size(n.bound), closed), closed} {
		if lp.Improve(ctx, tolerance, cutoff); ctx.Err() != nil || lp.Multipliers == nil {
			return
		}
		var fractional bool
		n.branch, fractional = t.sharesOf(lp).bestBranch(len(n.path))
		if tolerance > closed && lp.Bound > cutoff && (!fractional || lp.Value() <= cutoff) {
			continue
		}
		switch t.prove(ctx, n, &proof{multipliers: lp.Multipliers, cuts: n.cuts}); {
		case min(n.bound, lp.Bound) <= cutoff:
		case fractional:
			n.state = state
		default:
			n.whole = lp.Schedule()
		}
		return
	}
}
