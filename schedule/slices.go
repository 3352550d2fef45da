package schedule

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// mostRoutings caps the ways of routing a slice that the annealer chooses between.
const mostRoutings = 8

// sliced stands in for a problem with groups. Each group is cut into a chain of
// equal slices, which are mined whole. A slice's "destinations" are ways of
// routing all of the group's blocks, taken from the LP's prices.
type sliced struct {
	*presolve.Model
	groups  *presolve.Model
	perUnit int
}

func newSliced(m *presolve.Model, lp *lagrange.Solver) *sliced {
	s := &sliced{groups: m, perUnit: min(max(100*m.Periods/max(m.Units(), 1), 4), 24)}
	routings := pickRoutings(m, lp.Duals())
	source := m.Problem
	p := &mine.Problem{Periods: m.Periods, DiscountRate: source.DiscountRate, Discounts: source.Discounts, Destinations: make([]mine.Destination, len(routings)),
		Quantities: slices.Clone(source.Quantities), Rows: slices.Clone(source.Rows), Flows: source.Flows, Rules: make([]mine.Rule, 1)}
	var lists [][]int32
	for u := range int32(m.Units()) {
		var needs []int32
		for _, v := range m.Graph.Needs(u, nil) {
			needs = append(needs, s.lastSlice(v))
		}
		for range s.perUnit {
			lists, p.Earliest = append(lists, needs), append(p.Earliest, m.Earliest[u])
			needs = []int32{int32(len(lists) - 1)}
		}
	}
	for _, link := range m.Links {
		first := link.From * int32(s.perUnit)
		if link.Back == 0 {
			lists[first] = append(lists[first], s.lastSlice(link.To))
		} else {
			p.Rules[0].Arcs = append(p.Rules[0].Arcs, mine.Arc{Unit: first, Needs: s.lastSlice(link.To), Lag: link.Back})
		}
	}
	p.Precedence, _ = upc.FromLists(lists) // every arc leads to a slice
	for k := range p.Quantities {
		p.Quantities[k].Amount = make([][]float64, len(routings))
	}
	for r := range p.Rows {
		p.Rows[r].Entries = nil
	}
	for way, routing := range routings {
		s.addRouting(p, way, routing)
	}
	s.addLatest(p, lp)
	s.Model = presolve.Whole(p)
	return s
}

// addLatest makes slices due with their groups. In settled periods it fixes them, as near as it can to the LP's shares.
func (s *sliced) addLatest(p *mine.Problem, lp *lagrange.Solver) {
	m, settled := s.groups, int32(min(s.groups.Problem.Settled, s.groups.Periods))
	if m.Latest == nil && settled == 0 {
		return
	}
	p.Settled = int(settled)
	support := lp.Support()
	for u := range int32(m.Units()) {
		mined := make([]float64, m.Periods)
		b, _ := m.BlocksOf(presolve.Unit(u))
		lp.EachShare(b, func(slot presolve.Slot, fraction float64) { mined[m.PeriodOf(slot)] += fraction })
		period, done := support.First[u], 0.0
		for i := range s.perUnit {
			// The first slice starts the group and the last finishes it, so those two keep their precedence.
			for i > 0 && period < support.Last[u] && (i == s.perUnit-1 || done+mined[period] < (float64(i)+0.5)/float64(s.perUnit)) {
				period, done = period+1, done+mined[period]
			}
			slice, latest := len(p.Latest), m.LatestOf(u)
			if p.Earliest[slice] = max(p.Earliest[slice], min(period, settled)); period < settled {
				latest = period
			}
			p.Latest = append(p.Latest, latest)
		}
	}
}

func (s *sliced) lastSlice(unit int32) int32 { return (unit+1)*int32(s.perUnit) - 1 }

// pickRoutings returns distinct lists of destinations by block: those of periods spread over the plan.
func pickRoutings(m *presolve.Model, multipliers []float64) [][]int32 {
	prices := dual.NewPrices(m, multipliers)
	var routings [][]int32
	for t := range int32(m.Periods) {
		routing := make([]int32, m.Blocks())
		for b := range routing {
			_, slot := prices.Best(int32(b), t)
			routing[b] = m.DestinationOf(slot)
		}
		if !slices.ContainsFunc(routings, func(other []int32) bool { return slices.Equal(other, routing) }) {
			routings = append(routings, routing)
		}
	}
	count := min(len(routings), mostRoutings)
	for i := 1; i < count; i++ {
		routings[i] = routings[i*(len(routings)-1)/(count-1)]
	}
	return routings[:count]
}

func (s *sliced) addRouting(p *mine.Problem, way int, routing []int32) {
	m, share := s.groups, 1/float64(s.perUnit)
	for u := range int32(m.Units()) {
		totals := make([]float64, len(p.Quantities))
		for b, end := m.BlocksOf(presolve.Unit(u)); b < end; b++ {
			parcel := m.Parcel(b, m.SlotOf(0, routing[b]), share)
			for k := range totals {
				totals[k] += share * m.Problem.Quantities[k].Of(int(parcel.Block), int(parcel.Destination))
			}
			for _, e := range m.EntriesOf(b) {
				for slice := u * int32(s.perUnit); slice <= s.lastSlice(u) && m.DestinationOf(e.Slot) == routing[b]; slice++ {
					p.Rows[e.Row].Entries = append(p.Rows[e.Row].Entries,
						mine.Entry{Block: slice, Destination: int32(way), Period: m.PeriodOf(e.Slot), Amount: share * e.Amount})
				}
			}
		}
		for k, total := range totals {
			p.Quantities[k].Amount[way] = append(p.Quantities[k].Amount[way], slices.Repeat([]float64{total}, s.perUnit)...)
		}
	}
}

// guide gives every slice its group's fractions in the LP.
func (s *sliced) guide(solver *lagrange.Solver) *guide {
	return newGuide(s.Model, func(slice int32, visit func(slot presolve.Slot, fraction float64)) {
		b, _ := s.groups.BlocksOf(presolve.Unit(s.Source[slice] / int32(s.perUnit)))
		solver.EachShare(b, func(slot presolve.Slot, fraction float64) {
			visit(s.SlotOf(s.groups.PeriodOf(slot), 0), fraction)
		})
	})
}

// relaxation restates the LP's solution for the slices.
func (s *sliced) relaxation(solver *lagrange.Solver) search.Relaxation {
	lp := relaxationOf(solver)
	byGroup := *lp.Support
	lp.Support = &upc.Window{First: make([]int32, s.Blocks()), Last: make([]int32, s.Blocks())}
	for slice, source := range s.Source {
		unit := source / int32(s.perUnit)
		lp.Support.First[slice], lp.Support.Last[slice] = byGroup.First[unit], byGroup.Last[unit]
	}
	return lp
}

// finishes returns the period that finishes each group when the slices are mined in the given slots.
func (s *sliced) finishes(slots []presolve.Slot) []int32 {
	finish := slices.Repeat([]int32{int32(s.Periods)}, s.groups.Units())
	for slice, source := range s.Source {
		if unit := source / int32(s.perUnit); source == s.lastSlice(unit) {
			finish[unit] = s.PeriodOf(slots[slice])
		}
	}
	return finish
}
