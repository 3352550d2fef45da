package tinymine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Gridded is New on a grid of the given size, with a width, a descent or both. These turn up
// too: oblong widths, sky, voids, zones of different slopes, cells without a block, and arcs that do not rise.
func Gridded(seed uint64, size [3]int) *mine.Problem {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0x9d1d))}
	g.Problem = &mine.Problem{Name: fmt.Sprint("gridded ", seed), Periods: 1 + g.IntN(3), DiscountRate: float64(g.IntN(4)) / 10, Digging: &mine.Digging{Grid: size}}
	g.addGrid()
	g.addAmounts()
	g.addRows()
	g.addRules()
	d := g.Digging
	if !g.oneIn(3) {
		d.Width = [2]int{2 + g.IntN(min(size[0]-1, 2)), 1 + g.IntN(min(size[1], 3))}
	}
	if !d.HasWidth() || g.oneIn(2) {
		d.Descent = 1 + g.IntN(max(size[2]-1, 1))
	}
	return g.Problem
}

func (g *generator) addGrid() {
	size := g.Digging.Grid
	g.n = size[0] * size[1] * size[2]
	patterns := [][]upc.Offset{
		{{DZ: 1}, {DX: -1, DZ: 1}, {DX: 1, DZ: 1}, {DY: -1, DZ: 1}, {DY: 1, DZ: 1}},
		{{DZ: 1}, {DX: -1, DZ: 2}, {DX: 1, DZ: 2}, {DX: 1, DY: 1, DZ: 3}},
		{{DZ: 1}, {DX: 2, DZ: 1}},
	}[g.IntN(3):]
	var zones []uint8
	for cell, zoned := 0, g.oneIn(4); zoned && cell < g.n; cell++ {
		zones = append(zones, uint8(g.IntN(len(patterns))))
	}
	g.Precedence, _ = upc.NewGrid(size[0], size[1], size[2], patterns, zones) // the patterns are valid
	if g.oneIn(4) {
		g.scatter()
	}
	g.Air = make([]bool, g.n)
	voids, hilly := g.oneIn(2), g.oneIn(2)
	for b := 1; b < g.n; b++ {
		x, _, z := g.Digging.Place(int32(b))
		g.Air[b] = voids && g.oneIn(5) || hilly && z >= size[2]-1-x/3%2 && x%5 > 1
	}
}

// scatter drops some cells, and adds arcs in any direction.
func (g *generator) scatter() {
	for cell := range int32(g.n) {
		if cell == 0 || !g.oneIn(8) {
			g.Digging.Cells = append(g.Digging.Cells, cell)
		}
	}
	part := g.Precedence.Subgraph(g.Digging.Cells)
	g.n = part.Nodes()
	lists := make([][]int32, g.n)
	for b := range lists {
		if lists[b] = part.Needs(int32(b), nil); g.oneIn(g.n/2 + 1) {
			lists[b] = append(lists[b], g.Int32N(int32(g.n)))
		}
	}
	g.Precedence, _ = upc.FromLists(lists) // every arc is in range
}

// Needed returns what a block needs, however indirectly, and the block itself.
func Needed(p *mine.Problem, block int32) []bool {
	needed := make([]bool, p.Blocks())
	needed[block] = true
	p.Precedence.Close(needed)
	return needed
}

// OneWay leaves a problem only its first destination and no flows, so that its units' periods settle a schedule.
func OneWay(p *mine.Problem) *mine.Problem {
	p.Destinations, p.Flows = p.Destinations[:1], nil
	for k := range p.Quantities {
		p.Quantities[k].Amount = p.Quantities[k].Amount[:1]
	}
	p.Rows = slices.DeleteFunc(p.Rows, func(row mine.Row) bool { return row.Entries != nil })
	return p
}

// BestSequence returns the highest NPV from sending each unit whole to the first destination, or -Inf if
// no such schedule is feasible. It tries every sequence in which no block comes before a later-numbered need.
func BestSequence(p *mine.Problem) float64 {
	best, periods := math.Inf(-1), make([]int, p.Blocks())
	var extend func(b int, parcels []mine.Parcel)
	extend = func(b int, parcels []mine.Parcel) {
		if b < 0 {
			if e := mine.Evaluate(p, &mine.Schedule{Parcels: parcels}); e.Feasible() {
				best = max(best, e.NPV)
			}
			return
		}
		first := p.FirstPeriod(b)
		for _, above := range p.Precedence.Needs(int32(b), nil) {
			if int(above) > b {
				first = max(first, periods[above])
			}
		}
		if p.IsAir(b) {
			periods[b] = first
			extend(b-1, parcels)
			return
		}
		for periods[b] = first; periods[b] < p.Periods; periods[b]++ {
			extend(b-1, append(parcels, mine.Parcel{Block: int32(b), Period: int32(periods[b]), Fraction: 1}))
		}
		extend(b-1, parcels)
	}
	extend(p.Blocks()-1, nil)
	return best
}
