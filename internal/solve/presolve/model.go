// Package presolve restates a mine.Problem in the form that the solvers work on:
// only the blocks and quantities that matter, in flat arrays.
package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Model is a problem on a closed set of its blocks, renumbered. It never changes.
//
// No slot is barred: a barred destination stands for one that the block may go to.
type Model struct {
	Problem                           *mine.Problem
	Periods, Destinations, Quantities int
	Discount                          []float64

	// Source gives each block's number in the Problem. A unit's blocks are consecutive.
	Source []int32
	shares []float64 // how much of its source each block is; nil if all
	// UnitStart is nil when each block is a unit.
	UnitStart []int32
	// Graph and Links hold the precedence between units.
	Graph *upc.Graph
	Links []upc.Link
	// Lagged, if not nil, holds what each unit must follow by a period, for the descent.
	Lagged *upc.Graph
	// Earliest is each unit's first possible period, given all that it needs.
	Earliest []int32
	// Latest is the period by which each unit must be finished, given all that needs it. It is nil if none is due.
	Latest []int32
	// Late, if not nil, shows that the Problem has no schedule. The model then has no Latest.
	Late *LateBlock

	// Common counts the first quantities. Blocks add to the rest only in Balance rows, and for no cash.
	Common      int
	amounts     []float64 // by block, destination and common quantity
	binned      []Binned
	binnedStart []int // by block and destination
	// Cash is the present value of a unit of each quantity, by period and quantity.
	Cash []float64
	// Uses lists the rows that count a quantity, by period and quantity.
	Uses [][]Use
	// Carries marks the rows that count all that the row before does, as a sum over the
	// periods so far does. OwnUses is Uses without what they carry.
	Carries []bool
	OwnUses [][]Use
	// Entries is indexed by block, and is nil if no row has any.
	Entries [][]Entry
	Flows   []Flow
	Rows    []Row

	// Cuts are rows beyond the Problem's, which only branch and bound adds.
	Cuts []*Cut

	// ValueScale is about the most that a schedule could gain or lose.
	ValueScale float64
	// WorstPenalty is the most that the soft rows could cost.
	WorstPenalty float64
	// Packing says that every row is a maximum on non-negative use, so that
	// leaving blocks unmined never breaks one.
	Packing bool
}

// Use is a quantity's factor in a row.
type Use struct {
	Row    int32
	Factor float64
}

// Entry is a block's own amount in a row when it is mined in a slot.
type Entry struct {
	Slot   Slot
	Row    int32
	Amount float64
}

// Flow is a mine.Flow run at its maximum in one period.
type Flow struct {
	Index, Period int
	Value         float64
	Uses, OwnUses []Use
}

// Row holds a row's limits.
type Row struct {
	Min, Max float64
	Soft     bool
	// Balance marks the accounts of stockpiles, which span periods and hold when nothing is stocked.
	Balance bool
	// Penalty is the discounted cost of missing a soft row by one unit.
	Penalty float64
	// Scale is positive, and about the most that the whole model could add to the row.
	Scale float64
}

// Blocks returns the number of blocks.
func (m *Model) Blocks() int { return len(m.Source) }

// Units returns the number of units.
func (m *Model) Units() int { return m.Graph.Nodes() }

// BlocksOf returns the range of a unit's blocks.
func (m *Model) BlocksOf(unit Unit) (from, to int32) {
	if m.UnitStart == nil {
		return int32(unit), int32(unit) + 1
	}
	return m.UnitStart[unit], m.UnitStart[unit+1]
}

// EntriesOf returns a block's own amounts in rows.
func (m *Model) EntriesOf(block int32) []Entry {
	if m.Entries == nil {
		return nil
	}
	return m.Entries[block]
}

// Parcel restates a fraction of a block in a slot in the Problem's terms.
func (m *Model) Parcel(block int32, slot Slot, fraction float64) mine.Parcel {
	source := m.Source[block]
	destination := standIn(m.Problem, int(source), int(m.DestinationOf(slot)))
	return mine.Parcel{Block: source, Destination: int32(destination), Period: m.PeriodOf(slot), Fraction: fraction * m.shareOf(block)}
}

// standIn returns the destination itself if the block may go there, and else the last to which it may.
func standIn(p *mine.Problem, block, destination int) int {
	if p.Allows(block, destination) {
		return destination
	}
	for d := range slices.Backward(p.Destinations) {
		if p.Allows(block, d) {
			return d
		}
	}
	return destination
}

// New returns the model of the units that an optimal schedule may need.
func New(p *mine.Problem) *Model {
	m, units := newModel(p), unitsOf(p)
	var keep []bool
	if m.Packing || isCapped(p) {
		keep = units.pit(p)
	}
	m.selectUnits(units, keep)
	m.fill()
	return m
}

// Whole returns the model of every unit that can be mined at all.
func Whole(p *mine.Problem) *Model { return Around(p, nil) }

// Around returns the model of the marked units and all that they need. It adds those to the marks.
func Around(p *mine.Problem, keep []bool) *Model {
	m, units := newModel(p), unitsOf(p)
	for changed := keep != nil; changed; {
		units.Graph.Close(keep)
		changed = false
		for _, link := range units.Links {
			if keep[link.From] && !keep[link.To] {
				keep[link.To], changed = true, true
			}
		}
	}
	m.selectUnits(units, keep)
	m.fill()
	return m
}

func newModel(p *mine.Problem) *Model {
	m := &Model{Problem: p, Periods: p.Periods, Destinations: len(p.Destinations), Packing: isPacking(p)}
	for t := range p.Periods {
		m.Discount = append(m.Discount, p.Discount(t))
	}
	return m
}

func (m *Model) fill() {
	own := m.findBalances()
	quantities := m.sortQuantities()
	m.copyAmounts(quantities)
	m.copyUses(quantities, own)
	m.copyFlows(quantities)
	m.copyEntries()
	m.copyRows()
}

func (m *Model) selectUnits(units *unitGraph, keep []bool) {
	var kept []int32
	var sky []bool
	if units.members == nil {
		sky = skyOf(m.Problem)
	}
	units.markDue(m.Problem, keep)
	place := make([]int32, len(units.Earliest))
	for u, earliest := range units.Earliest {
		if place[u] = -1; int(earliest) < m.Periods && (keep == nil || keep[u]) && (sky == nil || !sky[u]) {
			kept = append(kept, int32(u))
		}
	}
	units.deepestFirst(kept)
	m.Graph, m.Earliest = units.Graph.Subgraph(kept), make([]int32, len(kept))
	if keep != nil { // a whole grid is mostly never looked at
		m.Graph = stored(m.Graph)
	}
	for i, u := range kept {
		place[u], m.Earliest[i] = int32(i), units.Earliest[u]
	}
	for _, link := range units.Links {
		if place[link.From] >= 0 {
			m.Links = append(m.Links, upc.Link{From: place[link.From], To: place[link.To], Back: link.Back})
		}
	}
	if units.members == nil {
		m.Source = kept
		if m.Problem.Digging.HasDescent() {
			m.Lagged = Front(m.Problem, kept)
			m.Delay(m.Earliest)
		}
	} else {
		m.UnitStart = []int32{0}
		for _, u := range kept {
			m.Source = append(m.Source, units.members[u]...)
			m.UnitStart = append(m.UnitStart, int32(len(m.Source)))
		}
	}
	m.setLatest(units, kept, place)
}

// Places returns each of the Problem's blocks' number in the model, or -1.
func (m *Model) Places() []int32 {
	place := slices.Repeat([]int32{-1}, m.Problem.Blocks())
	for b, source := range m.Source {
		place[source] = int32(b)
	}
	return place
}

func (m *Model) copyEntries() {
	if !slices.ContainsFunc(m.Problem.Rows, func(row mine.Row) bool { return len(row.Entries) > 0 }) {
		return
	}
	blocksOf := map[int32][]int32{}
	for b, source := range m.Source {
		blocksOf[source] = append(blocksOf[source], int32(b))
	}
	m.Entries = make([][]Entry, m.Blocks())
	for r, row := range m.Problem.Rows {
		for _, e := range row.Entries {
			for _, b := range blocksOf[e.Block] {
				for d := range m.Destinations {
					if standIn(m.Problem, int(e.Block), d) == int(e.Destination) {
						m.Entries[b] = append(m.Entries[b], Entry{m.SlotOf(e.Period, int32(d)), int32(r), m.shareOf(b) * e.Amount})
					}
				}
			}
		}
	}
}

func (m *Model) copyFlows(quantities []int) {
	for f, source := range m.Problem.Flows {
		for t := range m.Periods {
			flow := Flow{Index: f, Period: t}
			for i, k := range quantities {
				amount := source.Max * source.Amount[k]
				if amount == 0 {
					continue
				}
				flow.Value += amount * m.Cash[t*m.Quantities+i]
				for _, use := range m.Uses[t*m.Quantities+i] {
					flow.Uses = append(flow.Uses, Use{use.Row, amount * use.Factor})
				}
				for _, use := range m.OwnUses[t*m.Quantities+i] {
					flow.OwnUses = append(flow.OwnUses, Use{use.Row, amount * use.Factor})
				}
			}
			m.Flows = append(m.Flows, flow)
		}
	}
}

func (m *Model) copyRows() {
	gross := make([]float64, m.Quantities)
	for at, amount := range m.amounts {
		gross[at%m.Common] += math.Abs(amount)
	}
	for _, b := range m.binned {
		gross[b.Quantity] += math.Abs(b.Amount)
	}
	for t := range m.Periods {
		value := 0.0
		for k, amount := range gross {
			amount /= float64(m.Destinations)
			value += amount * math.Abs(m.Cash[t*m.Quantities+k])
			for _, use := range m.Uses[t*m.Quantities+k] {
				m.Rows[use.Row].Scale += amount * math.Abs(use.Factor)
			}
		}
		m.ValueScale = max(m.ValueScale, value)
	}
	for _, entries := range m.Entries {
		for _, e := range entries {
			m.Rows[e.Row].Scale += math.Abs(e.Amount)
		}
	}
	flowValue := make([]float64, m.Periods)
	for _, flow := range m.Flows {
		flowValue[flow.Period] += math.Abs(flow.Value)
		for _, use := range flow.Uses {
			m.Rows[use.Row].Scale += math.Abs(use.Factor)
		}
	}
	if m.ValueScale = max(m.ValueScale, slices.Max(flowValue)); m.ValueScale == 0 {
		m.ValueScale = 1
	}
	for r, source := range m.Problem.Rows {
		row := &m.Rows[r]
		row.Min, row.Max, row.Soft = source.Min, source.Max, source.Soft
		row.Penalty = source.Penalty * m.Problem.Discount(source.Period)
		if m.Packing {
			row.Min = math.Inf(-1) // it can never bind, and must not get a price
		}
		// The furthest that the row can be from its limits is its scale, and its distance from 0.
		demand := max(source.Min, -source.Max, 0)
		if row.Soft {
			m.WorstPenalty += row.Penalty * (demand + float64(m.Destinations)*row.Scale)
		}
		row.Scale = cmp.Or(row.Scale, demand, 1)
	}
}

// Floor returns a value below that of every schedule that meets the hard rows.
func (m *Model) Floor() float64 {
	// A block's loss at its worst destination may be a multiple of its mean, and flows run in every period.
	return -float64(10+m.Destinations+m.Periods)*m.ValueScale - m.WorstPenalty
}
