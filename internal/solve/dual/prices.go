package dual

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// Prices values blocks under a set of multipliers.
type Prices struct {
	model       *presolve.Model
	multipliers []float64
	cashWeight  float64
	byQuantity  []float64 // by period and quantity
	charges     []float64 // by block and slot: those of the cuts, or nil
}

// NewPrices returns the prices that the multipliers put on the model.
func NewPrices(m *presolve.Model, multipliers []float64) *Prices { return newPrices(m, multipliers, 1) }

func newPrices(m *presolve.Model, multipliers []float64, cashWeight float64) *Prices {
	p := &Prices{model: m, multipliers: multipliers, cashWeight: cashWeight, byQuantity: make([]float64, len(m.Cash))}
	p.charges = chargeCuts(m, multipliers)
	for at, cash := range m.Cash {
		p.byQuantity[at] = cashWeight*cash - p.charge(m.Uses[at])
	}
	return p
}

func (p *Prices) charge(uses []presolve.Use) float64 {
	sum := 0.0
	for _, use := range uses {
		sum += use.Factor * p.multipliers[use.Row]
	}
	return sum
}

// Best returns the highest priced value of a block in a period, and its slot.
func (p *Prices) Best(block, period int32) (value float64, slot presolve.Slot) {
	m := p.model
	first, prices := m.SlotOf(period, 0), p.byQuantity[int(period)*m.Quantities:]
	common := prices[:m.Common]
	value = math.Inf(-1)
	for d := range int32(m.Destinations) {
		sum := m.BinnedWorth(block, d, prices)
		for k, amount := range m.Amount(block, d)[:len(common)] {
			sum += amount * common[k]
		}
		if p.charges != nil {
			sum -= p.charges[int(block)*int(m.Never())+int(first)+int(d)]
		}
		if m.Entries != nil {
			for _, e := range m.Entries[block] {
				if e.Slot == first+presolve.Slot(d) {
					sum -= e.Amount * p.multipliers[e.Row]
				}
			}
		}
		if sum >= value {
			value, slot = sum, first+presolve.Slot(d)
		}
	}
	return value, slot
}

func (p *Prices) ofFlow(flow *presolve.Flow) float64 {
	return p.cashWeight*flow.Value - p.charge(flow.Uses)
}

// priceStock raises the multipliers of the balances until no flow pays. Stock is then
// worth what reclaiming it would bring, where at no price it would be free to take.
func (s *Solver) priceStock(multipliers []float64) {
	prices := &Prices{multipliers: multipliers, cashWeight: 1}
	for _, flow := range slices.Backward(s.Flows) { // a period's balance also charges the flows before it
		at := slices.IndexFunc(flow.OwnUses, func(use presolve.Use) bool {
			row := s.Rows[use.Row]
			return row.Balance && !row.Soft && row.Max == 0 && use.Factor > 0
		})
		if at >= 0 {
			multipliers[flow.OwnUses[at].Row] += max(prices.ofFlow(&flow), 0) / flow.OwnUses[at].Factor
		}
	}
}
