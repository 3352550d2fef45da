package lagrange_test

import (
	"context"
	"math"
	"testing"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func bound(ctx context.Context, t *testing.T, p *mine.Problem, settings lagrange.Settings) *lagrange.Result {
	t.Helper()
	result, err := lagrange.Bound(ctx, p, settings)
	if err != nil {
		t.Fatalf("%s: %v", p.Name, err)
	}
	return result
}

// eachLP visits seeded mines of up to the given size, with CLP's answer.
func eachLP(t *testing.T, count uint64, blocks int, visit func(p *mine.Problem, lp *lpmodel.Result)) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	for seed := range count {
		p := tinymine.New(seed, blocks)
		lp, err := lpmodel.Solve(t.Context(), p)
		if err != nil {
			t.Fatalf("%s: %v", p.Name, err)
		}
		visit(p, lp)
	}
}

func TestBoundEqualsCLP(t *testing.T) {
	infeasible := 0
	check := func(p *mine.Problem, lp *lpmodel.Result) {
		result := bound(t.Context(), t, p, lagrange.DefaultSettings())
		if !lp.Feasible {
			if infeasible++; result.Stop != lagrange.Infeasible || len(result.Conflict) == 0 {
				t.Errorf("%s: stop %q with conflict %v, but CLP finds no solution", p.Name, result.Stop, result.Conflict)
			}
			return
		}
		slack := 1e-6 * max(1, math.Abs(lp.Value))
		if result.Stop != lagrange.Converged || math.Abs(result.Bound-lp.Value) > slack {
			t.Errorf("%s: stop %q with bound %v, but CLP gives %v", p.Name, result.Stop, result.Bound, lp.Value)
		} else if npv := mine.Evaluate(p, result.Fractional).NPV; math.Abs(npv-lp.Value) > slack {
			t.Errorf("%s: the fractional schedule is worth %v, but CLP gives %v", p.Name, npv, lp.Value)
		}
	}
	eachLP(t, 2000, 10, check)
	eachLP(t, 400, 150, check)
	if infeasible == 0 {
		t.Error("no mine was infeasible, so that path went untested")
	}
}

func TestOtherMethodsGiveValidBounds(t *testing.T) {
	for method, tolerance := range map[lagrange.Method]float64{lagrange.CuttingPlane: 1e-4, lagrange.Subgradient: 0.05} {
		runs, near := 0, 0
		eachLP(t, 200, 40, func(p *mine.Problem, lp *lpmodel.Result) {
			result := bound(t.Context(), t, p, lagrange.Settings{Method: method, Threads: 1})
			if lp.Feasible == (result.Stop == lagrange.Infeasible) || lp.Feasible && result.Bound < lp.Value-1e-7 {
				t.Errorf("%s, %s: stop %q with bound %v, but CLP gives %+v", p.Name, method, result.Stop, result.Bound, lp.Value)
			}
			if runs++; !lp.Feasible || result.Bound-lp.Value <= tolerance*max(1, math.Abs(lp.Value)) {
				near++
			}
		})
		if near < runs*9/10 {
			t.Errorf("%s came within %v on only %d of %d mines", method, tolerance, near, runs)
		}
	}
}

func TestBoundIsValidAtEveryStop(t *testing.T) {
	eachLP(t, 150, 100, func(p *mine.Problem, lp *lpmodel.Result) {
		for stopAt := 0; lp.Feasible && stopAt < 5; stopAt++ {
			ctx, cancel := context.WithCancel(t.Context())
			settings := lagrange.DefaultSettings()
			settings.Progress = func(iteration int, bound float64) {
				if bound < lp.Value-1e-7 {
					t.Errorf("%s: progress shows %v, below the LP's %v", p.Name, bound, lp.Value)
				}
				if iteration >= stopAt {
					cancel()
				}
			}
			if stopAt == 0 {
				cancel()
			}
			result := bound(ctx, t, p, settings)
			cancel()
			if result.Bound < lp.Value-1e-7 || math.IsInf(result.Bound, 0) || result.Stop != lagrange.Interrupted && result.Stop != lagrange.Converged {
				t.Errorf("%s, stopped at %d: %q with bound %v, and the LP gives %v", p.Name, stopAt, result.Stop, result.Bound, lp.Value)
			}
		}
	})
}

// This needs no CLP. The verifier proves the bound from above, and brute force and the fractional schedule from below.
func TestBoundIsProvedAndReached(t *testing.T) {
	proved := 0
	for seed := range uint64(600) {
		p := tinymine.New(seed, []int{4, 60}[seed%2])
		result := bound(t.Context(), t, p, lagrange.DefaultSettings())
		if p.Blocks() <= 4 {
			if optimum := tinymine.Optimum(p, nil); optimum > result.Bound+1e-9 || result.Stop == lagrange.Infeasible && !math.IsInf(optimum, -1) {
				t.Errorf("%s: %s at %v, but a schedule is worth %v", p.Name, result.Stop, result.Bound, optimum)
			}
		}
		if result.Stop == lagrange.Infeasible {
			continue
		}
		if result.Stop != lagrange.Converged || math.Abs(mine.Evaluate(p, result.Fractional).NPV-result.Bound) > 1e-6*max(1, math.Abs(result.Bound)) {
			t.Fatalf("%s: %s at %v, which the fractional schedule does not reach", p.Name, result.Stop, result.Bound)
		}
		if result.Multipliers != nil {
			proved++
			if _, err := certificate.New(p, result.Bound, result.Multipliers).Verify(t.Context(), p); err != nil {
				t.Errorf("%s: %v", p.Name, err)
			}
		}
	}
	if proved < 450 {
		t.Errorf("only %d bounds were proved", proved)
	}
}
