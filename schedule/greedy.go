package schedule

// Problem: turn the fractional schedule into one of whole blocks.
//
// Blocks are taken by the period in which the LP expects to mine them (the
// TopoSort rule of Chicoisne et al., Operations Research 60(3), 2012), and among
// equals by priced value. Each brings what it needs just ahead of it. It goes
// into the first period with room, to its best destination that fits.
//
// Invariant: precedence holds, and so does every capacity: a maximum on use that
// is never negative. Only ground that is due may pass one. That, and other rows, are left to the annealer and to routing.

import (
	"cmp"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// guide is what a fractional schedule says of each block of a model.
type guide struct {
	expected []float64 // the mean period, counting what is unmined as Periods
	first    []int32   // the first period with any mining
}

// newGuide takes a function that visits a block's fractions in slot order.
func newGuide(m *presolve.Model, eachShare func(block int32, visit func(slot presolve.Slot, fraction float64))) *guide {
	g := &guide{slices.Repeat([]float64{float64(m.Periods)}, m.Blocks()), slices.Repeat([]int32{int32(m.Periods)}, m.Blocks())}
	var b int32
	visit := func(slot presolve.Slot, fraction float64) {
		period := m.PeriodOf(slot)
		g.expected[b] -= fraction * float64(int32(m.Periods)-period)
		g.first[b] = min(g.first[b], period)
	}
	for b = range int32(m.Blocks()) {
		eachShare(b, visit)
		if m.Latest != nil {
			g.expected[b], g.first[b] = min(g.expected[b], float64(m.Latest[b])), min(g.first[b], m.Latest[b])
		}
	}
	return g
}

type filler struct {
	*presolve.Model
	prices   *dual.Prices
	capacity []bool // by row
	used     []float64
	slots    []presolve.Slot
	links    map[int32][]int
	scratch  []int32
}

// greedy returns each block's slot.
func greedy(m *presolve.Model, g *guide, multipliers []float64) []presolve.Slot {
	f := &filler{Model: m, prices: dual.NewPrices(m, multipliers), capacity: presolve.Capacities(m.Problem), used: make([]float64, len(m.Rows)),
		slots: slices.Repeat([]presolve.Slot{m.Never()}, m.Blocks()), links: map[int32][]int{}}
	for i, link := range m.Links {
		f.links[link.From] = append(f.links[link.From], i)
	}
	type target struct {
		block    int32
		expected float32 // rounded, so that a level set ties
		value    float64
	}
	var targets []target
	for b, first := range g.first {
		if int(first) < m.Periods {
			value, _ := f.prices.Best(int32(b), first)
			targets = append(targets, target{int32(b), float32(g.expected[b]), value})
		}
	}
	slices.SortFunc(targets, func(a, b target) int {
		return cmp.Or(cmp.Compare(a.expected, b.expected), cmp.Compare(m.LatestOf(a.block), m.LatestOf(b.block)),
			cmp.Compare(b.value, a.value), cmp.Compare(a.block, b.block))
	})
	walk := newComponentWalk(m.Blocks(), f.needs)
	for _, target := range targets {
		walk.from(target.block, func(component []int32) { f.place(component, g.first[target.block]) })
	}
	return f.slots
}

func (f *filler) needs(list []int32, b int32) []int32 {
	list = append(list, f.Graph.Needs(b, &f.scratch)...)
	for _, i := range f.links[b] {
		list = append(list, f.Links[i].To)
	}
	return list
}

// place mines blocks that need each other in the first period, from the given one, that has room.
func (f *filler) place(component []int32, period int32) {
	const pending = -1
	latest := f.LatestOf(component[0]) // blocks that need each other are due together
	period = min(period, latest)
	for _, b := range component {
		f.slots[b] = pending
	}
	for _, b := range component {
		period = max(period, f.Earliest[b])
		for _, above := range f.Graph.Needs(b, &f.scratch) {
			period = max(period, f.PeriodOf(f.slots[above]))
		}
		if f.Lagged != nil {
			for _, above := range f.Lagged.Needs(b, &f.scratch) {
				period = max(period, f.PeriodOf(f.slots[above])+1)
			}
		}
		for _, i := range f.links[b] {
			if link := f.Links[i]; f.slots[link.To] != pending {
				period = max(period, f.PeriodOf(f.slots[link.To])+link.Back)
			}
		}
	}
	for ; int(period) < f.Periods; period++ {
		placed := 0
		for placed < len(component) && f.fit(component[placed], period, period >= latest) {
			placed++
		}
		if placed == len(component) {
			return
		}
		for _, b := range component[:placed] {
			f.add(b, f.slots[b], -1)
		}
	}
	for _, b := range component {
		f.slots[b] = f.Never()
	}
}

// fit mines a block in a period if it can or must. A block that the prices want processed waits for room.
func (f *filler) fit(b, period int32, must bool) bool {
	_, f.slots[b] = f.prices.Best(b, period)
	if f.add(b, f.slots[b], 1) || must {
		return true
	}
	f.add(b, f.slots[b], -1)
	return false
}

// add counts a block in a slot the given number of times, and reports whether the capacities that it uses hold.
func (f *filler) add(b int32, slot presolve.Slot, times float64) bool {
	holds := true
	use := func(row int32, amount float64) {
		f.used[row] += times * amount
		holds = holds && (amount == 0 || !f.capacity[row] || f.Rows[row].Soft || f.used[row] <= f.Rows[row].Max)
	}
	period := int(f.PeriodOf(slot))
	for k, amount := range f.Amount(b, f.DestinationOf(slot)) {
		for _, u := range f.Uses[period*f.Quantities+k] {
			use(u.Row, u.Factor*amount)
		}
	}
	for _, binned := range f.BinnedOf(b, f.DestinationOf(slot)) {
		for _, u := range f.Uses[period*f.Quantities+int(binned.Quantity)] {
			use(u.Row, u.Factor*binned.Amount)
		}
	}
	for _, e := range f.EntriesOf(b) {
		if e.Slot == slot {
			use(e.Row, e.Amount)
		}
	}
	return holds
}
