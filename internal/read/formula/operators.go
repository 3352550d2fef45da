package formula

import (
	"math"
	"strings"

	"github.com/expr-lang/expr/ast"
	"golang.org/x/text/unicode/norm"

	"github.com/pitplan/pitplan/internal/portable"
)

const whatFormulasHold = "use columns, numbers, text in quotes, arithmetic, comparisons, and, or, not, in, ?? and a ? b : c"

func constant(x float64) number { return func(*row) float64 { return x } }

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// number compiles an expression. After a fault its result is never run, and may be nil.
func (c *compiler) number(node ast.Node) number {
	if c.err != nil {
		return nil
	}
	if name, named := nameOf(node); named {
		return c.namedNumber(name)
	}
	if c.kindOf(node) == textual {
		c.fail(`give a number in every case, or compare the text, as in rock == "oxide"`, "%s is text, where a number is needed", node)
		return nil
	}
	if function, arguments, ok := callOf(node); ok {
		return c.call(node, function, arguments)
	}
	switch n := node.(type) {
	case *ast.NilNode:
		return constant(math.NaN())
	case *ast.IntegerNode:
		return constant(float64(n.Value))
	case *ast.FloatNode:
		return constant(n.Value)
	case *ast.BoolNode:
		return constant(truth(n.Value))
	case *ast.UnaryNode:
		return unary(n.Operator, c.number(n.Node))
	case *ast.BinaryNode:
		return c.binary(n)
	case *ast.ConditionalNode:
		return choice(c.number(n.Cond), c.number(n.Exp1), c.number(n.Exp2), math.NaN())
	}
	c.fail(whatFormulasHold, "%s cannot be used in a formula", node)
	return nil
}

func (c *compiler) text(node ast.Node) text {
	if name, named := nameOf(node); named {
		return c.namedText(name)
	}
	if c.err != nil || c.kindOf(node) == numeric {
		return spelt(c.number(node))
	}
	switch n := node.(type) {
	case *ast.StringNode:
		label := norm.NFC.String(n.Value) // as the file's labels are
		return func(*row) string { return label }
	case *ast.ConditionalNode:
		return choice(c.number(n.Cond), c.text(n.Exp1), c.text(n.Exp2), "")
	case *ast.BinaryNode:
		return joined(n.Operator, c.text(n.Left), c.text(n.Right))
	case *ast.BuiltinNode:
		if c.takes(n.Name, n.Arguments, 1) {
			return c.text(n.Arguments[0])
		}
	}
	return func(*row) string { return "" }
}

func joined(operator string, left, right text) text {
	return func(r *row) string {
		switch a := left(r); {
		case operator == "??" && a == "":
			return right(r)
		case operator == "??" || a == "":
			return a
		default:
			if b := right(r); b != "" {
				return a + b
			}
			return ""
		}
	}
}

func choice[T float64 | string](condition number, then, otherwise func(*row) T, missing T) func(*row) T {
	return func(r *row) T {
		switch holds := condition(r); {
		case math.IsNaN(holds):
			return missing
		case holds != 0:
			return then(r)
		}
		return otherwise(r)
	}
}

func unary(operator string, x number) number {
	switch operator {
	case "+":
		return x
	case "-":
		return func(r *row) float64 { return 0 - x(r) }
	}
	return choice(x, constant(0), constant(1), math.NaN())
}

// arithmetic returns what an operator does to two numbers, or nil.
func arithmetic(operator string) func(a, b float64) float64 {
	switch operator {
	case "+":
		return func(a, b float64) float64 { return a + b }
	case "-":
		return func(a, b float64) float64 { return a - b }
	case "*":
		return func(a, b float64) float64 { return float64(a * b) }
	case "/":
		return func(a, b float64) float64 { return a / b }
	case "%":
		return math.Mod
	case "^", "**":
		return portable.Pow
	case "<":
		return func(a, b float64) float64 { return truth(a < b) }
	case "<=":
		return func(a, b float64) float64 { return truth(a <= b) }
	case ">":
		return func(a, b float64) float64 { return truth(a > b) }
	case ">=":
		return func(a, b float64) float64 { return truth(a >= b) }
	case "==":
		return func(a, b float64) float64 { return truth(a == b) }
	}
	return nil
}

func (c *compiler) binary(n *ast.BinaryNode) number {
	switch n.Operator {
	case "==":
		return c.equal(n, n.Left, n.Right)
	case "!=":
		return unary("not", c.equal(n, n.Left, n.Right))
	case "in":
		return c.among(n)
	case "and", "&&":
		return logic(0, c.number(n.Left), c.number(n.Right))
	case "or", "||":
		return logic(1, c.number(n.Left), c.number(n.Right))
	case "??":
		left, right := c.number(n.Left), c.number(n.Right)
		return func(r *row) float64 {
			if a := left(r); !math.IsNaN(a) {
				return a
			}
			return right(r)
		}
	case "contains", "startsWith", "endsWith":
		test := map[string]func(a, b string) bool{"contains": strings.Contains, "startsWith": strings.HasPrefix, "endsWith": strings.HasSuffix}[n.Operator]
		return compared(c.text(n.Left), c.text(n.Right), func(a, b string) bool { return test(strings.ToLower(a), strings.ToLower(b)) })
	}
	operation := arithmetic(n.Operator)
	if operation == nil {
		c.fail(whatFormulasHold, "the operator %s cannot be used in a formula", n.Operator)
	}
	return c.apply(n, operation, c.number(n.Left), c.number(n.Right))
}

// apply passes missing operands on, and fails a row whose operands have no answer, such as 0 / 0.
func (c *compiler) apply(node ast.Node, operation func(a, b float64) float64, left, right number) number {
	flaw := &Flaw{c.key(), "has no answer for " + abridged(node)}
	return func(r *row) float64 {
		a, b := left(r), right(r)
		if math.IsNaN(a) || math.IsNaN(b) {
			return math.NaN()
		}
		x := operation(a, b)
		if math.IsNaN(x) {
			r.fail(flaw)
		}
		return x
	}
}

// logic is "or" if the deciding truth is 1, and "and" if it is 0. One side that decides makes up for a missing other.
func logic(deciding float64, left, right number) number {
	decides := func(x float64) bool { return !math.IsNaN(x) && truth(x != 0) == deciding }
	return func(r *row) float64 {
		a := left(r)
		if decides(a) {
			return deciding
		}
		switch b := right(r); {
		case decides(b):
			return deciding
		case math.IsNaN(a) || math.IsNaN(b):
			return math.NaN()
		}
		return 1 - deciding
	}
}

// equal compares text in any letter case, as plans match rock types. Equal to nil or "" means missing.
func (c *compiler) equal(whole, left, right ast.Node) number {
	if isBlank(left) {
		left, right = right, left
	}
	switch isText := max(c.kindOf(left), c.kindOf(right)) == textual; {
	case isBlank(right) && isText:
		x := c.text(left)
		return func(r *row) float64 { return truth(x(r) == "") }
	case isBlank(right):
		x := c.number(left)
		return func(r *row) float64 { return truth(math.IsNaN(x(r))) }
	case isText:
		c.seek(left, right)
		c.seek(right, left)
		return compared(c.text(left), c.text(right), strings.EqualFold)
	}
	return c.apply(whole, arithmetic("=="), c.number(left), c.number(right))
}

func isBlank(node ast.Node) bool {
	label, isText := node.(*ast.StringNode)
	_, isNil := node.(*ast.NilNode)
	return isNil || isText && label.Value == ""
}

func compared(left, right text, test func(a, b string) bool) number {
	return func(r *row) float64 {
		if a, b := left(r), right(r); a != "" && b != "" {
			return truth(test(a, b))
		}
		return math.NaN()
	}
}

func (c *compiler) among(n *ast.BinaryNode) number {
	list, isList := n.Right.(*ast.ArrayNode)
	if !isList {
		c.fail(`list the choices, as in rock in ["oxide", "mixed"]`, "%s is not a list", n.Right)
		return nil
	}
	found := constant(0)
	for _, item := range list.Nodes {
		found = logic(1, found, c.equal(n, n.Left, item))
	}
	return found
}

func abridged(node ast.Node) string {
	const most = 80
	if text := []rune(node.String()); len(text) > most {
		return string(text[:most]) + "..."
	}
	return node.String()
}
