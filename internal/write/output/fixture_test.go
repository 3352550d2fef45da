package output_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/schedule"
)

// The tests work every figure out again from the generated rock, these terms and
// the periods, destinations and fractions in schedule.csv.
const (
	periods, discountRate          = 4, 0.1
	miningCost, millCost, recovery = 2.0, 9.0, 0.9
	miningCapacity, millCapacity   = 200_000.0, 70_000.0
	// The mill cannot make this much copper, so the soft minimum is missed.
	leastCopper, penaltyPerTonne = 900.0, 150.0
)

var copperPrice = [periods]float64{6000, 5500, 5200, 5000}

type rock struct{ tonnes, grade float64 }

// finished is a run, and the folder that it wrote.
type finished struct {
	run     *output.Run
	summary *output.Summary
	dir     string
	rocks   map[[3]float64]rock // by centre
}

func planText() string {
	return fmt.Sprintf(`name = "lens"
model.file = "model.csv"
slopes = { angle = 45, benches = 4 }
time = { periods = %d, discount_rate = %v }
mining = { cost = %v, capacity = %v }
elements.cu = { unit = "%%", price = %s, price_unit = "t", production = { min = %v, penalty = %v } }
destinations.mill = { cost = %v, recovery = { cu = %v }, capacity = %v }
destinations.waste = {}
`, periods, discountRate, miningCost, miningCapacity, strings.ReplaceAll(fmt.Sprint(copperPrice), " ", ", "),
		leastCopper, penaltyPerTonne, millCost, recovery, millCapacity)
}

// finish schedules a lens of ore under a bench of waste, and writes the result.
func finish(t *testing.T, seed uint64, set ...string) finished {
	t.Helper()
	f := finished{dir: t.TempDir(), rocks: map[[3]float64]rock{}}
	random, model := rand.New(rand.NewPCG(seed, 0)), []byte("x,y,z,density,cu\n")
	for cell := range 12 * 12 * 4 {
		i, j, k := cell%12, cell/12%12, cell/144
		density, grade := float64(240+random.IntN(50))/100, 0.0
		if k < 3 && min(i, j) >= 3 && max(i, j) < 9 {
			grade = float64(random.IntN(1200)) / 1000
		}
		centre := [3]float64{float64(452005 + 10*i), float64(7315005 + 10*j), float64(305 + 10*k)}
		f.rocks[centre] = rock{1000 * density, grade}
		model = fmt.Appendf(model, "%.0f,%.0f,%.0f,%v,%v\n", centre[0], centre[1], centre[2], density, grade)
	}
	inputs := t.TempDir()
	must(t, os.WriteFile(filepath.Join(inputs, "model.csv"), model, 0o600))
	must(t, os.WriteFile(filepath.Join(inputs, "plan.toml"), []byte(planText()), 0o600))
	job, err := config.Load(filepath.Join(inputs, "plan.toml"), config.Options{Set: set})
	must(t, err)
	job.Settings.Effort, job.Settings.LPCheck = schedule.Quick, schedule.CheckBuiltin
	f.run = &output.Run{Job: job, Begun: time.Now()}
	f.run.Result, err = schedule.Solve(t.Context(), job.Problem, job.Settings)
	must(t, err)
	f.summary = output.Summarize(f.run)
	must(t, output.Write(f.dir, f.run, f.summary))
	return f
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// csvRow holds a row's cells by column.
type csvRow map[string]string

// number gives NaN for a blank cell.
func (r csvRow) number(t *testing.T, column string) float64 {
	t.Helper()
	if text, present := r[column]; present && text == "" {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		t.Fatalf("column %s of %v: %v", column, r, err)
	}
	return x
}

func (f finished) table(t *testing.T, name string) (rows []csvRow) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(f.dir, name))
	must(t, err)
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		row := csvRow{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// storedSummary is summary.json under its documented names, apart from the type that writes it.
type storedSummary struct {
	Format, Blocks  int
	Status, Name    string
	Message         string
	Feasible        bool
	NPV, Bound, Gap *float64
	Tonnes, Penalty float64
	MineLife        int `json:"mine_life"`
	Destinations    []struct {
		Name   string
		Tonnes float64
	}
	Binding  []string     `json:"binding_limits"`
	Missed   []storedMiss `json:"missed_limits"`
	Conflict []storedMiss
	Skipped  []struct{ Name, Reason string } `json:"lp_checks_skipped"`
}

type storedMiss struct {
	Limit, Side, Unit string
	Period            int
	Value, Shortfall  float64
}

func (f finished) stored(t *testing.T) (s storedSummary) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(f.dir, "summary.json"))
	must(t, err)
	must(t, json.Unmarshal(text, &s))
	return s
}

// account is one row of schedule.csv, or a sum of them. Copper is what the mill is fed.
type account struct{ blocks, milled, dumped, copper, cash float64 }

func (a account) moved() float64     { return a.milled + a.dumped }
func (a account) shortfall() float64 { return max(leastCopper-recovery*a.copper, 0) }
func (a account) penalty() float64   { return penaltyPerTonne * a.shortfall() }

func discount(period int) float64 { return math.Pow(1+discountRate, -float64(period)) }

func (f finished) rockOf(t *testing.T, row csvRow) rock {
	t.Helper()
	r, known := f.rocks[[3]float64{row.number(t, "x"), row.number(t, "y"), row.number(t, "z")}]
	if !known {
		t.Fatalf("the model has no block at %v", row)
	}
	return r
}

// value returns a row's period, from 0, and its account.
func (f finished) value(t *testing.T, row csvRow) (period int, a account) {
	t.Helper()
	r, share := f.rockOf(t, row), row.number(t, "fraction")
	period, tonnes := int(row.number(t, "period"))-1, share*r.tonnes
	if row["destination"] == "waste" {
		return period, account{blocks: share, dumped: tonnes, cash: -miningCost * tonnes}
	}
	copper := tonnes * r.grade / 100
	return period, account{blocks: share, milled: tonnes, copper: copper, cash: copper*recovery*copperPrice[period] - (miningCost+millCost)*tonnes}
}

func (f finished) accounts(t *testing.T) (sums [periods]account) {
	t.Helper()
	for _, row := range f.table(t, "schedule.csv") {
		period, a := f.value(t, row)
		s := sums[period]
		sums[period] = account{s.blocks + a.blocks, s.milled + a.milled, s.dumped + a.dumped, s.copper + a.copper, s.cash + a.cash}
	}
	return sums
}

func checkNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-9*max(math.Abs(want), 1) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}
