package schedule_test

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func TestLifeAndPurchasesAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, slack := tinymine.WithChoices(rapid.Uint64().Draw(t, "seed"), 4), 1e-5
		if rapid.Bool().Draw(t, "in millions") {
			tinymine.Enlarge(p, 1<<22)
			slack *= 1 << 22
		}
		// Brute force sends each block whole to one place, so it is exact only if nothing can be split.
		optimum, exact := tinymine.Optimum(p, nil), len(p.Destinations) == 1 && p.Groups == nil
		result, err := schedule.Solve(t.Context(), p, schedule.DefaultSettings())
		if err != nil {
			t.Fatal(err)
		}
		relaxed, err := lagrange.Bound(t.Context(), p, lagrange.DefaultSettings())
		if err != nil {
			t.Fatal(err)
		}
		if result.Bound < optimum-slack || result.Relaxation.Bound < result.Bound-slack || relaxed.Bound < optimum-slack {
			t.Fatalf("the bounds %v, %v and %v; the optimum is %v", result.Bound, result.Relaxation.Bound, relaxed.Bound, optimum)
		}
		highest := math.Inf(-1)
		for _, bought := range tinymine.Purchases(p) {
			for life := range p.Periods + 1 {
				plain := choice.Of(p, life, bought).Problem(p)
				if lp, _ := lagrange.Bound(t.Context(), plain.Problem, lagrange.DefaultSettings()); lp.Stop != lagrange.Infeasible {
					highest = max(highest, plain.Net(lp.Bound))
				}
			}
		}
		if relaxed.Stop != lagrange.Infeasible && relaxed.Bound > highest+10*slack {
			t.Fatalf("the bound is %v, and no case's LP is above %v", relaxed.Bound, highest)
		}
		for _, check := range result.Checks {
			if !check.Agreed {
				t.Fatalf("%+v", check)
			}
		}
		if result.Proof == nil {
			t.Fatal("there is no proof")
		}
		if proved, err := result.Proof.Bound(t.Context(), p, 1); err != nil || proved < optimum-slack || proved > result.Bound+slack {
			t.Fatalf("the proof gives %v (%v) for a bound of %v and an optimum of %v", proved, err, result.Bound, optimum)
		}
		if result.Status != schedule.Feasible {
			if !math.IsInf(optimum, -1) || exact && result.Status != schedule.Infeasible {
				t.Fatalf("%s, and the optimum is %v", result.Status, optimum)
			}
			return
		}
		e := mine.Evaluate(p, result.Schedule)
		if !e.Feasible() || e.NPV != result.Evaluation.NPV || e.NPV > result.Bound+slack || exact && (math.Abs(e.NPV-optimum) > slack || result.Bound > optimum+slack) {
			t.Fatalf("NPV %v under %v with %v; the optimum is %v", e.NPV, result.Bound, e.Violations, optimum)
		}
		routed, err := schedule.Route(t.Context(), p, result.Schedule)
		if again := mine.Evaluate(p, routed); err != nil || !again.Feasible() || again.NPV < e.NPV-slack {
			t.Fatalf("routing turns %v into %v with %v (%v)", e.NPV, again.NPV, again.Violations, err)
		}
	})
}

func TestDamagedCasesProveNoFalseBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := tinymine.WithChoices(rapid.Uint64().Draw(t, "seed"), 4)
		result, err := schedule.Bound(t.Context(), p, schedule.DefaultSettings())
		if err != nil {
			t.Fatal(err)
		}
		cases := result.Proof.Cases
		i, j := rapid.IntRange(0, len(cases)-1).Draw(t, "case"), rapid.IntRange(0, len(cases)-1).Draw(t, "other")
		if _, err := (&certificate.Tree{Cases: append(cases[:i:i], cases[i+1:]...)}).Bound(t.Context(), p, 1); err == nil {
			t.Fatal("a proof without one of its cases passed")
		}
		if cases[i], cases[j] = cases[j], cases[i]; cases[i].Split != nil {
			cases[i].Split.UpTo += rapid.IntRange(-1, 1).Draw(t, "shift")
		}
		if proved, err := result.Proof.Bound(t.Context(), p, 1); err == nil && proved < tinymine.Optimum(p, nil)-1e-9 {
			t.Fatalf("a damaged proof gives %v", proved)
		}
	})
}

func TestChoicesCutShortKeepAValidBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, settings := tinymine.WithChoices(rapid.Uint64().Draw(t, "seed"), 4), schedule.DefaultSettings()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		optimum, reports := tinymine.Optimum(p, nil), rapid.IntRange(0, 12).Draw(t, "reports")
		settings.Progress = func(progress schedule.Progress) {
			if reports--; reports < 0 {
				cancel()
			}
			if progress.Bound < optimum-1e-5 {
				t.Errorf("a bound of %v was reported, and the optimum is %v", progress.Bound, optimum)
			}
		}
		result, err := schedule.Solve(ctx, p, settings)
		if err != nil || result.Bound < optimum-1e-5 {
			t.Fatalf("%+v (%v); the optimum is %v", result, err, optimum)
		}
	})
}
