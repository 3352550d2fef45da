package lagrange

// The master may miss a hard row at a penalty, so it always has a solution. This
// file raises the penalty until the rows are met, or proves that they cannot be.

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/solve/dual"
)

// Solve solves the LP relaxation by the bundle method, to a relative tolerance. When it
// is Infeasible, the solver's Multipliers prove that, and its schedule is the nearest miss.
func (s *Solver) Solve(ctx context.Context, tolerance float64) Stop {
	// A value this low is mostly penalty, so it is time to ask whether the rows can be met at all.
	stop := s.converge(ctx, tolerance, func() bool { return s.Bound < s.Floor() && !s.Feasible() })
	if s.Feasible() {
		return stop
	}
	return s.raisePenalty(ctx, tolerance)
}

// Improve solves the relaxation in which hard rows may be missed at a heavy
// penalty, but counts as Converged once its bound is below the cutoff.
func (s *Solver) Improve(ctx context.Context, tolerance, cutoff float64) Stop {
	return s.converge(ctx, tolerance, func() bool { return s.Bound <= cutoff })
}

// MeetRows follows Improve, and makes the fractional schedule meet the hard rows if it can.
func (s *Solver) MeetRows(ctx context.Context, tolerance float64) Stop {
	if s.Feasible() {
		return Converged
	}
	stop := s.raisePenalty(ctx, tolerance)
	if stop == Infeasible {
		s.SeekValue(dual.FirstPenalty)
		s.Bound, s.Multipliers = math.Inf(1), nil
	}
	return stop
}

func (s *Solver) raisePenalty(ctx context.Context, tolerance float64) Stop {
	if ctx.Err() == nil && s.provesInfeasible(ctx) {
		return Infeasible
	}
	for penalty := penaltyStep * dual.FirstPenalty; penalty <= mostPenalty && ctx.Err() == nil; penalty *= penaltyStep {
		s.SeekValue(penalty)
		s.SolveMaster(ctx)
		if stop := s.Improve(ctx, tolerance, math.Inf(-1)); s.Feasible() {
			return stop
		}
	}
	return unfinished(ctx)
}

// provesInfeasible minimises the misses alone. With no cash in the objective, a
// feasible schedule is worth 0, so a negative bound proves that there is none.
func (s *Solver) provesInfeasible(ctx context.Context) bool {
	bound, multipliers := s.Bound, s.Multipliers
	s.Bound, s.Multipliers = math.Inf(1), nil
	s.SeekFeasibility()
	s.SolveMaster(ctx)
	s.converge(ctx, 1e-7, s.Feasible)
	if s.Bound < -1e-10*s.ValueScale {
		return true
	}
	s.Bound, s.Multipliers = bound, multipliers
	return false
}

// conflict lists the rows that the proof of infeasibility prices.
func (s *Solver) conflict() []Shortfall {
	var rows []Shortfall
	for r, multiplier := range s.Multipliers {
		row, miss := s.Rows[r], s.Miss(r)
		if !row.Soft && (miss != 0 || math.Abs(multiplier)*row.Scale > 1e-7*s.ValueScale) {
			rows = append(rows, Shortfall{Row: r, Minimum: miss < 0 || miss == 0 && multiplier < 0, Amount: math.Abs(miss)})
		}
	}
	return rows
}
