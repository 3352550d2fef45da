// Package table reads columns from the files that planners save: delimited
// text, GSLIB, xlsx and Parquet, and plain grids of values. It names the
// formats that it does not read.
package table

import "sort"

// Options overrides what is otherwise detected. The zero value detects everything.
type Options struct {
	Encoding   string   // a code page such as "windows-1251"
	Delimiter  string   // one character, "tab" or "space"
	Decimal    string   // "." or ","
	Sheet      string   // of a workbook
	HeaderLine int      // the line of column names, from 1
	Ignore     []string // kinds of Evidence
}

// Want asks for a column by its place in File.Names.
type Want struct {
	Index int
	Text  bool
	// Lenient reads numbers, but lets text pass as NaN. Codes then lists the
	// fields that were text, not the rows.
	Lenient bool
}

// Column holds one wanted column.
type Column struct {
	Name string
	// Numbers is NaN where the file has an empty field, a mark such as "-" or
	// "NA", or a magnitude of 1e30 or more. Marks such as -99 are left as they
	// are, since only the caller knows whether they can be real.
	Numbers []float64
	// A text column holds Labels[Codes[row]], trimmed, in order of first use.
	Codes  []int32
	Labels []string
}

// Table holds the wanted columns, in the order asked for.
type Table struct {
	Rows    int
	Columns []Column
	runs    []run
}

// run starts a stretch of rows on consecutive lines.
type run struct{ row, line int }

// Line returns the line of the file, from 1, that a row came from.
func (t *Table) Line(row int) int {
	r := t.runs[sort.Search(len(t.runs), func(i int) bool { return t.runs[i].row > row })-1]
	return r.line + row - r.row
}

// addRow counts one more row, found on the given line.
func (t *Table) addRow(line int) {
	if n := len(t.runs); n == 0 || t.runs[n-1].line+t.Rows-t.runs[n-1].row != line {
		t.runs = append(t.runs, run{t.Rows, line})
	}
	t.Rows++
}
