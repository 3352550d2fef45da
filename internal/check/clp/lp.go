package clp

import (
	"cmp"
	"slices"
)

// LP is a sparse linear program that maximises its objective. Limits may be
// infinite. The zero value is empty and ready; add to it with its methods.
type LP struct {
	// Objective, Lower and Upper are by column.
	Objective, Lower, Upper []float64
	// Min and Max are by row.
	Min, Max []float64

	// Row r ends at ends[r] in columns and values.
	ends, columns []int32
	values        []float64
	scratch       []Term
}

// Term is a coefficient of a row.
type Term struct {
	Column int
	Value  float64
}

// AddColumn adds a variable, and returns its index.
func (lp *LP) AddColumn(objective, lower, upper float64) int {
	lp.Objective, lp.Lower, lp.Upper = append(lp.Objective, objective), append(lp.Lower, lower), append(lp.Upper, upper)
	return len(lp.Objective) - 1
}

// AddRow keeps a sum of terms from low to high, and returns the row's index.
// Terms of the same column add up.
func (lp *LP) AddRow(low, high float64, terms ...Term) int {
	lp.scratch = append(lp.scratch[:0], terms...)
	slices.SortStableFunc(lp.scratch, func(a, b Term) int { return cmp.Compare(a.Column, b.Column) })
	for rest := lp.scratch; len(rest) > 0; {
		column, sum := rest[0].Column, 0.0
		for ; len(rest) > 0 && rest[0].Column == column; rest = rest[1:] {
			sum += rest[0].Value
		}
		if sum != 0 {
			lp.columns, lp.values = append(lp.columns, int32(column)), append(lp.values, sum)
		}
	}
	lp.ends, lp.Min, lp.Max = append(lp.ends, int32(len(lp.columns))), append(lp.Min, low), append(lp.Max, high)
	return len(lp.ends) - 1
}

// ByColumn returns the matrix: column c has values[start[c]:start[c+1]], in the same span of rows.
func (lp *LP) ByColumn() (start, rows []int32, values []float64) {
	start = make([]int32, len(lp.Objective)+2)
	for _, column := range lp.columns {
		start[column+2]++
	}
	for c := 2; c < len(start); c++ {
		start[c] += start[c-1]
	}
	rows, values = make([]int32, len(lp.columns)), make([]float64, len(lp.columns))
	i := int32(0)
	for row, end := range lp.ends {
		for ; i < end; i++ {
			at := &start[lp.columns[i]+1]
			rows[*at], values[*at] = int32(row), lp.values[i]
			*at++
		}
	}
	return start[:len(start)-1], rows, values
}
