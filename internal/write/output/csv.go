package output

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Column is a named list of numbers. One that is not finite shows as a blank.
type Column struct {
	Name, Unit string
	Values     []float64
	// Texts, if not nil, stands in place of Values. A table's first column has numbers.
	Texts []string
}

// WriteCSV writes columns of equal length, with underscores for the spaces in their names.
func WriteCSV(w io.Writer, columns []Column) error {
	out := csv.NewWriter(w)
	record := make([]string, len(columns))
	for i, column := range columns {
		record[i] = strings.ReplaceAll(column.Name, " ", "_")
	}
	_ = out.Write(headings(record))
	for row := range columns[0].Values {
		for i, column := range columns {
			if column.Texts != nil {
				record[i] = Text(column.Texts[row])
			} else {
				record[i] = Number(column.Values[row])
			}
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}

// headings makes names safe and, by numbering the later ones, distinct in any letter case.
func headings(names []string) []string {
	taken, distinct := map[string]bool{}, make([]string, len(names))
	for i, name := range names {
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = names[i] + "_" + strconv.Itoa(n)
		}
		taken[strings.ToLower(name)], distinct[i] = true, Text(name)
	}
	return distinct
}

// Text returns a user's text as a CSV cell that no spreadsheet takes for a formula.
func Text(text string) string {
	start := strings.TrimLeft(text, " ")
	if start == "" || !strings.ContainsRune("=+-@\t\r\n", rune(start[0])) {
		return text
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil && !math.IsInf(x, 0) {
		return text
	}
	return "'" + text
}

// Number returns a CSV cell of twelve significant digits, which hides the noise of sums, or a blank if x is not finite.
func Number(x float64) string { return string(appendNumber(nil, x)) }

func appendNumber(text []byte, x float64) []byte {
	if short, ok := appendShort(text, x, 1e12); ok {
		return short
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return text
	}
	long := strconv.AppendFloat(text, x+0, 'g', 12, 64)
	if bytes.IndexByte(long[len(text):], '+') >= 0 {
		return strconv.AppendFloat(text, x, 'f', 0, 64)
	}
	return long
}

// exact returns the shortest cell that reads back as x, or a blank for NaN.
func exact(x float64) string { return string(appendExact(nil, x)) }

func appendExact(text []byte, x float64) []byte {
	if short, ok := appendShort(text, x, 1e15); ok {
		return short
	}
	if math.IsNaN(x) {
		return text
	}
	return strconv.AppendFloat(text, x, 'f', -1, 64)
}

// appendShort writes the commonest numbers several times as fast as strconv: those that up to four decimals give
// exactly, with digits that stay below the limit. Up to 1e15, no two such decimals are the same float.
func appendShort(text []byte, x, limit float64) (_ []byte, ok bool) {
	const unit = 10_000
	size := math.Abs(x)
	if !(size < limit) || x == 0 && math.Signbit(x) {
		return text, false
	}
	if whole := int64(x); float64(whole) == x {
		return strconv.AppendInt(text, whole, 10), true
	}
	if size*unit >= limit {
		return text, false
	}
	digits := int64(size*unit + 0.5)
	if float64(digits)/unit != size {
		return text, false
	}
	if x < 0 {
		text = append(text, '-')
	}
	text = append(strconv.AppendInt(text, digits/unit, 10), '.')
	for rest := digits % unit; rest > 0; rest = rest * 10 % unit {
		text = append(text, byte('0'+rest*10/unit))
	}
	return text, true
}

// appendQuoted appends a cell as encoding/csv writes it.
func appendQuoted(text []byte, cell string) []byte {
	first, _ := utf8.DecodeRuneInString(cell)
	if !unicode.IsSpace(first) && cell != `\.` && !strings.ContainsAny(cell, ",\"\r\n") {
		return append(text, cell...)
	}
	return append(append(append(text, '"'), strings.ReplaceAll(cell, `"`, `""`)...), '"')
}
