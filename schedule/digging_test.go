package schedule_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func builtin(s *schedule.Settings) { s.Effort, s.LPCheck = schedule.Quick, schedule.CheckBuiltin }

// withoutMinimums leaves a problem only the rows that an empty schedule meets.
func withoutMinimums(p *mine.Problem) *mine.Problem {
	p.Rows = slices.DeleteFunc(p.Rows, func(row mine.Row) bool { return row.Min > 0 })
	return p
}

func TestBoundWithADescentEqualsCLPAndIsCertified(t *testing.T) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	for seed := range uint64(150) {
		p := tinymine.Gridded(seed, [3]int{4, 2, 5})
		p.Digging.Descent = 1 + int(seed%4)
		want, err := lpmodel.Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		// The search stops at once, and the built-in check still reads the LP's schedule.
		ctx, cancel := context.WithCancel(t.Context())
		result := solve(ctx, t, p, func(s *schedule.Settings) {
			builtin(s)
			s.Progress = func(progress schedule.Progress) {
				if progress.Stage != schedule.Bounding {
					cancel()
				}
			}
		})
		cancel()
		if want.Feasible == (result.Status == schedule.Infeasible) {
			t.Errorf("%s: status %q, but CLP's feasibility is %v", p.Name, result.Status, want.Feasible)
		}
		if !want.Feasible {
			continue
		}
		bound := result.Relaxation.Bound
		if math.Abs(bound-want.Value) > 1e-5*(1+math.Abs(bound)) {
			t.Errorf("%s: bound %v, but CLP gives %v", p.Name, bound, want.Value)
		}
		if _, err := certificate.New(p, bound, result.Relaxation.Multipliers).Verify(t.Context(), p); err != nil {
			t.Errorf("%s: %v", p.Name, err)
		}
	}
}

// tally sums how far schedules fall short of their optimums.
type tally struct {
	solvable, missed, short int
	shortfall               float64
}

func (y *tally) add(t *testing.T, p *mine.Problem, best float64) {
	t.Helper()
	result := solve(t.Context(), t, p, builtin)
	found := result.Status == schedule.Feasible
	if found && result.Evaluation.NPV > best+1e-4 {
		t.Errorf("%s: NPV %v, but the optimum is %v", p.Name, result.Evaluation.NPV, best)
	}
	if math.IsInf(best, -1) {
		return
	}
	if y.solvable++; result.Status == schedule.Infeasible || result.Relaxation.Bound < best-1e-6 {
		t.Errorf("%s: status %q with bound %v, but the optimum is %v", p.Name, result.Status, result.Relaxation.Bound, best)
	}
	if !found {
		y.missed++
		t.Logf("%s: no schedule was found, but the optimum is %v", p.Name, best)
	} else if loss := best - result.Evaluation.NPV; loss > 1e-3 {
		y.short, y.shortfall = y.short+1, y.shortfall+min(loss/max(math.Abs(best), 1), 1)
		t.Logf("%s: NPV %.4g of %.4g, groups %v", p.Name, result.Evaluation.NPV, best, p.Groups != nil)
	}
}

func (y *tally) judge(t *testing.T) {
	t.Helper()
	mean := y.shortfall / float64(y.solvable-y.missed)
	t.Logf("of %d mines with a schedule, %d got none and %d a worse one; the mean shortfall is %.2f%%", y.solvable, y.missed, y.short, 100*mean)
	if y.solvable < 50 || y.missed*20 > y.solvable || mean > 0.1 {
		t.Error("too few mines have a schedule, or the search has become worse")
	}
}

var tinyGrids = [][3]int{{4, 1, 2}, {3, 1, 3}, {5, 1, 2}, {4, 2, 1}}

func TestDugSchedulesAgainstBruteForce(t *testing.T) {
	var y tally
	for seed := range uint64(100) {
		if p := tinymine.OneWay(tinymine.Gridded(seed, tinyGrids[seed%4])); p.Groups == nil {
			y.add(t, p, tinymine.BestSequence(p))
		}
	}
	y.judge(t)
}

// These have several destinations, minimums, blends, stockpiles, groups, lags and earliest periods.
func TestDugSchedulesAgainstTheIntegerModel(t *testing.T) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	var y tally
	for seed := range uint64(100) {
		p := tinymine.Gridded(1000+seed, tinyGrids[seed%4])
		y.add(t, p, integerOptimum(t, p))
	}
	y.judge(t)
}

func TestAWidthOfOneBlockChangesNothing(t *testing.T) {
	for seed := range uint64(10) {
		p := tinymine.Gridded(seed, [3]int{4, 2, 2})
		p.Digging.Width, p.Digging.Descent = [2]int{1, 1}, 0
		got := solve(t.Context(), t, p, builtin)
		p.Digging = nil
		if want := solve(t.Context(), t, p, builtin); !reflect.DeepEqual(got.Schedule, want.Schedule) || got.Relaxation.Bound != want.Relaxation.Bound {
			t.Errorf("%s: %+v, want %+v", p.Name, got.Schedule, want.Schedule)
		}
	}
}

func TestAWidthLargerThanTheDepositMinesNothing(t *testing.T) {
	for seed := range uint64(30) {
		p := withoutMinimums(tinymine.Gridded(seed, [3]int{4, 3, 2}))
		p.Digging.Width = [][2]int{{5, 2}, {1, 4}, {1000, 1000}}[seed%3]
		if result := solve(t.Context(), t, p, builtin); result.Status != schedule.Feasible || len(result.Schedule.Parcels) > 0 {
			t.Errorf("%s: status %q with %+v", p.Name, result.Status, result.Schedule)
		}
	}
}

func TestADigCutShortAtAnyStageObeysBothRules(t *testing.T) {
	for seed := range uint64(12) {
		p := withoutMinimums(tinymine.Gridded(seed, [3]int{7, 4, 3}))
		p.Digging.Width, p.Digging.Descent = [2]int{2, 2}, 2
		for _, stage := range []schedule.Stage{"", schedule.Bounding, schedule.Repairing, schedule.Improving, schedule.Checking} {
			ctx, cancel := context.WithCancel(t.Context())
			if stage == "" {
				cancel()
			}
			// solve holds a feasible schedule to Evaluate.
			result := solve(ctx, t, p, func(s *schedule.Settings) {
				builtin(s)
				s.Progress = func(progress schedule.Progress) {
					if progress.Stage == stage {
						cancel()
					}
				}
			})
			if cancel(); result.Status != schedule.Feasible || result.Evaluation.NPV > result.Relaxation.Bound+1e-6 {
				t.Errorf("%s, cut at %q: status %q with %+v", p.Name, stage, result.Status, result.Evaluation)
			}
		}
	}
}

func TestThreadsNeverChangeADig(t *testing.T) {
	for seed := range uint64(8) {
		p := tinymine.Gridded(seed, [3]int{7, 4, 3})
		with := func(threads int) *mine.Schedule {
			return solve(t.Context(), t, p, func(s *schedule.Settings) { builtin(s); s.Threads = threads }).Schedule
		}
		if !reflect.DeepEqual(with(1), with(3)) {
			t.Errorf("%s: three threads gave another schedule", p.Name)
		}
	}
}
