package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// table is built column by column.
type table struct {
	Caption, Note string
	Columns       []column
	// Totalled says that the last row sums up the others.
	Totalled bool
}

type column struct {
	Title, Unit string
	Texts       bool
	cells       []cell
}

// cell is one entry of a table. Key is its path in summary.json, if it is there.
type cell struct {
	Text, Link, Key string
	Numeric         bool
}

// Rows turns the columns into rows, for the template.
func (t table) Rows() [][]cell {
	rows := make([][]cell, len(t.Columns[0].cells))
	for i := range rows {
		for _, c := range t.Columns {
			rows[i] = append(rows[i], c.cells[i])
		}
	}
	return rows
}

// texts adds a column of words, and returns its cells.
func (t *table) texts(title string, texts []string) []cell {
	cells := each(texts, func(text string) cell { return cell{Text: text} })
	t.Columns = append(t.Columns, column{Title: title, Texts: true, cells: cells})
	return cells
}

// figures adds a column of numbers that are already written out, and returns its cells.
func (t *table) figures(title, unit string, texts []string) []cell {
	cells := each(texts, func(text string) cell { return cell{Text: text, Numeric: true} })
	t.Columns = append(t.Columns, column{Title: title, Unit: unit, cells: cells})
	return cells
}

// numbers adds a column whose numbers all have the decimals that suit the largest.
func (t *table) numbers(title, unit string, values []float64) []cell {
	decimals := 0
	if slices.ContainsFunc(values, func(value float64) bool { return exists(value) && value != math.Round(value) }) {
		decimals = chart.Decimals(largest(values))
	}
	return t.figures(title, unit, each(values, func(value float64) string { return chart.Fixed(value, decimals) }))
}

// keyed gives each cell its path in summary.json, from a format that takes the row's index.
func keyed(cells []cell, format string) {
	for i := range cells {
		cells[i].Key = fmt.Sprintf(format, i)
	}
}

func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// tabulate returns value(0) to value(n-1).
func tabulate(n int, value func(int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func sum(values []float64) float64 {
	total := 0.0
	for _, value := range values {
		total += value
	}
	return total
}

// largest returns the greatest size among the values that exist.
func largest(values []float64) float64 {
	size := 0.0
	for _, value := range values {
		if exists(value) {
			size = max(size, math.Abs(value))
		}
	}
	return size
}

// withSum returns the values and then their sum.
func withSum(values []float64) []float64 { return append(slices.Clone(values), sum(values)) }

func runningSum(values []float64) []float64 {
	total := 0.0
	return each(values, func(value float64) float64 { total += value; return total })
}

func exists(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func existing(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !exists(x) })
}

// ratio is NaN when there is nothing to divide by.
func ratio(amount, per float64) float64 {
	if per <= 0 {
		return math.NaN()
	}
	return amount / per
}

// OrNaN returns the figure, or NaN if there is none.
func OrNaN(figure *float64) float64 {
	if figure == nil {
		return math.NaN()
	}
	return *figure
}
