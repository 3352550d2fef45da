package tighten

// A group's blocks differ only in where they go, and most of them go the same way at any
// likely prices. So they are gathered into a few lots, and the tree's LPs are solved on those.
// That problem's prices are nearly the best for the true one, and the verifier prices the true one.

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// findLots returns the blocks of each lot, by their numbers in the Problem. It returns nil if lots would not serve.
func findLots(m *presolve.Model, multipliers []float64, steps int) (lots [][]int32) {
	p := m.Problem
	if p.Groups == nil || m.Blocks() <= fewBlocks || m.Entries != nil {
		return nil
	}
	// Cuts raise and lower the price of capacity from unit to unit, so each period's is tried at several strengths.
	type probe struct {
		prices *dual.Prices
		period int32
	}
	var probes []probe
	strongest := dearestPeriod(m, multipliers)
	for i := range steps + 1 {
		scaled := slices.Clone(multipliers)
		for r := range scaled {
			share := float64(i) / float64(steps)
			scaled[r] *= mostStrength * math.Pow(share, strengthPower)
		}
		probes = append(probes, probe{dual.NewPrices(m, scaled), strongest})
	}
	if !m.Packing {
		for t := range int32(m.Periods) {
			probes = append(probes, probe{dual.NewPrices(m, multipliers), t})
		}
	}
	known, key := map[string]int{}, []byte{}
	for b, source := range m.Source {
		key = binary.AppendVarint(binary.AppendVarint(key[:0], int64(p.Groups.Of[source])), int64(m.BinOf(int32(b))))
		for d := range p.Destinations {
			key = append(key, byte(count(p.Allows(int(source), d))))
		}
		for _, flow := range p.Flows {
			key = append(key, byte(count(flow.Stock != nil && flow.Stock.Tonnes(p, int(source)) > 0)))
		}
		for _, probe := range probes {
			_, slot := probe.prices.Best(int32(b), probe.period)
			key = append(key, byte(m.DestinationOf(slot)))
		}
		if _, found := known[string(key)]; !found {
			known[string(key)], lots = len(lots), append(lots, nil)
		}
		lots[known[string(key)]] = append(lots[known[string(key)]], source)
	}
	for _, lot := range lots {
		slices.Sort(lot)
	}
	return lots
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// dearestPeriod returns that in which the prices change the most destinations.
func dearestPeriod(m *presolve.Model, multipliers []float64) int32 {
	priced, free, changed := dual.NewPrices(m, multipliers), dual.NewPrices(m, make([]float64, len(multipliers))), make([]int, m.Periods)
	for t := range changed {
		for b := int32(0); int(b) < m.Blocks(); b += int32(1 + m.Blocks()/2000) {
			_, with := priced.Best(b, int32(t))
			_, without := free.Best(b, int32(t))
			changed[t] += count(with != without)
		}
	}
	return int32(slices.Index(changed, slices.Max(changed)))
}

// lotModel returns the model whose blocks are the lots. Its groups keep their numbers, and it takes its precedence from m.
func lotModel(m *presolve.Model, lots [][]int32) *presolve.Model {
	source := m.Problem
	p := *source
	p.Air, p.Digging, p.Earliest, p.Latest, p.Rules = nil, nil, nil, nil, nil
	p.Precedence, _ = upc.FromLists(make([][]int32, len(lots))) // a graph without arcs is always valid
	p.Groups = &mine.Groups{Names: source.Groups.Names}
	p.Destinations, p.Quantities = make([]mine.Destination, len(source.Destinations)), slices.Clone(source.Quantities)
	for _, lot := range lots {
		p.Groups.Of = append(p.Groups.Of, source.Groups.Of[lot[0]])
		for d := range p.Destinations {
			p.Destinations[d].Barred = append(p.Destinations[d].Barred, !source.Allows(int(lot[0]), d))
		}
	}
	for k, q := range source.Quantities {
		p.Quantities[k].Amount = make([][]float64, len(q.Amount))
		for d, amounts := range q.Amount {
			if amounts == nil {
				continue
			}
			sums := make([]float64, len(lots))
			for i, lot := range lots {
				for _, b := range lot {
					sums[i] += amounts[b]
				}
			}
			p.Quantities[k].Amount[d] = sums
		}
	}
	return m.WithBlocks(&p)
}

// spread restates a schedule of lots for their blocks.
func spread(s *mine.Schedule, lots [][]int32) *mine.Schedule {
	if lots == nil {
		return s
	}
	blocks := &mine.Schedule{Levels: s.Levels}
	for _, c := range s.Parcels {
		for _, c.Block = range lots[c.Block] {
			blocks.Parcels = append(blocks.Parcels, c)
		}
	}
	blocks.Parcels = presolve.Tidy(blocks.Parcels)
	return blocks
}
