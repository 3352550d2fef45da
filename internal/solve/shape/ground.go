// Package shape anneals nested pits under a least width. Each block has a label,
// such as its period or phase, and the last label means that it stays in the ground.
//
// Problem: raise an objective, and leave no sliver (see mine.Digging).
//
// Method: simulated annealing. A move gives a block, a strip or a whole floor its
// neighbour's label, and takes along what precedence demands. Slivers pay a fine
// that the caller raises, so thin walls merge into pushbacks while it is still hot.
//
// Invariant: precedence, lags, and earliest and latest labels hold after every move.
package shape

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// Label is a period or a phase.
type Label = int16

// Ground is what every shape on one model shares. It never changes.
type Ground struct {
	// Outside is the label of what is never mined, and the number of the others.
	Outside Label
	// Width is that of a floor, and at least 1 along each axis.
	Width [2]int

	blocks           int32
	earliest, latest []int32
	// toward holds the arcs that a move must follow: what a block needs if it
	// advances, and what needs it if it is put off.
	toward [2]arcs
	// sinks says that some block needs a lower one.
	sinks bool

	places []place
	// cells maps a box round the blocks to a block, or to one of the two stand-ins.
	cells     []int32
	box       [3]int
	rock, air int32
	isAir     []bool
	floorPlan
}

const (
	advance = iota
	postpone
)

type arcs struct {
	graph, lagged *upc.Graph
	links         [][]upc.Link // by block, each leading to its To; nil without links
}

type place struct {
	cell    int32
	x, y, z int16
}

// NewGround lays out a model without groups, whose problem has a Digging. The labels are its periods.
func NewGround(m *presolve.Model) *Ground {
	d, n := m.Problem.Digging, int32(m.Blocks())
	g := &Ground{Outside: Label(m.Periods), Width: [2]int{max(d.Width[0], 1), max(d.Width[1], 1)}, blocks: n, earliest: m.Earliest, latest: m.Limits().Last,
		places: make([]place, n), rock: n, air: n + 1, isAir: make([]bool, n)}
	forward := m.Graph
	g.toward = [2]arcs{{graph: forward, lagged: m.Lagged}, {graph: forward.Reverse()}}
	if m.Lagged != nil {
		g.toward[postpone].lagged = m.Problem.Precedence.Reverse().Beyond(m.Source, d.Grid, d.Cells, m.Problem.Air, -d.Descent)
	}
	if len(m.Links) > 0 {
		up, down := make([][]upc.Link, n), make([][]upc.Link, n)
		for _, link := range m.Links {
			up[link.From], down[link.To] = append(up[link.From], link), append(down[link.To], upc.Link{From: link.To, To: link.From, Back: link.Back})
		}
		g.toward[advance].links, g.toward[postpone].links = up, down
	}
	g.placeBlocks(m)
	var scratch []int32
	for b := range n {
		g.sinks = g.sinks || slices.ContainsFunc(forward.Needs(b, &scratch), func(above int32) bool { return g.places[above].z < g.places[b].z })
	}
	g.layOutFloors()
	return g
}

// placeBlocks fills a box that reaches two widths beyond the blocks. No floor fits beyond the grid, so that counts as rock.
func (g *Ground) placeBlocks(m *presolve.Model) {
	p, d := m.Problem, m.Problem.Digging
	low, high, margin := d.Grid, [3]int{}, [3]int{2 * g.Width[0], 2 * g.Width[1], 1}
	for _, source := range m.Source {
		x, y, z := d.Place(source)
		for axis, at := range [3]int{x, y, z} {
			low[axis], high[axis] = min(low[axis], at), max(high[axis], at)
		}
	}
	for axis := range low {
		low[axis] = min(low[axis], high[axis]) - margin[axis]
		g.box[axis] = high[axis] + margin[axis] + 1 - low[axis]
	}
	g.cells = slices.Repeat([]int32{g.rock}, g.box[0]*g.box[1]*g.box[2])
	for cell := range g.cells {
		x, y := cell%g.box[0]+low[0], cell/g.box[0]%g.box[1]+low[1]
		if x >= 0 && x < d.Grid[0] && y >= 0 && y < d.Grid[1] {
			g.cells[cell] = g.air
		}
	}
	numbers := m.Places()
	for source, b := range numbers {
		x, y, z := d.Place(int32(source))
		if x, y, z = x-low[0], y-low[1], z-low[2]; uint(x) >= uint(g.box[0]) || uint(y) >= uint(g.box[1]) || uint(z) >= uint(g.box[2]) {
			continue
		}
		cell := int32(x + g.box[0]*(y+g.box[1]*z))
		if b >= 0 {
			g.places[b], g.isAir[b] = place{cell, int16(x), int16(y), int16(z)}, p.IsAir(source)
		} else {
			b = g.rock
		}
		if !p.IsAir(source) {
			g.cells[cell] = b
		}
	}
}

// WithLabels returns the ground for labels that are not periods, and so have no lags and no earliest. What is due keeps some label.
func (g *Ground) WithLabels(labels int) *Ground {
	other := *g
	other.Outside, other.earliest = Label(labels), make([]int32, g.blocks)
	other.latest = make([]int32, g.blocks)
	for b, latest := range g.latest {
		other.latest[b] = int32(labels - count(latest < int32(g.Outside)))
	}
	other.toward = [2]arcs{{graph: g.toward[advance].graph}, {graph: g.toward[postpone].graph}}
	return &other
}

func (g *Ground) hasLags() bool {
	return g.toward[advance].lagged != nil || g.toward[advance].links != nil
}

// Bench returns a block's bench, counted from just below the model's lowest.
func (g *Ground) Bench(block int32) int { return int(g.places[block].z) }

// Benches returns more than any Bench.
func (g *Ground) Benches() int { return g.box[2] }
