package lpmodel

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
)

// WriteMPS writes the model in free MPS form, with its whole columns marked as
// integers. The file minimises the negative of the NPV, since solvers do not
// agree on how to ask for a maximum.
func (m *Model) WriteMPS(w io.Writer) error {
	out := mpsWriter{Writer: bufio.NewWriter(w), Model: m}
	fmt.Fprintf(out, "* pitplan model, format 1. Minimise it: the objective is minus the NPV. Indices count from 0.\n")
	fmt.Fprintf(out, "* The problem is %+.60q\n", m.p.Name)
	for _, r := range m.rowOf {
		fmt.Fprintf(out, "* limit_%d is %+.60q, period %d\n", r, m.p.Rows[r].Name, m.p.Rows[r].Period)
	}
	for _, remark := range m.remarks {
		fmt.Fprintln(out, "*", remark)
	}
	fmt.Fprintln(out, "NAME pitplan FREE")
	out.writeRows()
	out.writeColumns()
	out.writeLimits()
	out.writeBounds()
	fmt.Fprintln(out, "ENDATA")
	return out.Flush()
}

// mpsWriter leaves errors to Flush.
type mpsWriter struct {
	*bufio.Writer
	*Model
}

func (w mpsWriter) rowName(row int) string {
	if row < len(w.rowOf) {
		return "limit_" + strconv.Itoa(w.rowOf[row])
	}
	return "c" + strconv.Itoa(row)
}

// eachColumn visits the columns in order.
func (w mpsWriter) eachColumn(visit func(column int, name string)) {
	byPeriod := func(kind string, from, to int) {
		for i := range to - from {
			visit(from+i, fmt.Sprintf("%s_%d_%d", kind, i/w.p.Periods, i%w.p.Periods))
		}
	}
	units := w.p.Units() * w.p.Periods
	byPeriod("y", 0, units)
	byPeriod("done", units, w.levelAt)
	byPeriod("level", w.levelAt, w.xAt)
	w.eachX(func(b, d, t, column int) { visit(column, fmt.Sprintf("x_%d_%d_%d", b, d, t)) })
	for i, name := range w.names {
		visit(w.namedAt+i, name)
	}
}

func (w mpsWriter) entry(first, second string, value float64) {
	line := append(append(append(append(w.AvailableBuffer(), ' '), first...), ' '), second...)
	_, _ = w.Write(append(strconv.AppendFloat(append(line, ' '), value, 'g', -1, 64), '\n'))
}

func (w mpsWriter) writeRows() {
	fmt.Fprint(w, "ROWS\n N cost\n")
	for row, low := range w.LP.Min {
		kind := "G"
		if low == w.LP.Max[row] {
			kind = "E"
		} else if math.IsInf(low, -1) {
			kind = "L"
		}
		fmt.Fprintln(w, "", kind, w.rowName(row))
	}
}

func (w mpsWriter) writeColumns() {
	fmt.Fprintln(w, "COLUMNS")
	start, rows, values := w.LP.ByColumn()
	whole, marked := w.Whole, false
	mark := func(on bool) {
		if on != marked {
			fmt.Fprintf(w, " MARKER 'MARKER' '%s'\n", map[bool]string{true: "INTORG", false: "INTEND"}[on])
		}
		marked = on
	}
	w.eachColumn(func(column int, name string) {
		if mark(len(whole) > 0 && whole[0] == column); marked {
			whole = whole[1:]
		}
		// A column exists only if it has a line.
		if gain := w.LP.Objective[column]; gain != 0 || start[column] == start[column+1] {
			w.entry(name, "cost", 0-gain)
		}
		for i := start[column]; i < start[column+1]; i++ {
			w.entry(name, w.rowName(int(rows[i])), values[i])
		}
	})
	mark(false)
}

func (w mpsWriter) writeLimits() {
	fmt.Fprintln(w, "RHS")
	for row, limit := range w.LP.Min {
		if math.IsInf(limit, -1) {
			limit = w.LP.Max[row]
		}
		if limit != 0 {
			w.entry("rhs", w.rowName(row), limit)
		}
	}
	fmt.Fprintln(w, "RANGES")
	for row, low := range w.LP.Min {
		if width := w.LP.Max[row] - low; width > 0 && !math.IsInf(width, 1) {
			w.entry("range", w.rowName(row), width)
		}
	}
}

func (w mpsWriter) writeBounds() {
	fmt.Fprintln(w, "BOUNDS")
	w.eachColumn(func(column int, name string) {
		if upper := w.LP.Upper[column]; upper == 0 {
			w.entry("FX bound", name, 0)
		} else if !math.IsInf(upper, 1) {
			w.entry("UP bound", name, upper)
		}
	})
}
