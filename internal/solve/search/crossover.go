package search

// Problem: take from another schedule only what is better about it.
//
// The blocks on which two schedules differ fall into patches, such that no arc
// between two patches breaks when one is taken and the other left. Any choice of
// patches is thus a schedule, and a small local search picks a good one. This partition
// crossover is iterative partial transcription (Möbius et al., Physical Review E 59(4), 1999).
// On a large frontier, an anneal gains in some places and loses in others; this keeps the gains.

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
)

type patch struct {
	blocks []int32
	// value and changes are what flipping the patch would do now.
	value   float64
	changes []presolve.Use
	taken   bool
}

// Crossover moves towards another search wherever that raises the merit.
func (s *Search) Crossover(other *Search) {
	s.tuneAll(0, s.Periods, restingFirmness)
	s.crossover(other)
}

// crossover never raises the energy under the rows' present penalties.
func (s *Search) crossover(other *Search) {
	patches := s.patches(other)
	before := slices.Clone(s.rows)
	bestEnergy, best := 0.0, make([]bool, len(patches))
	for _, all := range []bool{false, true} {
		for i := range patches {
			if patches[i].taken != all {
				s.flip(&patches[i])
			}
		}
		s.descend(patches)
		energy := 0.0
		for r := range s.rows {
			energy += s.rows[r].penalty(s.rows[r].activity) - before[r].penalty(before[r].activity)
		}
		for _, p := range patches {
			if p.taken {
				energy += p.value
			}
		}
		if energy < bestEnergy {
			bestEnergy = energy
			for i, p := range patches {
				best[i] = p.taken
			}
		}
	}
	copy(s.rows, before)
	for i, p := range patches {
		for _, b := range p.blocks {
			if best[i] {
				s.apply(step{b, other.period[b], other.destination[b]})
			}
		}
	}
}

func (s *Search) flip(p *patch) {
	for i, change := range p.changes {
		s.rows[change.Row].activity += change.Factor
		p.changes[i].Factor = -change.Factor
	}
	p.value, p.taken = -p.value, !p.taken
}

func (s *Search) flipCost(p *patch) float64 {
	energy := -p.value
	for _, change := range p.changes {
		energy += s.rows[change.Row].change(change.Factor)
	}
	return energy
}

// descend flips patches, singly and in pairs, for as long as that lowers the energy.
func (s *Search) descend(patches []patch) {
	least := -1e-9 * s.heat[0]
	var loaded []*patch // only patches that change rows can gain by pairing
	for i := range patches {
		if len(patches[i].changes) > 0 {
			loaded = append(loaded, &patches[i])
		}
	}
	partners := min(len(loaded), mostPairs/max(len(loaded), 1))
	for pass, gained := 0, true; gained && pass < mostPasses; pass++ {
		gained = false
		for i := range patches {
			if s.flipCost(&patches[i]) < least {
				s.flip(&patches[i])
				gained = true
			}
		}
		for _, first := range loaded {
			cost, start, paired := s.flipCost(first), s.Below(len(loaded)), false
			s.flip(first)
			for i := 0; i < partners && !paired; i++ {
				second := loaded[(start+i)%len(loaded)]
				if paired = second != first && cost+s.flipCost(second) < least; paired {
					s.flip(second)
				}
			}
			if gained = gained || paired; !paired {
				s.flip(first)
			}
		}
		s.Work += int64(len(loaded)*partners) / 4
	}
}

func (s *Search) patches(other *Search) []patch {
	if s.place == nil {
		s.place = make([]int32, s.Blocks())
	}
	var blocks, leader []int32
	for b, period := range other.period {
		if period != s.period[b] || other.destination[b] != s.destination[b] {
			s.place[b] = int32(len(blocks))
			blocks, leader = append(blocks, int32(b)), append(leader, int32(len(blocks)))
		}
	}
	find := func(i int32) int32 {
		for leader[i] != i {
			leader[i] = leader[leader[i]]
			i = leader[i]
		}
		return i
	}
	// Each schedule honours the arc, so it can break only if both of its ends differ.
	tie := func(b, above, lag int32) {
		soonest := min(s.period[b], other.period[b])
		if int(soonest) < s.Periods && int32(soonest) < int32(max(s.period[above], other.period[above]))+lag {
			leader[find(s.place[b])] = find(s.place[above])
		}
	}
	for _, b := range blocks {
		for _, above := range s.Graph.Needs(b, &s.scratch) {
			tie(b, above, 0)
		}
		if s.needs != nil {
			for _, link := range s.needs[b] {
				tie(b, link.To, link.Back)
			}
		}
	}
	var patches []patch
	patchOf := make([]int, len(blocks))
	for i, b := range blocks {
		root := find(int32(i))
		if patchOf[root] == 0 {
			patches = append(patches, patch{})
			patchOf[root] = len(patches)
		}
		p := &patches[patchOf[root]-1]
		p.blocks = append(p.blocks, b)
		s.addTo(p, b, s.slotOf(b), -1)
		s.addTo(p, b, other.slotOf(b), 1)
	}
	s.Work += int64(s.Blocks()/16 + 4*len(blocks))
	return patches
}

// addTo counts a block in a slot towards a patch's effect.
func (s *Search) addTo(p *patch, b int32, slot presolve.Slot, sign float64) {
	add := func(row int32, amount float64) {
		if at := slices.IndexFunc(p.changes, func(c presolve.Use) bool { return c.Row == row }); at >= 0 {
			p.changes[at].Factor += sign * amount
		} else if amount != 0 {
			p.changes = append(p.changes, presolve.Use{Row: row, Factor: sign * amount})
		}
	}
	period, amounts := int(s.PeriodOf(slot)), s.Amount(b, s.DestinationOf(slot))
	p.value += sign * s.binnedCash(b, slot)
	for k, amount := range amounts {
		p.value += sign * amount * s.cash[period*s.Quantities+k]
	}
	for _, term := range s.terms[period] {
		add(term.row, term.factor*amounts[term.quantity])
	}
	for _, e := range s.EntriesOf(b) {
		if e.Slot == slot {
			add(e.Row, e.Amount)
		}
	}
}
