package schedule

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// startParcels returns, for each block of the model, the last slot in which the
// user's schedule mines it and the fraction that it mines in all.
func (r *run) startParcels() (slots []presolve.Slot, shares []float64) {
	m, place := r.model, r.model.Places()
	slots, shares = slices.Repeat([]presolve.Slot{-1}, m.Blocks()), make([]float64, m.Blocks())
	for _, c := range r.Start.Parcels {
		if uint(c.Block) < uint(len(place)) && place[c.Block] >= 0 && uint(c.Period) < uint(m.Periods) && c.Fraction > 0 {
			b, destination := place[c.Block], min(max(c.Destination, 0), int32(m.Destinations)-1)
			slots[b], shares[b] = max(slots[b], m.SlotOf(c.Period, destination)), shares[b]+c.Fraction
		}
	}
	return slots, shares
}

// startPeriods returns the period in which the user's schedule finishes each
// unit, put off as far as precedence demands, but no further than it is due. It takes the results of startParcels.
func (r *run) startPeriods(slots []presolve.Slot, shares []float64) []int32 {
	m := r.model
	periods := slices.Clone(m.Earliest)
	for u := range periods {
		for b, end := m.BlocksOf(presolve.Unit(u)); b < end; b++ {
			if shares[b] > 0.99 {
				periods[u] = max(periods[u], m.PeriodOf(slots[b]))
			} else if !r.problem.IsAir(int(m.Source[b])) {
				periods[u] = int32(m.Periods)
			}
		}
	}
	m.Delay(periods)
	m.Hasten(periods)
	return periods
}

// startSlots returns the user's schedule of blocks as it is, if precedence
// allows. If not, it repairs the schedule as it would the LP's.
func (r *run) startSlots(multipliers []float64) []presolve.Slot {
	m := r.model
	slots, shares := r.startParcels()
	periods, intact := r.startPeriods(slots, shares), true
	for b, slot := range slots {
		intact = intact && (slot < 0 || m.PeriodOf(slot) == periods[b])
	}
	if !intact {
		return greedy(m, newGuide(m, func(b int32, visit func(slot presolve.Slot, fraction float64)) {
			if slots[b] >= 0 {
				visit(slots[b], 1)
			}
		}), multipliers)
	}
	for b, slot := range slots {
		if slot < 0 {
			slots[b] = m.SlotOf(periods[b], 0)
		}
	}
	return slots
}
