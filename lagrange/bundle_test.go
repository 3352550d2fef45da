package lagrange

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

var variants = []struct {
	name         string
	cold, noBand bool
}{{"default", false, false}, {"cold", true, false}, {"no-band", false, true}}

func TestWarmStartAndBandChangeNoBound(t *testing.T) {
	solved := 0
	for seed := range uint64(150) {
		m := presolve.New(tinymine.New(seed, 80))
		var first *Solver
		for _, variant := range variants {
			s := &Solver{Solver: dual.New(t.Context(), m, 1), noBand: variant.noBand}
			if variant.cold {
				s.ForgetFlow()
			}
			switch stop := s.Solve(t.Context(), 1e-8); {
			case stop == Infeasible:
			case stop != Converged || !s.Feasible() || s.Bound-s.Value() > 1e-8*s.Size(s.Value()):
				t.Errorf("seed %d: %s ends at %s, with a value of %v under a bound of %v", seed, variant.name, stop, s.Value(), s.Bound)
			case first == nil:
				first, solved = s, solved+1
			case variant.cold && (s.Bound != first.Bound || s.Iterations != first.Iterations):
				t.Errorf("seed %d: cold gives %v in %d iterations, and warm %v in %d", seed, s.Bound, s.Iterations, first.Bound, first.Iterations)
			case math.Abs(s.Bound-first.Bound) > 1e-6*max(1, math.Abs(first.Bound)):
				t.Errorf("seed %d: %s gives %v, not %v", seed, variant.name, s.Bound, first.Bound)
			}
		}
	}
	if solved < 120 {
		t.Errorf("only %d mines were solved", solved)
	}
}

func eachSharedMine(b *testing.B, run func(b *testing.B, m *presolve.Model)) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		b.Skip("PITPLAN_DATA is not set")
	}
	for _, name := range []string{"zuck_small.pcpsp", "kd.pcpsp", "marvin.pcpsp", "mclaughlin_limit.cpit"} {
		b.Run(name, func(b *testing.B) {
			instance, err := minelib.Read(filepath.Join(data, "minelib", strings.TrimSuffix(name, filepath.Ext(name)), name), "")
			if err != nil {
				b.Fatal(err)
			}
			run(b, presolve.New(instance.Problem))
		})
	}
}

// BenchmarkBundle shows what the warm start and the band each save.
func BenchmarkBundle(b *testing.B) {
	eachSharedMine(b, func(b *testing.B, m *presolve.Model) {
		for _, variant := range variants {
			b.Run(variant.name, func(b *testing.B) {
				for b.Loop() {
					s := &Solver{Solver: dual.New(b.Context(), m, 1), noBand: variant.noBand}
					if variant.cold {
						s.ForgetFlow()
					}
					if s.Solve(b.Context(), bundleTolerance) != Converged {
						b.Fatal("the bundle method did not converge")
					}
				}
			})
		}
	})
}
