// Package formula works out new columns of a table from expressions over the others.
//
// expr-lang/expr parses an expression, and its tree is compiled here into closures over
// one row. So a formula can reach nothing but that row and the functions in functions.go, no
// value is boxed, and the arithmetic is that of IEEE 754 and package portable, which gives
// the same bits everywhere.
//
// Invariants: a missing number is NaN and missing text is "", and what depends on either is
// missing too. An operation without an answer is no missing value, but a Failure. Only the
// branches that a row takes are worked out, so the others cannot fail.
package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

// Definition is a formula as a plan gives it. Key is where, for faults.
type Definition struct{ Name, Key, Text string }

// Header tells what names mean. Formula i is column First + i, after the file's own.
type Header struct {
	First int
	// Find returns a name's column, or a fault in the key that asked for it.
	Find func(name, key string) (int, error)
}

// Input is a column of the file that a Program reads. Key is that of the first formula to use it.
type Input struct {
	table.Want
	Key string
	// Sought lists the labels that formulas test it for, which the caller may check that it has.
	Sought []Label
}

// Label is text that the formula of a Key holds.
type Label struct{ Key, Text string }

// Program works out some of the formulas.
type Program struct {
	Inputs  []Input
	outputs []output
	slots   int
}

// output has one of its functions.
type output struct {
	name   string
	number number
	text   text
}

// Flaw is a way in which a formula can have no answer.
type Flaw struct{ Key, Cause string }

// Failure is a row for which an output has no answer, and is left missing.
type Failure struct {
	Row, Output int32
	*Flaw
}

// Compile checks all the formulas, and returns the program for those that are wanted.
func Compile(definitions []Definition, header Header, wanted []table.Want) (*Program, error) {
	c := &compiler{Header: header, formulas: make([]formula, len(definitions))}
	for i, d := range definitions {
		tree, err := parser.Parse(d.Text)
		if err != nil {
			return nil, syntaxFault(d, err)
		}
		c.formulas[i] = formula{Definition: d, tree: tree.Node}
	}
	c.begin()
	for i := range c.formulas {
		c.output(i, c.kindOfFormula(i) == textual)
	}
	c.begin()
	for _, want := range wanted {
		c.program.outputs = append(c.program.outputs, c.output(want.Index-c.First, want.Text))
	}
	if c.err != nil {
		return nil, c.err
	}
	return c.program, nil
}

func syntaxFault(d Definition, err error) error {
	cause := err.Error()
	if at, ok := errors.AsType[*file.Error](err); ok {
		cause = fmt.Sprintf("%s, at character %d", at.Message, at.From+1)
	}
	return fault.Key("", d.Key, "cannot be read: %s", cause).Fixf(`write an expression such as "cu > 0.2 ? 0.9 - 0.05 / cu : 0"`)
}

// Run returns the wanted columns, given those of the Inputs.
func (p *Program) Run(rows int, inputs []table.Column) (columns []table.Column, failures []Failure) {
	columns = make([]table.Column, len(p.outputs))
	codes := make([]map[string]int32, len(p.outputs))
	for i, out := range p.outputs {
		if columns[i].Name = out.name; out.text != nil {
			columns[i].Codes, codes[i] = make([]int32, rows), map[string]int32{}
		} else {
			columns[i].Numbers = make([]float64, rows)
		}
	}
	r := &row{inputs: inputs, memos: slices.Repeat([]memo{{row: -1}}, p.slots)}
	for r.index = range rows {
		for i := range p.outputs {
			out, column := &p.outputs[i], &columns[i]
			if r.flaw = nil; out.text == nil {
				column.Numbers[r.index] = out.number(r)
			} else {
				label := out.text(r)
				code, known := codes[i][label]
				if !known {
					code = int32(len(column.Labels))
					codes[i][label], column.Labels = code, append(column.Labels, label)
				}
				column.Codes[r.index] = code
			}
			if r.flaw != nil {
				failures = append(failures, Failure{int32(r.index), int32(i), r.flaw})
			}
		}
	}
	return columns, failures
}

// row is all that a formula can see.
type row struct {
	index  int
	inputs []table.Column
	memos  []memo
	flaw   *Flaw // the first met
}

// memo keeps a formula's result for the others that use it in the same row.
type memo struct {
	row    int
	number float64
	text   string
	flaw   *Flaw
}

func (r *row) fail(flaw *Flaw) {
	if r.flaw == nil {
		r.flaw = flaw
	}
}

// number gives 1 for true and 0 for false.
type (
	number func(*row) float64
	text   func(*row) string
)

type formula struct {
	Definition
	tree ast.Node
	// kind is known once it is not 0. number and text are the forms compiled so far.
	kind   kind
	number number
	text   text
}

// compiler keeps the first fault, so that a step need not check each operand.
type compiler struct {
	Header
	formulas []formula
	program  *Program
	// open lists the formulas that are being compiled, each used by the one before.
	open []int
	err  *fault.Error
}

func (c *compiler) begin() {
	c.program = &Program{}
	for i := range c.formulas {
		c.formulas[i].number, c.formulas[i].text = nil, nil
	}
}

func (c *compiler) key() string { return c.formulas[c.open[len(c.open)-1]].Key }

func (c *compiler) fail(fix, format string, args ...any) {
	if c.err == nil {
		c.err = fault.Key("", c.key(), format, args...).Fixf("%s", fix)
	}
}

// enter opens a formula, unless it is already open.
func (c *compiler) enter(i int) bool {
	if at := slices.Index(c.open, i); at >= 0 {
		var names []string
		for _, j := range append(slices.Clone(c.open[at:]), i) {
			names = append(names, c.formulas[j].Name)
		}
		c.fail("make one of them depend on the model's columns alone", "formulas go round in a circle: %s", strings.Join(names, " uses "))
	}
	if c.err == nil {
		c.open = append(c.open, i)
	}
	return c.err == nil
}

func (c *compiler) leave() { c.open = c.open[:len(c.open)-1] }

// output gives a formula as text or as a number, whichever it is by itself. Rock types are often numbered.
func (c *compiler) output(i int, asText bool) output {
	out := output{name: c.formulas[i].Name}
	switch {
	case !asText:
		out.number = c.numberOfFormula(i)
	case c.kindOfFormula(i) == numeric:
		out.text = spelt(c.numberOfFormula(i))
	default:
		out.text = c.textOfFormula(i)
	}
	return out
}

func spelt(x number) text {
	return func(r *row) string {
		if value := x(r); !math.IsNaN(value) {
			return strconv.FormatFloat(value+0, 'f', -1, 64)
		}
		return ""
	}
}

func (c *compiler) numberOfFormula(i int) number {
	f := &c.formulas[i]
	if f.number != nil || !c.enter(i) {
		return f.number
	}
	defer c.leave()
	x, infinite := c.number(f.tree), &Flaw{f.Key, "is infinite, as after a division by 0 or the logarithm of 0"}
	recall := c.remember(func(r *row, m *memo) {
		if m.number = x(r); math.IsInf(m.number, 0) {
			r.fail(infinite)
		}
	})
	f.number = func(r *row) float64 { return recall(r).number }
	return f.number
}

func (c *compiler) textOfFormula(i int) text {
	f := &c.formulas[i]
	if f.text != nil || !c.enter(i) {
		return f.text
	}
	defer c.leave()
	x := c.text(f.tree)
	recall := c.remember(func(r *row, m *memo) { m.text = x(r) })
	f.text = func(r *row) string { return recall(r).text }
	return f.text
}

// remember returns a function that works a formula out once a row, however often it is used.
func (c *compiler) remember(work func(*row, *memo)) func(*row) *memo {
	slot := c.program.slots
	c.program.slots++
	return func(r *row) *memo {
		m := &r.memos[slot]
		if m.row != r.index {
			earlier := r.flaw
			r.flaw = nil
			if work(r, m); r.flaw != nil {
				m.number, m.text = math.NaN(), ""
			}
			m.row, m.flaw, r.flaw = r.index, r.flaw, earlier
		}
		if m.flaw != nil {
			r.fail(m.flaw)
		}
		return m
	}
}
