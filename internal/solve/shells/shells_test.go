package shells

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	_ "github.com/pitplan/pitplan/testdata/seeded"
	"github.com/pitplan/pitplan/upc"
)

// sample is a mine with whole-number revenues and costs, by destination and block.
type sample struct {
	problem       *mine.Problem
	site          *site.Site
	revenue, cost [][]int64
}

// newSample draws the economics with draw, which returns a number below its argument.
func newSample(g *upc.Graph, netOnly bool, draw func(int) int) sample {
	n := g.Nodes()
	value := mine.Quantity{Price: []float64{1}}
	m := sample{problem: &mine.Problem{Precedence: g, Periods: 1, Air: make([]bool, n), Earliest: make([]int32, n)}, site: &site.Site{}}
	for b := range n {
		m.problem.Air[b] = draw(8) == 7
		m.problem.Earliest[b] = int32(draw(12+n) / (11 + n))
	}
	for d := range 2 {
		revenue, cost, net, barred := make([]int64, n), make([]int64, n), make([]float64, n), make([]bool, n)
		for b := range n {
			if !m.problem.Air[b] {
				revenue[b], cost[b], barred[b] = int64(draw(2)*draw(8+12*d)), int64(draw(4+6*d)), d == 1 && draw(5) == 4
			}
			if net[b] = float64(revenue[b] - cost[b]); netOnly {
				revenue[b], cost[b] = max(int64(net[b]), 0), max(-int64(net[b]), 0)
			}
		}
		m.revenue, m.cost, value.Amount = append(m.revenue, revenue), append(m.cost, cost), append(value.Amount, net)
		m.problem.Destinations = append(m.problem.Destinations, mine.Destination{Barred: barred})
	}
	m.problem.Quantities = []mine.Quantity{value}
	if !netOnly {
		m.site.Revenue = func(block, d int) float64 { return float64(m.revenue[d][block]) }
	}
	return m
}

func drawSample(t *rapid.T) sample {
	n := rapid.Int32Range(1, 12).Draw(t, "blocks")
	lists := make([][]int32, n)
	for v := range lists {
		lists[v] = rapid.SliceOfN(rapid.Int32Range(0, n-1), 0, 2).Draw(t, "needs")
	}
	g, _ := upc.FromLists(lists)
	return newSample(g, rapid.Bool().Draw(t, "netOnly"), func(n int) int { return rapid.IntRange(0, n-1).Draw(t, "number") })
}

// alone solves one factor and charge from scratch, in exact billionths.
func (m sample) alone(factor, charge float64) []bool {
	weights := make([]int64, m.problem.Blocks())
	for b := range weights {
		if m.problem.Air[b] {
			continue
		}
		weights[b] = -1e15
		for d := range m.revenue {
			if m.problem.Allows(b, d) && m.problem.Earliest[b] == 0 {
				weights[b] = max(weights[b], int64(math.Round(factor*1e9))*m.revenue[d][b]-1e9*m.cost[d][b]-int64(math.Round(charge*1e9)))
			}
		}
	}
	pit, err := upc.MaxClosure(context.Background(), m.problem.Precedence, weights)
	if err != nil {
		panic(err)
	}
	return pit
}

func pitOf(nest *Nest, k int) []bool {
	pit := make([]bool, len(nest.Shell))
	for b, shell := range nest.Shell {
		pit[b] = shell > 0 && int(shell) <= k
	}
	return pit
}

type failer interface{ Fatalf(string, ...any) }

func checkFactors(t failer, m sample, factors []float64) {
	nest, err := ForFactors(context.Background(), m.problem, m.site, factors, 3)
	if want := slices.Compact(slices.Sorted(slices.Values(factors))); err != nil || !slices.Equal(nest.Factors, want) {
		t.Fatalf("got %v, %v; want the factors %v", nest, err, want)
	}
	for k, factor := range nest.Factors {
		if !slices.Equal(pitOf(nest, k+1), m.alone(factor, 0)) {
			t.Fatalf("pit %d differs from factor %v solved alone", k+1, factor)
		}
	}
}

// Pits are nested, so a pit that holds at both ends of a range holds all through it.
func checkBreakpoints(t failer, m sample) {
	nest, err := Breakpoints(context.Background(), m.problem, m.site, 2, 3)
	if err != nil || !slices.Equal(pitOf(nest, nest.Pits()), m.alone(2, 0)) {
		t.Fatalf("the last pit is not that of the last factor: %v", err)
	}
	for k, factor := range nest.Factors {
		if !slices.Contains(nest.Shell, int32(k+1)) || !slices.Equal(pitOf(nest, k+1), m.alone(factor, 0)) {
			t.Fatalf("pit %d is no new pit, or not that of factor %v", k+1, factor)
		}
		if factor > 0 && !slices.Equal(pitOf(nest, k), m.alone(factor-1e-9, 0)) {
			t.Fatalf("a pit is missing just below factor %v", factor)
		}
	}
}

func TestEachFactorEqualsItsOwnSolve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var factors []float64
		for _, twentieths := range rapid.SliceOfN(rapid.IntRange(0, 40), 1, 12).Draw(t, "factors") {
			factors = append(factors, float64(twentieths)/20)
		}
		checkFactors(t, drawSample(t), factors)
	})
}

func TestBreakpointsMissNoPit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkBreakpoints(t, drawSample(t)) })
}

// A grid this large is divided among goroutines.
func TestShellsOfAGrid(t *testing.T) {
	g, err := upc.NewGrid(24, 24, 8, [][]upc.Offset{{{DZ: 1}, {DX: -1, DZ: 1}, {DX: 1, DZ: 1}, {DY: -1, DZ: 1}, {DY: 1, DZ: 1}}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, netOnly := range []bool{false, true} {
		m := newSample(g, netOnly, rand.New(rand.NewPCG(1, 2)).IntN)
		checkFactors(t, m, []float64{0.1, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.7, 1, 10})
		checkBreakpoints(t, m)
		// These are swept by several threads, and then too many to sweep without bisecting.
		for _, count := range []int{5 * shortestSweep, 5 * longestSweep} {
			factors := make([]float64, count)
			for i := range factors {
				factors[i] = float64(i+1) / float64(count)
			}
			checkFactors(t, m, factors)
		}
	}
}

func TestVolumeCurveMissesNoPit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawSample(t)
		nest, err := VolumeCurve(context.Background(), m.problem, 2)
		if err != nil || !slices.Equal(pitOf(nest, nest.Pits()), m.alone(1, 0)) {
			t.Fatalf("the last pit is not the ultimate pit: %v", err)
		}
		for k, charge := range nest.Penalties {
			if !slices.Equal(pitOf(nest, k+1), m.alone(1, charge)) || !slices.Equal(pitOf(nest, k), m.alone(1, charge+1e-6)) {
				t.Fatalf("pit %d does not begin at a charge of %v", k+1, charge)
			}
		}
	})
}

func TestNegativeRevenueIsACost(t *testing.T) {
	p := column(t, 10, -6)
	s := &site.Site{Revenue: func(block, _ int) float64 { return []float64{10, -5}[block] }}
	nest, err := Breakpoints(t.Context(), p, s, 1, 1)
	if err != nil || !slices.Equal(nest.Factors, []float64{0.600000001}) {
		t.Errorf("got %v, %v", nest, err)
	}
}

func TestBadFactorsAndCancellation(t *testing.T) {
	p := column(t, 10, -6)
	for _, factors := range [][]float64{nil, {-0.1}, {1, 11}, {math.NaN()}} {
		if _, err := ForFactors(t.Context(), p, &site.Site{}, factors, 1); err == nil {
			t.Errorf("%v is accepted", factors)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Breakpoints(ctx, p, &site.Site{}, 1, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// column stacks blocks of the given values, from the bottom up.
func column(t *testing.T, values ...float64) *mine.Problem {
	g, err := upc.NewGrid(1, 1, len(values), [][]upc.Offset{{{DZ: 1}}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &mine.Problem{
		Precedence: g, Periods: 1, Destinations: make([]mine.Destination, 1),
		Quantities: []mine.Quantity{{Amount: [][]float64{values}, Price: []float64{1}}},
	}
}
