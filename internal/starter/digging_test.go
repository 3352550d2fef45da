package starter_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/starter"
	"github.com/pitplan/pitplan/schedule"
)

func TestTheExampleWidthLeavesAMine(t *testing.T) {
	for name, c := range map[string]struct {
		count [3]int
		pays  func(x, y, z int) bool
	}{
		"tiny":      {[3]int{4, 4, 2}, func(_, _, _ int) bool { return true }},
		"section":   {[3]int{40, 1, 12}, func(x, _, z int) bool { return x > 12 && x < 28 && z > 3 }},
		"vein":      {[3]int{9, 120, 2}, func(x, _, z int) bool { return x == 4 && z == 1 }},
		"scattered": {[3]int{99, 99, 2}, func(x, y, z int) bool { return x%3 == 1 && y%3 == 1 && z == 1 }},
	} {
		t.Run(name, func(t *testing.T) {
			text := []byte("x,y,z,density,value\n")
			for cell := range c.count[0] * c.count[1] * c.count[2] {
				x, y, z, value := cell%c.count[0], cell/c.count[0]%c.count[1], cell/c.count[0]/c.count[1], -9000
				if c.pays(x, y, z) {
					value = 10000 + cell
				}
				text = fmt.Appendf(text, "%d,%d,%d,2.5,%d\n", 1005+10*x, 2005+10*y, 105+10*z, value)
			}
			dir := t.TempDir()
			model, plan := filepath.Join(dir, "model.csv"), filepath.Join(dir, "plan.toml")
			if err := os.WriteFile(model, text, 0o600); err != nil {
				t.Fatal(err)
			}
			if _, err := starter.Write(t.Context(), plan, model); err != nil {
				t.Fatal(err)
			}
			job, err := config.Load(plan, config.Options{})
			if err != nil {
				t.Fatal(err)
			}
			job.Settings.Effort, job.Settings.LPCheck = schedule.Quick, schedule.CheckBuiltin
			result, err := schedule.Solve(t.Context(), job.Problem, job.Settings)
			if err != nil || result.Evaluation.NPV < result.Relaxation.Bound/2 {
				t.Fatalf("the NPV is %v under %+v: %v", result.Evaluation.NPV, job.Problem.Digging, err)
			}
		})
	}
}
