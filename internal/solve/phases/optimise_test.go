package phases

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// smallMine has a ragged ore body, some air, an excluded block, and room for 25 t a period.
func smallMine(t *testing.T, seed int, settings rules.Settings) *rules.Applied {
	t.Helper()
	p, s := box(10, 7, 3, func(x, y, z int) (float64, bool) {
		jitter := (x*31 + y*17 + z*7) * seed % 13
		return float64(max(16-3*max(x-3-seed%3, 3+seed%3-x)-2*max(y-3, 3-y)-5*z+jitter-6, -2)), z == 2 && x < 2
	})
	p.Periods, p.Quantities[0].Price = 4, p.Quantities[0].Price[:4]
	p.Quantities = append(p.Quantities, mine.Quantity{Amount: [][]float64{s.Tonnes}})
	for period := range p.Periods {
		p.Rows = append(p.Rows, mine.Row{Name: "mining", Period: period, Min: -1, Max: 25, Terms: []mine.Term{{Quantity: 1, Period: period, Factor: 1}}})
	}
	p.Earliest = make([]int32, p.Blocks())
	p.Earliest[seed*37%p.Blocks()] = int32(p.Periods)
	a, err := rules.Apply(p, s, settings)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func numbersOf(l rules.Layout) []int32 {
	numbers := make([]int32, len(l.Phase))
	for b, phase := range l.Phase {
		if phase != outside {
			numbers[b] = phase + 1
		}
	}
	return numbers
}

// checkAllowed judges a layout without this package's own checks, which must then agree.
func checkAllowed(t *testing.T, awaiting *rules.Applied, l rules.Layout) {
	t.Helper()
	a, asked := awaiting.WithPhases(l), awaiting.Awaited
	p, sizes := a.Problem, checkShapes(t, a, max(int(asked.MinWidth/10), 1))
	if len(sizes) == 0 || asked.Count > 0 && len(sizes) > asked.Count || slices.Min(sizes) < max(asked.MinTonnes, 1) {
		t.Fatalf("the phases hold %v", sizes)
	}
	again, err := Stored(awaiting, numbersOf(l), false)
	if err != nil || !slices.Equal(awaiting.WithPhases(again).Problem.Groups.Of, p.Groups.Of) {
		t.Fatalf("the layout cannot be stored and read: %v", err)
	}
}

func quickNPV(t *testing.T, a *rules.Applied, l rules.Layout) float64 {
	t.Helper()
	result, err := schedule.Solve(t.Context(), a.WithPhases(l).Problem, quickly)
	if err != nil || result.Status != schedule.Feasible {
		t.Fatal("no schedule", err)
	}
	return result.Evaluation.NPV
}

func optimised(t *testing.T, a *rules.Applied, threads int) rules.Layout {
	t.Helper()
	result, err := Optimise(t.Context(), a, Settings{Effort: schedule.Quick, Threads: threads})
	if err != nil || result.CutShort {
		t.Fatal(err, result.Warnings)
	}
	checkAllowed(t, a, result.Layout)
	return result.Layout
}

func TestOptimisedPhasesKeepTheRulesAndBeatShells(t *testing.T) {
	gains := 0
	for i, settings := range []rules.Settings{
		{Phases: &rules.Phases{Count: 2, MinWidth: 30}},
		{Phases: &rules.Phases{Count: 3, MinTonnes: 30}},
		{Phases: &rules.Phases{MinTonnes: 40, MinWidth: 20}},
		{Phases: &rules.Phases{Count: 2, MinLead: new(1), MaxLead: new(2)}},
		{Phases: &rules.Phases{Count: 2}, SinkingRate: 1},
		{Phases: &rules.Phases{Count: 2}, MinWidth: 20, MaxDescent: 1},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			a := smallMine(t, i+1, settings)
			shelled, err := Choose(t.Context(), a, 1, nil)
			if err != nil {
				t.Fatal(err)
			}
			if got, least := quickNPV(t, a, optimised(t, a, 2)), quickNPV(t, a, shelled); got < least {
				t.Errorf("optimised phases give %v, and shells %v", got, least)
			} else if got > least {
				gains++
			}
		})
	}
	if gains == 0 {
		t.Error("optimising never gained")
	}
}

func TestMorePhasesNeverLoseAndThreadsChangeNothing(t *testing.T) {
	before := 0.0
	for count := 1; count <= 3; count++ {
		a := smallMine(t, 7, rules.Settings{Phases: &rules.Phases{Count: count, MinWidth: 20}})
		l := optimised(t, a, 3)
		npv := quickNPV(t, a, l)
		if npv < before {
			t.Errorf("%d phases give %v, and fewer gave %v", count, npv, before)
		}
		if before = npv; count == 2 && !slices.Equal(l.Phase, optimised(t, a, 1).Phase) {
			t.Error("the threads changed the phases")
		}
	}
}

// fuse is a context that ends once it has been asked so many times.
type fuse struct {
	context.Context
	left   atomic.Int64
	reason error
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return f.reason
	}
	return nil
}

func TestOptimisingCanBeCutShortAtAnyMoment(t *testing.T) {
	a := smallMine(t, 2, rules.Settings{Phases: &rules.Phases{Count: 2, MinWidth: 20}})
	shelled, err := Choose(t.Context(), a, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	least, scheduled := quickNPV(t, a, shelled), 0
	for asked := int64(0); ; asked += 1 + asked/2 {
		ctx := &fuse{Context: t.Context(), reason: []error{context.DeadlineExceeded, context.Canceled}[asked%2]}
		ctx.left.Store(asked)
		result, err := Optimise(ctx, a, Settings{Effort: schedule.Quick, Threads: 1})
		if errors.Is(err, context.Canceled) {
			continue
		} else if err != nil {
			t.Fatal(asked, err)
		}
		if checkAllowed(t, a, result.Layout); !result.CutShort {
			break
		}
		if !slices.Contains(result.Warnings, cutShort) {
			t.Errorf("after %d: the warnings are %v", asked, result.Warnings)
		}
		if result.Schedule != nil {
			scheduled++
			if e := mine.Evaluate(a.WithPhases(result.Layout).Problem, result.Schedule); !e.Feasible() || e.NPV < least {
				t.Errorf("after %d: the schedule is worth %v, shells give %v, and it breaks %v", asked, e.NPV, least, e.Violations)
			}
		}
	}
	if scheduled == 0 {
		t.Error("no cut came late enough for a schedule")
	}
}

func TestStoredLayoutsAreChecked(t *testing.T) {
	for _, c := range []struct {
		top, bottom string
		asked       rules.Phases
		minedOnly   bool
		want        string
	}{
		{"11112222", "11122220", rules.Phases{Count: 2, MinWidth: 30, MinTonnes: 7}, false, ""},
		{"11112222", "11112220", rules.Phases{Count: 2}, false, "slopes are broken"},
		{"11112220", "00000020", rules.Phases{Count: 2}, false, "slopes are broken"},
		{"11112233", "00000000", rules.Phases{Count: 2}, false, "the plan allows 2"},
		{"11113333", "00000000", rules.Phases{Count: 3}, false, "phase 2 holds no rock"},
		{"11113333", "00000000", rules.Phases{Count: 3}, true, ""},
		{"11111122", "00000000", rules.Phases{Count: 2, MinWidth: 30}, false, "sliver of phase 2"},
		{"11112222", "00000000", rules.Phases{MinTonnes: 7}, false, "less than min_tonnes"},
		{"11112222", "00000000", rules.Phases{MinTonnes: 7}, true, ""},
		{"11112222", "00000000", rules.Phases{MinTonnes: 8}, true, "phase 1 holds 4 t"},
		{"11111111", "11111111", rules.Phases{Count: 1}, false, "excluded"},
	} {
		p, s := box(8, 1, 2, func(_, _, _ int) (float64, bool) { return 1, false })
		p.Earliest = []int32{7: int32(p.Periods), 15: 0}
		a, err := rules.Apply(p, s, rules.Settings{Phases: &c.asked})
		if err != nil {
			t.Fatal(err)
		}
		var numbers []int32
		for _, digit := range c.bottom + c.top {
			numbers = append(numbers, digit-'0')
		}
		if _, err := Stored(a, numbers, c.minedOnly); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s over %s: got %v, want %q", c.top, c.bottom, err, c.want)
		}
	}
}
