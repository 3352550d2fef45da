package config

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/mine"
)

// economicTerms checks all of the economics that can be checked without the model.
func (p *plan) economicTerms() (*economics.Terms, error) {
	m := &p.Mining
	terms := &economics.Terms{Periods: 1, Mining: economics.Mining{
		Cost: m.Cost.terms(), DepthCost: m.DepthCost.terms(), DepthFrom: m.DepthFrom,
		Dilution: m.Dilution.terms(), OreLoss: m.OreLoss.terms(),
		Capacity: m.Capacity.terms(), StripRatio: m.StripRatio.terms(),
		Exclude: m.Exclude.terms(), Earliest: m.Earliest.terms(), Latest: m.Latest.terms(), Boundary: m.Boundary,
	}}
	switch {
	case m.Boundary != nil && len(m.Boundary) < 3:
		return nil, keyFault("mining.boundary", "has %d corners", len(m.Boundary)).Fixf("give at least three, each as [east, north]")
	case m.DepthFrom != nil && m.DepthCost == nil:
		return nil, keyFault("mining.depth_from", "has no effect without mining.depth_cost").Fixf("add that, or remove this")
	case len(p.Destinations) > mine.MaxDestinations:
		return nil, keyFault("destinations", "there are %d", len(p.Destinations)).Fixf("the limit is %d", mine.MaxDestinations)
	case len(p.Elements) > 0 && len(p.Destinations) == 0 && slices.ContainsFunc(p.Elements, priced):
		return nil, keyFault("elements", "no destination recovers them").
			Fixf("add [destinations.mill] with its cost and recovery, and [destinations.waste]")
	case p.Time == nil:
	case p.Time.Periods == 0:
		return nil, keyFault("time.periods", "is missing").Fixf("give the number of periods to schedule")
	case p.Time.DiscountRate == nil:
		return nil, keyFault("time.discount_rate", "is missing").Fixf("give the rate per period, such as 0.10")
	default:
		terms.Periods = p.Time.Periods
		time := p.doc.root.child("time")
		terms.Stretch = time.override != "" || time.child("periods").override != ""
	}
	for _, e := range p.Elements {
		element, err := p.elementTerms(e)
		if err != nil {
			return nil, err
		}
		terms.Elements = append(terms.Elements, element)
	}
	for _, d := range p.Destinations {
		destination, err := p.destinationTerms(d)
		if err != nil {
			return nil, err
		}
		terms.Destinations = append(terms.Destinations, destination)
	}
	for _, l := range p.Limits {
		total, err := p.totalTerms(l)
		if err != nil {
			return nil, err
		}
		terms.Totals = append(terms.Totals, total)
	}
	p.warnOfUnsoldMetal(terms)
	return terms, nil
}

func priced(e entry[elementTable]) bool { return e.value.Price != nil }

func (p *plan) elementTerms(e entry[elementTable]) (economics.Element, error) {
	t := &e.value
	unit, known := economics.ParseGradeUnit(t.Unit)
	priceUnit, grams := economics.ParseMetalUnit(cmp.Or(t.PriceUnit, unit.MetalUnit()))
	var err error
	switch {
	case t.Unit == "":
		err = keyFault(e.key+".unit", "is missing").Fixf("%s", unitList(economics.GradeUnits()))
	case !known:
		err = keyFault(e.key+".unit", "%q is not known", t.Unit).Fixf("%s", unitList(economics.GradeUnits()))
	case t.PriceUnit == "" && (t.Price != nil || t.SellingCost != nil):
		err = keyFault(e.key+".price_unit", "is missing, so the price could be per anything").Fixf("%s", unitList(economics.MetalUnits()))
	case grams == 0:
		err = keyFault(e.key+".price_unit", "%q is not known", t.PriceUnit).Fixf("%s", unitList(economics.MetalUnits()))
	case t.Royalty != nil && t.Price == nil:
		err = keyFault(e.key+".royalty", "is a share of the price, and there is none").Fixf("add %s.price, or remove this", e.key)
	case t.DilutionGrade != nil && p.Mining.Dilution == nil:
		err = keyFault(e.key+".dilution_grade", "has no effect without mining.dilution").Fixf("add that, or remove this")
	}
	return economics.Element{
		Name: e.name, Key: e.key, Column: cmp.Or(t.Column, e.name), Unit: unit, PriceUnit: priceUnit,
		Price: t.Price.terms(), SellingCost: t.SellingCost.terms(), Production: t.Production.terms(),
		Royalty: t.Royalty.terms(), DilutionGrade: t.DilutionGrade.terms(),
	}, err
}

// unitList offers every unit, since all are too short for one to be the nearest.
func unitList(units []string) string { return "use one of: " + strings.Join(units, ", ") }

func (p *plan) destinationTerms(d entry[destinationTable]) (economics.Destination, error) {
	t := &d.value
	to := economics.Destination{
		Name: d.name, Key: d.key, Cost: t.Cost.terms(), Value: t.Value, Rocks: t.Rocks, Waste: t.Waste, Capacity: t.Capacity.terms(),
	}
	if t.Value != "" && t.Cost != nil {
		return to, keyFault(d.key+".cost", "cannot be used with value, which is already the block's whole cash flow").Fixf("remove one of the two")
	}
	if t.Rocks != nil && len(t.Rocks) == 0 {
		return to, keyFault(d.key+".rocks", "is empty").Fixf("list rock types, or remove the key to take all; capacity = 0 closes a destination")
	}
	var errs [3]error
	to.Recovery, errs[0] = byElement(p, t.Recovery, (*number).terms)
	to.Grade, errs[1] = byElement(p, t.Grade, (*limit).terms)
	to.Production, errs[2] = byElement(p, t.Production, (*limit).terms)
	return to, cmp.Or(errs[:]...)
}

// byElement lays a table by name out in the order of the plan's elements.
func byElement[From, To any](p *plan, table named[From], convert func(From) To) ([]To, error) {
	list := make([]To, len(p.Elements))
	for _, item := range table {
		e, err := p.Elements.index(item.name, item.key, "element")
		if err != nil {
			return nil, err
		}
		list[e] = convert(item.value)
	}
	return list, nil
}

func (p *plan) totalTerms(l entry[totalTable]) (economics.Total, error) {
	t := &l.value
	total := economics.Total{Name: l.name, Unit: t.Unit, PerBlock: t.PerBlock.terms(), PerTonne: t.PerTonne.terms()}
	if (t.PerBlock == nil) == (t.PerTonne == nil) {
		return total, keyFault(l.key, "must say once what it counts").Fixf(`give either per_block = "COLUMN" or per_tonne = RATE`)
	}
	if t.Destinations != nil && len(t.Destinations) == 0 {
		return total, keyFault(l.key+".destinations", "is empty").Fixf("list those that count, or remove the key to count all")
	}
	for _, name := range t.Destinations {
		d, err := p.Destinations.index(name, l.key+".destinations", "destination")
		if err != nil {
			return total, err
		}
		if !slices.Contains(total.Destinations, d) {
			total.Destinations = append(total.Destinations, d)
		}
	}
	var err error
	total.Limit, err = t.terms(l.key)
	return total, err
}

func (p *plan) warnOfUnsoldMetal(terms *economics.Terms) {
	for e, element := range terms.Elements {
		sold := slices.ContainsFunc(terms.Destinations, func(d economics.Destination) bool { return d.Recovery[e] != nil && d.Value == "" })
		if element.Price != nil && !sold {
			p.doc.warnings = append(p.doc.warnings, element.Key+".price earns nothing: no destination that is valued from grades has a recovery for it")
		}
		if price, cost := element.Price, element.SellingCost; price != nil && cost != nil && price.Constant > 0 && cost.Constant >= price.Constant {
			p.doc.warnings = append(p.doc.warnings, element.Key+".selling_cost takes the whole price; both are per "+element.PriceUnit)
		}
	}
}
