package economics

// The columns that the terms need without naming them, and those that they leave unused.

import (
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// RockColumn returns the surveyed column that has a usual name for a rock type, or "".
// Stored plans rely on the list, so it never grows.
func RockColumn(survey *blockmodel.Survey) string {
	plain := strings.NewReplacer("_", "", " ", "", "-", "")
	for _, name := range []string{"rock", "rocktype", "rockcode", "lith", "litho", "lithology", "material", "mattype", "oretype", "rtype", "geology"} {
		for _, column := range survey.Others {
			if strings.EqualFold(plain.Replace(column.Name), name) {
				return column.Name
			}
		}
	}
	return ""
}

// NeedsTonnes reports terms that Build is sure to refuse if blocks have no weight.
func (t *Terms) NeedsTonnes() bool {
	costs := func(n *Number) bool { return n != nil && (n.Constant != 0 || n.Column != "") }
	return len(t.Elements) > 0 || t.Mining.Capacity != nil || t.Mining.StripRatio != nil || costs(t.Mining.Cost) ||
		slices.ContainsFunc(t.Destinations, func(d Destination) bool { return d.Capacity != nil }) ||
		slices.ContainsFunc(t.Totals, func(total Total) bool { return total.PerTonne != nil })
}

// NeedsRock reports terms that Build is sure to refuse if blocks have no rock type.
func (t *Terms) NeedsRock() bool {
	byRock := func(numbers ...*Number) bool {
		return slices.ContainsFunc(numbers, func(n *Number) bool { return n != nil && n.ByRock != nil })
	}
	return byRock(t.Mining.Cost, t.Mining.DepthCost, t.Mining.Dilution, t.Mining.OreLoss) || slices.ContainsFunc(t.Destinations, func(d Destination) bool {
		return d.Rocks != nil || d.Value == "" && byRock(d.Cost) || byRock(d.Recovery...)
	})
}

// valueAgreement passes rounding in a file's values, but not another price or recovery.
const valueAgreement = 0.02

// checkUnusedValues compares what the paying blocks are worth by the plan and by the file.
func (b *builder) checkUnusedValues() {
	unused := b.blocks.Model.UnusedValues
	// A plan that takes off royalties or dilutes its ore means to differ from them.
	if unused.Columns == nil || b.site.Diluted != nil || slices.ContainsFunc(b.terms.Elements, func(e Element) bool { return e.Royalty != nil }) {
		return
	}
	gain := 0.0
	for block := range b.blocks.count() {
		best := 0.0
		for d := range b.terms.Destinations {
			if !b.blocks.isAir(block) && b.problem.Allows(block, d) {
				best = max(best, b.problem.Value(block, d, 0))
			}
		}
		gain += best
	}
	if math.Abs(gain-unused.Gain) > valueAgreement*unused.Gain {
		b.warn("the plan does not use what look like block values in %s, by which the paying blocks are worth %s, and not %s; "+
			"give them to destinations.NAME.value, or set model.columns.value to the right column or %q",
			strings.Join(unused.Columns, ", "), humanize.Commaf(math.Round(unused.Gain)), humanize.Commaf(math.Round(gain)), blockmodel.NoColumn)
	}
}
