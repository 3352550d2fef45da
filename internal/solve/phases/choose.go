package phases

// Automatic phases come in three moves. Nested shells, with their jumps filled in,
// give a few dozen steps from the richest pit out to the ultimate one. The phases
// end at the steps where a rough bench-by-bench schedule is worth most, which makes
// the first phase small and rich and keeps stripping late. Then slivers are cleaned.

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/solve/shells"
)

const (
	shellCount = 100
	// The steps number at least fewestSteps, and stepsPerPhase for each phase.
	fewestSteps   = 40
	stepsPerPhase = 4
	// mostUncounted is the most phases chosen for a minimum tonnage alone.
	mostUncounted = 12
	// leastShare is the smallest phase, as a part of the mean one.
	leastShare = 0.1
)

func fromShells(ctx context.Context, g *ground, settings *rules.Phases, threads int, progress func(tried int)) (*layout, []string, error) {
	m := newPace(g)
	nested, err := m.shells(ctx, threads)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, nil, err
	}
	return m.fromNested(ctx, nested, settings, progress)
}

func (m *pace) fromNested(ctx context.Context, nested *layout, settings *rules.Phases, progress func(tried int)) (*layout, []string, error) {
	if len(nested.names) == 0 {
		return nested, []string{"phases: no pit pays, so there are no phases and nothing can be mined"}, nil
	}
	best, err := m.bestPhases(ctx, nested, settings, progress)
	if err != nil {
		return nil, nil, err
	}
	if len(best.names) == 0 {
		return best, []string{fmt.Sprintf("phases: no part of the pit is %v wide, so nothing can be mined; lower min_width", settings.MinWidth)}, nil
	}
	best.number()
	var warnings []string
	if len(best.names) < settings.Count {
		warnings = append(warnings, fmt.Sprintf("phases: the pit has room for only %d of the %d phases asked for; "+
			"a smaller min_tonnes or min_width may give more", len(best.names), settings.Count))
	}
	return best, append(warnings, best.tooSmall(settings.MinTonnes)...), nil
}

// tooSmall warns of a lone phase under the least tonnes.
func (l *layout) tooSmall(least float64) []string {
	if sizes := l.sizes(); len(sizes) == 1 && sizes[0] < least {
		return []string{fmt.Sprintf("phases: the whole pit holds %.0f t, which is less than min_tonnes", sizes[0])}
	}
	return nil
}

// shells returns the nested pits up to the ultimate one, at the mean of the periods' prices.
func (m *pace) shells(ctx context.Context, threads int) (*layout, error) {
	mean, place := *m.Problem, *m.Site
	mean.Quantities = slices.Clone(m.Quantities)
	for k, q := range mean.Quantities {
		if q.Price != nil {
			mean.Quantities[k].Price = slices.Repeat([]float64{m.prices[k]}, m.Periods)
		}
	}
	if m.Site.Revenue != nil {
		// Whatever the mean prices add to a block's value is taken as revenue.
		place.Revenue = func(block, destination int) float64 {
			return m.Site.Revenue(block, destination) + (mean.Value(block, destination, 0) - m.Value(block, destination, 0))
		}
	}
	factors := make([]float64, shellCount)
	for i := range factors {
		factors[i] = float64(i+1) / shellCount
	}
	nested, err := shells.ForFactors(ctx, &mean, &place, factors, threads)
	if err != nil {
		return nil, err
	}
	l := newLayout(m.ground, make([]string, shellCount))
	for b, shell := range nested.Shell {
		if shell > 0 {
			l.phase[b] = shell - 1
		}
	}
	m.bringDueForward(l)
	l.dropExcluded()
	l.dropEmpty()
	return l, nil
}

// bestPhases keeps the layout that comes nearest to the count, and then is worth most.
func (m *pace) bestPhases(ctx context.Context, nested *layout, settings *rules.Phases, progress func(tried int)) (*layout, error) {
	stepCount := max(fewestSteps, stepsPerPhase*settings.Count)
	fine := m.steps(nested, stepCount)
	ways, cleanings := []*layout{fine}, []thinWalls{joinEarlier}
	if settings.MinWidth > 0 {
		cleanings = append(cleanings, joinLater)
		// Shells are thin rings, which cleaning may swallow. Pushbacks on one side are
		// wider, and come of merging the shells so that all are entered by cones.
		all := len(fine.names)
		for _, ends := range [][]int{{all}, {all / 6, all}, {all / 3, all}, {all / 6, all / 2, all}} {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			ways = append(ways, m.steps(fine.regroup(ends), stepCount))
		}
	}
	var best candidate
	tried := 0
	for _, steps := range ways {
		for _, ends := range m.nest(steps).choices(settings) {
			for _, walls := range cleanings {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				c := m.judge(steps.regroup(ends), walls, settings)
				tried++
				progress(tried)
				if best.layout == nil || cmp.Or(cmp.Compare(c.count, best.count), cmp.Compare(c.worth, best.worth)) > 0 {
					best = c
				}
			}
		}
	}
	return best.layout, nil
}

// candidate is a cleaned layout. Its count goes no higher than was asked for.
type candidate struct {
	*layout
	count int
	worth float64
}

func (m *pace) judge(l *layout, walls thinWalls, settings *rules.Phases) candidate {
	l.clean(settings.MinWidth, walls)
	l.dropEmpty()
	total := 0.0
	for _, size := range l.sizes() {
		total += size
	}
	// What cleaning has left of a phase may be too little to call one.
	l.joinSmall(max(settings.MinTonnes, leastShare*total/float64(cmp.Or(settings.Count, mostUncounted))))
	c, phases := candidate{layout: l, count: min(len(l.names), settings.Count)}, m.nest(l)
	for phase := range l.names {
		c.worth += phases.worth(phase, phase+1)
	}
	return c
}

// choices returns the cuts to try. Fewer or more even phases may survive cleaning better.
func (n *nest) choices(settings *rules.Phases) (choices [][]int) {
	try := func(count int, share float64) {
		least := max(settings.MinTonnes, share*n.tonnes[n.parts()]/float64(count))
		choices = append(choices, n.cuts(count, least))
	}
	try(cmp.Or(settings.Count, mostUncounted), leastShare)
	switch {
	case settings.MinWidth == 0:
	case settings.Count > 0:
		try(settings.Count, 0.4)
		try(settings.Count, 0.7)
	default:
		for count := len(choices[0]) - 1; count > 1; count = count * 3 / 4 {
			try(count, 0.4)
		}
	}
	return slices.CompactFunc(choices, slices.Equal)
}

// joinSmall merges each phase that cleaning left too small with its smaller
// neighbour. Two phases without slivers make one without.
func (l *layout) joinSmall(least float64) {
	for len(l.names) > 1 {
		sizes := l.sizes()
		small := slices.Index(sizes, slices.Min(sizes))
		switch {
		case sizes[small] >= least:
			return
		case small == 0 || small < len(sizes)-1 && sizes[small+1] < sizes[small-1]:
			l.join(small)
		default:
			l.join(small - 1)
		}
	}
}
