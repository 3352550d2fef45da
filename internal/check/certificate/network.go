package certificate

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// network is the precedence between units. Without groups its nodes are the
// blocks. With groups they are the groups, then the blocks in no group that
// pass precedence on or bar the way.
type network struct {
	graph *upc.Graph
	links []upc.Link
	// nodeOf gives each block's node, or -1.
	nodeOf []int32
	// first is the first period in which each node can be mined, or the number of periods.
	first []int32
	// descent is nil unless the nodes are blocks and have one. Between groups it is among the links.
	descent *descent
	// due lists the nodes that must be mined by a period.
	due []due
	// source gives each node's number before trim.
	source []int32
}

type due struct{ node, period int32 }

// clone returns a copy that may be trimmed and delayed.
func (n *network) clone() *network {
	return &network{graph: n.graph, links: slices.Clone(n.links), nodeOf: slices.Clone(n.nodeOf), first: slices.Clone(n.first)}
}

func newNetwork(p *mine.Problem) (*network, error) {
	n := &network{graph: p.Precedence, nodeOf: make([]int32, p.Blocks())}
	for b := range n.nodeOf {
		n.nodeOf[b] = int32(b)
	}
	if p.Groups != nil {
		if err := n.contract(p); err != nil {
			return nil, err
		}
	}
	for _, rule := range p.Rules {
		for _, arc := range rule.Arcs {
			n.links = append(n.links, upc.Link{From: arc.Unit, To: arc.Needs, Back: arc.Lag})
		}
	}
	if p.Groups != nil && p.Digging.HasDescent() {
		if err := n.linkGroupsByDescent(p); err != nil {
			return nil, err
		}
	}
	n.first = make([]int32, n.graph.Nodes())
	for b, node := range n.nodeOf {
		if node >= 0 {
			n.first[node] = max(n.first[node], int32(p.FirstPeriod(b)))
		}
	}
	return n, nil
}

func (n *network) contract(p *mine.Problem) error {
	needed := make([]bool, p.Blocks())
	for b, group := range p.Groups.Of {
		needed[b] = group != mine.NoGroup
	}
	p.Precedence.Close(needed)
	lists := slices.Repeat([][]int32{nil}, p.Units())
	copy(n.nodeOf, p.Groups.Of)
	var scratch []int32
	numbered := func(b int32) bool { return n.nodeOf[b] >= 0 }
	// Air that needs no rock, such as the sky, gets no node.
	for changed := true; changed; {
		changed = false
		for b := int32(p.Blocks()) - 1; b >= 0; b-- {
			if needed[b] && !numbered(b) && (!p.IsAir(int(b)) || slices.ContainsFunc(p.Precedence.Needs(b, &scratch), numbered)) {
				n.nodeOf[b], lists, changed = int32(len(lists)), append(lists, nil), true
			}
		}
	}
	listed := map[[2]int32]bool{}
	last := slices.Repeat([]int32{-1}, len(lists)) // spares most look-ups
	for b, from := range n.nodeOf {
		if from < 0 {
			continue
		}
		for _, above := range p.Precedence.Needs(int32(b), &scratch) {
			to := n.nodeOf[above]
			if to < 0 || to == from || last[to] == from {
				continue
			}
			if last[to] = from; !listed[[2]int32{from, to}] {
				listed[[2]int32{from, to}], lists[from] = true, append(lists[from], to)
			}
		}
	}
	var err error
	n.graph, err = upc.FromLists(lists)
	return err
}

// trim keeps only the marked nodes and what they need. If the marks cover every
// node that can gain, no schedule loses by leaving the rest in the ground.
// It then gives the blocks that are left their descent.
func (n *network) trim(p *mine.Problem, keep []bool) {
	for changed := true; changed; {
		n.graph.Close(keep)
		changed = false
		for _, link := range n.links {
			if keep[link.From] && !keep[link.To] {
				keep[link.To], changed = true, true
			}
		}
	}
	lagsBlocks := p.Groups == nil && p.Digging.HasDescent()
	if lagsBlocks {
		dropSky(p, keep)
	}
	var kept, first []int32
	place := slices.Repeat([]int32{-1}, len(keep))
	for node, in := range keep {
		if in {
			place[node], kept, first = int32(len(kept)), append(kept, int32(node)), append(first, n.first[node])
		}
	}
	for b, node := range n.nodeOf {
		if node >= 0 {
			n.nodeOf[b] = place[node]
		}
	}
	n.links = slices.DeleteFunc(n.links, func(link upc.Link) bool { return !keep[link.From] })
	for i, link := range n.links {
		n.links[i].From, n.links[i].To = place[link.From], place[link.To]
	}
	// Air that needs no rock is always mined, so nothing is lost if it has gone.
	n.due = slices.DeleteFunc(n.due, func(d due) bool { return !keep[d.node] })
	for i, d := range n.due {
		n.due[i].node = place[d.node]
	}
	n.graph, n.first, n.source = n.graph.Subgraph(kept), first, kept
	if lagsBlocks {
		n.descent = newDescent(p, kept)
	}
}

// delay raises each node's first period to what its needs allow.
func (n *network) delay(periods int32) {
	var scratch []int32
	changed := len(n.links) > 0 || n.descent != nil || slices.ContainsFunc(n.first, func(t int32) bool { return t > 0 })
	raise := func(node, period int32) {
		if period = min(period, periods); period > n.first[node] {
			n.first[node], changed = period, true
		}
	}
	for changed {
		changed = false
		for _, link := range n.links {
			raise(link.From, n.first[link.To]+link.Back)
		}
		for node := int32(len(n.first)) - 1; node >= 0; node-- {
			for _, above := range n.graph.Needs(node, &scratch) {
				raise(node, n.first[above])
			}
			if n.descent == nil || n.first[node] == periods {
				continue
			}
			for _, above := range n.descent.suggested.Needs(node, &scratch) {
				if n.first[above] >= n.first[node] && n.descent.holds(node, above) {
					raise(node, n.first[above]+1)
				}
			}
		}
	}
}

// arcs returns a test of whether "mined by a period" implies another, for nodes
// numbered period*Nodes() + node.
func (n *network) arcs() func(from, to int32) bool {
	size := int32(n.graph.Nodes())
	linked := make(map[upc.Link]bool, len(n.links))
	for _, link := range n.links {
		linked[link] = true
	}
	var scratch []int32
	return func(from, to int32) bool {
		arc := upc.Link{From: from % size, To: to % size, Back: from/size - to/size}
		return arc.Back == -1 && arc.From == arc.To ||
			arc.Back == 0 && slices.Contains(n.graph.Needs(arc.From, &scratch), arc.To) || linked[arc] ||
			arc.Back == 1 && n.descent != nil && n.descent.holds(arc.From, arc.To)
	}
}
