package mine_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/mine"
)

func TestValidateNamesWhatIsMalformed(t *testing.T) {
	if err := column().Validate(); err != nil {
		t.Fatal(err)
	}
	type problem = *mine.Problem
	row := func(r mine.Row) func(problem) { return func(p problem) { p.Rows = []mine.Row{r} } }
	groups := func(of ...int32) func(problem) {
		return func(p problem) { p.Groups = &mine.Groups{Names: []string{"a", "b"}, Of: of} }
	}
	arc := func(a mine.Arc) func(problem) {
		return func(p problem) { p.Rules = []mine.Rule{{Arcs: []mine.Arc{a}}} }
	}
	for _, c := range []struct {
		want   string
		change func(problem)
	}{
		{"no precedence graph", func(p problem) { p.Precedence = nil }},
		{"0 periods", func(p problem) { p.Periods = 0 }},
		{"1001 periods", func(p problem) { p.Periods = mine.MaxPeriods + 1 }},
		{"0 destinations", func(p problem) { p.Destinations = nil }},
		{"discount rate", func(p problem) { p.DiscountRate = -0.1 }},
		{"discount rate", func(p problem) { p.DiscountRate = math.NaN() }},
		{"discount rate", func(p problem) { p.DiscountRate = 1e300 }},
		{"Discounts", func(p problem) { p.Discounts = []float64{1} }},
		{"Discounts", func(p problem) { p.Discounts = []float64{1.1, 1, 0.9} }},
		{"Discounts", func(p problem) { p.Discounts = []float64{0.9, 1, 0.8} }},
		{"Discounts", func(p problem) { p.Discounts = []float64{1, math.NaN(), 0.5} }},
		{"Discounts", func(p problem) { p.Discounts = []float64{1, 0.5, 0} }},
		{"cover every block", func(p problem) { p.Air = []bool{true} }},
		{"earliest period is negative", func(p problem) { p.Earliest = []int32{0, -1, 0} }},
		{"Barred must", func(p problem) { p.Destinations[0].Barred = []bool{} }},
		{"amounts for each destination", func(p problem) { p.Quantities[0].Amount = nil }},
		{"for each period", func(p problem) { p.Quantities[0].Price = []float64{1} }},
		{"finite amount", func(p problem) { p.Quantities[0].Amount[0][1] = math.Inf(1) }},
		{"which is air", func(p problem) { p.Air = []bool{false, true, false} }},
		{"finite maximum", func(p problem) { p.Flows = []mine.Flow{{Max: math.Inf(1), Amount: []float64{1}}} }},
		{"leave no room", row(mine.Row{Min: 2, Max: 1})},
		{"leave no room", row(mine.Row{Max: math.NaN()})},
		{"period 3 does not exist", row(mine.Row{Period: 3})},
		{"penalty", row(mine.Row{Soft: true, Penalty: -1})},
		{"names nothing", row(mine.Row{Terms: []mine.Term{{Quantity: 1}}})},
		{"names nothing", row(mine.Row{Entries: []mine.Entry{{Block: 3}}})},
		{"groups must cover", groups(0, 1)},
		{"group 2 does not exist", groups(0, 1, 2)},
		{`"b" has no blocks`, groups(0, 0, mine.NoGroup)},
		{"no unit", arc(mine.Arc{Needs: 3})},
		{"its lag", arc(mine.Arc{Needs: 1, Lag: -1})},
	} {
		p := column()
		c.change(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
