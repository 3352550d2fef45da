package routing

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/random"
)

// Layout is what the routers of one model share. It never changes.
type Layout struct {
	*presolve.Model
	// units is by row: the usual amount that a block adds. Coefficients and limits are in these.
	units  []float64
	limits [][2]float64
	// routed lists the LP's rows, and place is its inverse, with -1 for the others.
	routed, place []int32
	// periodsOf has, for each of the LP's rows, a bit for each period whose blocks add to it, modulo 64.
	periodsOf []uint64
}

// NewLayout takes the usual amount that a block adds to each row of a model without groups.
func NewLayout(m *presolve.Model, units []float64) *Layout {
	varies := make([]bool, m.Quantities)
	for b := range int32(m.Blocks()) {
		for d := range int32(m.Destinations) {
			for k, amount := range m.Amount(b, d) {
				varies[k] = varies[k] || amount != m.Amount(b, 0)[k]
			}
		}
	}
	routed, periods := make([]bool, len(m.Rows)), make([]uint64, len(m.Rows))
	for at, uses := range m.Uses {
		for _, use := range uses {
			k := at % m.Quantities
			routed[use.Row] = routed[use.Row] || varies[k] || k >= m.Common
			periods[use.Row] |= 1 << (at / m.Quantities % 64)
		}
	}
	for _, entries := range m.Entries {
		for _, e := range entries {
			routed[e.Row] = true
			periods[e.Row] |= 1 << (m.PeriodOf(e.Slot) % 64)
		}
	}
	for _, flow := range m.Flows {
		for _, use := range flow.Uses {
			routed[use.Row] = true
		}
	}
	l := &Layout{Model: m, units: units, place: slices.Repeat([]int32{-1}, len(m.Rows))}
	for r, row := range m.Rows {
		l.limits = append(l.limits, [2]float64{row.Min / units[r], row.Max / units[r]})
		if routed[r] {
			l.place[r], l.routed, l.periodsOf = int32(len(l.routed)), append(l.routed, int32(r)), append(l.periodsOf, periods[r])
		}
	}
	return l
}

// Routed returns the number of rows in the LP. A router holds twice its square in numbers.
func (l *Layout) Routed() int { return len(l.routed) }

// item is a choice between options, whose shares sum to its weight.
type item struct {
	options []option
	// unrouted is what every option adds to the rows outside the LP, by their numbers in the model.
	unrouted []coefficient
	// length counts the options and their coefficients.
	length int
	// period and place say where the item is listed while it has weight.
	period, place int

	weight float64
	// key is a best option. It has all the weight but what the item's ties have, which sumShares puts in shared.
	key, ties int
	shared    float64
}

type option struct {
	value  float64
	column []coefficient
}

type coefficient struct {
	row   int32
	value float64
}

func (o *option) dot(byRow []float64) (sum float64) {
	for _, c := range o.column {
		sum += c.value * byRow[c.row]
	}
	return sum
}

// offer adds an option, unless another uses the rows alike and is worth as much.
func (it *item) offer(o option) {
	if at := slices.IndexFunc(it.options, func(other option) bool { return slices.Equal(other.column, o.column) }); at >= 0 {
		it.options[at].value = max(it.options[at].value, o.value)
		return
	}
	it.options, it.length = append(it.options, o), it.length+1+len(o.column)
}

// gather empties amounts by row of the model into a column of the LP, and one of the other rows.
func (l *Layout) gather(dense []float64) (column, unrouted []coefficient) {
	for r, amount := range dense {
		switch dense[r] = 0; {
		case amount == 0:
		case l.place[r] >= 0:
			column = append(column, coefficient{l.place[r], amount / l.units[r]})
		default:
			unrouted = append(unrouted, coefficient{int32(r), amount / l.units[r]})
		}
	}
	return column, unrouted
}

func (l *Layout) blockItem(b, period int32, dense []float64) *item {
	it, totals := &item{period: int(period)}, make([]float64, l.Quantities)
	// Options of equal worth would let the simplex method stall, so each value is nudged.
	nudges := random.Source(int(b)*l.Periods + int(period))
	for d := range int32(l.Destinations) {
		o := option{value: nudge * l.ValueScale / float64(l.Blocks()) * nudges.Uniform()}
		clear(totals)
		l.AddTo(totals, b, d, 1)
		for k, total := range totals {
			at := int(period)*l.Quantities + k
			o.value += total * l.Cash[at]
			for _, use := range l.Uses[at] {
				dense[use.Row] += total * use.Factor
			}
		}
		for _, e := range l.EntriesOf(b) {
			if e.Slot == l.SlotOf(period, d) {
				dense[e.Row] += e.Amount
			}
		}
		o.column, it.unrouted = l.gather(dense)
		it.offer(o)
	}
	return it
}

func (l *Layout) flowItem(flow *presolve.Flow, dense []float64) *item {
	for _, use := range flow.Uses {
		dense[use.Row] += use.Factor
	}
	it := &item{period: l.Periods}
	column, _ := l.gather(dense)
	it.offer(option{})
	it.offer(option{flow.Value, column})
	return it
}

// slackItem has an option at each corner of a row's fine. The first two are the ends of a segment with no fine, if there is one.
func (l *Layout) slackItem(place int32, fine float64) *item {
	r, it := l.routed[place], &item{period: l.Periods}
	low, high := l.limits[r][0], l.limits[r][1]
	reach := 1 + float64(l.Destinations)*l.Rows[r].Scale/l.units[r]
	bottom, top := min(-reach, high-1), max(reach, low+1)
	for _, activity := range []float64{max(low, bottom), min(high, top), bottom, top} {
		it.offer(option{-fine * max(low-activity, activity-high, 0), []coefficient{{place, -activity}}})
	}
	return it
}
