package site

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Additions returns what raises the limit's maximum or minimum by an amount in each period. It is nil if no row has that side.
func (l *Limit) Additions(p *mine.Problem, minimum bool, amounts []float64) (adds []mine.Addition) {
	for _, r := range l.Rows {
		row := &p.Rows[r]
		if minimum && math.IsInf(row.Min, -1) || !minimum && math.IsInf(row.Max, 1) {
			continue
		}
		a := mine.Addition{Row: r, Minimum: minimum, Amount: amounts[max(row.Period, 0)]}
		for t := 0; t < p.Periods && l.Per != nil; t++ {
			if t == row.Period || row.Period == mine.NoPeriod {
				a.Per = append(a.Per, l.Per.Terms(t, 1)...)
			}
		}
		adds = append(adds, a)
	}
	return adds
}

// Raised returns the limits as purchases, as in mine.Schedule.Bought, leave them.
func Raised(limits []Limit, p *mine.Problem, bought []int) []Limit {
	limits = slices.Clone(limits)
	for i := range limits {
		l := &limits[i]
		l.Min, l.Max = slices.Clone(l.Min), slices.Clone(l.Max)
		for a := range p.Additions(bought) {
			if side := map[bool][]float64{true: l.Min, false: l.Max}[a.Minimum]; slices.Contains(l.Rows, a.Row) {
				side[max(p.Rows[a.Row].Period, 0)] += a.Amount
			}
		}
	}
	return limits
}
