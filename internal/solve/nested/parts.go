// Package nested finds nested pits by closures on parts of one graph. Each part is
// copied out with only its own arcs, so it fits the cache, and parts run side by side.
package nested

import (
	"context"
	"slices"
	"sync"

	"github.com/pitplan/pitplan/upc"
)

// Parts is a graph from which parts are cut. Goroutines may share it.
type Parts struct {
	graph *upc.Graph
	// links is by node, and nil if there are none.
	links   [][]int32
	threads int
	// reversed says that the graph and links are turned round.
	reversed bool
	cutters  sync.Pool
}

// NewParts takes the links as plain arcs, whatever their lags.
func NewParts(g *upc.Graph, links []upc.Link, threads int) *Parts {
	p := &Parts{graph: g, threads: threads}
	if len(links) > 0 {
		p.links = make([][]int32, g.Nodes())
	}
	for _, link := range links {
		p.links[link.From] = append(p.links[link.From], link.To)
	}
	p.cutters.New = func() any { return &cutter{place: make([]int32, g.Nodes())} }
	return p
}

// NewReversedParts is NewParts for shells whose weights sum to about 0. Their closures are found from the
// other side, which takes 40% less time, and are the largest of the heaviest. It serves only Close and Split.
func NewReversedParts(g *upc.Graph, links []upc.Link, threads int) *Parts {
	turned := make([]upc.Link, len(links))
	for i, link := range links {
		turned[i] = upc.Link{From: link.To, To: link.From}
	}
	p := NewParts(g.Reverse(), turned, threads)
	p.reversed = true
	return p
}

// cutter is the memory for one part. place holds each of its nodes' number plus 1, and is otherwise 0.
type cutter struct{ place, start, heads, scratch []int32 }

// usualArcs is the most arcs a node that a part is given room for at once.
const usualArcs = 32

// on runs a job on the graph of some nodes, renumbered by their place in the list.
func (p *Parts) on(nodes []int32, job func(part *upc.Graph)) {
	c := p.cutters.Get().(*cutter)
	for i, v := range nodes {
		c.place[v] = int32(i + 1)
	}
	c.start, c.heads = append(slices.Grow(c.start[:0], len(nodes)+1), 0), c.heads[:0]
	if len(nodes) > 0 { // growing by steps would take a tenth of a large closure's time
		c.heads = slices.Grow(c.heads, len(nodes)*min(len(p.graph.Needs(nodes[len(nodes)/2], &c.scratch)), usualArcs))
	}
	for _, v := range nodes {
		c.keep(p.graph.Needs(v, &c.scratch))
		if p.links != nil {
			c.keep(p.links[v])
		}
		c.start = append(c.start, int32(len(c.heads)))
	}
	for _, v := range nodes {
		c.place[v] = 0
	}
	part, _ := upc.NewGraph(c.start, c.heads) // every arc leads to one of the nodes
	job(part)
	p.cutters.Put(c)
}

func (c *cutter) keep(needs []int32) {
	kept := len(c.heads)
	heads := append(c.heads, needs...)
	for _, v := range needs {
		head := c.place[v] - 1
		heads[kept] = head
		kept += int(^uint32(head) >> 31) // no branch: the edge of a part is unpredictable
	}
	c.heads = heads[:kept]
}

// Close divides some nodes into their smallest heaviest closure and the rest, in order.
// Arcs to other nodes do not count. The weights go by place in the list.
func (p *Parts) Close(ctx context.Context, nodes []int32, weights []int64) (h Halves, err error) {
	var in []bool
	order := nodes
	if p.reversed {
		order, weights = slices.Clone(nodes), slices.Clone(weights)
		slices.Reverse(order)
		slices.Reverse(weights)
		for i := range weights {
			weights[i] = -weights[i]
		}
	}
	p.on(order, func(part *upc.Graph) { in, err = upc.MaxClosure(ctx, part, weights) })
	if p.reversed {
		slices.Reverse(in)
	}
	for i, closed := range in {
		if closed != p.reversed {
			h.Inner = append(h.Inner, nodes[i])
		} else {
			h.Outer = append(h.Outer, nodes[i])
		}
	}
	return h, err
}
