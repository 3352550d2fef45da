package shells

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
)

// overtime is how many periods a dig may run past the plan's last. What is left then is never mined.
const overtime = 1000

// dig mines material in the order given, as fast as the capacities allow, and
// discounts its cash. After the plan's last period, that period's prices and capacities go on.
type dig struct {
	p *mine.Problem
	// capacities is by period.
	capacities [][]*mine.Row

	period int
	used   []float64 // by capacity of the period
	npv    float64
}

func newDig(p *mine.Problem) *dig {
	d := &dig{p: p, capacities: make([][]*mine.Row, p.Periods)}
	for r, capacity := range presolve.Capacities(p) {
		// Only a maximum on the quantities of one period can pace a dig.
		row := &p.Rows[r]
		other := func(t mine.Term) bool { return t.Period != row.Period }
		if capacity && len(row.Terms) > 0 && len(row.Entries) == 0 && !math.IsInf(row.Max, 1) && !slices.ContainsFunc(row.Terms, other) {
			d.capacities[row.Period] = append(d.capacities[row.Period], row)
			d.used = append(d.used, make([]float64, max(len(d.capacities[row.Period])-len(d.used), 0))...)
		}
	}
	return d
}

// Paced reports whether any capacity spreads mining over time. If none does,
// both NPVs of a Row equal its value, at the first period's discount.
func Paced(p *mine.Problem) bool { return len(newDig(p).capacities[0]) > 0 }

func (d *dig) clone() *dig {
	c := *d
	c.used = slices.Clone(d.used)
	return &c
}

// mine takes an even mix that holds the given amount of each quantity.
func (d *dig) mine(amounts []float64) {
	use := func(row *mine.Row) (total float64) {
		for _, term := range row.Terms {
			total += term.Factor * amounts[term.Quantity]
		}
		return total
	}
	for left := 1.0; d.period < d.p.Periods+overtime; d.period++ {
		planned := min(d.period, d.p.Periods-1)
		share := left
		for i, row := range d.capacities[planned] {
			if need := use(row); need > 0 {
				share = min(share, max(row.Max-d.used[i], 0)/need)
			}
		}
		for i, row := range d.capacities[planned] {
			d.used[i] += share * use(row)
		}
		for q := range d.p.Quantities {
			if price := d.p.Quantities[q].Price; price != nil {
				d.npv += share * amounts[q] * price[planned] * d.p.Discount(d.period)
			}
		}
		if left -= share; left <= 0 {
			return
		}
		clear(d.used)
	}
}
