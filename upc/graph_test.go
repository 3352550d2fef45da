package upc_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/upc"
)

// randomGrid returns a patterned graph and the same arcs spelled out.
func randomGrid(t *testing.T, rng *rand.Rand) (*upc.Graph, [][]int32) {
	nx, ny, nz := 1+rng.Int32N(9), 1+rng.Int32N(9), 1+rng.Int32N(5)
	patterns := make([][]upc.Offset, 1+rng.IntN(3))
	for i := range patterns {
		for range rng.IntN(7) {
			if o := (upc.Offset{DX: rng.Int32N(6) - 2, DY: rng.Int32N(5) - 3, DZ: 1 + rng.Int32N(4)}); !slices.Contains(patterns[i], o) {
				patterns[i] = append(patterns[i], o)
			}
		}
	}
	lists, patternOf := make([][]int32, nx*ny*nz), make([]uint8, nx*ny*nz)
	for cell := range nx * ny * nz {
		patternOf[cell] = uint8(rng.IntN(len(patterns)))
		for _, o := range patterns[patternOf[cell]] {
			if x, y, z := cell%nx+o.DX, cell/nx%ny+o.DY, cell/nx/ny+o.DZ; x >= 0 && x < nx && y >= 0 && y < ny && z < nz {
				lists[cell] = append(lists[cell], x+nx*(y+ny*z))
			}
		}
	}
	g, err := upc.NewGrid(int(nx), int(ny), int(nz), patterns, patternOf)
	if err != nil {
		t.Fatal(err)
	}
	return g, lists
}

func TestGridEqualsItsArcsSpelledOut(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 4))
		grid, lists := randomGrid(t, rng)
		explicit := mustGraph(t, lists)
		for step := range 5 {
			var scratch, unused []int32
			for v := range int32(grid.Nodes()) {
				got, want := slices.Sorted(slices.Values(grid.Needs(v, &scratch))), slices.Sorted(slices.Values(explicit.Needs(v, &unused)))
				if !slices.Equal(got, want) {
					t.Fatalf("seed %d, step %d: node %d needs %v, want %v", seed, step, v, got, want)
				}
			}
			weights := randomWeights(rng, grid.Nodes())
			if !slices.Equal(mustClosure(t, grid, weights), mustClosure(t, explicit, weights)) {
				t.Fatalf("seed %d, step %d: the closures differ", seed, step)
			}
			if rng.IntN(2) == 0 {
				grid, explicit = grid.Reverse(), explicit.Reverse()
				continue
			}
			var nodes []int32
			for _, v := range rng.Perm(grid.Nodes())[:grid.Nodes()*3/4] {
				nodes = append(nodes, int32(v))
			}
			grid, explicit = grid.Subgraph(nodes), explicit.Subgraph(nodes)
		}
	}
}

func TestMalformedGraphsAreRefused(t *testing.T) {
	if _, err := upc.NewGraph([]int32{0, 1}, []int32{1}); err == nil {
		t.Error("an arc to a missing node was accepted")
	}
	if _, err := upc.NewGraph([]int32{0, 2}, []int32{0}); err == nil {
		t.Error("a start beyond the arcs was accepted")
	}
	if _, err := upc.NewGrid(2, 2, 2, [][]upc.Offset{{{DX: 1}}}, nil); err == nil {
		t.Error("a level offset was accepted")
	}
}

func TestNeedsTakesANilScratch(t *testing.T) {
	g, err := upc.NewGrid(1, 1, 3, [][]upc.Offset{{{DZ: 1}}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, g := range []*upc.Graph{g, g.Subgraph([]int32{0, 1})} {
		if got := g.Needs(0, nil); !slices.Equal(got, []int32{1}) {
			t.Errorf("node 0 needs %v", got)
		}
	}
}
