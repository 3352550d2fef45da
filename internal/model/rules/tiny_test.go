package rules_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/schedule"
)

// The tiny mine is a section. Its plan's numbers are repeated in files_test.go.
const tinyPlan = `
model = { file = "model.csv", block_size = [10, 10, 10], waste_density = 0 }
slopes.angle = 45
time = { periods = 4, discount_rate = 0.15 }
mining = { cost = 1, capacity = 900 }
elements.cu = { unit = "%", price = [3000, 3000, 3600, 3600], price_unit = "t" }
elements.au = { unit = "g/t", price = 10, price_unit = "g" }
destinations.mill = { cost = 5, recovery = { cu = 0.8, au = 0.5 }, capacity = 300, grade = { cu = { max = 1.6 } } }
destinations.waste = {}
`

const (
	sinking   = "mining.sinking_rate=2"
	fromModel = `phases.column="pushback"`
	chosen    = "phases.count=3"
	minLead   = "phases.min_lead=1"
	maxLead   = "phases.max_lead=2"
	stockpile = `stockpiles.low={element="cu",grades=[0.2,0.6,1.2],rehandling_cost=0.5,capacity=350,reclaim_capacity=250}`
)

// cell is a block of the tiny mine, by x and z.
type cell [2]int

type rock struct {
	tonnes, cu, au float64
	phase          int
}

type tinyMine struct {
	dir    string
	blocks map[cell]rock
}

// newTinyMine has a ragged surface and sometimes a void. Its phases are nested cones.
func newTinyMine(t *testing.T, seed uint64) *tinyMine {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 7))
	m, text := &tinyMine{dir: t.TempDir(), blocks: map[cell]rock{}}, "ix,iy,iz,tonnes,cu,au,pushback\n"
	for z := 1; z <= 4; z++ {
		for x := 1; x <= 7; x++ {
			if z == 4 && x > 1 && random.IntN(4) == 0 || (cell{x, z}) == (cell{4, 3}) && seed%3 == 0 {
				continue
			}
			r := rock{tonnes: float64(80 + 10*random.IntN(5)), cu: float64(random.IntN(20)*random.IntN(11)) / 100, au: float64(random.IntN(10)) / 10, phase: 3}
			if z >= 2+max(x-2, 2-x) {
				r.phase = 1
			} else if z >= 1+max(x-3, 3-x) {
				r.phase = 2
			}
			m.blocks[cell{x, z}] = r
			text += fmt.Sprintf("%d,1,%d,%v,%v,%v,%d\n", x, z, r.tonnes, r.cu, r.au, r.phase)
		}
	}
	for name, content := range map[string]string{"model.csv": text, "plan.toml": tinyPlan} {
		must(t, os.WriteFile(filepath.Join(m.dir, name), []byte(content), 0o600))
	}
	return m
}

func (m *tinyMine) load(t *testing.T, set ...string) *config.Job {
	t.Helper()
	job, err := config.Load(filepath.Join(m.dir, "plan.toml"), config.Options{Set: set})
	must(t, err)
	must(t, job.Problem.Validate())
	return job
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(math.Abs(a), math.Abs(b), 1) }

// solve schedules a job and writes its outputs into a new folder.
func solve(t *testing.T, job *config.Job) (dir string, summary *output.Summary) {
	t.Helper()
	run, dir := &output.Run{Job: job, Begun: time.Now()}, t.TempDir()
	job.Settings.Effort, job.Settings.Threads = schedule.Quick, 1
	must(t, pipeline.Schedule(t.Context(), run, nil))
	summary = output.Summarize(run)
	must(t, output.Write(dir, run, summary))
	if summary.Status != schedule.Feasible {
		t.Fatalf("status %s: %s", summary.Status, summary.Message)
	}
	return dir, summary
}

func forEachMix(t *testing.T, seeds uint64, check func(t *testing.T, m *tinyMine, set []string)) {
	for name, set := range map[string][]string{
		"sinking": {sinking}, "column": {fromModel}, "chosen": {chosen}, "stockpile": {stockpile},
		"min lead": {fromModel, minLead}, "max lead": {fromModel, maxLead}, "sinking and stockpile": {sinking, stockpile},
		"all from column": {sinking, fromModel, minLead, maxLead, stockpile}, "all chosen": {sinking, chosen, minLead, maxLead, stockpile},
	} {
		for seed := range seeds {
			t.Run(fmt.Sprintf("%s/%d", name, seed), func(t *testing.T) { check(t, newTinyMine(t, seed), set) })
		}
	}
}

func TestOutputsKeepEveryRule(t *testing.T) {
	var reclaimed, shared int
	forEachMix(t, 4, func(t *testing.T, m *tinyMine, set []string) {
		job := m.load(t, set...)
		dir, summary := solve(t, job)
		found := recompute(t, m, dir, set, summary)
		reclaimed, shared = reclaimed+found.reclaims, shared+found.sharedBlocks

		reading, err := audit.Read(t.Context(), job, filepath.Join(dir, output.ScheduleFile), audit.Options{})
		must(t, err)
		if f := audit.Audit(job, []*audit.Reading{reading}, audit.Yardstick{}, 0).Schedules[0]; !f.Feasible || !near(f.NPV, *summary.NPV) {
			t.Errorf("the audit gives %v with violations %+v, want %v", f.NPV, f.Violations, *summary.NPV)
		}
		proof, err := certificate.Read(filepath.Join(dir, certificate.FileName))
		must(t, err)
		_, err = proof.Verify(t.Context(), job.Problem)
		must(t, err)
		if plain := bound(t, m.load(t)); !near(*summary.Rules.BoundWithout, plain) || !near(*summary.Rules.Cost, plain-*summary.Bound) {
			t.Errorf("the rules cost %v of %v, want %v of %v", *summary.Rules.Cost, *summary.Rules.BoundWithout, plain-*summary.Bound, plain)
		}
		r := summary.Rules
		if !near(*r.MostCost, *r.BoundWithout-*summary.NPV) || *r.LeastCost > *r.MostCost || *r.NPVWithout > *r.BoundWithout || *r.NPVWithout <= 0 {
			t.Errorf("the rules cost the schedule %v to %v, and the NPV without them is %v", *r.LeastCost, *r.MostCost, *r.NPVWithout)
		}
	})
	if reclaimed == 0 || shared == 0 {
		t.Errorf("the mines exercise too little: %d reclaims, %d blocks shared between periods", reclaimed, shared)
	}
}

func TestScheduleOptimumAndBoundAreInOrder(t *testing.T) {
	program, err := exec.LookPath("clp")
	if err != nil || clp.Available() != nil {
		t.Skip("CLP is not installed")
	}
	forEachMix(t, 2, func(t *testing.T, m *tinyMine, set []string) {
		job := m.load(t, set...)
		dir, summary := solve(t, job)
		model, err := lpmodel.Build(job.Problem)
		must(t, err)
		path := filepath.Join(dir, "model.mps")
		must(t, atomicfile.Guard(nil).Write(path, model.WriteMPS))
		printed, err := exec.Command(program, path, "-solve").Output()
		must(t, err)
		match := regexp.MustCompile(`Optimal objective (\S+)`).FindSubmatch(printed)
		if match == nil {
			t.Fatalf("clp printed %s", printed)
		}
		if cost, _ := strconv.ParseFloat(string(match[1]), 64); !near(-cost, *summary.Bound) {
			t.Errorf("the bound is %v, and CLP's value of the exported LP %v", *summary.Bound, -cost)
		}
		// The search starts just under the schedule, so it finds nothing if the schedule beats the optimum.
		floor := *summary.NPV - 1e-3
		optimum := wholeOptimum(t.Context(), t, model, floor)
		if optimum == floor || optimum > *summary.Bound+1e-3 {
			t.Errorf("NPV %v, integer optimum %v, bound %v", *summary.NPV, optimum, *summary.Bound)
		}
	})
}

// wholeOptimum returns the integer optimum by branch and bound, or floor if that is more.
func wholeOptimum(ctx context.Context, t *testing.T, m *lpmodel.Model, floor float64) float64 {
	s, err := clp.Solve(ctx, &m.LP)
	must(t, err)
	if s.Status != clp.Optimal || s.Objective <= floor+1e-6 {
		return floor
	}
	fromHalf := func(column int) float64 { return math.Abs(s.Primal[column] - 0.5) }
	column := slices.MinFunc(m.Whole, func(a, b int) int { return int(1e9*fromHalf(a)) - int(1e9*fromHalf(b)) })
	if fromHalf(column) > 0.5-1e-8 {
		return s.Objective
	}
	for _, value := range []float64{1, 0} {
		m.LP.Lower[column], m.LP.Upper[column] = value, value
		floor = wholeOptimum(ctx, t, m, floor)
	}
	m.LP.Lower[column], m.LP.Upper[column] = 0, 1
	return floor
}

func bound(t *testing.T, job *config.Job) float64 {
	t.Helper()
	result, err := lagrange.Bound(t.Context(), job.Problem, lagrange.DefaultSettings())
	must(t, err)
	return result.Bound
}

func TestRulesLowerTheBoundAndStockpilesRaiseIt(t *testing.T) {
	moved := map[int]bool{}
	for seed := range uint64(4) {
		m, phases := newTinyMine(t, seed), []string{fromModel, chosen}[seed%2]
		options, bounds := []string{phases, "mining.sinking_rate=1", minLead, maxLead, stockpile}, map[int]float64{}
		if seed >= 2 {
			options[2], options[3] = "phases.min_lead=0", "phases.max_lead=1"
		}
		for mix := range 1 << len(options) {
			var set []string
			for i, option := range options {
				if mix>>i&1 == 1 {
					set = append(set, option)
				}
			}
			if mix&1 == 0 && strings.Contains(strings.Join(set, ""), "_lead") {
				continue
			}
			bounds[mix] = bound(t, m.load(t, set...))
			for i, option := range options {
				before, known := bounds[mix&^(1<<i)]
				if !known || near(before, bounds[mix]) {
					continue
				}
				if moved[i] = true; (bounds[mix] > before) != (option == stockpile) {
					t.Errorf("seed %d: adding %s to make %v moves the bound from %v to %v", seed, option, set, before, bounds[mix])
				}
			}
		}
	}
	if len(moved) != 5 {
		t.Errorf("only these options ever move the bound: %v", moved)
	}
}
