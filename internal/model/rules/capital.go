package rules

import (
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// AllLimits returns the site's limits, and then the stockpiles'. a may be nil.
func (a *Applied) AllLimits(s *site.Site) []site.Limit {
	limits := s.AllLimits()
	if a != nil {
		for _, pile := range a.Piles {
			limits = append(limits, pile.Limits...)
		}
	}
	return limits
}

// ShareChoices follows the Problem's being given overheads and capital. The problem
// without rules gets them too, and reclaim may use all that capital could add to a plant.
func (a *Applied) ShareChoices() {
	p := a.Problem
	a.Without.Overheads, a.Without.Capital = p.Overheads, slices.Clone(p.Capital)
	for i, item := range p.Capital {
		a.Without.Capital[i].Adds = slices.DeleteFunc(slices.Clone(item.Adds), func(add mine.Addition) bool { return add.Row >= len(a.Without.Rows) })
		for _, pile := range a.Piles {
			most := 0.0
			for _, limit := range a.Site.Limits {
				for _, add := range item.Adds {
					if limit.Kind == site.Feed && limit.Destination == pile.Feeds && slices.Contains(limit.Rows, add.Row) {
						most = max(most, add.Amount)
					}
				}
			}
			for _, bin := range pile.Bins {
				p.Flows[bin.Flow].Max += most
			}
		}
	}
}
