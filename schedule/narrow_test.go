package schedule_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func quickAndBuiltin(s *schedule.Settings) {
	s.Effort, s.LPCheck = schedule.Quick, schedule.CheckBuiltin
}

func TestNarrowLimitsGetAScheduleAsGoodAsTheKnown(t *testing.T) {
	for seed := range uint64(24) {
		p, known := tinymine.Narrow(seed, 3+int(seed%3))
		floor := mine.Evaluate(p, known)
		if !floor.Feasible() {
			t.Fatalf("%s: the known schedule has %+v", p.Name, floor.Violations)
		}
		// Quick effort must find some schedule, and mostly spares the test a standard run.
		result := solve(t.Context(), t, p, quickAndBuiltin)
		if result.Status == schedule.Feasible && result.Evaluation.NPV < floor.NPV {
			result = solve(t.Context(), t, p, nil)
		}
		if result.Status != schedule.Feasible || result.Evaluation.NPV < floor.NPV {
			t.Errorf("%s: %q with NPV %v, where %v is known", p.Name, result.Status, result.Evaluation.NPV, floor.NPV)
		}
	}
}

// With one destination, narrow limits are sums of subsets, which brute force can settle.
func TestNarrowLimitsAreMetOrProvedInfeasible(t *testing.T) {
	statuses := map[schedule.Status]int{}
	for seed := range uint64(60) {
		p, _ := tinymine.Narrow(seed, 2)
		if p.Periods > 3 || p.Blocks() > 8 || len(p.Flows) > 0 {
			continue
		}
		p.Destinations = p.Destinations[:1]
		for k := range p.Quantities {
			p.Quantities[k].Amount = p.Quantities[k].Amount[:1]
		}
		if seed%2 == 0 {
			p.Rows = slices.DeleteFunc(p.Rows, func(row mine.Row) bool { return row.Name != "movement" })
		}
		want, best := schedule.Feasible, tinymine.Optimum(p, nil)
		if math.IsInf(best, -1) {
			want = schedule.Infeasible
		}
		result := solve(t.Context(), t, p, quickAndBuiltin)
		if statuses[want]++; result.Status != want || want == schedule.Feasible && schedule.Gap(best, result.Evaluation.NPV) > 1e-6 {
			t.Errorf("%s: %q with %+v, but the optimum is %v", p.Name, result.Status, result.Evaluation, best)
		}
	}
	if statuses[schedule.Feasible] < 3 || statuses[schedule.Infeasible] < 3 {
		t.Errorf("the mines are too much alike: %v", statuses)
	}
}

func TestNarrowLimitsHeedThreadsAndStops(t *testing.T) {
	for _, seed := range []uint64{4, 9} {
		p, _ := tinymine.Narrow(seed, 6)
		one := solve(t.Context(), t, p, quickAndBuiltin)
		three := solve(t.Context(), t, p, func(s *schedule.Settings) { quickAndBuiltin(s); s.Threads = 3 })
		if !reflect.DeepEqual(one.Schedule, three.Schedule) {
			t.Errorf("%s: the results on one thread and on three differ", p.Name)
		}
		// At quick effort, only the anneals under exact routing report improving.
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		stopped := solve(ctx, t, p, func(s *schedule.Settings) {
			quickAndBuiltin(s)
			s.Progress = func(progress schedule.Progress) {
				if progress.Stage == schedule.Improving {
					reports++
					cancel()
				}
			}
		})
		if cancel(); stopped.Stop != lagrange.Interrupted || reports != 1 {
			t.Errorf("%s: stop %q after %d rounds", p.Name, stopped.Stop, reports)
		}
	}
}
