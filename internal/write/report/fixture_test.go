package report

import (
	"math"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

const (
	testPeriods = 12
	blockTonnes = 2500
)

// coneSchedule digs ever larger cones into a hillside of nx*ny*nz cells.
func coneSchedule(tb testing.TB, nx, ny, nz int) *Schedule {
	tb.Helper()
	graph, err := upc.NewGrid(nx, ny, nz, [][]upc.Offset{{{DZ: 1}}}, nil)
	if err != nil {
		tb.Fatal(err)
	}
	n := nx * ny * nz
	grid := &site.Grid{
		Count: [3]int{nx, ny, nz}, Size: [3]float64{10, 10, 10}, Origin: [3]float64{451005, 7200005, 305},
		Step: [3][3]float64{{10, 0, 0}, {0, 10, 0}, {0, 0, 10}}, Names: [3]string{"east", "north", "rl"},
	}
	tonnes, metal, value, air := slices.Repeat([]float64{blockTonnes}, n), make([]float64, n), make([]float64, n), make([]bool, n)
	schedule := &mine.Schedule{}
	for block := range n {
		at := grid.Index(block)
		x, y, z := float64(at[0])/float64(nx), float64(at[1])/float64(ny), float64(at[2])/float64(nz)
		air[block] = z > 0.8+0.15*math.Sin(4*x)*math.Cos(3*y)
		radius := math.Hypot(x-0.5, y-0.5)
		metal[block] = max(40-150*radius, 0) * (0.5 + float64(uint32(block)*2654435761>>24)/256)
		value[block] = 2000*metal[block] - 12*blockTonnes
		if size := (1 - z) + 1.9*radius; size < 0.95 && !air[block] {
			parcel := mine.Parcel{Block: int32(block), Period: int32(testPeriods * size * size * size / 0.86), Fraction: 1}
			if value[block] < 0 {
				parcel.Destination = 1
			}
			schedule.Parcels = append(schedule.Parcels, parcel)
		}
	}
	ones := slices.Repeat([]float64{1}, testPeriods)
	p := &mine.Problem{
		Name: "hillside", Precedence: graph, Periods: testPeriods, DiscountRate: 0.1, Air: air,
		Destinations: []mine.Destination{{Name: "mill"}, {Name: "waste"}},
		Quantities: []mine.Quantity{
			{Name: "value", Amount: [][]float64{value, slices.Repeat([]float64{-blockTonnes}, n)}, Price: ones},
			{Name: "mill", Amount: [][]float64{tonnes, nil}}, {Name: "waste", Amount: [][]float64{nil, tonnes}},
		},
	}
	capacity := float64(n) * blockTonnes / 100
	s := &site.Site{
		Grid: grid, Tonnes: tonnes,
		Elements:     []site.Element{{Name: "cu", GradeUnit: "%", MetalUnit: "t", Yield: 0.01, Metal: metal}},
		Rock:         &site.Labels{Names: []string{"oxide"}, Of: make([]int32, n)},
		Destinations: []site.Destination{{Name: "mill"}, {Name: "waste", Waste: true}},
		Limits:       []site.Limit{{Name: "mill feed", Kind: site.Feed, Element: -1}},
	}
	evaluation := mine.Evaluate(p, schedule)
	npv, milled, dumped := evaluation.NPV, evaluation.Totals[1], evaluation.Totals[2]
	return &Schedule{
		Mine: Mine{Problem: p, Site: s}, NPV: npv, Bound: npv / 0.98, Gap: 0.02, Schedule: schedule,
		Tonnes: tabulate(testPeriods, func(t int) float64 { return milled[t] + dumped[t] }), Cash: evaluation.Cash, Values: evaluation.Cash,
		Destinations: []Delivery{
			{Name: "mill", Blocks: ones, Tonnes: milled, Grades: [][]float64{ones}, Produced: [][]float64{ones}},
			{Name: "waste", Blocks: ones, Tonnes: dumped, Grades: [][]float64{ones}, Produced: [][]float64{nil}},
		},
		Limits: []Limit{{
			Name: "mill feed", PriceUnit: "t", Value: milled, Max: slices.Repeat([]float64{capacity}, testPeriods),
			ShadowPrice: []float64{3, 4.25, 2, 0, 0, 1, 0, -7, 0, 0, 0, 0},
		}},
		History: []Moment{{0.1, 1.5 * npv, math.NaN()}, {0.4, npv / 0.98, 0.9 * npv}, {2, npv / 0.98, npv}},
	}
}
