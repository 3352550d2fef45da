package minelib_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/mine"
)

func sharedFile(t testing.TB, name string) string {
	t.Helper()
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	return filepath.Join(data, "minelib", name)
}

// The published solutions are worth their published values only if every number was read right.
func TestPublishedSolutionsHaveTheirValues(t *testing.T) {
	for name, want := range map[string]float64{
		"newman1/newman1.upit": 26_086_899, "newman1/newman1.cpit": 23_483_671, "newman1/newman1.pcpsp": 23_658_230,
		"zuck_small/zuck_small.cpit": 788_652_600, "zuck_small/zuck_small.pcpsp": 872_372_967,
		"kd/kd.upit": 652_195_037, "kd/kd.cpit": 396_858_193, "kd/kd.pcpsp": 406_871_207,
		"marvin/marvin.cpit": 820_726_048, "marvin/marvin.pcpsp": 885_968_070,
	} {
		in, err := minelib.Read(sharedFile(t, name), "")
		if err != nil {
			t.Fatal(err)
		}
		if err := in.Problem.Validate(); err != nil {
			t.Fatal(err)
		}
		solution := strings.Replace(name, ".", "_", 1) + "_gmunoz120723.sol"
		if in.Kind == minelib.UPIT {
			solution = strings.Replace(name, ".upit", "_upit.sol", 1)
		}
		s, err := minelib.ReadSolution(sharedFile(t, solution), in.Problem)
		if err != nil {
			t.Fatal(err)
		}
		e := mine.EvaluateWithin(in.Problem, s, mine.Tolerance{Fraction: 1e-4, Limit: 1e-5})
		if !e.Feasible() || math.Abs(e.NPV-want) > 1e-6*want {
			t.Errorf("%s: NPV %.0f with %d violations, want %.0f with none", name, e.NPV, len(e.Violations), want)
		}
		var where site.Site
		if warnings := append(in.Warnings, in.Locate(&where)...); len(warnings) > 0 || where.Grid == nil {
			t.Errorf("%s: grid %v, warnings %q", name, where.Grid, warnings)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, name := range []string{"kd/kd.cpit", "marvin/marvin_blend.pcpsp", "mclaughlin_limit/mclaughlin_limit.cpit"} {
		b.Run(filepath.Base(name), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := minelib.Read(sharedFile(b, name), ""); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
