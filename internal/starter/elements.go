package starter

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/read/heading"
)

// commodity has example economics. One without a price is a contaminant.
type commodity struct {
	name, unit       string
	price, priceUnit string
	recovery         string
}

func commodities() []commodity {
	return []commodity{
		{"cu", "%", "4.00", "lb", "0.88"},
		{"au", "g/t", "2000", "oz", "0.90"},
		{"ag", "g/t", "24", "oz", "0.75"},
		{"zn", "%", "1.20", "lb", "0.85"},
		{"pb", "%", "0.95", "lb", "0.85"},
		{"ni", "%", "8.00", "lb", "0.75"},
		{"co", "%", "15", "lb", "0.70"},
		{"mo", "%", "18", "lb", "0.60"},
		{"sn", "%", "12", "lb", "0.70"},
		{"fe", "%", "150", "t", "0.85"},
		{"mn", "%", "450", "t", "0.80"},
		{"pt", "g/t", "950", "oz", "0.80"},
		{"pd", "g/t", "1000", "oz", "0.80"},
		{"li2o", "%", "15000", "t", "0.70"},
		{"u3o8", "ppm", "70", "lb", "0.90"},
		{"diamonds", "ct", "150", "ct", "0.95"},
		{name: "s", unit: "%"},
		{name: "as", unit: "ppm"},
		{name: "p", unit: "%"},
		{name: "sio2", unit: "%"},
		{name: "al2o3", unit: "%"},
	}
}

// element is a commodity that the model has.
type element struct {
	commodity
	column  blockmodel.ColumnSurvey
	guessed bool     // the column's name leaves a doubt
	others  []string // further columns that might be it
}

func (e element) sold() bool { return e.price != "" }

func isFlag(c blockmodel.ColumnSurvey) bool { return c.Whole && c.Min >= 0 && c.Max == 1 }

// rankGrades puts the likeliest final estimate first: a grade before an amount
// of metal, a flag or nothing, and a bare or plain name before a longer one.
func rankGrades(columns []blockmodel.ColumnSurvey) {
	doubt := func(c blockmodel.ColumnSurvey) int {
		h := c.Heading()
		return slices.Index([]bool{c.Max == 0, isFlag(c), h.IsMetal(), h.Fit(heading.Grade) != heading.Plain, len(h.Words) > 1 && !h.SaysGrade(), true}, true)
	}
	slices.SortStableFunc(columns, func(a, b blockmodel.ColumnSurvey) int { return doubt(b) - doubt(a) })
}

// findElements picks one column for each commodity that the columns' names suggest.
func findElements(columns []blockmodel.ColumnSurvey, imperial bool) (elements []element) {
	for _, c := range commodities() {
		named := slices.DeleteFunc(slices.Clone(columns), func(column blockmodel.ColumnSurvey) bool {
			h := column.Heading()
			// A lone letter among other words, as in "p_80", is seldom an element.
			return column.Labels != nil || h.Commodity() != c.name || h.Fit(heading.Grade) == heading.No ||
				len(c.name) == 1 && h.Fit(heading.Grade) != heading.Plain
		})
		if len(named) > 0 {
			rankGrades(named)
			elements = append(elements, newElement(c, named, imperial))
		}
	}
	return elements
}

// guessElement picks a column for an unknown commodity: one that is called a grade
// or an estimate, or else the last that varies like one, since coordinates come first.
func guessElement(columns []blockmodel.ColumnSurvey, imperial bool) []element {
	var named, possible []blockmodel.ColumnSurvey
	for _, c := range columns {
		switch h := c.Heading(); {
		case c.Labels != nil || c.Max <= 0 || isFlag(c) || h.Commodity() != "" || !h.MayBeGrade():
		case h.Fit(heading.Grade) != heading.No || h.Unit != "":
			named = append(named, c)
		case c.Min >= 0 && c.Max > c.Min && c.Max <= 100 && !c.Whole:
			possible = append(possible, c)
		}
	}
	rankGrades(named)
	slices.Reverse(possible)
	if named = append(named, possible...); named == nil {
		return nil
	}
	metal := commodity{"metal", "%", "8000", "t", "0.85"}
	if slices.Contains([]string{"g/t", "oz/t", "oz/st"}, named[0].Heading().Unit) {
		metal.price, metal.priceUnit = "2000", "oz"
	}
	e := newElement(metal, named, imperial)
	e.guessed = true
	return []element{e}
}

const poundsPerShortTon = 2000

func newElement(c commodity, ranked []blockmodel.ColumnSurvey, imperial bool) element {
	h := ranked[0].Heading()
	e := element{commodity: c, column: ranked[0], others: names(ranked[1:])}
	e.guessed = len(ranked) > 1 || h.Fit(heading.Grade) != heading.Plain || isFlag(e.column)
	switch _, stated := economics.ParseGradeUnit(h.Unit); {
	case imperial && cmp.Or(h.Unit, c.unit) == "oz/st", imperial && !stated && c.unit == "g/t":
		e.unit = "oz/t" // per ton of the model, whichever that is
	case stated:
		e.unit = h.Unit
	case c.unit == "%" && e.column.Max > 100:
		e.unit = "ppm"
	}
	// A share of a short ton comes out in short tons, which is right only when priced by the ton.
	if imperial && e.priceUnit == "lb" && (e.unit == "%" || e.unit == "ppm") {
		perPound, _ := strconv.ParseFloat(e.price, 64)
		e.price, e.priceUnit = short(poundsPerShortTon*perPound), "t"
	}
	return e
}

func names(columns []blockmodel.ColumnSurvey) (list []string) {
	for _, c := range columns {
		list = append(list, c.Name)
	}
	return list
}

// chooseEconomics values blocks by the file's own values where they look whole, since
// the example prices are invented, and otherwise by grades.
func (d *draft) chooseEconomics() {
	free := d.unused()
	d.elements = findElements(free, d.imperial)
	d.values = slices.DeleteFunc(slices.Clone(free), func(c blockmodel.ColumnSurvey) bool {
		if d.survey.Headless { // only a value has both signs
			return c.Min >= 0 || c.Max <= 100
		}
		return c.Labels != nil || c.Heading().Fit(heading.Value) == heading.No
	})
	// Values that are never negative leave out the costs.
	whole := slices.ContainsFunc(d.values, func(c blockmodel.ColumnSurvey) bool { return c.Min < 0 }) &&
		slices.ContainsFunc(d.values, func(c blockmodel.ColumnSurvey) bool { return c.Max > 0 })
	if !whole && !slices.ContainsFunc(d.elements, element.sold) {
		guess := guessElement(free, d.imperial)
		if whole = len(d.values) > 0 && (guess == nil || !guess[0].column.Heading().SaysGrade()); !whole {
			d.elements = append(guess, d.elements...)
		}
	}
	switch d.fromGrades = !whole; {
	case d.fromGrades && (len(d.values) > 0 || d.survey.Columns.Value != ""):
		d.choose("value", blockmodel.NoColumn, "CHECK blocks are valued from grades, as no column looks like a whole cash flow")
	case len(d.values) == 1:
		d.choose("value", d.values[0].Name, "CHECK each block's whole cash flow, mining included")
	}
	for i := 0; i < len(d.elements) && whole; i++ {
		d.elements[i].price = ""
	}
}
