package formula

// What a name stands for, and whether an expression is a number or text.

import (
	"errors"
	"slices"

	"github.com/expr-lang/expr/ast"
	"golang.org/x/text/unicode/norm"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

// kind is what an expression gives. A file's column is either, and is read as its use demands.
type kind int

const (
	either kind = iota + 1
	numeric
	textual
)

func (c *compiler) kindOf(node ast.Node) kind {
	if name, named := nameOf(node); named {
		if column := c.find(name); column >= c.First {
			return c.kindOfFormula(column - c.First)
		}
		return either
	}
	switch n := node.(type) {
	case *ast.NilNode:
		return either
	case *ast.StringNode:
		return textual
	case *ast.ConditionalNode:
		return max(c.kindOf(n.Exp1), c.kindOf(n.Exp2))
	case *ast.BinaryNode:
		switch n.Operator {
		case "??":
			return max(c.kindOf(n.Left), c.kindOf(n.Right))
		case "+":
			return max(c.kindOf(n.Left), c.kindOf(n.Right), numeric)
		}
	case *ast.BuiltinNode:
		if n.Name == "string" {
			return textual
		}
	}
	return numeric
}

func (c *compiler) kindOfFormula(i int) kind {
	f := &c.formulas[i]
	if f.kind == 0 && c.enter(i) {
		f.kind = c.kindOf(f.tree)
		c.leave()
	}
	return f.kind
}

// nameOf returns the column that a node names: bare, or as column("Cu %") if it is no identifier.
func nameOf(node ast.Node) (name string, named bool) {
	if n, ok := node.(*ast.IdentifierNode); ok {
		return n.Value, true
	}
	if function, arguments, ok := callOf(node); ok && function == "column" && len(arguments) == 1 {
		if n, ok := arguments[0].(*ast.StringNode); ok {
			return n.Value, true
		}
	}
	return "", false
}

func callOf(node ast.Node) (function string, arguments []ast.Node, ok bool) {
	switch n := node.(type) {
	case *ast.BuiltinNode:
		return n.Name, n.Arguments, true
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return callee.Value, n.Arguments, true
		}
	}
	return "", nil, false
}

// find returns a name's column, or -1 after a fault.
func (c *compiler) find(name string) int {
	column, err := c.Find(name, c.key())
	if bad, failed := errors.AsType[*fault.Error](err); failed {
		c.fail(bad.Fix, "%s", bad.Cause)
		return -1
	}
	return column
}

// input returns a column's place among the program's inputs.
func (c *compiler) input(want table.Want) int {
	at := slices.IndexFunc(c.program.Inputs, func(in Input) bool { return in.Want == want })
	if at < 0 {
		at, c.program.Inputs = len(c.program.Inputs), append(c.program.Inputs, Input{Want: want, Key: c.key()})
	}
	return at
}

// seek notes a test of one of the file's columns for a label.
func (c *compiler) seek(column, label ast.Node) {
	name, named := nameOf(column)
	if label, isText := label.(*ast.StringNode); named && isText && c.find(name) < c.First {
		at := c.input(table.Want{Index: c.find(name), Text: true})
		c.program.Inputs[at].Sought = append(c.program.Inputs[at].Sought, Label{c.key(), norm.NFC.String(label.Value)})
	}
}

func (c *compiler) namedNumber(name string) number {
	column := c.find(name)
	if column >= c.First {
		if c.kindOfFormula(column-c.First) == textual {
			c.fail(`compare it, as in rock == "oxide" ? 0.6 : 0.9`, "%s is text, where a number is needed", name)
		}
		return c.numberOfFormula(column - c.First)
	}
	at := c.input(table.Want{Index: column})
	return func(r *row) float64 { return r.inputs[at].Numbers[r.index] }
}

func (c *compiler) namedText(name string) text {
	column := c.find(name)
	if column >= c.First {
		return c.output(column-c.First, true).text
	}
	at := c.input(table.Want{Index: column, Text: true})
	return func(r *row) string { return r.inputs[at].Labels[r.inputs[at].Codes[r.index]] }
}
