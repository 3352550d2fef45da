// Package choice turns a problem with overheads or capital into plain ones.
//
// A schedule makes a few choices beside its blocks: how long the mine lives, and when each
// capital item is paid. A Case gives each choice a range. Its Problem has neither overheads nor
// capital, and allows every schedule of the case at no less than its true value. Where a range holds one
// option, the Problem says just that. Where it holds more, it may take them in fractions.
package choice

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Range is the options from First to Last.
type Range struct{ First, Last int }

// Case has a range for each choice. The first is for the life, in periods. Each of the others is for
// the period in which a capital item is paid, where the one after the item's Last means never.
type Case []Range

// Life is the first choice. Capital item i is choice i+1.
const Life = 0

// All returns the case that holds every schedule. Without overheads, a longer life costs nothing, so it is the longest.
func All(p *mine.Problem) Case {
	c := Case{{p.Periods, p.Periods}}
	if p.Overheads != nil {
		c[Life].First = 0
	}
	for _, item := range p.Capital {
		r := Range{item.First, item.Last}
		if item.Optional {
			r.Last++
		}
		c = append(c, r)
	}
	return c
}

// Of returns the settled case of a life and purchases, which are as in mine.Schedule.
func Of(p *mine.Problem, life int, bought []int) Case {
	c := All(p)
	if p.Overheads != nil {
		c[Life] = Range{life, life}
	}
	for i, item := range p.Capital {
		paid := p.Paid(bought, i)
		if paid < 0 || paid > item.Last {
			paid = item.Last + 1
		}
		c[i+1] = Range{paid, paid}
	}
	return c
}

// Settled reports whether each choice has one option.
func (c Case) Settled() bool {
	return !slices.ContainsFunc(c, func(r Range) bool { return r.First < r.Last })
}

// CanSplit reports whether a choice has options both up to one and after it.
func (c Case) CanSplit(choice, upTo int) bool {
	return choice >= 0 && choice < len(c) && c[choice].First <= upTo && upTo < c[choice].Last
}

// Split returns the case with a choice's options up to one, and with the rest.
func (c Case) Split(choice, upTo int) [2]Case {
	sides := [2]Case{slices.Clone(c), slices.Clone(c)}
	sides[0][choice].Last, sides[1][choice].First = upTo, upTo+1
	return sides
}

// Bought returns the earliest purchases of the case, as in mine.Schedule.
func (c Case) Bought(p *mine.Problem) (bought []int) {
	for i, item := range p.Capital {
		paid := c[i+1].First
		if paid > item.Last {
			paid = mine.NoPeriod
		}
		bought = append(bought, paid)
	}
	return bought
}

// costOf returns the present cost of one option.
func costOf(p *mine.Problem, choice, option int) (cost float64) {
	if choice != Life {
		if item := &p.Capital[choice-1]; option <= item.Last {
			return item.Cost[option] * p.Discount(option)
		}
		return 0
	}
	if p.Overheads == nil || option == 0 {
		return 0
	}
	for t, fixed := range p.Overheads.Fixed[:min(option, len(p.Overheads.Fixed))] {
		cost += float64(fixed * p.Discount(t)) // unfused, so that every processor agrees
	}
	if closure := p.Overheads.Closure; closure != nil {
		cost += float64(closure[option-1] * p.Discount(option-1))
	}
	return cost
}

// Stake returns how far apart the present costs of a choice's first and last options are.
func (c Case) Stake(p *mine.Problem, choice int) float64 {
	return math.Abs(costOf(p, choice, c[choice].First) - costOf(p, choice, c[choice].Last))
}

// LingeringPays reports whether a life costs less than a shorter one, as it does when putting off the closure saves more than the fixed cost.
func LingeringPays(p *mine.Problem, life int) bool {
	for shorter, cost := 1, costOf(p, Life, life); shorter < life; shorter++ {
		if costOf(p, Life, shorter) > cost {
			return true
		}
	}
	return false
}

// HasOptions reports whether a schedule has a say in any purchase.
func HasOptions(p *mine.Problem) bool { return !All(p)[Life+1:].Settled() }
