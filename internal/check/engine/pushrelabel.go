package engine

// Problem: a maximum flow.
//
// Method: the first phase of Goldberg and Tarjan's push-relabel, with gap and
// global relabelling (Chandran and Hochbaum 2009, section 3; Sahni 1996, chapter 3).
//
// Invariant: a label never overstates the distance to a deficit. A node that can
// reach none has the number of nodes as its label, and keeps its excess.

import (
	"context"
	"slices"

	"github.com/pitplan/pitplan/upc"
)

// pushRelabel is one variant of the method.
type pushRelabel struct {
	// byLabel serves the highest label first. Otherwise the order alone decides.
	byLabel         bool
	order           order
	noGap, noGlobal bool
	warm            bool
}

type preflow struct {
	pushRelabel
	*network
	active     *buckets
	label      []int32
	current    []int32   // by node: the first arc that may be admissible
	population []int32   // by label
	holders    [][]int32 // by label: the nodes that have held it
	relabels   int32     // since the last global relabelling
}

func (variant pushRelabel) run(ctx context.Context, p Problem) ([]upc.Flow, error) {
	net, err := newNetwork(p)
	if err != nil {
		return nil, err
	}
	if variant.warm {
		pushStraightUp(net, p)
	}
	n := net.nodes()
	f := preflow{pushRelabel: variant, network: net, label: make([]int32, n), population: make([]int32, n+1)}
	f.relabelAll()
	for v := f.active.take(); v != none; v = f.active.take() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		f.discharge(v)
		if !f.noGlobal && f.relabels > n {
			f.relabelAll()
		}
	}
	return net.flows(), nil
}

func (f *preflow) activate(v int32) {
	switch {
	case f.excess[v] <= 0 || f.label[v] == f.nodes():
	case f.byLabel:
		f.active.add(v, f.label[v])
	default:
		f.active.add(v, 0)
	}
}

func (f *preflow) discharge(v int32) {
	for f.excess[v] > 0 && f.label[v] < f.nodes() {
		switch arc := f.current[v]; {
		case arc == f.first[v+1]:
			f.relabel(v)
		case f.room[arc] > 0 && f.label[f.head[arc]] == f.label[v]-1:
			f.send(v, arc, f.excess[v])
			f.activate(f.head[arc])
		default:
			f.current[v]++
		}
	}
}

func (f *preflow) relabel(v int32) {
	old, label := f.label[v], f.nodes()
	for arc := f.first[v]; arc < f.first[v+1]; arc++ {
		if f.room[arc] > 0 && f.label[f.head[arc]]+1 < label {
			label, f.current[v] = f.label[f.head[arc]]+1, arc
		}
	}
	f.setLabel(v, label)
	f.relabels++
	if f.noGap || f.population[old] > 0 {
		return
	}
	for _, holders := range f.holders[old+1:] {
		for _, u := range holders {
			f.setLabel(u, f.nodes())
		}
	}
	f.holders = f.holders[:old+1]
}

func (f *preflow) setLabel(v, label int32) {
	f.population[f.label[v]]--
	f.population[label]++
	if f.label[v] = label; label < f.nodes() && !f.noGap {
		for int(label) >= len(f.holders) {
			f.holders = append(f.holders, nil)
		}
		f.holders[label] = append(f.holders[label], v)
	}
}

// relabelAll makes every label exact, by a search backwards from the deficits.
func (f *preflow) relabelAll() {
	n := f.nodes()
	f.current, f.active, f.holders, f.relabels = slices.Clone(f.first), newBuckets(int(n), highestLabel, f.order), nil, 0
	clear(f.population)
	f.population[n] = n
	var queue []int32
	for v := range n {
		if f.label[v] = n; f.excess[v] < 0 {
			f.setLabel(v, 0)
			queue = append(queue, v)
		}
	}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		f.activate(v)
		for arc := f.first[v]; arc < f.first[v+1]; arc++ {
			if u := f.head[arc]; f.label[u] == n && f.room[f.mate[arc]] > 0 {
				f.setLabel(u, f.label[v]+1)
				queue = append(queue, u)
			}
		}
	}
}

// pushStraightUp is Sahni's minimum-l1 warm start (chapter 4). From the bottom
// up, each node sends its excess along the arc that strays least from the
// vertical. Without positions it takes the first arc.
func pushStraightUp(net *network, p Problem) {
	stray := func(tail, arc int32) int {
		if p.Place == nil {
			return 0
		}
		from, to := p.Place(int(tail)), p.Place(int(net.head[arc]))
		dx, dy := to[0]-from[0], to[1]-from[1]
		return max(dx, -dx) + max(dy, -dy)
	}
	for _, v := range p.bottomUp() {
		if net.excess[v] <= 0 || net.first[v] == net.back[v] {
			continue
		}
		best := net.first[v]
		for arc := best + 1; arc < net.back[v]; arc++ {
			if stray(v, arc) < stray(v, best) {
				best = arc
			}
		}
		net.send(v, best, net.excess[v])
	}
}
