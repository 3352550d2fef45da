package engine

// Problem: the smallest optimal pit of one vertical section.
//
// Method: the dynamic programme of Lerchs and Grossmann (1965). A pit is a depth
// for each column, and the slopes tie only neighbouring columns. The paper lets
// their depths differ by one; here the allowed steps are read from the arcs.
//
// Invariant: best[d] is the greatest weight of the columns so far, when the last
// is dug to depth d. Ties go to the shallower depth, which gives the smallest pit.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/upc"
)

const errNotSection = UnsuitedError("it needs a model that is one block thick")

// column is one stack of a section. A depth counts the nodes dug from its top.
type column struct {
	nodes []int32
	// left and right give, by depth, the least depth of each neighbour.
	left, right []int
}

func section(ctx context.Context, p Problem, prove bool) (pit []bool, flows []upc.Flow, err error) {
	columns, err := stackColumns(p)
	if err != nil {
		return nil, nil, err
	}
	pit = make([]bool, len(p.Weights))
	for j, depth := range bestDepths(columns, p.Weights) {
		for _, v := range columns[j].nodes[:depth] {
			pit[v] = true
		}
	}
	if prove {
		// The programme has no flow of its own, but any maximum flow proves an optimal pit.
		flows, err = tunedFlow(ctx, p)
	}
	return pit, flows, err
}

func bestDepths(columns []column, weights []int64) []int {
	const impossible = math.MinInt64
	best, before := []int64{0}, column{right: []int{0}}
	arrows := make([][]int, len(columns))
	for j, c := range columns {
		next := slices.Repeat([]int64{impossible}, len(c.nodes)+1)
		arrows[j] = make([]int, len(next))
		var dug int64
		for depth := range next {
			if depth > 0 {
				dug += weights[c.nodes[depth-1]]
			}
			for d := c.left[depth]; d < len(best) && before.right[d] <= depth; d++ {
				if best[d] != impossible && best[d]+dug > next[depth] {
					next[depth], arrows[j][depth] = best[d]+dug, d
				}
			}
		}
		best, before = next, c
	}
	depths, depth := make([]int, len(columns)), slices.Index(best, slices.Max(best))
	for j := range slices.Backward(columns) {
		depths[j], depth = depth, arrows[j][depth]
	}
	return depths
}

// stackColumns lays the nodes out, and refuses arcs that the programme would not honour.
func stackColumns(p Problem) ([]column, error) {
	if p.Place == nil {
		return nil, errNotSection
	}
	var columns []column
	var spread [2]bool
	columnOf, depthOf := make([]int, len(p.Weights)), make([]int, len(p.Weights))
	for _, v := range slices.Backward(p.bottomUp()) {
		at, origin := p.Place(int(v)), p.Place(0)
		spread = [2]bool{spread[0] || at[0] != origin[0], spread[1] || at[1] != origin[1]}
		j := at[0] + at[1] // one of the two is constant
		for j >= len(columns) {
			columns = append(columns, column{left: []int{0}, right: []int{0}})
		}
		columns[j].nodes = append(columns[j].nodes, v)
		columnOf[v], depthOf[v] = j, len(columns[j].nodes)
	}
	if spread[0] && spread[1] {
		return nil, errNotSection
	}
	var scratch []int32
	for j := range columns {
		c := &columns[j]
		for above, v := range c.nodes {
			heads, left, right := p.Graph.Needs(v, &scratch), c.left[above], c.right[above]
			if above > 0 && !slices.Contains(heads, c.nodes[above-1]) {
				return nil, UnsuitedError("it needs every block to need the one above it")
			}
			for _, head := range heads {
				switch columnOf[head] {
				case j - 1:
					left = max(left, depthOf[head])
				case j + 1:
					right = max(right, depthOf[head])
				}
			}
			c.left, c.right = append(c.left, left), append(c.right, right)
		}
	}
	for v, j := range columnOf {
		for _, head := range p.Graph.Needs(int32(v), &scratch) {
			if impliedDepth(columns, j, depthOf[v], columnOf[head]) < depthOf[head] {
				return nil, UnsuitedError("it needs slopes that step from each column to the next, such as 45 degrees on cubes")
			}
		}
	}
	return columns, nil
}

// impliedDepth returns the depth in one column that the steps from another force.
func impliedDepth(columns []column, from, depth, to int) int {
	for ; from < to; from++ {
		depth = columns[from].right[depth]
	}
	for ; from > to; from-- {
		depth = columns[from].left[depth]
	}
	return depth
}
