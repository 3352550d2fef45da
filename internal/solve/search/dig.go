package search

// Problem: find a schedule without slivers and within the descent.
//
// Package shape makes the moves, and the ledger prices them. The anneal starts hot, with
// a small fine on slivers and soft rows. As it cools the fines rise, so the thin skins
// of the LP gather into pushbacks. Packing then makes the fines and the rows rigid.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/shape"
)

// Digger is one schedule under annealing, for a problem with a Digging. It serves one goroutine at a time.
type Digger struct {
	ledger
	*shape.Shape
	destination []uint8
	// objective prices the moves: the Digger itself, or a Phaser round it. between runs after each sweep.
	objective shape.Objective
	between   func(heat float64)
	// lastFirmness is that of the rows at the end of an anneal.
	lastFirmness float64
	// scale is the usual gain from moving a block one label earlier, by label.
	scale []float64

	// The move that was last costed: its destinations, and its totals in the periods that it touches.
	chosen  []uint8
	delta   []float64
	counted int // quantities in each period of delta
	touched []int16
	marked  []bool
}

// NewDigger starts from the schedule that mines each block in the given slot, which must honour all precedence.
func (l *Landscape) NewDigger(ground *shape.Ground, slots []presolve.Slot, seed uint64) *Digger {
	d := l.newDigger(l.Common)
	periods := make([]shape.Label, len(slots))
	for b, slot := range slots {
		periods[b], d.destination[b] = shape.Label(l.PeriodOf(slot)), uint8(l.DestinationOf(slot))
		d.post(int32(b), periods[b], d.destination[b], 1)
	}
	d.Shape, d.objective, d.between = ground.NewShape(periods, seed), d, func(float64) { d.reroute() }
	for t := range l.heat {
		d.scale = append(d.scale, l.digScale(t))
	}
	return d
}

// newDigger takes the number of quantities that add will be given.
func (l *Landscape) newDigger(counted int) *Digger {
	return &Digger{ledger: l.newLedger(), lastFirmness: lastDigFirmness, destination: make([]uint8, l.Blocks()), counted: counted,
		delta: make([]float64, (l.Periods+1)*counted), marked: make([]bool, l.Periods+1)}
}

// digScale lies half way between a period's own scale and the first's. Early periods then
// freeze first, and later ones are still free to fit round them.
func (l *Landscape) digScale(period int) float64 {
	return math.Sqrt(l.heat[0] * min(l.heat[period], l.heat[0]))
}

// Slots returns each block's slot.
func (d *Digger) Slots() []presolve.Slot {
	slots := make([]presolve.Slot, d.Blocks())
	for b, period := range d.Labels() {
		slots[b] = d.SlotOf(int32(period), int32(d.destination[b]))
	}
	return slots
}

// Cost implements shape.Objective.
func (d *Digger) Cost(steps []shape.Step, periods []shape.Label) (energy float64) {
	d.chosen = d.chosen[:0]
	for _, step := range steps {
		b, to := step.Block, periods[step.Block]
		destination := d.bestDestination(b, to)
		d.chosen = append(d.chosen, destination)
		d.add(step.From, d.Amount(b, int32(d.destination[b])), -1)
		d.add(to, d.Amount(b, int32(destination)), 1)
		if d.irregular {
			energy += d.irregularCost(b, d.SlotOf(int32(step.From), int32(d.destination[b])), d.SlotOf(int32(to), int32(destination)))
		}
	}
	return energy + d.costAdded()
}

// add notes a change in a period's totals.
func (d *Digger) add(period int16, amounts []float64, times float64) {
	if !d.marked[period] {
		d.marked[period], d.touched = true, append(d.touched, period)
	}
	delta := d.delta[int(period)*len(amounts):][:len(amounts)]
	for k, amount := range amounts {
		delta[k] += times * amount
	}
}

// costAdded returns the rise in energy from the changes noted, and forgets them.
func (d *Digger) costAdded() (energy float64) {
	for _, period := range d.touched {
		delta := d.delta[int(period)*d.counted:][:d.counted]
		energy, d.marked[period] = energy+d.cost(period, delta, 1), false
		clear(delta)
	}
	d.touched = d.touched[:0]
	return energy
}

// Commit implements shape.Objective.
func (d *Digger) Commit(steps []shape.Step, periods []shape.Label) {
	for i, step := range steps {
		d.post(step.Block, step.From, d.destination[step.Block], -1)
		d.destination[step.Block] = d.chosen[i]
		d.post(step.Block, periods[step.Block], d.chosen[i], 1)
	}
}

// eachReroute offers every mined block one other destination.
func (d *Digger) eachReroute(try func(b int32, label shape.Label, from, to uint8) (taken bool)) {
	if d.Destinations == 1 {
		return
	}
	turn := 1 + d.Below(d.Destinations-1)
	for b, label := range d.Labels() {
		from := d.destination[b]
		if to := uint8((int(from) + turn) % d.Destinations); label != d.Outside && try(int32(b), label, from, to) {
			d.destination[b] = to
		}
	}
}

func (d *Digger) reroute() {
	delta := make([]float64, d.Common)
	d.eachReroute(func(b int32, period shape.Label, from, to uint8) bool {
		if d.rerouteCost(b, period, from, to, delta) >= 0 {
			return false
		}
		d.post(b, period, from, -1)
		d.post(b, period, to, 1)
		return true
	})
}

// sweep runs moves at a heat, and then whatever else may change.
func (d *Digger) sweep(heat, fine, tension float64, fresh bool, work int64) *shape.Climate {
	climate := &shape.Climate{Heat: d.heats(heat), Fine: fine, Tension: tension, Fresh: fresh}
	d.Sweep(d.objective, climate, work)
	d.between(heat)
	return climate
}

func (d *Digger) heats(heat float64) (byLabel []float64) {
	for _, scale := range d.scale {
		byLabel = append(byLabel, heat*scale)
	}
	return byLabel
}

// glide returns the point that lies a share of the way from one number to another, by equal ratios.
func glide(from, to, share float64) float64 { return from * math.Pow(to/from, share) }

// Anneal cools the shape, from the given share of the way on, and spends about the given work.
func (d *Digger) Anneal(ctx context.Context, start float64, work int64) {
	sweeps := int(min(max(work/int64(digSweepWork*d.Blocks()+1), fewestDigSweeps), mostDigSweeps))
	// Fines and multipliers go equally far in a short anneal and a long one.
	pace := float64(usualDigSweeps) / float64(sweeps)
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		progress := start + (1-start)*float64(i)/float64(sweeps)
		d.tuneAll(0, d.Periods, glide(firstDigFirmness, d.lastFirmness, progress))
		climate := d.sweep(glide(hottestDig, coldestDig, progress), glide(firstFine, lastFine, progress), glide(firstTension, lastTension, progress),
			progress < freshUntil, 1+work/int64(sweeps))
		d.followAll(0, d.Periods, min(digFollow*pace, mostDigFollow))
		d.Reweigh(float32(min(fineGrowth*pace*progress, 1)), float32(fineDecay*pace))
		if progress > mergeFrom && i%(sweeps/mergesPerAnneal) == 0 {
			d.MergeAreas(d.objective, climate, d.scale, areaReward)
		}
	}
}

// Pack removes the last slivers and makes the rows hold, by small moves, and reports whether that was enough.
func (d *Digger) Pack(ctx context.Context, sweeps int) bool {
	work := int64(digSweepWork*d.Blocks() + 1000)
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		progress := float64(i) / float64(sweeps)
		d.tuneAll(0, d.Periods, glide(lastDigFirmness, packedDigFirmness, progress))
		climate := d.sweep(glide(coldestDig, coldestDig/10, progress), glide(lastFine, 100*lastFine, progress), lastTension, false, work)
		d.followAll(0, d.Periods, sweepFollow)
		d.Reweigh(packedFineGrowth, 0)
		if progress < 0.5 && i%4 == 0 {
			d.MergeAreas(d.objective, climate, d.scale, areaReward)
		}
	}
	// Rows and fines now rise in turn, so that neither can hold out against the other.
	for i := 0; d.Slivers() > 0 || !d.holdsAll(); i++ {
		if i == 4*sweeps || ctx.Err() != nil {
			return false
		}
		firmness := glide(packedDigFirmness, rigid, min(float64(i)/float64(2*sweeps), 1))
		d.tuneAll(0, d.Periods, firmness)
		d.sweep(coldestDig, firmness, lastTension, false, work)
		d.Reweigh(1, 0)
	}
	return true
}

// Rescue leaves no sliver and meets every capacity, at whatever loss. It is quick, and can fail only for ground that is due.
func (d *Digger) Rescue() {
	capacity := presolve.Capacities(d.Problem)
	overfull := func(period shape.Label) bool {
		return slices.ContainsFunc(d.rowsOf[period], func(r int32) bool {
			// Routing can always take less from a stockpile.
			return capacity[r] && !d.Rows[r].Soft && d.rows[r].activity-d.background[r] > d.Rows[r].Max
		})
	}
	// Soft rows let most slivers go. Rigid ones then keep what trimming has made room for.
	for _, firmness := range []float64{lastDigFirmness, packedDigFirmness} {
		d.Clean(d.objective, overfull, false)
		d.tuneAll(0, d.Periods, firmness)
		d.Cure(d.objective, d.heats(coldestDig), lastFine, cureRounds)
	}
	d.Clean(d.objective, overfull, true)
}
