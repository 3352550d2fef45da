package blockmodel

import (
	"cmp"
	"math"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/heading"
	"github.com/pitplan/pitplan/internal/read/table"
)

// Survey is a first look at a file, for writing its plan.
type Survey struct {
	// ValueGrid reports a file of bare numbers, which needs a grid.
	ValueGrid bool
	Headless  bool           // the file has no names
	HasGrid   bool           // its header gives the grid
	Columns   Columns        // those recognised
	Others    []ColumnSurvey // the rest, and the column of values
	Taken     []ColumnSurvey // those recognised, from LookThrough only

	named Columns // those of the options, and any that place blocks by their words
}

// ColumnSurvey describes a column.
type ColumnSurvey struct {
	Name, Unit     string   // Unit comes from the header or a row below it, if any
	Labels         []string // its first distinct values if it is text, else nil
	Min, Mean, Max float64  // missing-value marks aside
	Whole          bool     // it holds whole numbers only
}

// Heading returns the words and unit of the column's name.
func (c ColumnSurvey) Heading() heading.Name { return heading.Parse(c.Name, c.Unit) }

const maxSurveyLabels = 100

// Look surveys the first rows of the file that the options name. Its errors are faults.
func Look(o Options) (*Survey, error) { return o.look(false) }

// LookThrough is Look over every row and column, for true ranges and labels.
func LookThrough(o Options) (*Survey, error) { return o.look(true) }

func (o *Options) look(through bool) (*Survey, error) {
	f, err := table.Open(o.Path, o.Format)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	s := &Survey{Headless: f.Headless, HasGrid: f.Grid != [3]int{}, named: o.Columns}
	columns, err := o.withFormulas(f)
	if err != nil {
		return nil, err
	}
	if s.Columns, err = recognise(columns, s.named); err != nil {
		return nil, err
	}
	if !s.Columns.placed() && !s.HasGrid && o.Grid == [3]int{} {
		if s.named, err = placeByWords(columns, s.named); err != nil {
			return nil, err
		}
		if s.Columns, err = recognise(columns, s.named); err != nil {
			return nil, err
		}
	}
	// One column with a density beside it is a grade.
	if s.ValueGrid = !s.Columns.placed() && (f.Headless || len(columns.Names) == 1 && o.Density == 0); s.ValueGrid {
		if len(o.Formulas) > 0 {
			return nil, fault.Key("", "model.formulas", "a value grid has no named columns").Fixf("remove them, or give the file a header")
		}
		return s, nil
	}
	isOther := func(name string) bool { return name == s.Columns.Value || !s.Columns.uses(name) }
	var wanted []table.Want
	for i, name := range f.Names {
		if through || isOther(name) {
			wanted = append(wanted, table.Want{Index: i, Lenient: true})
		}
	}
	read := f.ReadHead
	if through {
		read = f.Read
	}
	t, err := read(wanted)
	if err != nil {
		return nil, err
	}
	for i, column := range t.Columns {
		if c := o.survey(column, f.Units[wanted[i].Index]); isOther(c.Name) {
			s.Others = append(s.Others, c)
		} else {
			s.Taken = append(s.Taken, c)
		}
	}
	for _, d := range o.Formulas {
		if isOther(d.Name) {
			s.Others = append(s.Others, ColumnSurvey{Name: d.Name})
		}
	}
	return s, nil
}

// Fitting returns the unrecognised columns whose words suit a role at least so well, the best first.
func (s *Survey) Fitting(role heading.Role, least heading.Fit) (columns []ColumnSurvey) {
	for fit := heading.Plain; fit >= least && fit > heading.No; fit-- {
		for _, c := range s.Others {
			if (c.Labels == nil || role == heading.Rock) && c.Heading().Fit(role) == fit {
				columns = append(columns, c)
			}
		}
	}
	return columns
}

// Sole returns the column whose words plainly suit a role, or "" unless there is just one.
func (s *Survey) Sole(role heading.Role) string {
	if columns := s.Fitting(role, heading.Plain); len(columns) == 1 {
		return columns[0].Name
	}
	return ""
}

// Complete returns the columns to Load with. It adds by their words only those
// without which the plan would be refused, so that no plan that runs is read anew.
func (s *Survey) Complete(needsTonnes bool) Columns {
	c := s.named
	if needsTonnes && s.Columns.Tonnes+s.Columns.Density == "" {
		c.Tonnes, c.Density = cmp.Or(c.Tonnes, s.Sole(heading.Tonnes)), cmp.Or(c.Density, s.Sole(heading.Density))
	}
	return c
}

func (o *Options) survey(column table.Column, unit string) ColumnSurvey {
	c := ColumnSurvey{Name: column.Name, Unit: unit, Min: math.Inf(1), Max: math.Inf(-1), Whole: allWhole(column.Numbers)}
	count := 0.0
	for _, x := range column.Numbers {
		if !o.isMissing(x) {
			c.Min, c.Max, c.Mean, count = min(c.Min, x), max(c.Max, x), c.Mean+x, count+1
		}
	}
	// A few bad fields do not make a column text; reading it names their lines.
	if count == 0 || 10*float64(len(column.Codes)) > count {
		return ColumnSurvey{Name: c.Name, Unit: unit, Labels: column.Labels[:min(len(column.Labels), maxSurveyLabels)]}
	}
	c.Mean /= count
	return c
}
