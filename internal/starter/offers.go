package starter

// The keys of a study's money and of a running mine, which a plan offers as comments.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/model/economics"
)

// Examples in proportion to the mine, so that a plan still runs when they are taken up.
const (
	overheadPerTonne = 1  // of a period's feed
	plantPerTonne    = 15 // of a period's feed
	exampleFeed      = 10e6
)

// feed is a period's tonnes to the mill.
func (d *draft) feed() float64 {
	if d.treat > 0 {
		return d.treat / periods
	}
	return exampleFeed
}

// firstSold returns nil if the plan sells nothing.
func (d *draft) firstSold() *element {
	if i := slices.IndexFunc(d.elements, element.sold); i >= 0 && d.fromGrades {
		return &d.elements[i]
	}
	return nil
}

func (d *draft) offerModel(p *page) {
	p.line(`# as_mined = "survey.dxf"`, "of a running mine: rock above this surface is gone")
	if e := d.firstSold(); e != nil {
		column := e.column.Name
		if !regexp.MustCompile(`^[A-Za-z]\w*$`).MatchString(column) {
			column = "column(" + quoted(column) + ")"
		}
		p.line("# formulas.rec_curve = "+quoted("min(0.9, 0.7 + 0.2 * "+column+")"), "a new column, to name as any other")
	}
}

func (d *draft) offerTime(p *page) {
	p.line(`# discount_at = "end"`, `or "middle"; the default, "start", leaves period 1 undiscounted`)
	p.line("# years = 1", "each period's length, which makes the rate yearly; limits stay per period")
	p.line("# first_year = 2030", "labels the periods")
	p.line("# fixed_cost = "+Rounded(overheadPerTonne*d.feed()), "in every period of the mine's life, which the optimiser then chooses")
	p.line("# closure_cost = "+Rounded(2*overheadPerTonne*d.feed()), "in its last period")
}

func (d *draft) offerMining(p *page) {
	if d.fromGrades {
		p.line("# ore_loss = 0.03", "the share of ore that is lost to the dump")
		p.line("# dilution = 0.05", "tonnes of waste added to each tonne of ore")
	}
	p.line(`# latest = "COLUMN"`, "the period by which each block must be mined")
}

func (d *draft) offerDump(p *page) {
	p.line("# capacity.life = "+Rounded(max(d.moved, periods*d.feed())), "tonnes in all periods together; any limit may have a life")
}

// offerTables gives each table's entries on one line each, to stay short.
func (d *draft) offerTables(p *page) {
	p.line("", "")
	p.line("# [capital]", "paid in a period, or optional: then the optimiser says whether and when")
	p.line(fmt.Sprintf("# plant = { cost = %s, period = 1 }", Rounded(plantPerTonne*d.feed())), "")
	e := d.firstSold()
	if e == nil {
		return
	}
	p.line(fmt.Sprintf(`# bigger_mill = { cost = %s, optional = true, lead = 1, adds = { "destinations.mill.capacity" = %s } }`,
		Rounded(plantPerTonne*d.feed()/4), Rounded(d.feed()/2)), "")
	var grades []string
	for _, other := range d.elements {
		grades = append(grades, other.name+" = "+short(max(other.column.Mean, 0)))
	}
	// A column of amounts in a block shows nothing of their grades.
	if !slices.ContainsFunc(d.elements, func(e element) bool { return slices.Contains(economics.MetalUnits(), e.unit) }) {
		p.line("# [stockpiles]", "with what a running mine has on them")
		p.line(fmt.Sprintf("# low = { element = %s, grades = [0, %s], opening = { tonnes = %s, grades = { %s } } }",
			quoted(e.name), short(max(2*e.column.Mean, 0.1)), Rounded(d.feed()/2), strings.Join(grades, ", ")), "")
	}
}
