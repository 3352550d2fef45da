package tinymine

import (
	"math"
	"math/rand/v2"

	"github.com/pitplan/pitplan/mine"
)

// Odd is New with what is valid but no plan would give: rock outside every
// group, arcs in any direction, rows across periods or without limits, and missing amounts.
func Odd(seed uint64, blocks int) *mine.Problem {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0x0dd)), Problem: New(seed, blocks)}
	g.n = g.Blocks()
	if b := g.IntN(g.n); g.Groups != nil && b > 0 && g.Groups.Of[b] == g.Groups.Of[b-1] {
		g.Groups.Of[b] = mine.NoGroup
	}
	if unit, needs := g.IntN(g.Units()), g.IntN(g.Units()); g.oneIn(5) && !g.Air[unit] && !g.Air[needs] {
		g.Rules = append(g.Rules, mine.Rule{Name: "odd", Arcs: []mine.Arc{{Unit: int32(unit), Needs: int32(needs), Lag: g.Int32N(2)}}})
	}
	for r := range g.Rows {
		row := &g.Rows[r]
		if g.oneIn(6) {
			row.Terms = append(row.Terms, mine.Term{Quantity: moved, Period: g.IntN(g.Periods), Factor: -0.5})
		}
		if g.oneIn(6) {
			row.Min, row.Max = math.Inf(-1), math.Inf(1)
		}
	}
	if g.oneIn(4) {
		g.Quantities[g.IntN(quantities)].Amount[g.IntN(len(g.Destinations))] = nil
	}
	return g.Problem
}

// Schedule returns a schedule, in quarters of blocks, that is often feasible and otherwise near it.
func Schedule(seed uint64, p *mine.Problem) *mine.Schedule {
	g, s := generator{Rand: rand.New(rand.NewPCG(seed, 0x5c4ed))}, &mine.Schedule{}
	halves := make([][2]int, p.Units())
	for u := range halves {
		first := g.IntN(p.Periods + 1)
		halves[u] = [2]int{first, first}
		if p.Groups != nil && g.oneIn(2) || g.oneIn(20) {
			halves[u][1] += g.IntN(2)
		}
	}
	for b := range p.Blocks() {
		unit := b
		if p.Groups != nil {
			unit = int(p.Groups.Of[b])
		}
		if g.oneIn(30) {
			unit = g.IntN(p.Units())
		}
		if unit == mine.NoGroup || p.IsAir(b) {
			continue
		}
		for quarter := range 4 {
			if period := halves[unit][quarter/2]; period < p.Periods {
				s.Parcels = append(s.Parcels, mine.Parcel{Block: int32(b), Destination: g.Int32N(int32(len(p.Destinations))), Period: int32(period), Fraction: 0.25})
			}
		}
	}
	for _, flow := range p.Flows {
		levels := make([]float64, p.Periods)
		levels[g.IntN(p.Periods)] = min(flow.Max, float64(g.IntN(2)))
		s.Levels = append(s.Levels, levels)
	}
	return s
}
