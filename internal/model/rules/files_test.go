package rules_test

// These checks know only the tiny mine, the plan's numbers and the output files.

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/pitplan/pitplan/internal/write/output"
)

const periods = 4

// readCSV returns rows by column name. Text that is no number counts as 0, but see destination.
func readCSV(t *testing.T, dir, name string) (rows []map[string]float64, destination []string) {
	t.Helper()
	file, err := os.Open(filepath.Join(dir, name))
	must(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		row := map[string]float64{}
		for i, heading := range records[0] {
			if row[heading], _ = strconv.ParseFloat(record[i], 64); heading == "destination" {
				destination = append(destination, record[i])
			}
		}
		rows = append(rows, row)
	}
	return rows, destination
}

// lot is tonnes, tonnes of copper and grams of gold.
type lot [3]float64

func (l lot) plus(other lot, times float64) lot {
	return lot{l[0] + times*other[0], l[1] + times*other[1], l[2] + times*other[2]}
}

func (l lot) milled(period int) float64 {
	return -5*l[0] + 0.8*l[1]*[]float64{1: 3000, 3000, 3600, 3600}[period] + 0.5*l[2]*10
}

// byPeriod is indexed from 1.
type byPeriod [periods + 1]float64

func (shares byPeriod) start() int {
	if t := slices.IndexFunc(shares[:], func(x float64) bool { return x > 0 }); t >= 0 {
		return t
	}
	return math.MaxInt
}

// finish is later than any start of mined rock if the shares do not make a whole.
func (shares byPeriod) finish() int {
	sum := 0.0
	for t, share := range shares {
		if sum += share; sum > 1-1e-7 {
			return t
		}
	}
	return periods + 1
}

type exercised struct{ reclaims, sharedBlocks int }

func recompute(t *testing.T, m *tinyMine, dir string, set []string, summary *output.Summary) (found exercised) {
	rows, destination := readCSV(t, dir, output.ScheduleFile)
	shares, phase := map[cell]byPeriod{}, map[cell]int{}
	var feed [periods + 1]lot
	var stocked [3][periods + 1]lot
	var moved byPeriod
	for i, row := range rows {
		at, period := cell{int(row["ix"]), int(row["iz"])}, int(row["period"])
		r, own := m.blocks[at], shares[at]
		own[period] += row["fraction"]
		shares[at], phase[at], moved[period] = own, int(row["phase"]), moved[period]+row["fraction"]*r.tonnes
		content := lot{1, r.cu / 100, r.au}
		switch destination[i] {
		case "mill":
			feed[period] = feed[period].plus(content, row["fraction"]*r.tonnes)
		case "low":
			if r.cu < 0.2 || r.cu > 1.2 {
				t.Errorf("%v is stocked at %v%%", at, r.cu)
			}
			bin := map[bool]int{true: 1, false: 2}[r.cu < 0.6]
			stocked[bin][period] = stocked[bin][period].plus(content, row["fraction"]*r.tonnes)
		}
	}
	for at, own := range shares {
		if own.finish() > own.start() {
			found.sharedBlocks++
		}
		for above := range m.blocks {
			rise := above[1] - at[1]
			if rise > 0 && max(above[0]-at[0], at[0]-above[0]) <= rise && shares[above].finish() > own.start() {
				t.Errorf("%v is mined before %v", at, above)
			}
			if slices.Contains(set, sinking) && above[0] == at[0] && rise >= 2 && shares[above].finish() >= own.start() {
				t.Errorf("%v is not mined a period after %v", at, above)
			}
		}
		if slices.Contains(set, fromModel) && phase[at] != m.blocks[at].phase {
			t.Errorf("%v is in phase %d, want %d", at, phase[at], m.blocks[at].phase)
		}
	}
	if slices.Contains(set, fromModel) || slices.Contains(set, chosen) {
		checkBenches(t, dir, set, shares, phase)
	} else if found.sharedBlocks > 0 {
		t.Error("without phases, a block is not mined whole in one period")
	}
	var reclaim, trueReclaim [periods + 1]lot
	if slices.Contains(set, stockpile) {
		reclaim, trueReclaim = checkStock(t, dir, stocked)
	}
	var npv, trueNPV float64
	for period := 1; period <= periods; period++ {
		mill, discount := feed[period].plus(reclaim[period], 1), math.Pow(1.15, float64(1-period))
		if moved[period] > 900.001 || mill[0] > 300.001 || mill[1] > 0.016*mill[0]+1e-6 || reclaim[period][0] > 250.001 {
			t.Errorf("period %d moves %v, mills %v and reclaims %v", period, moved[period], mill, reclaim[period])
		}
		if reclaim[period][0] > 0 {
			found.reclaims++
		}
		costs := moved[period] + 0.5*reclaim[period][0]
		npv += discount * (mill.milled(period) - costs)
		trueNPV += discount * (feed[period].plus(trueReclaim[period], 1).milled(period) - costs)
	}
	if !near(npv, *summary.NPV) || slices.Contains(set, stockpile) && !near(trueNPV, *summary.Rules.TrueNPV) {
		t.Errorf("recomputed NPV %v, and %v at true grades; the summary has %v and %+v", npv, trueNPV, *summary.NPV, summary.Rules)
	}
	return found
}

func checkBenches(t *testing.T, dir string, set []string, shares map[cell]byPeriod, phase map[cell]int) {
	type bench struct{ phase, z int }
	rows, _ := readCSV(t, dir, output.PhasesFile)
	benches, blocks := map[bench]byPeriod{}, map[bench]float64{}
	for _, row := range rows {
		b := bench{int(row["phase"]), int(row["bench"])}
		own := benches[b]
		if row["period"] > 0 {
			own[int(row["period"])], blocks[b] = row["fraction"], blocks[b]+row["blocks"]
		}
		benches[b] = own
	}
	for at, own := range shares {
		b := bench{phase[at], at[1]}
		for period, share := range own {
			if blocks[b] -= share; !near(share, benches[b][period]) {
				t.Errorf("in period %d, %v of %v is mined, and %v of its bench", period, share, at, benches[b][period])
			}
		}
	}
	for b, own := range benches {
		if !near(blocks[b], 0) {
			t.Errorf("%v blocks of %+v are missing from the schedule", blocks[b], b)
		}
		for other, theirs := range benches {
			later, rise, gap := other.phase-b.phase, other.z-b.z, own.start()-theirs.finish()
			switch {
			case later == 0 && rise > 0 && gap < 0:
				t.Errorf("%+v is out of order with %+v", b, other)
			case slices.Contains(set, sinking) && later == 0 && rise >= 2 && gap < 1:
				t.Errorf("%+v sinks too fast after %+v", b, other)
			case slices.Contains(set, minLead) && later == -1 && rise >= -1 && gap < 0:
				t.Errorf("%+v follows %+v too closely", b, other)
			case slices.Contains(set, maxLead) && later == 1 && rise >= 2 && gap < 0:
				t.Errorf("%+v leads %+v by too much", b, other)
			}
		}
	}
}

func checkStock(t *testing.T, dir string, stocked [3][periods + 1]lot) (reclaim, trueReclaim [periods + 1]lot) {
	rows, _ := readCSV(t, dir, output.StockpilesFile)
	var books, mixed [3]lot
	var held byPeriod
	for _, row := range rows {
		bin, period, tonnes := int(row["bin"]), int(row["period"]), row["reclaimed"]
		out, in := lot{}.plus(lot{1, row["cu_stated_grade"] / 100, row["au_stated_grade"]}, tonnes), stocked[bin][period]
		if books[bin] = books[bin].plus(out, -1); slices.Min(books[bin][:]) < -1e-4 {
			t.Errorf("bin %d is overdrawn in period %d, to %v", bin, period, books[bin])
		}
		books[bin], reclaim[period] = books[bin].plus(in, 1), reclaim[period].plus(out, 1)
		if tonnes > 0 && mixed[bin][0] > 0 {
			share := tonnes / mixed[bin][0]
			trueReclaim[period], mixed[bin] = trueReclaim[period].plus(mixed[bin], share), mixed[bin].plus(mixed[bin], -share)
		}
		mixed[bin] = mixed[bin].plus(in, 1)
		for i, prefix := range []string{"", "cu_", "au_"} {
			if !near(row[prefix+"added"], in[i]) || !near(row[prefix+"reclaimed"], out[i]) || math.Abs(row[prefix+"closing"]-books[bin][i]) > 1e-4 {
				t.Errorf("the row %v should add %v, reclaim %v and close at %v", row, in, out, books[bin])
			}
		}
		if held[period] += books[bin][0]; held[period] > 350.001 {
			t.Errorf("the stockpile holds %v in period %d", held[period], period)
		}
	}
	return reclaim, trueReclaim
}
