package mine_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/mine"
	_ "github.com/pitplan/pitplan/testdata/seeded"
	"github.com/pitplan/pitplan/testdata/tinymine"
	"github.com/pitplan/pitplan/upc"
)

// naive restates the rules of mine.Problem by exhaustive loops. Fractions are
// quarters and amounts are halves, so it can compare exactly.
type naive struct {
	*mine.Problem
	*mine.Schedule
}

// mined returns the fraction of the block that is mined from one period to another.
func (n naive) mined(block, from, to int) (sum float64) {
	for _, c := range n.Parcels {
		if int(c.Block) == block && int(c.Period) >= from && int(c.Period) <= to {
			sum += c.Fraction
		}
	}
	return sum
}

func (n naive) total(quantity, period int) (sum float64) {
	for _, c := range n.Parcels {
		if amount := n.Quantities[quantity].Amount[c.Destination]; int(c.Period) == period && amount != nil {
			sum += c.Fraction * amount[c.Block]
		}
	}
	for f, levels := range n.Levels {
		sum += levels[period] * n.Flows[f].Amount[quantity]
	}
	return sum
}

func (n naive) value() (npv float64, rowsHold bool) {
	discounted := func(cash float64, period int) float64 {
		for range period {
			cash /= 1 + n.DiscountRate
		}
		return cash
	}
	for k, q := range n.Quantities {
		for t, price := range q.Price {
			npv += discounted(price*n.total(k, t), t)
		}
	}
	rowsHold = true
	for _, row := range n.Rows {
		activity := 0.0
		for _, term := range row.Terms {
			activity += term.Factor * n.total(term.Quantity, term.Period)
		}
		for _, e := range row.Entries {
			for _, c := range n.Parcels {
				if c.Block == e.Block && c.Destination == e.Destination && c.Period == e.Period {
					activity += e.Amount * c.Fraction
				}
			}
		}
		if miss := max(row.Min-activity, activity-row.Max, 0); row.Soft {
			npv -= discounted(miss*row.Penalty, row.Period)
		} else if miss > 0 {
			rowsHold = false
		}
	}
	return npv, rowsHold
}

func (n naive) unit(block int) int {
	if n.Groups != nil {
		return int(n.Groups.Of[block])
	}
	return block
}

// needs reports whether one block needs another, directly or through air alone.
func (n naive) needs(block, other, depth int) bool {
	return depth > 0 && slices.ContainsFunc(n.Precedence.Needs(int32(block), nil), func(above int32) bool {
		return int(above) == other || n.IsAir(int(above)) && n.needs(int(above), other, depth-1)
	})
}

// allows reports whether the parcel keeps every rule that is not a row.
func (n naive) allows(c mine.Parcel) bool {
	b, t := int(c.Block), int(c.Period)
	barred := n.Destinations[c.Destination].Barred
	if barred != nil && barred[b] || n.Earliest != nil && c.Period < n.Earliest[b] || n.unit(b) == mine.NoGroup ||
		n.mined(b, 0, n.Periods) > 1 || n.Groups == nil && n.mined(b, t, t) != 1 {
		return false
	}
	for other := range n.Blocks() {
		switch {
		case n.IsAir(other):
			continue
		case n.unit(other) == n.unit(b):
			if n.mined(other, t, t) != n.mined(b, t, t) {
				return false
			}
		case n.needs(b, other, n.Blocks()) && n.mined(other, 0, t) < 1:
			return false
		}
		for _, rule := range n.Rules {
			for _, arc := range rule.Arcs {
				if int(arc.Unit) == n.unit(b) && int(arc.Needs) == n.unit(other) && n.mined(other, 0, t-int(arc.Lag)) < 1 {
					return false
				}
			}
		}
	}
	return true
}

func TestEvaluateAgreesWithANaiveEvaluator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := tinymine.Odd(rapid.Uint64().Draw(t, "seed"), 6)
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		for seed := range uint64(50) {
			n := naive{p, tinymine.Schedule(seed, p)}
			npv, rowsHold := n.value()
			inOrder := !slices.ContainsFunc(n.Parcels, func(c mine.Parcel) bool { return !n.allows(c) })
			e := mine.Evaluate(p, n.Schedule)
			brokenRow := slices.ContainsFunc(e.Violations, func(v mine.Violation) bool { return v.Kind == mine.BrokenLimit })
			brokenOrder := slices.ContainsFunc(e.Violations, func(v mine.Violation) bool { return v.Kind != mine.BrokenLimit })
			if math.Abs(e.NPV-npv) > 1e-9 || brokenRow == rowsHold || brokenOrder == inOrder {
				t.Fatalf("%+v: got NPV %v and %+v; want NPV %v, rows hold %v, in order %v", n.Schedule, e.NPV, e.Violations, npv, rowsHold, inOrder)
			}
		}
	})
}

// column is three blocks of 1 t, with block 0 at the bottom and 2 at the top.
func column() *mine.Problem {
	graph, err := upc.FromLists([][]int32{{1}, {2}, {}})
	if err != nil {
		panic(err)
	}
	return &mine.Problem{
		Precedence: graph, Periods: 3, Destinations: []mine.Destination{{Name: "mill"}},
		Quantities: []mine.Quantity{{Name: "tonnes", Amount: [][]float64{{1, 1, 1}}, Price: []float64{1, 1, 1}}},
	}
}

func TestViolationsNameWhatIsBroken(t *testing.T) {
	part := func(block, period int32, fraction float64) mine.Parcel {
		return mine.Parcel{Block: block, Period: period, Fraction: fraction}
	}
	tonnes := []mine.Term{{Period: 1, Factor: 1}}
	for _, c := range []struct {
		change  func(p *mine.Problem)
		parcels []mine.Parcel
		want    mine.Violation
	}{
		{nil, []mine.Parcel{part(3, 0, 1)}, mine.Violation{Kind: mine.OutOfRange, Block: 3, Needs: -1, Row: -1}},
		{nil, []mine.Parcel{part(2, 0, math.NaN())}, mine.Violation{Kind: mine.OutOfRange, Block: 2, Needs: -1, Row: -1}},
		{nil, []mine.Parcel{part(2, 1, 0.75)}, mine.Violation{Kind: mine.NotWhole, Block: 2, Needs: -1, Row: -1, Period: 1, Amount: 0.75}},
		{nil, []mine.Parcel{part(2, 0, 0.5), part(2, 2, 0.5)}, mine.Violation{Kind: mine.TwoPeriods, Block: 2, Needs: -1, Row: -1, Amount: 2}},
		{nil, []mine.Parcel{part(1, 0, 1), part(2, 2, 1)}, mine.Violation{Kind: mine.BrokenSlope, Block: 1, Needs: 2, Row: -1, Amount: 2}},
		{
			func(p *mine.Problem) { p.Air, p.Quantities[0].Amount[0][1] = []bool{false, true, false}, 0 },
			[]mine.Parcel{part(0, 2, 1)},
			mine.Violation{Kind: mine.BrokenSlope, Block: 0, Needs: 2, Row: -1, Period: 2, Amount: 1, Unmined: true},
		},
		{
			func(p *mine.Problem) { p.Destinations[0].Barred = []bool{false, false, true} },
			[]mine.Parcel{part(2, 0, 1)},
			mine.Violation{Kind: mine.BarredDestination, Name: "mill", Block: 2, Needs: -1, Row: -1, Amount: 1},
		},
		{
			func(p *mine.Problem) { p.Earliest = []int32{0, 0, 2} },
			[]mine.Parcel{part(2, 1, 1)},
			mine.Violation{Kind: mine.TooEarly, Block: 2, Needs: -1, Row: -1, Period: 1, Amount: 1},
		},
		{
			func(p *mine.Problem) {
				p.Rules = []mine.Rule{{Name: "sinking", Arcs: []mine.Arc{{Unit: 1, Needs: 2, Lag: 2}}}}
			},
			[]mine.Parcel{part(2, 0, 1), part(1, 1, 1)},
			mine.Violation{Kind: mine.BrokenRule, Name: "sinking", Block: 1, Needs: 2, Row: -1, Period: 1, Amount: 1},
		},
		{
			func(p *mine.Problem) {
				p.Groups = &mine.Groups{Names: []string{"top"}, Of: []int32{mine.NoGroup, 0, 0}}
			},
			[]mine.Parcel{part(1, 0, 0.25), part(2, 0, 0.75)},
			mine.Violation{Kind: mine.UnevenGroup, Name: "top", Block: 2, Needs: 1, Row: -1, Amount: 0.5},
		},
		{
			func(p *mine.Problem) { p.Rows = []mine.Row{{Name: "feed", Period: 1, Min: 3, Max: 4, Terms: tonnes}} },
			[]mine.Parcel{part(2, 1, 1)},
			mine.Violation{Kind: mine.BrokenLimit, Name: "feed", Block: -1, Needs: -1, Period: 1, Amount: -2},
		},
	} {
		p := column()
		if c.change != nil {
			c.change(p)
		}
		if got := mine.Evaluate(p, &mine.Schedule{Parcels: c.parcels}).Violations; !slices.Equal(got, []mine.Violation{c.want}) {
			t.Errorf("got  %+v\nwant %+v", got, c.want)
		}
	}
}

// Block 0 needs, through air, both a block of its own group and one of another.
func TestAirDoesNotHideAnotherGroup(t *testing.T) {
	graph, err := upc.FromLists([][]int32{{1}, {2, 3}, {}, {}})
	if err != nil {
		t.Fatal(err)
	}
	p := &mine.Problem{
		Precedence: graph, Periods: 2, Destinations: []mine.Destination{{}}, Air: []bool{false, true, false, false},
		Groups: &mine.Groups{Names: []string{"own", "other"}, Of: []int32{0, mine.NoGroup, 0, 1}},
	}
	e := mine.Evaluate(p, &mine.Schedule{Parcels: []mine.Parcel{{Block: 0, Fraction: 0.5}, {Block: 2, Fraction: 0.5}, {Block: 3, Period: 1, Fraction: 1}}})
	if len(e.Violations) != 1 || e.Violations[0].Kind != mine.BrokenSlope || e.Violations[0].Needs != 3 {
		t.Errorf("got %+v, want a broken slope under block 3", e.Violations)
	}
}

func TestToleranceForgivesRoundingOnly(t *testing.T) {
	rounded := &mine.Schedule{Parcels: []mine.Parcel{{Block: 2, Fraction: 0.99998}}}
	if mine.Evaluate(column(), rounded).Feasible() || !mine.EvaluateWithin(column(), rounded, mine.Tolerance{Fraction: 1e-4}).Feasible() {
		t.Error("a fraction of 0.99998 must pass at 1e-4, and fail the strict check")
	}
}
