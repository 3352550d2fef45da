package search

// Problem: anneal a schedule whose blends, or narrow limits on a feed, bind.
//
// The LP meets a blend with a fraction of one large shell, so whole blocks need multipliers
// far from the LP's. Two things follow.
//
// Each step of a multiplier changes where some blocks deep inside a period should go. Moves
// at the frontiers never reach those, so the row would stay missed and its multiplier run
// away. Every few sweeps, all blocks are therefore reviewed, and those near a cut-off are
// noted for the sweeps between.
//
// And the LP's prices make all of its shell worth about the same in each period, so the heat
// that they suggest is far too low to change a pit's shape. It is raised towards what a block pays for the rows.

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/random"
)

// ForBlends returns a landscape tuned to the blends and narrow feeds that the LP prices or the slots
// miss, and true. If there are none, it returns the landscape itself.
func (l *Landscape) ForBlends(slots []presolve.Slot) (*Landscape, bool) {
	if l.Packing {
		return l, false
	}
	start, capacity := l.newLedger(), presolve.Capacities(l.Problem)
	for b, slot := range slots {
		start.post(int32(b), int16(l.PeriodOf(slot)), uint8(l.DestinationOf(slot)), 1)
	}
	// What a usual block pays in each period, for all rows and for blends.
	all, blends := make([]float64, l.Periods+1), make([]float64, l.Periods+1)
	blended, fed := false, false
	for t, rows := range l.rowsOf {
		for _, r := range rows {
			row, activity, price := l.Rows[r], start.rows[r].activity, math.Abs(l.Multipliers[r])*l.blockUse[r]
			all[t] += price
			switch {
			case !capacity[r] && activity != 0:
				blends[t] += price
				blended = blended || price > 0 || activity < row.Min || activity > row.Max
			case capacity[r] && l.routable[r] && row.Max-row.Min < narrowFeed*row.Min:
				fed = fed || l.Multipliers[r] < 0 || activity < row.Min-l.blockUse[r]
			}
		}
	}
	if !blended && !fed {
		return l, false
	}
	tuned := *l
	if tuned.reviews = true; !blended {
		return &tuned, true
	}
	tuned.style, tuned.heat = blendStyle, slices.Clone(l.heat)
	for t := range l.Periods {
		tuned.heat[t] = max(l.heat[t], min(heatPerPrice*max(all[t], all[t+1]), heatPerBlendPrice*max(blends[t], blends[t+1])))
	}
	tuned.heat[l.Periods] = tuned.heat[l.Periods-1]
	return &tuned, true
}

// review tries each block of the periods from first to last at its other destinations, if the style asks for that.
func (s *Search) review(first, last int, heat float64) {
	if !s.reviews || s.Destinations == 1 {
		return
	}
	if s.marginal == nil {
		s.marginal = make([][]int32, s.Periods+1)
	}
	last = min(last, s.Periods-1)
	for t := first; t <= last; t++ {
		s.marginal[t] = s.marginal[t][:0]
	}
	for b, period := range s.period {
		if int(period) < first || int(period) > last {
			continue
		}
		best, least := s.destination[b], marginalHeat*max(heat, 1)*s.heat[period]
		for d := range uint8(s.Destinations) {
			if d == s.destination[b] {
				continue
			}
			if cost := s.rerouteCost(int32(b), period, s.destination[b], d, s.move.delta[0]); cost < least {
				best, least = d, cost
			}
			s.Work++
		}
		if best == s.destination[b] {
			continue
		}
		s.marginal[period] = append(s.marginal[period], int32(b))
		if least < heat*s.heat[period]*random.Exponential(s.Draw()) {
			s.apply(step{int32(b), period, best})
		}
	}
	s.Work += int64(s.Blocks() / 32)
}

// tryMarginal sends elsewhere a block that the last review found near a cut-off.
func (s *Search) tryMarginal(period int16, allowance float64) {
	list, bits := s.marginal[period], s.Draw()
	if len(list) == 0 {
		return
	}
	if b := list[random.Pick(bits, len(list))]; s.period[b] == period {
		s.tryElsewhere(b, bits, allowance)
	}
}
