package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// bind is one side of a limit that costs value.
type bind struct {
	name, unit string
	// prices are by period, and positive in the periods listed.
	prices  []float64
	periods []int
	life    bool // the limit is on all periods together
}

func (b bind) when() string {
	if b.life {
		return "all together"
	}
	return spans(b.periods)
}

func (b bind) worth() string {
	text := chart.Number(b.peak()) + " per " + b.unit
	if b.life {
		return text
	}
	return text + ", in period " + strconv.Itoa(slices.Index(b.prices, b.peak())+1)
}

func (b bind) peak() float64 { return slices.Max(b.prices) }

const maxBindCharts = 4

func (s *Schedule) binds() []bind {
	var binds []bind
	for _, l := range s.Limits {
		for _, side := range []struct {
			name string
			sign float64
		}{{"maximum", 1}, {"minimum", -1}} {
			b := bind{name: l.Name + ", " + side.name, unit: s.priceUnit(l), life: l.Life}
			for t, price := range l.ShadowPrice {
				if b.prices = append(b.prices, max(side.sign*price, 0)); b.prices[t] > 0 {
					b.periods = append(b.periods, t)
				}
			}
			if b.periods != nil {
				binds = append(binds, b)
			}
		}
	}
	return binds
}

// priceUnit names the unit that a shadow price is for. The rows of a ratio count
// what is above the line, and not the ratio itself.
func (m Mine) priceUnit(l Limit) string {
	switch planned := m.planned(l); {
	case planned.Per == nil:
		return cmp.Or(l.PriceUnit, m.Site.RowUnit(l.Name), "unit")
	case planned.Element >= 0:
		return l.PriceUnit + " of " + m.Site.Elements[planned.Element].Name
	}
	return l.PriceUnit + " of waste"
}

func (s *Schedule) binding() section {
	out, binds := section{ID: "binding", Title: "Limits that bind"}, s.binds()
	others := slices.DeleteFunc(slices.Clone(s.Binding), func(name string) bool {
		return slices.ContainsFunc(s.Limits, func(l Limit) bool { return l.Name == name })
	})
	if len(others) > 0 {
		const most = 10
		out.Notes = []string{"Of the limits that span periods, " + chart.Number(float64(len(others))) + " bind, such as " + strings.Join(others[:min(len(others), most)], ", ") + "."}
	}
	if len(binds) == 0 {
		if len(others) == 0 && exists(s.Bound) {
			out.Notes = []string{"No limit has a shadow price in this run."}
		}
		return out
	}
	out.Intro = "These limits hold the value down. A shadow price is what one more unit of room in one period is worth today: " +
		"a higher maximum or a lower minimum. It comes from the LP behind the upper bound, and is a guide for small changes only."
	var t table
	t.texts("Limit", each(binds, func(b bind) string { return b.name }))
	t.texts("Binds in periods", each(binds, bind.when))
	t.texts("One more unit is worth up to", each(binds, bind.worth))
	out.Tables = []table{t}
	binds = slices.DeleteFunc(binds, func(b bind) bool { return b.life })
	for _, b := range binds[:min(len(binds), maxBindCharts)] {
		price := chart.Series{Name: "Worth of one more unit, in " + money, Colour: chart.Purple, Values: b.prices}
		out.plot(b.name, s.byPeriod("Shadow price", "per "+b.unit, price))
	}
	return out
}
