package nested

// Problem: the heaviest closure of a stack of layers without lags, on several threads.
//
// Only the arcs from a node to itself in the next layer tie the layers together. Each
// layer is solved alone, and if the pits come out nested, they are the answer. Where
// they do not, the layers on both sides are joined and solved again, by layer transfer.
//
// Invariant: dropping arcs can only add closures, so the runs' weights always sum to a bound.

import (
	"context"
	"errors"
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/upc"
)

// Stack is the part of a stack that a window leaves open.
type Stack struct {
	upc.Window
	Layers int
	// Weights holds, from Start[v], node v's weight in each of its open layers.
	Weights []int64
	Start   []int32
}

// Closure is a closure of a stack.
type Closure struct {
	// Entry is the first layer that holds each node.
	Entry []int32
	// Weight is that of its open nodes, and no closure weighs more than Bound.
	Weight, Bound int64
}

// patientRounds is how often only the layers that cross are joined, before all are.
const patientRounds = 2

// run is some layers that are solved together.
type run struct {
	from, to int32
	// nodes are those that are open in any of them. entry is nil until the run is solved.
	nodes, entry []int32
	weight       int64
}

// Solve returns the smallest heaviest closure, or an earlier one that enough accepts.
func (p *Parts) Solve(ctx context.Context, s *Stack, enough func(Closure) bool) (Closure, error) {
	runs := make([]*run, s.Layers)
	for t := range runs {
		runs[t] = &run{from: int32(t), to: int32(t + 1)}
	}
	for v, first := range s.First {
		for t := first; t < s.Last[v]; t++ {
			runs[t].nodes = append(runs[t].nodes, int32(v))
		}
	}
	for round := 0; ; round++ {
		errs := make([]error, s.Layers)
		parallel.LargestFirst(p.threads, runs, func(r *run) int { return len(r.nodes) * int(r.to-r.from) }, func(r *run) {
			if r.entry == nil && r.nodes != nil {
				errs[r.from] = p.solveRun(ctx, s, r)
			}
		})
		if err := errors.Join(errs...); err != nil {
			return Closure{}, err
		}
		closure, crossed := s.combine(runs)
		if !slices.Contains(crossed, true) || enough(closure) {
			return closure, nil
		}
		// Joins that keep spreading would solve the same layers many times.
		for _, r := range runs[1:] {
			crossed[r.from] = crossed[r.from] || round >= patientRounds
		}
		runs = join(runs, crossed)
	}
}

func (p *Parts) solveRun(ctx context.Context, s *Stack, r *run) (err error) {
	count, layers := len(r.nodes), r.to-r.from
	weights, window := make([]int64, count*int(layers)), &upc.Window{First: make([]int32, count), Last: make([]int32, count)}
	for i, v := range r.nodes {
		window.First[i], window.Last[i] = max(s.First[v], r.from)-r.from, min(s.Last[v], r.to)-r.from
		for t := window.First[i]; t < window.Last[i]; t++ {
			weights[int(t)*count+i] = s.Weights[s.Start[v]+r.from+t-s.First[v]]
		}
	}
	p.on(r.nodes, func(part *upc.Graph) {
		r.entry, err = upc.NewSolver(part, int(layers), nil).Solve(ctx, weights, window)
	})
	for i, entry := range r.entry {
		for t := entry; t < window.Last[i]; t++ {
			r.weight += weights[int(t)*count+i]
		}
	}
	return err
}

// combine nests the runs' pits, by taking each node from its first layer or from
// its last return, whichever weighs more. It marks the layers that drop a node which the one before holds.
func (s *Stack) combine(runs []*run) (c Closure, crossed []bool) {
	soonest, latest := slices.Clone(s.Last), slices.Clone(s.First)
	crossed = make([]bool, s.Layers)
	for _, r := range runs {
		c.Bound += r.weight
		for i, v := range r.nodes {
			entry := r.from + r.entry[i]
			if entry > max(s.First[v], r.from) {
				crossed[r.from] = crossed[r.from] || soonest[v] < r.from && latest[v] < r.from
				latest[v] = entry
			}
			if entry < r.to {
				soonest[v] = min(soonest[v], entry)
			}
		}
	}
	c.Entry, c.Weight = latest, c.Bound
	if slices.Contains(crossed, true) {
		c.Weight = s.Weigh(latest)
		if weight := s.Weigh(soonest); weight > c.Weight {
			c.Entry, c.Weight = soonest, weight
		}
	}
	return c, crossed
}

// ByLayer returns the weights as upc.Solver takes them. It reuses the given list if that is not nil.
func (s *Stack) ByLayer(weights []int64) []int64 {
	if weights == nil {
		weights = make([]int64, len(s.First)*s.Layers)
	}
	for v, first := range s.First {
		for i, weight := range s.Weights[s.Start[v]:s.Start[v+1]] {
			weights[(int(first)+i)*len(s.First)+v] = weight
		}
	}
	return weights
}

// Weigh returns the weight of a closure's open nodes.
func (s *Stack) Weigh(entry []int32) (sum int64) {
	for v, t := range entry {
		for _, weight := range s.Weights[s.Start[v]+t-s.First[v] : s.Start[v+1]] {
			sum += weight
		}
	}
	return sum
}

// join merges each run that is crossed into the one before.
func join(runs []*run, crossed []bool) (joined []*run) {
	for _, r := range runs {
		if !crossed[r.from] {
			joined = append(joined, r)
			continue
		}
		last := joined[len(joined)-1]
		joined[len(joined)-1] = &run{from: last.from, to: r.to, nodes: Union(last.nodes, r.nodes)}
	}
	return joined
}

// Union merges two rising lists.
func Union(a, b []int32) []int32 {
	both := make([]int32, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		both = append(both, least)
		if a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(both, a...), b...)
}
