package engine

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/check/flowproof"
	_ "github.com/pitplan/pitplan/testdata/seeded"
	"github.com/pitplan/pitplan/upc"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func fromLists(t failer, lists [][]int32, weights []int64) Problem {
	g, err := upc.FromLists(lists)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return Problem{Graph: g, Weights: weights}
}

func onGrid(t failer, nx, ny, nz int, pattern []upc.Offset, weights []int64) Problem {
	g, err := upc.NewGrid(nx, ny, nz, [][]upc.Offset{pattern}, nil)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return Problem{Graph: g, Weights: weights, Place: func(v int) [3]int { return [3]int{v % nx, v / nx % ny, v / (nx * ny)} }}
}

// cross is the block above and its four neighbours.
var cross = []upc.Offset{{DZ: 1}, {DX: -1, DZ: 1}, {DX: 1, DZ: 1}, {DY: -1, DZ: 1}, {DY: 1, DZ: 1}}

func measure(p Problem, pit []bool) (weight int64, nodes int) {
	for v, in := range pit {
		if in {
			weight, nodes = weight+p.Weights[v], nodes+1
		}
	}
	return weight, nodes
}

func closed(p Problem, pit []bool) bool {
	closure := slices.Clone(pit)
	p.Graph.Close(closure)
	return slices.Equal(closure, pit)
}

func bruteForce(p Problem) []bool {
	best, set := make([]bool, len(p.Weights)), make([]bool, len(p.Weights))
	for bits := range 1 << len(set) {
		for v := range set {
			set[v] = bits>>v&1 == 1
		}
		weight, nodes := measure(p, set)
		if most, fewest := measure(p, best); (weight > most || weight == most && nodes < fewest) && closed(p, set) {
			copy(best, set)
		}
	}
	return best
}

// agree demands one proved pit of every exact engine, and a closure worth no
// more of the heuristic. The section engine takes part only if isSection.
func agree(t failer, p Problem, isSection bool) []bool {
	t.Helper()
	ctx, weights := context.Background(), slices.Clone(p.Weights)
	var want []bool
	for _, e := range All() {
		if e.Name == "section" && !isSection {
			continue
		}
		if e.Heuristic {
			pit, err := e.Solve(ctx, p)
			got, _ := measure(p, pit)
			if best, _ := measure(p, want); err != nil || !closed(p, pit) || got < 0 || got > best {
				t.Fatalf("%s gives %d against an optimum of %d: %v", e.Name, got, best, err)
			}
			continue
		}
		pit, flows, err := e.Prove(ctx, p)
		if err == nil {
			err = flowproof.Check(p.Graph, weights, pit, flows)
		}
		if want == nil {
			want = pit
		}
		if err != nil || !slices.Equal(pit, want) {
			t.Fatalf("%s differs or is not proved: %v", e.Name, err)
		}
	}
	return want
}

// Small weights give many ties and zeros, and free arcs give cycles, loops and repeats.
func TestEnginesMatchBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.Int32Range(0, 10).Draw(t, "nodes")
		lists, weights := make([][]int32, n), make([]int64, n)
		for v := range lists {
			lists[v] = rapid.SliceOfN(rapid.Int32Range(0, n-1), 0, 3).Draw(t, "needs")
			weights[v] = rapid.Int64Range(-4, 4).Draw(t, "weight")
		}
		p := fromLists(t, lists, weights)
		if got, want := agree(t, p, false), bruteForce(p); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// randomClosure is the generator of Chandran and Hochbaum 2009, section 6.3.
func randomClosure(t failer, seed uint64, nodes int, arcChance, weightChance float64, largest int64) Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	lists, weights := make([][]int32, nodes), make([]int64, nodes)
	for v := range lists {
		for u := range nodes {
			if u != v && random.Float64() < arcChance {
				lists[v] = append(lists[v], int32(u))
			}
		}
		if random.Float64() < weightChance {
			weights[v] = random.Int64N(2*largest+1) - largest
		}
	}
	return fromLists(t, lists, weights)
}

// eachClass visits the nine classes: three densities of arcs by three of weighted nodes.
func eachClass(visit func(name string, arcChance, weightChance float64)) {
	for _, arcChance := range []float64{0.005, 0.05, 0.5} {
		for _, weightChance := range []float64{0.01, 0.1, 1} {
			visit(fmt.Sprintf("arcs=%g,weighted=%g", arcChance, weightChance), arcChance, weightChance)
		}
	}
}

func TestEnginesAgreeOnTheNineClasses(t *testing.T) {
	eachClass(func(name string, arcChance, weightChance float64) {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(6) {
				agree(t, randomClosure(t, seed, 128<<(seed%3), arcChance, weightChance, 10_000), false)
			}
		})
	})
}

func BenchmarkNineClasses(b *testing.B) {
	eachClass(func(name string, arcChance, weightChance float64) {
		p := randomClosure(b, 1, 2048, arcChance, weightChance, 10_000)
		for _, e := range All() {
			if e.Name == "section" {
				continue
			}
			b.Run(name+"/"+e.Name, func(b *testing.B) {
				for b.Loop() {
					if _, err := e.Solve(b.Context(), p); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	})
}

func TestTheLargestWeightsSurviveCycles(t *testing.T) {
	for seed := range uint64(300) {
		nodes := 4 + int(seed%30)
		agree(t, randomClosure(t, seed, nodes, 2/float64(nodes), 1, 1<<62/int64(nodes+1)), false)
	}
}

func randomWeights(seed uint64, nodes int, low, high int64) []int64 {
	random, weights := rand.New(rand.NewPCG(seed, 1)), make([]int64, nodes)
	for v := range weights {
		weights[v] = low + random.Int64N(high-low+1)
	}
	return weights
}

func TestEnginesAgreeOnGrids(t *testing.T) {
	steep := []upc.Offset{{DZ: 1}, {DX: -1, DZ: 2}, {DX: 1, DZ: 3}}
	for seed := range uint64(40) {
		agree(t, onGrid(t, 9, 8, 6, cross, randomWeights(seed, 9*8*6, -4, 3)), false)
		agree(t, onGrid(t, 20, 1, 8, cross, randomWeights(seed, 160, -3, 3)), true)
		agree(t, onGrid(t, 1, 20, 8, cross, randomWeights(seed, 160, -3, 3)), true)
		agree(t, onGrid(t, 20, 1, 8, steep, randomWeights(seed, 160, -3, 3)), true)
	}
}

func TestSectionRefusesWhatItCannotSolve(t *testing.T) {
	e, _ := Named("section")
	for name, p := range map[string]Problem{
		"no positions":  fromLists(t, [][]int32{{}}, []int64{1}),
		"two sections":  onGrid(t, 2, 2, 2, cross, make([]int64, 8)),
		"a flat slope":  onGrid(t, 4, 1, 2, append([]upc.Offset{{DX: 2, DZ: 1}}, cross...), make([]int64, 8)),
		"an overhanger": onGrid(t, 4, 1, 2, cross[1:], make([]int64, 8)),
	} {
		if _, err := e.Solve(t.Context(), p); !errors.As(err, new(UnsuitedError)) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestFloatingConeMissesSharedWaste(t *testing.T) {
	e, _ := Named("floating-cone")
	for waste, want := range map[int64]int64{-5: 0, -3: 5} {
		p := fromLists(t, [][]int32{{2}, {2}, {}}, []int64{4, 4, waste})
		pit, err := e.Solve(t.Context(), p)
		if got, _ := measure(p, pit); err != nil || got != want {
			t.Errorf("under %d: got %d, %v; want %d", waste, got, err, want)
		}
		if _, _, err := e.Prove(t.Context(), p); !errors.As(err, new(UnsuitedError)) {
			t.Errorf("a heuristic proved its pit: %v", err)
		}
	}
}

func TestEnginesStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := onGrid(t, 40, 40, 20, cross, randomWeights(1, 40*40*20, -4, 3))
	for _, e := range All() {
		if _, err := e.Solve(ctx, p); e.Name != "section" && !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", e.Name, err)
		}
	}
}

func TestBucketOrders(t *testing.T) {
	for _, c := range []struct {
		rule  labelRule
		order order
		want  []int32
	}{
		{highestLabel, fifo, []int32{3, 0, 1, 2}},
		{highestLabel, lifo, []int32{3, 2, 1, 0}},
		{highestLabel, wave, []int32{3, 1, 2, 0}},
		{lowestLabel, fifo, []int32{0, 1, 2, 3}},
	} {
		b := newBuckets(4, c.rule, c.order)
		for _, v := range []int32{0, 1, 3, 2, 1} {
			b.add(v, 1+v/3)
		}
		var got []int32
		for v := b.take(); v != none; v = b.take() {
			got = append(got, v)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("rule %d, order %d: got %v, want %v", c.rule, c.order, got, c.want)
		}
	}
}
