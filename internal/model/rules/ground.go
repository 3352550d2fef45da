package rules

import (
	"sync"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// ground is a problem whose blocks have places on a grid.
type ground struct {
	*mine.Problem
	site *site.Site
	// rockAt gives each cell's block, or -1 for air and for cells without a block.
	rockAt []int32
	// area is the number of cells in a bench.
	area int
	// reverse returns the graph of what needs each block.
	reverse func() *upc.Graph
}

func newGround(p *mine.Problem, s *site.Site) *ground {
	g := &ground{Problem: p, site: s, rockAt: make([]int32, s.Grid.Cells()), area: s.Grid.Count[0] * s.Grid.Count[1]}
	g.reverse = sync.OnceValue(p.Precedence.Reverse)
	for cell := range g.rockAt {
		g.rockAt[cell] = -1
	}
	for b := range p.Blocks() {
		if !p.IsAir(b) {
			g.rockAt[s.Cell(b)] = int32(b)
		}
	}
	return g
}

// benches returns the number of benches, which count from the bottom up.
func (g *ground) benches() int { return g.site.Grid.Count[2] }

func (g *ground) bench(block int32) int { return g.site.Cell(int(block)) / g.area }

// tonnes counts each block as 1 where the model has no tonnes.
func (g *ground) tonnes(block int32) float64 {
	switch {
	case g.site.Tonnes != nil:
		return g.site.Tonnes[block]
	case g.IsAir(int(block)):
		return 0
	}
	return 1
}
