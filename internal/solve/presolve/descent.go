package presolve

// A greatest descent of N benches is precedence with a lag: a unit is mined at
// least a period after all rock that it needs N or more benches higher. Air has no
// lags, or a chain through a void would wait once to reach it and again to leave it.

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Front returns the graph, on some of a problem's blocks, of what each must follow by a
// period. The blocks must hold all the rock that they need, and no air that needs none.
func Front(p *mine.Problem, blocks []int32) *upc.Graph {
	return p.Precedence.Beyond(blocks, p.Digging.Grid, p.Digging.Cells, p.Air, p.Digging.Descent)
}

// descentLinks returns the lags that the descent puts between groups.
func descentLinks(p *mine.Problem, members [][]int32) (links []upc.Link) {
	needed, sky := make([]bool, p.Blocks()), skyOf(p)
	for b, g := range p.Groups.Of {
		needed[b] = g != mine.NoGroup
	}
	p.Precedence.Close(needed)
	var blocks, scratch []int32
	place := make([]int32, p.Blocks())
	for b, in := range needed {
		if in && (sky == nil || !sky[b]) {
			place[b], blocks = int32(len(blocks)), append(blocks, int32(b))
		}
	}
	front, linkedFrom := Front(p, blocks), make([]int, len(members))
	for g, own := range members {
		for _, b := range own {
			for _, i := range front.Needs(place[b], &scratch) {
				if other := p.Groups.Of[blocks[i]]; other != mine.NoGroup && linkedFrom[other] != g+1 {
					linkedFrom[other], links = g+1, append(links, upc.Link{From: int32(g), To: other, Back: 1})
				}
			}
		}
	}
	return links
}

// HasLags reports whether any unit must follow another by a period or more.
func (m *Model) HasLags() bool {
	return m.Lagged != nil || slices.ContainsFunc(m.Links, func(link upc.Link) bool { return link.Back > 0 })
}

// Delay puts each unit's period off as far as all precedence demands.
func (m *Model) Delay(periods []int32) {
	var scratch []int32
	for changed := true; changed; {
		m.Graph.Delay(periods, m.Links, m.Periods)
		changed = false
		// Units run from the deepest, so going backwards settles most of them in one pass.
		for u := int32(m.Units()) - 1; u >= 0 && m.Lagged != nil; u-- {
			period := periods[u]
			for _, v := range m.Graph.Needs(u, &scratch) {
				period = max(period, periods[v])
			}
			for _, v := range m.Lagged.Needs(u, &scratch) {
				period = max(period, min(periods[v]+1, int32(m.Periods)))
			}
			periods[u], changed = period, changed || period != periods[u]
		}
	}
}
