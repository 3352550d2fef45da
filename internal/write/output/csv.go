package output

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
)

// Column is a named list of numbers. One that is not finite shows as a blank.
type Column struct {
	Name, Unit string
	Values     []float64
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
			record[i] = Number(column.Values[row])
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
func Number(x float64) string {
	if finite(x) == nil {
		return ""
	}
	text := strconv.FormatFloat(x+0, 'g', 12, 64)
	if strings.Contains(text, "e+") {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return text
}
