package lagrange

import "github.com/pitplan/pitplan/mine"

// Method is a way of choosing multipliers.
type Method string

// The methods. All give valid bounds; they differ in how fast the bound falls.
const (
	Bundle       Method = "bundle"
	CuttingPlane Method = "cutting-plane"
	Subgradient  Method = "subgradient"
)

// Stop says why a run ended.
type Stop string

// The reasons to stop.
const (
	// Converged means that the run did all that it set out to do.
	Converged Stop = "converged"
	// IterationLimit means that the method ran out of iterations or stalled.
	IterationLimit Stop = "iteration_limit"
	// TimeLimit means that the context's deadline passed.
	TimeLimit Stop = "time_limit"
	// Interrupted means that the context was cancelled.
	Interrupted Stop = "interrupted"
	// GapReached means that a schedule came as near to the bound as was asked.
	GapReached Stop = "gap_reached"
	// Infeasible means that no schedule exists; a Conflict proves it.
	Infeasible Stop = "infeasible"
)

// Settings control Bound. Start from DefaultSettings.
type Settings struct {
	Method Method
	// Threads is at least 1. It never changes the result.
	Threads int
	// Progress, if not nil, is called after each iteration.
	Progress func(iteration int, bound float64)
}

// DefaultSettings returns the bundle method on one thread.
func DefaultSettings() Settings { return Settings{Method: Bundle, Threads: 1} }

// Result is what Bound found.
type Result struct {
	// Bound is at least the NPV of every feasible schedule, whatever the Stop.
	Bound float64
	// Multipliers prove the Bound or, if the run did not converge, perhaps a lower one.
	// Each is a row's price in present value per
	// unit: positive when its maximum binds, negative when its minimum does.
	// They are nil if the run stopped so early that Bound is only a crude one.
	Multipliers []float64
	// Fractional is the best solution found of the linear relaxation, in which a
	// block may be spread over periods. It is nil if none was found.
	Fractional *mine.Schedule
	// Conflict is set when Stop is Infeasible.
	Conflict   []Shortfall
	Iterations int
	Stop       Stop
}

// Shortfall is one of the rows that cannot all hold.
type Shortfall struct {
	Row int
	// Minimum says that the row's minimum is in the conflict, not its maximum.
	Minimum bool
	// Amount is how far the nearest fractional schedule misses the row. It is 0
	// for a row that holds there but keeps the others from holding.
	Amount float64
}
