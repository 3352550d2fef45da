package search

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// ledger holds the rows of a schedule under annealing, and prices changes to them.
type ledger struct {
	*Landscape
	rows   []rowState
	prices []float64 // like Landscape.cash, but net of every row's multiplier
	// Lenient leaves it to routing to meet exactly the rows that depend on destinations.
	Lenient bool
}

// newLedger returns that of the empty schedule, at the LP's multipliers.
func (l *Landscape) newLedger() ledger {
	s := ledger{Landscape: l, rows: make([]rowState, len(l.Rows)), prices: make([]float64, len(l.cash))}
	for r := range s.rows {
		// A row that is only priced is never tuned, and so never has a penalty.
		s.rows[r] = rowState{activity: l.background[r], multiplier: l.Multipliers[r], low: math.Inf(-1), high: math.Inf(1)}
	}
	s.updatePrices()
	return s
}

func (s *ledger) cloneLedger() ledger {
	return ledger{s.Landscape, slices.Clone(s.rows), slices.Clone(s.prices), s.Lenient}
}

func (s *ledger) postTotals(period int16, amounts []float64, times float64) {
	for _, term := range s.terms[period] {
		s.rows[term.row].activity += times * term.factor * amounts[term.quantity]
	}
}

// post adds a block to the rows the given number of times.
func (s *ledger) post(b int32, period int16, destination uint8, times float64) {
	s.postTotals(period, s.Amount(b, int32(destination)), times)
	for _, e := range s.EntriesOf(b) {
		if e.Slot == s.SlotOf(int32(period), int32(destination)) {
			s.rows[e.Row].activity += times * e.Amount
		}
	}
}

type rowState struct {
	activity float64
	// The penalty is stiffness/2 times the square of the distance from [low, high],
	// but its slope never passes steepest. The multiplier shifts that interval.
	low, high, stiffness, steepest float64
	multiplier                     float64
}

func (row *rowState) penalty(activity float64) float64 {
	miss := activity - row.high
	if miss <= 0 {
		if miss = row.low - activity; miss <= 0 {
			return 0
		}
	}
	if slope := row.stiffness * miss; slope < row.steepest {
		return 0.5 * slope * miss
	}
	return row.steepest * (miss - 0.5*row.steepest/row.stiffness)
}

func (row *rowState) change(amount float64) float64 {
	return row.penalty(row.activity+amount) - row.penalty(row.activity)
}

// slope returns the row's price at its present activity.
func (row *rowState) slope() float64 {
	miss := max(row.activity-row.high, 0) + min(row.activity-row.low, 0)
	return min(max(row.stiffness*miss, -row.steepest), row.steepest)
}

// tune sets a row's penalty so that a miss of one usual block costs firmness/2
// times the heat of its period.
func (s *ledger) tune(r int32, firmness float64) {
	row, limits := &s.rows[r], s.Rows[r]
	if s.leaves(r) {
		firmness = min(firmness, lenientFirmness)
	}
	row.stiffness, row.steepest = firmness*s.heat[s.periodOf[r]]/(s.blockUse[r]*s.blockUse[r]), math.Inf(1)
	if limits.Soft {
		row.steepest = limits.Penalty
	}
	row.low, row.high = limits.Min-row.multiplier/row.stiffness, limits.Max-row.multiplier/row.stiffness
}

func (s *ledger) leaves(r int32) bool { return s.Lenient && s.routable[r] }

// follow moves a row's multiplier part of the way to its present price.
func (s *ledger) follow(r int32, rate float64) {
	row := &s.rows[r]
	row.multiplier += rate * (row.slope() - row.multiplier)
}

func (s *ledger) updatePrices() {
	copy(s.prices, s.cash)
	for t, terms := range s.terms {
		for _, term := range terms {
			s.prices[t*s.Quantities+int(term.quantity)] -= term.factor * s.rows[term.row].multiplier
		}
	}
}

// bestDestination returns where a block pays most in a period, at the search's prices.
func (s *ledger) bestDestination(b int32, period int16) uint8 {
	if s.Destinations == 1 {
		return 0
	}
	prices := s.prices[int(period)*s.Quantities:][:s.Quantities]
	best, bestValue := 0, math.Inf(-1)
	for d := range s.Destinations {
		value := s.BinnedWorth(b, int32(d), prices)
		for k, amount := range s.Amount(b, int32(d)) {
			value += amount * prices[k]
		}
		if value >= bestValue {
			best, bestValue = d, value
		}
	}
	return uint8(best)
}

// cost returns the rise in energy when a period's totals change by sign times delta.
func (s *ledger) cost(period int16, delta []float64, sign float64) float64 {
	cash := s.cash[int(period)*s.Quantities:][:len(delta)]
	value := 0.0
	for k, amount := range delta {
		value += amount * cash[k]
	}
	energy, sum := -sign*value, 0.0
	for i := range s.terms[period] {
		term := &s.terms[period][i]
		if sum += term.factor * delta[term.quantity]; term.last {
			if sum != 0 {
				energy += s.rows[term.row].change(sign * sum)
			}
			sum = 0
		}
	}
	return energy
}

// irregularCost is like cost, for what a block adds to a stockpile's bin, and for its own amounts in rows.
func (s *ledger) irregularCost(b int32, from, to presolve.Slot) float64 {
	energy := s.binnedCash(b, from) - s.binnedCash(b, to)
	for _, e := range s.EntriesOf(b) {
		switch e.Slot {
		case from:
			energy += s.rows[e.Row].change(-e.Amount)
		case to:
			energy += s.rows[e.Row].change(e.Amount)
		}
	}
	return energy
}

// holds reports whether a period's hard rows are all met.
func (s *ledger) holds(period int) bool {
	for _, r := range s.rowsOf[period] {
		activity, limits := s.rows[r].activity, s.Rows[r]
		if slack := 1e-9 * s.blockUse[r]; !limits.Soft && !s.leaves(r) && (activity > limits.Max+slack || activity < limits.Min-slack) {
			return false
		}
	}
	return true
}

// holdsAll reports whether every hard row is met, apart from those left to routing.
func (s *ledger) holdsAll() bool {
	for t := range s.Periods {
		if !s.holds(t) {
			return false
		}
	}
	return true
}

func (s *ledger) tuneAll(first, end int, firmness float64) {
	for _, rows := range s.rowsOf[first:end] {
		for _, r := range rows {
			s.tune(r, firmness)
		}
	}
}

func (s *ledger) followAll(first, end int, rate float64) {
	for _, rows := range s.rowsOf[first:end] {
		for _, r := range rows {
			s.follow(r, rate)
		}
	}
	if s.Destinations > 1 {
		s.updatePrices()
	}
}

func (s *ledger) merit(periods []int16, destinations []uint8) float64 {
	merit := 0.0
	for b, period := range periods {
		merit += s.BinnedWorth(int32(b), int32(destinations[b]), s.cash[int(period)*s.Quantities:])
		for k, amount := range s.Amount(int32(b), int32(destinations[b])) {
			merit += amount * s.cash[int(period)*s.Quantities+k]
		}
	}
	return merit - s.penalties(restingFirmness)
}

// penalties returns about what it would cost to meet the rows.
func (s *ledger) penalties(firmness float64) (sum float64) {
	s.tuneAll(0, s.Periods, firmness)
	for _, rows := range s.rowsOf {
		for _, r := range rows {
			row := &s.rows[r]
			// The second term makes the penalty 0 at the limit.
			sum += row.penalty(row.activity) - row.multiplier*row.multiplier/(2*row.stiffness)
		}
	}
	return sum
}

// rerouteCost returns the rise in energy when a block goes elsewhere. It overwrites delta.
func (s *ledger) rerouteCost(b int32, period int16, from, to uint8, delta []float64) float64 {
	before := s.Amount(b, int32(from))
	for k, amount := range s.Amount(b, int32(to)) {
		delta[k] = amount - before[k]
	}
	energy := s.cost(period, delta, 1)
	if s.irregular {
		energy += s.irregularCost(b, s.SlotOf(int32(period), int32(from)), s.SlotOf(int32(period), int32(to)))
	}
	return energy
}
