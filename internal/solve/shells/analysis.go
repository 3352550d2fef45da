package shells

// Problem: for each block, the first tick at which the smallest optimal pit holds it.
//
// Method: bisection with contraction (Hochbaum 2001, section 7). A band is the
// blocks that enter between two ticks. One closure at a tick between them, of the
// band alone, splits it in two, and the halves share nothing. A band with few
// ticks of interest left is finished by one sweep through them.
//
// Invariant: a band's blocks are out of the pit at its low tick and in at its
// high one, and whatever else they need is in at the low tick.

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/pitplan/pitplan/upc"
)

const (
	// A band with fewer blocks is not worth a goroutine.
	smallBand = 256
	// After so many closures in a row that leave a band whole, its range is halved instead.
	patience = 3
)

type analysis struct {
	family
	// given lists the only ticks of interest. Nil means all of them.
	given []int64

	group *errgroup.Group
	turns chan struct{} // holds a token for each goroutine at work

	mu       sync.Mutex
	entering map[int64][]int32 // the blocks that first enter at each tick
}

type band struct {
	low, high int64
	blocks    []int32
	lines     []line
	graph     *upc.Graph
	stalls    int
}

// run returns each block's shell, and each shell's tick, up to the last tick.
func (a *analysis) run(ctx context.Context, last int64, threads int) (shell []int32, ticks []int64, err error) {
	whole, err := a.outermost(ctx, last)
	if err != nil {
		return nil, nil, err
	}
	a.turns, a.entering = make(chan struct{}, max(threads, 1)), map[int64][]int32{}
	a.group, ctx = errgroup.WithContext(ctx)
	a.start(ctx, whole)
	if err := a.group.Wait(); err != nil {
		return nil, nil, err
	}
	if ticks = a.given; ticks == nil {
		ticks = slices.Sorted(maps.Keys(a.entering))
	}
	shell = make([]int32, a.graph.Nodes())
	for i, tick := range ticks {
		for _, block := range a.entering[tick] {
			shell[block] = int32(i + 1)
		}
	}
	return shell, ticks, nil
}

// outermost returns the pit at the last tick. Nothing outside it is looked at again.
func (a *analysis) outermost(ctx context.Context, last int64) (band, error) {
	weights, lines, w := make([]int64, a.graph.Nodes()), make([]line, a.width), a.at(last)
	for block := range weights {
		a.fill(block, lines)
		weights[block] = w.weigh(lines)
	}
	in, err := upc.MaxClosure(ctx, a.graph, weights)
	if err != nil {
		return band{}, err
	}
	b := band{low: -1, high: last, blocks: members(in, true)}
	b.graph, b.lines = a.graph.Subgraph(b.blocks), make([]line, len(b.blocks)*a.width)
	for i, block := range b.blocks {
		a.fill(int(block), a.linesOf(&b, i))
	}
	return b, nil
}

func (a *analysis) linesOf(b *band, node int) []line { return b.lines[node*a.width:][:a.width] }

func (a *analysis) start(ctx context.Context, b band) {
	a.group.Go(func() error {
		a.turns <- struct{}{}
		defer func() { <-a.turns }()
		return a.divide(ctx, b)
	})
}

func (a *analysis) divide(ctx context.Context, b band) error {
	for len(b.blocks) > 0 {
		ticks, last := a.ticksWithin(&b)
		if last {
			return a.finish(ctx, &b, ticks)
		}
		tick := ticks[len(ticks)/2]
		weights, w := make([]int64, len(b.blocks)), a.at(tick)
		for i := range weights {
			weights[i] = w.weigh(a.linesOf(&b, i))
		}
		in, err := upc.MaxClosure(ctx, b.graph, weights)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		switch {
		case !slices.Contains(in, true):
			b.low, b.stalls = tick, b.stalls+1
		case !slices.Contains(in, false):
			b.high, b.stalls = tick, b.stalls+1
		default:
			inner, outer := a.part(&b, members(in, true), b.low, tick), a.part(&b, members(in, false), tick, b.high)
			if b = inner; len(outer.blocks) >= smallBand {
				a.start(ctx, outer)
			} else if err := a.divide(ctx, outer); err != nil {
				return err
			}
		}
	}
	return nil
}

// ticksWithin returns ticks of interest strictly between the band's own. If they
// are all that there are, and few enough to sweep, last is true.
func (a *analysis) ticksWithin(b *band) (ticks []int64, last bool) {
	switch {
	case a.given != nil:
		from, _ := slices.BinarySearch(a.given, b.low+1)
		to, _ := slices.BinarySearch(a.given, b.high)
		return a.given[from:to], to-from <= longestSweep
	case b.low+1 == b.high:
		return nil, true
	case b.stalls >= patience:
		return []int64{(b.low + b.high) / 2}, false
	}
	return []int64{min(max(a.breakEven(b), b.low+1), b.high-1)}, false
}

// finish settles a band that has no ticks of interest but these.
func (a *analysis) finish(ctx context.Context, b *band, ticks []int64) (err error) {
	held := make([]int32, len(b.blocks))
	if len(ticks) > 0 {
		held, err = a.sweep(ctx, b.graph, func(v int, lines []line) { copy(lines, a.linesOf(b, v)) }, ticks)
	}
	ticks = append(slices.Clone(ticks), b.high)
	a.mu.Lock()
	defer a.mu.Unlock()
	for v, pits := range held {
		tick := ticks[len(ticks)-1-int(pits)]
		a.entering[tick] = append(a.entering[tick], b.blocks[v])
	}
	return err
}

// breakEven estimates the last tick at which the band as a whole does not pay.
// There the band either splits, or proves to be a single shell. Its value is
// convex, so Newton's method closes in from above.
func (a *analysis) breakEven(b *band) int64 {
	t := float64(b.high) / ticksPerUnit
	for {
		var total line
		for i := range b.blocks {
			l := highest(a.linesOf(b, i), t)
			total.base, total.slope = total.base+l.base, total.slope+l.slope
		}
		root := max(-total.base/total.slope, 0)
		if !(root < t) {
			return int64(math.Floor(t * ticksPerUnit))
		}
		t = root
	}
}

// part returns the band made of some nodes of another.
func (a *analysis) part(b *band, nodes []int32, low, high int64) band {
	part := band{low: low, high: high, blocks: make([]int32, len(nodes)), lines: make([]line, 0, len(nodes)*a.width)}
	for i, v := range nodes {
		part.blocks[i] = b.blocks[v]
		part.lines = append(part.lines, a.linesOf(b, int(v))...)
	}
	part.graph = stored(b.graph, nodes)
	return part
}

// stored is Subgraph with the arcs written out. A subgraph of a grid would cost
// an index of the whole grid, however small the band.
func stored(g *upc.Graph, nodes []int32) *upc.Graph {
	place := slices.Repeat([]int32{-1}, g.Nodes())
	for i, v := range nodes {
		place[v] = int32(i)
	}
	start := make([]int32, len(nodes)+1)
	var scratch []int32
	// A grid's first node is its lowest, which has the most arcs.
	heads := make([]int32, 0, len(nodes)*min(len(g.Needs(nodes[0], &scratch)), 64))
	for i, v := range nodes {
		for _, head := range g.Needs(v, &scratch) {
			if place[head] >= 0 {
				heads = append(heads, place[head])
			}
		}
		start[i+1] = int32(len(heads))
	}
	sub, err := upc.NewGraph(start, heads)
	if err != nil {
		panic(err)
	}
	return sub
}

func members(set []bool, in bool) []int32 {
	var nodes []int32
	for v, is := range set {
		if is == in {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes
}
