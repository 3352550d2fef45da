package schedule_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/deposit"
	"github.com/pitplan/pitplan/schedule"
)

// Each floor lies a little under what standard effort finds, to leave room for
// another seed or processor, and above what quick effort finds.

func holdsFloor(t *testing.T, path string, floor float64) {
	t.Helper()
	job, err := config.Load(path, config.Options{SkipPositions: true})
	if err != nil {
		t.Fatal(err)
	}
	result := solve(t.Context(), t, job.Problem, func(s *schedule.Settings) { s.Threads, s.LPCheck = 2, schedule.CheckBuiltin })
	if result.Status != schedule.Feasible {
		t.Fatalf("the status is %q", result.Status)
	}
	if npv := result.Evaluation.NPV; npv < floor {
		t.Errorf("the NPV is %.0f, under the floor of %.0f", npv, floor)
	}
}

func TestStandardEffortHoldsItsFloorsOnGeneratedMines(t *testing.T) {
	for _, c := range []struct {
		deposit.Deposit
		floor float64
	}{
		{deposit.Deposit{Blocks: 300, Periods: 4, Seed: 1}, 20_608_000},
		{deposit.Deposit{Blocks: 200, Periods: 8, Seed: 2}, 12_100_000},
	} {
		t.Run(fmt.Sprint(c.Blocks, " blocks"), func(t *testing.T) {
			plan, err := c.Write(t.TempDir())
			if err != nil {
				t.Fatal(err)
			}
			holdsFloor(t, plan, c.floor)
		})
	}
}

func TestStandardEffortHoldsItsFloorsOnMineLib(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	for mine, floor := range map[string]float64{"newman1": 24_170_000, "marvin": 855_900_000} {
		t.Run(mine, func(t *testing.T) { holdsFloor(t, filepath.Join(data, "minelib", mine, mine+".cpit"), floor) })
	}
}

func TestQuickEffortHoldsItsFloorUnderANarrowHeadGrade(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	job, err := config.Load(filepath.Join(data, "plans", "marvin.toml"), config.Options{Set: []string{"destinations.mill.grade.cu = { min = 0.55, max = 0.60 }"}})
	if err != nil {
		t.Fatal(err)
	}
	if result := solve(t.Context(), t, job.Problem, quickAndBuiltin); result.Status != schedule.Feasible || result.Evaluation.NPV < 850e6 {
		t.Errorf("the status is %q, and the NPV %.0f", result.Status, result.Evaluation.NPV)
	}
}

// The tree works on lots here, whose prices alone leave a gap.
func TestStandardEffortProvesPhasesOptimal(t *testing.T) {
	plan, err := deposit.Deposit{Blocks: 6000, Periods: 5, Seed: 1}.Write(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	job, err := config.Load(plan, config.Options{Set: []string{"phases.count = 2"}})
	if err != nil {
		t.Fatal(err)
	}
	result := solve(t.Context(), t, job.Problem, func(s *schedule.Settings) { s.Threads, s.LPCheck = 2, schedule.CheckBuiltin })
	if result.Proof == nil || result.Proof.Lots == nil || !result.Optimal() || result.Bound < result.Evaluation.NPV {
		t.Errorf("the bound is %.2f, and the NPV %.2f", result.Bound, result.Evaluation.NPV)
	}
}
