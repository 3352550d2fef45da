package presolve

// Ground that is due by a period makes all that it needs due too, sooner by any lag.
// So the latest periods are closed under precedence, as the earliest are, and the
// lesser of any sequence and the latest periods is again a sequence.

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// LatestOf returns the period by which a unit must be finished, or Periods if it need never be.
func (m *Model) LatestOf(unit int32) int32 {
	if m.Latest == nil {
		return int32(m.Periods)
	}
	return m.Latest[unit]
}

// IsDue reports whether every schedule mines the unit.
func (m *Model) IsDue(unit int32) bool { return int(m.LatestOf(unit)) < m.Periods }

// Limits returns a copy of the periods that are open to each unit.
func (m *Model) Limits() *upc.Window {
	last := slices.Repeat([]int32{int32(m.Periods)}, m.Units())
	m.Hasten(last)
	return &upc.Window{First: slices.Clone(m.Earliest), Last: last}
}

// Hasten brings each unit's period forward to its latest. Precedence that held still does.
func (m *Model) Hasten(periods []int32) {
	for u, latest := range m.Latest {
		periods[u] = min(periods[u], latest)
	}
}

// findDue gathers the problem's latest periods by unit, and passes them on to what each needs.
func (u *unitGraph) findDue(p *mine.Problem) {
	never := int32(p.Periods)
	for b := range p.Latest {
		due := int32(p.LastPeriod(b))
		if unit := unitOf(p, b); due < never && unit != mine.NoGroup {
			if u.Latest == nil {
				u.Latest = slices.Repeat([]int32{never}, p.Units())
			}
			u.Latest[unit] = min(u.Latest[unit], due)
		}
	}
	passOn(u.Latest, never, u.Graph, nil, u.Links)
}

func unitOf(p *mine.Problem, block int) int32 {
	if p.Groups != nil {
		return p.Groups.Of[block]
	}
	return int32(block)
}

// passOn closes latest periods under precedence. It stops at the first period, as LateBlock tells of any that would lie before it.
func passOn(latest []int32, never int32, graph, lagged *upc.Graph, links []upc.Link) {
	var scratch []int32
	for changed := latest != nil; changed; {
		changed = false
		hasten := func(u, period int32) {
			if period = max(period, 0); period < latest[u] {
				latest[u], changed = period, true
			}
		}
		// Blocks and units run from the deepest, so going forwards settles most of them in one pass.
		for u := range int32(len(latest)) {
			if latest[u] == never {
				continue
			}
			for _, v := range graph.Needs(u, &scratch) {
				hasten(v, latest[u])
			}
			if lagged != nil {
				for _, v := range lagged.Needs(u, &scratch) {
					hasten(v, latest[u]-1)
				}
			}
		}
		for _, link := range links {
			if latest[link.From] < never {
				hasten(link.To, latest[link.From]-link.Back)
			}
		}
	}
}

// markDue adds the units that are due to a set, which may be nil for all.
func (u *unitGraph) markDue(p *mine.Problem, set []bool) {
	for unit := 0; unit < len(u.Latest) && set != nil; unit++ {
		set[unit] = set[unit] || int(u.Latest[unit]) < p.Periods
	}
}

// setLatest gives the model's units their latest periods, unless some block cannot meet its own.
func (m *Model) setLatest(units *unitGraph, kept, place []int32) {
	p := m.Problem
	for b := range p.Latest {
		first := p.Periods
		if unit := unitOf(p, b); unit != mine.NoGroup && place[unit] >= 0 {
			first = int(m.Earliest[place[unit]])
		}
		if first > p.LastPeriod(b) {
			m.Late = &LateBlock{b, first}
			return
		}
	}
	if units.Latest == nil {
		return
	}
	for _, u := range kept {
		m.Latest = append(m.Latest, units.Latest[u])
	}
	if m.Lagged != nil {
		passOn(m.Latest, int32(m.Periods), m.Graph, m.Lagged, m.Links)
	}
}

// LateBlock is a block of a Problem that is due before it can be reached, whatever the rows.
type LateBlock struct {
	Block int
	// Earliest is its first possible period, given all that it needs, or Periods if it has none.
	Earliest int
}

// FindLate returns a valid problem's first LateBlock, or nil.
func FindLate(p *mine.Problem) *LateBlock {
	if p.Latest == nil {
		return nil
	}
	m := &Model{Problem: p, Periods: p.Periods}
	m.selectUnits(unitsOf(p), make([]bool, p.Units()))
	return m.Late
}
