package phases

// Nested shells are the best pits for their sizes, but their sizes jump: a small
// rise in price may bring in most of a deposit at once, and no shell lies in that
// gap. So a large shell is entered cone by cone instead, from whichever side
// gains value soonest. Any run of whole cones keeps the slopes.

import (
	"cmp"
	"slices"
)

// steps regroups a layout of shells into about count parts of like tonnage.
func (m *pace) steps(shells *layout, count int) *layout {
	members := make([][]int32, len(shells.names))
	total := 0.0
	for b, shell := range shells.phase {
		if shell != outside {
			members[shell], total = append(members[shell], int32(b)), total+m.tonnes(int32(b))
		}
	}
	steps := newLayout(m.ground, nil)
	size, filled := total/float64(count), 0.0
	take := func(blocks []int32) {
		if len(steps.names) == 0 || filled >= size {
			steps.names, filled = append(steps.names, ""), 0
		}
		for _, b := range blocks {
			steps.phase[b], filled = int32(len(steps.names)-1), filled+m.tonnes(b)
		}
	}
	c := coner{pace: m, shells: shells, visit: make([]int32, m.Blocks())}
	for _, blocks := range members {
		if m.weigh(blocks) <= size {
			take(blocks)
			continue
		}
		// The pit before a jump is worth keeping as a choice, however small its last part.
		if filled > size/4 {
			filled = size
		}
		for _, cone := range c.bestCones(blocks) {
			take(cone)
		}
	}
	steps.dropEmpty()
	return steps
}

func (m *pace) weigh(blocks []int32) (tonnes float64) {
	for _, b := range blocks {
		tonnes += m.tonnes(b)
	}
	return tonnes
}

type coner struct {
	*pace
	shells  *layout
	visit   []int32
	round   int32
	scratch []int32
}

// bestCones splits one shell into cones, each on top of those before it.
func (c *coner) bestCones(blocks []int32) (best [][]int32) {
	var bestArea float64
	for _, rank := range c.rankings() {
		type seed struct {
			block int32
			rank  float64
		}
		var seeds []seed
		for _, b := range blocks {
			if c.value[b] > 0 {
				seeds = append(seeds, seed{b, rank(b)})
			}
		}
		slices.SortFunc(seeds, func(a, b seed) int { return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.block, b.block)) })
		c.round++
		var cones [][]int32
		for _, s := range seeds {
			if cone := c.cone(s.block); cone != nil {
				cones = append(cones, cone)
			}
		}
		cones = append(cones, slices.DeleteFunc(slices.Clone(blocks), func(b int32) bool { return c.visit[b] == c.round }))
		if area := c.area(cones); best == nil || area > bestArea {
			best, bestArea = cones, area
		}
	}
	return best
}

// rankings returns the ways into a shell: from the top, and sloping down from each of eight sides.
func (c *coner) rankings() []func(block int32) float64 {
	size := c.Site.Grid.Size
	along := func(east, north, down float64) func(int32) float64 {
		return func(block int32) float64 {
			at := c.Site.Index(int(block))
			return float64(east*size[0]*float64(at[0])) + float64(north*size[1]*float64(at[1])) - float64(down*size[2]*float64(at[2]))
		}
	}
	rankings := []func(int32) float64{along(0, 0, 1)}
	for _, side := range [][2]float64{{1, 0}, {0.7, 0.7}, {0, 1}, {-0.7, 0.7}, {-1, 0}, {-0.7, -0.7}, {0, -1}, {0.7, -0.7}} {
		rankings = append(rankings, along(side[0], side[1], 0.25))
	}
	return rankings
}

// cone returns what a block needs in its own shell and no cone of this round has taken.
func (c *coner) cone(apex int32) []int32 {
	if c.visit[apex] == c.round {
		return nil
	}
	c.visit[apex] = c.round
	cone := []int32{apex}
	for i := 0; i < len(cone); i++ {
		for _, above := range c.Precedence.Needs(cone[i], &c.scratch) {
			if c.visit[above] != c.round && c.shells.phase[above] == c.shells.phase[apex] {
				c.visit[above], cone = c.round, append(cone, above)
			}
		}
	}
	return cone
}

// area is that under the curve of value against tonnes.
func (c *coner) area(cones [][]int32) (area float64) {
	value := 0.0
	for _, cone := range cones {
		before := value
		for _, b := range cone {
			value += c.value[b]
		}
		area += float64(c.weigh(cone) * (before + value))
	}
	return area
}
