package nested

import (
	"context"

	"github.com/pitplan/pitplan/internal/parallel"
)

// Halves is a shell's heaviest closure, and the rest. Either may be empty.
type Halves struct{ Inner, Outer []int32 }

// Whole reports whether the shell did not come apart.
func (h *Halves) Whole() bool { return h.Inner == nil || h.Outer == nil }

// Split divides shells: sets of nodes, each of which needs only itself and earlier ones. A shell is
// left alone, with a nil result, if its weights are nil. Split returns nil if all are, or if the context ends.
func (p *Parts) Split(ctx context.Context, shells [][]int32, weights [][]int64) []*Halves {
	var chosen []int
	for i := range shells {
		if weights[i] != nil {
			chosen = append(chosen, i)
		}
	}
	halves := make([]*Halves, len(shells))
	parallel.LargestFirst(p.threads, chosen, func(i int) int { return len(shells[i]) }, func(i int) {
		h, _ := p.Close(ctx, shells[i], weights[i]) // only the context can make it fail
		halves[i] = &h
	})
	if chosen == nil || ctx.Err() != nil {
		return nil
	}
	return halves
}
