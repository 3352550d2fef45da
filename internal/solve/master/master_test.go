package master_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/solve/master"
	_ "github.com/pitplan/pitplan/testdata/seeded"
)

// problems are small and whole-numbered, so most are degenerate.
func problems(t *rapid.T) *master.Problem {
	number := func(low, high int, name string) float64 { return float64(rapid.IntRange(low, high).Draw(t, name)) }
	p := &master.Problem{ColumnStart: []int32{0}, ArcStart: []int32{0}}
	for range rapid.IntRange(0, 5).Draw(t, "rows") {
		low := number(-3, 4, "min")
		row := master.Row{Min: low, Max: low + number(0, 4, "range"), Below: number(0, 50, "below"), Above: number(0, 50, "above")}
		switch rapid.IntRange(0, 2).Draw(t, "sides") {
		case 0:
			row.Min = math.Inf(-1)
		case 1:
			row.Max = math.Inf(1)
		}
		p.Rows, p.Carries = append(p.Rows, row), append(p.Carries, len(p.Rows) > 0 && rapid.Bool().Draw(t, "carries"))
	}
	variables := rapid.IntRange(1, 25).Draw(t, "variables")
	for range variables {
		p.Cost = append(p.Cost, number(-5, 5, "cost"))
		for r := range p.Rows {
			p.Coefficients = append(p.Coefficients, master.Coefficient{Row: int32(r), Value: number(-2, 3, "coefficient")})
		}
		p.Heads = append(p.Heads, rapid.SliceOfN(rapid.Int32Range(0, int32(variables)-1), 0, 2).Draw(t, "heads")...)
		p.ColumnStart, p.ArcStart = append(p.ColumnStart, int32(len(p.Coefficients))), append(p.ArcStart, int32(len(p.Heads)))
	}
	return p
}

func explicit(p *master.Problem) *clp.LP {
	lp, rows := &clp.LP{}, make([][]clp.Term, len(p.Rows))
	for i, cost := range p.Cost {
		lp.AddColumn(cost, 0, 1)
		column := make([]float64, len(p.Rows))
		for _, c := range p.Column(int32(i)) {
			column[c.Row] += c.Value
		}
		for r := range column {
			if p.Carries[r] {
				column[r] += column[r-1]
			}
			rows[r] = append(rows[r], clp.Term{Column: i, Value: column[r]})
		}
	}
	for i := range p.Cost {
		for _, head := range p.Above(int32(i)) {
			lp.AddRow(math.Inf(-1), 0, clp.Term{Column: i, Value: 1}, clp.Term{Column: int(head), Value: -1})
		}
	}
	for r, row := range p.Rows {
		below, above := lp.AddColumn(-row.Below, 0, math.Inf(1)), lp.AddColumn(-row.Above, 0, math.Inf(1))
		lp.AddRow(row.Min, row.Max, append(rows[r], clp.Term{Column: below, Value: 1}, clp.Term{Column: above, Value: -1})...)
	}
	return lp
}

func TestOptimumEqualsCLPFromAnyStart(t *testing.T) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	rapid.Check(t, func(rt *rapid.T) {
		p := problems(rt)
		start, level := make([]float64, len(p.Cost)), rapid.SampledFrom([]float64{0, 0.3, 1}).Draw(rt, "start")
		for i := range start {
			start[i] = level
		}
		want, err := clp.Solve(t.Context(), explicit(p))
		if err != nil {
			rt.Fatal(err)
		}
		// A stale basis must do no harm.
		got := master.Solve(t.Context(), p, master.Point{Z: start,
			Groups: rapid.SliceOf(rapid.Int32Range(0, 4)).Draw(rt, "groups"), Tight: rapid.SliceOf(rapid.Bool()).Draw(rt, "tight")})
		spelled := master.Solve(t.Context(), p.SpelledOut(), master.Point{Z: start})
		if math.Abs(got.Value-want.Objective) > 1e-6 || math.Abs(spelled.Value-want.Objective) > 1e-6 {
			rt.Fatalf("value %v, or %v spelled out, but CLP gives %v", got.Value, spelled.Value, want.Objective)
		}
		for i, z := range got.Z {
			for _, head := range p.Above(int32(i)) {
				if z < 0 || z > got.Z[head]+1e-9 {
					rt.Fatalf("z[%d] = %v passes z[%d] = %v", i, z, head, got.Z[head])
				}
			}
		}
	})
}
