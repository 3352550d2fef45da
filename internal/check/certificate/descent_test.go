package certificate

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
	"github.com/pitplan/pitplan/upc"
)

func TestProofWithADescentEqualsBruteForce(t *testing.T) {
	tighter := 0
	for seed := range uint64(200) {
		p, multipliers := tinyProblem(seed)
		free, _ := (&Tree{Nodes: []Node{{Rows: PricesOf(multipliers)}}}).Bound(t.Context(), p, 1)
		p.Digging = &mine.Digging{Grid: [3]int{1, 1, 7}, Descent: 1 + int(seed/2%3)}
		if seed%7 == 0 {
			p.Digging.Cells = []int32{2, 0, 5, 1, 3, 6, 4}
		}
		if seed >= 16 && p.Groups == nil {
			continue // brute force is quick only with groups
		}
		want := lagrangian(p, multipliers)
		if got, err := New(p, want, multipliers).Verify(t.Context(), p); err != nil || math.Abs(got-want) > 1e-11 {
			t.Errorf("seed %d: proved %v (%v), want %v", seed, got, err, want)
		}
		if want < free-1e-6 {
			tighter++
		}
	}
	if tighter < 10 {
		t.Errorf("the descent lowered only %d bounds", tighter)
	}
}

func TestASuggestedLagIsNotTrusted(t *testing.T) {
	// In one column: rock that needs sky and the rock above that, and then rock that nothing needs.
	graph, _ := upc.FromLists([][]int32{{1, 2, 3}, nil, nil, nil, nil})
	p := &mine.Problem{Precedence: graph, Air: []bool{false, false, true, false, false}, Digging: &mine.Digging{Grid: [3]int{1, 1, 5}, Descent: 2}}
	n := &network{graph: graph, first: make([]int32, 5), descent: newDescent(p, []int32{0, 1, 2, 3, 4})}
	n.descent.suggested, _ = upc.FromLists([][]int32{{1, 2, 4}, {3}, {4}, nil, nil})
	if n.delay(2); slices.Max(n.first) > 0 {
		t.Errorf("false lags gave the first periods %v", n.first)
	}
	for to := int32(1); to < 5; to++ {
		if got := n.arcs()(5, to); got != (to == 3) {
			t.Errorf("a lagged arc to block %d: got %v", to, got)
		}
	}
}

func TestOnlyARuleChangesTheHashAndFormat(t *testing.T) {
	p := tinymine.New(3, 1)
	plain, seen := Hash(p), map[string]bool{}
	if p.Digging = (&mine.Digging{Grid: [3]int{1, 1, 1}, Width: [2]int{1, 1}}); Hash(p) != plain || New(p, 0, nil).Format != 1 {
		t.Error("a grid without a rule changed the certificate")
	}
	for _, d := range []mine.Digging{
		{Grid: [3]int{1, 1, 1}, Descent: 1}, {Grid: [3]int{1, 1, 1}, Descent: 2},
		{Grid: [3]int{1, 1, 1}, Width: [2]int{2, 1}}, {Grid: [3]int{1, 1, 1}, Width: [2]int{1, 2}},
		{Grid: [3]int{2, 1, 1}, Cells: []int32{0}, Descent: 1}, {Grid: [3]int{2, 1, 1}, Cells: []int32{1}, Descent: 1},
	} {
		p.Digging = &d
		c := New(p, 0, nil)
		if c.Hash == plain || seen[c.Hash] || c.Format != 2 {
			t.Errorf("%+v: format %d, and a hash that may not be its own", d, c.Format)
		}
		seen[c.Hash], c.Format = true, 1
		if _, err := c.Verify(t.Context(), p); err == nil || !strings.Contains(err.Error(), "needs format 2") {
			t.Errorf("%+v as format 1: %v", d, err)
		}
	}
	// Stored certificates hold this encoding.
	if got, want := Hash(p), "sha256:a3efdec2721e5ba218569f66f7ed8b923c6d3cba2dd2545ce67c41537cc97350"; got != want {
		t.Errorf("the hash is %s, want %s", got, want)
	}
}
