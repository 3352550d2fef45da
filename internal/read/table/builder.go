package table

import (
	"bytes"
	"math"
	"slices"
)

// builder collects a table.
type builder struct {
	Table
	file   *File
	wanted []Want
	texts  []*textColumn // nil for a column of numbers only
}

// textColumn numbers the labels of a Column.
type textColumn struct {
	*Column
	codeOf map[string]int32
}

func newBuilder(f *File, wanted []Want) *builder {
	b := &builder{Table: Table{Columns: make([]Column, len(wanted))}, file: f, wanted: wanted, texts: make([]*textColumn, len(wanted))}
	for i, want := range wanted {
		if b.Columns[i].Name = f.Names[want.Index]; want.Text || want.Lenient {
			b.texts[i] = &textColumn{&b.Columns[i], map[string]int32{}}
		}
	}
	return b
}

func (c *textColumn) add(field []byte) {
	code, known := c.codeOf[string(bytes.TrimSpace(field))]
	if !known {
		code = c.code(label(field))
	}
	c.Codes = append(c.Codes, code)
}

func (c *textColumn) code(label string) int32 {
	code, known := c.codeOf[label]
	if !known {
		code = int32(len(c.Labels))
		c.codeOf[label], c.Labels = code, append(c.Labels, label)
	}
	return code
}

func (b *builder) reset() {
	b.Rows, b.runs = 0, b.runs[:0]
	for i := range b.Columns {
		c := &b.Columns[i]
		c.Numbers, c.Codes, c.Labels = c.Numbers[:0], c.Codes[:0], c.Labels[:0]
		if b.texts[i] != nil {
			clear(b.texts[i].codeOf)
		}
	}
}

// reserve makes room for a total of rows. Unlike append, make leaves fresh
// memory untouched, so room that is never used costs nothing.
func (b *builder) reserve(rows int) {
	for i := range b.Columns {
		if c := &b.Columns[i]; b.wanted[i].Text {
			c.Codes = append(make([]int32, 0, max(rows, b.Rows)), c.Codes...)
		} else {
			c.Numbers = append(make([]float64, 0, max(rows, b.Rows)), c.Numbers...)
		}
	}
}

func (b *builder) append(part *builder) error {
	if err := b.file.checkRows(int64(b.Rows + part.Rows)); err != nil {
		return err
	}
	if len(b.Columns) > 0 && b.Rows+part.Rows > max(cap(b.Columns[0].Numbers), cap(b.Columns[0].Codes)) {
		b.reserve((b.Rows + part.Rows) * 3 / 2)
	}
	for i, from := range part.Columns {
		to := &b.Columns[i]
		to.Numbers = append(to.Numbers, from.Numbers...)
		codes := make([]int32, len(from.Labels))
		for code, label := range from.Labels {
			codes[code] = b.texts[i].code(label)
		}
		to.Codes = slices.Grow(to.Codes, len(from.Codes))
		for _, code := range from.Codes {
			to.Codes = append(to.Codes, codes[code])
		}
	}
	for _, r := range part.runs {
		b.runs = append(b.runs, run{b.Rows + r.row, r.line})
	}
	b.Rows += part.Rows
	return nil
}

// finite turns the huge marks of a binary format into NaN.
func finite(x float64) float64 {
	if math.Abs(x) >= hugeMark {
		return math.NaN()
	}
	return x
}
