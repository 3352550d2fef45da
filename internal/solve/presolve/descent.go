package presolve

// A greatest descent of N benches is precedence with a lag: a unit is mined at
// least a period after all rock that it needs N or more benches higher.

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Front returns the graph, on some of a problem's blocks, of what each must follow by a
// period. The blocks must hold all the rock that they need, and no air that needs none.
func Front(p *mine.Problem, blocks []int32) *upc.Graph {
	return p.Precedence.Beyond(blocks, p.Digging.Grid, p.Digging.Cells, p.Digging.Descent)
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
	front, seenBy, linkedFrom := Front(p, blocks), make([]int, p.Blocks()), make([]int, len(members))
	for g, own := range members {
		var stack []int32
		meet := func(b int32) {
			if seenBy[b] != g+1 {
				seenBy[b], stack = g+1, append(stack, b)
			}
		}
		for _, b := range own {
			for _, i := range front.Needs(place[b], &scratch) {
				meet(blocks[i])
			}
		}
		for len(stack) > 0 {
			b := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if other := p.Groups.Of[b]; other != mine.NoGroup && linkedFrom[other] != g+1 {
				linkedFrom[other], links = g+1, append(links, upc.Link{From: int32(g), To: other, Back: 1})
			} else if p.IsAir(int(b)) {
				for _, above := range p.Precedence.Needs(b, &scratch) {
					meet(above)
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
