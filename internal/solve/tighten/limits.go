package tighten

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
)

// limit is one hard capacity over the periods: rows that count the same things.
type limit struct {
	// rows is by period, and -1 where there is none.
	rows []int32
	// use is by block and destination, and most is each block's largest.
	use, most []float64
	// least is what a unit uses wherever its blocks go.
	least []float64
	// routed says that some block's use depends on where it goes.
	routed bool
}

func findLimits(m *presolve.Model) (limits []*limit) {
	p, capacity := m.Problem, presolve.Capacities(m.Problem)
	var counted [][]mine.Term
	for r, row := range p.Rows {
		terms, period, plain := certificate.PlainMaximum(p, &row)
		if !plain || !capacity[r] {
			continue
		}
		i := slices.IndexFunc(counted, func(other []mine.Term) bool { return slices.Equal(other, terms) })
		if i < 0 {
			i, counted, limits = len(limits), append(counted, terms), append(limits, newLimit(m, terms))
		}
		if known := limits[i].rows[period]; known < 0 || row.Max < p.Rows[known].Max {
			limits[i].rows[period] = int32(r)
		}
	}
	return limits
}

func newLimit(m *presolve.Model, terms []mine.Term) *limit {
	l := &limit{rows: slices.Repeat([]int32{-1}, m.Periods), most: make([]float64, m.Blocks()), least: make([]float64, m.Units())}
	for u := range l.least {
		for b, end := m.BlocksOf(presolve.Unit(u)); b < end; b++ {
			least := math.Inf(1)
			for d := range int32(m.Destinations) {
				parcel, use := m.Parcel(b, m.SlotOf(0, d), 1), 0.0
				for _, term := range terms {
					use += term.Factor * m.Problem.Quantities[term.Quantity].Of(int(parcel.Block), int(parcel.Destination))
				}
				l.use, l.most[b], least = append(l.use, use), max(l.most[b], use), min(least, use)
			}
			l.least[u], l.routed = l.least[u]+least, l.routed || least < l.most[b]
		}
	}
	return l
}

// room returns the capacity from one period to another, which is infinite if one of them has no row.
func (l *limit) room(p *mine.Problem, from, to int) (room float64) {
	for _, r := range l.rows[from : to+1] {
		if r < 0 {
			return math.Inf(1)
		}
		room += p.Rows[r].Max
	}
	return room * (1 + certificate.RoomMargin)
}
