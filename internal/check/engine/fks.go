package engine

// Problem: a maximum flow.
//
// Method: that of Faaland, Kim and Schmitt (1990), as Sahni 1996 gives it in
// chapter 3. A node's supply travels depth first until deficits use it up, and
// comes back from each dead end.
//
// Invariant: a search that ends with supply left has labelled all that it can
// reach, and met no deficit there. Those labels stay: they are the staylist.

import (
	"context"

	"github.com/pitplan/pitplan/upc"
)

type supplySearch struct {
	*network
	labelled []bool
	trail    []int32 // the labelled nodes, oldest first
}

func fks(ctx context.Context, p Problem) ([]upc.Flow, error) {
	net, err := newNetwork(p)
	if err != nil {
		return nil, err
	}
	s := supplySearch{network: net, labelled: make([]bool, net.nodes())}
	for v := net.nodes() - 1; v >= 0; v-- {
		if !s.labelled[v] {
			s.spend(ctx, v)
		}
	}
	return net.flows(), ctx.Err()
}

// spend sends the supply of v onward. If all of it is used, the labels that this set are erased.
func (s *supplySearch) spend(ctx context.Context, v int32) {
	if s.excess[v] <= 0 || ctx.Err() != nil {
		return
	}
	mark := len(s.trail)
	s.labelled[v], s.trail = true, append(s.trail, v)
	for arc := s.first[v]; arc < s.first[v+1] && s.excess[v] > 0; arc++ {
		if next := s.head[arc]; s.room[arc] > 0 && !s.labelled[next] {
			sent := s.send(v, arc, s.excess[v])
			s.spend(ctx, next)
			s.send(next, s.mate[arc], min(sent, max(s.excess[next], 0)))
		}
	}
	if s.excess[v] == 0 {
		for _, u := range s.trail[mark:] {
			s.labelled[u] = false
		}
		s.trail = s.trail[:mark]
	}
}
