package engine

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/upc"
)

// In Figure 2 of Lerchs and Grossmann, every block costs 4 but for a band of four on each bench.
func TestLerchsAndGrossmannsSection(t *testing.T) {
	const columns, benches = 18, 8
	weights := slices.Repeat([]int64{-4}, columns*benches)
	for bench := range benches {
		band := [][]int64{{8, 12, 12, 0}, {0, 12, 12, 8}}[bench%2]
		copy(weights[(benches-1-bench)*columns+4+bench/2:], band)
	}
	p := onGrid(t, columns, 1, benches, cross, weights)
	if weight, blocks := measure(p, agree(t, p, true)); weight != 108 || blocks != 36 {
		t.Errorf("got %d in %d blocks, want 108 in 36", weight, blocks)
	}
}

// Sahni's 3 by 3 by 3 ore body, in the 7 by 7 by 3 model that its slopes need.
func TestSahnisExample(t *testing.T) {
	weights := slices.Repeat([]int64{-1}, 7*7*3)
	for cell, weight := range map[[3]int]int64{{2, 4, 0}: 10, {4, 4, 0}: 10, {4, 2, 1}: 8, {4, 4, 1}: 8} {
		weights[cell[0]+7*(cell[1]+7*cell[2])] = weight
	}
	p := onGrid(t, 7, 7, 3, cross, weights)
	kept := 0
	count := bounded(func(_ context.Context, inner Problem, _ bool) ([]bool, []upc.Flow, error) {
		kept = len(inner.Weights)
		return make([]bool, kept), nil, nil
	})
	if _, _, err := count(t.Context(), p, false); err != nil || kept != 36 {
		t.Errorf("bounding keeps %d blocks, and the thesis 36: %v", kept, err)
	}
	// The two blocks of 8 pay for the nine above them. The blocks of 10 lie too deep.
	if weight, blocks := measure(p, agree(t, p, false)); weight != 7 || blocks != 11 {
		t.Errorf("got %d in %d blocks, want 7 in 11", weight, blocks)
	}
}

func TestWarmStartPushesStraightUp(t *testing.T) {
	p := onGrid(t, 3, 1, 3, cross, []int64{0, 9, 0, -1, -2, -1, -1, -3, -1})
	net, err := newNetwork(p)
	if err != nil {
		t.Fatal(err)
	}
	pushStraightUp(net, p)
	if want := []int64{0, 0, 0, -1, 0, -1, -1, 4, -1}; !slices.Equal(net.excess, want) {
		t.Errorf("got %v, want %v", net.excess, want)
	}
}

func TestWriteDIMACS(t *testing.T) {
	var text strings.Builder
	if err := WriteDIMACS(&text, fromLists(t, [][]int32{{1, 2}, {}, {}}, []int64{550, -200, 0}), 100); err != nil {
		t.Fatal(err)
	}
	want := "c pit value = (11 - maximum flow) * 0.5\np max 5 4\nn 4 s\nn 5 t\na 4 1 11\na 1 2 12\na 1 3 12\na 2 5 4\n"
	if _, got, _ := strings.Cut(text.String(), "\n"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
