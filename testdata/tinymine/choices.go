package tinymine

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// WithChoices is New with overheads, capital or both. The additions raise and lower either side of any row, or an average.
func WithChoices(seed uint64, blocks int) *mine.Problem {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0xca9)), Problem: New(seed, blocks)}
	costs := func(most int) []float64 {
		list := slices.Repeat([]float64{float64(g.IntN(most))}, g.Periods)
		list[g.IntN(g.Periods)] += float64(g.IntN(2))
		return list
	}
	items := g.IntN(3)
	if items == 0 || g.oneIn(2) {
		g.Overheads = &mine.Overheads{Fixed: costs(4)}
		if g.oneIn(2) {
			g.Overheads.Closure = costs(8)
		}
	}
	for i := range items {
		item := mine.Capital{Name: string(rune('a' + i)), Cost: costs(4), Last: g.Periods - 1, Optional: !g.oneIn(4), Lead: g.IntN(3) / 2}
		if g.oneIn(3) {
			item.First = g.IntN(g.Periods)
			item.Last = item.First
		}
		for r, row := range g.Rows {
			switch {
			case row.Name == "grade" && g.oneIn(2):
				item.Adds = append(item.Adds, mine.Addition{Row: r, Minimum: true, Amount: -0.5, Per: []mine.Term{{Quantity: milled, Period: row.Period, Factor: 1}}})
			case row.Name == "grade" || row.Name == "balance" || g.oneIn(4):
			default:
				item.Adds = append(item.Adds, mine.Addition{Row: r, Amount: float64(1 + g.IntN(4))})
				if g.oneIn(5) {
					item.Adds = append(item.Adds, mine.Addition{Row: r, Minimum: true, Amount: float64(g.IntN(3) - 1)})
				}
			}
		}
		g.Capital = append(g.Capital, item)
	}
	return g.Problem
}

// Purchases lists every Bought that a problem allows.
func Purchases(p *mine.Problem) [][]int {
	all := [][]int{nil}
	for _, item := range p.Capital {
		var longer [][]int
		for paid := mine.NoPeriod; paid <= item.Last; paid++ {
			for _, bought := range all {
				if paid >= item.First || paid == mine.NoPeriod && item.Optional {
					longer = append(longer, append(slices.Clip(bought), paid))
				}
			}
		}
		all = longer
	}
	return all
}

// bestOfPurchases returns the highest NPV of the parcels under any purchases, or -Inf if none makes them feasible.
func bestOfPurchases(p *mine.Problem, parcels []mine.Parcel) float64 {
	best := math.Inf(-1)
	for _, bought := range Purchases(p) {
		if e := mine.Evaluate(p, &mine.Schedule{Parcels: parcels, Bought: bought}); e.Feasible() {
			best = max(best, e.NPV)
		}
	}
	return best
}
