// Package engine holds the ways of finding an ultimate pit. The default is the
// tuned solver of package upc. The rest follow their papers plainly, and serve
// as independent checks on it.
//
// No engine stores a source or a sink. A node starts with its weight as its
// excess, and a flow is maximum once no positive excess can reach a negative one.
package engine

import (
	"context"
	"slices"

	"github.com/pitplan/pitplan/internal/check/flowproof"
	"github.com/pitplan/pitplan/upc"
)

// Default names the engine that is used unless another is asked for.
const Default = "pseudoflow"

// Problem asks for the smallest closure of maximum weight.
type Problem struct {
	Graph *upc.Graph
	// The absolute Weights must sum to less than 2^62.
	Weights []int64
	// Place gives a node's cell in a grid, with z upward. It is nil when nodes have no positions.
	Place func(node int) [3]int
}

// Engine is one way to solve a Problem.
type Engine struct {
	Name string
	// A Heuristic engine returns a closure that may not be the best.
	Heuristic bool
	method    method
}

// method solves a problem. When prove is set, an exact one also returns a maximum flow.
type method func(ctx context.Context, p Problem, prove bool) (pit []bool, flows []upc.Flow, err error)

// UnsuitedError says why an engine cannot take a problem.
type UnsuitedError string

func (e UnsuitedError) Error() string { return string(e) }

// All returns every engine, the default first.
func All() []Engine {
	exact := func(name string, find maxFlow) Engine { return Engine{Name: name, method: bounded(byFlow(find))} }
	return []Engine{
		{Name: Default, method: tuned},
		exact("pseudoflow-highest-fifo", pseudoflow(highestLabel, fifo)),
		exact("pseudoflow-highest-lifo", pseudoflow(highestLabel, lifo)),
		exact("pseudoflow-highest-wave", pseudoflow(highestLabel, wave)),
		exact("pseudoflow-lowest-fifo", pseudoflow(lowestLabel, fifo)),
		exact("pseudoflow-lowest-lifo", pseudoflow(lowestLabel, lifo)),
		exact("lerchs-grossmann", lerchsGrossmann),
		exact("lerchs-grossmann-reverse", reversed(lerchsGrossmann)),
		exact("lerchs-grossmann-scaled", scaledLerchsGrossmann),
		exact("push-relabel", pushRelabel{byLabel: true, order: lifo}.run),
		exact("push-relabel-fifo", pushRelabel{order: fifo}.run),
		exact("push-relabel-lifo", pushRelabel{order: lifo}.run),
		exact("push-relabel-reverse", reversed(pushRelabel{byLabel: true, order: lifo}.run)),
		exact("push-relabel-l1", pushRelabel{byLabel: true, order: lifo, warm: true}.run),
		exact("push-relabel-fifo-l1", pushRelabel{order: fifo, warm: true}.run),
		exact("push-relabel-no-gap", pushRelabel{byLabel: true, order: lifo, noGap: true}.run),
		exact("push-relabel-no-global", pushRelabel{byLabel: true, order: lifo, noGlobal: true}.run),
		exact("dinic", dinic),
		exact("fks", fks),
		{Name: "section", method: section},
		{Name: "floating-cone", Heuristic: true, method: bounded(floatingCone)},
	}
}

// Names returns the names of All.
func Names() []string {
	var names []string
	for _, e := range All() {
		names = append(names, e.Name)
	}
	return names
}

// Named returns the engine of that name.
func Named(name string) (Engine, bool) {
	if i := slices.Index(Names(), name); i >= 0 {
		return All()[i], true
	}
	return Engine{}, false
}

// Solve marks the nodes of the pit.
func (e Engine) Solve(ctx context.Context, p Problem) ([]bool, error) {
	pit, _, err := e.method(ctx, p, false)
	return pit, err
}

// Prove is Solve, with the flow that flowproof.Check needs.
func (e Engine) Prove(ctx context.Context, p Problem) ([]bool, []upc.Flow, error) {
	if e.Heuristic {
		return nil, nil, UnsuitedError("it is a heuristic, so it has no flow that could prove its pit")
	}
	return e.method(ctx, p, true)
}

func tuned(ctx context.Context, p Problem, prove bool) ([]bool, []upc.Flow, error) {
	pit, err := upc.MaxClosure(ctx, p.Graph, p.Weights)
	if err != nil || !prove {
		return pit, nil, err
	}
	flows, err := tunedFlow(ctx, p)
	return pit, flows, err
}

func tunedFlow(ctx context.Context, p Problem) ([]upc.Flow, error) {
	solver := upc.NewSolver(p.Graph, 1, nil)
	if _, err := solver.Solve(ctx, p.Weights, nil); err != nil {
		return nil, err
	}
	return slices.Collect(solver.Flows()), nil
}

// maxFlow finds a maximum flow.
type maxFlow func(ctx context.Context, p Problem) ([]upc.Flow, error)

// byFlow reads the pit off a maximum flow. Every maximum flow gives the same one.
func byFlow(find maxFlow) method {
	return func(ctx context.Context, p Problem, _ bool) ([]bool, []upc.Flow, error) {
		flows, err := find(ctx, p)
		if err != nil {
			return nil, nil, err
		}
		return flowproof.Forced(p.Graph, p.Weights, flows), flows, nil
	}
}

// bottomUp lists the nodes by height, or by number if they have no positions.
func (p Problem) bottomUp() []int32 {
	nodes := make([]int32, len(p.Weights))
	for v := range nodes {
		nodes[v] = int32(v)
	}
	if p.Place != nil {
		slices.SortStableFunc(nodes, func(a, b int32) int { return p.Place(int(a))[2] - p.Place(int(b))[2] })
	}
	return nodes
}
