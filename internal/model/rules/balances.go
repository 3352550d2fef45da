package rules

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Balance is one bin of a stockpile in one period. Amounts are in tonnes.
type Balance struct {
	Stockpile string `json:"stockpile"`
	Bin       int    `json:"bin"`
	// Period counts from 1.
	Period    int     `json:"period"`
	Opening   float64 `json:"opening"`
	Added     float64 `json:"added"`
	Reclaimed float64 `json:"reclaimed"`
	Closing   float64 `json:"closing"`
	// Metals is by element.
	Metals []MetalBalance `json:"metals"`
}

// MetalBalance is the metal in a Balance, in the unit that it is sold in.
type MetalBalance struct {
	Element string  `json:"element"`
	Added   float64 `json:"added"`
	// Reclaimed and Closing are as the linear model has them, at the StatedGrade.
	Reclaimed   float64 `json:"reclaimed"`
	Closing     float64 `json:"closing"`
	StatedGrade float64 `json:"stated_grade"`
	// TrueGrade is that of the opening stock, had everything added been mixed evenly.
	TrueGrade float64 `json:"true_grade"`
}

// mixture is some rock, with its metal by element.
type mixture struct {
	tonnes float64
	metal  []float64
}

func (a *Applied) newMixture() mixture {
	return mixture{metal: make([]float64, len(a.Site.Elements))}
}

// renew takes a share out of the mixture, then adds another to it.
func (m *mixture) renew(share float64, added mixture) {
	m.tonnes += added.tonnes - share*m.tonnes
	for e, metal := range m.metal {
		m.metal[e] += added.metal[e] - share*metal
	}
}

// Balances follows every bin through the periods.
func (a *Applied) Balances(s *mine.Schedule) (balances []Balance) {
	for i := range a.Piles {
		pile := &a.Piles[i]
		for j, additions := range a.additions(pile, s) {
			bin, stock := &pile.Bins[j], a.newMixture()
			stock.tonnes = bin.Opening.Tonnes
			for e := range stock.metal {
				stock.metal[e] = bin.Opening.metal(a.Site.Elements, e)
			}
			held, metal := stock.tonnes, slices.Clone(stock.metal)
			for t, added := range additions {
				row := Balance{Stockpile: pile.Name, Bin: bin.Number, Period: t + 1, Opening: held, Added: added.tonnes}
				if bin.Flow < len(s.Levels) && t < len(s.Levels[bin.Flow]) {
					row.Reclaimed = s.Levels[bin.Flow][t]
				}
				held = remainder(held+row.Added, row.Reclaimed)
				row.Closing = held
				for e, element := range a.Site.Ore().Elements {
					out := row.Reclaimed * bin.Grades[e] * element.Yield
					metal[e] = remainder(metal[e]+added.metal[e], out)
					row.Metals = append(row.Metals, MetalBalance{
						Element: element.Name, Added: added.metal[e], Reclaimed: out, Closing: metal[e],
						StatedGrade: bin.Grades[e], TrueGrade: element.Grade(stock.metal[e], stock.tonnes),
					})
				}
				share := 1.0
				if stock.tonnes > max(row.Reclaimed*(1+dust), 0) {
					share = row.Reclaimed / stock.tonnes
				}
				stock.renew(share, added)
				balances = append(balances, row)
			}
		}
	}
	return balances
}

// dust is the share of a stock that rounding may leave or overdraw.
const dust = 1e-7

func remainder(held, taken float64) float64 {
	if left := held - taken; max(left, -left) > dust*taken {
		return left
	}
	return 0
}

// additions returns what the schedule stocks, by bin and period.
func (a *Applied) additions(pile *Pile, s *mine.Schedule) [][]mixture {
	added := make([][]mixture, len(pile.Bins))
	for bin := range added {
		for range a.Problem.Periods {
			added[bin] = append(added[bin], a.newMixture())
		}
	}
	for _, c := range s.Parcels {
		if int(c.Destination) != pile.Destination || pile.binOf[c.Block] < 0 || c.Period < 0 || int(c.Period) >= a.Problem.Periods {
			continue
		}
		b, m := int(c.Block), &added[pile.binOf[c.Block]][c.Period]
		m.tonnes += c.Fraction * a.Site.Ore().Tonnes[b]
		for e, element := range a.Site.Ore().Elements {
			m.metal[e] += c.Fraction * element.Metal[b]
		}
	}
	return added
}
