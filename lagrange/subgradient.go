package lagrange

// Problem: minimise the dual function with no model of it at all.
//
// Polyak's step aims at a target some way below the best bound, and the way is
// halved whenever the bound stops falling. Directions are averaged to damp the
// zigzag (Camerini, Fratta and Maffioli, 1975), and each row is measured by its
// own scale and discount.

import (
	"context"

	"github.com/pitplan/pitplan/internal/solve/dual"
)

// subgradient lowers the bound by subgradient steps.
func (s *Solver) subgradient(ctx context.Context) Stop {
	metric, direction := make([]float64, len(s.Rows)), make([]float64, len(s.Rows))
	for r, row := range s.Rows {
		metric[r] = s.Problem.Discount(s.Problem.Rows[r].Period) / (row.Scale * row.Scale)
	}
	multipliers, ambition, idle := s.Duals(), 1.0, 0
	for range subgradientLimit {
		before := s.Bound
		r, err := s.PriceAll(ctx, multipliers)
		if err != nil {
			return unfinished(ctx)
		}
		s.countIteration()
		size := s.Size(s.Bound)
		if s.Bound-s.Value() <= subgradientTolerance*size {
			return Converged
		}
		if idle++; s.Bound < before {
			idle = 0
		} else if idle == subgradientPatience {
			ambition, idle = ambition/2, 0
		}
		_, activity := s.Outcome(r)
		slopes := s.slopes(multipliers, activity)
		direction = dual.Blend(direction, slopes, deflection)
		length := 0.0
		for r, slope := range slopes {
			length += metric[r] * slope * slope
		}
		if length == 0 {
			return Converged
		}
		target := s.Bound - ambition*min(s.Bound-s.Value(), 0.1*size)
		next := make([]float64, len(multipliers))
		for row := range next {
			next[row] = s.MasterRows()[row].Clamp(multipliers[row] - (r.Bound-target)/length*metric[row]*direction[row])
		}
		multipliers = next
	}
	return unfinished(ctx)
}
