// Package tinymine makes seeded random problems for tests, small enough for brute force.
package tinymine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// The quantities of every generated problem.
const (
	value = iota
	moved
	milled
	metal
	stocked
	reclaimed
	quantities
)

// New returns a problem of up to the given number of blocks. Its numbers are
// small and whole, so that ties and zeros are common. Each of these turns up in
// some: cycles, minimums, blends, soft and general rows, barred destinations,
// earliest periods, air, price decks, lags, groups and a stockpile.
func New(seed uint64, blocks int) *mine.Problem {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0x7157))}
	g.n = 1 + g.IntN(blocks)
	g.Problem = &mine.Problem{Name: fmt.Sprint("tiny ", seed), Periods: 1 + g.IntN(3+blocks/20), DiscountRate: float64(g.IntN(4)) / 10}
	g.addPrecedence()
	g.addAmounts()
	g.addRows()
	g.addRules()
	return g.Problem
}

type generator struct {
	*rand.Rand
	*mine.Problem
	n int
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) addPrecedence() {
	lists, cyclic := make([][]int32, g.n), g.oneIn(4)
	g.Air = make([]bool, g.n)
	for b := range g.n {
		for range g.IntN(3) {
			if above := b + 1 + g.IntN(6); above < g.n {
				lists[b] = append(lists[b], int32(above))
			}
		}
		if cyclic && g.oneIn(5) {
			lists[b] = append(lists[b], int32(max(b-g.IntN(3), 0)))
		}
		g.Air[b] = b > 0 && g.oneIn(12)
	}
	g.Precedence, _ = upc.FromLists(lists) // every arc is in range
}

func (g *generator) addAmounts() {
	g.Destinations = make([]mine.Destination, 1+g.IntN(3))
	g.Quantities = make([]mine.Quantity, quantities)
	for k := range g.Quantities {
		for range g.Destinations {
			g.Quantities[k].Amount = append(g.Quantities[k].Amount, make([]float64, g.n))
		}
	}
	g.Quantities[value].Price = slices.Repeat([]float64{1}, g.Periods)
	if g.oneIn(4) {
		for range g.Periods {
			g.Quantities[metal].Price = append(g.Quantities[metal].Price, float64(g.IntN(3)))
		}
	}
	barring := g.oneIn(4)
	for d := range g.Destinations {
		g.Destinations[d] = mine.Destination{Name: fmt.Sprint("destination ", d), Barred: make([]bool, g.n)}
	}
	for b := range g.n {
		if g.Air[b] {
			continue
		}
		tonnes := float64(1 + g.IntN(3))
		for d := range g.Destinations {
			g.Quantities[value].Amount[d][b], g.Quantities[moved].Amount[d][b] = -float64(g.IntN(3)), tonnes
			g.Destinations[d].Barred[b] = barring && g.oneIn(6)
		}
		g.Quantities[value].Amount[0][b] = float64(g.IntN(14) - 5)
		g.Quantities[milled].Amount[0][b], g.Quantities[metal].Amount[0][b] = tonnes, tonnes*float64(g.IntN(4))
	}
}

func (g *generator) addRows() {
	fair := 2 * g.n / g.Periods
	minimum, blend, soft := g.oneIn(3), g.oneIn(4), g.oneIn(5)
	for t := range g.Periods {
		row := func(name string, low, high float64, terms ...mine.Term) {
			g.Rows = append(g.Rows, mine.Row{Name: name, Period: t, Min: low, Max: high, Terms: terms, Soft: soft && g.oneIn(2), Penalty: float64(g.IntN(4))})
		}
		total := func(quantity int, factor float64) mine.Term {
			return mine.Term{Quantity: quantity, Period: t, Factor: factor}
		}
		row("movement", math.Inf(-1), float64(1+fair/2+g.IntN(fair+1)), total(moved, 1))
		low := math.Inf(-1)
		if minimum {
			low = float64(g.IntN(2 + fair/3))
		}
		row("feed", low, max(low, 0)+float64(g.IntN(fair+2)), total(milled, 1))
		if blend {
			row("grade", 0, math.Inf(1), total(metal, 1), total(milled, -1.5))
		}
	}
	if g.oneIn(5) {
		row := mine.Row{Name: "general", Period: mine.NoPeriod, Min: -float64(g.IntN(3)), Max: float64(g.IntN(3))}
		for b := range g.n {
			if !g.Air[b] {
				row.Entries = append(row.Entries, mine.Entry{Block: int32(b), Destination: g.Int32N(int32(len(g.Destinations))),
					Period: g.Int32N(int32(g.Periods)), Amount: float64(g.IntN(6) - 2)})
			}
		}
		g.Rows = append(g.Rows, row)
	}
	if len(g.Destinations) == 3 && g.oneIn(2) {
		g.addStockpile()
	}
}

func (g *generator) addStockpile() {
	g.Quantities[stocked].Amount[1] = g.Quantities[moved].Amount[1]
	amount := make([]float64, quantities)
	amount[value], amount[milled], amount[metal], amount[reclaimed] = 1, 1, 1, 1
	g.Flows = []mine.Flow{{Name: "reclaim", Max: float64(g.n), Amount: amount}}
	for t := range g.Periods {
		g.addBalance(t)
	}
}

func (g *generator) addBalance(t int) {
	row := mine.Row{Name: "balance", Period: t, Min: math.Inf(-1), Terms: []mine.Term{{Quantity: reclaimed, Period: t, Factor: 1}}}
	for earlier := range t {
		row.Terms = append(row.Terms, mine.Term{Quantity: reclaimed, Period: earlier, Factor: 1}, mine.Term{Quantity: stocked, Period: earlier, Factor: -1})
	}
	g.Rows = append(g.Rows, row)
}

func (g *generator) addRules() {
	if g.oneIn(5) {
		g.Earliest = make([]int32, g.n)
		g.Earliest[g.IntN(g.n)] = g.Int32N(int32(g.Periods) + 1)
	}
	var units []int32
	if g.oneIn(5) {
		g.Groups = &mine.Groups{Of: slices.Repeat([]int32{mine.NoGroup}, g.n)}
	}
	for b := range int32(g.n) {
		switch {
		case g.Air[b]:
		case g.Groups == nil:
			units = append(units, b)
		default:
			if len(units) == 0 || g.oneIn(2) {
				g.Groups.Names, units = append(g.Groups.Names, fmt.Sprint("group ", len(units))), append(units, int32(len(units)))
			}
			g.Groups.Of[b] = int32(len(units) - 1)
		}
	}
	if g.oneIn(4) {
		g.Rules = []mine.Rule{{Name: "sinking rate"}}
		for i := range len(units) - 1 {
			if g.oneIn(4) {
				g.Rules[0].Arcs = append(g.Rules[0].Arcs, mine.Arc{Unit: units[i], Needs: units[i+1+g.IntN(min(4, len(units)-i-1))], Lag: g.Int32N(3)})
			}
		}
	}
}
