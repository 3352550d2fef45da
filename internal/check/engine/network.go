package engine

import (
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/upc"
)

// maxStoredArcs keeps a network, at 32 bytes an arc, within 2 GiB.
const maxStoredArcs = 1 << 26

// network is a residual graph with stored arcs. Node v owns the arcs from
// first[v] to first[v+1]: those to what it needs, then from back[v] on the
// reverses of those that need it.
//
// An arc's capacity exceeds all the positive weight, so no minimum cut crosses
// it. Being finite, it keeps flow that goes round a cycle from overflowing.
type network struct {
	first, back []int32
	head, mate  []int32
	room        []int64
	excess      []int64
}

func newNetwork(p Problem) (*network, error) {
	nodes := int32(len(p.Weights))
	net := &network{first: make([]int32, nodes+1), back: make([]int32, nodes), excess: slices.Clone(p.Weights)}
	var scratch []int32
	arcs := 0
	for v := range nodes {
		heads := p.Graph.Needs(v, &scratch)
		if arcs += len(heads); arcs > maxStoredArcs {
			return nil, UnsuitedError(fmt.Sprintf("it stores every arc, and this mine has more than %d", maxStoredArcs))
		}
		net.back[v] = int32(len(heads))
		net.first[v+1] += int32(len(heads))
		for _, head := range heads {
			net.first[head+1]++
		}
	}
	for v := range nodes {
		net.first[v+1] += net.first[v]
		net.back[v] += net.first[v]
	}
	net.head, net.mate, net.room = make([]int32, 2*arcs), make([]int32, 2*arcs), make([]int64, 2*arcs)
	free, capacity := slices.Clone(net.back), unlimited(p.Weights)
	for v := range nodes {
		for i, head := range p.Graph.Needs(v, &scratch) {
			arc, reverse := net.first[v]+int32(i), free[head]
			free[head]++
			net.head[arc], net.mate[arc], net.room[arc] = head, reverse, capacity
			net.head[reverse], net.mate[reverse] = v, arc
		}
	}
	return net, nil
}

// unlimited returns a capacity that no minimum cut can afford.
func unlimited(weights []int64) int64 {
	capacity := int64(1)
	for _, weight := range weights {
		capacity += max(weight, 0)
	}
	return capacity
}

func (net *network) nodes() int32 { return int32(len(net.excess)) }

// send moves up to the given amount of excess along an arc, and returns how much went.
func (net *network) send(tail, arc int32, amount int64) int64 {
	amount = min(amount, net.room[arc])
	net.room[arc] -= amount
	net.room[net.mate[arc]] += amount
	net.excess[tail] -= amount
	net.excess[net.head[arc]] += amount
	return amount
}

func (net *network) flows() []upc.Flow {
	var flows []upc.Flow
	for v := range net.nodes() {
		for arc := net.back[v]; arc < net.first[v+1]; arc++ {
			if net.room[arc] > 0 {
				flows = append(flows, upc.Flow{From: net.head[arc], To: v, Amount: net.room[arc]})
			}
		}
	}
	return flows
}
