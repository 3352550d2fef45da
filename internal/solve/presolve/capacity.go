package presolve

import (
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
