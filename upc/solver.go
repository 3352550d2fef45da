package upc

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
)

// Solver finds maximum closures in a stack of copies of a graph, in which each
// node also needs itself in the next layer. Node v of layer t is numbered
// t*Nodes() + v. The stack's arcs are never stored.
//
// Each Solve starts from the flow that the last one left. A Solver serves one
// goroutine at a time.
type Solver struct {
	graph         *Graph
	width, layers int32
	links         linkIndex
	lagged        *Graph

	weights []int64
	label   []int32
	forest  []treeNode
	planted []int32
	marks   []uint64 // a bit for each planted node
	once    bool     // there will be no warm start, so planted is not kept
	levels  []level
	highest int32 // no strong root waits above this label

	window  Window  // the last one, which the labels still reflect
	open    Window  // the widest one, made on first use
	free    []int32 // the window's nodes, layer by layer
	entry   []int32
	path    []int32
	scratch []int32

	interrupted func() error
	steps       uint32
}

// Window settles part of the answer beforehand: node v is out of the layers
// before First[v], and in those from Last[v] on. First[v] <= Last[v] <= layers,
// and both must be closed: neither may be less for a node than for what it needs,
// plus any Back.
type Window struct{ First, Last []int32 }

// Flow is an amount sent along an arc, from a node to one that it needs.
type Flow struct {
	From, To int32
	Amount   int64
}

// NewSolver returns a solver for the given number of layers, at least 1. The
// layers must hold fewer than 2^31 nodes in all, and the links must name nodes
// of the graph; it panics otherwise.
func NewSolver(g *Graph, layers int, links []Link) *Solver {
	if layers < 1 || g.nodes > (math.MaxInt32-1)/layers {
		panic(fmt.Sprintf("upc: cannot stack %d nodes in %d layers", g.nodes, layers))
	}
	return &Solver{graph: g, width: int32(g.nodes), layers: int32(layers), links: indexLinks(links, g.nodes),
		label: make([]int32, g.nodes*layers), marks: make([]uint64, g.nodes*layers/64+1), forest: make([]treeNode, g.nodes*layers)}
}

// Lag makes each node, in every layer t, also need in layer t-1 all that it needs in
// another graph on the same nodes. It is a Link with a Back of 1 for each arc, but none is
// stored. Every later Solve must be given a window, which is closed under these arcs too.
func (s *Solver) Lag(g *Graph) { s.lagged = g }

// ErrOverflow reports weights whose absolute values sum to 2^63 or more. Scale avoids it.
var ErrOverflow = errors.New("upc: the weights are too large to sum")

// Solve returns the smallest closure of maximum weight within the window, as the
// first layer that holds each node, or the number of layers if none does. A nil
// window settles nothing. Weights outside the window are not read. The result is
// valid until the next call. If the context ends first, Solve returns its error.
//
// The layers are solved one at a time, from the last. A layer's excess may spill
// into the later layers, whose flow is kept, so this layer transfer is one exact solve of the stack.
func (s *Solver) Solve(ctx context.Context, weights []int64, window *Window) ([]int32, error) {
	if len(weights) != len(s.label) {
		return nil, fmt.Errorf("upc: %d weights for %d nodes", len(weights), len(s.label))
	}
	if window == nil {
		if s.open.First == nil {
			s.open = Window{make([]int32, s.width), slices.Repeat([]int32{s.layers}, int(s.width))}
			if s.links.start != nil {
				s.graph.Delay(s.open.First, s.links.sorted, int(s.layers))
			}
		}
		window = &s.open
	}
	s.setWindow(window)
	var total magnitude
	for _, v := range s.free {
		total.add(weights[v])
	}
	if total.overflows() {
		return nil, ErrOverflow
	}
	s.begin(ctx, weights)
	s.renormalise()
	for _, v := range slices.Backward(s.free) {
		if err := s.visit(v); err != nil {
			return nil, err
		}
	}
	s.entry = append(s.entry[:0], window.Last...)
	for v, first := range window.First {
		for t := s.entry[v] - 1; t >= first && s.label[t*s.width+int32(v)] == lifted; t-- {
			s.entry[v] = t
		}
	}
	return s.entry, nil
}

func (s *Solver) begin(ctx context.Context, weights []int64) {
	s.weights, s.interrupted = weights, ctx.Err
	s.levels, s.highest = append(s.levels[:0], level{first: none}), -1
}

// visit gives a node its turn as a strong root, if it is one.
func (s *Solver) visit(v int32) error {
	if s.label[v] != 0 {
		return nil
	}
	if !s.isPlanted(v) {
		if s.weights[v] <= 0 {
			return nil
		}
		s.plant(v)
	}
	if s.forest[v].parent != none || s.forest[v].mass <= 0 {
		return nil
	}
	return s.drain(v)
}

// Reset forgets the flow, so that the next Solve starts cold.
func (s *Solver) Reset() {
	for _, v := range s.planted {
		s.uproot(v)
	}
	s.planted = s.planted[:0]
}

// Flows yields the positive arc flows of the last Solve. They prove its answer:
// give each node in the window its weight, less what it sends, plus what it
// receives. No closure can outweigh the positive results, and the answer equals their sum.
func (s *Solver) Flows() iter.Seq[Flow] {
	return func(yield func(Flow) bool) {
		for _, v := range s.planted {
			node := &s.forest[v]
			flow := Flow{From: v, To: node.parent, Amount: node.mass}
			if node.mass < 0 {
				flow = Flow{From: node.parent, To: v, Amount: -node.mass}
			}
			if node.parent != none && node.mass != 0 && !yield(flow) {
				return
			}
		}
	}
}
