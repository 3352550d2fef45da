package schedule_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func solve(ctx context.Context, t *testing.T, p *mine.Problem, change func(*schedule.Settings)) *schedule.Result {
	t.Helper()
	settings := schedule.DefaultSettings()
	if change != nil {
		change(&settings)
	}
	result, err := schedule.Solve(ctx, p, settings)
	if err != nil {
		t.Fatalf("%s: %v", p.Name, err)
	}
	for _, check := range result.Checks {
		if !check.Agreed {
			t.Errorf("%s: %+v", p.Name, check)
		}
	}
	if result.Status == schedule.Feasible {
		if e := mine.Evaluate(p, result.Schedule); !e.Feasible() || e.NPV != result.Evaluation.NPV {
			t.Errorf("%s: called feasible at %v, but is worth %v with %+v", p.Name, result.Evaluation.NPV, e.NPV, e.Violations)
		}
	}
	return result
}

func quick(s *schedule.Settings) { s.Effort = schedule.Quick }

// integerOptimum branches on the columns that must be whole, with CLP for each LP.
func integerOptimum(t *testing.T, p *mine.Problem) float64 {
	model, err := lpmodel.Build(p)
	if err != nil {
		t.Fatal(err)
	}
	best := math.Inf(-1)
	var branch func()
	branch = func() {
		solution, err := clp.Solve(t.Context(), &model.LP)
		if err != nil {
			t.Fatal(err)
		}
		if solution.Status != clp.Optimal || solution.Objective <= best+1e-9 {
			return
		}
		at := slices.IndexFunc(model.Whole, func(c int) bool { return math.Abs(solution.Primal[c]-math.Round(solution.Primal[c])) > 1e-6 })
		if at >= 0 {
			c := model.Whole[at]
			for _, value := range []float64{1, 0} {
				model.LP.Lower[c], model.LP.Upper[c] = value, value
				branch()
			}
			model.LP.Lower[c], model.LP.Upper[c] = 0, 1
			return
		}
		best = solution.Objective
	}
	branch()
	return best
}

func TestTinyMinesReachTheIntegerOptimum(t *testing.T) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	solvable := 0
	for seed := range uint64(600) {
		p := tinymine.New(seed, 8)
		best := integerOptimum(t, p)
		result := solve(t.Context(), t, p, func(s *schedule.Settings) { s.LPCheck = schedule.CheckFull })
		if math.IsInf(best, -1) {
			if result.Status == schedule.Feasible {
				t.Errorf("%s: found a schedule, but the oracle finds none", p.Name)
			}
			continue
		}
		if solvable++; result.Status == schedule.Infeasible || result.Relaxation.Bound < best-1e-6 || result.Bound < best-1e-6 || !result.Optimal() && best > 1e-6 {
			t.Errorf("%s: status %q with bound %v, but the optimum is %v", p.Name, result.Status, result.Relaxation.Bound, best)
		}
		if result.Status != schedule.Feasible {
			t.Errorf("%s: no schedule was found, but the optimum is %v", p.Name, best)
			continue
		}
		if math.Abs(result.Evaluation.NPV-best) > 1e-4 {
			t.Errorf("%s: NPV %v, but the optimum is %v", p.Name, result.Evaluation.NPV, best)
		}
	}
	if solvable < 500 {
		t.Errorf("only %d mines had any schedule", solvable)
	}
}

// These mines are too large for branching to finish, so they try the annealer on every feature.
func TestLargerMinesGetSchedulesNearTheBound(t *testing.T) {
	var gaps []float64
	missed := 0
	for seed := range uint64(20) {
		result := solve(t.Context(), t, tinymine.New(seed, 150), nil)
		if result.Status == schedule.NotFound {
			missed++
		}
		if result.Status == schedule.Feasible {
			gaps = append(gaps, schedule.Gap(result.Relaxation.Bound, result.Evaluation.NPV))
		}
	}
	slices.Sort(gaps)
	if median := gaps[len(gaps)/2]; missed > 1 || median > 0.03 {
		t.Errorf("%d mines got no schedule, and the median gap is %v", missed, median)
	}
}

func TestThreadsNeverChangeTheResult(t *testing.T) {
	for seed := range uint64(5) {
		p := tinymine.New(seed, 120)
		one := solve(t.Context(), t, p, nil)
		three := solve(t.Context(), t, p, func(s *schedule.Settings) { s.Threads, s.LPCheck = 3, schedule.CheckBuiltin })
		if !reflect.DeepEqual(one.Schedule, three.Schedule) || one.Relaxation.Bound != three.Relaxation.Bound {
			t.Errorf("%s: the results on one thread and on three differ", p.Name)
		}
	}
}

func TestStartIsNeverLostAndIsRepaired(t *testing.T) {
	for seed := range uint64(40) {
		p := tinymine.New(seed, 60)
		good := solve(t.Context(), t, p, nil)
		if good.Status != schedule.Feasible {
			continue
		}
		again := solve(t.Context(), t, p, func(s *schedule.Settings) { s.Effort, s.Seed, s.Start = schedule.Quick, 9, good.Schedule })
		if again.Status != schedule.Feasible || again.Evaluation.NPV < good.Evaluation.NPV {
			t.Errorf("%s: a start worth %v gave %q and %v", p.Name, good.Evaluation.NPV, again.Status, again.Evaluation.NPV)
		}
		broken := &mine.Schedule{Parcels: append(slices.Clone(good.Schedule.Parcels), mine.Parcel{Block: 1 << 20, Fraction: 1})}
		for i := range broken.Parcels {
			broken.Parcels[i].Period = int32(i % p.Periods)
		}
		if repaired := solve(t.Context(), t, p, func(s *schedule.Settings) { s.Start = broken }); repaired.Status != schedule.Feasible {
			t.Errorf("%s: a broken start gave %q", p.Name, repaired.Status)
		}
	}
}

// packingMine has only capacities, and a gap that no search closes.
func packingMine(t *testing.T) *mine.Problem {
	for seed := range uint64(200) {
		p := tinymine.New(seed, 200)
		if p.Blocks() < 100 || p.Groups != nil || slices.ContainsFunc(p.Rows, func(row mine.Row) bool { return row.Min > math.Inf(-1) }) {
			continue
		}
		if r := solve(t.Context(), t, p, quick); schedule.Gap(r.Relaxation.Bound, r.Evaluation.NPV) > 1e-3 {
			return p
		}
	}
	t.Fatal("no seed gives such a mine")
	return nil
}

func TestEveryStopLeavesASchedule(t *testing.T) {
	p := packingMine(t)
	for _, stage := range []schedule.Stage{schedule.Bounding, schedule.Repairing, schedule.Improving} {
		ctx, cancel := context.WithCancel(t.Context())
		result := solve(ctx, t, p, func(s *schedule.Settings) {
			s.Progress = func(progress schedule.Progress) {
				if progress.Stage == stage {
					cancel()
				}
			}
		})
		cancel()
		if result.Stop != lagrange.Interrupted || result.Status != schedule.Feasible || result.Evaluation.NPV <= 0 {
			t.Errorf("stopped in %q: %q, %q, NPV %v", stage, result.Stop, result.Status, result.Evaluation.NPV)
		}
	}
	result := solve(t.Context(), t, p, func(s *schedule.Settings) { s.Effort, s.Gap = schedule.Best, 0.5 })
	if gap := schedule.Gap(result.Relaxation.Bound, result.Evaluation.NPV); result.Stop != lagrange.GapReached || gap > 0.5 {
		t.Errorf("asked for a gap of 0.5: stop %q at %v", result.Stop, gap)
	}
}

func TestRouteIsTheBestForItsPeriods(t *testing.T) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	for seed := range uint64(60) {
		p := tinymine.New(seed, 40)
		result := solve(t.Context(), t, p, quick)
		if result.Status != schedule.Feasible || p.Groups != nil {
			continue
		}
		blank := &mine.Schedule{Parcels: slices.Clone(result.Schedule.Parcels)}
		mined := make([]int32, p.Blocks())
		for i, c := range blank.Parcels {
			blank.Parcels[i].Destination, mined[c.Block] = 0, c.Period+1
		}
		routed, err := schedule.Route(t.Context(), p, blank)
		if err != nil {
			t.Fatal(err)
		}
		// The oracle's whole columns run by rock block, then period.
		model, _ := lpmodel.Build(p)
		whole := model.Whole
		for b := range p.Blocks() {
			for period := int32(1); int(period) <= p.Periods && !p.IsAir(b); period++ {
				if model.LP.Upper[whole[0]] = 0; mined[b] > 0 && period >= mined[b] {
					model.LP.Lower[whole[0]], model.LP.Upper[whole[0]] = 1, 1
				}
				whole = whole[1:]
			}
		}
		want, err := clp.Solve(t.Context(), &model.LP)
		if e := mine.Evaluate(p, routed); err != nil || !e.Feasible() || math.Abs(e.NPV-want.Objective) > 1e-5 {
			t.Errorf("%s: routing gives %v with %+v, and CLP %v (error %v)", p.Name, e.NPV, e.Violations, want.Objective, err)
		}
	}
}
