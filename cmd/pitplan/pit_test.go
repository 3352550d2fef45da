package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/internal/solve/shells"
)

// The reference mines give their listed pits, proved. The small ones do so with every exact engine.
func TestReferencePits(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	general := slices.DeleteFunc(engine.All(), func(e engine.Engine) bool { return e.Name == "section" })
	quick := slices.DeleteFunc(slices.Clone(general), func(e engine.Engine) bool { return e.Name == "fks" || e.Name == "push-relabel-no-gap" })
	for _, c := range []struct {
		input   string
		value   float64
		blocks  int
		engines []engine.Engine
	}{
		{"plans/section.toml", 295_932, 945, engine.All()},
		{"minelib/newman1/newman1.upit", 26_086_899, 1_059, general},
		{"minelib/kd/kd.upit", 652_195_037, 12_154, quick},
		{"minelib/marvin/marvin.upit", 1_415_655_436, 8_516, quick},
		{"minelib/zuck_small/zuck_small.upit", 1_422_726_898, 9_399, general[:1]},
		{"minelib/mclaughlin_limit/mclaughlin_limit.upit", 1_495_726_474, 110_225, general[:1]},
		{"plans/bauxite.toml", 28_416_592, 74_412, general[:2]},
	} {
		t.Run(filepath.Base(c.input), func(t *testing.T) {
			job, err := config.Load(filepath.Join(data, c.input), config.Options{})
			if err != nil {
				t.Fatal(err)
			}
			nest, err := shells.ForFactors(t.Context(), job.Problem, job.Site, []float64{0.5, 1}, 1)
			if err != nil {
				t.Fatal(err)
			}
			inNest := func(in bool, shell int32) bool { return in == (shell > 0) }
			for _, e := range c.engines {
				if e.Heuristic {
					continue
				}
				found, err := pit.Find(t.Context(), job.Problem, job.Site, e, true)
				if err != nil {
					t.Fatal(err)
				}
				if math.Abs(found.Value-c.value) > 1 || found.Blocks != c.blocks || !slices.EqualFunc(found.In, nest.Shell, inNest) {
					t.Errorf("%s gives %.2f in %d blocks, or not the last shell's pit", e.Name, found.Value, found.Blocks)
				}
			}
		})
	}
}
