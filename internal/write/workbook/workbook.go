// Package workbook writes tables as an Excel workbook. Text is stored as text,
// so nothing that a user has named can become a formula.
package workbook

import (
	"errors"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// Sheet is one table. Its columns are equally long.
type Sheet struct {
	Name    string
	Columns []Column
}

// Column is a heading and what stands under it.
type Column struct {
	Name, Unit string
	Cells      []Cell
	// Percent shows fractions as percentages.
	Percent bool
}

// Cell holds its Number if that is finite, or else its Text, or else nothing.
type Cell struct {
	Number *float64
	Text   string
}

func (c Cell) isNumber() bool {
	return c.Number != nil && !math.IsNaN(*c.Number) && !math.IsInf(*c.Number, 0)
}

// Numbers returns a column of numbers.
func Numbers(name, unit string, values []float64) Column {
	column := Column{Name: name, Unit: unit, Cells: make([]Cell, len(values))}
	for i := range values {
		column.Cells[i].Number = &values[i]
	}
	return column
}

// Write writes the workbook. Numbers keep all their digits, however few are shown.
func Write(w io.Writer, sheets ...Sheet) error {
	book := excelize.NewFile()
	err := book.SetSheetName(book.GetSheetName(0), sheets[0].Name)
	for _, sheet := range sheets {
		err = errors.Join(err, fill(book, sheet))
	}
	if err == nil {
		err = book.Write(w)
	}
	return errors.Join(err, book.Close())
}

func fill(book *excelize.File, sheet Sheet) error {
	if _, err := book.NewSheet(sheet.Name); err != nil {
		return err
	}
	for i, column := range sheet.Columns {
		if err := fillColumn(book, sheet.Name, i+1, column); err != nil {
			return err
		}
	}
	return errors.Join(
		book.SetRowHeight(sheet.Name, 1, 48),
		book.SetPanes(sheet.Name, &excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}))
}

// textFormat keeps a cell text even when someone edits it.
const textFormat = 49

func fillColumn(book *excelize.File, sheet string, at int, column Column) error {
	letter, err := excelize.ColumnNumberToName(at)
	if err != nil {
		return err
	}
	format, width := column.look()
	heading := excelize.Style{
		NumFmt: textFormat, Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{WrapText: true, Horizontal: "center", Vertical: "center"},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"E6EBF0"}},
	}
	headingStyle, err1 := book.NewStyle(&heading)
	textStyle, err2 := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	numberStyle, err3 := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	err = errors.Join(err1, err2, err3, book.SetColWidth(sheet, letter, letter, width))

	title := column.Name
	if column.Unit != "" {
		title += " (" + column.Unit + ")"
	}
	for row, cell := range append([]Cell{{Text: title}}, column.Cells...) {
		name, tooFar := excelize.CoordinatesToCellName(at, row+1)
		switch {
		case err != nil || tooFar != nil:
			return errors.Join(err, tooFar)
		case row == 0:
			err = errors.Join(book.SetCellStr(sheet, name, cell.Text), book.SetCellStyle(sheet, name, name, headingStyle))
		case cell.isNumber():
			err = errors.Join(book.SetCellFloat(sheet, name, *cell.Number, -1, 64), book.SetCellStyle(sheet, name, name, numberStyle))
		case cell.Text != "":
			err = errors.Join(book.SetCellStr(sheet, name, cell.Text), book.SetCellStyle(sheet, name, name, textStyle))
		}
	}
	return err
}

// look returns a number format and a width, in characters, that suit the column.
func (c Column) look() (format string, width float64) {
	size, whole, letters := 0.0, true, max(utf8.RuneCountInString(c.Name+c.Unit)/2, 10)
	for _, cell := range c.Cells {
		if cell.isNumber() {
			size, whole = max(size, math.Abs(*cell.Number)), whole && *cell.Number == math.Round(*cell.Number)
		} else {
			letters = max(letters, utf8.RuneCountInString(cell.Text))
		}
	}
	format = "#,##0"
	if decimals := chart.Decimals(size); c.Percent {
		format = "0.000%"
	} else if !whole && decimals > 0 {
		format += "." + strings.Repeat("0", decimals)
	}
	return format, float64(min(max(letters, len(chart.Number(size))), 60) + 3)
}
