package schedulefile

import (
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/rules"
)

// destinations returns each mined row's destination, and notes whether the file gave them.
func (r *reader) destinations(mined func(row int) bool) (func(row int) int32, error) {
	column, first := r.columns[roleDestination], func(int) int32 { return 0 }
	if r.Routed = len(r.Problem.Destinations) == 1; column == nil || r.DiggingOnly {
		return first, nil
	}
	firstRow := slices.Repeat([]int{-1}, len(column.Labels)) // by label: the first mined row that has it
	var used []string
	for row, code := range column.Codes {
		if firstRow[code] < 0 && mined(row) {
			firstRow[code], used = row, append(used, column.Labels[code])
		}
	}
	if r.Routed && len(used) > 1 {
		r.assume("The problem has one destination, so column %s was ignored.", column.Name)
	}
	if r.Routed || slices.Equal(used, []string{""}) {
		return first, nil
	}
	var names []string
	for _, d := range r.Problem.Destinations {
		names = append(names, d.Name)
	}
	base := r.destinationBase(used, names)
	destinationOf := make([]int32, len(column.Labels))
	for code, label := range column.Labels {
		d := r.named(label, names)
		if x, isNumber := labelNumber(label); base >= 0 {
			if d = -1; isNumber && x == math.Trunc(x) && x >= float64(base) && x < float64(base+len(names)) {
				d = int(x) - base
			}
		}
		switch row := firstRow[code]; {
		case row < 0 || d >= 0:
			destinationOf[code] = int32(d)
		case label == "":
			return nil, r.faultIn(row, "the block is mined, but column %s is empty", column.Name).
				Fixf("fill it in, say what empty means with --destination =NAME, or have all chosen with --column destination=none%s", r.flagRemark())
		default:
			return nil, r.faultIn(row, "the problem has no destination %q", label).
				Fixf("say which it is with --destination %q; %s%s", label+"=NAME", fault.Hint(label, names), r.flagRemark())
		}
	}
	r.Routed = true
	return func(row int) int32 { return destinationOf[column.Codes[row]] }, nil
}

// named returns the destination that a label names, or -1.
func (r *reader) named(label string, names []string) int {
	name, renamed := r.Destinations[label]
	if !renamed {
		name = label
		for from, to := range r.Destinations {
			if rules.SameLabel(from, label) && (!renamed || to < name) {
				name, renamed = to, true
			}
		}
	}
	return matchName(name, names)
}

// matchName also sees through the apostrophe that keeps a name from being a formula in a spreadsheet.
func matchName(label string, names []string) int {
	if i := slices.Index(names, label); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(name string) bool {
		return rules.SameLabel(strings.TrimSpace(name), label) || "'"+name == label
	})
}

// destinationBase returns the number of the first destination if the file numbers them, and else -1.
func (r *reader) destinationBase(used, names []string) int {
	var numbers []float64
	for _, label := range used {
		x, isNumber := labelNumber(label)
		if !isNumber {
			return -1
		}
		numbers = append(numbers, x)
	}
	if len(r.Destinations) > 0 || !slices.ContainsFunc(used, func(label string) bool { return r.named(label, names) < 0 }) {
		return -1
	}
	base := 1
	if slices.Min(numbers) == 0 || r.MineLib && int(slices.Max(numbers)) < len(names) {
		base = 0
	}
	r.assume("Destinations were taken as numbered from %d, in the order %s%s.", base, strings.Join(names, ", "), r.OrElse("--destination NUMBER=NAME says otherwise"))
	return base
}
