package search

// Problem: meet limits so narrow that few schedules do, where each block is a large part of a period.
//
// Whole destinations and priced stockpiles then say too little of what routing can achieve. So this
// anneal values each move by the routing LP itself (package routing). A move is a chain: a cone
// changes period, and others leave the period that it entered or fill the one that it left, so
// that a row can change by far less than a block. A missed row pays a linear fine, which rises
// while the row is missed and sinks while it holds (Morris, AAAI 1993).
//
// Invariant: precedence holds, and the router has the search's periods.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/random"
	"github.com/pitplan/pitplan/internal/solve/routing"
)

// Exact anneals under exact routing. It serves one goroutine at a time.
type Exact struct {
	*Search
	router *routing.Router
	// worth is the usual size of a block's value, of which temperatures and fines are multiples.
	worth float64
	fines []float64

	moves  []routing.Move
	missed []int32
	// best holds the periods of the anneal's best feasible schedule, and is empty if there is none.
	best      []int16
	bestValue float64
}

// IsNarrow reports whether blends bind, or some row has a minimum that binds or lies within a few blocks of its maximum.
func (l *Landscape) IsNarrow() bool {
	for r, row := range l.Rows {
		if row.Min > 0 && (l.Multipliers[r] < 0 || row.Max-row.Min < narrowBlocks*l.blockUse[r]) {
			return true
		}
	}
	return l.reviews
}

// NewExacts returns so many annealers, or none if the routing LP is too large.
func (l *Landscape) NewExacts(count int) (exacts []*Exact) {
	if l.Blocks() == 0 || l.Blocks()*l.Periods > mostExactNodes {
		return nil
	}
	layout := routing.NewLayout(l.Model, l.blockUse)
	if layout.Routed() > mostExactRows {
		return nil
	}
	for range count {
		exacts = append(exacts, &Exact{Search: &Search{ledger: ledger{Landscape: l}}, router: layout.NewRouter()})
	}
	return exacts
}

// Anneal starts from the slots, and does about the given work. It returns the best feasible
// schedule that it met and its NPV, or else its last and -Inf. Only the periods of those slots are meant.
func (e *Exact) Anneal(ctx context.Context, slots []presolve.Slot, seed uint64, work int64) ([]presolve.Slot, float64) {
	e.Search, e.best, e.bestValue = e.NewSearch(slots, seed), e.best[:0], math.Inf(-1)
	e.measureWorth()
	hottest := e.Between(coolestExact, hottestExact)
	for start := e.router.Work; ctx.Err() == nil; {
		done := func() int64 { return e.Work + (e.router.Work-start)/coefficientsPerMove }
		before := done()
		if before >= work || !e.router.Reset(ctx, e.period, e.fines, (work-before)*coefficientsPerMove) {
			break
		}
		e.note()
		heat := hottest * math.Pow(coldestExact/hottest, float64(before)/float64(work))
		misses, samples := make([]float64, len(e.Rows)), 0.0
		for end := min(before+max(work/exactStages, workPerReset*(done()-before)), work); samples == 0 || done() < end && ctx.Err() == nil; samples++ {
			for range movesPerSample {
				e.tryChain(ctx, heat*e.worth)
			}
			for _, r := range e.missed {
				misses[r]++
			}
		}
		for r, count := range misses {
			fine := e.fines[r] * math.Pow(fineRise, count/samples-missedShare)
			e.fines[r] = min(max(fine, leastFine*e.worth), mostFine*e.worth)
		}
	}
	slots = e.Slots()
	for b, period := range e.best {
		slots[b] = e.SlotOf(int32(period), int32(e.bestDestination(int32(b), period)))
	}
	return slots, e.bestValue
}

// measureWorth also sets the first fines, above the LP's prices.
func (e *Exact) measureWorth() {
	sum, count := 0.0, 0.0
	for b, period := range e.period {
		if int(period) < e.Periods {
			value := 0.0
			for k, amount := range e.Amount(int32(b), int32(e.destination[b])) {
				value += amount * e.Cash[k]
			}
			sum, count = sum+math.Abs(value), count+1
		}
	}
	if e.worth = sum / count; !(e.worth > 0) {
		e.worth = e.ValueScale / float64(e.Blocks())
	}
	e.fines = e.fines[:0]
	first := e.Between(leastFirstFine, mostFirstFine) * e.worth
	for r, multiplier := range e.Multipliers {
		e.fines = append(e.fines, first+2*math.Abs(multiplier)*e.blockUse[r])
	}
}

// note keeps the present schedule if it is the best.
func (e *Exact) note() {
	if e.missed = e.router.Missed(e.missed[:0]); len(e.missed) == 0 && e.router.Value() > e.bestValue {
		e.best, e.bestValue = append(e.best[:0], e.period...), e.router.Value()
	}
}

func (e *Exact) tryChain(ctx context.Context, temperature float64) {
	e.moves = e.moves[:0]
	e.Work++
	bits := e.Draw()
	from := int16(random.Pick(bits, e.Periods+1))
	to := e.otherPeriod(from)
	allowance := temperature * e.Discount[min(from, to)] * random.Exponential(bits)
	possible := e.push(from, to)
	for possible && e.Uniform() < longerChain {
		switch e.Below(8) {
		case 0:
			possible = e.push(from, to)
		case 1, 2: // pass the surplus on
			next := e.otherPeriod(to)
			possible, to = e.push(to, next), next
		case 3: // fill the gap from elsewhere
			next := e.otherPeriod(from)
			possible, from = e.push(next, from), next
		default:
			possible = e.push(to, from)
		}
		if from == to {
			break
		}
	}
	e.moves = slices.DeleteFunc(e.moves, func(m routing.Move) bool { return m.From == e.period[m.Block] })
	for i := range e.moves {
		m := &e.moves[i]
		m.To, e.period[m.Block] = e.period[m.Block], m.From
		possible = possible && e.allows(m.Block, m.To)
		e.period[m.Block] = m.To
	}
	for _, m := range e.moves {
		e.period[m.Block] = m.From
	}
	if !possible || len(e.moves) == 0 || !e.router.Try(ctx, e.moves, -allowance) {
		return
	}
	for _, m := range e.moves {
		e.apply(step{m.Block, m.To, e.bestDestination(m.Block, m.To)})
	}
	e.note()
}

// otherPeriod is mostly a neighbour. Never counts as a period.
func (e *Exact) otherPeriod(period int16) int16 {
	bits := e.Draw()
	switch {
	case bits>>32&3 == 0:
		return int16((int(period) + 1 + random.Pick(bits, e.Periods)) % (e.Periods + 1))
	case period == 0 || int(period) < e.Periods && bits>>34&1 == 0:
		return period + 1
	}
	return period - 1
}

// push adds to the chain a block at or near the edge of a period, with all that is in its way, and reports whether it could.
func (e *Exact) push(from, to int16) bool {
	direction, ahead, behind := earlier, e.Graph, e.reverse
	if to > from {
		direction, ahead, behind = later, behind, ahead
	}
	edge, bits := e.movable[2*int(from)+direction], e.Draw()
	if len(edge) == 0 {
		return false
	}
	b := edge[random.Pick(bits, len(edge))]
	if next := behind.Needs(b, &e.scratch); bits>>60 < deeperChance && len(next) > 0 {
		if other := next[random.Pick(bits>>24, len(next))]; e.period[other] == from {
			b = other
		}
	}
	if e.period[b] != from {
		return false
	}
	cone := append(e.move.steps[:0], step{block: b})
	e.carry(b, to)
	for i := 0; i < len(cone) && len(e.moves) <= longestChain; i++ {
		others := ahead.Needs(cone[i].block, &e.scratch)
		for _, other := range others {
			if period := e.period[other]; period != to && (period > to) == (from > to) {
				cone = append(cone, step{block: other})
				e.carry(other, to)
			}
		}
		e.Work += int64(1 + len(others)/16)
	}
	e.move.steps = cone
	return len(e.moves) <= longestChain
}

// carry gives a block a new period for now, and notes its own.
func (e *Exact) carry(b int32, to int16) {
	if !slices.ContainsFunc(e.moves, func(m routing.Move) bool { return m.Block == b }) {
		e.moves = append(e.moves, routing.Move{Block: b, From: e.period[b]})
	}
	e.period[b] = to
}
