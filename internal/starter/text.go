package starter

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// page is a plan being written.
type page struct{ bytes.Buffer }

// line writes a line of TOML, with its comment if it has one.
func (p *page) line(code, comment string) {
	if comment == "" {
		p.WriteString(code + "\n")
		return
	}
	// The user's names appear in comments, and must not end one.
	comment = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, comment)
	if code == "" {
		p.WriteString("# " + comment + "\n")
		return
	}
	fmt.Fprintf(p, "%-26s # %s\n", code, comment)
}

func (p *page) table(name ...string) { fmt.Fprintf(p, "\n[%s]\n", toml.Key(name)) }

// quoted returns a TOML string.
func quoted(text string) string {
	line, _ := toml.Marshal(map[string]string{"v": strings.ToValidUTF8(text, "?")}) // valid text always encodes
	return strings.TrimSpace(strings.TrimPrefix(string(line), "v = "))
}

// short returns a number to four digits.
func short(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 3, 64), 64)
	return strconv.FormatFloat(x, 'g', -1, 64)
}

func span(c blockmodel.ColumnSurvey) string { return "from " + short(c.Min) + " to " + short(c.Max) }

// some lists the first few names.
func some(names []string) string { return strings.Join(names[:min(len(names), 4)], ", ") }

func (d *draft) mineLibText() []byte {
	var p page
	p.line("", "A MineLib problem holds its own values, limits and precedence.")
	p.line("name = "+quoted(d.name), "")
	p.table("model")
	p.line("file = "+quoted(d.file), "")
	solver(&p)
	return p.Bytes()
}

func (d *draft) text() []byte {
	var p page
	p.line("", "Every line marked CHECK is an example or a guess: confirm it, or put in your own.")
	p.line("", "Money is in any one currency, and paths are relative to this file. A price, cost")
	p.line("", `or recovery may be a number, a "column", a list by period or a table by rock type.`)
	if d.imperial {
		p.line("", `CHECK the model looks like feet and short tons, so here "t" and "tonne" mean a short ton.`)
	}
	p.line("name = "+quoted(d.name), "")
	if !d.survey.ValueGrid {
		p.line(`# keep = { schedule = "budget/schedule.csv", periods = 1 }`, "plans the rest again")
	}
	d.writeModel(&p)
	p.table("slopes")
	p.line("angle = 45", "CHECK degrees; by azimuth: { 0 = 45, 90 = 50, 180 = 40, 270 = 48 }")
	p.line("benches = 8", "remove to hold the angle exactly over the full height, more slowly")
	if d.survey.ValueGrid {
		return p.Bytes()
	}
	p.table("time")
	p.line("periods = "+strconv.Itoa(periods), "CHECK")
	p.line("discount_rate = 0.10", "CHECK per period")
	d.offerTime(&p)
	d.writeMining(&p)
	for _, e := range d.elements {
		e.write(&p)
		if first := d.firstSold(); first != nil && first.name == e.name {
			p.line("# royalty = 0.03", "a share of price times metal recovered")
		}
	}
	if d.fromGrades {
		d.writePlant(&p)
	} else {
		d.writeValues(&p)
	}
	d.offerTables(&p)
	solver(&p)
	return p.Bytes()
}

func solver(p *page) {
	p.table("solver")
	p.line(`effort = "standard"`, `or "quick" or "best"`)
	p.line(`# time_limit = "10m"`, "")
}

func (d *draft) writeModel(p *page) {
	p.table("model")
	p.line("file = "+quoted(d.file), "")
	switch {
	case d.survey.ValueGrid && !d.survey.HasGrid:
		p.line("# grid = [100, 100, 30]", "CHECK blocks along x, y and z; rows run x fastest, then y, then z upward")
		p.line("block_size = [10, 10, 10]", "CHECK")
		return
	case d.unsized:
		p.line(fmt.Sprintf("block_size = [%g, %[1]g, %[1]g]", d.blockSize), "CHECK the file has indices, which do not show the size")
	case d.model != nil:
		g := d.model.Grid
		p.line(fmt.Sprintf("# block_size = [%s, %s, %s]", short(g.Size[0]), short(g.Size[1]), short(g.Size[2])),
			fmt.Sprintf("as inferred, on a grid of %d x %d x %d", g.NX, g.NY, g.NZ))
	default:
		p.line("# block_size = [10, 10, 10]", "inferred from the coordinates unless given")
	}
	if d.survey.ValueGrid {
		return
	}
	density, perVolume := exampleDensity, "CHECK t/m3"
	if d.imperial {
		density, perVolume = exampleImperialDensity, "CHECK short tons per cubic foot"
	}
	if d.chosen("density")+d.chosen("tonnes") == "" {
		p.line("density = "+short(density), perVolume+", as no column was taken for density or tonnes")
	}
	if unit := massUnit(d.column("tonnes")); unit != "t" {
		p.line("tonnes_unit = "+quoted(unit), "CHECK of "+d.chosen("tonnes")+"; capacities and costs are still by the tonne")
	}
	if m := d.model; m != nil && (m.Summary.OreOnly || m.Summary.Filled > 0) && m.Summary.WasteDensity > 0 {
		p.line("", "The file leaves out rock below the surface, which is filled in and charged as waste.")
		p.line("waste_density = "+strconv.FormatFloat(m.Summary.WasteDensity, 'g', 3, 64), perVolume)
		if top := strconv.FormatFloat(m.Elevation(m.Grid.World(0, 0, float64(m.Grid.NZ))[2]), 'g', 10, 64); m.Summary.OreOnly {
			p.line("surface = "+top, `CHECK the ground's elevation (here, the top of the model), or "topo.xyz"`)
		}
	} else {
		if d.padded {
			p.line("waste_density = "+strconv.FormatFloat(m.Summary.Density, 'g', 3, 64), perVolume+", for the padding")
		}
		p.line(`# surface = "topo.xyz"`, "or an elevation, if the file leaves out waste below the ground")
	}
	if d.padded {
		p.line(`padding = "auto"`, "adds waste at the sides, since the pit's walls reach beyond the model")
	} else {
		p.line(`# padding = "auto"`, "adds waste at the sides, if the pit reaches the edge of the model")
	}
	d.offerModel(p)
	d.writeColumns(p)
}

func (d *draft) writeColumns(p *page) {
	if d.columns == nil && len(d.survey.Others) == 0 {
		return
	}
	p.line("", "")
	p.line("[model.columns]", `"none" turns one off`)
	for _, c := range d.columns {
		p.line(c.key+" = "+quoted(c.name), c.comment)
	}
	for _, axis := range []string{"x", "y", "z"} {
		if !d.placed && d.chosen(axis) == "" {
			p.line("# "+axis+` = "..."`, "CHECK no column was recognised as this coordinate")
		}
	}
	sure := slices.ContainsFunc(d.elements, func(e element) bool { return e.sold() && e.name != "metal" })
	if d.survey.Headless || !d.placed || d.fromGrades && !sure {
		d.offer(p)
	}
}

// maxOffered keeps a wide file's list to a screen.
const maxOffered = 20

// offer lists the columns that the plan does not use.
func (d *draft) offer(p *page) {
	unused := slices.DeleteFunc(d.unused(), func(c blockmodel.ColumnSurvey) bool {
		return slices.ContainsFunc(d.elements, func(e element) bool { return e.column.Name == c.Name }) ||
			!d.fromGrades && slices.Contains(names(d.values), c.Name)
	})
	if len(unused) > 0 {
		p.line("", "CHECK unused columns, to name above as density, tonnes, rock or value, or in an [elements.NAME] table:")
	}
	for _, c := range unused[:min(len(unused), maxOffered)] {
		if c.Labels != nil {
			p.line("", "  "+quoted(c.Name)+", text such as "+some(c.Labels))
		} else {
			p.line("", "  "+quoted(c.Name)+", "+span(c))
		}
	}
}

func (d *draft) writeMining(p *page) {
	p.table("mining")
	if d.fromGrades {
		p.line("cost = 2.5", "CHECK per tonne moved")
		p.line("# depth_cost = 0.003", "added per tonne for each metre of depth")
	} else {
		p.line("cost = 2.5", "CHECK per tonne, charged only to rock that has no value in the file")
	}
	capacity(p, 1.4*d.moved, "tonnes moved per period")
	d.digging.write(p)
	if d.fromGrades {
		p.line("# strip_ratio = 4", "the most waste per tonne of ore")
	}
	d.offerMining(p)
}

// capacity spreads so many tonnes over the periods.
func capacity(p *page, tonnes float64, what string) {
	if tonnes > 0 {
		p.line("capacity = "+Rounded(tonnes/periods), "CHECK "+what)
	} else {
		p.line("# capacity = 10e6", "CHECK "+what)
	}
}

func (e element) write(p *page) {
	p.table("elements", e.name)
	about := when(e.column.Max > 0, span(e.column))
	if e.guessed {
		about = "CHECK " + cmp.Or(about, "a guess") + when(e.others != nil, "; or "+some(e.others))
	}
	p.line("column = "+quoted(e.column.Name), about)
	p.line("unit = "+quoted(e.unit), "CHECK %, g/t, ppm, oz/t or cpht; or t, oz or ct for the amount in a block")
	if e.sold() {
		p.line("price = "+e.price, "CHECK")
		p.line("price_unit = "+quoted(e.priceUnit), "t, kg, lb, oz, g or ct")
		p.line("selling_cost = 0", "CHECK per "+e.priceUnit+" sold")
	}
}

func (d *draft) writePlant(p *page) {
	var recoveries []string
	for _, e := range d.elements {
		if e.sold() {
			recoveries = append(recoveries, e.name+" = "+e.recovery)
		}
	}
	p.line("", "")
	if recoveries == nil {
		p.line("", "CHECK no grades were recognised: add an [elements.NAME] table for each, with its")
		p.line("", "column, unit, price and price_unit, and give the mill a recovery for it.")
	}
	p.line("", "The optimiser picks each block's destination, so cut-off grades are a result.")
	p.line("[destinations.mill]", "")
	p.line("cost = 12", "CHECK per tonne treated")
	if recoveries != nil {
		p.line("recovery = { "+strings.Join(recoveries, ", ")+" }", "CHECK")
		p.line("# grade."+d.elements[len(d.elements)-1].name+" = { min = 0, max = inf }", "limits on the head grade")
	}
	capacity(p, 1.15*d.treat, "tonnes per period; or { min = ..., max = ... }")
	for _, column := range d.survey.Others {
		if column.Name == d.chosen("rock") && len(column.Labels) > 0 && len(column.Labels) <= 20 {
			rocks := make([]string, len(column.Labels))
			for i, rock := range column.Labels {
				rocks[i] = quoted(rock)
			}
			p.line("# rocks = ["+strings.Join(rocks, ", ")+"]", "those that it takes")
		}
	}
	if len(d.values) > 0 {
		p.line("", "To use ready-made values, replace cost and recovery with value = "+quoted(d.values[0].Name)+".")
	}
	p.table("destinations", "waste")
	d.offerDump(p)
}

// writeValues makes a destination of each value column, if there are several.
func (d *draft) writeValues(p *page) {
	if len(d.values) < 2 {
		return
	}
	var taken []string
	sized := false
	for _, column := range d.values {
		h := column.Heading()
		name := cmp.Or(strings.Join(h.Subject(), "_"), "mined")
		for slices.Contains(taken, name) {
			name += "_2"
		}
		taken = append(taken, name)
		p.table("destinations", name)
		p.line("value = "+quoted(column.Name), "CHECK each block's whole cash flow here, mining included")
		if !h.SaysWaste() && column.Max > 0 && !sized {
			capacity(p, 1.15*d.treat, "tonnes per period")
			sized = true
		}
	}
}
