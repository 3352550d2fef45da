package choice

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Plain is a case as a problem without overheads or capital. It ends with the case's longest life.
type Plain struct {
	*mine.Problem
	Case Case
	// Cost is what the Problem's values leave out: that of the longest life and the earliest purchases.
	Cost float64
	// Steps are the Problem's flows that take other options, each at what it saves.
	Steps []Step

	source *mine.Problem
	// sourceRows gives the source's row that each row stands for, or noRow.
	sourceRows []int
	// taken marks, by added flow, the periods that serve as variables.
	taken [][]bool
}

// rounding is far more than the share of the costs that their sums may be out by. Cost is lowered by it, so that bounds stay bounds.
const rounding = 1e-13

// Problem returns the case's problem. It shares all that it does not change with p.
func (c Case) Problem(p *mine.Problem) *Plain { return c.plain(p, false) }

// Exact returns a problem that holds just the schedules of p, at their values, when each Step is 0 or 1.
// Only where a mere trace of a group or flow could put off the closure may it be put off without one.
func Exact(p *mine.Problem) *Plain { return All(p).plain(p, true) }

func (c Case) plain(p *mine.Problem, exact bool) *Plain {
	q := &Plain{Problem: p, Case: c, source: p}
	if !p.HasChoices() {
		return q
	}
	q.Problem = new(*p)
	q.Overheads, q.Capital, q.Rows = nil, nil, slices.Clone(p.RowsWith(c.Bought(p)))
	q.Quantities, q.Flows = slices.Clone(p.Quantities), slices.Clone(p.Flows)
	q.Periods = max(c[Life].Last, 1)
	for r := range p.Rows {
		q.sourceRows = append(q.sourceRows, r)
	}
	q.addSteps()
	q.holdBackAdditions()
	q.endLife(exact)
	q.cutShort(c[Life].Last)
	for f := range q.Flows {
		q.Flows[f].Amount = padded(q.Flows[f].Amount, len(q.Quantities))
	}
	return q
}

const noRow = -1

func (q *Plain) addRow(row mine.Row, source int) {
	q.Rows, q.sourceRows = append(q.Rows, row), append(q.sourceRows, source)
}

func padded(list []float64, size int) []float64 {
	return append(slices.Clip(list), make([]float64, size-len(list))...)
}

// cutShort leaves out all that lies after the life. The rows of later periods must still hold, with nothing mined then.
func (q *Plain) cutShort(life int) {
	for k := range q.Quantities {
		if price := q.Quantities[k].Price; price != nil {
			q.Quantities[k].Price = price[:q.Periods]
		}
	}
	if q.Discounts != nil {
		q.Discounts = q.Discounts[:q.Periods]
	}
	rows, sources := q.Rows, q.sourceRows
	q.Rows, q.sourceRows = nil, nil
	for r, row := range rows {
		if life < q.source.Periods {
			row.Terms = slices.DeleteFunc(slices.Clone(row.Terms), func(t mine.Term) bool { return t.Period >= life && !q.isAdded(t) })
			row.Entries = slices.DeleteFunc(slices.Clone(row.Entries), func(e mine.Entry) bool { return int(e.Period) >= life })
		}
		if row.Period >= q.Periods {
			row.Period, row.Penalty = mine.NoPeriod, row.Penalty*q.source.Discount(row.Period)/q.source.Discount(mine.NoPeriod)
		}
		if math.IsInf(row.Min, -1) && math.IsInf(row.Max, 1) || len(row.Terms)+len(row.Entries) == 0 && row.Min <= 0 && row.Max >= 0 {
			continue
		}
		q.addRow(row, sources[r])
	}
	q.Settled, q.Latest = min(q.Settled, q.Periods), slices.Clone(q.Latest)
	due := false
	for b, latest := range q.Latest {
		if int(latest) < q.source.Periods && !q.IsAir(b) {
			due, q.Latest[b] = true, min(latest, int32(q.Periods)-1)
		}
	}
	if life == 0 {
		if q.Latest = nil; due {
			q.atMost("life", -1)
		}
		q.Earliest = slices.Repeat([]int32{1}, q.Blocks())
		for f := range q.source.Flows {
			q.Flows[f].Max = 0
		}
	}
}

// Within returns what a schedule of the source does within the Problem's periods. It may be nil.
func (q *Plain) Within(s *mine.Schedule) *mine.Schedule {
	if s == nil || q.Problem == q.source {
		return s
	}
	within := &mine.Schedule{Parcels: slices.DeleteFunc(slices.Clone(s.Parcels), func(c mine.Parcel) bool {
		return int(c.Period) >= q.Periods && int(c.Period) < q.source.Periods
	})}
	for _, levels := range s.Levels {
		within.Levels = append(within.Levels, levels[:min(len(levels), q.Periods)])
	}
	return within
}

// Restate returns one of the Problem's schedules as the source's, with the case's earliest purchases. It may be nil.
func (q *Plain) Restate(s *mine.Schedule) *mine.Schedule {
	if s == nil || q.Problem == q.source {
		return s
	}
	restated := &mine.Schedule{Parcels: s.Parcels, Bought: q.Case.Bought(q.source)}
	for _, levels := range s.Levels[:min(len(s.Levels), len(q.source.Flows))] {
		restated.Levels = append(restated.Levels, padded(levels, q.source.Periods))
	}
	return restated
}

// SourceRow returns the source's number for a row, if it is one of the source's.
func (q *Plain) SourceRow(row int) (source int, found bool) {
	if q.Problem == q.source {
		return row, true
	}
	return q.sourceRows[row], q.sourceRows[row] != noRow
}

// BySourceRow lays out a list by row as the source's rows are. It may be nil.
func (q *Plain) BySourceRow(list []float64) []float64 {
	if list == nil {
		return nil
	}
	laidOut := make([]float64, len(q.source.Rows))
	for r, value := range list {
		if source, found := q.SourceRow(r); found {
			laidOut[source] += value
		}
	}
	return laidOut
}

// Net returns a bound on the Problem as one on the source's schedules, rounded up.
func (q *Plain) Net(bound float64) float64 {
	if q.Cost == 0 || math.IsInf(bound, 0) {
		return bound
	}
	return math.Nextafter(bound-q.Cost, math.Inf(1))
}
