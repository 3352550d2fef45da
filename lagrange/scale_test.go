package lagrange_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

// withReclaimLimit adds a row that counts only a flow.
func withReclaimLimit(p *mine.Problem) *mine.Problem {
	for _, flow := range p.Flows {
		for t := range p.Periods {
			p.Rows = append(p.Rows, mine.Row{Name: "reclaim", Period: t, Min: math.Inf(-1), Max: math.Pi / 5, Terms: []mine.Term{{Quantity: len(flow.Amount) - 1, Period: t, Factor: 1}}})
		}
	}
	return p
}

func scaleRow(row *mine.Row, factor float64) {
	row.Min, row.Max, row.Penalty = factor*row.Min, factor*row.Max, row.Penalty/factor
	for i := range row.Terms {
		row.Terms[i].Factor *= factor
	}
	for i := range row.Entries {
		row.Entries[i].Amount *= factor
	}
}

func scaleMoney(p *mine.Problem, factor float64) {
	for _, q := range p.Quantities {
		for t := range q.Price {
			q.Price[t] *= factor
		}
	}
	for r := range p.Rows {
		p.Rows[r].Penalty *= factor
	}
}

func TestUnitsNeverChangeTheBound(t *testing.T) {
	flows := 0
	for seed := range uint64(500) {
		generate := func() *mine.Problem { return withReclaimLimit(tinymine.New(seed, 40)) }
		want := bound(t.Context(), t, generate(), lagrange.DefaultSettings())
		flows += len(generate().Flows)
		for _, factor := range []float64{math.E * 1e7, 1e-7 / math.E} {
			money, oneRow, reclaim := generate(), generate(), generate()
			scaleMoney(money, factor)
			scaleRow(&oneRow.Rows[int(seed)%len(oneRow.Rows)], factor)
			for r := max(slices.IndexFunc(reclaim.Rows, func(row mine.Row) bool { return row.Name == "reclaim" }), 0); r < len(reclaim.Rows); r++ {
				scaleRow(&reclaim.Rows[r], factor)
			}
			for name, c := range map[string]struct {
				*mine.Problem
				unit float64
			}{"money": {money, factor}, "one row": {oneRow, 1}, "the last rows": {reclaim, 1}} {
				got := bound(t.Context(), t, c.Problem, lagrange.DefaultSettings())
				if got.Stop != want.Stop || got.Stop == lagrange.Converged && math.Abs(got.Bound/c.unit-want.Bound) > 1e-6*max(math.Abs(want.Bound), 1) {
					t.Errorf("%s with %s times %g: %s at %v, want %s at %v", c.Name, name, factor, got.Stop, got.Bound/c.unit, want.Stop, want.Bound)
				}
			}
		}
	}
	if flows < 30 {
		t.Errorf("only %d mines have a stockpile", flows)
	}
}
