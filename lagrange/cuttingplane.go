package lagrange

// Problem: minimise the dual function, knowing only its values and slopes.
//
// Each response is a plane under the function (Kelley, 1960). The lowest point
// of the planes is found through its dual, the best mix of the responses. Steps
// are held near the best multipliers so far by smoothing (Wentges, 1997).
//
// Invariant: the mix's value is at most the LP's, so it tells how near the bound is.

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/master"
)

// cuttingPlane lowers the bound by the cutting-plane method.
func (s *Solver) cuttingPlane(ctx context.Context) Stop {
	// The last row keeps the responses' shares from summing to more than 1; the empty schedule takes the rest.
	shareRow := int32(len(s.MasterRows()))
	mix := &master.Problem{ColumnStart: []int32{0}, ArcStart: []int32{0},
		Rows: append(slices.Clone(s.MasterRows()), master.Row{Min: math.Inf(-1), Max: 1, Above: dual.FirstPenalty * s.ValueScale * float64(1+len(s.MasterRows()))})}
	var shares []float64
	multipliers, smoothing := s.Duals(), 0.9
	for range cuttingPlaneLimit {
		r, err := s.PriceAll(ctx, multipliers)
		if err != nil {
			return unfinished(ctx)
		}
		s.countIteration()
		value, activity := s.Outcome(r)
		for row, amount := range activity {
			if amount != 0 {
				mix.Coefficients = append(mix.Coefficients, master.Coefficient{Row: int32(row), Value: amount})
			}
		}
		mix.Coefficients = append(mix.Coefficients, master.Coefficient{Row: shareRow, Value: 1})
		mix.Cost, mix.ArcStart = append(mix.Cost, value), append(mix.ArcStart, 0)
		mix.ColumnStart = append(mix.ColumnStart, int32(len(mix.Coefficients)))
		solution := master.Solve(ctx, mix, master.Point{Z: append(shares, 0)})
		if s.Bound-solution.Value <= cuttingPlaneTolerance*s.Size(s.Bound) {
			return Converged
		}
		shares = solution.Z
		duals := solution.Duals[:shareRow]
		// If the function still falls towards the planes' lowest point, the step was too timid.
		if s.slopeTowards(multipliers, activity, duals) < 0 {
			smoothing = max(smoothing-0.1, 0)
		} else {
			smoothing = min(smoothing+0.1*(1-smoothing), 0.999)
		}
		multipliers = dual.Blend(s.Multipliers, duals, smoothing)
	}
	return unfinished(ctx)
}

func (s *Solver) slopeTowards(multipliers, activity, target []float64) float64 {
	sum := 0.0
	for r, slope := range s.slopes(multipliers, activity) {
		sum += slope * (target[r] - multipliers[r])
	}
	return sum
}

// slopes returns the subgradient nearest to 0 that a response gives at the multipliers.
func (s *Solver) slopes(multipliers, activity []float64) []float64 {
	slopes := make([]float64, len(activity))
	for r, row := range s.MasterRows() {
		limit := min(max(activity[r], row.Min), row.Max)
		if multipliers[r] > 0 {
			limit = row.Max
		} else if multipliers[r] < 0 {
			limit = row.Min
		}
		slopes[r] = limit - activity[r]
	}
	return slopes
}
