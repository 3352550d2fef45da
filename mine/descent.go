package mine

import "slices"

// descentCheck follows the chains of blocks that are worked in one period, and the air between them.
type descentCheck struct {
	*Problem
	grid *Digging
	// top gives each block that has been met the highest worked block that its chains reach.
	top     []int32
	scratch []int32
}

// The values of descentCheck.top that name no block.
const (
	noTop = -1
	unmet = -2
)

func newDescentCheck(p *Problem, grid *Digging) *descentCheck {
	return &descentCheck{Problem: p, grid: grid, top: slices.Repeat([]int32{unmet}, p.Blocks())}
}

func (c *descentCheck) bench(block int32) int {
	if block == noTop {
		return -1
	}
	_, _, z := c.grid.Place(block)
	return z
}

// each visits one period's blocks, with the top of each one's longest chain and the benches that it spans.
func (c *descentCheck) each(blocks []int32, visit func(block, top int32, benches int)) {
	met := slices.Clone(blocks)
	for _, b := range blocks {
		c.top[b] = b
	}
	for i := 0; c.Air != nil && i < len(met); i++ {
		for _, above := range c.Precedence.Needs(met[i], &c.scratch) {
			if c.Air[above] && c.top[above] == unmet {
				c.top[above], met = noTop, append(met, above)
			}
		}
	}
	// From the top down, one pass settles every chain that only rises.
	slices.SortStableFunc(met, func(a, b int32) int { return c.bench(b) - c.bench(a) })
	for changed := true; changed; {
		changed = false
		for _, b := range met {
			highest := c.bench(c.top[b])
			for _, above := range c.Precedence.Needs(b, &c.scratch) {
				if top := c.top[above]; top >= 0 && top != c.top[b] && c.bench(top) > highest {
					c.top[b], highest, changed = top, c.bench(top), true
				}
			}
		}
	}
	for _, b := range blocks {
		visit(b, c.top[b], c.bench(c.top[b])-c.bench(b)+1)
	}
	for _, b := range met {
		c.top[b] = unmet
	}
}

// Descents returns, for each period, the most benches that a chain of its blocks spans on this grid.
// The problem need not have the Digging as its own.
func (d *Digging) Descents(p *Problem, s *Schedule) []int {
	e := evaluator{Problem: p, result: &Evaluation{}}
	e.admit(s.Parcels)
	descents, c := make([]int, p.Periods), newDescentCheck(p, d)
	for t, blocks := range e.worked() {
		c.each(blocks, func(_, _ int32, benches int) { descents[t] = max(descents[t], benches) })
	}
	return descents
}
