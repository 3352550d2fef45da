package rules

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// How the names of a bin's rows end. A balance is the tonnes reclaimed beyond those
// stocked before, and a grade the metal by which all that was stocked falls short.
const (
	BalanceSuffix = " balance"
	GradeSuffix   = " grade"
)

// through returns the terms of factor times a quantity's sum over the periods up to the last.
func through(last, quantity int, factor float64) []mine.Term {
	terms := make([]mine.Term, last+1)
	for t := range terms {
		terms[t] = mine.Term{Quantity: quantity, Period: t, Factor: factor}
	}
	return terms
}

func (a *Applied) addStockRows(spec *Stockpile, pile *Pile) {
	var reclaimed site.Measure
	for _, bin := range pile.Bins {
		reclaimed = append(reclaimed, site.Part{Quantity: bin.reclaimed})
		a.addBookkeeping(bin.name+BalanceSuffix, "t", bin.Opening.Tonnes, func(t int) []mine.Term {
			return append(through(t, bin.reclaimed, 1), through(t-1, bin.added, -1)...)
		})
		for e, element := range a.Site.Elements {
			average := func(what string, perTonne, opening float64, metal int) {
				surplus := max(opening-float64(perTonne*bin.Opening.Tonnes), 0)
				a.addBookkeeping(bin.name+" "+what+GradeSuffix, element.MetalUnit, surplus, func(t int) []mine.Term {
					return append(through(t, bin.added, perTonne), through(t, metal, -1)...)
				})
			}
			// No block can make a bin poorer than its lowest grade.
			if bin.Grades[e] > 0 && (bin.Opening.Tonnes == 0 || bin.Opening.Mixed) && (e != spec.Element || bin.Grades[e] > bin.From) {
				average(element.Name, bin.Grades[e]*element.Yield, bin.Opening.metal(a.Site.Elements, e), bin.metal[e])
			}
			if r := bin.recovered[e]; r != nil {
				average("recoverable "+element.Name, r.perTonne, r.opening, r.quantity)
			}
		}
	}
	name := "stockpile " + pile.Name
	pile.capacityRows = a.addLimit(pile, name+" capacity", spec.Capacity, pile.Opening(), func(t int) (terms []mine.Term) {
		for _, bin := range pile.Bins {
			terms = slices.Concat(terms, through(t, bin.added, 1), through(t, bin.reclaimed, -1))
		}
		return terms
	})
	a.addLimit(pile, name+" reclaim capacity", spec.Reclaim, 0, func(t int) []mine.Term { return reclaimed.Terms(t, 1) })
}

// addBookkeeping keeps an expression at or below a constant in every period.
func (a *Applied) addBookkeeping(name, unit string, most float64, terms func(period int) []mine.Term) {
	a.RowUnits[name] = unit
	for t := range a.Problem.Periods {
		a.Problem.Rows = append(a.Problem.Rows, mine.Row{Name: name, Period: t, Min: math.Inf(-1), Max: most, Terms: terms(t)})
	}
}

// addLimit limits a constant plus the terms, and returns the rows.
func (a *Applied) addLimit(pile *Pile, name string, given *site.Limit, constant float64, terms func(period int) []mine.Term) []int {
	if given == nil {
		return nil
	}
	limit := *given
	limit.Name, limit.Unit, limit.RowUnit, limit.Destination, limit.Element = name, "t", "t", pile.Destination, -1
	a.RowUnits[name] = limit.RowUnit
	for t, low := range limit.Min {
		if low <= 0 {
			low = math.Inf(-1) // it always holds
		}
		limit.AddRow(a.Problem, t, low-constant, limit.Max[t]-constant, terms(t))
	}
	pile.Limits = append(pile.Limits, limit)
	return limit.Rows
}

// IsBookkeeping reports whether a row keeps a stockpile's accounts or a kept period, and is no limit that a user set. a may be nil.
func (a *Applied) IsBookkeeping(row int) bool {
	owns := func(l site.Limit) bool { return slices.Contains(l.Rows, row) }
	return a != nil && row >= len(a.Without.Rows) && !slices.ContainsFunc(a.Piles, func(pile Pile) bool { return slices.ContainsFunc(pile.Limits, owns) })
}

// mostFeed returns the most tonnes that a destination may take in any one period.
func (a *Applied) mostFeed(destination int) float64 {
	for _, limit := range a.Site.Limits {
		soft := slices.ContainsFunc(limit.Rows, func(r int) bool { return a.Problem.Rows[r].Soft })
		if limit.Kind == site.Feed && limit.Destination == destination && !soft {
			return slices.Max(limit.Max)
		}
	}
	return math.Inf(1)
}
