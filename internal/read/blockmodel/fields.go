package blockmodel

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

// gatherFields carries the wanted columns from rows to cells.
func (l *loader) gatherFields() (err error) {
	l.numbers, l.labels = map[fieldKey][]float64{}, map[fieldKey]Labels{}
	for i, field := range l.Fields {
		key, column := keyOf(field.Name, field.Kind), l.fields[i]
		if l.numbers[key] != nil || l.labels[key].Codes != nil {
			continue
		}
		switch field.Kind {
		case Grade:
			l.numbers[key] = l.grades(column)
		case Rate:
			l.numbers[key], err = l.rates(column, field)
		case Total:
			l.numbers[key] = l.totals(column)
		case Value:
			l.numbers[key] = l.values(column)
		case Deadline:
			l.numbers[key] = l.deadlines(column)
		case ID:
			l.numbers[key] = l.ids(column)
		case Label, Zone:
			l.labels[key], err = l.texts(column, field)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// average weighs a column by tonnes, with a stand-in for the rows that are
// missing and for filled waste.
func (l *loader) average(column []float64, missing func(float64) bool, standIn float64) []float64 {
	mean := make([]float64, len(l.total))
	for row, x := range column {
		if missing(x) {
			x = standIn
		}
		if cell := l.cellOf[row]; l.weight[row] > 0 {
			mean[cell] += float64(x * (l.weight[row] / l.total[cell])) // exact for a whole block
		}
	}
	for cell := 0; cell < len(mean) && standIn != 0; cell++ {
		if l.added[cell] > 0 {
			mean[cell] += float64(standIn * (l.added[cell] / l.total[cell]))
		}
	}
	return mean
}

func (l *loader) grades(c table.Column) []float64 {
	missing := l.missingIn(c)
	l.noteMissing(c.Name, rowsWhere(c.Numbers, missing), "taken as 0")
	l.noteMissing(c.Name, rowsWhere(c.Numbers, func(x float64) bool { return x < 0 && !missing(x) }), "negative, and taken as 0")
	return l.average(c.Numbers, func(x float64) bool { return x < 0 || missing(x) }, 0)
}

func (l *loader) rates(c table.Column, field Field) ([]float64, error) {
	missing := l.missingIn(c)
	var sum, weight float64
	for row, x := range c.Numbers {
		if !missing(x) {
			sum, weight = sum+float64(x*l.weight[row]), weight+l.weight[row]
		}
	}
	if weight == 0 {
		return nil, l.emptyColumn(c, field)
	}
	l.noteMissing(c.Name, rowsWhere(c.Numbers, missing), fmt.Sprintf("taken as the column's mean, %.6g", sum/weight))
	return l.average(c.Numbers, missing, sum/weight), nil
}

func (l *loader) emptyColumn(c table.Column, field Field) error {
	return fault.Key(l.Path, field.Key, "column %q has no value for any rock", c.Name).Fixf("name another column")
}

func (l *loader) totals(c table.Column) []float64 {
	missing := l.missingIn(c)
	l.noteMissing(c.Name, rowsWhere(c.Numbers, missing), "taken as 0")
	sum := make([]float64, len(l.total))
	for row, x := range c.Numbers {
		if cell := l.cellOf[row]; !missing(x) && l.Content[cell] != Air {
			sum[cell] += x
		}
	}
	return sum
}

func (l *loader) deadlines(c table.Column) []float64 {
	least := make([]float64, len(l.total))
	for row, x := range c.Numbers {
		if cell := l.cellOf[row]; x > 0 && !l.isMissing(x) && l.isRock(row) {
			least[cell] = min(cmp.Or(least[cell], x), x)
		}
	}
	return least
}

// values keeps the usual marks, since a block can be worth -999.
func (l *loader) values(c table.Column) []float64 {
	listed := !l.isFormula(c.Name)
	missing := func(x float64) bool { return math.IsNaN(x) || listed && slices.Contains(l.Missing, x) }
	l.noteMissing(c.Name, rowsWhere(c.Numbers, missing), "taken as waste")
	if l.heading(c.Name).Unit == "$/t" {
		l.warn("%s is per tonne by its unit, but was taken as a whole block's value; multiply it by the tonnes, or correct the unit", c.Name)
	}
	if rows := rowsWhere(c.Numbers, func(x float64) bool { return listed && isUsualMark(x) && !missing(x) }); rows != nil {
		l.warn("%s is %g on line %d, and %d rows in all have such a number; they were taken as money, so list it in model.missing if it marks a missing value",
			c.Name, c.Numbers[rows[0]], l.table.Line(rows[0]), len(rows))
	}
	sum := make([]float64, len(l.total))
	for cell, content := range l.Content {
		if content != Air {
			sum[cell] = math.NaN()
		}
	}
	for row, x := range c.Numbers {
		switch cell := l.cellOf[row]; {
		case missing(x) || !l.isRock(row):
		case math.IsNaN(sum[cell]):
			sum[cell] = x
		default:
			sum[cell] += x
		}
	}
	return sum
}

func (l *loader) ids(c table.Column) []float64 {
	ids := slices.Repeat([]float64{math.NaN()}, len(l.total))
	for row := 0; row < len(c.Numbers) && !l.Summary.SubBlocks; row++ {
		ids[l.cellOf[row]] = c.Numbers[row]
	}
	return ids
}

// tidyLabel writes whole numbers alike, whether exported as 3, 3.0 or 3,00. It
// returns "" for a missing label.
func (l *loader) tidyLabel(label string) string {
	label = table.Tidy(label)
	x, numeric := table.Number(label)
	switch {
	case label == "-" || numeric && l.isMissing(x) && strings.ContainsAny(label, "0123456789"):
		return ""
	case numeric && x == math.Round(x):
		if whole, zeros, found := strings.Cut(strings.ReplaceAll(label, ",", "."), "."); found && strings.Trim(zeros, "0") == "" {
			return whole
		}
	}
	return label
}

// texts gives each cell the label with the most tonnes among its rows.
func (l *loader) texts(c table.Column, field Field) (Labels, error) {
	var names []string
	codeOf := map[string]int32{"": -1}
	code := func(label string) int32 {
		if _, known := codeOf[strings.ToLower(label)]; !known {
			codeOf[strings.ToLower(label)], names = int32(len(names)), append(names, label)
		}
		return codeOf[strings.ToLower(label)]
	}
	recode := make([]int32, len(c.Labels))
	for i, label := range c.Labels {
		recode[i] = code(l.tidyLabel(label))
	}
	codes := slices.Repeat([]int32{-1}, len(l.total))
	var missing []int
	weights := map[[2]int32]float64{}
	for row, raw := range c.Codes {
		cell, label := l.cellOf[row], recode[raw]
		if label < 0 {
			missing = append(missing, row)
			continue
		}
		if !l.isRock(row) && field.Kind == Zone {
			continue // packages often give air a zone of its own
		}
		if l.Summary.SubBlocks {
			weights[[2]int32{cell, label}] += l.weight[row]
		}
		if codes[cell] < 0 || weights[[2]int32{cell, label}] > weights[[2]int32{cell, codes[cell]}] {
			codes[cell] = label
		}
	}
	if field.Kind == Zone {
		l.noteMissing(c.Name, missing, "taken from the nearest block")
		if spread(l.grid, codes); codes[0] < 0 {
			return Labels{}, l.emptyColumn(c, field)
		}
		return Labels{names, codes}, nil
	}
	waste := cmp.Or(l.WasteRock, "waste")
	l.noteMissing(c.Name, missing, fmt.Sprintf("taken as %q", waste))
	if slices.Contains(codes, -1) {
		wasteCode := code(waste)
		for cell := range codes {
			if codes[cell] < 0 {
				codes[cell] = wasteCode
			}
		}
	}
	return Labels{names, codes}, nil
}
