package minelib_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/mine"
	_ "github.com/pitplan/pitplan/testdata/seeded"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func roundTrip(t failer, dir string, e *minelib.Export) *mine.Problem {
	var problem, prec strings.Builder
	if e.WriteProblem(&problem) != nil || e.WritePrecedence(&prec) != nil {
		t.Fatal("writing failed")
	}
	return mustRead(t, save(t, dir, "a."+string(e.Kind), problem.String(), "a.prec", prec.String())).Problem
}

func TestExportKeepsTheOptimumOrIsRefused(t *testing.T) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	dir, exported := t.TempDir(), 0
	rapid.Check(t, func(t *rapid.T) {
		p := tinymine.Odd(rapid.Uint64().Draw(t, "seed"), 6)
		if rapid.Bool().Draw(t, "unlimited") {
			p.Rows = nil
		}
		e, err := minelib.NewExport(p, rapid.Bool().Draw(t, "timed"))
		if fault.Is(err) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		exported++
		var optima [2]*lpmodel.Result
		for i, p := range []*mine.Problem{p, roundTrip(t, dir, e)} {
			if optima[i], err = lpmodel.Solve(t.Context(), p); err != nil {
				t.Fatal(err)
			}
		}
		if optima[0].Feasible != optima[1].Feasible || math.Abs(optima[0].Value-optima[1].Value) > 1e-6 {
			t.Fatalf("the optimum was %+v, and is %+v", optima[0], optima[1])
		}
	})
	if exported == 0 {
		t.Error("every problem was refused")
	}
}

func TestMineLibProblemSurvivesExport(t *testing.T) {
	dir := t.TempDir()
	want := mustRead(t, save(t, dir, "a.pcpsp", strings.Replace(sample, "two words", "one", 1), "a.prec", samplePrec)).Problem
	e, err := minelib.NewExport(want, true)
	if err != nil {
		t.Fatal(err)
	}
	if got := roundTrip(t, dir, e); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestSolutionReadsBackExactly(t *testing.T) {
	dir := t.TempDir()
	p := mustRead(t, save(t, dir, "a.pcpsp", sample, "a.prec", samplePrec)).Problem
	want := &mine.Schedule{Parcels: []mine.Parcel{{Block: 1, Fraction: 1.0 / 3}, {Block: 2, Destination: 1, Period: 1, Fraction: math.Pi * 1e-9}}}
	var text strings.Builder
	if err := minelib.WriteSolution(&text, want); err != nil {
		t.Fatal(err)
	}
	if got, err := minelib.ReadSolution(save(t, dir, "a.sol", text.String()), p); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}
