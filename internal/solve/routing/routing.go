// Package routing keeps the best destinations and flows of a schedule of whole blocks, while its blocks change period.
//
// Problem: given each block's period, the rest of a schedule is a linear program. A search that
// must meet narrow limits needs its exact value after every move, in microseconds.
//
// Everything that is chosen is an item, which shares its weight between a few options. A block in a
// period has its destinations, and weighs 1 if it is mined then. A flow is off or at its maximum. A row's
// slack is at a limit, or far beyond one at a fine. So the LP always has a solution, and a move changes only
// weights. The row prices then stay dual feasible: they bound the move's gain at once, which
// rejects most moves, and the dual simplex method goes on from them (simplex.go).
//
// Rows that no choice affects, such as the tonnes moved, stay out of the LP.
package routing

import (
	"context"
	"math"
	"slices"
)

// Router is the LP of one schedule. It serves one goroutine at a time.
type Router struct {
	*Layout
	basis
	// Work counts the coefficients handled.
	Work int64

	// blocks is by block and period, and is filled in as they are tried.
	blocks []*item
	// mined lists the items of weight 1 by period. The flows and slacks follow as one more.
	mined  [][]*item
	slacks []*item
	// fines is by row of the model, and activity and change are too, for the rows outside the LP.
	fines, activity, change []float64
	changed                 []int32

	saved   basis
	pivoted bool
	rekeyed []tie
	// direction is by place in the basis, and dense is zero between uses.
	direction, dense []float64
}

// Move takes a block from one period to another. The last period is followed by never.
type Move struct {
	Block    int32
	From, To int16
}

// NewRouter returns a router that Reset must give a schedule.
func (l *Layout) NewRouter() *Router {
	rows := len(l.Rows)
	return &Router{Layout: l, blocks: make([]*item, l.Blocks()*l.Periods), mined: make([][]*item, l.Periods+1),
		activity: make([]float64, rows), change: make([]float64, rows), direction: make([]float64, len(l.routed)), dense: make([]float64, rows)}
}

// Reset solves the LP anew, and reports whether it could within the given work. The fines are by row: the cost of missing a hard one by its unit.
func (r *Router) Reset(ctx context.Context, periods []int16, fines []float64, work int64) bool {
	end := r.Work + work
	for _, t := range r.ties {
		t.item.ties = 0
	}
	for t, items := range r.mined {
		for _, it := range items {
			it.weight = 0
		}
		r.mined[t] = items[:0]
	}
	r.fines = append(r.fines[:0], fines...)
	for i, row := range r.Rows {
		if row.Soft {
			r.fines[i] = row.Penalty * r.units[i]
		}
	}
	clear(r.activity)
	r.startAtSlacks()
	for i := range r.Flows {
		r.add(r.flowItem(&r.Flows[i], r.dense))
	}
	for b, period := range periods {
		if it := r.itemOf(int32(b), period); it != nil {
			r.add(it)
			for _, c := range it.unrouted {
				r.activity[c.row] += c.value
			}
		}
	}
	for i, activity := range r.activity {
		if r.place[i] < 0 {
			r.value -= r.fines[i] * r.miss(int32(i), activity)
		}
	}
	r.Work += int64(len(periods) + len(r.inverse))
	return r.solve(ctx, math.Inf(-1), end)
}

// add gives an item its weight, at its best option.
func (r *Router) add(it *item) {
	r.value += r.choose(it)
	r.reweigh(it, 1)
}

func (r *Router) itemOf(b int32, period int16) *item {
	if int(period) == r.Periods {
		return nil
	}
	at := &r.blocks[int(b)*r.Periods+int(period)]
	if *at == nil {
		*at = r.blockItem(b, int32(period), r.dense)
	}
	return *at
}

// Value returns the NPV, less the fines.
func (r *Router) Value() float64 { return r.value }

// miss returns how far an activity lies outside a row's limits, all in the row's unit.
func (r *Router) miss(row int32, activity float64) float64 {
	if over := activity - r.limits[row][1]; over > 0 {
		return over
	}
	if under := r.limits[row][0] - activity; under > 0 {
		return under
	}
	return 0
}

// Missed appends the hard rows that the schedule misses.
func (r *Router) Missed(rows []int32) []int32 {
	r.sumShares()
	for i, place := range r.place {
		if !r.Rows[i].Soft && (place < 0 && r.miss(int32(i), r.activity[i]) > tolerance || place >= 0 && r.isFined(r.slacks[place])) {
			rows = append(rows, int32(i))
		}
	}
	r.Work += int64(2 * len(r.place))
	return rows
}

func (r *Router) isFined(slack *item) bool {
	key := &slack.options[slack.key]
	if slack.ties == 0 {
		return key.value < 0
	}
	k := slices.IndexFunc(r.ties, func(t tie) bool { return t.item == slack })
	t := r.ties[k]
	return key.value < 0 && (1-slack.shared)*t.size > tolerance || slack.options[t.option].value < 0 && r.shares[k]*t.size > tolerance
}

// Try makes the moves, of distinct blocks, if Value then gains at least the given amount. It reports whether it did.
func (r *Router) Try(ctx context.Context, moves []Move, least float64) bool {
	gain := 0.0
	for _, m := range moves {
		gain += r.note(r.itemOf(m.Block, m.To), 1) + r.note(r.itemOf(m.Block, m.From), -1)
	}
	slices.Sort(r.changed)
	r.changed = slices.Compact(r.changed)
	for _, i := range r.changed {
		gain -= r.fines[i] * (r.miss(i, r.activity[i]+r.change[i]) - r.miss(i, r.activity[i]))
	}
	made := gain >= least && r.settle(ctx, moves, gain, least)
	for _, i := range r.changed {
		if made {
			r.activity[i] += r.change[i]
		}
		r.change[i] = 0
	}
	r.changed = r.changed[:0]
	return made
}

// note returns the priced value of a change in an item's weight, and adds up what it does to the rows outside the LP.
func (r *Router) note(it *item, sign float64) float64 {
	if it == nil {
		return 0
	}
	for _, c := range it.unrouted {
		if r.change[c.row] == 0 {
			r.changed = append(r.changed, c.row)
		}
		r.change[c.row] += sign * c.value
	}
	r.Work += int64(itemWork + it.length)
	return sign * r.choose(it)
}

// settle makes moves whose gain is at most the given one, and takes them back if it falls under the least.
func (r *Router) settle(ctx context.Context, moves []Move, gain, least float64) bool {
	r.save()
	floor := r.value + least
	r.value += gain
	for _, m := range moves {
		r.reweigh(r.itemOf(m.Block, m.From), -1)
		r.reweigh(r.itemOf(m.Block, m.To), 1)
	}
	if r.solve(ctx, floor, r.Work+mostMoveWork) {
		return true
	}
	for _, m := range moves {
		r.relist(r.itemOf(m.Block, m.To), -1)
		r.relist(r.itemOf(m.Block, m.From), 1)
	}
	r.restore()
	return false
}

// relist changes an item's weight between 0 and 1.
func (r *Router) relist(it *item, change float64) {
	if it == nil {
		return
	}
	list := &r.mined[it.period]
	if it.weight += change; change > 0 {
		it.place, *list = len(*list), append(*list, it)
		return
	}
	last := (*list)[len(*list)-1]
	(*list)[it.place], last.place = last, it.place
	*list = (*list)[:len(*list)-1]
}
