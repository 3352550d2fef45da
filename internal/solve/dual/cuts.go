package dual

// This file prices and contracts a model's cuts, and lets branch and bound move a solver between nodes.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// chargeCuts returns what the cuts take from each block's value, by block and slot, or nil if they take nothing.
func chargeCuts(m *presolve.Model, multipliers []float64) []float64 {
	prices := multipliers[len(multipliers)-len(m.Cuts):]
	if !slices.ContainsFunc(prices, func(price float64) bool { return price != 0 }) {
		return nil
	}
	// Each cut charges a range of periods, so the charges are first noted as their changes from the period after.
	slots, count := int(m.Never()), m.Destinations
	charges := make([]float64, m.Blocks()*slots)
	for i, cut := range m.Cuts {
		if prices[i] == 0 {
			continue
		}
		last, before := int(cut.Period)*count, int(cut.From-1)*count
		for _, b := range cut.Users {
			for d, use := range cut.Use[int(b)*count:][:count] {
				if charges[int(b)*slots+last+d] += prices[i] * use; before >= 0 {
					charges[int(b)*slots+before+d] -= prices[i] * use
				}
			}
		}
		for _, held := range cut.Held {
			for d := range count {
				charges[int(held.Block)*slots+last+d] += prices[i] * held.Amount
			}
		}
	}
	for own := range slices.Chunk(charges, slots) {
		for slot := slots - count - 1; slot >= 0; slot-- {
			own[slot] += own[slot+count]
		}
	}
	return charges
}

// contractCuts returns the cuts' coefficients by class, and last those of the settled nodes.
func (p *partition) contractCuts() [][]presolve.Use {
	uses, sums := make([][]presolve.Use, len(p.classes)+1), make([]float64, len(p.classes)+1)
	settled, count := int32(len(p.classes)), p.Destinations
	for i, cut := range p.Cuts {
		from, end := p.SlotOf(cut.From, 0), p.SlotOf(cut.Period+1, 0)
		for _, b := range cut.Users {
			// A block's share of a slot is its node there, less the node before.
			nodes, first, use := p.nodesOf(b), p.first[b], cut.Use[int(b)*count:][:count]
			for slot, d := max(from, first), 0; slot < min(end, first+presolve.Slot(len(nodes))+1); slot++ {
				if at := int(slot - first); use[d] != 0 {
					if at > 0 {
						sums[nodes[at-1]] -= use[d]
					}
					if at < len(nodes) {
						sums[nodes[at]] += use[d]
					} else {
						sums[settled] += use[d]
					}
				}
				if d++; d == count {
					d = 0
				}
			}
		}
		for _, held := range cut.Held {
			if nodes, at := p.nodesOf(held.Block), int(end-1-p.first[held.Block]); at >= len(nodes) {
				sums[settled] += held.Amount
			} else if at >= 0 {
				sums[nodes[at]] += held.Amount
			}
		}
		for class, sum := range sums {
			if sums[class] = 0; math.Abs(sum) > cancelled*cut.Scale {
				uses[class] = append(uses[class], presolve.Use{Row: int32(len(p.Problem.Rows) + i), Factor: sum})
			}
		}
	}
	return uses
}

// cancelled is the share of a cut's scale below which a coefficient is what rounding left of terms that cancel.
const cancelled = 1e-13

// State is a solver's fractional schedule and basis, to be taken up again.
type State struct {
	partition
	tight []bool
}

// State returns a copy of the solver's.
func (s *Solver) State() *State { return &State{s.current.clone(), s.tight} }

func (p *partition) clone() partition {
	c := *p
	c.first, c.start, c.classOf, c.classes = slices.Clone(p.first), slices.Clone(p.start), slices.Clone(p.classOf), slices.Clone(p.classes)
	return c
}

// Resume returns a solver that takes up a state within the limits, and under the cuts in place of the state's own.
func Resume(ctx context.Context, state *State, threads int, limits *upc.Window, cuts []*presolve.Cut) *Solver {
	s := newSolver(state.Model, threads)
	*s.current, s.tight = state.clone(), state.tight
	s.setCuts(cuts)
	s.restrict(ctx, limits, shortMemory)
	return s
}

// SetCuts replaces the cuts, and forgets the bound.
func (s *Solver) SetCuts(ctx context.Context, cuts []*presolve.Cut) {
	s.setCuts(cuts)
	s.SolveMaster(ctx)
}

func (s *Solver) setCuts(cuts []*presolve.Cut) {
	own, wasTight := len(s.Problem.Rows), map[*presolve.Cut]bool{}
	for i, cut := range s.Cuts {
		wasTight[cut] = own+i < len(s.tight) && s.tight[own+i]
	}
	s.tight = slices.Concat(s.tight, make([]bool, own))[:own]
	for _, cut := range cuts {
		s.tight = append(s.tight, wasTight[cut])
	}
	m := s.WithCuts(cuts)
	s.Model, s.pricer.Model, s.current.Model, s.spare.Model = m, m, m, m
	s.Bound, s.Multipliers, s.Rough, s.Guess, s.duals = math.Inf(1), nil, nil, nil, nil
	s.SeekValue(s.penalty)
}
