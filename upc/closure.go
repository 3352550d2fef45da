package upc

import (
	"context"
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/internal/hugepage"
)

// sky labels a node of weight 0 that needs only sky. No flow can end there, so it takes no part.
const sky = lifted - 1

// MaxClosure returns the smallest closure of maximum weight. If the context ends
// first, it returns the context's error.
//
// It uses one thread. Solving two halves of a grid apart gains nothing: the warm
// pass that joins them has to label every tree again, and takes 75% to 100% of a cold solve.
func MaxClosure(ctx context.Context, g *Graph, weights []int64) ([]bool, error) {
	if len(weights) != g.nodes {
		return nil, fmt.Errorf("upc: %d weights for %d nodes", len(weights), g.nodes)
	}
	var total magnitude
	for _, w := range weights {
		total.add(w)
	}
	if total.overflows() {
		return nil, ErrOverflow
	}
	s := NewSolver(g, 1, nil)
	s.once = true
	hugepage.Advise(s.label) // but not the forest, most of which is never touched
	s.begin(ctx, weights)
	closure := make([]bool, g.nodes)
	anySky, uniform := false, g.isUniform()
	if uniform {
		anySky = s.markSky(closure)
	}
	for v := s.width - 1; v >= 0; v-- {
		if weights[v] > 0 {
			if err := s.visit(v); err != nil {
				return nil, err
			}
		} else if !uniform && weights[v] == 0 && !s.isPlanted(v) && s.needsOnlySky(v) {
			s.label[v], anySky = sky, true
		}
	}
	for v, label := range s.label {
		closure[v] = label == lifted
	}
	if anySky {
		g.Close(closure)
	}
	return closure, nil
}

func (s *Solver) needsOnlySky(v int32) bool {
	for _, head := range s.graph.Needs(v, &s.scratch) {
		if s.label[head] != sky {
			return false
		}
	}
	return true
}

// markSky labels all the sky of a uniform grid at once, and reports whether there is any.
func (s *Solver) markSky(scratch []bool) (found bool) {
	if !slices.Contains(s.weights, 0) {
		return false
	}
	for v, w := range s.weights {
		scratch[v] = w != 0
	}
	s.graph.grid.close(scratch, !s.graph.grid.reversed)
	for v, solid := range scratch {
		if !solid {
			s.label[v], found = sky, true
		}
	}
	return found
}
