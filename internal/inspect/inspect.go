// Package inspect describes how an input was understood, without solving it.
package inspect

import (
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/solve/pit"
)

// Describe returns the report of a loaded input.
func Describe(job *config.Job) *Report {
	p, s := job.Problem, job.Site
	r := &Report{
		Format: 1, Status: "ok", Name: p.Name, Files: job.Files, Periods: p.Periods, DiscountRate: p.DiscountRate,
		Warnings: append([]string{}, job.Warnings...),
	}
	r.addCalendar(job)
	if s.Grid != nil {
		r.Grid = &Grid{Count: s.Grid.Count}
	}
	if s.Model != nil {
		g := s.Model.Grid
		r.Grid.BlockSize, r.Grid.Origin, r.Grid.Rotation = &g.Size, &g.Origin, &g.Rotation
		r.Model = describeModel(&s.Model.Summary, s.Fields)
	}
	r.addBlocks(job)
	r.addElements(job)
	r.addLimits(job)
	r.Running = runningOf(job)
	r.addChoices(job.Problem)
	r.Rules = job.Rules.DiggingNames()
	for _, rule := range p.Rules {
		r.Rules = append(r.Rules, rule.Name)
	}
	if !slices.ContainsFunc(r.Destinations, func(d Destination) bool { return d.paying }) {
		r.Warnings = append(r.Warnings, "no block is worth more than 0 in the first period; check prices, units and recoveries")
	}
	return r
}

func (r *Report) addCalendar(job *config.Job) {
	p, calendar := job.Problem, &job.Site.Calendar
	r.discounting, r.Discounts, r.Years, r.Labels = calendar.Discounting(p), p.Discounts, calendar.Years, calendar.Labels(p.Periods)
	if calendar.Rates != nil {
		r.DiscountRate = calendar.Rates[0]
	}
}

func describeModel(s *blockmodel.Summary, fields []blockmodel.Field) *Model {
	m := &Model{
		Form: s.Format, Rows: s.Rows, SubBlocks: s.SubBlocks, OreOnly: s.OreOnly, Listed: s.Listed, Filled: s.Filled, Air: s.Air,
		Padding: s.Padding, Density: s.Density, Waste: s.WasteTonnes, Columns: []Column{}, Unused: []string{}, Missing: []Missing{},
	}
	c := s.Columns
	taken := []Column{
		{c.X, "x"}, {c.Y, "y"}, {c.Z, "z"}, {c.I, "i"}, {c.J, "j"}, {c.K, "k"}, {c.DX, "dx"}, {c.DY, "dy"}, {c.DZ, "dz"},
		{c.Density, "density"}, {c.Tonnes, "tonnes"}, {c.Volume, "volume"}, {c.Fraction, "fraction"},
	}
	for _, f := range slices.Concat(fields, s.FormulaInputs) {
		use := strings.TrimPrefix(strings.TrimSuffix(f.Key, ".column"), "model.columns.")
		taken = append(taken, Column{f.Name, use})
	}
	for _, name := range s.Header {
		count := len(m.Columns)
		for _, column := range taken {
			if column.Name != "" && plain(column.Name) == plain(name) {
				m.Columns = append(m.Columns, Column{name, column.Use})
			}
		}
		if len(m.Columns) == count && len(s.Header) > 1 {
			m.Unused = append(m.Unused, name)
		}
	}
	for _, missing := range s.Missing {
		m.Missing = append(m.Missing, Missing(missing))
	}
	return m
}

// plain is a column's name as the readers compare it.
func plain(name string) string {
	bare := strings.NewReplacer(" ", "", "_", "").Replace(strings.ToLower(name))
	if strings.HasPrefix(name, "_") { // Micromine's _EAST is not EAST
		return "_" + bare
	}
	return bare
}

func (r *Report) addBlocks(job *config.Job) {
	p, s := job.Problem, job.Site
	for _, d := range p.Destinations {
		r.Destinations = append(r.Destinations, Destination{Name: d.Name})
	}
	if s.Rock != nil {
		for _, name := range s.Rock.Names {
			r.Rocks = append(r.Rocks, Rock{Name: name})
		}
	}
	for block := range p.Blocks() {
		if p.IsAir(block) {
			continue
		}
		tonnes := 0.0
		if s.Tonnes != nil {
			tonnes = s.Tonnes[block]
		}
		r.Blocks++
		r.Tonnes += tonnes
		if s.Rock != nil {
			r.Rocks[s.Rock.Of[block]].Blocks++
			r.Rocks[s.Rock.Of[block]].Tonnes += tonnes
		}
		if first := p.FirstPeriod(block); first == p.Periods {
			r.Excluded++
			continue
		} else if first > 0 {
			r.Delayed++
		}
		best, value := pit.Best(p, block)
		d := &r.Destinations[best]
		d.Blocks, d.Tonnes, d.Value, d.paying = d.Blocks+1, d.Tonnes+tonnes, d.Value+value, d.paying || value > 0
	}
	r.Rocks = slices.DeleteFunc(r.Rocks, func(rock Rock) bool { return rock.Blocks == 0 })
}

func (r *Report) addElements(job *config.Job) {
	s := job.Site
	for e, element := range s.Elements {
		sum := Element{Name: element.Name, Unit: element.GradeUnit, MetalUnit: element.MetalUnit}
		for block, metal := range element.Metal {
			if metal > 0 {
				sum.Tonnes, sum.Metal, sum.Max = sum.Tonnes+s.Tonnes[block], sum.Metal+metal, max(sum.Max, s.Grade(block, e))
			}
		}
		sum.Mean = element.Grade(sum.Metal, sum.Tonnes)
		r.Elements = append(r.Elements, sum)
	}
}

// addLimits gives a plan's limits in its own terms, and other rows as they stand.
func (r *Report) addLimits(job *config.Job) {
	rows := job.Problem.Rows
	r.Limits = []Limit{}
	described := make([]bool, len(rows))
	for _, l := range job.Site.AllLimits() {
		limit := Limit{Name: l.Name, Unit: l.Unit}
		for t := range l.Min {
			limit.add(l.Min[t], l.Max[t])
		}
		for _, row := range l.Rows {
			described[row], limit.Soft = true, limit.Soft || rows[row].Soft
		}
		r.Limits = append(r.Limits, limit)
	}
	places := map[string]int{}
	for i, row := range rows {
		if described[i] || job.Rules.IsKept(i) {
			continue
		}
		if _, seen := places[row.Name]; !seen {
			places[row.Name], r.Limits = len(r.Limits), append(r.Limits, Limit{Name: row.Name, Soft: row.Soft})
		}
		opening := job.Rules.OpeningIn(i)
		r.Limits[places[row.Name]].add(row.Min+opening, row.Max+opening)
	}
}

func (l *Limit) add(low, high float64) {
	bound := func(x float64) *float64 {
		if math.IsInf(x, 0) {
			return nil
		}
		return &x
	}
	l.Min, l.Max = append(l.Min, bound(low)), append(l.Max, bound(high))
}
