package formula

import (
	"maps"
	"math"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/portable"
)

// plainFunctions are those of one number.
func plainFunctions() map[string]func(float64) float64 {
	return map[string]func(float64) float64{
		"abs": math.Abs, "floor": math.Floor, "ceil": math.Ceil, "round": math.Round, "sqrt": math.Sqrt,
		"exp": portable.Exp, "log": portable.Log, "ln": portable.Log, "log10": portable.Log10,
	}
}

func (c *compiler) call(node ast.Node, name string, arguments []ast.Node) number {
	switch plain := plainFunctions()[name]; {
	case plain != nil:
		if c.takes(name, arguments, 1) {
			return c.apply(node, func(x, _ float64) float64 { return plain(x) }, c.number(arguments[0]), constant(0))
		}
	case name == "pow":
		if c.takes(name, arguments, 2) {
			return c.apply(node, portable.Pow, c.number(arguments[0]), c.number(arguments[1]))
		}
	case name == "min" || name == "max":
		if c.takes(name, arguments, max(len(arguments), 2)) {
			return c.extreme(name == "max", arguments)
		}
	case name == "curve":
		if c.takes(name, arguments, 3) {
			return c.curve(c.number(arguments[0]), c.constants(arguments[1]), c.constants(arguments[2]))
		}
	case name == "column":
		c.fail(`write it as in column("Cu %")`, "column takes one name in quotes")
	default:
		known := append(slices.Sorted(maps.Keys(plainFunctions())), "pow", "min", "max", "curve", "column", "string")
		c.fail(fault.Hint(name, known), "there is no function %q", name)
	}
	return nil
}

func (c *compiler) takes(function string, arguments []ast.Node, count int) bool {
	if len(arguments) != count {
		c.fail("separate them with commas, and write decimals with a point", "%s is given %d values, and takes %d", function, len(arguments), count)
	}
	return c.err == nil
}

func (c *compiler) extreme(greatest bool, arguments []ast.Node) number {
	first := c.number(arguments[0])
	if len(arguments) == 1 {
		return first
	}
	rest := c.extreme(greatest, arguments[1:])
	if greatest {
		return func(r *row) float64 { return max(first(r), rest(r)) }
	}
	return func(r *row) float64 { return min(first(r), rest(r)) }
}

const curveExample = "write it as in curve(cu, [0.2, 0.5, 1], [0.7, 0.85, 0.9])"

// constants returns a list of plain numbers.
func (c *compiler) constants(node ast.Node) (numbers []float64) {
	list, isList := node.(*ast.ArrayNode)
	if !isList {
		c.fail(curveExample, "%s is not a list of numbers", node)
		return nil
	}
	for _, item := range list.Nodes {
		digits := item
		if signed, ok := item.(*ast.UnaryNode); ok {
			digits = signed.Node
		}
		switch digits.(type) {
		case *ast.IntegerNode, *ast.FloatNode:
			if x := c.number(item); c.err == nil {
				numbers = append(numbers, x(nil))
			}
		default:
			c.fail(curveExample, "%s is not a plain number", item)
		}
	}
	return numbers
}

// curve joins points by straight lines, and is level beyond the first and the last.
func (c *compiler) curve(of number, xs, ys []float64) number {
	if len(xs) < 2 || len(xs) != len(ys) {
		c.fail(curveExample, "curve needs two lists of the same length, 2 or more, and has %d and %d numbers", len(xs), len(ys))
	} else if !slices.IsSorted(xs) || len(slices.Compact(slices.Clone(xs))) < len(xs) {
		c.fail(curveExample, "the first list of curve does not rise")
	}
	return func(r *row) float64 {
		x := of(r)
		if math.IsNaN(x) {
			return x
		}
		next, onPoint := slices.BinarySearch(xs, x)
		if onPoint || next == 0 || next == len(xs) {
			return ys[min(next, len(ys)-1)]
		}
		share := (x - xs[next-1]) / (xs[next] - xs[next-1])
		return ys[next-1] + float64(share*(ys[next]-ys[next-1]))
	}
}
