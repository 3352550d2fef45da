package upc

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestClosingByRunsMatchesClosingByArcs(t *testing.T) {
	offsets := rapid.Custom(func(t *rapid.T) Offset {
		return Offset{rapid.Int32Range(-4, 4).Draw(t, "dx"), rapid.Int32Range(-3, 3).Draw(t, "dy"), rapid.Int32Range(1, 3).Draw(t, "dz")}
	})
	rapid.Check(t, func(t *rapid.T) {
		side := rapid.IntRange(1, 7)
		grid, err := NewGrid(side.Draw(t, "nx"), side.Draw(t, "ny"), side.Draw(t, "nz"), [][]Offset{rapid.SliceOfN(offsets, 0, 5).Draw(t, "pattern")}, nil)
		if err != nil {
			t.Fatal(err)
		}
		seeds := rapid.SliceOf(rapid.IntRange(0, grid.Nodes()-1)).Draw(t, "seeds")
		for _, g := range []*Graph{grid, grid.Reverse()} {
			lists, got := make([][]int32, g.Nodes()), make([]bool, g.Nodes())
			for v := range lists {
				lists[v] = g.Needs(int32(v), nil)
			}
			for _, v := range seeds {
				got[v] = true
			}
			want := slices.Clone(got)
			listed, _ := FromLists(lists)
			listed.Close(want)
			if g.Close(got); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}
