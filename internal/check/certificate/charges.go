package certificate

import (
	"errors"
	"math"
	"slices"
)

// PricedCut is a cut with its multiplier.
type PricedCut struct {
	*Derived
	Price float64
}

// charges is what the priced cuts take from blocks and units. Every table is by its
// subject, then period, and each entry is a sum of terms of one sign.
type charges struct {
	*Verifier
	limits []limitCharges
	// dues and rebates are by unit.
	dues, rebates []float64
	// terms is the most that any entry sums.
	terms int
}

type limitCharges struct {
	*limit
	// ofLot and ofUnit price the limit's use. held is paid back on the most that a lot's blocks could use.
	ofLot, ofUnit, held []float64
}

// charge adds the cuts to the prices.
func (v *Verifier) charge(p *prices, cuts []PricedCut) error {
	if len(cuts) == 0 {
		return nil
	}
	table := func(subjects int) []float64 { return make([]float64, subjects*v.Periods) }
	c := &charges{Verifier: v, dues: table(v.Units()), rebates: table(v.Units()), terms: len(cuts)}
	for _, cut := range cuts {
		if !(cut.Price >= 0 && cut.Price < math.Inf(1)) {
			return errors.New("a cut's multiplier is negative or not finite")
		}
		add := func(to []float64, subjects []int32, from int, amount float64) {
			for _, subject := range subjects {
				own := to[int(subject)*v.Periods:][from : cut.period+1]
				for t := range own {
					own[t] += amount
				}
			}
		}
		p.add(times(exact(cut.Price), cut.max))
		add(c.dues, cut.gates, 0, cut.Price*max(cut.gate, 0))
		add(c.rebates, cut.gates, 0, cut.Price*max(-cut.gate, 0))
		if cut.max != 0 {
			continue
		}
		i := slices.IndexFunc(c.limits, func(l limitCharges) bool { return l.limit == cut.limit })
		if i < 0 {
			i, c.limits = len(c.limits), append(c.limits, limitCharges{cut.limit, table(v.lotCount()), table(v.Units()), table(v.lotCount())})
		}
		add(c.limits[i].ofLot, cut.above, cut.from, cut.Price)
		add(c.limits[i].held, cut.above, 0, cut.Price)
		add(c.limits[i].ofUnit, cut.below, cut.from, cut.Price)
	}
	p.cuts = c
	return nil
}

// allowance is more than the relative error of any charge.
func (c *charges) allowance() float64 { return float64(c.terms+len(c.Quantities)+8) * 0x1p-51 }

// ofBlock writes, for each period, no less than what the cuts add to a block's value at a destination.
func (c *charges) ofBlock(block, destination int, gains []float64) {
	clear(gains)
	unit, lot, low, high := int(c.network.nodeOf[block]), c.lotOf(block), 1-c.allowance(), 1+c.allowance()
	for i := 0; i < len(c.limits) && unit >= 0 && unit < c.Units(); i++ {
		l := &c.limits[i]
		use := l.use(c.Problem, block, destination) * low
		for t, price := range l.ofUnit[unit*c.Periods:][:c.Periods] {
			gains[t] -= use * price
		}
		// Every cut that lists the lot pays it back in the first period.
		if lot < 0 || l.held[lot*c.Periods] == 0 {
			continue
		}
		_, most := l.extremes(c.Problem, block)
		for t, price := range l.ofLot[lot*c.Periods:][:c.Periods] {
			gains[t] += most*high*l.held[lot*c.Periods+t] - use*price
		}
	}
}

// ofUnit returns no less than what the cuts add to a unit's value in a period, beside its blocks'. c may be nil.
func (c *charges) ofUnit(unit, period int) float64 {
	if c == nil || unit >= c.Units() {
		return 0
	}
	return c.rebates[unit*c.Periods+period]*(1+c.allowance()) - c.dues[unit*c.Periods+period]*(1-c.allowance())
}
