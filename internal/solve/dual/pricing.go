package dual

// Problem: given row prices, find the schedule of highest priced value. That
// value, plus price times limit over the rows, bounds the NPV of every schedule.
//
// Each block takes its best destination, which gives a unit a value v(u,t) in
// each period. With a node (u,t) for "u is mined by t", of weight
// v(u,t) - v(u,t+1), a schedule is a closure in a stack of ultimate pit graphs.
//
// Invariant: weights are rounded up, so the bound is never understated.
//
// Reference: Dagdelen and Johnson's formulation, as Gamache and Auger (2000) describe it.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/nested"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// roundingMargin covers floating-point error in a bound, relative to the terms summed.
const roundingMargin = 2e-14

// Response is the best schedule at some multipliers, within a window.
type Response struct {
	Multipliers []float64
	// Bound holds for every schedule in the window.
	Bound float64

	prices *Prices
	entry  []int32 // each unit's period, or Periods
	slot   []presolve.Slot
	full   bool // the window was the solver's limits
}

type pricer struct {
	*presolve.Model
	threads int
	parts   *nested.Parts
	// apart says that layers are solved apart. If not, whole solves the stack from its last flow, with weights by layer.
	apart   bool
	whole   *upc.Solver
	byLayer []int64

	stack  nested.Stack
	routes []uint8 // by block and period: the best destination at the last prices, within their window
	cold   bool    // for measuring the warm start
}

// fewUnits is the most for which one warm solve beats copying each layer out.
const fewUnits = 2000

func newPricer(m *presolve.Model, threads int) *pricer {
	return &pricer{Model: m, threads: threads, parts: nested.NewParts(m.Graph, m.Links, threads), apart: m.Units() > fewUnits && !m.HasLags(),
		stack: nested.Stack{Layers: m.Periods, Start: make([]int32, m.Units()+1)}, routes: make([]uint8, m.Blocks()*m.Periods)}
}

// value returns a unit's priced value in a period.
func (p *pricer) value(prices *Prices, unit presolve.Unit, period int32) (sum float64) {
	for b, end := p.BlocksOf(unit); b < end && int(period) < p.Periods; b++ {
		value, _ := prices.Best(b, period)
		sum += value
	}
	return sum
}

// route is value, but also notes the best destinations of the unit's blocks.
func (p *pricer) route(prices *Prices, unit presolve.Unit, period int32) (sum float64) {
	for b, end := p.BlocksOf(unit); b < end && int(period) < p.Periods; b++ {
		value, slot := prices.Best(b, period)
		sum, p.routes[int(b)*p.Periods+int(period)] = sum+value, uint8(slot-p.SlotOf(period, 0))
	}
	return sum
}

// steeringLoss is the share of its gain over the value to beat that a response may give up, to be found sooner.
// From 0.3 to 0.95 are alike on the MineLib problems, and 0.3 takes a fifth longer on a pit of 100,000 blocks.
const steeringLoss = 0.6

// respond solves the priced problem, exactly if toBeat is +Inf. It fails only when the context ends.
func (p *pricer) respond(ctx context.Context, prices *Prices, window *upc.Window, toBeat float64) (*Response, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	settled, scale := p.weigh(prices, window)
	constant := p.constant(prices) + roundUp(settled)
	closure, err := p.close(ctx, func(c nested.Closure) bool {
		return float64(c.Bound-c.Weight)/scale < steeringLoss*(constant+float64(c.Bound)/scale-toBeat)
	})
	if err != nil {
		return nil, err
	}
	r := &Response{Multipliers: prices.multipliers, Bound: constant + roundUp(float64(closure.Bound)/scale),
		prices: prices, entry: closure.Entry, slot: make([]presolve.Slot, p.Blocks())}
	parallel.Ranges(p.threads, p.Units(), func(from, to int) {
		for u := from; u < to; u++ {
			for b, end := p.BlocksOf(presolve.Unit(u)); b < end; b++ {
				r.slot[b] = p.Never()
				if t := r.entry[u]; int(t) < p.Periods {
					r.slot[b] = p.SlotOf(t, int32(p.routes[int(b)*p.Periods+int(t)]))
				}
			}
		}
	})
	return r, nil
}

func roundUp(term float64) float64 { return term + roundingMargin*math.Abs(term) }

// constant returns what the limits, and the flows that pay, add to the bound.
func (p *pricer) constant(prices *Prices) (sum float64) {
	for i := range p.Flows {
		sum += roundUp(max(prices.ofFlow(&p.Flows[i]), 0))
	}
	for row, multiplier := range prices.multipliers {
		if multiplier > 0 {
			sum += roundUp(multiplier * p.Rows[row].Max)
		} else if multiplier < 0 {
			sum += roundUp(multiplier * p.Rows[row].Min)
		}
	}
	return sum
}

// close finds the heaviest closure of the weighed stack, or one that enough accepts.
func (p *pricer) close(ctx context.Context, enough func(nested.Closure) bool) (nested.Closure, error) {
	if p.apart {
		return p.parts.Solve(ctx, &p.stack, enough)
	}
	if p.whole == nil || p.cold {
		p.whole = upc.NewSolver(p.Graph, p.Periods, p.Links)
		p.whole.Lag(p.Lagged)
	}
	p.byLayer = p.stack.ByLayer(p.byLayer)
	entry, err := p.whole.Solve(ctx, p.byLayer, &p.stack.Window)
	weight := p.stack.Weigh(entry)
	return nested.Closure{Entry: slices.Clone(entry), Weight: weight, Bound: weight}, err
}

// weigh is where multipliers become weights. It fills in the stack for a window.
// It returns their scale, and the value of mining every unit in the last period of its window.
func (p *pricer) weigh(prices *Prices, window *upc.Window) (settled, scale float64) {
	type sums struct{ settled, gross float64 }
	units, shards, start := p.Units(), make([]sums, parallel.Shards(p.Units())), p.stack.Start
	for u, first := range window.First {
		start[u+1] = start[u] + window.Last[u] - first
	}
	weights := slices.Grow(p.stack.Weights[:0], int(start[units]))[:start[units]]
	p.stack.Window, p.stack.Weights = *window, weights
	// The scale is not known yet, so the weights first hold the bits of floats.
	parallel.Ranges(p.threads, units, func(from, to int) {
		var shard sums
		for u := from; u < to; u++ {
			later := p.route(prices, presolve.Unit(u), window.Last[u])
			shard.settled += later
			for t := window.Last[u] - 1; t >= window.First[u]; t-- {
				value := p.route(prices, presolve.Unit(u), t)
				weights[start[u]+t-window.First[u]] = int64(math.Float64bits(value - later))
				shard.gross += math.Abs(value - later)
				later = value
			}
		}
		shards[from/parallel.Shard] = shard
	})
	gross := 0.0
	for _, shard := range shards {
		settled, gross = settled+shard.settled, gross+shard.gross
	}
	scale = upc.ScaleFor(gross)
	parallel.Ranges(p.threads, units, func(from, to int) {
		for i := start[from]; i < start[to]; i++ {
			weights[i] = int64(math.Ceil(math.Float64frombits(uint64(weights[i])) * scale))
		}
	})
	return settled, scale
}

// trim narrows the model's limits to the units that are due, or worth mining at these
// prices: the ultimate pit when each has its best undiscounted priced value. Mining
// any more can only lose, so the narrower window gives the same bound.
func (p *pricer) trim(ctx context.Context, prices *Prices, window *upc.Window) (*upc.Window, error) {
	values := make([]float64, p.Units())
	parallel.Ranges(p.threads, p.Units(), func(from, to int) {
		for u := from; u < to; u++ {
			for t := window.First[u]; int(t) < p.Periods && !p.IsDue(int32(u)); t++ {
				if value := p.value(prices, presolve.Unit(u), t) / p.Discount[t]; t == window.First[u] || value > values[u] {
					values[u] = value
				}
			}
		}
	})
	pit, err := presolve.Closure(ctx, p.Graph, p.Links, values)
	if err != nil {
		return nil, err
	}
	trimmed := &upc.Window{First: slices.Clone(window.First), Last: window.Last}
	for u, in := range pit {
		if !in && !p.IsDue(int32(u)) {
			trimmed.First[u] = int32(p.Periods)
		}
	}
	return trimmed, nil
}

// outcome returns a response's NPV and row activities, with each flow that pays at its maximum.
func (p *pricer) outcome(r *Response) (value float64, activity []float64) {
	activity = make([]float64, len(p.Rows))
	totals := make([]float64, len(p.Cash))
	for b, slot := range r.slot {
		if period := int(p.PeriodOf(slot)); period < p.Periods {
			p.AddTo(totals[period*p.Quantities:], int32(b), p.DestinationOf(slot), 1)
		}
		for _, e := range p.EntriesOf(int32(b)) {
			if e.Slot == slot {
				activity[e.Row] += e.Amount
			}
		}
	}
	for at, total := range totals {
		value += total * p.Cash[at]
		for _, use := range p.Uses[at] {
			activity[use.Row] += total * use.Factor
		}
	}
	for i := range p.Flows {
		if flow := &p.Flows[i]; r.prices.ofFlow(flow) > 0 {
			value += flow.Value
			for _, use := range flow.Uses {
				activity[use.Row] += use.Factor
			}
		}
	}
	return value, activity
}
