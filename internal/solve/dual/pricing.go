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
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// roundingMargin covers floating-point error in a bound, relative to the terms summed.
const roundingMargin = 2e-14

// Prices values blocks under a set of multipliers.
type Prices struct {
	model       *presolve.Model
	multipliers []float64
	cashWeight  float64
	byQuantity  []float64 // by period and quantity
}

// NewPrices returns the prices that the multipliers put on the model.
func NewPrices(m *presolve.Model, multipliers []float64) *Prices { return newPrices(m, multipliers, 1) }

func newPrices(m *presolve.Model, multipliers []float64, cashWeight float64) *Prices {
	p := &Prices{model: m, multipliers: multipliers, cashWeight: cashWeight, byQuantity: make([]float64, len(m.Cash))}
	for at, cash := range m.Cash {
		p.byQuantity[at] = cashWeight*cash - p.charge(m.Uses[at])
	}
	return p
}

func (p *Prices) charge(uses []presolve.Use) float64 {
	sum := 0.0
	for _, use := range uses {
		sum += use.Factor * p.multipliers[use.Row]
	}
	return sum
}

// Best returns the highest priced value of a block in a period, and its slot.
func (p *Prices) Best(block, period int32) (value float64, slot presolve.Slot) {
	m := p.model
	count, first := m.Quantities, m.SlotOf(period, 0)
	prices := p.byQuantity[int(period)*count:][:count]
	amounts := m.Amounts[int(block)*m.Destinations*count:]
	value = math.Inf(-1)
	for d := range int32(m.Destinations) {
		sum := 0.0
		for k, amount := range amounts[int(d)*count:][:count] {
			sum += amount * prices[k]
		}
		if m.Entries != nil {
			for _, e := range m.Entries[block] {
				if e.Slot == first+presolve.Slot(d) {
					sum -= e.Amount * p.multipliers[e.Row]
				}
			}
		}
		if sum >= value {
			value, slot = sum, first+presolve.Slot(d)
		}
	}
	return value, slot
}

func (p *Prices) ofFlow(flow *presolve.Flow) float64 {
	return p.cashWeight*flow.Value - p.charge(flow.Uses)
}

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
	solver  *upc.Solver
	weights []int64
	routes  []uint8 // by block and period: the best destination at the last prices, within their window
	cold    bool    // for measuring the warm start
}

func newPricer(m *presolve.Model, threads int) *pricer {
	solver := upc.NewSolver(m.Graph, m.Periods, m.Links)
	solver.Lag(m.Lagged)
	return &pricer{Model: m, threads: threads, solver: solver, weights: make([]int64, m.Units()*m.Periods),
		routes: make([]uint8, m.Blocks()*m.Periods)}
}

// value returns a unit's priced value in a period, and notes its blocks' best destinations there.
func (p *pricer) value(prices *Prices, unit presolve.Unit, period int32) float64 {
	if int(period) == p.Periods {
		return 0
	}
	sum := 0.0
	for b, end := p.BlocksOf(unit); b < end; b++ {
		value, slot := prices.Best(b, period)
		sum, p.routes[int(b)*p.Periods+int(period)] = sum+value, uint8(slot-p.SlotOf(period, 0))
	}
	return sum
}

// respond solves the priced problem. It fails only when the context ends.
func (p *pricer) respond(ctx context.Context, prices *Prices, window *upc.Window) (*Response, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	settled, scale := p.weigh(prices, window)
	if p.cold {
		p.solver.Reset()
	}
	entry, err := p.solver.Solve(ctx, p.weights, window)
	if err != nil {
		return nil, err
	}
	r := &Response{Multipliers: prices.multipliers, prices: prices, entry: slices.Clone(entry), slot: make([]presolve.Slot, p.Blocks())}
	sums := make([]int64, parallel.Shards(p.Units()))
	parallel.Ranges(p.threads, p.Units(), func(from, to int) {
		var sum int64
		for u := from; u < to; u++ {
			for t := entry[u]; t < window.Last[u]; t++ {
				sum += p.weights[int(t)*p.Units()+u]
			}
			for b, end := p.BlocksOf(presolve.Unit(u)); b < end; b++ {
				r.slot[b] = p.Never()
				if int(entry[u]) < p.Periods {
					r.slot[b] = p.SlotOf(entry[u], int32(p.routes[int(b)*p.Periods+int(entry[u])]))
				}
			}
		}
		sums[from/parallel.Shard] = sum
	})
	var closure int64
	for _, sum := range sums {
		closure += sum
	}
	terms := []float64{settled, float64(closure) / scale}
	for i := range p.Flows {
		terms = append(terms, max(prices.ofFlow(&p.Flows[i]), 0))
	}
	for row, multiplier := range prices.multipliers {
		if multiplier > 0 {
			terms = append(terms, multiplier*p.Rows[row].Max)
		} else if multiplier < 0 {
			terms = append(terms, multiplier*p.Rows[row].Min)
		}
	}
	for _, term := range terms {
		r.Bound += term + roundingMargin*math.Abs(term)
	}
	return r, nil
}

// weigh is where multipliers become weights. It fills in those of the window.
// It returns their scale, and the value of mining every unit in the last period of its window.
func (p *pricer) weigh(prices *Prices, window *upc.Window) (settled, scale float64) {
	type sums struct{ settled, gross float64 }
	units, shards := p.Units(), make([]sums, parallel.Shards(p.Units()))
	// The scale is not known yet, so the weights first hold the bits of floats.
	parallel.Ranges(p.threads, units, func(from, to int) {
		var shard sums
		for u := from; u < to; u++ {
			later := p.value(prices, presolve.Unit(u), window.Last[u])
			shard.settled += later
			for t := window.Last[u] - 1; t >= window.First[u]; t-- {
				value := p.value(prices, presolve.Unit(u), t)
				p.weights[int(t)*units+u] = int64(math.Float64bits(value - later))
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
		for u := from; u < to; u++ {
			for t := window.First[u]; t < window.Last[u]; t++ {
				weight := &p.weights[int(t)*units+u]
				*weight = int64(math.Ceil(math.Float64frombits(uint64(*weight)) * scale))
			}
		}
	})
	return settled, scale
}

// trim narrows a window that forces no unit in to the units worth mining at these
// prices: the ultimate pit when each has its best undiscounted priced value. Mining
// any more can only lose, so the narrower window gives the same bound.
func (p *pricer) trim(ctx context.Context, prices *Prices, window *upc.Window) (*upc.Window, error) {
	values := make([]float64, p.Units())
	parallel.Ranges(p.threads, p.Units(), func(from, to int) {
		for u := from; u < to; u++ {
			for t := window.First[u]; int(t) < p.Periods; t++ {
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
		if !in {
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
			addTo(totals[period*p.Quantities:], p.Amount(int32(b), p.DestinationOf(slot)))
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

func addTo(sums, amounts []float64) {
	sums = sums[:len(amounts)]
	for k, amount := range amounts {
		sums[k] += amount
	}
}
