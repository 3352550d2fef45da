package output_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/write/output"
)

func TestOutputsFollowFromTheRock(t *testing.T) {
	for seed := range uint64(3) {
		f := finish(t, seed)
		for name, check := range map[string]func(*testing.T, finished){
			"blocks": checkBlocks, "periods": checkPeriods, "summary": checkSummary, "misses": checkMisses, "terminal": checkTerminal,
		} {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) { check(t, f) })
		}
	}
}

func checkBlocks(t *testing.T, f finished) {
	rows, shares, last := f.table(t, "schedule.csv"), map[float64]float64{}, 0.0
	for _, row := range rows {
		_, a := f.value(t, row)
		checkNear(t, "value", row.number(t, "value"), a.cash)
		checkNear(t, "tonnes", row.number(t, "tonnes"), a.moved())
		checkNear(t, "cu", row.number(t, "cu"), f.rockOf(t, row).grade)
		block := row.number(t, "block")
		if block < last {
			t.Errorf("block %v follows block %v", block, last)
		}
		last, shares[block] = block, shares[block]+a.blocks
	}
	for block, share := range shares {
		checkNear(t, fmt.Sprint("the share mined of block ", block), share, 1)
	}
	if len(shares) < 100 || len(shares) == len(rows) {
		t.Errorf("%d blocks in %d rows: the mine should be larger, and split some", len(shares), len(rows))
	}
}

func checkPeriods(t *testing.T, f finished) {
	rows, npv := f.table(t, "periods.csv"), 0.0
	if len(rows) != periods {
		t.Fatalf("%d rows, want %d", len(rows), periods)
	}
	for period, a := range f.accounts(t) {
		value := (a.cash - a.penalty()) * discount(period)
		npv += value
		for column, want := range map[string]float64{
			"period": float64(period + 1), "blocks": a.blocks, "tonnes": a.moved(), "mill_tonnes": a.milled, "waste_tonnes": a.dumped,
			"mill_cu_grade": 100 * a.copper / a.milled, "mill_cu_produced": recovery * a.copper, "cu_produced": recovery * a.copper,
			"strip_ratio": a.dumped / a.milled, "cash_flow": a.cash, "penalty": a.penalty(), "present_value": value, "cumulative_npv": npv,
			"mill_feed_actual": a.milled, "mill_feed_max": millCapacity, "cu_produced_actual": recovery * a.copper, "cu_produced_min": leastCopper,
		} {
			checkNear(t, fmt.Sprint(column, " in period ", period+1), rows[period].number(t, column), want)
		}
	}
	// No fractional schedule makes the last period's copper, so one more tonne of it costs exactly the penalty.
	checkNear(t, "the soft minimum's shadow price", rows[periods-1].number(t, "cu_produced_shadow_price"), -penaltyPerTonne*discount(periods-1))
	if price := rows[0].number(t, "mill_feed_shadow_price"); !(price > 0) {
		t.Errorf("the full mill has a shadow price of %v", price)
	}
}

func checkSummary(t *testing.T, f finished) {
	s := f.stored(t)
	if s.Format != 1 || s.Status != "feasible" || s.Name != "lens" || !s.Feasible || s.NPV == nil || s.Bound == nil || s.Gap == nil ||
		len(s.Destinations) != 2 || s.Skipped != nil || !slices.Contains(s.Binding, "mill feed") {
		t.Fatalf("got %+v", s)
	}
	var npv, penalty float64
	life, tonnes, blocks := 0, map[string]float64{}, map[string]bool{}
	for period, a := range f.accounts(t) {
		npv, penalty = npv+(a.cash-a.penalty())*discount(period), penalty+a.penalty()*discount(period)
		tonnes["mill"], tonnes["waste"] = tonnes["mill"]+a.milled, tonnes["waste"]+a.dumped
		if a.blocks > 0 {
			life = period + 1
		}
	}
	for _, row := range f.table(t, "schedule.csv") {
		blocks[row["block"]] = true
	}
	checkNear(t, "npv", *s.NPV, npv)
	checkNear(t, "penalty", s.Penalty, penalty)
	checkNear(t, "gap", *s.Gap, (*s.Bound-npv)/math.Abs(*s.Bound))
	checkNear(t, "tonnes", s.Tonnes, tonnes["mill"]+tonnes["waste"])
	for _, d := range s.Destinations {
		checkNear(t, d.Name+" tonnes", d.Tonnes, tonnes[d.Name])
	}
	if s.MineLife != life || s.Blocks != len(blocks) {
		t.Errorf("%d blocks over %d periods, want %d over %d", s.Blocks, s.MineLife, len(blocks), life)
	}
}

func checkMisses(t *testing.T, f finished) {
	missed := f.stored(t).Missed
	if len(missed) != periods {
		t.Fatalf("got %+v, want a miss in each period", missed)
	}
	for period, a := range f.accounts(t) {
		got := missed[period]
		checkNear(t, "the shortfall", got.Shortfall, a.shortfall())
		if want := (storedMiss{"cu produced", "minimum", "t", period + 1, leastCopper, got.Shortfall}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func checkTerminal(t *testing.T, f finished) {
	var screen strings.Builder
	output.Print(&screen, f.run, f.summary)
	// shows holds the numbers on a labelled line against figures, to the decimals that are shown.
	shows := func(label string, figures ...float64) {
		t.Helper()
		line := regexp.MustCompile(`(?m)^ *` + label + ` (.*)$`).FindStringSubmatch(screen.String())
		if line == nil {
			t.Fatalf("no line starts with %q in\n%s", label, &screen)
		}
		cells := regexp.MustCompile(`-?\d[\d.]*`).FindAllString(strings.ReplaceAll(line[1], ",", ""), -1)
		if !slices.EqualFunc(cells, figures, func(cell string, want float64) bool {
			got, err := strconv.ParseFloat(cell, 64)
			_, decimals, _ := strings.Cut(cell, ".")
			return err == nil && math.Abs(got-want) <= 0.501*math.Pow10(-len(decimals))
		}) {
			t.Errorf("the line %q should show %v", line[0], figures)
		}
	}
	var npv, penalty float64
	for period, a := range f.accounts(t) {
		npv, penalty = npv+(a.cash-a.penalty())*discount(period), penalty+a.penalty()*discount(period)
		shows(strconv.Itoa(period+1), a.moved(), a.milled, a.dumped, 100*a.copper/a.milled, a.dumped/a.milled, a.cash, npv,
			float64(f.summary.Descent[period]), float64(f.summary.Areas[period]))
		shows(fmt.Sprintf("cu produced in period %d: the minimum of", period+1), leastCopper, a.shortfall())
	}
	bound := f.run.Result.Relaxation.Bound
	shows("NPV", npv)
	shows("Bound", bound)
	shows("Gap", 100*(bound-npv)/bound)
	shows("Penalty", penalty)
}

func TestAnInfeasiblePlanGivesItsConflictAndNoSchedule(t *testing.T) {
	const leastFeed = miningCapacity + 50_000
	f := finish(t, 1, fmt.Sprintf("destinations.mill.capacity={ min = [0, %v, 0, 0] }", leastFeed))
	s := f.stored(t)
	if s.Status != "infeasible" || s.Feasible || s.NPV != nil || s.Bound != nil || len(s.Conflict) != 2 || !strings.Contains(s.Message, "proved infeasible") {
		t.Fatalf("got %+v", s)
	}
	// Either limit may take the miss, but together they are short by the difference.
	short := 0.0
	for _, m := range s.Conflict {
		if want := map[string]float64{"minimum": leastFeed, "maximum": miningCapacity}[m.Side]; m.Period != 2 || m.Value != want {
			t.Errorf("got %+v, want a limit of %v in period 2", m, want)
		}
		short += m.Shortfall
	}
	checkNear(t, "the shortfall", short, leastFeed-miningCapacity)
	if s.Conflict[0].Shortfall == 0 {
		t.Errorf("the limit that is missed should come first: %+v", s.Conflict)
	}
	if len(s.Skipped) != 1 || s.Skipped[0].Name != "builtin" || s.Skipped[0].Reason != "there is no fractional schedule to check" {
		t.Errorf("the skipped checks are %+v", s.Skipped)
	}
	for _, name := range []string{"schedule.csv", "periods.csv"} {
		if _, err := os.Stat(filepath.Join(f.dir, name)); err == nil {
			t.Errorf("%s is written", name)
		}
	}
	proof, err := certificate.Read(filepath.Join(f.dir, certificate.FileName))
	must(t, err)
	if bound, err := proof.Verify(t.Context(), f.run.Job.Problem); !math.IsInf(bound, -1) {
		t.Errorf("the certificate proves %v (%v), and not that there is no schedule", bound, err)
	}
}

func TestALongListOfMissesIsCut(t *testing.T) {
	text := output.ListMisses(slices.Repeat([]output.Miss{{Limit: "mill feed", Period: 3, Side: "maximum"}}, 23))
	if strings.Count(text, "\n  mill feed in period 3: the maximum stands in the way") != 20 || !strings.Contains(text, "and 3 more") {
		t.Errorf("got %s", text)
	}
}
