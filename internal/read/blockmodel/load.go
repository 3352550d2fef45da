package blockmodel

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/formula"
	"github.com/pitplan/pitplan/internal/read/table"
)

var axisNames = [3]string{"x", "y", "z"}

// loader holds the rows on their way to becoming a Model.
type loader struct {
	Options
	*Model
	table   *table.Table
	header  header
	columns Columns
	byName  map[string][]float64 // the columns with a role
	fields  []table.Column       // as Options.Fields

	computed []string // the columns that formulas gave, as failures number them
	failures []formula.Failure

	units []string // as the header states them, by column

	grid   Grid
	cellOf []int32   // by row
	share  []float64 // by row: the part of its cell that it fills; nil is all
	weight []float64 // by row: tonnes, or volume if no density is known
	added  []float64 // by cell: the weight of the waste filled in
	total  []float64 // by cell: all its weight
}

// Load reads a model. Its errors are faults.
func Load(o Options) (*Model, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	f, err := table.Open(o.Path, o.Format)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	l := &loader{Options: o, Model: &Model{Summary: Summary{Format: f.Format, Header: f.Names}}}
	columns, err := o.withFormulas(f)
	if err != nil {
		return nil, err
	}
	if l.columns, err = recognise(columns, o.Columns); err != nil {
		return nil, err
	}
	if err := l.readHeader(f); err != nil {
		return nil, err
	}
	steps := []func() error{
		func() error { return l.read(f, columns) }, l.checkPlacingFormulas, l.place, l.findRepeats, l.weigh, l.fill, l.checkRockFormulas, l.gatherFields, l.readWideIDs,
	}
	if !l.columns.placed() {
		if o.Grid == [3]int{} {
			l.Options.Grid = f.Grid
		}
		if l.Options.Grid == [3]int{} {
			return nil, unplaced(f, l.columns)
		}
		if err := l.check(); err != nil {
			return nil, err
		}
		if (f.Headless || len(f.Names) == 1) && len(o.Fields) == 0 {
			steps = []func() error{func() error { return l.readValues(f) }}
		}
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	l.Model.Grid = l.grid
	if err := l.deplete(); err != nil {
		return nil, err
	}
	l.forgetRegularRows()
	l.Warnings = append(l.Warnings, f.Notes...)
	return l.Model, nil
}

func (o Options) check() error {
	bad := func(key, cause, fix string) error {
		return fault.Key(o.Path, "model."+key, "%s", cause).Fixf("%s", fix)
	}
	within := func(low, high float64, xs ...float64) bool {
		return !slices.ContainsFunc(xs, func(x float64) bool { return !(x >= low && x <= high) })
	}
	switch {
	case o.Grid != [3]int{} && slices.Min(o.Grid[:]) < 1:
		return bad("grid", "a grid needs at least one cell each way", "give the number of cells along x, y and z")
	case o.BlockSize != [3]float64{} && !within(1e-6, 1e6, o.BlockSize[:]...):
		return bad("block_size", "block sizes must lie between 1e-6 and 1e6", "give the lengths along x, y and z")
	case o.Origin != nil && !within(-maxCoordinate, maxCoordinate, o.Origin[:]...):
		return bad("origin", "is not a point on a map", "give the x, y and z of the first block's outer corner")
	case o.Rotation != nil && !within(-360, 360, *o.Rotation):
		return bad("rotation", "must lie between -360 and 360", "give degrees clockwise from north")
	case !within(0, maxDensity, o.Density):
		return bad("density", "is not the density of a rock", "give tonnes per cubic metre, such as 2.7")
	case o.WasteDensity != nil && !within(0, maxDensity, *o.WasteDensity):
		return bad("waste_density", "is not the density of a rock", "give tonnes per cubic metre, such as 2.7")
	case o.Surface != nil && !within(-maxCoordinate, maxCoordinate, *o.Surface):
		return bad("surface", "is not an elevation", "give a number or a file of x, y, z points")
	case o.Padding < 0 || o.PaddingSlope != 0 && !within(1, 90, o.PaddingSlope):
		return bad("padding", "needs a count of cells, or a wall angle, above 0", "correct it or the slopes")
	}
	return o.checkCells([3]float64{float64(o.Grid[0]), float64(o.Grid[1]), float64(o.Grid[2])}, "check model.grid")
}

// checkCells works in floating point, which cannot overflow.
func (o Options) checkCells(n [3]float64, fix string) error {
	if !(n[0]*n[1]*n[2] <= MaxCells) {
		return fault.At(o.Path, 0, "a grid of %.0f by %.0f by %.0f cells is over the limit of %d cells", n[0], n[1], n[2], MaxCells).Fixf("%s", fix)
	}
	if o.Admit != nil {
		return o.Admit(n)
	}
	return nil
}

func (l *loader) read(f, columns *table.File) error {
	if !l.columns.placed() {
		l.columns.X, l.columns.Y, l.columns.Z = "", "", ""
	}
	l.units = f.Units
	var wanted []table.Want
	for _, field := range l.Fields {
		i, err := find(columns, field.Name, field.Key)
		if err != nil {
			return err
		}
		wanted = append(wanted, table.Want{Index: i, Text: field.Kind == Label || field.Kind == Zone, Lenient: field.Kind == ID})
	}
	for _, r := range l.columns.roles() {
		if *r.name != "" && r.name != &l.columns.Value {
			wanted = append(wanted, table.Want{Index: slices.Index(columns.Names, *r.name)})
		}
	}
	if err := l.readColumns(f, columns, wanted); err != nil {
		return err
	}
	if l.table.Rows == 0 {
		return fault.At(l.Path, 0, "has a header but no blocks").Fixf("export the model again")
	}
	l.fields, l.byName = l.table.Columns[:len(l.Fields)], map[string][]float64{}
	for _, column := range l.table.Columns[len(l.Fields):] {
		l.byName[column.Name] = column.Numbers
	}
	l.Summary.Columns, l.Summary.Rows = l.columns, l.table.Rows
	l.DepthDown = l.DepthDown || strings.HasPrefix(strings.ToLower(l.columns.Z), "depth")
	l.frame.depths = l.DepthDown && l.columns.Z != ""
	return nil
}

func (l *loader) warn(format string, args ...any) {
	l.Warnings = append(l.Warnings, fmt.Sprintf(format, args...))
}

// rowFault blames the first of some rows, and lists the lines of the next few.
func (l *loader) rowFault(rows []int, format string, args ...any) *fault.Error {
	err := fault.At(l.Path, l.table.Line(rows[0]), format, args...)
	const listed = 5
	var lines []string
	for _, row := range rows[1:min(len(rows), 1+listed)] {
		lines = append(lines, fmt.Sprint(l.table.Line(row)))
	}
	switch {
	case len(rows) > 1+listed:
		err.Cause += fmt.Sprintf(" (likewise lines %s and %d more)", strings.Join(lines, ", "), len(rows)-1-listed)
	case len(rows) > 2:
		err.Cause += fmt.Sprintf(" (likewise lines %s)", strings.Join(lines, ", "))
	case len(rows) == 2:
		err.Cause += fmt.Sprintf(" (likewise line %s)", lines[0])
	}
	return err
}

// rowsWhere returns the rows whose number in a column passes a test.
func rowsWhere(column []float64, test func(float64) bool) []int {
	var rows []int
	for row, x := range column {
		if test(x) {
			rows = append(rows, row)
		}
	}
	return rows
}

// isUsualMark reports the negative numbers that packages write for "no value".
func isUsualMark(x float64) bool {
	return x <= -99 && slices.Contains([]float64{-99, -99.9, -99.99, -999, -999.25, -999.9, -999.99, -9999, -99999, -999999}, x)
}

// isMissing reports a mark in a column that cannot hold the usual marks for real.
func (o *Options) isMissing(x float64) bool {
	return math.IsNaN(x) || isUsualMark(x) || slices.Contains(o.Missing, x)
}

// noteMissing records what became of a column's missing values.
func (l *loader) noteMissing(column string, rows []int, treatment string) {
	if len(rows) == 0 {
		return
	}
	if missing := (Missing{column, len(rows), l.table.Line(rows[0]), treatment}); !slices.Contains(l.Summary.Missing, missing) {
		l.Summary.Missing = append(l.Summary.Missing, missing)
	}
}
