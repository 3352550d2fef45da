package lpmodel_test

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/mine"
	_ "github.com/pitplan/pitplan/testdata/seeded"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func needCLP(t *testing.T) {
	t.Helper()
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
}

func build(t *rapid.T, p *mine.Problem) *lpmodel.Model {
	m, err := lpmodel.Build(p)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// branch returns the best solution in which the Whole columns are whole, or nil.
func branch(t *rapid.T, m *lpmodel.Model) *clp.Solution {
	s, err := clp.Solve(t.Context(), &m.LP)
	if err != nil {
		t.Fatal(err)
	}
	if s.Status != clp.Optimal {
		return nil
	}
	i := slices.IndexFunc(m.Whole, func(c int) bool { return math.Abs(s.Primal[c]-0.5) < 0.5-1e-9 })
	if i < 0 {
		return s
	}
	var best *clp.Solution
	column := m.Whole[i]
	for _, value := range []float64{0, 1} {
		m.LP.Lower[column], m.LP.Upper[column] = value, value
		if s := branch(t, m); s != nil && (best == nil || s.Objective > best.Objective) {
			best = s
		}
	}
	m.LP.Lower[column], m.LP.Upper[column] = 0, 1
	return best
}

func TestIntegerModelHoldsExactlyTheFeasibleSchedules(t *testing.T) {
	needCLP(t)
	rapid.Check(t, func(t *rapid.T) {
		p := tinymine.Odd(rapid.Uint64().Draw(t, "seed"), 6)
		m, optimum := build(t, p), math.Inf(-1)
		if s := branch(t, m); s != nil {
			optimum = s.Objective
			e := mine.Evaluate(p, m.Schedule(s.Primal))
			// A row of no gross use has no tolerance, even for CLP's last digit.
			broken := slices.ContainsFunc(e.Violations, func(v mine.Violation) bool { return v.Kind != mine.BrokenLimit || math.Abs(v.Amount) > 1e-8 })
			if broken || math.Abs(e.NPV-optimum) > 1e-6 {
				t.Fatalf("the model's optimum is %v, but its schedule is worth %v with violations %+v", optimum, e.NPV, e.Violations)
			}
		}
		for seed := range uint64(30) {
			s := tinymine.Schedule(seed, p)
			if e := mine.Evaluate(p, s); e.Feasible() && e.NPV > optimum+1e-6 {
				t.Fatalf("the model's optimum is %v, but %+v is worth %v", optimum, s, e.NPV)
			}
		}
	})
}

func TestMPSGivesTheSameOptimumInAnotherProgram(t *testing.T) {
	needCLP(t)
	program, err := exec.LookPath("clp")
	if err != nil {
		t.Skip("the clp program is not installed")
	}
	path := filepath.Join(t.TempDir(), "tiny.mps")
	rapid.Check(t, func(t *rapid.T) {
		p := tinymine.Odd(rapid.Uint64().Draw(t, "seed"), 6)
		want, err := lpmodel.Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		m := build(t, p)
		var text bytes.Buffer
		if err := m.WriteMPS(&text); err != nil {
			t.Fatal(err)
		}
		if got := len(markedColumns(text.String())); got != len(m.Whole) {
			t.Fatalf("%d columns are marked as integers, want %d", got, len(m.Whole))
		}
		if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		said, _ := exec.CommandContext(t.Context(), program, path, "-presolve", "off", "-primalsimplex").CombinedOutput()
		found := regexp.MustCompile(`Optimal objective (\S+)`).FindSubmatch(said)
		if (found != nil) != want.Feasible || found == nil && !bytes.Contains(said, []byte("nfeasible")) {
			t.Fatalf("feasible is %v, but clp said:\n%s", want.Feasible, said)
		}
		if found != nil {
			if got, _ := strconv.ParseFloat(string(found[1]), 64); math.Abs(got+want.Value) > 1e-6 {
				t.Fatalf("clp finds %v, want %v", got, -want.Value)
			}
		}
	})
}

func markedColumns(mps string) map[string]bool {
	marked := map[string]bool{}
	for _, run := range regexp.MustCompile(`(?s)'INTORG'\n(.*?) MARKER`).FindAllStringSubmatch(mps, -1) {
		for line := range strings.Lines(run[1]) {
			marked[strings.Fields(line)[0]] = true
		}
	}
	return marked
}

func TestListedBoundOfNewman1WithMinimums(t *testing.T) {
	needCLP(t)
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	in, err := minelib.Read(filepath.Join(data, "minelib", "newman1", "newman1_min.pcpsp"), "")
	if err != nil {
		t.Fatal(err)
	}
	got, err := lpmodel.Solve(t.Context(), in.Problem)
	if err != nil || math.Abs(got.Value/23_642_877-1) > 1e-7 {
		t.Errorf("got %+v, %v", got, err)
	}
}
