package certificate

import (
	"fmt"
	"math"
	"math/big"

	"github.com/pitplan/pitplan/mine"
)

// prices is a problem with its rows priced out. The prices are worked out as
// exact fractions; only a block's value is a float, and it is rounded upward.
type prices struct {
	*mine.Problem
	// constant is what the limits and the flows add to the bound, and gross is the
	// sum of the sizes of its terms.
	constant *big.Rat
	gross    float64
	// unit is the priced worth of one unit, by quantity and period.
	unit [][]float64
	// entry is what the rows' entries add, by block, destination and period.
	entry map[[3]int32]float64
	// cuts is nil unless some are priced.
	cuts *charges
}

// A multiplier nearer 0 than leastPrice counts as 0, and a cut's may not pass mostPrice.
// So no product of one with an amount leaves the range where a float's error is relative.
const leastPrice, mostPrice = 1e-100, 1e100

func exact(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func times(r *big.Rat, x float64) *big.Rat { return new(big.Rat).Mul(r, exact(x)) }

func nearest(r *big.Rat) float64 {
	x, _ := r.Float64()
	return x
}

func discounts(p *mine.Problem) []*big.Rat {
	var discount []*big.Rat
	if p.Discounts != nil {
		for _, factor := range p.Discounts {
			discount = append(discount, exact(factor))
		}
		return discount
	}
	step := new(big.Rat).Add(exact(1), exact(p.DiscountRate))
	discount = append(discount, exact(1))
	for t := 1; t < p.Periods; t++ {
		discount = append(discount, new(big.Rat).Quo(discount[t-1], step))
	}
	return discount
}

// price takes the multipliers by row. Without cash, nothing is earned or spent, and soft rows are free.
func price(p *mine.Problem, multipliers []float64, cash bool) (*prices, error) {
	if len(multipliers) != len(p.Rows) {
		return nil, fmt.Errorf("it has %d multipliers, but the problem has %d limits", len(multipliers), len(p.Rows))
	}
	discount := discounts(p)
	unit := make([][]*big.Rat, len(p.Quantities))
	for k, q := range p.Quantities {
		for t := range p.Periods {
			worth := new(big.Rat)
			if q.Price != nil && cash {
				worth = times(discount[t], q.Price[t])
			}
			unit[k] = append(unit[k], worth)
		}
	}
	priced := &prices{Problem: p, constant: new(big.Rat), unit: make([][]float64, len(unit)), entry: map[[3]int32]float64{}}
	entry := map[[3]int32]*big.Rat{}
	for r := range p.Rows {
		if math.Abs(multipliers[r]) < leastPrice || p.Rows[r].Soft && !cash {
			continue
		}
		row := &p.Rows[r]
		m, limit, err := admit(row, multipliers[r], discount[max(row.Period, 0)])
		if err != nil {
			return nil, fmt.Errorf("multiplier %d, of limit %q, %w", r+1, row.Name, err)
		}
		priced.add(times(m, limit))
		for _, term := range row.Terms {
			worth := unit[term.Quantity][term.Period]
			worth.Sub(worth, times(m, term.Factor))
		}
		for _, e := range row.Entries {
			key := [3]int32{e.Block, e.Destination, e.Period}
			if entry[key] == nil {
				entry[key] = new(big.Rat)
			}
			entry[key].Sub(entry[key], times(m, e.Amount))
		}
	}
	priced.addFlows(unit)
	for k := range unit {
		for _, worth := range unit[k] {
			priced.unit[k] = append(priced.unit[k], nearest(worth))
		}
	}
	for key, worth := range entry {
		priced.entry[key] = nearest(worth)
	}
	return priced, nil
}

// admit returns a row's multiplier as a fraction, and the limit that it prices.
func admit(row *mine.Row, multiplier float64, discount *big.Rat) (*big.Rat, float64, error) {
	limit, side := row.Max, "maximum"
	if multiplier < 0 {
		limit, side = row.Min, "minimum"
	}
	m := exact(multiplier)
	switch {
	case m == nil:
		return nil, 0, fmt.Errorf("is %v", multiplier)
	case math.IsInf(limit, 0):
		return nil, 0, fmt.Errorf("prices a %s that the limit does not have", side)
	case !row.Soft:
		return m, limit, nil
	}
	penalty := times(discount, row.Penalty)
	if math.Abs(multiplier) > nearest(penalty)*(1+agreement) {
		return nil, 0, fmt.Errorf("exceeds the limit's discounted penalty of %g", nearest(penalty))
	}
	// A solver's float penalty may be a rounding above the true one.
	if new(big.Rat).Abs(m).Cmp(penalty) > 0 {
		m = times(penalty, float64(m.Sign()))
	}
	return m, limit, nil
}

func (p *prices) add(term *big.Rat) {
	p.constant.Add(p.constant, term)
	p.gross += math.Abs(nearest(term))
}

// addFlows runs each flow at its maximum in every period where that pays.
func (p *prices) addFlows(unit [][]*big.Rat) {
	for _, flow := range p.Flows {
		for t := range p.Periods {
			worth := new(big.Rat)
			for k, amount := range flow.Amount {
				worth.Add(worth, times(unit[k][t], amount))
			}
			if worth.Sign() > 0 {
				p.add(times(worth, flow.Max))
			}
		}
	}
}

// blockValues writes, for each period, a number no less than the block's priced
// value at its best allowed destination. It overwrites gains, which is as long.
func (p *prices) blockValues(block int, best, gains []float64) {
	// A sum of n products of rounded prices, and of their allowances, errs by under (2n+4) * 2^-53 of its
	// gross, with or without fused multiply-adds. Twice that also covers the
	// rounding of the allowance itself, and the floor covers underflow.
	const floor = 0x1p-900
	allowance := float64(2*len(p.Quantities)+8) * 0x1p-52
	for t := range best {
		best[t] = math.Inf(-1)
	}
	for d := range p.Destinations {
		if !p.Allows(block, d) {
			continue
		}
		clear(gains)
		if p.cuts != nil {
			p.cuts.ofBlock(block, d, gains)
		}
		for t := 0; t < len(gains) && len(p.entry) > 0; t++ {
			entry := p.entry[[3]int32{int32(block), int32(d), int32(t)}]
			gains[t] += entry + allowance*(math.Abs(entry)+math.Abs(gains[t]))
		}
		for t := range gains {
			gains[t] += allowance * math.Abs(gains[t])
		}
		for k := range p.Quantities {
			if amount := p.Quantities[k].Of(block, d); amount != 0 {
				for t, unit := range p.unit[k][:len(gains)] {
					gains[t] += amount*unit + allowance*math.Abs(amount)*(math.Abs(unit)+floor)
				}
			}
		}
		for t, value := range gains {
			if math.IsInf(value, -1) {
				value = math.NaN() // one term's overflow hides the others, so weigh must refuse
			}
			best[t] = max(best[t], value)
		}
	}
}
