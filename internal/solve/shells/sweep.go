package shells

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/pitplan/pitplan/upc"
)

const (
	// A sweep pays for each tick with a pass over the ore. Beyond so many ticks,
	// it is cheaper to bisect first.
	longestSweep = 128
	// A sweep starts with a cold closure, which fewer ticks or more sweeps would not repay.
	shortestSweep, mostSweeps = 8, 4
)

// sweep solves the ticks in rising order, carrying the flow from each to the
// next. It returns, by node, how many of their pits hold it.
func (f *family) sweep(ctx context.Context, g *upc.Graph, fill func(node int, lines []line), ticks []int64) ([]int32, error) {
	weighers := make([]weigher, len(ticks))
	for step, tick := range ticks {
		weighers[step] = f.at(tick)
	}
	var rising []line
	series := upc.Series{Steps: len(ticks), Weights: make([]int64, g.Nodes())}
	series.Weigh = func(step, i int) int64 { return weighers[step].weigh(rising[i*f.width:][:f.width]) }
	lines, first, last := make([]line, f.width), weighers[0], weighers[len(ticks)-1]
	for v := range series.Weights {
		fill(v, lines)
		series.Weights[v] = first.weigh(lines)
		if slices.ContainsFunc(lines, func(l line) bool { return l.slope > 0 }) && last.weigh(lines) > series.Weights[v] {
			series.Rising, rising = append(series.Rising, int32(v)), append(rising, lines...)
		}
	}
	return upc.NestedClosures(ctx, g, series)
}

// sweepAll returns each block's shell. Each thread sweeps its own run of the ticks.
func (f *family) sweepAll(ctx context.Context, ticks []int64, threads int) ([]int32, error) {
	held := make([][]int32, max(min(threads, len(ticks)/shortestSweep, mostSweeps), 1))
	group, ctx := errgroup.WithContext(ctx)
	for i := range held {
		group.Go(func() (err error) {
			held[i], err = f.sweep(ctx, f.graph, f.fill, ticks[i*len(ticks)/len(held):(i+1)*len(ticks)/len(held)])
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	// The pits are nested, so a block that the last run leaves out is in none.
	shell := held[len(held)-1]
	for block, pits := range shell {
		if pits == 0 {
			continue
		}
		for _, earlier := range held[:len(held)-1] {
			pits += earlier[block]
		}
		shell[block] = int32(len(ticks)) + 1 - pits
	}
	return shell, nil
}
