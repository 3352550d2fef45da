package statement_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/pitplan/pitplan"
)

// record is a row of a CSV file, by column name.
type record map[string]string

func (r record) number(column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func (r record) period() int { return int(r.number("period")) - 1 }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, dir, name string) (records []record) {
	t.Helper()
	file, err := os.Open(filepath.Join(dir, name))
	must(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	must(t, err)
	for _, row := range rows[1:] {
		r := record{}
		for i, heading := range rows[0] {
			r[heading] = row[i]
		}
		records = append(records, r)
	}
	return records
}

type summary struct {
	NPV, Bound   float64
	IRR, Payback *float64
}

func schedule(t *testing.T, path string, set ...string) (dir string, s summary) {
	t.Helper()
	plan, err := pitplan.Load(path, pitplan.LoadOptions{Set: append(set, "solver.effort=quick", "solver.threads=1", "solver.lp_check=builtin")})
	must(t, err)
	result, err := plan.Run(t.Context(), pitplan.RunOptions{})
	must(t, err)
	must(t, result.Err())
	dir = t.TempDir()
	must(t, result.Write(dir, pitplan.WriteOptions{}))
	text, err := os.ReadFile(filepath.Join(dir, "summary.json"))
	must(t, err)
	must(t, json.Unmarshal(text, &s))
	return dir, s
}

// rebook keeps the books of the schedule in a folder.
func (s *study) rebook(t *testing.T, dir string) (b books, bought int) {
	t.Helper()
	for _, r := range read(t, dir, "schedule.csv") {
		s.dig(&b[r.period()], r.period(), int(r.number("x")/100)+across*int(r.number("z")/100), r["destination"], r.number("fraction"))
	}
	if s.stockpile {
		for _, r := range read(t, dir, "stockpiles.csv") {
			if a, tonnes := &b[r.period()], r.number("reclaimed"); tonnes > 0 {
				a.rehandling -= 0.3 * tonnes
				s.treat(a, r.period(), tonnes, r.number("cu_reclaimed"), r.number("au_reclaimed"), 0.8)
			}
		}
	}
	if expansion := read(t, dir, "capital.csv")[1]; expansion["period"] != "" {
		return b, expansion.period()
	}
	return b, -1
}

const cents = 0.5

func TestTinyMinesAgainstBruteForceAndTheirOwnFiles(t *testing.T) {
	const seeds = 45
	seen := map[string]int{}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := newStudy(seed)
			dir, got := schedule(t, s.write(t))
			optimum := s.optimum()
			if optimum > got.Bound+cents || got.NPV > got.Bound+cents || s.sorted && got.NPV > optimum+cents {
				t.Errorf("the NPV is %v, the optimum of whole blocks %v and the bound %v", got.NPV, optimum, got.Bound)
			}
			b, bought := s.rebook(t, dir)
			npv, penalty, feasible := s.settle(&b, bought)
			if !feasible || math.Abs(npv-got.NPV) > cents {
				t.Errorf("the files are worth %v, not %v, and feasible is %v", npv, got.NPV, feasible)
			}
			s.checkTables(t, dir, &b, penalty, npv)
			s.checkReturn(t, got, &b, penalty)
			for what, happened := range map[string]bool{
				"optimum": got.NPV > optimum-cents, "penalty": penalty > 0, "purchase": bought >= 0, "return": got.IRR != nil,
				"reclaim": b[1].rehandling+b[2].rehandling < 0, "short life": b[0].working && !b[2].working,
			} {
				if happened {
					seen[what]++
				}
			}
		})
	}
	if len(seen) < 6 || seen["optimum"] < seeds*9/10 {
		t.Errorf("the mines gave only %v", seen)
	}
}

func (s *study) checkTables(t *testing.T, dir string, b *books, penalty, npv float64) {
	t.Helper()
	check := func(r record, columns map[string]float64) {
		for column, want := range columns {
			if got := r.number(column); !(math.Abs(got-want) <= cents) {
				t.Errorf("%s in period %s is %v, want %v", column, r["period"], got, want)
			}
		}
	}
	statement, tables := read(t, dir, "cashflow.csv"), read(t, dir, "periods.csv")
	volume, sold := 0.0, 0.0
	for period, a := range b {
		check(statement[period], map[string]float64{
			"block_values": 0, "revenue": a.revenue, "royalty": a.royalty, "selling": a.selling, "mining": a.mining, "treatment": a.treatment, "rehandling": a.rehandling,
			"fixed": a.fixed, "capital": a.capital, "cash_flow": a.cash(), "penalty": -penalty, "present_value": (a.cash() - penalty) * s.discount(period),
		})
		penalty, volume, sold = 0, volume+0.5*a.dumped, sold+a.cuSold
		check(tables[period], map[string]float64{
			"mill_tonnes": a.milled, "waste_tonnes": a.dumped, "cash_flow": a.cash(), "dump_over_life_actual": volume, "dump_over_life_max": s.dump, "cu_produced_over_life_actual": sold,
		})
		if grade := tables[period].number("mill_cu_grade"); a.milled > 0 && !(math.Abs(grade-100*a.millCu/a.milled) < 1e-9) {
			t.Errorf("the head grade in period %d is %v, want %v", period+1, grade, 100*a.millCu/a.milled)
		}
	}
	check(statement[periods-1], map[string]float64{"cumulative_npv": npv})
}

func (s *study) checkReturn(t *testing.T, got summary, b *books, penalty float64) {
	t.Helper()
	if got.IRR == nil {
		if s.plant > 0 && b[0].cash() < 0 && got.NPV > 0 {
			t.Error("an outlay that pays has no rate of return")
		}
		return
	}
	npv := -penalty * s.discount(0, *got.IRR)
	for period := range b {
		npv += b[period].cash() * s.discount(period, *got.IRR)
	}
	if math.Abs(npv) > cents {
		t.Errorf("at the IRR of %v the NPV is %v", *got.IRR, npv)
	}
}

// section is a single bench, so that any block may be mined. The mill's cost is that of 0.25% copper.
const section = `x,y,z,tonnes,cu,au,value
5,5,5,1000,0.2,0,-700
15,5,5,1000,0.3,0,
25,5,5,1000,0.1,0.4,400
35,5,5,1000,0.9,0,9000
`

func onSection(t *testing.T, keys string) []record {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "model.csv"), []byte(section), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "plan.toml"), []byte(`model = { file = "model.csv", block_size = [10, 10, 10], formulas.barred = "x == 15" }
slopes.angle = 45
time = { periods = 2, discount_rate = 0.1, years = 0.25, first_year = 2027 }
mining.cost = 1
mining.capacity.min = [4000, 0]
`+keys), 0o600))
	out, _ := schedule(t, filepath.Join(dir, "plan.toml"))
	return read(t, out, "cashflow.csv")
}

func TestCutOffs(t *testing.T) {
	const (
		copper = "elements.cu = { unit = '%', price = 4000, price_unit = 't' }\ndestinations.waste = {}\ndestinations.mill.cost = 10\ndestinations.mill.recovery.cu = 1\n"
		gold   = "elements.au = { unit = 'g/t', price = 40, price_unit = 'g' }\ndestinations.mill.recovery.au = 0.45\n"
	)
	for _, c := range []struct {
		keys, column string
		want         float64
	}{
		{copper, "mill_cu_cutoff", 0.3},
		{copper + "destinations.mill.capacity = 1000", "mill_cu_cutoff", 0.9},
		{copper + "mining.dilution = 0.25", "mill_cu_cutoff", 0.9},
		{copper + gold, "mill_cu_equivalent_cutoff", 0.1 + 0.4*18/40},
		// The mill may not have the second richest block, and takes the third: as much as lies above the second.
		{copper + "destinations.mill.capacity.min = [2000, 0]\nlimits.no = { per_block = 'barred', destinations = ['mill'], max = 0 }", "mill_cu_cutoff", 0.3},
	} {
		rows := onSection(t, c.keys)
		if got := rows[0].number(c.column); !(math.Abs(got-c.want) < 1e-9) || rows[1][c.column] != "" {
			t.Errorf("%s gave %v, want a cut-off of %v and then none", c.keys, rows, c.want)
		}
	}
}

func TestOpeningStockEarnsAtItsOwnGrade(t *testing.T) {
	rows := onSection(t, `mining.dilution = 0.1
elements.cu = { unit = "%", price = 4000, price_unit = "t", royalty = 0.1 }
destinations = { mill = { cost = 10, recovery.cu = 0.5, capacity = [0, 500] }, waste = {} }
stockpiles.old = { grades = [2, 3], rehandling_cost = 1, opening = { tonnes = 500, grades.cu = 2.5 } }`)
	for column, want := range map[string]float64{"revenue": 25000, "royalty": -2500, "treatment": -5000, "rehandling": -500, "mining": 0, "cash_flow": 17000} {
		if got := rows[1].number(column); !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%s is %v, want %v", column, got, want)
		}
	}
}

func TestReadyMadeValuesStayWhole(t *testing.T) {
	rows := onSection(t, "")
	if r := rows[0]; r["block_values"] != "8700" || r["mining"] != "-1000" || r["cash_flow"] != "7700" || r["revenue"] != "0" || rows[1]["year"] != "2027 Q2" {
		t.Errorf("got %v", rows)
	}
}
