package upc_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/testdata/tinymine"
	"github.com/pitplan/pitplan/upc"
)

func closure(g *upc.Graph, nodes ...int32) []bool {
	set := make([]bool, g.Nodes())
	for _, v := range nodes {
		set[v] = true
	}
	g.Close(set)
	return set
}

func everyNode(g *upc.Graph) (nodes []int32) {
	for v := range int32(g.Nodes()) {
		nodes = append(nodes, v)
	}
	return nodes
}

func TestBeyondImpliesExactlyTheFarNeeds(t *testing.T) {
	for seed := range uint64(120) {
		p := tinymine.Gridded(seed, [][3]int{{5, 3, 6}, {26, 1, 9}}[seed%2])
		d, g, sign, rise := p.Digging, p.Precedence, 1, 1+int(seed%3)
		if seed%5 < 2 {
			g, sign = g.Reverse(), -1
		}
		// The nodes are closed upward, as a pit is, and in no order.
		pit := closure(p.Precedence, 2, 7, 13, 20)
		nodes := slices.DeleteFunc(everyNode(g), func(v int32) bool { return sign < 0 && !pit[v] })
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
		beyond := g.Beyond(nodes, d.Grid, d.Cells, p.Air, sign*rise)
		for i, v := range nodes {
			needed := closure(g, v)
			far := func(w int32) bool {
				_, _, from := d.Place(v)
				_, _, to := d.Place(w)
				return needed[w] && !p.Air[v] && !p.Air[w] && sign*(to-from) >= rise
			}
			var front []int32
			for _, j := range beyond.Needs(int32(i), nil) {
				if front = append(front, nodes[j]); !far(nodes[j]) {
					t.Fatalf("%s: node %d has an arc to %d, which is no far need", p.Name, v, nodes[j])
				}
			}
			implied := closure(g, front...)
			if at := slices.IndexFunc(nodes, func(w int32) bool { return far(w) && !implied[w] }); at >= 0 {
				t.Fatalf("%s: the front %v of node %d misses %d", p.Name, front, v, nodes[at])
			}
		}
	}
}

func TestLagEqualsTheSameArcsAsLinks(t *testing.T) {
	const layers = 4
	for seed := range uint64(150) {
		p, random := tinymine.Gridded(seed, [3]int{5, 2, 5}), rand.New(rand.NewPCG(seed, 1))
		g, nodes := p.Precedence, everyNode(p.Precedence)
		lagged := g.Beyond(nodes, p.Digging.Grid, p.Digging.Cells, p.Air, 1+int(seed%3))
		if seed%4 == 0 {
			lagged = lagged.Subgraph(nodes) // with stored arcs
		}
		var links []upc.Link
		for _, v := range nodes {
			for _, w := range lagged.Needs(v, nil) {
				links = append(links, upc.Link{From: v, To: w, Back: 1})
			}
		}
		window := &upc.Window{First: make([]int32, len(nodes)), Last: slices.Repeat([]int32{layers}, len(nodes))}
		g.Delay(window.First, links, layers)
		solver, weights := upc.NewSolver(g, layers, nil), make([]int64, layers*len(nodes))
		solver.Lag(lagged)
		for range 3 { // the later solves start warm
			for i := range weights {
				weights[i] = random.Int64N(21) - 10
			}
			got, err := solver.Solve(t.Context(), weights, window)
			want, _ := upc.NewSolver(g, layers, links).Solve(t.Context(), weights, window)
			if err != nil || !slices.Equal(got, want) {
				t.Fatalf("%s: got %v (%v), want %v", p.Name, got, err, want)
			}
		}
	}
}
