package schedule

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

// unevenSection is a section whose blocks differ in weight, so that a period is hard to fill.
func unevenSection(t *testing.T, seed uint64, width, depth, periods int) *mine.Problem {
	t.Helper()
	random, blocks := rand.New(rand.NewPCG(seed, 0)), width*depth
	var prec, values, tonnes, limits strings.Builder
	for b := range blocks {
		var above []any
		for x := max(b%width-1, 0); b >= width && x <= min(b%width+1, width-1); x++ {
			above = append(above, b-b%width-width+x)
		}
		fmt.Fprintln(&prec, append([]any{b, len(above)}, above...)...)
		fmt.Fprintln(&values, b, 100+random.IntN(9000))
		fmt.Fprintln(&tonnes, b, 0, 500+random.IntN(1000))
	}
	for period := range periods {
		fmt.Fprintln(&limits, 0, period, "L", 900*blocks/periods)
	}
	problem := fmt.Sprintf("NAME: section\nTYPE: CPIT\nNBLOCKS: %d\nNPERIODS: %d\nNRESOURCE_SIDE_CONSTRAINTS: 1\nDISCOUNT_RATE: 0.1\n"+
		"OBJECTIVE_FUNCTION:\n%sRESOURCE_CONSTRAINT_LIMITS:\n%sRESOURCE_CONSTRAINT_COEFFICIENTS:\n%sEOF\n", blocks, periods, &values, &limits, &tonnes)
	dir := t.TempDir()
	for name, text := range map[string]string{"section.cpit": problem, "section.prec": prec.String()} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	instance, err := minelib.Read(filepath.Join(dir, "section.cpit"), "")
	if err != nil {
		t.Fatal(err)
	}
	return instance.Problem
}

// repackLog follows a run's progress. A round reports a new iteration, and a repack the same one again.
type repackLog struct {
	last    Progress
	repacks int
}

func (l *repackLog) note(p Progress) {
	if p.Stage == Improving && l.last.Stage == Improving && p.Iteration == l.last.Iteration {
		l.repacks++
	}
	l.last = p
}

func TestOnlyBestReachesItsRepacking(t *testing.T) {
	p := unevenSection(t, 1, 10, 3, 7) // just too large to be branched on
	for _, effort := range []Effort{Standard, Best} {
		var log repackLog
		settings := DefaultSettings()
		ctx, cancel := context.WithCancel(t.Context())
		settings.Effort, settings.LPCheck = effort, CheckBuiltin
		settings.Progress = func(p Progress) {
			if log.note(p); p.Stage == Tightening {
				cancel()
			}
		}
		_, err := Solve(ctx, p, settings)
		if cancel(); err != nil {
			t.Fatal(err)
		}
		if want := budgetOf(effort, presolve.New(p)).repacks; log.repacks != want || (want > 0) != (effort == Best) {
			t.Errorf("%s: %d repacks, of a budget of %d", effort, log.repacks, want)
		}
	}
}

// Two runs that differ only in their number of repacks are the same until the first has ended.
func TestMoreRepackingGainsAndNeverLoses(t *testing.T) {
	gains := 0
	for seed := range uint64(4) {
		p := unevenSection(t, seed, 30, 6, 5)
		npvAfter := func(repacks int) float64 {
			r := &run{Settings: DefaultSettings(), problem: p, model: presolve.New(p)}
			lp := &lagrange.Solver{Solver: dual.New(t.Context(), r.model, 1)}
			r.bound = lp.Run(t.Context(), lagrange.Settings{Method: lagrange.Bundle, Threads: 1}).Bound
			slots := greedy(r.model, newGuide(r.model, lp.EachShare), lp.Duals())
			b := budget{starts: 1, firstSweeps: 10, packRounds: 1, packSweeps: 20, repacks: repacks}
			r.improve(t.Context(), search.NewLandscape(r.model, relaxationOf(lp), slots), slots, b)
			if !r.feasible() {
				t.Fatalf("seed %d: no feasible schedule after %d repacks", seed, repacks)
			}
			return r.evaluation.NPV
		}
		switch one, many := npvAfter(1), npvAfter(30); {
		case many < one:
			t.Errorf("seed %d: 30 repacks give %v, and one gives %v", seed, many, one)
		case many > one:
			gains++
		}
	}
	if gains < 2 {
		t.Errorf("repacking gained on %d of 4 roughly packed mines", gains)
	}
}
