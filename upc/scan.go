package upc

import "slices"

// findMerger returns a node with the wanted label that the given node needs, or
// none. It resumes where the node's last scan at this label ended.
//
// The arcs of a layered node are, in order: the graph's own within the layer,
// the one to the same node in the next layer, the links, and the lagged graph's.
// The cursor is complemented once the scan has reached the last of these.
func (s *Solver) findMerger(node, want int32) int32 {
	state := &s.forest[node]
	layer := int32(0)
	if node >= s.width {
		layer = int32(uint32(node) / uint32(s.width))
	}
	base := layer * s.width
	v, labels := node-base, s.label[base:]
	if state.cursor < 0 {
		return s.scanLagged(state, v, base, want)
	}
	if g := s.graph; g.grid == nil {
		// Most of all time goes here, so this case makes no call.
		heads := g.heads[g.start[v]:g.start[v+1]]
		for i := int(state.cursor); i < len(heads); i++ {
			if head := heads[i]; labels[head] == want {
				state.cursor = int32(i)
				return base + head
			}
		}
		state.cursor = int32(len(heads))
	} else if found := g.scan(v, &state.cursor, labels, want, &s.scratch); found != none {
		return base + found
	}
	// The arcs that follow are few, so they are simply scanned again.
	if layer+1 < s.layers && s.label[node+s.width] == want {
		return node + s.width
	}
	for _, link := range s.links.from(v) {
		if head := base - link.Back*s.width + link.To; s.label[head] == want {
			return head
		}
	}
	if s.lagged == nil || layer == 0 {
		return none
	}
	state.cursor = ^0
	return s.scanLagged(state, v, base, want)
}

func (s *Solver) scanLagged(state *treeNode, v, base, want int32) int32 {
	base -= s.width
	cursor, found := ^state.cursor, int32(none)
	if g, labels := s.lagged, s.label[base:]; g.grid != nil {
		found = g.scan(v, &cursor, labels, want, &s.scratch)
	} else if at := slices.IndexFunc(g.Needs(v, nil), func(head int32) bool { return labels[head] == want }); at >= 0 {
		found = g.Needs(v, nil)[at]
	}
	if state.cursor = ^cursor; found == none {
		return none
	}
	return base + found
}

// scan looks in a patterned graph, from the cursor on, for a node with the wanted
// label that v needs. It returns the node, or none, and moves the cursor up to it.
func (g *Graph) scan(v int32, cursor *int32, labels []int32, want int32, scratch *[]int32) int32 {
	if g.grid.owners != nil {
		heads := g.generate(v, scratch)
		if at := slices.IndexFunc(heads, func(head int32) bool { return labels[head] == want }); at >= 0 {
			return heads[at]
		}
		return none
	}
	if g.cellOf == nil {
		arcs := g.grid.span(v)
		for i, step := range g.grid.steps[arcs.from+*cursor : arcs.to] {
			if labels[v+step] == want {
				*cursor += int32(i)
				return v + step
			}
		}
		*cursor = arcs.to - arcs.from
		return none
	}
	cell, arcs := g.cellOf[v], g.spans[v]
	for i, step := range g.grid.steps[arcs.from+*cursor : arcs.to] {
		if head := g.nodeOf[cell+step]; head >= 0 && labels[head] == want {
			*cursor += int32(i)
			return head
		}
	}
	*cursor = arcs.to - arcs.from
	return none
}
