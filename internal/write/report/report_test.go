package report

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/write/spatial"
	"github.com/pitplan/pitplan/mine"
)

func render(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var html strings.Builder
	if err := write(&html); err != nil {
		t.Fatal(err)
	}
	return html.String()
}

func demand(t *testing.T, html string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(html, want) {
			t.Errorf("the page does not say %q", want)
		}
	}
}

func sceneOf(t *testing.T, html string) scene {
	t.Helper()
	var s scene
	if err := json.Unmarshal([]byte(regexp.MustCompile(`application/json">(.*)</script>`).FindStringSubmatch(html)[1]), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSchedulePage(t *testing.T) {
	s := coneSchedule(t, 20, 16, 10)
	s.NPV, s.Bound = 98e6, 100e6
	s.Rules = &Rules{Effect: "cost " + Amount(3e6)}
	s.Rules.Stockpiles = []Stockpile{{Name: "low grade", Added: []float64{5, 0}, Reclaimed: []float64{0, 3}, Closing: []float64{5, 2}}}
	demand(t, render(t, s.Write),
		"net present value of 98 million", "at most 2 million (2.000%) is left to gain", `data-key="bound">100,000,000<`,
		"Feed to mill", "cu grade (%)", "Closing balance, Period 2: 2 t", "Run time (s)", "the rules cost 3 million",
		`<td>mill feed, maximum</td><td>1–3, 6</td><td>4.25 per t, in period 2</td>`,
		`<td>mill feed, minimum</td><td>8</td><td>7 per t, in period 8</td>`)
}

func TestMapsHoldEveryMinedBlockAtItsCoordinates(t *testing.T) {
	s := coneSchedule(t, 60, 50, 12)
	scene := sceneOf(t, render(t, s.Write))
	packed, err := zlib.NewReader(bytes.NewReader(scene.Digs[0].Steps))
	if err != nil {
		t.Fatal(err)
	}
	steps := make([]uint16, scene.Axes[0].Count*scene.Axes[1].Count*scene.Axes[2].Count)
	if err := binary.Read(packed, binary.LittleEndian, steps); err != nil {
		t.Fatal(err)
	}
	for _, parcel := range s.Schedule.Parcels {
		cell, point := 0, s.Site.Coordinates(int(parcel.Block))
		for k := 2; k >= 0; k-- {
			cell = cell*scene.Axes[k].Count + int(math.Round((point[k]-scene.Axes[k].First)/scene.Axes[k].Step))
		}
		if int32(steps[cell]) != parcel.Period+1 {
			t.Fatalf("the map has period %d at %v, want %d", steps[cell], point, parcel.Period+1)
		}
	}
}

func TestMineWithoutCoordinatesHasNoMaps(t *testing.T) {
	s := coneSchedule(t, 20, 16, 10)
	s.Site, s.Tonnes, s.Destinations[0].Tonnes, s.Destinations[1].Tonnes = &site.Site{}, nil, nil, nil
	html := render(t, s.Write)
	demand(t, html, "Mined (blocks)", "mill feed (thousand input units)")
	if strings.Contains(html, "<canvas") || strings.Contains(html, "<script") {
		t.Error("the page has maps")
	}
}

func TestNoSchedule(t *testing.T) {
	s := &Schedule{Mine: coneSchedule(t, 2, 2, 2).Mine, NPV: math.NaN(), Bound: math.Inf(-1), Gap: math.NaN(), Failure: "None exists.", Missed: []string{"too little ore"}}
	html := render(t, s.Write)
	demand(t, html, "None exists.", "too little ore")
	if strings.Contains(html, "data-key") {
		t.Error("the page shows a figure that does not exist")
	}
}

func TestVeryLargeGridIsThinned(t *testing.T) {
	grid := site.IndexGrid([3]int{3000, 2000, 300}, [3]float64{1, 1, 1}, [3]float64{})
	w := newWindow(&site.Site{Grid: grid, Cells: []int32{0, int32(grid.Cells() - 1)}}, []spatial.Dig{{Step: []int32{1, 2}}})
	if !w.thinned() || w.cells() > maxCells || w.cells() < maxCells/2 {
		t.Errorf("the window is %+v", w)
	}
	if last, _ := w.nearest([3]int{2999, 1999, 299}); w.cell(last) != w.cells()-1 {
		t.Errorf("the far corner is shown at %v of %v", last, w.count)
	}
}

func TestRotatedGridShowsDistancesAndNorth(t *testing.T) {
	s := coneSchedule(t, 20, 16, 10)
	s.Site.Grid.Step = [3][3]float64{{8, 6, 0}, {-6, 8, 0}, {0, 0, 10}}
	scene := sceneOf(t, render(t, s.Write))
	if scene.Axes[0].Title != "rotated x (m)" || scene.Axes[2].Title != "rl (m)" || *scene.North != [2]float64{0.6, 0.8} {
		t.Errorf("the axes are %+v, with north at %v", scene.Axes, *scene.North)
	}
}

func TestAuditOpensOnTheViolations(t *testing.T) {
	s := coneSchedule(t, 20, 16, 10)
	good := Audited{Name: "good.csv", NPV: 5, Gap: 0.5, Schedule: s.Schedule, Limits: s.Limits}
	bad := good
	bad.Name, bad.Violations = "bad.csv", []Violation{
		{Block: s.Site.Grid.Cell([3]int{9, 8, 7}), Period: 2, Kind: mine.BrokenSlope, Message: "mined too soon"},
		{Block: s.Site.Grid.Cell([3]int{9, 8, 7}), Period: 2, Kind: mine.BrokenSlope, Message: "and again"},
		{Block: -1, Period: -1, Kind: mine.BrokenLimit, Message: "too much"},
	}
	html := render(t, (&Audit{Mine: s.Mine, Bound: 10, Schedules: []Audited{good, bad}}).Write)
	demand(t, html, "Of the others, 1 cannot be mined", "<td>3</td><td>mined too soon</td>", "too much", "2 of 3 violations")
	scene := sceneOf(t, html)
	faults := scene.Digs[scene.Opening].Faults
	if len(faults) != 1 || scene.Axes[0].First+10*float64(faults[0][0]) != 451095 || faults[0][3] != 3 {
		t.Errorf("the faults are %v", faults)
	}
}

func TestManyShellsKeepTheBestInView(t *testing.T) {
	shells := &Shells{Mine: Mine{Problem: &mine.Problem{}, Site: &site.Site{}}}
	for i := range 1000 {
		x := float64(i)
		shells.Pits = append(shells.Pits, Pit{Factor: x / 1000, Blocks: x, Value: x, Best: -math.Abs(x - 777), Worst: -math.Abs(x - 5)})
	}
	html := render(t, shells.Write)
	demand(t, html, "pit 778 if shells", "pit 6 if whole benches", "<tr><td>778</td>", "<tr><td>6</td>", "of the 1,000 pits")
}

func TestSweepCharts(t *testing.T) {
	sweep := &Sweep{Keys: []string{"price", "mill", "model"}}
	number := func(x int) Setting { return Setting{strconv.Itoa(x), float64(x)} }
	for _, price := range []int{30, 10, 20} {
		for _, mill := range []int{1, 2} {
			for i, model := range []string{"a.csv", "b.csv"} {
				npv := float64(100*price + 10*mill + i)
				if price == 10 && mill == 2 {
					npv = math.NaN()
				}
				sweep.Scenarios = append(sweep.Scenarios, Scenario{
					Folder: "a#b", Settings: []Setting{number(price), number(mill), {model, math.NaN()}}, NPV: npv, Bound: npv + 5,
				})
			}
		}
	}
	demand(t, render(t, sweep.Write),
		"mill = 2, model = a.csv, price 20: 2,020 ", "Upper bound, price 20: 2,025 ", "the highest, middle and lowest of 6 cases",
		"price 30, mill 1: 3,011<", "price 10, mill 2: –<", "There is no schedule for 2 scenarios", `href="./a%23b/report.html"`)
}

func BenchmarkSchedulePage(b *testing.B) {
	for name, size := range map[string][3]int{"10k": {30, 30, 12}, "1M-in-pit": {300, 300, 90}} {
		b.Run(name, func(b *testing.B) {
			s := coneSchedule(b, size[0], size[1], size[2])
			var html bytes.Buffer
			for b.Loop() {
				html.Reset()
				if err := s.Write(&html); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(html.Len())/1e6, "MB")
		})
	}
}
