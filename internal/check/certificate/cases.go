package certificate

// A problem with overheads or capital is first split by its choices, again and again. Package
// choice states each case as a plain problem, and that has a tree of its own.

import (
	"context"
	"errors"
	"slices"

	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/mine"
)

// Case is a split or, if that is nil, the proof for the case's plain problem.
type Case struct {
	Split *Split `json:"split,omitempty"`
	Proof *Tree  `json:"proof,omitempty"`
}

// Split parts the options of a choice.Case up to one from the rest.
type Split struct {
	Choice int `json:"choice"`
	UpTo   int `json:"up_to"`
}

// Priced returns the tree of one leaf, which is an LP's proof. It is nil without multipliers.
func Priced(multipliers []float64) *Tree {
	if multipliers == nil {
		return nil
	}
	return &Tree{Nodes: []Node{{Rows: PricesOf(multipliers)}}}
}

// Empty returns the tree of one empty leaf, or nil unless the multipliers prove that there is no schedule.
func Empty(ctx context.Context, p *mine.Problem, multipliers []float64) *Tree {
	tree := &Tree{Nodes: []Node{{Rows: PricesOf(multipliers), Empty: true}}}
	if _, err := tree.Bound(ctx, p, 1); err != nil {
		return nil
	}
	return tree
}

// boundCases fails unless every split has both its sides, and no case is left over.
func (t *Tree) boundCases(ctx context.Context, p *mine.Problem, threads int) (float64, error) {
	var cases []choice.Case
	var proofs []*Tree
	waiting := []choice.Case{choice.All(p)}
	for _, node := range t.Cases {
		if len(waiting) == 0 {
			return 0, unsound{errors.New("it has a case that belongs to no split")}
		}
		c := waiting[len(waiting)-1]
		switch waiting = waiting[:len(waiting)-1]; {
		case node.Split == nil && node.Proof != nil:
			cases, proofs = append(cases, c), append(proofs, node.Proof)
		case node.Split != nil && c.CanSplit(node.Split.Choice, node.Split.UpTo):
			sides := c.Split(node.Split.Choice, node.Split.UpTo)
			waiting = append(waiting, sides[1], sides[0])
		default:
			return 0, unsound{errors.New("it has a case with neither a proof nor a split of its options")}
		}
	}
	if len(waiting) > 0 {
		return 0, unsound{errors.New("it lacks a case, so it does not cover every life and purchase")}
	}
	bounds, errs := make([]float64, len(cases)), make([]error, len(cases))
	parallel.Each(threads, len(cases), func(i int) {
		plain := cases[i].Problem(p)
		bounds[i], errs[i] = proofs[i].Bound(ctx, plain.Problem, threads)
		bounds[i] = plain.Net(bounds[i])
	})
	return slices.Max(bounds), firstOf(errs)
}

func (h hasher) choices(p *mine.Problem) {
	if h.flag(p.Overheads != nil); p.Overheads != nil {
		h.sparse(p.Overheads.Fixed)
		h.sparse(p.Overheads.Closure)
	}
	h.whole(len(p.Capital))
	for i, item := range p.Capital {
		h.sparse(item.Cost)
		h.flag(item.Optional)
		h.whole(item.First, item.Last, len(item.Adds))
		for _, a := range item.Adds {
			h.whole(a.Row, p.LastToPay(i, a.Row))
			h.flag(a.Minimum)
			h.flag(a.Per != nil)
			h.row(&mine.Row{Max: a.Amount, Terms: a.Per})
		}
	}
}
