package site

import (
	"testing"

	"pgregory.net/rapid"
)

func TestBodiesMatchAFloodFill(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		side := rapid.IntRange(1, 5)
		g := &Grid{Count: [3]int{side.Draw(t, "nx"), side.Draw(t, "ny"), side.Draw(t, "nz")}}
		cells := rapid.SliceOfN(rapid.Int32Range(0, int32(g.Cells()-1)), 0, 60).Draw(t, "cells")
		left := map[[3]int]bool{}
		for _, cell := range cells {
			left[g.Index(int(cell))] = true
		}
		var flood func(at [3]int)
		flood = func(at [3]int) {
			delete(left, at)
			for face := range 6 {
				next := at
				if next[face/2] += face%2*2 - 1; left[next] {
					flood(next)
				}
			}
		}
		want := 0
		for at := range left {
			flood(at)
			want++
		}
		if got := g.bodies(cells); got != want {
			t.Fatalf("got %d bodies, want %d", got, want)
		}
	})
}
