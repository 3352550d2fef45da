package lagrange_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/check/lpmodel"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
	"github.com/pitplan/pitplan/upc"
)

// binnedMine is a section of blocks of about 70,000 t, with a mill, a dump and a stockpile whose bins keep tonnes and grade.
func binnedMine(seed uint64, bins int) *mine.Problem {
	const width, blocks, periods, mill, pile = 25, 150, 10, 0, 2
	random := rand.New(rand.NewPCG(seed, 14))
	p := &mine.Problem{Name: fmt.Sprint("binned ", seed), Periods: periods, DiscountRate: 0.1, Destinations: make([]mine.Destination, 3)}
	quantity := func(price []float64) int {
		p.Quantities = append(p.Quantities, mine.Quantity{Price: price, Amount: [][]float64{make([]float64, blocks), make([]float64, blocks), make([]float64, blocks)}})
		return len(p.Quantities) - 1
	}
	rows := func(name string, most float64, terms func(t int) []mine.Term) {
		for t := range periods {
			p.Rows = append(p.Rows, mine.Row{Name: name, Period: t, Min: math.Inf(-1), Max: most, Terms: terms(t)})
		}
	}
	sum := func(quantity, first, last int, factor float64) (terms []mine.Term) {
		for t := first; t <= last; t++ {
			terms = append(terms, mine.Term{Quantity: quantity, Period: t, Factor: factor})
		}
		return terms
	}
	cash, moved, milled := quantity(slices.Repeat([]float64{1}, periods)), quantity(nil), quantity(nil)
	rows("movement", 1.5e6, func(t int) []mine.Term { return sum(moved, t, t, 1) })
	rows("feed", 5e5, func(t int) []mine.Term { return sum(milled, t, t, 1) })
	for bin := range bins {
		added, metal, reclaimed := quantity(nil), quantity(nil), quantity(nil)
		stated := (float64(bin) + 0.5) / float64(bins)
		flow := mine.Flow{Name: fmt.Sprint("bin ", bin), Max: 5e5, Amount: make([]float64, 3+3*bins)}
		flow.Amount[cash], flow.Amount[milled], flow.Amount[reclaimed] = 20*stated-4.3, 1, 1
		p.Flows = append(p.Flows, flow)
		rows(flow.Name+" balance", 0, func(t int) []mine.Term { return append(sum(reclaimed, 0, t, 1), sum(added, 0, t-1, -1)...) })
		rows(flow.Name+" grade", 0, func(t int) []mine.Term { return append(sum(added, 0, t, stated), sum(metal, 0, t, -1)...) })
	}
	needs := make([][]int32, blocks)
	for b := range blocks {
		for x := max(b%width-1, 0); x <= min(b%width+1, width-1) && b >= width; x++ {
			needs[b] = append(needs[b], int32(b/width*width-width+x))
		}
		tonnes, grade := 6e4+2e4*random.Float64(), random.Float64()
		for d := range p.Destinations {
			p.Quantities[cash].Amount[d][b], p.Quantities[moved].Amount[d][b] = -tonnes, tonnes
		}
		p.Quantities[cash].Amount[mill][b], p.Quantities[milled].Amount[mill][b] = tonnes*(20*grade-5), tonnes
		added := 3 + 3*int(grade*float64(bins))
		p.Quantities[added].Amount[pile][b], p.Quantities[added+1].Amount[pile][b] = tonnes, tonnes*grade
	}
	p.Precedence, _ = upc.FromLists(needs)
	return p
}

func TestManyBinsEqualCLPOnAnyThreads(t *testing.T) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	for seed, bins := range []int{1, 7, 20, 40} {
		p := binnedMine(uint64(seed), bins)
		lp, err := lpmodel.Solve(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		got := bound(t.Context(), t, p, lagrange.DefaultSettings())
		if got.Stop != lagrange.Converged || math.Abs(got.Bound/lp.Value-1) > 1e-6 || math.Abs(mine.Evaluate(p, got.Fractional).NPV/lp.Value-1) > 1e-6 {
			t.Errorf("%d bins: %s at %v, but CLP gives %v", bins, got.Stop, got.Bound, lp.Value)
		}
		if slices.Max(slices.Concat(got.Fractional.Levels...)) < 1e4 {
			t.Errorf("%d bins: nothing is reclaimed", bins)
		}
		if _, err := certificate.New(p, got.Bound, got.Multipliers).Verify(t.Context(), p); err != nil {
			t.Errorf("%d bins: %v", bins, err)
		}
		if !reflect.DeepEqual(got, bound(t.Context(), t, p, lagrange.Settings{Method: lagrange.Bundle, Threads: 3})) {
			t.Errorf("%d bins: the threads change the result", bins)
		}
	}
}

func TestSlackRowsAreSolvedUpToTheLimitAndRefusedBeyond(t *testing.T) {
	p := tinymine.New(1, 40)
	want := bound(t.Context(), t, p, lagrange.DefaultSettings())
	for len(p.Rows) < presolve.MaxRows {
		p.Rows = append(p.Rows, mine.Row{Name: fmt.Sprint(len(p.Rows)), Min: math.Inf(-1), Max: 1e6, Terms: p.Rows[0].Terms})
	}
	if got := bound(t.Context(), t, p, lagrange.DefaultSettings()); got.Stop != lagrange.Converged || math.Abs(got.Bound-want.Bound) > 1e-6*want.Bound {
		t.Errorf("%s at %v, want %v", got.Stop, got.Bound, want.Bound)
	}
	p.Rows = append(p.Rows, p.Rows[0])
	if _, err := lagrange.Bound(t.Context(), p, lagrange.DefaultSettings()); !fault.Is(err) || !strings.Contains(err.Error(), "use fewer periods") {
		t.Errorf("error %v", err)
	}
}
