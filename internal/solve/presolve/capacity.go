package presolve

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Capacities marks the rows whose use is never negative, so that mining less never breaks their maximum.
func Capacities(p *mine.Problem) []bool {
	negative := func(x float64) bool { return x < 0 }
	signed := make([]bool, len(p.Quantities))
	for k, q := range p.Quantities {
		signed[k] = slices.ContainsFunc(q.Amount, func(amounts []float64) bool { return slices.ContainsFunc(amounts, negative) })
	}
	capacity := make([]bool, len(p.Rows))
	for r, row := range p.Rows {
		capacity[r] = !slices.ContainsFunc(row.Terms, func(t mine.Term) bool { return t.Factor < 0 || signed[t.Quantity] }) &&
			!slices.ContainsFunc(row.Entries, func(e mine.Entry) bool { return e.Amount < 0 })
	}
	return capacity
}

// isPacking reports whether every row is a capacity without a minimum.
func isPacking(p *mine.Problem) bool {
	return len(p.Flows) == 0 && !slices.ContainsFunc(p.Rows, func(row mine.Row) bool { return row.Min > 0 }) && !slices.Contains(Capacities(p), false)
}

// isCapped reports whether blocks count only towards maxima. Some best schedule then stays within the ultimate pit, whatever the flows do.
func isCapped(p *mine.Problem) bool {
	ofBlocks := func(t mine.Term) bool {
		return slices.ContainsFunc(p.Quantities[t.Quantity].Amount, func(amounts []float64) bool { return amounts != nil })
	}
	for r, capacity := range Capacities(p) {
		if row := &p.Rows[r]; (!capacity || !math.IsInf(row.Min, -1)) && (len(row.Entries) > 0 || slices.ContainsFunc(row.Terms, ofBlocks)) {
			return false
		}
	}
	return !slices.ContainsFunc(p.Flows, func(f mine.Flow) bool {
		return f.Stock != nil || slices.ContainsFunc(f.Amount, func(x float64) bool { return x < 0 })
	})
}
