package routing

// The dual simplex method with generalised upper bounds (Dantzig and Van Slyke, 1967).
//
// Each item has a key option. The basis is one more option for each row, a tie, whose
// column is its own less its item's key's.
//
// Invariants: at the prices, each key and tie is a best option of its item, unless the item has neither
// weight nor ties. So value bounds the LP's from above, and is the LP's once no share is negative.

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// tolerance is in a row's unit, and is far inside that of mine.Evaluate.
	tolerance = 1e-9
	// negligible is the share of a vector's largest entry that counts as rounding error, and leastPivot the smallest that is divided by.
	negligible, leastPivot = 1e-12, 1e-8
	// nudge is a share of a usual block's value.
	nudge = 1e-8
	// A move is given up after mostMoveWork, a few milliseconds, which also ends any cycling.
	mostMoveWork = 2e6
	// itemWork is the work of reaching an item, in coefficients.
	itemWork = 8
)

type tie struct {
	item   *item
	option int
	// size is the largest entry of the tie's column, which turns its share into units of rows.
	size float64
}

type basis struct {
	ties []tie
	// shares is by tie, prices by row, and inverse by tie and row.
	shares, prices, inverse []float64
	value                   float64
}

func (r *Router) inverseOf(k int) []float64 { return r.inverse[k*len(r.ties):][:len(r.ties)] }

// startAtSlacks takes the basis of the slacks alone.
func (r *Router) startAtSlacks() {
	rows := len(r.routed)
	r.basis = basis{ties: make([]tie, rows), shares: make([]float64, rows), prices: make([]float64, rows), inverse: make([]float64, rows*rows)}
	r.slacks = r.slacks[:0]
	for k, row := range r.routed {
		it := r.slackItem(int32(k), r.fines[row])
		key, other := it.options[0], it.options[1]
		entry := other.column[0].value - key.column[0].value
		it.ties, r.ties[k], r.slacks = 1, tie{it, 1, math.Abs(entry)}, append(r.slacks, it)
		r.inverseOf(k)[k], r.prices[k] = 1/entry, (other.value-key.value)/entry
		r.add(it)
	}
}

// choose returns an item's priced value. If the basis has left the item's key behind, it picks a new one.
func (r *Router) choose(it *item) float64 {
	if it.weight > 0 || it.ties > 0 {
		return it.options[it.key].value - it.options[it.key].dot(r.prices)
	}
	best := math.Inf(-1)
	for i := range it.options {
		if value := it.options[i].value - it.options[i].dot(r.prices); value > best {
			best, it.key = value, i
		}
	}
	return best
}

// reweigh changes an item's weight, and has the ties make up for it.
func (r *Router) reweigh(it *item, change float64) {
	if it == nil {
		return
	}
	r.relist(it, change)
	for _, c := range it.options[it.key].column {
		for k := range r.shares {
			r.shares[k] -= change * c.value * r.inverse[k*len(r.shares)+int(c.row)]
		}
		r.Work += int64(len(r.shares))
	}
}

func (r *Router) save() {
	r.saved.shares, r.saved.value = append(r.saved.shares[:0], r.shares...), r.value
	r.pivoted, r.rekeyed = false, r.rekeyed[:0]
}

// saveRest saves what only pivots change.
func (r *Router) saveRest() {
	s := &r.saved
	s.ties, s.prices, s.inverse = append(s.ties[:0], r.ties...), append(s.prices[:0], r.prices...), append(s.inverse[:0], r.inverse...)
	r.pivoted = true
	r.Work += int64(len(r.inverse) / 8)
}

func (r *Router) restore() {
	if !r.pivoted {
		r.shares, r.saved.shares, r.value = r.saved.shares, r.shares, r.saved.value
		return
	}
	for k := range r.ties {
		r.ties[k].item.ties--
		r.saved.ties[k].item.ties++
	}
	for i := len(r.rekeyed) - 1; i >= 0; i-- {
		r.rekeyed[i].item.key = r.rekeyed[i].option
	}
	r.basis, r.saved = r.saved, r.basis
}

// solve pivots until no share is negative. It fails if the value falls under the floor, or Work passes the end.
func (r *Router) solve(ctx context.Context, floor float64, end int64) bool {
	for done := 0; r.value >= floor; done++ {
		k, isKey := r.mostNegative()
		if k < 0 {
			return true
		}
		if r.Work > end || done%64 == 63 && ctx.Err() != nil {
			return false
		}
		if !r.pivoted {
			r.saveRest()
		}
		if isKey {
			r.swapKey(k)
		}
		entering, step := r.ratioTest(k)
		if r.value += step * r.shares[k]; entering.item == nil || r.value < floor {
			return false
		}
		floats.AddScaled(r.prices, step, r.inverseOf(k))
		r.pivot(k, entering)
	}
	return false
}

func (r *Router) sumShares() {
	for _, t := range r.ties {
		t.item.shared = 0
	}
	for k, t := range r.ties {
		t.item.shared += r.shares[k]
	}
}

// mostNegative returns the tie whose own share, or whose key's, is furthest below 0. It returns -1 if none is.
func (r *Router) mostNegative() (worst int, isKey bool) {
	r.sumShares()
	worst, least := -1, -tolerance
	for k, t := range r.ties {
		if own := r.shares[k] * t.size; own < least {
			worst, isKey, least = k, false, own
		}
		if key := (t.item.weight - t.item.shared) * t.size; key < least {
			worst, isKey, least = k, true, key
		}
	}
	r.Work += int64(4 * len(r.ties))
	return worst, isKey
}

// swapKey exchanges a tie with its item's key.
func (r *Router) swapKey(k int) {
	it, own := r.ties[k].item, r.inverseOf(k)
	for other, t := range r.ties {
		if t.item == it && other != k {
			floats.Add(own, r.inverseOf(other))
		}
	}
	floats.Scale(-1, own)
	r.rekeyed = append(r.rekeyed, tie{item: it, option: it.key})
	r.shares[k], it.key, r.ties[k].option = it.weight-it.shared, r.ties[k].option, it.key
}

// ratioTest returns the option that first ties with its key, as the prices move along a leaving tie's row of the inverse.
func (r *Router) ratioTest(k int) (entering tie, step float64) {
	along, periods := r.inverseOf(k), uint64(0)
	largest := floats.Norm(along, math.Inf(1))
	for row, entry := range along {
		if math.Abs(entry) <= negligible*largest {
			along[row] = 0
		} else {
			periods |= r.periodsOf[row]
		}
	}
	step = math.Inf(1)
	test := func(it *item) {
		key := &it.options[it.key]
		base := key.dot(along)
		for i := range it.options {
			if i == it.key {
				continue
			}
			o := &it.options[i]
			if rate := base - o.dot(along); rate > leastPivot*(largest+math.Abs(base)) {
				if loss := key.value - key.dot(r.prices) - o.value + o.dot(r.prices); loss < step*rate {
					entering, step = tie{item: it, option: i}, loss/rate
				}
			}
		}
		r.Work += int64(itemWork + it.length)
	}
	for t, items := range r.mined {
		if t == r.Periods || periods>>(t%64)&1 == 1 {
			for _, it := range items {
				test(it)
			}
		}
	}
	for _, t := range r.ties {
		if t.item.weight == 0 {
			test(t.item)
		}
	}
	return entering, max(step, 0)
}

// pivot puts an option in a tie's place.
func (r *Router) pivot(k int, entering tie) {
	it, rows := entering.item, len(r.ties)
	columns := [2][]coefficient{it.options[entering.option].column, it.options[it.key].column}
	for _, c := range columns[0] {
		r.dense[c.row] += c.value
	}
	for _, c := range columns[1] {
		r.dense[c.row] -= c.value
	}
	clear(r.direction)
	for row, entry := range r.dense[:rows] {
		if entry == 0 {
			continue
		}
		r.dense[row], entering.size = 0, max(entering.size, math.Abs(entry))
		for i := range r.direction {
			r.direction[i] += entry * r.inverse[i*rows+row]
		}
		r.Work += int64(rows)
	}
	own, share := r.inverseOf(k), r.shares[k]/r.direction[k]
	floats.Scale(1/r.direction[k], own)
	for i, rate := range r.direction {
		if i != k && math.Abs(rate)*r.ties[i].size > negligible*entering.size {
			r.shares[i] -= rate * share
			floats.AddScaled(r.inverseOf(i), -rate, own)
			r.Work += int64(itemWork + rows/2)
		}
	}
	r.ties[k].item.ties--
	it.ties++
	r.ties[k], r.shares[k] = entering, share
}
