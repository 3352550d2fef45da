package deposit_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/deposit"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/solve/pit"
)

func TestThePitHasTheSizeAskedForAndTheCapacitiesFitIt(t *testing.T) {
	tuned, _ := engine.Named(engine.Default)
	for _, d := range []deposit.Deposit{{Blocks: 1000, Periods: 5, Seed: 1}, {Blocks: 6000, Periods: 10, Seed: 2}, {Blocks: 20000, Periods: 20, Seed: 3}} {
		plan, err := d.Write(t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		job, err := config.Load(plan, config.Options{})
		if err != nil {
			t.Fatal(err)
		}
		found, err := pit.Find(t.Context(), job.Problem, job.Site, tuned, false)
		if err != nil {
			t.Fatal(err)
		}
		ore := 0.0
		for block, in := range found.In {
			if destination, _ := pit.Best(job.Problem, block); in && destination == 0 {
				ore += job.Site.Tonnes[block]
			}
		}
		size, life := float64(found.Blocks)/float64(d.Blocks), ore/job.Site.Limits[1].Max[0]/float64(d.Periods)
		if size < 0.9 || size > 1.2 || life < 0.8 || life > 1.2 {
			t.Errorf("%+v: the pit has %.2f of the blocks, and fills the mill for %.2f of the periods", d, size, life)
		}
		if warnings := strings.Join(job.Warnings, "") + job.Site.EdgeWarning(job.Problem, found.In); warnings != "" {
			t.Errorf("%+v: %s", d, warnings)
		}
	}
}

func TestEditedFilesAreKept(t *testing.T) {
	for _, name := range []string{"plan.toml", "model.csv"} {
		d, dir := deposit.Deposit{Blocks: 100, Periods: 2}, t.TempDir()
		for range 2 {
			if _, err := d.Write(dir); err != nil {
				t.Fatal(err)
			}
		}
		path := filepath.Join(dir, name)
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, append(text, "# mine\n"...), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err = d.Write(dir)
		if kept, _ := os.ReadFile(path); !fault.Is(err) || !strings.HasSuffix(string(kept), "# mine\n") {
			t.Errorf("an edited %s gave %v", name, err)
		}
	}
}
