package phases

// Products that feed sums in this package are wrapped in float64(), which stops
// a compiler from fusing the two. So every platform builds the same problem, and
// a certificate made on one holds on another.

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// pace is a rough model of mining, for comparing layouts. Every block goes to
// its best destination, and the clock shows the periods of capacity used so far
// of whichever limit is the most used.
type pace struct {
	*ground
	// prices is each quantity's mean over the periods, and value is by block at those prices.
	prices, value []float64
	destination   []uint8
	// limits give the share of one period's capacity in a unit of each quantity.
	limits [][]float64
	// discount is by period, relative to the first, and ends with a 0 after the last.
	discount []float64
}

// leastRate makes early cash count for something in a plan without discounting.
const leastRate = 0.05

func newPace(g *ground) *pace {
	m := &pace{ground: g, value: make([]float64, g.Blocks()), destination: make([]uint8, g.Blocks()), limits: capacities(g.Problem)}
	m.prices = make([]float64, len(g.Quantities))
	for k, q := range g.Quantities {
		for _, price := range q.Price {
			m.prices[k] += price
		}
		m.prices[k] /= float64(g.Periods)
	}
	for b := range m.value {
		found := false
		for d := range g.Destinations {
			if value := m.dot(m.prices, b, d); g.Allows(b, d) && (!found || value > m.value[b]) {
				m.value[b], m.destination[b], found = value, uint8(d), true
			}
		}
	}
	m.discount = make([]float64, g.Periods+1)
	m.discount[0] = 1
	for t := 1; t < g.Periods; t++ {
		rate := g.DiscountRate
		if g.Discounts != nil {
			rate = g.Discounts[t-1]/g.Discounts[t] - 1
		}
		m.discount[t] = m.discount[t-1] / (1 + max(rate, leastRate))
	}
	return m
}

func (m *pace) dot(perUnit []float64, block, destination int) float64 {
	total := 0.0
	for k, factor := range perUnit {
		total += float64(factor * m.Quantities[k].Of(block, destination))
	}
	return total
}

// capacities averages each limit's positive maximums over its periods. It admits more rows
// than presolve.Capacities, and must go on doing so: stored certificates hash the phases that it gives.
func capacities(p *mine.Problem) [][]float64 {
	var names []string
	var limits [][]float64
	var room []float64
	for _, row := range p.Rows {
		spans := slices.ContainsFunc(row.Terms, func(term mine.Term) bool { return term.Period != row.Period })
		if spans || row.Max <= 0 || math.IsInf(row.Max, 1) {
			continue
		}
		i := slices.Index(names, row.Name)
		if i < 0 {
			i, names, limits, room = len(names), append(names, row.Name), append(limits, make([]float64, len(p.Quantities))), append(room, 0)
		}
		room[i] += row.Max
		for _, term := range row.Terms {
			limits[i][term.Quantity] += term.Factor
		}
	}
	for i, limit := range limits {
		for k := range limit {
			limit[k] /= room[i]
		}
	}
	return limits
}
