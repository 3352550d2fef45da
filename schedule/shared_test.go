package schedule_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/schedule"
)

// The LP bounds are those of the reference data, and the floors are MineLib's 2012 schedules.
func TestMineLibBoundsAndSchedules(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	for _, c := range []struct {
		file         string
		bound, floor float64
	}{
		{"newman1/newman1.cpit", 24_486_184, 23_483_671},
		{"newman1/newman1.pcpsp", 24_486_549, 23_658_230},
		{"newman1/newman1_min.pcpsp", 23_642_877, 0},
		{"zuck_small/zuck_small.cpit", 854_190_250, 788_652_600},
		{"zuck_small/zuck_small.pcpsp", 905_878_200, 872_372_967},
		{"kd/kd.cpit", 409_511_619, 396_858_193},
		{"kd/kd.pcpsp", 410_891_003, 406_871_207},
		{"marvin/marvin.cpit", 863_934_505, 820_726_048},
		{"marvin/marvin.pcpsp", 911_704_802, 885_968_070},
		{"marvin/marvin_blend.pcpsp", 906_997_600, 0},
		{"mclaughlin_limit/mclaughlin_limit.cpit", 1_078_987_860, 1_073_327_197},
	} {
		instance, err := minelib.Read(filepath.Join(data, "minelib", c.file), "")
		if err != nil {
			t.Fatal(err)
		}
		result := solve(t.Context(), t, instance.Problem, quick)
		if excess := result.Relaxation.Bound/c.bound - 1; excess > 1e-6 || excess < -1e-7 {
			t.Errorf("%s: bound %.0f, want %.0f", c.file, result.Relaxation.Bound, c.bound)
		}
		if result.Status != schedule.Feasible || result.Evaluation.NPV <= c.floor {
			t.Errorf("%s: %q with NPV %.0f, want more than %.0f", c.file, result.Status, result.Evaluation.NPV, c.floor)
		}
	}
}
