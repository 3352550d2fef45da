package engine

// Problem: a maximum flow.
//
// Method: Dinic's blocking flows (1970), as compared in Sahni 1996, chapter 5.
//
// Invariant: each phase saturates every shortest path from an excess to a
// deficit, so the next phase's paths are longer.

import (
	"context"
	"slices"

	"github.com/pitplan/pitplan/upc"
)

type layering struct {
	*network
	level   []int32 // by node: its distance from the nearest excess, or none
	current []int32 // by node: the first arc not known to be a dead end
}

func dinic(ctx context.Context, p Problem) ([]upc.Flow, error) {
	net, err := newNetwork(p)
	if err != nil {
		return nil, err
	}
	for {
		l := layering{net, slices.Repeat([]int32{none}, len(net.excess)), slices.Clone(net.first)}
		if !l.reachDeficit() {
			return net.flows(), nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for v := range net.nodes() {
			if l.level[v] == 0 {
				l.augment(v, net.excess[v])
			}
		}
	}
}

// reachDeficit sets the levels as far as the nearest deficit, and reports whether there is one.
func (l *layering) reachDeficit() bool {
	var queue []int32
	for v, excess := range l.excess {
		if excess > 0 {
			l.level[v], queue = 0, append(queue, int32(v))
		}
	}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		if l.excess[v] < 0 {
			// The level after this one is only partly built, and no shortest path uses it.
			for _, u := range queue[i:] {
				if l.level[u] > l.level[v] {
					l.level[u] = none
				}
			}
			return true
		}
		for arc := l.first[v]; arc < l.first[v+1]; arc++ {
			if u := l.head[arc]; l.room[arc] > 0 && l.level[u] == none {
				l.level[u], queue = l.level[v]+1, append(queue, u)
			}
		}
	}
	return false
}

// augment returns how much of the offer v can take, having sent that on down the levels.
func (l *layering) augment(v int32, offer int64) int64 {
	if l.excess[v] < 0 {
		return min(offer, -l.excess[v])
	}
	var taken int64
	for ; l.current[v] < l.first[v+1]; l.current[v]++ {
		arc := l.current[v]
		if u := l.head[arc]; l.room[arc] > 0 && l.level[u] == l.level[v]+1 {
			if taken += l.send(v, arc, l.augment(u, min(offer-taken, l.room[arc]))); taken == offer {
				break
			}
		}
	}
	return taken
}
