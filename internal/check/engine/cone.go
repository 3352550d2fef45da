package engine

// Problem: a good closure, not always the best.
//
// Method: the floating cone (Sahni 1996, chapter 3). From the top down, mine
// each positive block with all that it still needs if together they pay, and
// repeat until none does. It misses blocks that pay only by sharing their waste.

import (
	"context"
	"slices"

	"github.com/pitplan/pitplan/upc"
)

func floatingCone(ctx context.Context, p Problem, _ bool) ([]bool, []upc.Flow, error) {
	pit, order := make([]bool, len(p.Weights)), p.bottomUp()
	var cone, scratch []int32
	for grew := true; grew; {
		grew = false
		for _, apex := range slices.Backward(order) {
			if pit[apex] || p.Weights[apex] <= 0 {
				continue
			}
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			var weight int64
			cone, pit[apex] = append(cone[:0], apex), true
			for i := 0; i < len(cone); i++ {
				weight += p.Weights[cone[i]]
				for _, v := range p.Graph.Needs(cone[i], &scratch) {
					if !pit[v] {
						cone, pit[v] = append(cone, v), true
					}
				}
			}
			for _, v := range cone {
				pit[v] = weight > 0
			}
			grew = grew || weight > 0
		}
	}
	return pit, nil, nil
}
