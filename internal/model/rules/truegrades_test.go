package rules_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

const arsenicPlan = `
model = { file = "model.csv", block_size = [10, 10, 10] }
slopes.angle = 45
time = { periods = 2, discount_rate = 0 }
mining.cost = 2
elements.cu = { unit = "%", price = 8000, price_unit = "t" }
elements.as.unit = "ppm"
destinations.mill = { cost = 10, recovery.cu = 0.9, grade.as = 200 }
destinations.waste = {}
stockpiles.low = { element = "cu", grades = [0.5, 1.5] }
`

// lump is a block of a mine of one bench.
type lump struct{ tonnes, cu, as float64 }

var fourCleanTwoDirty = slices.Concat(slices.Repeat([]lump{{1000, 1, 100}}, 4), slices.Repeat([]lump{{1000, 1, 3000}}, 2))

func arsenicJob(t *testing.T, blocks []lump, set ...string) *config.Job {
	t.Helper()
	m, model := &tinyMine{dir: t.TempDir()}, "ix,iy,iz,tonnes,cu,as\n"
	for i, b := range blocks {
		model += fmt.Sprintf("%d,1,1,%v,%v,%v\n", i+1, b.tonnes, b.cu, b.as)
	}
	must(t, os.WriteFile(filepath.Join(m.dir, "model.csv"), []byte(model), 0o600))
	must(t, os.WriteFile(filepath.Join(m.dir, "plan.toml"), []byte(arsenicPlan), 0o600))
	return m.load(t, set...)
}

// millFeed returns the tonnes, and the tonnes times each grade, that truly reach the mill in each period.
func millFeed(blocks []lump, s *mine.Schedule, periods int) []lump {
	feed, heap := make([]lump, periods), lump{}
	add := func(to *lump, from lump, share float64) {
		*to = lump{to.tonnes + share*from.tonnes, to.cu + share*from.cu, to.as + share*from.as}
	}
	for t := range feed {
		if s.Levels != nil && heap.tonnes > 1e-6 {
			share := s.Levels[0][t] / heap.tonnes
			add(&feed[t], heap, share)
			add(&heap, heap, -share)
		}
		for _, c := range s.Parcels {
			b := blocks[c.Block]
			if to := map[int32]*lump{0: &feed[t], pile: &heap}[c.Destination]; to != nil && int(c.Period) == t {
				add(to, lump{b.tonnes, b.tonnes * b.cu, b.tonnes * b.as}, c.Fraction)
			}
		}
	}
	return feed
}

func TestAStockpileHidesNoContaminant(t *testing.T) {
	// The clean rock can dilute 1000/7 t of the dirty. A tonne milled earns 62, and five blocks are dug.
	_, summary := solve(t, arsenicJob(t, fourCleanTwoDirty))
	if want := 62*(4000+1000.0/7) - 10_000; !near(*summary.NPV, want) || *summary.Bound < want {
		t.Errorf("NPV %v under a bound of %v, want %v", *summary.NPV, *summary.Bound, want)
	}
	if !slices.ContainsFunc(summary.Warnings, func(w string) bool { return strings.Contains(w, "mill as grade limit only at") }) {
		t.Errorf("no warning of the loose bound in %q", summary.Warnings)
	}
}

func TestAuditNamesALimitBrokenAtTrueGrades(t *testing.T) {
	job := arsenicJob(t, fourCleanTwoDirty, "stockpiles.low.reclaim_grade={cu=[1],as=[150]}")
	path := filepath.Join(t.TempDir(), "theirs.csv")
	must(t, os.WriteFile(path, []byte("ix,iy,iz,period,destination\n5,1,1,1,low\n1,1,1,2,mill\n"), 0o600))
	examine := func() audit.Finding {
		reading, err := audit.Read(t.Context(), job, path, audit.Options{})
		must(t, err)
		return audit.Audit(job, []*audit.Reading{reading}, audit.Yardstick{}, 0).Schedules[0]
	}
	// Left to choose, the audit reclaims only what 1000 t at 100 ppm can dilute.
	if f := examine(); !f.Feasible || !near(f.Schedule.Levels[0][1], 1000.0/28) {
		t.Errorf("reclaim %v with %+v", f.Schedule.Levels, f.Violations)
	}
	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), output.StockpilesFile), []byte("period,reclaimed\n2,1000\n"), 0o600))
	const want = "mill as grade in period 2, with reclaim at true average grades: 1,550 ppm is 1,350 ppm over"
	if f := examine(); len(f.Violations) != 1 || !f.Violations[0].TrueGrades || !strings.HasPrefix(f.Violations[0].Message, want) {
		t.Errorf("got %+v", f.Violations)
	}
}

func TestSoftLimitsAreChargedInTheTrueNPV(t *testing.T) {
	job := arsenicJob(t, fourCleanTwoDirty, "stockpiles.low.reclaim_grade={cu=[1],as=[150]}", "destinations.mill.grade.as={max=200,penalty=0.001}")
	e := mine.Evaluate(job.Problem, &mine.Schedule{Parcels: []mine.Parcel{{Block: 4, Destination: pile, Fraction: 1}}, Levels: [][]float64{{0, 1000}}})
	if want := 0.001 * 1000 * 2800 * job.Site.Elements[1].Yield; !e.Feasible() || e.Penalty != 0 || !near(e.NPV-e.TrueNPV, want) {
		t.Errorf("NPV %v and true NPV %v, want them %v apart", e.NPV, e.TrueNPV, want)
	}
}

func TestSchedulesKeepLimitsAtTrueGrades(t *testing.T) {
	const periods = 4
	reclaiming := 0
	for seed := range uint64(40) {
		random, size := rand.New(rand.NewPCG(seed, 11)), []float64{1000, 2e6}[seed%2]
		blocks := make([]lump, 8+random.IntN(8))
		for i := range blocks {
			blocks[i] = lump{size * (1 + random.Float64()), 0.5 + random.Float64(), 50 + 900*math.Pow(random.Float64(), 3)}
		}
		leastCu, mostCu := 0.6+0.3*random.Float64(), 1.05+0.4*random.Float64()
		set := []string{
			fmt.Sprintf("time={periods=%d,discount_rate=0.1}", periods), fmt.Sprintf("mining.capacity=[%v,%v,0,0]", 12*size, 6*size),
			fmt.Sprintf("destinations.mill.capacity=%v", 4*size), fmt.Sprintf("destinations.mill.grade.cu={min=%v,max=%v}", leastCu, mostCu),
		}
		if seed%4 < 2 {
			set = append(set, "stockpiles.low.reclaim_grade={cu=[0.95],as=[120]}")
		}
		job := arsenicJob(t, blocks, set...)
		job.Settings.Effort = schedule.Quick
		result, err := schedule.Solve(t.Context(), job.Problem, job.Settings)
		must(t, err)
		if result.Status != schedule.Feasible || result.Evaluation.NPV <= 0 || result.Evaluation.NPV > result.Relaxation.Bound*(1+1e-9) {
			t.Fatalf("seed %d: %s, NPV %v, bound %v", seed, result.Status, result.Evaluation.NPV, result.Relaxation.Bound)
		}
		for period, feed := range millFeed(blocks, result.Schedule, periods) {
			if slack := 1e-6 * size; feed.as > 200*(feed.tonnes+slack) || feed.cu > mostCu*feed.tonnes+slack || feed.cu < leastCu*feed.tonnes-slack {
				t.Errorf("seed %d, period %d: the mill gets %v ppm As and %v%% Cu", seed, period+1, feed.as/feed.tonnes, feed.cu/feed.tonnes)
			}
		}
		if result.Schedule.Levels != nil && slices.Max(result.Schedule.Levels[0]) > size/2 {
			reclaiming++
		}
	}
	if reclaiming < 25 {
		t.Errorf("only %d schedules use their stockpile", reclaiming)
	}
}
