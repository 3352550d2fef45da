package certificate

// A tree splits the schedules by whether a unit is finished by a period, again and
// again. Its leaves hold every schedule, so the highest of their bounds is a bound.

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/mine"
)

// Tree is the proof of a bound below the LP's, or that there is no schedule.
type Tree struct {
	// Lots are sets of blocks that cuts name together. Without any, each block is a lot of its own number.
	Lots        []Set `json:"lots,omitempty"`
	EarlyStarts []Cut `json:"early_starts,omitempty"`
	Cuts        []Cut `json:"cuts,omitempty"`
	// Nodes lists each branch, then the nodes of its finished side, then those of the other.
	Nodes []Node `json:"nodes,omitempty"`
	// Cases stands in place of all the above for a problem with overheads or capital.
	// It lists each split, then the cases of its earlier options, then those of the later.
	Cases []Case `json:"cases,omitempty"`
}

// Node is a branch or, if that is nil, a leaf.
type Node struct {
	Branch *Branch `json:"branch,omitempty"`
	// Rows and Cuts hold a leaf's multipliers.
	Rows Prices `json:"rows,omitempty"`
	Cuts Prices `json:"cuts,omitempty"`
	// Empty says that they ignore cash, and prove that the leaf has no schedule.
	Empty bool `json:"empty,omitempty"`
}

// Branch asks whether a unit is finished by a period.
type Branch struct {
	Unit   int32 `json:"unit"`
	Period int32 `json:"period"`
}

// Decision is one side of a branch.
type Decision struct {
	Unit, Period int32
	Finished     bool
}

type leaf struct {
	*Node
	path []Decision
}

// leaves fails unless every branch has both its sides, and no node is left over.
func (t *Tree) leaves() (leaves []leaf, err error) {
	waiting := [][]Decision{nil}
	for i := range t.Nodes {
		if len(waiting) == 0 {
			return nil, errors.New("its tree has a node that belongs to no branch")
		}
		path := slices.Clip(waiting[len(waiting)-1])
		waiting = waiting[:len(waiting)-1]
		if b := t.Nodes[i].Branch; b != nil {
			waiting = append(waiting, append(path, Decision{b.Unit, b.Period, false}), append(path, Decision{b.Unit, b.Period, true}))
		} else {
			leaves = append(leaves, leaf{&t.Nodes[i], path})
		}
	}
	if len(waiting) > 0 {
		return nil, errors.New("its tree lacks a leaf, so it does not cover every schedule")
	}
	return leaves, nil
}

// Bound verifies the tree for a problem. It returns the highest bound of any leaf, which is -Inf if all are empty.
func (t *Tree) Bound(ctx context.Context, p *mine.Problem, threads int) (float64, error) {
	if p.HasChoices() {
		return t.boundCases(ctx, p, threads)
	}
	v, err := NewVerifier(p, t.Lots, t.EarlyStarts)
	if err != nil {
		return 0, err
	}
	leaves, err := t.leaves()
	if err != nil {
		return 0, unsound{err}
	}
	cuts, errs := make([]*Derived, len(t.Cuts)), make([]error, len(t.Cuts)+len(leaves))
	parallel.Each(threads, len(cuts), func(i int) {
		if cuts[i], errs[i] = v.Derive(&t.Cuts[i]); errs[i] != nil {
			errs[i] = unsound{fmt.Errorf("cut %d %w", i, errs[i])}
		}
	})
	if err := firstOf(errs); err != nil {
		return 0, err
	}
	bounds := make([]float64, len(leaves))
	parallel.Each(threads, len(leaves), func(i int) {
		pricing := Pricing{Path: leaves[i].path, Multipliers: make([]float64, len(v.Rows)), Empty: leaves[i].Empty}
		for _, price := range leaves[i].Rows {
			if price.Of < 0 || price.Of >= len(v.Rows) {
				errs[i] = unsound{errors.New("a leaf prices a limit that the problem does not have")}
				return
			}
			pricing.Multipliers[price.Of] = price.Value
		}
		for _, price := range leaves[i].Cuts {
			if price.Of < 0 || price.Of >= len(cuts) {
				errs[i] = unsound{errors.New("a leaf prices a cut that it does not list")}
				return
			}
			pricing.Cuts = append(pricing.Cuts, PricedCut{cuts[price.Of], price.Value})
		}
		bounds[i], errs[i] = v.Price(ctx, pricing)
	})
	return slices.Max(bounds), firstOf(errs)
}

func firstOf(errs []error) error {
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return errs[i]
	}
	return nil
}
