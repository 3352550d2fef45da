package shells

import (
	"math"
	"reflect"
	"testing"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// twoColumns has ore worth 100 and 20 on its lower bench, each under waste that
// costs 10. Every block weighs 1 t, and money halves in value each period.
func twoColumns(t *testing.T, capacity ...float64) (*mine.Problem, *site.Site) {
	g, err := upc.NewGrid(2, 1, 2, [][]upc.Offset{{{DZ: 1}}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	tonnes := []float64{1, 1, 1, 1}
	p := &mine.Problem{
		Precedence: g, Periods: 2, DiscountRate: 1, Destinations: make([]mine.Destination, 2),
		Quantities: []mine.Quantity{
			{Amount: [][]float64{{-10, -10, -10, -10}, {100, 20, -15, -15}}, Price: []float64{1, 1}},
			{Amount: [][]float64{tonnes, tonnes}},
		},
		// A row with negative use is no capacity, and must not pace the dig.
		Rows: []mine.Row{{Min: math.Inf(-1), Max: 1, Terms: []mine.Term{{Factor: 1}}}},
	}
	for period, most := range capacity {
		p.Rows = append(p.Rows, mine.Row{Period: period, Min: math.Inf(-1), Max: most, Terms: []mine.Term{{Quantity: 1, Period: period, Factor: 1}}})
	}
	return p, &site.Site{
		Grid: site.IndexGrid([3]int{2, 1, 2}, [3]float64{1, 1, 1}, [3]float64{}), Tonnes: tonnes,
		Elements: []site.Element{{Metal: []float64{7, 2, 0.5, 0.5}}}, Destinations: []site.Destination{{Waste: true}, {}},
	}
}

func TestTable(t *testing.T) {
	for name, c := range map[string]struct {
		capacity    []float64
		best, worst [2]float64
	}{
		"unlimited":        {nil, [2]float64{90, 100}, [2]float64{90, 100}},
		"a shell a period": {[]float64{2, 2}, [2]float64{90, 90 + 10.0/2}, [2]float64{90, -20 + 120.0/2}},
		"past the horizon": {[]float64{1, 1}, [2]float64{40, 40 - 10.0/4 + 20.0/8}, [2]float64{40, -15 + 60.0/4 + 60.0/8}},
		"a late start":     {[]float64{0, 4}, [2]float64{45, 50}, [2]float64{45, 50}},
		"an early end":     {[]float64{2, 0}, [2]float64{90, 90}, [2]float64{90, -20}},
	} {
		for _, placed := range []bool{true, false} {
			p, s := twoColumns(t, c.capacity...)
			if !placed {
				s.Grid = nil
			}
			nest, err := ForFactors(t.Context(), p, s, []float64{0.5, 1}, 1)
			if err != nil {
				t.Fatal(err)
			}
			want := []Row{
				{1, new(0.5), nil, 2, &Tonnage{2, 1, 1, []float64{7}}, 90, c.best[0], c.worst[0]},
				{2, new(1.0), nil, 4, &Tonnage{4, 2, 2, []float64{9}}, 100, c.best[1], c.worst[1]},
			}
			if got := Table(p, s, nest); !reflect.DeepEqual(got, want) || Paced(p) != (c.capacity != nil) {
				t.Errorf("%s: got %+v, want %+v", name, got, want)
			}
		}
	}
}
