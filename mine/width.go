package mine

import "slices"

// widthCheck finds slivers by counting cells in rectangles, with summed-area tables.
type widthCheck struct {
	*Digging
	rock []bool // by cell
}

func newWidthCheck(p *Problem) *widthCheck {
	d := p.Digging
	c := &widthCheck{Digging: d, rock: make([]bool, d.Grid[0]*d.Grid[1]*d.Grid[2])}
	for b := range int32(p.Blocks()) {
		c.rock[c.cell(d.Place(b))] = !p.IsAir(int(b))
	}
	return c
}

func (c *widthCheck) cell(x, y, z int) int { return x + c.Grid[0]*(y+c.Grid[1]*z) }

// slivers returns those among one period's blocks.
func (c *widthCheck) slivers(worked []int32) (slivers []int32) {
	benches := make([][]int32, c.Grid[2])
	for _, b := range worked {
		_, _, z := c.Place(b)
		benches[z] = append(benches[z], b)
	}
	for z, blocks := range benches {
		if len(blocks) > 0 {
			slivers = append(slivers, c.sliversOn(z, blocks)...)
		}
	}
	slices.Sort(slivers)
	return slivers
}

func (c *widthCheck) sliversOn(z int, blocks []int32) []int32 {
	wx, wy := max(c.Width[0], 1), max(c.Width[1], 1)
	// Only floors within a width of the blocks can matter.
	x0, y0, x1, y1 := c.Grid[0], c.Grid[1], 0, 0
	for _, b := range blocks {
		x, y, _ := c.Place(b)
		x0, y0, x1, y1 = min(x0, x), min(y0, y), max(x1, x), max(y1, y)
		c.rock[c.cell(x, y, z)] = false
	}
	x0, y0, x1, y1 = max(x0-wx, 0), max(y0-wy, 0), min(x1+wx+1, c.Grid[0]), min(y1+wy+1, c.Grid[1])
	blocked := newAreaSums(x0, y0, x1, y1, func(x, y int) bool { return c.rock[c.cell(x, y, z)] })
	corners := newAreaSums(x0, y0, x1, y1, func(x, y int) bool { return x+wx <= x1 && y+wy <= y1 && blocked.count(x, y, x+wx, y+wy) == 0 })
	return slices.DeleteFunc(blocks, func(b int32) bool {
		x, y, _ := c.Place(b)
		c.rock[c.cell(x, y, z)] = true
		return corners.count(x-wx, y-wy, x+2, y+2) > 0
	})
}

// areaSums counts the marked cells in any rectangle. Upper limits are exclusive.
type areaSums struct {
	x0, y0, x1, y1 int
	sums           []int32
}

func newAreaSums(x0, y0, x1, y1 int, marked func(x, y int) bool) *areaSums {
	stride := x1 - x0 + 1
	a := &areaSums{x0, y0, x1, y1, make([]int32, stride*(y1-y0+1))}
	for y := y0; y < y1; y++ {
		inRow := int32(0)
		for x := x0; x < x1; x++ {
			if marked(x, y) {
				inRow++
			}
			at := (y-y0+1)*stride + x - x0 + 1
			a.sums[at] = a.sums[at-stride] + inRow
		}
	}
	return a
}

func (a *areaSums) count(x0, y0, x1, y1 int) int32 {
	before := func(x, y int) int32 {
		return a.sums[(min(max(y, a.y0), a.y1)-a.y0)*(a.x1-a.x0+1)+min(max(x, a.x0), a.x1)-a.x0]
	}
	return before(x1, y1) - before(x0, y1) - before(x1, y0) + before(x0, y0)
}
