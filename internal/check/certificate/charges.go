package certificate

// Pricing a cut adds its multiplier times its maximum to the bound, and takes the multiplier times
// each coefficient from the value of mining then. w is 1 for mining in any period up to the cut's own.

import (
	"errors"
	"slices"
)

// PricedCut is a cut with its multiplier.
type PricedCut struct {
	*Derived
	Price float64
}

// table holds sums of terms that are not negative, by subject, then period. A subject without any has nil.
type table [][]float64

// charges is what the priced cuts take from blocks and units.
type charges struct {
	*Verifier
	limits []limitCharges
	// dues and rebates are by unit.
	dues, rebates table
	// allowance is more than the relative error of any charge.
	allowance float64
}

type limitCharges struct {
	*limit
	// ofLot and ofUnit price the limit's use. held is paid back on the most that a lot's blocks could use.
	ofLot, ofUnit, held table
}

// charge adds the cuts to the prices.
func (v *Verifier) charge(p *prices, cuts []PricedCut) error {
	if len(cuts) == 0 {
		return nil
	}
	c := &charges{Verifier: v, dues: make(table, v.Units()), rebates: make(table, v.Units())}
	longest := 0
	for _, cut := range cuts {
		if !(cut.Price >= 0 && cut.Price <= mostPrice) {
			return errors.New("a cut's multiplier is negative or too large")
		}
		if cut.Price < leastPrice {
			continue
		}
		add := func(to table, subjects []int32, from int, amount float64) {
			for _, subject := range subjects {
				if to[subject] == nil {
					to[subject] = make([]float64, v.Periods)
				}
				own := to[subject][from : cut.period+1]
				for t := range own {
					own[t] += amount
				}
			}
		}
		p.add(times(exact(cut.Price), cut.max))
		add(c.dues, cut.gates, 0, cut.Price*max(cut.gate, 0))
		add(c.rebates, cut.gates, 0, cut.Price*max(-cut.gate, 0))
		if len(cut.above)+len(cut.below) == 0 {
			continue
		}
		i := slices.IndexFunc(c.limits, func(l limitCharges) bool { return l.limit == cut.limit })
		if i < 0 {
			i, longest = len(c.limits), max(longest, len(cut.terms))
			c.limits = append(c.limits, limitCharges{cut.limit, make(table, v.lotCount()), make(table, v.Units()), make(table, v.lotCount())})
		}
		add(c.limits[i].ofLot, cut.above, cut.from, cut.Price)
		add(c.limits[i].held, cut.above, 0, cut.Price)
		add(c.limits[i].ofUnit, cut.below, cut.from, cut.Price)
	}
	// A charge is rounded once for each cut in a table, three times for each limit, and twice for each term of a use.
	c.allowance, p.cuts = float64(len(cuts)+longest+8)*0x1p-51, c
	return nil
}

// ofBlock adds, for each period, no less than what the cuts add to a block's value at a destination.
func (c *charges) ofBlock(block, destination int, gains []float64) {
	unit, lot := int(c.network.nodeOf[block]), c.lotOf(block)
	for i := 0; i < len(c.limits) && unit >= 0 && unit < c.Units(); i++ {
		l := &c.limits[i]
		use := l.use(c.Problem, block, destination) * (1 - c.allowance)
		for t, price := range l.ofUnit[unit] {
			gains[t] -= use * price
		}
		if lot < 0 || l.held[lot] == nil {
			continue
		}
		_, most := l.extremes(c.Problem, block)
		held := l.held[lot]
		for t, price := range l.ofLot[lot] {
			gains[t] += most*(1+c.allowance)*held[t] - use*price
		}
	}
}

// ofUnit returns no less than what the cuts add to a unit's value in a period, beside its blocks'.
func (c *charges) ofUnit(unit, period int) float64 {
	if unit >= c.Units() || c.dues[unit] == nil {
		return 0
	}
	return c.rebates[unit][period]*(1+c.allowance) - c.dues[unit][period]*(1-c.allowance)
}
