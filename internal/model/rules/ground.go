package rules

import (
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Ground is a problem whose blocks have places on a grid.
type Ground struct {
	// Floor is the least mining width in cells, which may exceed the grid, or 0 for none.
	Floor [2]int
	*mine.Problem
	Site *site.Site
	// RockAt gives each cell's block, or -1 for air and for cells without a block.
	RockAt []int32
	// Area is the number of cells in a bench.
	Area int
}

// NewGround places the blocks of a problem whose site has a Grid.
func NewGround(p *mine.Problem, s *site.Site) *Ground {
	g := &Ground{Problem: p, Site: s, RockAt: make([]int32, s.Grid.Cells()), Area: s.Grid.Count[0] * s.Grid.Count[1]}
	for cell := range g.RockAt {
		g.RockAt[cell] = -1
	}
	for b := range p.Blocks() {
		if !p.IsAir(b) {
			g.RockAt[s.Cell(b)] = int32(b)
		}
	}
	return g
}

// Benches returns the number of benches, which count from the bottom up.
func (g *Ground) Benches() int { return g.Site.Grid.Count[2] }

// Bench returns the bench of a block.
func (g *Ground) Bench(block int32) int { return g.Site.Cell(int(block)) / g.Area }
