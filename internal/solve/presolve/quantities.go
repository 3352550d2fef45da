package presolve

// A block lies in one bin of a stockpile, so it adds nothing to most of the quantities that the
// balances count. Those are stored sparsely, as Binned, and the Common ones that come first densely.

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Binned is what a block adds to a quantity that is not Common.
type Binned struct {
	Quantity int32
	Amount   float64
}

// Amount returns what a block adds to each Common quantity when it goes to a destination.
func (m *Model) Amount(block, destination int32) []float64 {
	at := (int(block)*m.Destinations + int(destination)) * m.Common
	return m.amounts[at : at+m.Common]
}

// HasBinned reports whether any block adds to a quantity that is not Common.
func (m *Model) HasBinned() bool { return m.binned != nil }

// BinnedOf returns what a block adds to the other quantities when it goes to a destination.
func (m *Model) BinnedOf(block, destination int32) []Binned {
	if m.binned == nil {
		return nil
	}
	at := int(block)*m.Destinations + int(destination)
	return m.binned[m.binnedStart[at]:m.binnedStart[at+1]]
}

// BinOf returns a number that the blocks of one bin share, or 0 for a block that is in none.
// Where a block lies in bins of several stockpiles, the first counts.
func (m *Model) BinOf(block int32) int32 {
	if at := int(block) * m.Destinations; m.binned != nil && m.binnedStart[at] < m.binnedStart[at+m.Destinations] {
		return 1 + m.binned[m.binnedStart[at]].Quantity
	}
	return 0
}

// BinnedWorth returns the worth of BinnedOf at the prices, which are by quantity.
func (m *Model) BinnedWorth(block, destination int32, prices []float64) (worth float64) {
	for _, b := range m.BinnedOf(block, destination) {
		worth += b.Amount * prices[b.Quantity]
	}
	return worth
}

// AddTo adds a share of a block at a destination to totals, which are by quantity.
func (m *Model) AddTo(totals []float64, block, destination int32, share float64) {
	amounts := m.Amount(block, destination)
	common := totals[:len(amounts)]
	for k, amount := range amounts {
		common[k] += share * amount
	}
	for _, b := range m.BinnedOf(block, destination) {
		totals[b.Quantity] += share * b.Amount
	}
}

// sortQuantities returns the Problem's numbers of the quantities that have a price or a row, the Common ones first.
func (m *Model) sortQuantities() []int {
	p := m.Problem
	used, limited := make([]bool, len(p.Quantities)), make([]bool, len(p.Quantities))
	for r, row := range p.Rows {
		for _, term := range row.Terms {
			used[term.Quantity], limited[term.Quantity] = true, limited[term.Quantity] || !m.Rows[r].Balance
		}
	}
	var common, others []int
	for k, q := range p.Quantities {
		flowsOnly := len(p.Flows) > 0 && !slices.ContainsFunc(q.Amount, func(amounts []float64) bool { return amounts != nil })
		if (limited[k] || q.Price != nil) && !flowsOnly {
			common = append(common, k)
		} else if used[k] || q.Price != nil {
			others = append(others, k)
		}
	}
	m.Common, m.Quantities = len(common), len(common)+len(others)
	return append(common, others...)
}

func (m *Model) copyAmounts(quantities []int) {
	p := m.Problem
	type vector struct {
		quantity int32
		amounts  []float64
	}
	vectors := make([][]vector, m.Destinations)
	for i := m.Common; i < m.Quantities; i++ {
		for d, amounts := range p.Quantities[quantities[i]].Amount {
			if amounts != nil {
				vectors[d] = append(vectors[d], vector{int32(i), amounts})
			}
		}
	}
	m.amounts = make([]float64, m.Blocks()*m.Destinations*m.Common)
	if m.Common < m.Quantities {
		m.binnedStart = make([]int, m.Blocks()*m.Destinations+1)
	}
	for b, source := range m.Source {
		share := m.shareOf(int32(b))
		for d := range m.Destinations {
			amounts, destination := m.Amount(int32(b), int32(d)), standIn(p, int(source), d)
			for i, k := range quantities[:m.Common] {
				amounts[i] = share * p.Quantities[k].Of(int(source), destination)
			}
			for _, v := range vectors[destination] {
				if amount := v.amounts[source]; amount != 0 {
					m.binned = append(m.binned, Binned{v.quantity, share * amount})
				}
			}
			if m.binnedStart != nil {
				m.binnedStart[b*m.Destinations+d+1] = len(m.binned)
			}
		}
	}
}

// copyUses fills in what each quantity is worth, and which rows count it.
func (m *Model) copyUses(quantities []int, own [][]mine.Term) {
	p, size := m.Problem, m.Periods*m.Quantities
	m.Cash, m.Uses, m.OwnUses = make([]float64, size), make([][]Use, size), make([][]Use, size)
	place := make([]int, len(p.Quantities))
	for i, k := range quantities {
		place[k] = i
		for t, price := range p.Quantities[k].Price {
			m.Cash[t*m.Quantities+i] = price * m.Discount[t]
		}
	}
	list := func(uses [][]Use, r int, terms []mine.Term) {
		for _, term := range terms {
			at := term.Period*m.Quantities + place[term.Quantity]
			uses[at] = append(uses[at], Use{int32(r), term.Factor})
		}
	}
	for r, row := range p.Rows {
		list(m.Uses, r, row.Terms)
		list(m.OwnUses, r, own[r])
	}
}
