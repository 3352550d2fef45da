package pitplan_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/schedule"
)

// orebody writes a model of 8 by 7 by 4 blocks under a ragged surface, and a plan with more keys for it.
// row gives the first columns of a block's row, from its indices.
func orebody(t *testing.T, header, keys string, row func(x, y, z float64) string) (plan string) {
	t.Helper()
	dir, random, model := t.TempDir(), rand.New(rand.NewPCG(3, 16)), header+",tonnes,value,due\n"
	for cell := range 8 * 7 * 4 {
		x, y, z := cell%8, cell/8%7, cell/56
		tonnes, value, due := 100, float64(random.IntN(40)-15-3*max(x-4, 4-x)), map[bool]int{true: 2}[x == 7 && y == 6 && z == 2]
		if z == 3 && x < 3 && random.IntN(2) == 0 {
			tonnes, value = 0, 0
		}
		model += fmt.Sprintf("%s,%d,%v,%d\n", row(float64(x), float64(y), float64(z)), tonnes, value, due)
	}
	text := "slopes.angle = 45\ntime = { periods = 4, discount_rate = 0.1 }\nmining.capacity = 2500\nsolver.effort = 'quick'\n[model]\nfile = 'model.csv'\n" + keys
	for name, content := range map[string]string{"model.csv": model, "plan.toml": text} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "plan.toml")
}

func byIndex(x, y, z float64) string { return fmt.Sprint(x, ",", y, ",", z) }

func scheduled(t *testing.T, path string, set ...string) (*pitplan.Plan, *pitplan.Result) {
	t.Helper()
	plan, err := pitplan.Load(path, pitplan.LoadOptions{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	result, err := plan.Run(t.Context(), pitplan.RunOptions{})
	if err != nil || result.Status != schedule.Feasible {
		t.Fatalf("%q: %v, %+v", set, err, result)
	}
	return plan, result
}

// rockOf gives each block's value by its place.
func rockOf(plan *pitplan.Plan) map[[3]float64]float64 {
	rock := map[[3]float64]float64{}
	for b := range plan.Job.Problem.Blocks() {
		if at, _ := plan.Coordinates(b); !plan.Job.Problem.IsAir(b) {
			rock[at] = plan.Job.Problem.Value(b, 0, 0)
		}
	}
	return rock
}

func TestPeriodSurfacesGiveBackTheBlocksMined(t *testing.T) {
	sin, cos := math.Sincos(25 * math.Pi / 180)
	values := orebody(t, "ix,iy,iz", "", byIndex)
	grid := "model = { file = 'values.txt', grid = [4, 3, 2], block_size = [5, 5, 5] }\nslopes.angle = 45\ntime = { periods = 3, discount_rate = 0.1 }\nlimits.blocks = { per_block = 1, max = 6 }\n"
	for name, content := range map[string]string{"plan.toml": grid, "values.txt": "-1 -1 -1 -1 -1 20 9 -1 -1 -1 -1 -1 -1 -1 2 -1 -1 -1 -1 -1 3 -1 -1 -1\n"} {
		if err := os.WriteFile(filepath.Join(filepath.Dir(values), name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, path := range map[string]string{
		"indices": orebody(t, "ix,iy,iz", "block_size = [10, 10, 10]\npadding = 1\nwaste_density = 0", byIndex),
		"rotated": orebody(t, "x,y,z", "", func(x, y, z float64) string {
			return fmt.Sprintf("%.4f,%.4f,%v", 512000+12.5*x*cos+10*y*sin, 7204000-12.5*x*sin+10*y*cos, 10*z-15)
		}),
		"depths": orebody(t, "x,y,depth", "", func(x, y, z float64) string { return byIndex(10*x, 10*y, 35-10*z) }),
		"values": values,
	} {
		t.Run(name, func(t *testing.T) {
			plan, result := scheduled(t, path)
			out, left := t.TempDir(), rockOf(plan)
			if err := result.Write(out, pitplan.WriteOptions{Formats: []string{"dxf", "obj"}}); err != nil {
				t.Fatal(err)
			}
			for period := range int32(2) {
				before := len(left)
				for _, c := range result.Schedule.Parcels {
					if at, _ := plan.Coordinates(int(c.Block)); c.Period == period {
						delete(left, at)
					}
				}
				for _, format := range []string{"dxf", "obj"} {
					file := filepath.Join(out, "surfaces", fmt.Sprintf("period-%02d.%s", period+1, format))
					rest, err := pitplan.Load(path, pitplan.LoadOptions{Set: []string{"model.as_mined=" + strconv.Quote(file)}})
					if err != nil {
						t.Fatal(err)
					}
					if got := rockOf(rest); !maps.Equal(got, left) || len(left) == before {
						t.Errorf("%s leaves %d blocks, and the schedule %d of %d", file, len(got), len(left), before)
					}
				}
			}
		})
	}
}

func TestAutomaticPhasesAndWidthReachGroundThatIsDue(t *testing.T) {
	path := orebody(t, "ix,iy,iz", "block_size = [10, 10, 10]", byIndex)
	for _, set := range [][]string{{"phases.count=2"}, {"phases.count=2", "phases.min_width=20"}, {"mining.min_width=30"}} {
		plan, result := scheduled(t, path, append(set, "mining.latest=due")...)
		mined := 0.0
		for _, c := range result.Schedule.Parcels {
			if at, _ := plan.Coordinates(int(c.Block)); at == [3]float64{7, 6, 2} && c.Period < 2 {
				mined += c.Fraction
			}
		}
		if math.Abs(mined-1) > 1e-6 {
			t.Errorf("%q: %v of the block that is due is mined in time", set, mined)
		}
	}
}

func TestSweepHoldsAScheduleWithItsPhases(t *testing.T) {
	path := orebody(t, "ix,iy,iz", "block_size = [10, 10, 10]\n[phases]\ncount = 2\n[sweep]\n'mining.capacity' = [2500, 2000]", byIndex)
	_, result := scheduled(t, path)
	out := t.TempDir()
	if err := result.Write(out, pitplan.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	swept, err := pitplan.Sweep(t.Context(), path, t.TempDir(), pitplan.SweepOptions{Hold: filepath.Join(out, "schedule.csv")})
	if err != nil {
		t.Fatal(err)
	}
	own, small := swept.Scenarios[0], swept.Scenarios[1]
	if own.Status != schedule.Feasible || math.Abs(*own.NPV-*result.NPV) > 1e-6 || math.Abs(*own.ReplanGain-(*result.Bound-*result.NPV)) > 1e-3 {
		t.Errorf("in its own scenario a schedule of %v under %v gives %+v", *result.NPV, *result.Bound, own)
	}
	if small.Status != "broken" || fmt.Sprint(small.Broken) != "[total movement]" || math.Abs(*small.NPV-*result.NPV) > 1e-6 {
		t.Errorf("with a smaller fleet it gives %+v", small)
	}
}
