package tighten

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// unitSet has a bit for each unit.
type unitSet []uint64

func (s unitSet) has(u int32) bool { return s[u>>6]>>(u&63)&1 == 1 }

func (s unitSet) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(i<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// sum adds up the members' amounts, leaving out those of another set if that is not nil.
func (s unitSet) sum(amounts []float64, except unitSet) (total float64) {
	for i, word := range s {
		if except != nil {
			word &^= except[i]
		}
		for ; word != 0; word &= word - 1 {
			total += amounts[i<<6+bits.TrailingZeros64(word)]
		}
	}
	return total
}

// cones holds a model's precedence between units, direct and indirect.
type cones struct {
	// needs and neededBy are by unit. A block that is mined whole needs itself.
	needs, neededBy [][]mine.Arc
	// above and below leave out the unit itself, and below also what is above it.
	above, below []unitSet
}

func newCones(m *presolve.Model) *cones {
	c := &cones{needs: make([][]mine.Arc, m.Units()), neededBy: make([][]mine.Arc, m.Units())}
	add := func(arc mine.Arc) {
		c.needs[arc.Unit], c.neededBy[arc.Needs] = append(c.needs[arc.Unit], arc), append(c.neededBy[arc.Needs], arc)
	}
	var scratch []int32
	for u := range int32(m.Units()) {
		if m.Problem.Groups == nil {
			add(mine.Arc{Unit: u, Needs: u})
		}
		for _, v := range m.Graph.Needs(u, &scratch) {
			add(mine.Arc{Unit: u, Needs: v})
		}
	}
	for _, link := range m.Links {
		add(mine.Arc{Unit: link.From, Needs: link.To, Lag: link.Back})
	}
	c.above = reach(c.needs, slices.Backward, func(arc mine.Arc) int32 { return arc.Needs })
	c.below = reach(c.neededBy, slices.All, func(arc mine.Arc) int32 { return arc.Unit })
	for u := range c.above {
		c.above[u][u>>6] &^= 1 << (u & 63)
		c.below[u][u>>6] &^= 1 << (u & 63)
		for i, word := range c.above[u] {
			c.below[u][i] &^= word
		}
	}
	return c
}

// reach returns what each unit's arcs lead to, however indirectly. Units run from the deepest, so the right order settles most at once.
func reach(arcs [][]mine.Arc, order func([][]mine.Arc) iter.Seq2[int, []mine.Arc], head func(mine.Arc) int32) []unitSet {
	words := (len(arcs) + 63) / 64
	sets, memory := make([]unitSet, len(arcs)), make([]uint64, words*len(arcs))
	for u := range sets {
		sets[u] = memory[u*words:][:words]
	}
	// While every arc has led to a settled unit, one pass is enough, and a unit that is reached already adds nothing.
	settled, inOrder := make([]bool, len(arcs)), true
	for changed := true; changed; changed = changed && !inOrder {
		changed = false
		for u, own := range order(arcs) {
			set, grown := sets[u], uint64(0)
			settled[u] = true
			for _, arc := range own {
				v := head(arc)
				if inOrder = inOrder && settled[v]; inOrder && set.has(v) {
					continue
				}
				grown |= 1 << (v & 63) &^ set[v>>6]
				set[v>>6] |= 1 << (v & 63)
				for i, word := range sets[v][:len(set)] {
					grown |= word &^ set[i]
					set[i] |= word
				}
			}
			changed = changed || grown != 0
		}
	}
	return sets
}

// closeWindow narrows a window until all precedence holds in it, and reports whether any schedule is left.
func (t *tree) closeWindow(window *upc.Window) bool {
	never, last := int32(t.Periods), window.Last
	t.Delay(window.First)
	var scratch []int32
	for changed := true; changed; {
		changed = false
		hasten := func(u, period int32) {
			last[u], changed = min(last[u], period), changed || period < last[u]
		}
		for u := range int32(len(last)) {
			if last[u] < window.First[u] {
				return false
			}
			if last[u] == never {
				continue
			}
			for _, arc := range t.needs[u] {
				hasten(arc.Needs, last[u]-arc.Lag)
			}
			if t.Lagged != nil {
				for _, v := range t.Lagged.Needs(u, &scratch) {
					hasten(v, last[u]-1)
				}
			}
		}
	}
	return true
}
