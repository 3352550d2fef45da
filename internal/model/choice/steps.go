package choice

// A choice with several options starts from its loosest: the longest life, or the earliest
// purchase. Each step from there is a variable from 0 to 1, which earns what the step saves and
// takes away the room that goes with it. No step goes further than the one before it.

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Step is 1 if the life is at most UpTo periods, or if a capital item is not paid by period UpTo.
type Step struct {
	Choice, UpTo int
	// Flow and Period are where a schedule's Levels hold it.
	Flow, Period int
}

// variable returns a new level from 0 to 1, in a period if the problem has it, which is worth a present value.
func (q *Plain) variable(period int, value float64) (flow int, term mine.Term) {
	period = min(max(period, 0), q.Periods-1)
	added := slices.IndexFunc(q.taken, func(taken []bool) bool { return !taken[period] })
	if added < 0 {
		added, q.taken = len(q.taken), append(q.taken, make([]bool, q.Periods))
		name := fmt.Sprint("choice ", added+1)
		q.Quantities = append(q.Quantities, mine.Quantity{Name: name, Amount: make([][]float64, len(q.Destinations)), Price: make([]float64, q.Periods)})
		q.Flows = append(q.Flows, mine.Flow{Name: name, Max: 1, Amount: append(make([]float64, len(q.Quantities)-1), 1)})
	}
	flow = len(q.source.Flows) + added
	term = q.termOf(flow, period, 1)
	q.taken[added][period], q.Quantities[term.Quantity].Price[period] = true, value/q.source.Discount(period)
	return flow, term
}

// termOf counts an added flow, whose own quantity was the last when it was added.
func (q *Plain) termOf(flow, period int, factor float64) mine.Term {
	return mine.Term{Quantity: len(q.Flows[flow].Amount) - 1, Period: period, Factor: factor}
}

func (q *Plain) isAdded(term mine.Term) bool { return term.Quantity >= len(q.source.Quantities) }

// step returns a factor times a step.
func (q *Plain) step(choice, upTo int, factor float64) mine.Term {
	s := q.Steps[slices.IndexFunc(q.Steps, func(s Step) bool { return s.Choice == choice && s.UpTo == upTo })]
	return q.termOf(s.Flow, s.Period, factor)
}

func (q *Plain) atMost(name string, limit float64, terms ...mine.Term) {
	q.addRow(mine.Row{Name: name, Period: mine.NoPeriod, Min: math.Inf(-1), Max: limit, Terms: terms}, noRow)
}

func (q *Plain) addSteps() {
	for choice, r := range q.Case {
		name, loosest, direction, lead := "life", r.Last, -1, 0
		if choice != Life {
			item := &q.source.Capital[choice-1]
			name, loosest, direction, lead = "capital "+item.Name, r.First, 1, item.Lead
		}
		cost := costOf(q.source, choice, loosest)
		q.Cost += cost * (1 - rounding)
		for i := range r.Last - r.First {
			from := loosest + i*direction
			upTo, next := min(from, from+direction), costOf(q.source, choice, from+direction)
			flow, term := q.variable(upTo+lead, cost-next)
			q.Steps, q.Cost, cost = append(q.Steps, Step{choice, upTo, flow, term.Period}), q.Cost-rounding*next, next
			if i > 0 {
				q.atMost(name, 0, term, q.step(choice, upTo-direction, -1))
			}
		}
	}
}

// holdBackAdditions takes back each addition as far as its capital is not paid in time. A
// maximum and a minimum may change apart, so a side that may change becomes a row of its own.
func (q *Plain) holdBackAdditions() {
	type side struct {
		row     int
		minimum bool
	}
	moved := map[side]int{}
	for i, item := range q.source.Capital {
		for _, a := range item.Adds {
			upTo := min(q.source.LastToPay(i, a.Row), item.Last)
			if !q.Case.CanSplit(i+1, upTo) {
				continue
			}
			unpaid := q.step(i+1, upTo, a.Amount)
			if a.Per != nil {
				unpaid = q.product(item.Name, unpaid, a.Per)
			}
			r, found := moved[side{a.Row, a.Minimum}]
			if !found {
				r = len(q.Rows)
				moved[side{a.Row, a.Minimum}] = r
				q.addRow(q.Rows[a.Row], a.Row)
				if a.Minimum {
					q.Rows[r].Max, q.Rows[a.Row].Min = math.Inf(1), math.Inf(-1)
				} else {
					q.Rows[r].Min, q.Rows[a.Row].Max = math.Inf(-1), math.Inf(1)
				}
			}
			q.Rows[r].Terms = append(slices.Clip(q.Rows[r].Terms), unpaid)
		}
	}
}

// product returns a term that equals a step's term times a sum that is never negative, when the step is 0 or 1 (McCormick, 1976).
func (q *Plain) product(name string, step mine.Term, sum []mine.Term) mine.Term {
	most := 1.0
	for _, term := range sum {
		most += math.Abs(term.Factor) * q.gross(term.Quantity)
	}
	times := func(factor float64, terms ...mine.Term) []mine.Term {
		terms = slices.Clone(terms)
		for i := range terms {
			terms[i].Factor *= factor
		}
		return terms
	}
	factor := step.Factor
	_, product := q.variable(step.Period, 0)
	step.Factor, product.Factor, name = most, most, "capital "+name
	q.atMost(name, 0, append(times(-1, step), product)...)
	q.atMost(name, 0, append(times(-1, sum...), product)...)
	q.atMost(name, most, slices.Concat(sum, times(-1, product), times(1, step))...)
	return times(factor, product)[0]
}

// gross returns at least the size of a quantity's total in any period.
func (q *Plain) gross(quantity int) (gross float64) {
	for _, amounts := range q.source.Quantities[quantity].Amount {
		for _, amount := range amounts {
			gross += math.Abs(amount)
		}
	}
	for _, flow := range q.source.Flows {
		gross += float64(flow.Max * math.Abs(flow.Amount[quantity]))
	}
	return gross
}

// endLife takes away a period's capacities as far as the mine has closed by then: whatever a row counts is then 0.
func (q *Plain) endLife(exact bool) {
	lives := q.Case[Life]
	for r, row := range q.Rows {
		inItsPeriod := len(row.Entries) == 0 && !slices.ContainsFunc(row.Terms, func(t mine.Term) bool { return t.Period != row.Period && !q.isAdded(t) })
		if q.Case.CanSplit(Life, row.Period) && inItsPeriod && !row.Soft && row.Max > 0 && !math.IsInf(row.Max, 1) {
			// What unpaid additions take back is gone already. A second row takes all, whatever is paid.
			room, own := row.Max, slices.DeleteFunc(slices.Clone(row.Terms), q.isAdded)
			for _, term := range row.Terms[len(own):] {
				room -= max(term.Factor, 0)
			}
			row.Min, row.Terms = math.Inf(-1), append(slices.Clip(row.Terms), q.step(Life, row.Period, max(room, 0)))
			q.addRow(row, q.sourceRows[r])
			if room < row.Max && !slices.ContainsFunc(row.Terms[len(own):], func(t mine.Term) bool { return t.Factor < 0 }) {
				row.Terms = append(own, q.step(Life, row.Period, row.Max))
				q.addRow(row, q.sourceRows[r])
			}
		}
	}
	// A whole block must be mined in the last period of a life, which matters only if a longer life can cost less.
	lingers := func(life int) bool {
		return q.source.Groups == nil && len(q.source.Flows) == 0 && LingeringPays(q.source, life)
	}
	if lives.First == lives.Last && lingers(lives.Last) {
		q.atMost("life", -1, mine.Term{Quantity: q.addCount(), Period: lives.Last - 1, Factor: -1})
	}
	if !exact || lives.First == lives.Last {
		return
	}
	count, most := q.addCount(), float64(q.Blocks()+len(q.source.Flows))
	for t := range lives.Last {
		q.atMost("life", most, mine.Term{Quantity: count, Period: t, Factor: 1}, q.step(Life, t, most))
		if idle := (mine.Term{Quantity: count, Period: t, Factor: -1}); lingers(t+1) && t+1 == lives.Last {
			q.atMost("life", -1, idle, q.step(Life, t, -1))
		} else if lingers(t + 1) {
			q.atMost("life", 0, idle, q.step(Life, t, -1), q.step(Life, t+1, 1))
		}
	}
}

// addCount adds a quantity that counts each block as 1, and each of the source's flows as 1 at its maximum.
func (q *Plain) addCount() int {
	ones := make([]float64, q.Blocks())
	for b := range ones {
		if !q.IsAir(b) {
			ones[b] = 1
		}
	}
	for f, flow := range q.source.Flows {
		if flow.Max > 0 {
			q.Flows[f].Amount = append(padded(flow.Amount, len(q.Quantities)), 1/flow.Max)
		}
	}
	q.Quantities = append(q.Quantities, mine.Quantity{Name: "work", Amount: slices.Repeat([][]float64{ones}, len(q.Destinations))})
	return len(q.Quantities) - 1
}
