package dual

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/simplex"
)

// Outcome is how a run of the bundle method ended.
type Outcome int

// The outcomes.
const (
	// Solved means that the fractional schedule is feasible, and worth the bound to within the tolerance.
	Solved Outcome = iota
	// Unfinished means that the context ended or the method stalled.
	Unfinished
	// Impossible means that no fractional schedule meets the hard rows. The solver's
	// Multipliers then prove that, and its schedule is the nearest miss.
	Impossible
)

// A hard row's penalty rises by penaltyStep for as long as the row is missed, up to mostPenalty.
const (
	penaltyStep = 100
	mostPenalty = 1e12
)

// Bundle solves the LP relaxation to a relative tolerance.
func (s *Solver) Bundle(ctx context.Context, tolerance float64) Outcome {
	// A value this low is mostly penalty, so it is time to ask whether the rows can be met at all.
	hopeless := func() bool { return s.Bound < s.Floor() && !s.Feasible() }
	converged := s.converge(ctx, tolerance, hopeless)
	if !s.Feasible() {
		return s.raisePenalty(ctx, tolerance)
	}
	if !converged {
		return Unfinished
	}
	return Solved
}

// raisePenalty makes the fractional schedule meet the hard rows, or proves that none can.
func (s *Solver) raisePenalty(ctx context.Context, tolerance float64) Outcome {
	if ctx.Err() == nil && s.provesImpossible(ctx) {
		return Impossible
	}
	for penalty := penaltyStep * firstPenalty; penalty <= mostPenalty; penalty *= penaltyStep {
		s.seekValue(penalty)
		s.solveMaster(ctx)
		if converged := s.converge(ctx, tolerance, func() bool { return false }); converged && s.Feasible() {
			return Solved
		} else if s.Feasible() || ctx.Err() != nil {
			break
		}
	}
	return Unfinished
}

// MeetRows follows Improve, and reports whether the hard rows can be met. If they
// can, the fractional schedule meets them. If not, it is the nearest miss.
func (s *Solver) MeetRows(ctx context.Context, tolerance float64) bool {
	if s.Feasible() {
		return true
	}
	if s.raisePenalty(ctx, tolerance) != Impossible {
		return true
	}
	s.seekValue(firstPenalty)
	s.Bound, s.Multipliers = math.Inf(1), nil
	return false
}

// Improve solves the relaxation in which hard rows may be missed at a heavy
// penalty, but gives up once its bound is below the cutoff.
func (s *Solver) Improve(ctx context.Context, tolerance, cutoff float64) {
	s.converge(ctx, tolerance, func() bool { return s.Bound <= cutoff })
}

// provesImpossible minimises the misses alone. With no cash in the objective, a
// feasible schedule is worth 0, so a negative bound proves that there is none.
func (s *Solver) provesImpossible(ctx context.Context) bool {
	bound, multipliers := s.Bound, s.Multipliers
	s.cashWeight, s.Bound, s.Multipliers = 0, math.Inf(1), nil
	for r, row := range s.Rows {
		s.rows[r] = simplex.Row{Min: row.Min, Max: row.Max}
		if !row.Soft {
			// A planner expects to hear that a demand cannot be met, not that a capacity could be broken.
			price := s.ValueScale / row.Scale
			s.rows[r].Below = price * (1 + 99*float64(bit(row.Min <= 0)))
			s.rows[r].Above = price * (1 + 99*float64(bit(row.Max >= 0)))
		}
	}
	s.solveMaster(ctx)
	s.converge(ctx, 1e-7, s.Feasible)
	if s.Bound < -1e-10*s.ValueScale {
		return true
	}
	s.Bound, s.Multipliers = bound, multipliers
	return false
}
