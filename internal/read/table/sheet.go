package table

// Reading the rows of a workbook's sheet.

import (
	"math"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

// sheetColumn reads one wanted column.
type sheetColumn struct {
	Want
	*cellFacts
	// Of its numbers that were typed as text: what they show of the decimal
	// mark, and those such as "2.816", which either mark can explain.
	typed    numberReader
	doubtful []typedNumber
	rounded  bool // a code lost its binary noise
}

type typedNumber struct {
	row  int
	text string
}

func (w *workbook) read(wanted []Want) (t *Table, err error) {
	defer w.guard(&err)
	facts, err := w.facts()
	if err != nil && w.options.Heeds(Checksum) || facts == nil {
		return nil, w.damaged("xlsx", err)
	}
	columns := make([]sheetColumn, len(wanted))
	for i, want := range wanted {
		columns[i] = sheetColumn{Want: want, cellFacts: &facts.columns[want.Index], typed: numberReader{mark: noMark}}
		if err := w.checkCells(&columns[i], facts.placeholders); err != nil {
			return nil, err
		}
	}
	b := newBuilder(w.File, wanted)
	// Cells of numbers always have a point; numbers typed as text may not.
	numbers := numberReader{mark: '.'}
	var failure error
	err = w.eachRow(func(cells []string, line int) bool {
		if line < w.firstLine || strings.HasPrefix(cells[0], "#") && len(cells) == 1 && len(w.Names) > 1 {
			return true
		}
		b.addRow(line)
		for i := range columns {
			column, cell := &columns[i], ""
			if column.Index < len(cells) {
				cell = cells[column.Index]
			}
			if column.Text {
				b.texts[i].Codes = append(b.texts[i].Codes, b.texts[i].code(w.code(column, cell, line)))
				continue
			}
			x, ok := w.number(&numbers, cell, line)
			switch {
			case ok && column.isText(line):
				column.noteTyped(cell, b.Rows-1)
			case !ok && column.Lenient:
				b.texts[i].add([]byte(cell))
			case !ok:
				failure = w.notNumber(line, column.Index, cell)
				return false
			}
			b.Columns[i].Numbers = append(b.Columns[i].Numbers, x)
		}
		return !w.head || b.Rows < headRows
	})
	if doubt, found := numbers.unresolved(); found && failure == nil && !w.head {
		failure = fault.At(w.Path, doubt.line, "the text %q may have a decimal mark or a thousands separator", doubt.text).
			Fixf("convert the column to numbers, or set model.decimal")
	}
	if failure != nil {
		return nil, failure
	}
	if w.options.Heeds(Types) {
		w.settlePoints(columns, &b.Table)
	}
	return &b.Table, err
}

// checkCells refuses formulas that were never calculated, and warns of cells that show 0.5% and hold 0.005.
func (w *workbook) checkCells(c *sheetColumn, placeholders bool) error {
	name := w.Names[c.Index]
	if c.percentage && !c.Text {
		w.notef("column %q is formatted as a percentage, so a cell that shows 1%% is read as 0.01; "+
			"if it is a grade in %%, store the numbers as they are shown", name)
	}
	line := c.uncalculated
	if placeholders && !w.head {
		line = c.formula
	}
	if line == 0 || c.Lenient || !w.options.Heeds(Formulas) {
		return nil
	}
	return fault.At(w.Path, line, "column %q holds formulas that were never calculated", name).
		Fixf("open the workbook in a spreadsheet, recalculate it and save it; %s", Formulas.Restore())
}

func (w *workbook) number(numbers *numberReader, cell string, line int) (float64, bool) {
	if decimal := w.options.Decimal; decimal != "" {
		if _, err := strconv.ParseFloat(cell, 64); err != nil {
			numbers = &numberReader{mark: decimal[0], settled: true}
		}
	}
	return numbers.read([]byte(cell), line)
}

// Shown returns a stored number as a sheet shows it, and any other text as it is.
// Excel stores 17 digits of a fraction and shows 15.
func Shown(cell string) string {
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || x == math.Trunc(x) || math.IsNaN(x) {
		return cell
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func (w *workbook) code(c *sheetColumn, cell string, line int) string {
	if c.isText(line) || !w.options.Heeds(Types) {
		return cell
	}
	shown := Shown(cell)
	if shown != cell && !c.rounded {
		c.rounded = true
		w.notef("codes in column %q are read as the sheet shows them, such as %s for %s; %s", w.Names[c.Index], shown, cell, Types.Restore())
	}
	return shown
}

func (c *sheetColumn) noteTyped(cell string, row int) {
	if c.typed.read([]byte(cell), 1); inThousands([]byte(cell), '.') && strings.Count(cell, ".") == 1 {
		c.doubtful = append(c.doubtful, typedNumber{row, cell})
	}
}

// settlePoints reads text such as "2.816" as thousands where the decimal mark is
// a comma. The column's other text decides, or else the plan, or else the other columns.
func (w *workbook) settlePoints(columns []sheetColumn, t *Table) {
	var sheet numberReader
	for i := range columns {
		sheet.merge(&columns[i].typed)
	}
	if decimal := w.options.Decimal; decimal != "" {
		sheet.sure = [2]bool{decimal == ".", decimal == ","}
	}
	for i, c := range columns {
		sure := c.typed.sure
		if sure == [2]bool{} {
			sure = sheet.sure
		}
		if c.doubtful == nil || !sure[side(',')] {
			continue
		}
		name, first := w.Names[c.Index], c.doubtful[0]
		if sure[side('.')] {
			w.notef("the text %q in column %q, on line %d, was read with a decimal point, but other text has decimal commas; convert the column to numbers",
				first.text, name, t.Line(first.row))
			continue
		}
		for _, number := range c.doubtful {
			t.Columns[i].Numbers[number.row], _ = Number(strings.Replace(number.text, ".", "", 1))
		}
		w.notef("the sheet's text has decimal commas, so %q in column %q, on line %d, and any like it were read as thousands; %s",
			first.text, name, t.Line(first.row), Types.Restore())
	}
}
