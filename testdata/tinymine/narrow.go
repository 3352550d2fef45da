package tinymine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// The destinations of a narrow mine.
const (
	toMill = iota
	toWaste
	toStock
)

// Narrow returns a mine of four benches, each of up to the given width and depth in blocks, and a random schedule. Its limits
// on movement, feed and head grade are bands of 0.1 to 2% round that schedule's totals. Some have a stockpile, and some weigh millions of tonnes.
func Narrow(seed uint64, width int) (*mine.Problem, *mine.Schedule) {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0xba9d))}
	g.Problem = &mine.Problem{Name: fmt.Sprint("narrow ", seed), Periods: 2 + g.IntN(4), DiscountRate: 0.1}
	lists := g.benches(width-g.IntN(2), 1+g.IntN(width))
	g.addGrades()
	known := g.randomSchedule(lists)
	totals := make([]float64, g.Periods*quantities)
	for _, c := range known.Parcels {
		for k := range quantities {
			totals[int(c.Period)*quantities+k] += g.Quantities[k].Of(int(c.Block), int(c.Destination))
		}
	}
	if len(g.Destinations) > toStock {
		g.addHeap(known, totals)
	}
	g.addBands(totals)
	return g.Problem, known
}

// benches numbers blocks from the top. Each needs the one above it, and that one's four neighbours.
func (g *generator) benches(nx, ny int) [][]int32 {
	g.n = 4 * nx * ny
	lists := make([][]int32, g.n)
	for b := nx * ny; b < g.n; b++ {
		for _, step := range [][2]int{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			if x, y := b%nx+step[0], b/nx%ny+step[1]; x >= 0 && x < nx && y >= 0 && y < ny {
				lists[b] = append(lists[b], int32(b-nx*ny+step[0]+nx*step[1]))
			}
		}
	}
	g.Precedence, _ = upc.FromLists(lists) // every arc is in range
	return lists
}

func (g *generator) addGrades() {
	g.Destinations = []mine.Destination{{Name: "mill"}, {Name: "waste"}, {Name: "stock"}}[:2+count(g.oneIn(3))]
	g.Quantities = make([]mine.Quantity, quantities)
	for k := range g.Quantities {
		for range g.Destinations {
			g.Quantities[k].Amount = append(g.Quantities[k].Amount, make([]float64, g.n))
		}
	}
	g.Quantities[value].Price = slices.Repeat([]float64{1}, g.Periods)
	size := math.Pow(1000, float64(g.IntN(3)))
	for b := range g.n {
		tonnes, grade := size*(2+g.Float64()), math.Exp(0.7*g.NormFloat64())
		for d := range g.Destinations {
			g.Quantities[value].Amount[d][b], g.Quantities[moved].Amount[d][b] = -2*tonnes, tonnes
		}
		g.Quantities[value].Amount[toMill][b] += tonnes * (15*grade - 8)
		g.Quantities[milled].Amount[toMill][b], g.Quantities[metal].Amount[toMill][b] = tonnes, tonnes*grade
		if len(g.Destinations) > toStock {
			g.Destinations[toStock].Barred = append(g.Destinations[toStock].Barred, grade < heapGrade)
			g.Quantities[stocked].Amount[toStock][b] = tonnes
		}
	}
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// randomSchedule mines two thirds of the blocks in a random order.
func (g *generator) randomSchedule(lists [][]int32) *mine.Schedule {
	s, mined, total := &mine.Schedule{}, make([]bool, g.n), 2*g.n/3
	for len(s.Parcels) < total {
		b := g.IntN(g.n)
		if mined[b] || slices.ContainsFunc(lists[b], func(above int32) bool { return !mined[above] }) {
			continue
		}
		d := int32(toMill)
		if g.oneIn(3) {
			d = 1 + g.Int32N(int32(len(g.Destinations)-1))
		}
		if !g.Allows(b, int(d)) {
			d = toWaste
		}
		mined[b], s.Parcels = true, append(s.Parcels, mine.Parcel{Block: int32(b), Destination: d, Period: int32(len(s.Parcels) * g.Periods / total), Fraction: 1})
	}
	return s
}

// heapGrade is the least that the stockpile takes, and the grade at which it is reclaimed.
const heapGrade = 0.6

// addHeap has the schedule reclaim half of the stockpile in each period, and adds that to the totals.
func (g *generator) addHeap(known *mine.Schedule, totals []float64) {
	amount := make([]float64, quantities)
	amount[value], amount[milled], amount[metal], amount[reclaimed] = 15*heapGrade-8.5, 1, heapGrade, 1
	g.Flows = []mine.Flow{{Name: "reclaim", Max: float64(g.n) * slices.Max(g.Quantities[moved].Amount[toMill]), Amount: amount}}
	known.Levels = [][]float64{make([]float64, g.Periods)}
	held := 0.0
	for t := range g.Periods {
		g.addBalance(t)
		known.Levels[0][t], held = held/2, held/2+totals[t*quantities+stocked]
		for k, each := range amount {
			totals[t*quantities+k] += each * known.Levels[0][t]
		}
	}
}

func (g *generator) addBands(totals []float64) {
	width, kinds := 0.001*math.Pow(20, g.Float64()), 1+g.IntN(7)
	band := func(centre float64) (low, high float64) {
		low = centre * (1 - width*g.Float64())
		return low, low + width*centre
	}
	for t := range g.Periods {
		own := totals[t*quantities:]
		for i, k := range []int{moved, milled} {
			row := mine.Row{Name: []string{"movement", "feed"}[i], Period: t, Terms: []mine.Term{{Quantity: k, Period: t, Factor: 1}}}
			if row.Min, row.Max = band(own[k]); kinds>>i&1 == 0 {
				row.Min = math.Inf(-1)
			}
			g.Rows = append(g.Rows, row)
		}
		if kinds&4 != 0 && own[milled] > 0 {
			low, high := band(own[metal] / own[milled])
			blend := func(grade float64) []mine.Term {
				return []mine.Term{{Quantity: metal, Period: t, Factor: 1}, {Quantity: milled, Period: t, Factor: -grade}}
			}
			g.Rows = append(g.Rows, mine.Row{Name: "least grade", Period: t, Max: math.Inf(1), Terms: blend(low)},
				mine.Row{Name: "most grade", Period: t, Min: math.Inf(-1), Terms: blend(high)})
		}
	}
}
