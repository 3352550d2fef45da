package rules_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/mine"
)

// The mill is closed in the first period, and the mine in the others.
const (
	pileModel = "ix,iy,iz,tonnes,cu,rock\n1,1,1,100,0.4,oxide\n2,1,1,300,0.8,fresh\n3,1,1,100,0.1,fresh\n"
	pilePlan  = `
model = { file = "model.csv", block_size = [10, 10, 10] }
slopes.angle = 45
time = { periods = 3, discount_rate = 0 }
mining = { cost = 1, capacity = [500, 0, 0] }
elements.cu = { unit = "%", price = 2000, price_unit = "t" }
destinations.mill = { cost = 2, recovery.cu = { oxide = 0.5, fresh = 1 }, capacity = [0, 500, 500] }
destinations.waste = {}
stockpiles.pile = { grades = [0, 1], rehandling_cost = 0.5 }
`
	waste, pile = 1, 2
)

func pileJob(t *testing.T, set ...string) *config.Job {
	t.Helper()
	m := &tinyMine{dir: t.TempDir()}
	must(t, os.WriteFile(filepath.Join(m.dir, "model.csv"), []byte(pileModel), 0o600))
	must(t, os.WriteFile(filepath.Join(m.dir, "plan.toml"), []byte(pilePlan), 0o600))
	return m.load(t, set...)
}

func TestStockpileValues(t *testing.T) {
	// Stocked and reclaimed, the oxide earns 400 - 350 and the rich fresh rock 4800 - 1050.
	const oxide, fresh = 50.0, 3750.0
	for set, want := range map[string]float64{
		"":                                          oxide + fresh,
		`stockpiles.pile.rocks="fresh"`:             fresh,
		"stockpiles.pile.grades=[0.3,0.5,0.8]":      oxide + fresh,
		"stockpiles.pile.capacity=200":              (oxide + fresh) / 2,
		"stockpiles.pile.reclaim_capacity=50":       (oxide + fresh) / 4,
		"elements.cu.production=0.65":               (oxide + fresh) / 2,
		"destinations.mill.grade.cu.max=0.69":       0,
		"stockpiles.pile.rehandling_cost=[0,9,1.5]": oxide + fresh - 400,
		`stockpiles.pile.rocks="fresh" stockpiles.ox={grades=[0,1],rocks="oxide",rehandling_cost=0.5}`: oxide + fresh,
		// All the fresh rock averages 0.625%, and at 0.5% a tonne earns 10 - 3.5.
		`stockpiles.pile.rocks="fresh" stockpiles.pile.reclaim_grade.cu=0.5`: 400 * 6.5,
	} {
		if got := bound(t, pileJob(t, strings.Fields(set)...)); math.Abs(got-want) > 1e-3 {
			t.Errorf("%s: the bound is %v, want %v", set, got, want)
		}
	}
}

func TestPoorRockIsNotUpgraded(t *testing.T) {
	// The metal of 100 t at 0.1% would fill 14 t at the stated 0.7%.
	s := &mine.Schedule{Parcels: []mine.Parcel{{Block: 2, Destination: pile, Fraction: 1}}, Levels: [][]float64{{0, 14, 0}}}
	if e := mine.Evaluate(pileJob(t).Problem, s); e.Feasible() || e.Violations[0].Name != "stockpile pile cu grade" {
		t.Errorf("got %+v", e.Violations)
	}
}

func TestOxideIsNotReclaimedAtTheRecoveryOfFreshRock(t *testing.T) {
	// The oxide has the stated 0.4%, but yields 0.2 t of copper where the model would recover more.
	s := &mine.Schedule{Parcels: []mine.Parcel{{Block: 0, Destination: pile, Fraction: 1}}, Levels: [][]float64{{0, 100, 0}}}
	job := pileJob(t, "stockpiles.pile.reclaim_grade.cu=0.4")
	if e := mine.Evaluate(job.Problem, s); e.Feasible() || e.Violations[0].Name != "stockpile pile recoverable cu grade" {
		t.Errorf("got %+v", e.Violations)
	}
}

func TestTrueGradesFollowWhatWasStocked(t *testing.T) {
	job := pileJob(t)
	s := &mine.Schedule{Parcels: []mine.Parcel{{Block: 1, Destination: pile, Fraction: 1}}, Levels: [][]float64{{0, 100, 0}}}
	// The model recovers 0.65 t of copper from 100 t, and the fresh rock really gives 0.8 t.
	e := mine.Evaluate(job.Problem, s)
	balances, gain := job.Rules.Balances(s), e.TrueNPV-e.NPV
	if b := balances[1]; !near(gain, 0.15*2000) || b.Closing != 200 || !near(b.Metals[0].StatedGrade, 0.7) || !near(b.Metals[0].TrueGrade, 0.8) {
		t.Errorf("gain %v, balance %+v", gain, b)
	}
}

func TestIdleStockGoesToTheDump(t *testing.T) {
	idle := []mine.Parcel{{Block: 1, Destination: pile, Fraction: 0.5}, {Block: 1, Destination: waste, Fraction: 0.5}}
	for _, c := range []struct {
		set     string
		reclaim float64
		want    []mine.Parcel
	}{
		{"name=free", 0, []mine.Parcel{{Block: 1, Destination: waste, Fraction: 1}}},
		{"name=used", 10, idle},
		{"destinations.waste.cost=1", 0, idle},
	} {
		job, s := pileJob(t, c.set), &mine.Schedule{Parcels: idle, Levels: [][]float64{{0, c.reclaim, 0}}}
		if got := job.Rules.Unstock(s); !slices.Equal(got.Parcels, c.want) || !mine.Evaluate(job.Problem, got).Feasible() {
			t.Errorf("%s: got %+v", c.set, got.Parcels)
		}
	}
}

func TestMarvinWithEveryRule(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	job, err := config.Load(filepath.Join(data, "plans", "marvin.toml"), config.Options{Set: []string{
		"phases.count=4", "mining.sinking_rate=3", `stockpiles.low={element="cu",grades=[0.2,0.4],rehandling_cost=0.3,capacity=60e6}`,
	}})
	must(t, err)
	_, summary := solve(t, job)
	r := summary.Rules
	if *summary.Gap > 0.03 || len(r.Phases) != 4 || r.Bins[0].Reclaimed == 0 || !near(*r.BoundWithout, 911_704_735) {
		t.Errorf("gap %v, with %+v", *summary.Gap, r)
	}
	if math.Abs(*r.TrueNPV / *summary.NPV - 1) > 0.003 {
		t.Errorf("the NPV is %v, but %v at true grades", *summary.NPV, *r.TrueNPV)
	}
}
