package economics

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/mine"
)

// noIndex is a site.Limit's destination or element where it has none.
const noIndex = -1

func (b *builder) addLimits() {
	if l := b.terms.Mining.Capacity; l != nil && b.hasTonnes(l.Key) {
		b.limit(l, site.Limit{Name: "total movement", Kind: site.Movement, Destination: noIndex, Element: noIndex, Unit: "t", Amount: b.site.Moved})
	}
	for d := range b.terms.Destinations {
		b.limitDestination(d)
	}
	for e, element := range b.terms.Elements {
		var produced site.Measure
		for _, to := range b.site.Destinations {
			produced = append(produced, to.Produced[e]...)
		}
		b.limitProduction(element.Production, element.Name, noIndex, e, produced)
	}
	if l := b.terms.Mining.StripRatio; l != nil && b.hasTonnes(l.Key) {
		b.limitStripRatio(l)
	}
	for _, total := range b.terms.Totals {
		b.limitTotal(total)
	}
}

func (b *builder) limitDestination(d int) {
	spec := &b.terms.Destinations[d]
	if l := spec.Capacity; l != nil && b.hasTonnes(l.Key) {
		b.limit(l, site.Limit{Name: spec.Name + " feed", Kind: site.Feed, Destination: d, Element: noIndex, Unit: "t", Amount: b.site.Destinations[d].Feed})
	}
	for e, element := range b.site.Elements {
		to, name := &b.site.Destinations[d], spec.Name+" "+element.Name
		b.limit(spec.Grade[e], site.Limit{
			Name: name + " grade", Kind: site.HeadGrade, Destination: d, Element: e, Unit: element.GradeUnit, RowUnit: element.MetalUnit,
			Amount: to.Contained[e], Per: b.scaled(to.Feed, element.Yield),
		})
		b.limitProduction(spec.Production[e], name, d, e, to.Produced[e])
	}
}

func (b *builder) limitProduction(l *site.Limit, name string, d, e int, produced site.Measure) {
	if l != nil && produced == nil {
		b.fail(keyFault(l.Key, "limits metal that is not recovered").Fixf("give the destination a recovery for %s", b.site.Elements[e].Name))
	}
	b.limit(l, site.Limit{Name: name + " produced", Kind: site.Production, Destination: d, Element: e, Unit: b.site.Elements[e].MetalUnit, Amount: produced})
}

// limitStripRatio counts as ore all that is moved and is not waste, so that it
// stays right when stockpiles are added.
func (b *builder) limitStripRatio(l *site.Limit) {
	var waste site.Measure
	for _, to := range b.site.Destinations {
		if to.Waste {
			waste = append(waste, to.Feed...)
		}
	}
	if len(waste) == 0 || len(waste) == len(b.site.Destinations) {
		b.fail(keyFault(l.Key, "needs a destination for ore and another for waste").Fixf("add the missing one, or set waste = true or false in each"))
	}
	b.limit(l, site.Limit{
		Name: "strip ratio", Kind: site.StripRatio, Destination: noIndex, Element: noIndex, Unit: "t/t", RowUnit: "t",
		Amount: waste, Per: slices.Concat(b.site.Moved, b.scaled(waste, -1)),
	})
}

func (b *builder) limitTotal(total Total) {
	counted := func(block int) bool {
		return total.Destinations == nil || slices.ContainsFunc(total.Destinations, func(d int) bool { return b.problem.Allows(block, d) })
	}
	summed := anyRate(counted)
	summed.kind = blockmodel.Total
	amount, rate := b.resolve(total.PerBlock, summed), sum(nil)
	if total.PerTonne != nil && b.hasTonnes(total.PerTonne.Key) {
		rate = b.resolve(total.PerTonne, anyRate(counted))
		amount = rate.times(vector(b.blocks.Tonnes))
	}
	if b.err != nil {
		return
	}
	var list []item
	if total.Destinations == nil {
		list = items(amount, everywhere, noElement)
	}
	for _, d := range total.Destinations {
		if rate != nil {
			list = append(list, b.received(d, noElement, rate)...)
		} else {
			list = append(list, items(amount, d, noElement)...)
		}
	}
	limit := site.Limit{Name: total.Name, Kind: site.ColumnTotal, Destination: noIndex, Element: noIndex, Unit: total.Unit, Amount: b.post(total.Name, list)}
	if len(total.Destinations) == 1 {
		limit.Destination = total.Destinations[0]
	}
	b.limit(total.Limit, limit)
}

// scaled multiplies a measure whose factors are all 1.
func (b *builder) scaled(m site.Measure, scale float64) site.Measure {
	m = slices.Clone(m)
	for i := range m {
		m[i].Factors = b.factors(product{scale: scale})
	}
	return m
}

// limit adds the rows of one limit, by period and over the life, as far as the plan gives it.
func (b *builder) limit(spec *site.Limit, l site.Limit) {
	if spec == nil {
		return
	}
	if l.Per == nil {
		l.RowUnit = l.Unit
	}
	if spec.Min != nil || spec.Max != nil {
		l := l
		l.Min, l.Max = b.spread(spec.Min, math.Inf(-1), spec.Key), b.spread(spec.Max, math.Inf(1), spec.Key)
		l.Key, l.Penalty = spec.Key, b.spread(spec.Penalty, math.Inf(1), spec.Key)
		b.checkName(&l)
		for t := range b.terms.Periods {
			b.addRows(&l, t)
		}
		b.site.Limits = append(b.site.Limits, l)
		b.checkUnit(&l, " a period")
	}
	if life := spec.Life; life != nil {
		first := func(list []float64, none float64) []float64 { return append(slices.Clone(list), none)[:1] }
		l.Key, l.Name = life.Key, l.Name+" over life"
		l.Min, l.Max, l.Penalty = first(life.Min, math.Inf(-1)), first(life.Max, math.Inf(1)), first(life.Penalty, math.Inf(1))
		b.checkName(&l)
		b.addRows(&l, mine.NoPeriod)
		b.site.LifeLimits = append(b.site.LifeLimits, l)
		b.checkUnit(&l, " in all")
	}
}

func (b *builder) checkName(l *site.Limit) {
	if slices.ContainsFunc(b.site.AllLimits(), func(other site.Limit) bool { return other.Name == l.Name }) {
		b.fail(keyFault(l.Key, "another limit is also called %q", l.Name).Fixf("rename one"))
	}
}

// addRows adds a limit's rows for one period or, given mine.NoPeriod, for all together.
func (b *builder) addRows(l *site.Limit, period int) {
	first, last, when := period, period, fmt.Sprintf(" in period %d", period+1)
	if period == mine.NoPeriod {
		first, last, when = 0, b.terms.Periods-1, ""
	}
	// add limits the amount less a ratio times what it is per.
	add := func(low, high, ratio float64) {
		var terms []mine.Term
		for t := first; t <= last; t++ {
			terms = append(terms, merged(append(l.Amount.Terms(t, 1), l.Per.Terms(t, -ratio)...))...)
		}
		l.AddRow(b.problem, period, low, high, terms)
	}
	low, high := l.Min[first], l.Max[first]
	switch {
	case low > high:
		b.fail(keyFault(l.Key, "the minimum %v is above the maximum %v%s", low, high, when).Fixf("lower min or raise max"))
	case high < 0 && l.Kind != site.ColumnTotal:
		b.fail(keyFault(l.Key, "the maximum %v is negative", high).Fixf("give 0 or more, or inf for no limit"))
	case low <= 0 && l.Kind != site.ColumnTotal:
		low = math.Inf(-1) // it always holds, and a solver is faster without minimums
	}
	if l.Per == nil {
		add(low, high, 0)
		return
	}
	if !math.IsInf(low, -1) {
		add(0, math.Inf(1), low)
	}
	if !math.IsInf(high, 1) {
		add(math.Inf(-1), 0, high)
	}
}

// checkUnit warns of a limit that is so far from the model that its unit is probably wrong.
func (b *builder) checkUnit(l *site.Limit, span string) {
	switch l.Kind {
	case site.Movement, site.Feed:
		if most := slices.Max(l.Max); most > 0 && most < slices.Max(b.blocks.Tonnes)/4 {
			b.warn("%s is at most %v t%s, which is a small part of one block; give tonnes, as in 20e6", l.Key, most, span)
		}
	case site.HeadGrade:
		richest := 0.0
		for block, metal := range b.site.Elements[l.Element].Metal {
			if metal > 0 {
				richest = max(richest, b.site.Grade(block, l.Element))
			}
		}
		if least := slices.Min(l.Min); least > richest {
			b.warn("%s asks for at least %v %s, and the richest block has %.4g; check the unit", l.Key, least, l.Unit, richest)
		}
	}
}

// merged adds up the terms of one period that share a quantity.
func merged(terms []mine.Term) []mine.Term {
	var distinct []mine.Term
	for _, term := range terms {
		if i := slices.IndexFunc(distinct, func(other mine.Term) bool { return other.Quantity == term.Quantity }); i >= 0 {
			distinct[i].Factor += term.Factor
		} else {
			distinct = append(distinct, term)
		}
	}
	return distinct
}
