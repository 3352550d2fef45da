package blockmodel

// Formulas are columns like the file's own. They are worked out for each row as it is read,
// before sub-blocks are combined, and their missing values are treated as the file's are.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/formula"
	"github.com/pitplan/pitplan/internal/read/heading"
	"github.com/pitplan/pitplan/internal/read/table"
)

// withFormulas returns the file's header with a column for each formula. It is for finding columns, and not for reading them.
func (o *Options) withFormulas(f *table.File) (*table.File, error) {
	header := *f
	header.Names, header.Units = slices.Clip(f.Names), slices.Clip(f.Units)
	for _, d := range o.Formulas {
		if i := header.Find(d.Name); i >= 0 {
			return nil, fault.Key("", d.Key, "the model already has a column %q", header.Names[i]).Fixf("give the formula another name, and use that name in the plan")
		}
		header.Names, header.Units = append(header.Names, d.Name), append(header.Units, "")
	}
	return &header, nil
}

func (o *Options) isFormula(column string) bool {
	return slices.ContainsFunc(o.Formulas, func(d formula.Definition) bool { return d.Name == column })
}

// missingIn returns the test for a column's missing values. A formula's -99 is a result, and no mark.
func (o *Options) missingIn(c table.Column) func(float64) bool {
	if o.isFormula(c.Name) {
		return math.IsNaN
	}
	return o.isMissing
}

// readColumns reads the wanted columns of the header, from the file or by their formulas.
func (l *loader) readColumns(f, header *table.File, wanted []table.Want) error {
	isComputed := func(w table.Want) bool { return w.Index >= len(f.Names) }
	listed := slices.DeleteFunc(slices.Clone(wanted), isComputed)
	computed := slices.DeleteFunc(slices.Clone(wanted), func(w table.Want) bool { return !isComputed(w) })
	names := formula.Header{First: len(f.Names), Find: func(name, key string) (int, error) { return find(header, name, key) }}
	program, err := formula.Compile(l.Formulas, names, computed)
	if err != nil {
		return err
	}
	first := len(listed)
	for _, in := range program.Inputs {
		listed = append(listed, in.Want)
		l.Summary.FormulaInputs = append(l.Summary.FormulaInputs, Field{Name: f.Names[in.Index], Key: in.Key})
	}
	if l.table, err = f.Read(listed); err != nil || len(computed) == 0 {
		return err
	}
	read, inputs := l.table.Columns[:first], l.table.Columns[first:]
	for i := range inputs {
		inputs[i] = l.withoutMarks(inputs[i])
		l.checkLabels(inputs[i], program.Inputs[i].Sought)
	}
	results, failures := program.Run(l.table.Rows, inputs)
	l.table.Columns, l.failures = nil, failures
	for _, want := range wanted {
		from := &read
		if isComputed(want) {
			from = &results
		}
		l.table.Columns, *from = append(l.table.Columns, (*from)[0]), (*from)[1:]
	}
	for _, want := range computed {
		l.computed = append(l.computed, header.Names[want.Index])
	}
	return nil
}

// checkLabels warns of a test that no row can pass, as its label is probably misspelt.
func (l *loader) checkLabels(c table.Column, sought []formula.Label) {
	for _, label := range sought {
		if !slices.ContainsFunc(c.Labels, func(other string) bool { return strings.EqualFold(other, label.Text) }) {
			l.warn("%s looks for %q, which column %q does not have; %s", label.Key, label.Text, c.Name, fault.Hint(label.Text, c.Labels[:min(len(c.Labels), 20)]))
		}
	}
}

// withoutMarks returns a column with its marks made plainly missing. A coordinate can truly be -99, and so can money.
func (l *loader) withoutMarks(c table.Column) table.Column {
	c.Labels = slices.Clone(c.Labels)
	for i, label := range c.Labels {
		c.Labels[i] = l.tidyLabel(label)
	}
	isMark, position := l.isMissing, l.columns.position()
	if slices.Contains(position[:], c.Name) {
		return c
	} else if l.heading(c.Name).Fit(heading.Value) > heading.No || c.Name == l.columns.Value {
		isMark = func(x float64) bool { return slices.Contains(l.Missing, x) }
	}
	if rows := rowsWhere(c.Numbers, isMark); rows != nil {
		c.Numbers = slices.Clone(c.Numbers) // a Field may share it
		for _, row := range rows {
			c.Numbers[row] = math.NaN()
		}
	}
	return c
}

// checkPlacingFormulas refuses a row that a formula cannot place or weigh.
func (l *loader) checkPlacingFormulas() error {
	return l.checkFormulas(func(f formula.Failure) bool { return l.byName[l.computed[f.Output]] != nil })
}

// checkRockFormulas refuses rock for which a formula has no answer. Air needs none.
func (l *loader) checkRockFormulas() error {
	return l.checkFormulas(func(f formula.Failure) bool { return l.isRock(int(f.Row)) })
}

func (l *loader) checkFormulas(matters func(formula.Failure) bool) error {
	var flaw *formula.Flaw
	var rows []int
	for _, f := range l.failures {
		if matters(f) && (flaw == nil || f.Flaw == flaw && int(f.Row) != rows[len(rows)-1]) {
			flaw, rows = f.Flaw, append(rows, int(f.Row))
		}
	}
	if flaw == nil {
		return nil
	}
	block := "the block on this line"
	if l.columns.placed() {
		block = fmt.Sprint("the block at ", l.at(rows[0]))
	}
	err := l.rowFault(rows, "for %s, the formula %s", block, flaw.Cause).Fixf("give such blocks a value of their own, as in cu > 0 ? au / cu : 0")
	err.Key = flaw.Key
	return err
}
