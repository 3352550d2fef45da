package search

// Problem: choose nested phases together with their schedule.
//
// A Digger anneals the layout, with phases for labels. A block counts in the periods of
// its bench's slices (timing.go), and between sweeps the slices are annealed in turn.
// One ledger prices both, so a wall moves when that pays at the pace that the limits allow.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/random"
	"github.com/pitplan/pitplan/internal/solve/shape"
)

// Phaser is one layout under annealing. It serves one goroutine at a time.
type Phaser struct {
	*Digger
	rules PhaseRules
	timing
	// totals is by unit and quantity, and tonnes by phase.
	totals, tonnes []float64
	// shortfallPrice is charged for each tonne by which a phase is too small.
	shortfallPrice float64

	// change is what the move that was last costed does to the totals of the changed units, and to the tonnes.
	change, tonnesChange []float64
	changed              []int
}

// NewPhaser starts from a phase for each block, which is the count for one in no phase.
// No block may be in an earlier phase than one that it needs.
func (l *Landscape) NewPhaser(ground *shape.Ground, rules PhaseRules, phases []shape.Label, seed uint64) *Phaser {
	p := &Phaser{Digger: l.newDigger(l.Quantities), rules: rules, timing: newTiming(rules, ground.Benches(), l.Periods),
		tonnes: make([]float64, rules.Count+1), tonnesChange: make([]float64, rules.Count+1)}
	p.totals, p.change = make([]float64, len(p.blocks)*l.Quantities), make([]float64, len(p.blocks)*l.Quantities)
	p.Shape, p.objective, p.between = ground.WithLabels(rules.Count).NewShape(phases, seed), p, p.retime
	p.scale, p.lastFirmness = make([]float64, rules.Count+1), lastPhaseFirmness
	for b, phase := range phases {
		block := int32(b)
		p.destination[b] = p.bestDestination(block, int16(min(l.support.Last[b], int32(l.Periods-1))))
		p.count(block, phase, 1)
		p.note(p.unitOf(block, phase), block, p.destination[b], 1)
	}
	for _, unit := range p.changed {
		copy(p.totalsOf(unit), p.change[unit*l.Quantities:])
	}
	p.forget()
	p.fillPeriods()
	if rules.MinTonnes > 0 {
		p.shortfallPrice = shortfallFirmness * l.heat[0] * float64(l.Blocks()) / (1 + sumOf(p.tonnes))
	}
	return p
}

func sumOf(list []float64) (sum float64) {
	for _, x := range list {
		sum += x
	}
	return sum
}

func (p *Phaser) unitOf(b int32, phase shape.Label) int { return int(phase)*p.benches + p.Bench(b) }

func (p *Phaser) totalsOf(unit int) []float64 { return p.totals[unit*p.Quantities:][:p.Quantities] }

func (p *Phaser) isMined(unit int) bool { return unit < p.rules.Count*p.benches }

func (p *Phaser) tonnesOf(b int32) float64 {
	if p.rules.MinTonnes == 0 {
		return 0
	}
	return p.rules.Tonnes[p.Model.Source[b]]
}

func (p *Phaser) count(b int32, phase shape.Label, times int32) {
	p.blocks[p.unitOf(b, phase)] += times
	p.tonnes[phase] += float64(times) * p.tonnesOf(b)
}

// fillPeriods mines the phases in order, each from the top down, as fast as the maximums allow.
func (p *Phaser) fillPeriods() {
	period := int16(0)
	for phase := range p.rules.Count {
		for unit := (phase+1)*p.benches - 1; unit >= phase*p.benches; unit-- {
			for i := range p.slicesOf(unit) {
				if period < p.never && slices.ContainsFunc(p.rowsOf[period], func(r int32) bool { return p.Rows[r].Max > 0 && p.rows[r].activity > p.Rows[r].Max }) {
					period++
				}
				p.slicesOf(unit)[i] = period
				p.postTotals(period, p.totalsOf(unit), 1.0/slicesPerBench)
			}
		}
	}
	p.restoreLags()
}

// restoreLags puts off what has come to break a lag, as when an empty bench gains a block.
func (p *Phaser) restoreLags() {
	for unit := range p.toward[later] {
		p.pushOthers(int32(unit), later, math.MaxInt)
	}
	p.postSlices()
	for phase := range p.rules.Count {
		sum, blocks := 0.0, 1e-9
		for unit := phase * p.benches; unit < (phase+1)*p.benches; unit++ {
			sum, blocks = sum+float64(p.blocks[unit])*p.digScale(int(p.slicesOf(unit)[0])), blocks+float64(p.blocks[unit])
		}
		p.scale[phase] = max(sum/blocks, p.digScale(p.Periods-1))
	}
	p.scale[p.rules.Count] = p.scale[p.rules.Count-1]
}

// eachShift visits the net moves of the slices that have been pushed.
func (p *Phaser) eachShift(visit func(totals []float64, from, to int16)) {
	for i, step := range p.moved {
		if !slices.ContainsFunc(p.moved[:i], func(other sliceStep) bool { return other.slice == step.slice }) {
			visit(p.totalsOf(int(step.slice/slicesPerBench)), step.from, p.period[step.slice])
		}
	}
}

func (p *Phaser) postSlices() {
	p.eachShift(func(totals []float64, from, to int16) {
		p.postTotals(from, totals, -1.0/slicesPerBench)
		p.postTotals(to, totals, 1.0/slicesPerBench)
	})
	p.moved = p.moved[:0]
}

// retime anneals the slices' periods, and offers the blocks other destinations.
func (p *Phaser) retime(heat float64) {
	p.restoreLags()
	for range len(p.period) {
		draw := p.Draw()
		slice, direction := int32(random.Pick(draw, len(p.period))), int(draw>>24&1)
		from := p.period[slice]
		if p.push(slice, from+int16(2*direction-1), direction, 1+int(draw>>25&63)>>(draw>>31&3)) {
			p.eachShift(func(totals []float64, from, to int16) {
				p.add(from, totals, -1.0/slicesPerBench)
				p.add(to, totals, 1.0/slicesPerBench)
			})
			if p.costAdded() < heat*p.digScale(int(from))*random.Exponential(draw) {
				p.postSlices()
			}
		}
		p.undo()
	}
	p.forget() // the last move, if it was refused
	p.eachReroute(func(b int32, phase shape.Label, from, to uint8) bool {
		unit := p.unitOf(b, phase)
		if p.bestDestination(b, p.slicesOf(unit)[p.Below(slicesPerBench)]) != to {
			return false
		}
		p.note(unit, b, from, -1)
		p.note(unit, b, to, 1)
		taken := p.costNoted() < 0
		if taken {
			p.postNoted()
		}
		p.forget()
		return taken
	})
}

// note adds a block to the change in a unit's totals.
func (p *Phaser) note(unit int, block int32, destination uint8, times float64) {
	if n := len(p.changed); (n == 0 || p.changed[n-1] != unit) && !slices.Contains(p.changed, unit) {
		p.changed = append(p.changed, unit)
	}
	p.AddTo(p.change[unit*p.Quantities:], block, int32(destination), times)
}

func (p *Phaser) forget() {
	for _, unit := range p.changed {
		clear(p.change[unit*p.Quantities:][:p.Quantities])
	}
	p.changed = p.changed[:0]
}

// eachShare visits the noted changes by period.
func (p *Phaser) eachShare(visit func(period int16, change []float64, share float64)) {
	for _, unit := range p.changed {
		if !p.isMined(unit) {
			continue
		}
		periods, first := p.slicesOf(unit), 0
		for i, period := range periods {
			if i+1 == slicesPerBench || periods[i+1] != period {
				visit(period, p.change[unit*p.Quantities:][:p.Quantities], float64(i+1-first)/slicesPerBench)
				first = i + 1
			}
		}
	}
}

func (p *Phaser) costNoted() float64 {
	p.eachShare(p.add)
	return p.costAdded()
}

func (p *Phaser) postNoted() {
	p.eachShare(p.postTotals)
	for _, unit := range p.changed {
		for k := range p.Quantities {
			p.totals[unit*p.Quantities+k] += p.change[unit*p.Quantities+k]
		}
	}
}

// Cost implements shape.Objective.
func (p *Phaser) Cost(steps []shape.Step, phases []shape.Label) float64 {
	p.forget()
	p.chosen = p.chosen[:0]
	for _, step := range steps {
		b, destination := step.Block, uint8(0)
		unit := p.unitOf(b, phases[b])
		if p.isMined(unit) {
			destination = p.bestDestination(b, p.slicesOf(unit)[slicesPerBench/2])
		}
		p.chosen = append(p.chosen, destination)
		p.note(p.unitOf(b, step.From), b, p.destination[b], -1)
		p.note(unit, b, destination, 1)
	}
	return p.costNoted() + p.shortfallCost(steps, phases)
}

// shortfallCost charges for tonnes under the least, aiming a little above it.
func (p *Phaser) shortfallCost(steps []shape.Step, phases []shape.Label) (cost float64) {
	if p.rules.MinTonnes == 0 {
		return 0
	}
	clear(p.tonnesChange)
	for _, step := range steps {
		p.tonnesChange[step.From] -= p.tonnesOf(step.Block)
		p.tonnesChange[phases[step.Block]] += p.tonnesOf(step.Block)
	}
	least := (1 + tonnageMargin) * p.rules.MinTonnes
	for phase, tonnes := range p.tonnes[:p.rules.Count] {
		cost += p.shortfallPrice * (max(least-tonnes-p.tonnesChange[phase], 0) - max(least-tonnes, 0))
	}
	return cost
}

// Commit implements shape.Objective.
func (p *Phaser) Commit(steps []shape.Step, phases []shape.Label) {
	p.postNoted()
	p.forget()
	for i, step := range steps {
		p.destination[step.Block] = p.chosen[i]
		p.count(step.Block, step.From, -1)
		p.count(step.Block, phases[step.Block], 1)
	}
}

// Run anneals from the given share of the way on, and returns phases without slivers.
func (p *Phaser) Run(ctx context.Context, start float64, work int64) []shape.Label {
	p.Anneal(ctx, start, work)
	p.Cure(p, p.heats(coldestDig), lastFine, cureRounds)
	p.Clean(p, func(shape.Label) bool { return false }, true)
	return p.Labels()
}
