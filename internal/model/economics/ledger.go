package economics

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

const (
	everywhere = -1 // the destination of what a block adds just by being dug
	noElement  = -1
)

// item is one of the products that make up a quantity.
type item struct {
	product
	destination int
	element     int       // whose metal it is proportional to
	line        site.Line // of the statement, if it is cash
	balance     bool      // it is the dump's, though the block goes to a plant
}

// scalesWithPrice reports cash that a revenue factor multiplies.
func (it *item) scalesWithPrice() bool { return it.line == site.Revenue || it.line == site.Royalty }

// isMiningCost reports cash that a destination's ready-made values already include.
func (it *item) isMiningCost() bool { return it.line == site.Mining && it.destination == everywhere }

// onLine books items to a line of the statement.
func onLine(line site.Line, list []item) []item {
	for i := range list {
		list[i].line = line
	}
	return list
}

func items(s sum, destination, element int) []item {
	list := make([]item, len(s))
	for i, p := range s {
		list[i] = item{product: p, destination: destination, element: element}
	}
	return list
}

// ledger lists the items of each quantity.
type ledger [][]item

// post adds one quantity for each period vector among the items, and returns their sum.
func (b *builder) post(name string, list []item) site.Measure {
	measure := site.Measure{}
	for len(list) > 0 {
		byPeriod := list[0].byPeriod
		var alike, rest []item
		for _, it := range list {
			if slices.Equal(it.byPeriod, byPeriod) {
				alike = append(alike, it)
			} else {
				rest = append(rest, it)
			}
		}
		quantity := mine.Quantity{Name: name, Amount: b.amounts(alike)}
		if len(measure) > 0 {
			quantity.Name = fmt.Sprintf("%s %d", name, len(measure)+1)
		}
		measure = append(measure, site.Part{Quantity: len(b.ledger), Factors: byPeriod})
		b.problem.Quantities, b.ledger, list = append(b.problem.Quantities, quantity), append(b.ledger, alike), rest
	}
	return measure
}

// amounts sums items by destination, sharing a vector wherever it can.
func (b *builder) amounts(list []item) [][]float64 {
	at := func(destination int) []item {
		return slices.DeleteFunc(slices.Clone(list), func(it item) bool { return it.destination != destination })
	}
	dug := b.add(nil, at(everywhere))
	amounts := make([][]float64, len(b.terms.Destinations))
	for d := range amounts {
		base := dug
		if b.values[d] != nil && slices.ContainsFunc(list, func(it item) bool { return it.isMiningCost() }) {
			base = nil
		}
		amounts[d] = b.add(base, at(d))
	}
	return amounts
}

func (b *builder) add(base []float64, list []item) []float64 {
	if len(list) == 0 {
		return base
	}
	if base == nil && len(list) == 1 && list[0].scale == 1 && len(list[0].byBlock) == 1 && b.zeroInAir(list[0].byBlock[0]) {
		return list[0].byBlock[0]
	}
	total := make([]float64, b.blocks.count())
	copy(total, base)
	for block := range total {
		if b.blocks.isAir(block) {
			continue
		}
		for i := range list {
			total[block] += list[i].at(block)
		}
		if math.IsInf(total[block], 0) || math.IsNaN(total[block]) {
			b.fail(keyFault("model", "a block's value or tonnage overflows").Fixf("check the size of the plan's numbers"))
			break
		}
	}
	return total
}

func (b *builder) zeroInAir(amounts []float64) bool {
	for block, air := range b.blocks.Air {
		if air && amounts[block] != 0 {
			return false
		}
	}
	return true
}

// describe lets the site take a quantity's amount apart again.
func (l ledger) describe(p *mine.Problem, s *site.Site, values [][]float64) {
	total := func(quantity, block int, counts func(*item) bool) float64 {
		amount := 0.0
		for i := range l[quantity] {
			if it := &l[quantity][i]; counts(it) && !p.IsAir(block) {
				amount += it.at(block)
			}
		}
		return amount
	}
	s.Mining = func(quantity, block int) float64 {
		return total(quantity, block, func(it *item) bool { return it.destination == everywhere })
	}
	s.Earned = func(quantity, block, destination, element int) float64 {
		return total(quantity, block, func(it *item) bool { return it.destination == destination && it.element == element })
	}
	s.Balance = func(quantity, block, destination int) float64 {
		return total(quantity, block, func(it *item) bool { return it.destination == destination && it.balance })
	}
	s.Itemise = func(quantity, block, destination int, visit func(site.Item)) {
		for i := 0; quantity < len(l) && i < len(l[quantity]); i++ {
			if it := &l[quantity][i]; it.destination == destination || it.isMiningCost() && values[destination] == nil {
				visit(site.Item{Line: it.line, Amount: it.at(block), Element: it.element, Dug: it.balance || it.destination == everywhere})
			}
		}
	}
	if !slices.ContainsFunc(values, func(column []float64) bool { return column == nil }) {
		return
	}
	var sales []item
	for _, list := range l {
		sales = append(sales, slices.DeleteFunc(slices.Clone(list), func(it item) bool { return !it.scalesWithPrice() })...)
	}
	s.Revenue = func(block, destination int) float64 {
		if values[destination] != nil {
			return max(p.Value(block, destination, 0), 0)
		}
		revenue := 0.0
		for i := range sales {
			switch it := &sales[i]; {
			case it.destination != destination:
			case it.byPeriod != nil:
				revenue += float64(it.at(block) * it.byPeriod[0])
			default:
				revenue += it.at(block)
			}
		}
		return revenue
	}
}
