package mine

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// The largest problem that can be scheduled. Readers refuse more before they take memory.
const (
	MaxBlocks       = 200_000_000
	MaxPeriods      = 1000
	MaxDestinations = 64
	MaxBlockPeriods = 1_000_000_000
)

// Validate reports the first way in which the problem is malformed.
func (p *Problem) Validate() error {
	switch {
	case p.Precedence == nil:
		return errors.New("the problem has no precedence graph")
	case p.Periods < 1 || p.Periods > MaxPeriods:
		return fmt.Errorf("the problem has %d periods; it must have 1 to %d", p.Periods, MaxPeriods)
	case len(p.Destinations) < 1 || len(p.Destinations) > MaxDestinations:
		return fmt.Errorf("the problem has %d destinations; it must have 1 to %d", len(p.Destinations), MaxDestinations)
	case p.Blocks() > MaxBlocks || p.Blocks() > MaxBlockPeriods/p.Periods:
		return fmt.Errorf("%d blocks over %d periods are too many; the limits are %d blocks and %d blocks times periods",
			p.Blocks(), p.Periods, MaxBlocks, MaxBlockPeriods)
	case !p.validDiscounts():
		return errors.New("the Discounts must be nil or cover every period, each above 0, at most 1 and no more than the one before")
	case !finite(p.DiscountRate) || p.DiscountRate < 0 || p.Discount(p.Periods) == 0:
		return fmt.Errorf("the discount rate %v is negative or too large", p.DiscountRate)
	case !sized(p.Air, p.Blocks()) || !sized(p.Earliest, p.Blocks()):
		return errors.New("the Air and Earliest lists must be nil or cover every block")
	case slices.ContainsFunc(p.Earliest, func(t int32) bool { return t < 0 }):
		return errors.New("an earliest period is negative")
	}
	for _, check := range []func() error{p.validateAmounts, p.validateRows, p.validateUnits, p.validateLatest, p.validateDigging, p.validateChoices} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) validDiscounts() bool {
	before := 1.0
	for _, factor := range p.Discounts {
		if factor <= 0 || factor > before {
			return false
		}
		before = factor
	}
	return numbers(p.Discounts, p.Periods)
}

func sized[T bool | int32 | float64](list []T, size int) bool {
	return list == nil || len(list) == size
}

func numbers(list []float64, size int) bool {
	for _, x := range list {
		if x-x != 0 { // NaN or infinite
			return false
		}
	}
	return sized(list, size)
}

func (p *Problem) validateAmounts() error {
	for _, d := range p.Destinations {
		if !sized(d.Barred, p.Blocks()) {
			return fmt.Errorf("destination %q: Barred must be nil or cover every block", d.Name)
		}
	}
	for _, q := range p.Quantities {
		if len(q.Amount) != len(p.Destinations) || !numbers(q.Price, p.Periods) {
			return fmt.Errorf("quantity %q needs amounts for each destination, and no price or a finite one for each period", q.Name)
		}
		for _, amount := range q.Amount {
			if !numbers(amount, p.Blocks()) {
				return fmt.Errorf("quantity %q needs a finite amount for every block", q.Name)
			}
			for b, air := range p.Air {
				if air && amount != nil && amount[b] != 0 {
					return fmt.Errorf("quantity %q has an amount for block %d, which is air", q.Name, b)
				}
			}
		}
	}
	for _, f := range p.Flows {
		if !finite(f.Max) || f.Max < 0 || f.Amount == nil || !numbers(f.Amount, len(p.Quantities)) {
			return fmt.Errorf("flow %q needs a finite maximum of 0 or more, and a finite amount for each quantity", f.Name)
		}
		if f.Stock != nil && !f.Stock.isWithin(p) {
			return fmt.Errorf("the stock of flow %q names a destination or quantity that does not exist, or its opening tonnes or amounts are not valid", f.Name)
		}
	}
	return nil
}

func (p *Problem) isBadTerm(t Term) bool {
	return t.Quantity < 0 || t.Quantity >= len(p.Quantities) || t.Period < 0 || t.Period >= p.Periods || !finite(t.Factor)
}

func (p *Problem) validateRows() error {
	for _, row := range p.Rows {
		badEntry := func(e Entry) bool {
			return !within(e.Block, p.Blocks()) || p.IsAir(int(e.Block)) || !within(e.Destination, len(p.Destinations)) ||
				!within(e.Period, p.Periods) || !finite(e.Amount)
		}
		switch {
		case math.IsNaN(row.Min) || math.IsNaN(row.Max) || row.Min > row.Max || math.IsInf(row.Min, 1) || math.IsInf(row.Max, -1):
			return fmt.Errorf("row %q: the limits %v to %v leave no room", row.Name, row.Min, row.Max)
		case row.Period < NoPeriod || row.Period >= p.Periods:
			return fmt.Errorf("row %q: period %d does not exist", row.Name, row.Period)
		case row.Soft && (!finite(row.Penalty) || row.Penalty < 0):
			return fmt.Errorf("row %q: the penalty must be finite and not negative", row.Name)
		case slices.ContainsFunc(row.Terms, p.isBadTerm) || slices.ContainsFunc(row.Entries, badEntry):
			return fmt.Errorf("row %q has a coefficient that is not finite or names nothing in the problem", row.Name)
		}
	}
	return nil
}

func (p *Problem) validateUnits() error {
	if p.Groups != nil {
		if len(p.Groups.Of) != p.Blocks() {
			return errors.New("the groups must cover every block")
		}
		used := make([]bool, p.Units())
		for b, g := range p.Groups.Of {
			if g == NoGroup {
				continue
			}
			if !within(g, p.Units()) || p.IsAir(b) {
				return fmt.Errorf("block %d is air or its group %d does not exist; give it NoGroup", b, g)
			}
			used[g] = true
		}
		if g := slices.Index(used, false); g >= 0 {
			return fmt.Errorf("group %q has no blocks", p.Groups.Names[g])
		}
	}
	real := func(unit int32) bool { return within(unit, p.Units()) && (p.Groups != nil || !p.IsAir(int(unit))) }
	for _, rule := range p.Rules {
		for _, arc := range rule.Arcs {
			if !real(arc.Unit) || !real(arc.Needs) || arc.Lag < 0 || arc.Lag > MaxPeriods {
				return fmt.Errorf("rule %q: the arc %+v names air or no unit, or its lag is not 0 to %d", rule.Name, arc, MaxPeriods)
			}
		}
	}
	return nil
}
