package rules_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

const (
	openingLots = `stockpiles.low.opening=[{tonnes=150,grades={cu=0.5,au=0.3},mixed=true},{tonnes=50,grades={cu=0.3,au=0.9},mixed=true},{tonnes=90,grades={cu=2.5,au=0}}]`
	wide        = "mining.min_width=20"
)

// rowsOf reads a table into a map for each row.
func rowsOf(t *testing.T, dir, name string) (rows []map[string]string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, heading := range records[0] {
			row[heading] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func figure(row map[string]string, column string) float64 {
	x, _ := strconv.ParseFloat(row[column], 64)
	return x
}

// firstPeriods returns what the files say is dug, sent and reclaimed up to a period.
func firstPeriods(t *testing.T, dir string, periods float64, stockpiled bool) map[string]float64 {
	t.Helper()
	amounts := map[string]float64{}
	for _, row := range rowsOf(t, dir, output.ScheduleFile) {
		if figure(row, "period") <= periods {
			amounts[fmt.Sprint(row["block"], " to ", row["destination"], " in ", row["period"])] = figure(row, "fraction")
		}
	}
	if !stockpiled {
		return amounts
	}
	for _, row := range rowsOf(t, dir, output.StockpilesFile) {
		if figure(row, "period") <= periods {
			amounts[fmt.Sprint("bin ", row["bin"], " in ", row["period"])] = figure(row, "reclaimed")
		}
	}
	return amounts
}

func verify(t *testing.T, job *config.Job, dir string) {
	t.Helper()
	proof, err := certificate.Read(filepath.Join(dir, certificate.FileName))
	must(t, err)
	_, err = proof.Verify(t.Context(), job.Problem)
	must(t, err)
}

func TestKeptPeriodsStandWhenPricesChange(t *testing.T) {
	changed := 0
	for name, set := range map[string][]string{
		"plain": nil, "width": {wide}, "descent": {"mining.max_descent=2"}, "column": {fromModel}, "stockpile": {stockpile, openingLots},
		"all chosen": {sinking, chosen, stockpile}, "fixed cost": {"time.fixed_cost=900"},
		"capital": {`capital.more={cost=300,optional=true,adds={"destinations.mill.capacity"=100}}`},
	} {
		for seed := range uint64(2) {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				m, stockpiled := newTinyMine(t, seed), slices.Contains(set, stockpile)
				first, before := solve(t, m.load(t, set...))
				keep := append(slices.Clip(set), "keep.schedule="+strconv.Quote(filepath.Join(first, output.ScheduleFile)), fmt.Sprint("keep.periods=", 1+seed))
				if _, same := solve(t, m.load(t, keep...)); *same.NPV < *before.NPV-1e-6 || *same.LPBound > *before.LPBound+1e-3 {
					t.Errorf("replanned, the NPV is %v under %v, and it was %v under %v", *same.NPV, *same.LPBound, *before.NPV, *before.LPBound)
				}
				// The stockpile's stated grades follow the rock that pays, so those plans change a capacity in place of a price.
				change := "elements.cu.price=[400,400,9000,700]"
				if stockpiled {
					change = "destinations.mill.capacity=[400,400,100,500]"
				}
				job := m.load(t, append(keep, change)...)
				second, _ := solve(t, job)
				verify(t, job, second)
				want, got := firstPeriods(t, first, float64(1+seed), stockpiled), firstPeriods(t, second, float64(1+seed), stockpiled)
				for _, amounts := range []map[string]float64{want, got} {
					for what := range amounts {
						if math.Abs(got[what]-want[what]) > 1e-5*max(want[what], 1) {
							t.Errorf("%s: got %v, want %v", what, got[what], want[what])
						}
					}
				}
				if fmt.Sprint(firstPeriods(t, first, 4, false)) != fmt.Sprint(firstPeriods(t, second, 4, false)) {
					changed++
				}
			})
		}
	}
	if changed < 8 {
		t.Errorf("the rest was planned differently in only %d cases", changed)
	}
}

// Each bin is followed by hand from the plan's lots and the files, as one evenly mixed heap.
func TestOpeningStockIsFedAtItsTrueGrades(t *testing.T) {
	early := 0.0
	for seed := range uint64(4) {
		m := newTinyMine(t, seed)
		job := m.load(t, stockpile, openingLots, "destinations.mill.grade.au={max=0.55}")
		dir, summary := solve(t, job)
		verify(t, job, dir)
		heaps := map[string]rock{"1": {tonnes: 200, cu: 90, au: 90}, "3": {tonnes: 90, cu: 225}} // tonnes, and tonnes times grade
		parcels, balances, npv := rowsOf(t, dir, output.ScheduleFile), rowsOf(t, dir, output.StockpilesFile), 0.0
		for period := 1.0; period <= 4; period++ {
			var mill rock
			cash, held := 0.0, 0.0
			move := func(to *rock, from rock, share float64) {
				to.tonnes, to.cu, to.au = to.tonnes+share*from.tonnes, to.cu+share*from.cu, to.au+share*from.au
			}
			for _, row := range balances {
				heap, taken := heaps[row["bin"]], figure(row, "reclaimed")
				if figure(row, "period") != period {
					continue
				}
				if !near(figure(row, "opening"), heap.tonnes) || taken > heap.tonnes+1e-6 || heap.tonnes > 1 && !near(figure(row, "cu_true_grade"), heap.cu/heap.tonnes) {
					t.Errorf("seed %d: the heap is %+v, but its row is %v", seed, heap, row)
				}
				if taken > 0 {
					move(&mill, heap, taken/heap.tonnes)
					move(&heap, heap, -taken/heap.tonnes)
				}
				if heaps[row["bin"]], cash = heap, cash-0.5*taken; period == 1 {
					early += taken
				}
			}
			for _, row := range parcels {
				if figure(row, "period") != period {
					continue
				}
				tonnes := figure(row, "tonnes")
				parcel := rock{tonnes: tonnes, cu: tonnes * figure(row, "cu"), au: tonnes * figure(row, "au")}
				switch cash -= tonnes; row["destination"] {
				case "mill":
					move(&mill, parcel, 1)
				case "low":
					bin := map[bool]string{true: "1", false: "2"}[figure(row, "cu") < 0.6]
					heap := heaps[bin]
					move(&heap, parcel, 1)
					heaps[bin] = heap
				}
			}
			for _, heap := range heaps {
				held += heap.tonnes
			}
			if held > 350+1e-4 || mill.tonnes > 300+1e-4 || mill.cu > 1.6*mill.tonnes+1e-4 || mill.au > 0.55*mill.tonnes+1e-4 {
				t.Errorf("seed %d, period %v: %v t are in stock, and the mill takes %+v", seed, period, held, mill)
			}
			price := []float64{3000, 3000, 3600, 3600}[int(period)-1]
			npv += (cash - 5*mill.tonnes + 0.8*price*mill.cu/100 + 0.5*10*mill.au) / math.Pow(1.15, period-1)
		}
		if !near(npv, *summary.Rules.TrueNPV) {
			t.Errorf("seed %d: the files are worth %v at true grades, and the summary says %v", seed, npv, *summary.Rules.TrueNPV)
		}
	}
	if early == 0 {
		t.Error("no schedule reclaims in the first period")
	}
}

// The oracle tries every sequence of a section of eight blocks. It reads what is gone, due and kept from the test's own lists.
func TestRunningMinesAgainstBruteForce(t *testing.T) {
	solvable := 0
	for seed := range uint64(16) {
		random, m := rand.New(rand.NewPCG(seed, 16)), &tinyMine{dir: t.TempDir()}
		gone, kept, due, by := random.IntN(4), random.IntN(4), random.IntN(4), 2+random.IntN(2)
		model, ground := "x,y,z,tonnes,cu,au,due\n", "x,y,z\n"
		for b := range 8 {
			latest := map[bool]int{true: by}[b == due]
			model += fmt.Sprintf("%d,5,%d,%d,%v,%v,%d\n", 5+b%4*10, 5+b/4*10, 80+10*random.IntN(5), float64(random.IntN(12))/10, float64(random.IntN(10))/10, latest)
			ground += fmt.Sprintf("%d,%d,%d\n", 5+b%4*10, b/4*10, map[bool]int{true: 10, false: 20}[b%4 == gone])
		}
		budget := fmt.Sprintf("x,y,z,period\n%d,5,15,1\n", 5+kept*10)
		for name, content := range map[string]string{"model.csv": model, "plan.toml": tinyPlan, "ground.csv": ground, "budget.csv": budget} {
			must(t, os.WriteFile(filepath.Join(m.dir, name), []byte(content), 0o600))
		}
		base := []string{"time.periods=3", "mining.capacity=250", "destinations.mill.capacity=150",
			`stockpiles.low={element="cu",grades=[0,1.2],reclaim_grade={cu=[0.4],au=[0.2]},opening={tonnes=200,grades={cu=0.5,au=0.3},mixed=true}}`}
		free, best := m.load(t, base...).Problem, math.Inf(-1)
		periods := make([]int32, 8)
		var extend func(b int)
		extend = func(b int) {
			if b < 0 {
				s := &mine.Schedule{}
				for block, period := range periods {
					if period >= 0 && period < 3 {
						s.Parcels = append(s.Parcels, mine.Parcel{Block: int32(block), Period: period, Fraction: 1})
					}
				}
				routed, err := schedule.Route(t.Context(), free, s)
				must(t, err)
				e := mine.Evaluate(free, routed)
				if !slices.ContainsFunc(e.Violations, func(v mine.Violation) bool { return v.Kind != mine.BrokenSlope }) {
					best = max(best, e.NPV)
				}
				return
			}
			first, last := int32(1), int32(3)
			for above := max(b+3, 4); b < 4 && above <= min(b+5, 7); above++ {
				first = max(first, periods[above])
			}
			switch b {
			case 4 + gone:
				first, last = -1, -1
			case 4 + kept:
				first, last = 0, 0
			case due:
				last = int32(by - 1)
			}
			for periods[b] = first; periods[b] <= last; periods[b]++ {
				extend(b - 1)
			}
		}
		extend(7)
		job := m.load(t, append(base, "model.as_mined=ground.csv", "mining.latest=due", "keep={schedule='budget.csv',periods=1}")...)
		run := &output.Run{Job: job, Begun: time.Now()}
		must(t, pipeline.Schedule(t.Context(), run, nil))
		if result := run.Result; math.IsInf(best, -1) != (result.Status == schedule.Infeasible) {
			t.Errorf("seed %d: status %s, and the optimum is %v", seed, result.Status, best)
		} else if !math.IsInf(best, -1) {
			if solvable++; !near(result.Evaluation.NPV, best) || result.Bound < best-1e-6 {
				t.Errorf("seed %d: NPV %v under %v, and the optimum is %v", seed, result.Evaluation.NPV, result.Bound, best)
			}
		}
	}
	if solvable < 8 {
		t.Errorf("only %d mines have a schedule", solvable)
	}
}
