package schedule

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// closeIdlePeriods brings forward all that follows an idle period, unless waiting pays or a rule demands it.
func (r *run) closeIdlePeriods() {
	for t := r.problem.Periods - 2; t >= 0 && r.feasible(); t-- {
		if works(r.best, t, t+1) || !works(r.best, t+1, r.problem.Periods) {
			continue
		}
		sooner := withoutPeriod(r.best, t)
		// Without discounting the two are worth the same, but for rounding.
		if e := mine.Evaluate(r.problem, sooner); e.Feasible() && e.NPV >= r.evaluation.NPV-1e-12*max(e.NPV, -e.NPV) {
			r.best, r.evaluation = sooner, e
		}
	}
}

// works reports whether a schedule mines or reclaims anything from one period up to another.
func works(s *mine.Schedule, from, to int) bool {
	return slices.ContainsFunc(s.Parcels, func(c mine.Parcel) bool { return int(c.Period) >= from && int(c.Period) < to }) ||
		slices.ContainsFunc(s.Levels, func(levels []float64) bool { return len(levels) >= to && slices.Max(levels[from:to]) > 0 })
}

func withoutPeriod(s *mine.Schedule, idle int) *mine.Schedule {
	sooner := &mine.Schedule{Parcels: slices.Clone(s.Parcels), Bought: s.Bought}
	for i, c := range sooner.Parcels {
		if int(c.Period) > idle {
			sooner.Parcels[i].Period--
		}
	}
	for _, levels := range s.Levels {
		sooner.Levels = append(sooner.Levels, slices.Concat(levels[:min(idle, len(levels))], levels[min(idle+1, len(levels)):], []float64{0}))
	}
	return sooner
}
