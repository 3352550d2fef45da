package phases

// Problem: choose the phases of highest NPV under all of a plan's rules.
//
// Phases are added one at a time. For each count, a few layouts are annealed together with
// their schedules (search.Phaser): some cut from a schedule of wide pushbacks, and the best
// so far with one phase split. Each is then scheduled in earnest, and the best is kept.
//
// Invariant: the trials for a count are the same whatever the plan's own count, and Choose's layouts
// for smaller counts, up to mostUncounted, compete too. So more phases never do worse.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/internal/solve/shape"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

const (
	// guideTolerance is enough for an LP that only gives the search its first prices.
	guideTolerance = 1e-3
	// trialWork is for a mine of 10,000 blocks at standard effort. On Marvin, five times as much
	// gains less than the 0.5% between two starts, so the work goes into more of those.
	trialWork = 6e6
	// A trial skips this share of the anneal, in which its start would melt.
	freshFrom, refineFrom = 0.1, 0.3
	// The search ends when patience counts in a row have each gained less than leastGain.
	patience, leastGain = 3, 1e-4
)

// Settings control Optimise. The threads never change its result.
type Settings struct {
	Effort  schedule.Effort
	Threads int
	// Progress, if not nil, gets the number of layouts tried so far.
	Progress func(tried int)
}

// trial is a layout, with its NPV at quick effort, which is -Inf if it has no schedule.
type trial struct {
	*layout
	npv      float64
	schedule *mine.Schedule
}

type optimiser struct {
	Settings
	rules *rules.Applied
	pace  *pace
	tried int
	// mayBeSmall says that the whole pit is under min_tonnes.
	mayBeSmall bool

	landscape *search.Landscape
	ground    *shape.Ground
	// guides are schedules of wide pushbacks, with periods for phases.
	guides [2]*layout
}

// Result is the best layout found.
type Result struct {
	rules.Layout
	// Schedule is the feasible one by which the layout was judged, or nil if there is none.
	Schedule *mine.Schedule
	// CutShort says that the context ended first.
	CutShort bool
}

// Optimise finds the phases that the rules await. At quick effort they are worth no less than those that Choose gives.
// If the context ends, it returns the best so far. It fails only if it is cancelled before there are any.
func Optimise(ctx context.Context, a *rules.Applied, settings Settings) (Result, error) {
	settings.Threads = max(settings.Threads, 1)
	o := &optimiser{Settings: settings, rules: a, pace: newPace(newGround(a.Ground))}
	o.count(0)
	best, warnings, err := o.search(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		best.layout = o.wholePit()
	} else if err != nil {
		return Result{}, err
	}
	short := ctx.Err() != nil
	if short {
		warnings = append(warnings, cutShort)
	}
	return Result{rules.Layout{Names: best.names, Phase: best.phase, Warnings: warnings}, best.schedule, short}, nil
}

// search fails if the context ends before shells have given phases.
func (o *optimiser) search(ctx context.Context) (best trial, warnings []string, err error) {
	asked := o.rules.Awaited
	nested, err := o.pace.shells(ctx, o.Threads)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return best, nil, err
	}
	shelled, warnings, err := o.pace.fromNested(ctx, nested, asked, o.count)
	if err != nil || len(shelled.names) == 0 {
		return trial{layout: shelled}, warnings, err
	}
	// These are valued first, so that a search cut short has them to beat.
	o.mayBeSmall = shelled.tooSmall(asked.MinTonnes) != nil
	best = o.value(ctx, shelled)
	var rivals []trial
	if o.prepare(ctx) {
		rivals = append(rivals, o.climb(ctx))
	}
	for _, period := range o.pace.duePeriods() {
		for _, from := range append([]trial{best}, rivals[:min(len(rivals), 1)]...) {
			if from.layout != nil {
				l := from.dueFirst(period, cmp.Or(asked.Count, mostUncounted), asked.MinWidth)
				l.joinSmall(asked.MinTonnes)
				rivals = append(rivals, o.value(ctx, l))
			}
		}
	}
	for _, rival := range append(rivals, o.fewerShells(ctx, nested)...) {
		if rival.npv > best.npv {
			best, warnings = rival, rival.tooSmall(asked.MinTonnes)
		}
	}
	if best.layout != shelled && len(best.names) < asked.Count && ctx.Err() == nil {
		warnings = append(warnings, fmt.Sprintf("phases: %d were chosen of the %d asked for, as more were worth no more; "+
			"a smaller min_tonnes or min_width may give more", len(best.names), asked.Count))
	}
	return best, warnings, nil
}

// fewerShells values what Choose gives for each smaller count, since a plan with that count could have ended with it.
func (o *optimiser) fewerShells(ctx context.Context, nested *layout) []trial {
	trials := make([]trial, min(max(o.rules.Awaited.Count-1, 0), mostUncounted))
	parallel.Each(o.Threads, len(trials), func(i int) {
		fewer := *o.rules.Awaited
		fewer.Count, trials[i].npv = i+1, math.Inf(-1)
		if ctx.Err() != nil {
			return
		}
		if l, err := o.pace.bestPhases(ctx, nested, &fewer, func(int) {}); err == nil {
			trials[i] = o.value(ctx, l)
		}
	})
	o.count(o.tried + len(trials))
	return trials
}

const cutShort = "phases: their choice was cut short, so a full run may find better ones"

func (o *optimiser) count(tried int) {
	if o.tried = tried; o.Progress != nil {
		o.Progress(tried)
	}
}

// wholePit returns the ultimate pit as one phase. It serves when there is no time for more.
func (o *optimiser) wholePit() *layout {
	g := o.pace.ground
	l := newLayout(g, []string{"1"})
	pit, _ := presolve.Closure(context.Background(), g.Precedence, nil, o.pace.value) // only a context can make it fail
	for b, in := range pit {
		if in || g.isDue(int32(b)) {
			l.advance(int32(b), 0)
		}
	}
	l.dropExcluded()
	l.clean(o.rules.Awaited.MinWidth, joinEarlier)
	l.dropEmpty()
	return l
}

// prepare solves the LP without phases, and anneals the guides. It reports whether there is anything to anneal.
func (o *optimiser) prepare(ctx context.Context) bool {
	g, free := o.pace.ground, *o.rules.Problem
	free.Digging = &mine.Digging{Grid: g.Site.Grid.Count, Cells: g.Site.Cells, Width: g.floorOf(o.rules.Awaited.MinWidth)}
	if slices.Max(free.Digging.Width[:]) > mine.MaxWidth || ctx.Err() != nil {
		return false
	}
	lp := &lagrange.Solver{Solver: dual.New(ctx, presolve.New(&free), o.Threads)}
	if lp.Solve(ctx, guideTolerance) == lagrange.Infeasible || ctx.Err() != nil {
		return false
	}
	relaxed := search.Relaxation{Multipliers: lp.Duals(), Levels: lp.Levels(), Totals: lp.Totals(), Support: lp.Support()}
	slots := make([]presolve.Slot, lp.Blocks())
	for b, period := range relaxed.Support.Last {
		slots[b] = lp.SlotOf(period, 0)
	}
	m, relaxed, slots := search.WithMargin(lp.Model, relaxed, slots)
	if m.Blocks() == 0 {
		return false
	}
	o.landscape, o.ground = search.NewLandscape(m, relaxed, slots), shape.NewGround(m)
	parallel.Each(o.Threads, len(o.guides), func(i int) {
		d := o.landscape.NewDigger(o.ground, slots, uint64(i+1))
		d.Anneal(ctx, 0, o.work())
		o.guides[i] = o.layoutOf(d.Labels(), m.Periods)
	})
	return len(o.guides[0].names) > 0 && len(o.guides[1].names) > 0
}

func (o *optimiser) work() int64 {
	return int64(trialWork * search.WorkScale(o.landscape.Model) * map[schedule.Effort]float64{schedule.Quick: 0.5, schedule.Standard: 1, schedule.Best: 5}[o.Effort])
}

// climb returns the best layout of any count up to the plan's.
func (o *optimiser) climb(ctx context.Context) trial {
	best, idle := trial{npv: math.Inf(-1)}, 0
	for count := 1; count <= cmp.Or(o.rules.Awaited.Count, mostUncounted) && idle < patience && ctx.Err() == nil; count++ {
		before := best
		compete := func(starts ...start) {
			trials := make([]trial, len(starts))
			parallel.Each(o.Threads, len(starts), func(i int) { trials[i] = o.anneal(ctx, starts[i], uint64(4*count+i)) })
			for _, t := range trials {
				if best.layout == nil || t.npv > best.npv {
					best = t
				}
			}
			o.count(o.tried + len(starts))
		}
		if count == 1 {
			compete(o.cut(0, 1))
			continue
		}
		compete(o.cut(count%2, count), start{o.split(best.layout, o.guides[count%2]), freshFrom})
		if o.Effort != schedule.Quick {
			compete(o.cut(1-count%2, count), start{best.layout, refineFrom})
		}
		if idle++; best.npv-before.npv > leastGain*math.Abs(best.npv) || math.IsInf(before.npv, -1) {
			idle = 0
		}
	}
	return best
}

// start is a layout, and the share of the anneal that it skips.
type start struct {
	*layout
	from float64
}

// cut ends phases at the periods of a guide where a rough bench-by-bench schedule is worth most.
func (o *optimiser) cut(guide, count int) start {
	periods := o.guides[guide]
	return start{periods.regroup(o.pace.nest(periods).cuts(count, max(o.rules.Awaited.MinTonnes, 1e-9))), freshFrom}
}

// split halves the phase with the most at stake, in the order of a guide. Early tonnes count for more.
func (o *optimiser) split(l, guide *layout) *layout {
	stakes, periods := make([]float64, len(l.names)+1), make([][]int32, len(l.names)+1)
	for b, phase := range l.phase {
		if period := min(guide.phase[b], int32(o.pace.Periods-1)); l.holds(int32(b)) {
			stakes[phase] += l.tonnes(int32(b)) * math.Sqrt(o.pace.discount[period])
			periods[phase] = append(periods[phase], guide.phase[b])
		}
	}
	largest := slices.Index(stakes, slices.Max(stakes))
	own := slices.Sorted(slices.Values(periods[largest]))
	if len(own) == 0 {
		return l
	}
	halves, middle := newLayout(l.ground, make([]string, len(l.names)+1)), min(own[len(own)*2/5], own[len(own)-1]-1)
	for b, phase := range l.phase {
		if halves.phase[b] = phase; phase != outside && (int(phase) > largest || int(phase) == largest && guide.phase[b] > middle) {
			halves.phase[b]++
		}
	}
	return halves
}

func (o *optimiser) anneal(ctx context.Context, from start, seed uint64) trial {
	count, plan := len(from.names), o.rules.Awaited
	if count == 0 {
		return o.value(ctx, from.layout)
	}
	labels := make([]shape.Label, o.landscape.Blocks())
	for b, source := range o.landscape.Source {
		labels[b] = shape.Label(min(from.phase[source], int32(count)))
	}
	asked := search.PhaseRules{Count: count, Rate: cmp.Or(min(o.rules.SinkingRate, o.rules.MaxDescent), o.rules.SinkingRate, o.rules.MaxDescent),
		MinLead: plan.MinLead, MaxLead: plan.MaxLead, Tonnes: o.pace.Site.Tonnes, MinTonnes: plan.MinTonnes}
	l := o.layoutOf(o.landscape.NewPhaser(o.ground, asked, labels, seed).Run(ctx, from.from, o.work()), count)
	if ctx.Err() == nil {
		// The landscape holds only part of the mine, so the width is made sure of on the whole.
		l.dropExcluded()
		l.clean(plan.MinWidth, joinEarlier)
		l.dropEmpty()
	}
	l.joinSmall(plan.MinTonnes)
	return o.value(ctx, l)
}

// layoutOf restates the landscape's labels for the whole problem, without the empty ones.
func (o *optimiser) layoutOf(labels []shape.Label, count int) *layout {
	l := newLayout(o.pace.ground, make([]string, count))
	for phase := range shape.Label(count) {
		for b, label := range labels {
			if label == phase {
				l.advance(o.landscape.Source[b], int32(phase))
			}
		}
	}
	l.dropEmpty()
	return l
}

// quickly is how layouts are scheduled to compare them.
var quickly = schedule.Settings{Method: lagrange.Bundle, Effort: schedule.Quick, LPCheck: schedule.CheckBuiltin, Seed: 1, Threads: 1}

// value drops a schedule that was cut short, whose NPV would not compare with the others.
func (o *optimiser) value(ctx context.Context, l *layout) trial {
	l.number()
	if ctx.Err() == nil && len(l.names) > 0 && (o.mayBeSmall || l.tooSmall(o.rules.Awaited.MinTonnes) == nil) {
		result, err := schedule.Solve(ctx, o.rules.WithPhases(rules.Layout{Names: l.names, Phase: l.phase}).Problem, quickly)
		if err == nil && result.Status == schedule.Feasible && ctx.Err() == nil {
			return trial{l, result.Evaluation.NPV, result.Schedule}
		}
	}
	return trial{layout: l, npv: math.Inf(-1)}
}
