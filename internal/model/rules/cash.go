package rules

// The stockpiles' part in the cash-flow statement. Both methods take a nil Applied.

import "github.com/pitplan/pitplan/internal/model/site"

// PlantsFed returns, for each destination, the plant that it feeds if it is a stockpile, and else itself.
func (a *Applied) PlantsFed(destinations int) []int {
	plants := make([]int, destinations)
	for d := range plants {
		plants[d] = d
	}
	for i := 0; a != nil && i < len(a.Piles); i++ {
		plants[a.Piles[i].Destination] = a.Piles[i].Feeds
	}
	return plants
}

// AddReclaim adds to each period's cash what is reclaimed then, at the stated grades.
func (a *Applied) AddReclaim(cash []site.Cash, levels [][]float64) {
	for i := 0; a != nil && i < len(a.Piles); i++ {
		pile := &a.Piles[i]
		for _, bin := range pile.Bins {
			for k, q := range a.Problem.Quantities {
				if q.Price == nil || bin.Flow >= len(levels) {
					continue
				}
				perTonne := a.itemiseReclaim(k, pile, &bin)
				for t, tonnes := range levels[bin.Flow] {
					for line, amount := range perTonne {
						cash[t][line] += q.Price[t] * tonnes * amount
					}
				}
			}
		}
	}
}

// itemiseReclaim takes apart what perTonne gives for a priced quantity.
func (a *Applied) itemiseReclaim(quantity int, pile *Pile, bin *Bin) (cash site.Cash) {
	if quantity == bin.reclaimed {
		return site.Cash{site.Rehandling: 1}
	}
	ore := a.Site.Ore()
	tonnes, toStated := sum(bin.typical, ore.Tonnes), make([]float64, len(ore.Elements))
	for e, element := range ore.Elements {
		if mean := element.Grade(sum(bin.typical, element.Metal), tonnes); mean > 0 {
			toStated[e] = bin.Grades[e] / mean
		}
	}
	book := func(item site.Item) {
		if item.Element >= 0 {
			item.Amount *= toStated[item.Element]
		}
		if !item.Dug {
			cash[item.Line] += item.Amount / tonnes
		}
	}
	for _, b := range bin.typical {
		a.Site.Itemise(quantity, int(b), pile.Feeds, book)
	}
	return cash
}
