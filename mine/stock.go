package mine

import "slices"

// Stock is the heap of rock that a Flow takes back, a tonne for each unit.
//
// The flow's Amount is only what a reclaimed tonne is stated to add. The heap is
// evenly mixed, so a tonne truly adds the mean of what the heap held when the
// period began. Evaluate holds every hard row to both.
type Stock struct {
	// Destination is where blocks are stocked, and Feeds where reclaim is treated.
	Destination, Feeds int
	// Intake is the quantity that counts the tonnes stocked. The heap takes only
	// the blocks that add to it at the Destination.
	Intake int
	// Carried lists the quantities that go with the rock. A stocked block carries
	// its amount at Feeds, less that at the Destination.
	Carried []int
	// Opening is the tonnes in the heap when the first period begins, which the rows must allow for.
	// OpeningAmount then matches Carried, and gives what one of those tonnes truly adds.
	Opening       float64
	OpeningAmount []float64
}

// Tonnes returns what a block adds to the heap when it is stocked.
func (s *Stock) Tonnes(p *Problem, block int) float64 {
	if !p.Allows(block, s.Destination) {
		return 0
	}
	return p.Quantities[s.Intake].Of(block, s.Destination)
}

// Carries returns the amount of a quantity that a stocked block takes into the heap.
func (s *Stock) Carries(p *Problem, quantity, block int) float64 {
	q := &p.Quantities[quantity]
	return q.Of(block, s.Feeds) - q.Of(block, s.Destination)
}

// emptyHeap is the share of its intake below which what a heap holds is rounding error.
const emptyHeap = 1e-7

// mix follows each heap through the periods, and fills in the true totals.
func (e *evaluator) mix(levels [][]float64) {
	if !slices.ContainsFunc(e.Flows, func(f Flow) bool { return f.Stock != nil }) {
		return
	}
	for _, totals := range e.result.Totals {
		e.result.TrueTotals = append(e.result.TrueTotals, slices.Clone(totals))
	}
	for f, flow := range e.Flows {
		if flow.Stock == nil || f >= len(levels) {
			continue
		}
		tonnes := e.result.Totals[flow.Stock.Intake]
		for i, added := range e.intake(flow.Stock) {
			k := flow.Stock.Carried[i]
			heap, content, stocked := flow.Stock.Opening, 0.0, flow.Stock.Opening
			if heap > 0 {
				content = heap * flow.Stock.OpeningAmount[i]
			}
			for t, level := range levels[f][:min(len(levels[f]), e.Periods)] {
				// Reclaim from an empty heap is a fault of its own, which a row reports.
				if finite(level) && heap > emptyHeap*stocked {
					perTonne, taken := content/heap, min(level, heap)
					e.result.TrueTotals[k][t] += level * (perTonne - flow.Amount[k])
					heap, content = heap-taken, (heap-taken)*perTonne
				}
				heap, content, stocked = heap+tonnes[t], content+added[t], stocked+tonnes[t]
			}
		}
	}
}

// intake returns what goes into a heap, by carried quantity and period.
func (e *evaluator) intake(stock *Stock) [][]float64 {
	added := make([][]float64, len(stock.Carried))
	for i := range added {
		added[i] = make([]float64, e.Periods)
	}
	for _, c := range e.parcels {
		if int(c.Destination) == stock.Destination && stock.Tonnes(e.Problem, int(c.Block)) > 0 {
			for i, k := range stock.Carried {
				added[i][c.Period] += c.Fraction * stock.Carries(e.Problem, k, int(c.Block))
			}
		}
	}
	return added
}

// surplus returns by how much a true total exceeds the stated one.
func (e *evaluator) surplus(quantity, period int) float64 {
	if e.result.TrueTotals == nil {
		return 0
	}
	return e.result.TrueTotals[quantity][period] - e.result.Totals[quantity][period]
}

func (s *Stock) isWithin(p *Problem) bool {
	unknown := func(k int) bool { return k < 0 || k >= len(p.Quantities) }
	return min(s.Destination, s.Feeds) >= 0 && max(s.Destination, s.Feeds) < len(p.Destinations) &&
		!unknown(s.Intake) && !slices.ContainsFunc(s.Carried, unknown) &&
		(s.Opening == 0 || s.Opening > 0 && finite(s.Opening) && len(s.OpeningAmount) == len(s.Carried) && numbers(s.OpeningAmount, len(s.Carried)))
}
