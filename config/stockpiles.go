package config

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/model/site"
)

type stockpileTable struct {
	Feeds           string           `key:"feeds"`
	Element         string           `key:"element"`
	Grades          []float64        `key:"grades" min:"0"`
	Rocks           []string         `key:"rocks"`
	ReclaimGrade    named[[]float64] `key:"reclaim_grade"`
	RehandlingCost  []float64        `key:"rehandling_cost" min:"0"`
	Capacity        *limit           `key:"capacity"`
	ReclaimCapacity *limit           `key:"reclaim_capacity"`
	Opening         []lotTable       `key:"opening"`
}

func (p *plan) checkStockpile(pile entry[stockpileTable]) error {
	t, bins := &pile.value, len(pile.value.Grades)-1
	_, unknown := p.Destinations.index(pile.name, pile.key, "destination")
	switch {
	case len(p.Elements) == 0:
		return keyFault(pile.key, "needs a block model with grades, to value what is reclaimed").Fixf("add [elements.NAME] and [destinations.NAME] tables")
	case unknown == nil:
		return keyFault(pile.key, "a destination has the same name").Fixf("rename one")
	case t.Element == "" && len(p.Elements) > 1:
		return keyFault(pile.key+".element", "is missing, so grades could be of any element").Fixf("use one of: %s", strings.Join(p.Elements.names(), ", "))
	case bins < 1 || bins > rules.MaxBins:
		return keyFault(pile.key+".grades", "must list 2 to %d grades", rules.MaxBins+1).
			Fixf("give the edges of the bins: [0.2, 0.4] is one bin, and [0.2, 0.3, 0.4] is two")
	case !slices.IsSorted(t.Grades) || len(slices.Compact(slices.Clone(t.Grades))) <= bins:
		return keyFault(pile.key+".grades", "do not rise").Fixf("give the edges of the bins from the lowest to the highest")
	}
	for _, stated := range t.ReclaimGrade {
		if len(stated.value) != bins || slices.Min(stated.value) < 0 {
			return keyFault(stated.key, "must give a grade of 0 or more for each of the %d bins", bins).Fixf("list them from the lowest bin to the highest")
		}
	}
	return nil
}

func (p *plan) stockpile(job *Job, pile entry[stockpileTable]) (s rules.Stockpile, err error) {
	t := &pile.value
	s = rules.Stockpile{Name: pile.name, Key: pile.key, Edges: t.Grades}
	if t.Element != "" {
		if s.Element, err = p.Elements.index(t.Element, pile.key+".element", "element"); err != nil {
			return s, err
		}
	}
	if s.Grades, err = byElement(p, t.ReclaimGrade, func(grades []float64) []float64 { return grades }); err != nil {
		return s, err
	}
	for bin, grade := range s.Grades[s.Element] {
		if grade > t.Grades[bin+1] {
			return s, keyFault(pile.key+".reclaim_grade", "%v is richer than anything in the bin from %v to %v", grade, t.Grades[bin], t.Grades[bin+1]).
				Fixf("give a grade within the bin")
		}
	}
	if s.Feeds, err = p.plantFed(job, pile); err != nil {
		return s, err
	}
	if s.Opening, err = p.openingStock(pile); err != nil {
		return s, err
	}
	if s.Takes, err = rocksTaken(job, pile); err != nil {
		return s, err
	}
	if s.Rehandling, err = p.spread(job, t.RehandlingCost, 0, pile.key+".rehandling_cost"); err != nil {
		return s, err
	}
	if s.Capacity, err = p.stockLimit(job, t.Capacity.terms()); err != nil {
		return s, err
	}
	s.Reclaim, err = p.stockLimit(job, t.ReclaimCapacity.terms())
	return s, err
}

// plantFed returns the destination that treats a stockpile's rock.
func (p *plan) plantFed(job *Job, pile entry[stockpileTable]) (d int, err error) {
	key := pile.key + ".feeds"
	var plants []string
	for i, to := range p.Destinations {
		if !job.Site.Destinations[i].Waste && to.value.Value == "" {
			d, plants = i, append(plants, to.name)
		}
	}
	if len(plants) == 0 {
		return 0, keyFault(pile.key, "no destination can value what is reclaimed").Fixf("give a plant a cost and a recovery, in place of ready-made values")
	}
	if name := pile.value.Feeds; name != "" {
		if d, err = p.Destinations.index(name, key, "destination"); err == nil && !slices.Contains(plants, p.Destinations[d].name) {
			err = keyFault(key, "%q is a dump, or has ready-made values", name).Fixf("use one of: %s", strings.Join(plants, ", "))
		}
	} else if len(plants) > 1 {
		err = keyFault(key, "is missing, and the plan has several plants").Fixf("use one of: %s", strings.Join(plants, ", "))
	}
	return d, err
}

func rocksTaken(job *Job, pile entry[stockpileTable]) (func(block int) bool, error) {
	rock, key := job.Site.Rock, pile.key+".rocks"
	if pile.value.Rocks == nil {
		return nil, nil
	}
	if rock == nil {
		return nil, keyFault(key, "the model has no column of rock types").Fixf(`name one with model.columns.rock = "COLUMN"`)
	}
	taken := make([]bool, len(rock.Names))
	for _, name := range pile.value.Rocks {
		found := false
		for code, other := range rock.Names {
			if rules.SameLabel(name, other) {
				taken[code], found = true, true
			}
		}
		if !found {
			return nil, keyFault(key, "the model has no rock type %q", name).Fixf("%s", fault.Hint(name, rock.Names))
		}
	}
	return func(block int) bool { return rock.Of[block] >= 0 && taken[rock.Of[block]] }, nil
}

func (p *plan) spread(job *Job, list []float64, none float64, key string) ([]float64, error) {
	values, warning, err := cmp.Or(p.terms, &economics.Terms{Periods: job.Problem.Periods}).Spread(list, none, key)
	if warning != "" && !slices.Contains(job.Warnings, warning) {
		job.Warnings = append(slices.Clip(job.Warnings), warning)
	}
	return values, err
}

func (p *plan) stockLimit(job *Job, given *site.Limit) (*site.Limit, error) {
	if given == nil {
		return nil, nil
	}
	if given.Life != nil {
		return nil, keyFault(given.Life.Key, "does not apply to a stockpile").Fixf("remove it, or limit the plant's feed over the life")
	}
	l := site.Limit{Key: given.Key}
	var errs [3]error
	l.Min, errs[0] = p.spread(job, given.Min, 0, given.Key)
	l.Max, errs[1] = p.spread(job, given.Max, math.Inf(1), given.Key)
	l.Penalty, errs[2] = p.spread(job, given.Penalty, math.Inf(1), given.Key)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	for t, most := range l.Max {
		if most < max(l.Min[t], 0) {
			return nil, keyFault(given.Key, "the maximum %v in period %d is negative, or below the minimum", most, t+1).Fixf("raise it")
		}
	}
	return &l, nil
}
