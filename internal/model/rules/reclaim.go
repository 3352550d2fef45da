package rules

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
)

func sum(blocks []int32, amounts []float64) (total float64) {
	for _, b := range blocks {
		total += amounts[b]
	}
	return total
}

// treating returns what a block adds to one of the plan's quantities at the plant, its digging aside.
func (a *Applied) treating(quantity, block int, pile *Pile) float64 {
	q := &a.Problem.Quantities[quantity]
	return q.Of(block, pile.Feeds) - q.Of(block, pile.Destination)
}

// paying returns the blocks that in some period cover their rehandling and
// treatment, or all if none does. The barren rock in a wide bin should not set its grade.
func (a *Applied) paying(spec *Stockpile, pile *Pile, blocks []int32) []int32 {
	paying := slices.DeleteFunc(slices.Clone(blocks), func(b int32) bool {
		for t, rehandling := range spec.Rehandling {
			margin := 0.0
			for k, q := range a.Without.Quantities {
				if q.Price != nil {
					margin += float64(q.Price[t] * a.treating(k, int(b), pile))
				}
			}
			if margin > rehandling*a.Site.Ore().Tonnes[b] {
				return false
			}
		}
		return true
	})
	if len(paying) == 0 {
		return blocks
	}
	return paying
}

// recovered is the quantity of metal that the plant would recover from a bin's
// intake, and what the model has it recover from each tonne reclaimed.
type recovered struct {
	quantity int
	perTonne float64
	// opening is what it would recover from the opening stock.
	opening float64
}

// addRecovered counts an element's recoverable metal, at the mean of the periods'
// recoveries. It returns nil if the bin's blocks all have the same recovery.
func (a *Applied) addRecovered(pile *Pile, bin *Bin, element int, blocks []int32) *recovered {
	p, metal := a.Problem, a.Site.Ore().Elements[element].Metal
	amounts, perTonne, opening := make([]float64, p.Blocks()), 0.0, 0.0
	for _, part := range a.Site.Destinations[pile.Feeds].Produced[element] {
		factor := 0.0
		for t := range p.Periods {
			factor += part.Factor(t) / float64(p.Periods)
		}
		perTonne += float64(factor * p.Flows[bin.Flow].Amount[part.Quantity])
		if stock := p.Flows[bin.Flow].Stock; stock.Opening > 0 {
			opening += float64(factor * stock.Opening * stock.OpeningAmount[part.Quantity])
		}
		for _, b := range blocks {
			amounts[b] += float64(factor * p.Quantities[part.Quantity].Of(int(b), pile.Feeds))
		}
	}
	lowest, highest := 1.0, 0.0
	for _, b := range blocks {
		if metal[b] > 0 {
			lowest, highest = min(lowest, amounts[b]/metal[b]), max(highest, amounts[b]/metal[b])
		}
	}
	if highest-lowest < gradeMargin {
		return nil
	}
	return &recovered{a.addQuantity(bin.name+" recoverable "+a.Site.Elements[element].Name, pile, amounts), perTonne, opening}
}

// perTonne returns what a reclaimed tonne adds to a quantity: as much as a mean
// tonne of the typical blocks would, with its metal brought to the given grades.
func (a *Applied) perTonne(quantity int, pile *Pile, grades []float64, typical []int32) float64 {
	tonnes, amount := sum(typical, a.Site.Ore().Tonnes), 0.0
	for _, b := range typical {
		amount += a.treating(quantity, int(b), pile)
	}
	for e, element := range a.Site.Ore().Elements {
		if mean := element.Grade(sum(typical, element.Metal), tonnes); mean > 0 && mean != grades[e] {
			earned := 0.0
			for _, b := range typical {
				earned += a.Site.Earned(quantity, int(b), pile.Feeds, e)
			}
			amount += float64(earned * (grades[e]/mean - 1))
		}
	}
	return amount / tonnes
}

// Unstock sends to a dump what a schedule stocks after a bin's last reclaim. That
// costs the same, so a solver may do either, but a planner would ask why. It serves as
// schedule.Settings.Tidy, which keeps the change only if it breaks no limit and loses no value.
func (a *Applied) Unstock(s *mine.Schedule) *mine.Schedule {
	if a == nil || len(a.Piles) == 0 {
		return s
	}
	tidy := &mine.Schedule{Levels: s.Levels, Bought: s.Bought}
	place := map[mine.Parcel]int{} // by parcel without its fraction
	for _, c := range s.Parcels {
		if a.isIdle(c, s.Levels) && !a.Kept.settles(int(c.Period)) {
			c.Destination = a.dump(c)
		}
		key := mine.Parcel{Block: c.Block, Destination: c.Destination, Period: c.Period}
		if i, listed := place[key]; listed {
			tidy.Parcels[i].Fraction += c.Fraction
		} else {
			place[key], tidy.Parcels = len(tidy.Parcels), append(tidy.Parcels, c)
		}
	}
	return tidy
}

func (a *Applied) isIdle(c mine.Parcel, levels [][]float64) bool {
	i := int(c.Destination) - a.Piles[0].Destination
	if i < 0 {
		return false
	}
	pile := &a.Piles[i]
	flow := pile.Bins[pile.binOf[c.Block]].Flow
	return levels == nil || !slices.ContainsFunc(levels[flow][c.Period+1:], func(tonnes float64) bool { return tonnes > 0 })
}

// dump returns a dump that takes the parcel for no more than its stockpile does, or else that stockpile.
func (a *Applied) dump(c mine.Parcel) int32 {
	p, b, t := a.Problem, int(c.Block), int(c.Period)
	for d, to := range a.Site.Destinations {
		if to.Waste && p.Allows(b, d) && p.Value(b, d, t) >= p.Value(b, int(c.Destination), t) {
			return int32(d)
		}
	}
	return c.Destination
}
