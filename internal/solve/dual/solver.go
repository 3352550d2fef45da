// Package dual holds the state of the Lagrangian dual, and the steps that package
// lagrange takes on it, which are in steps.go.
// pricing.go turns multipliers into weights and pits, partition.go
// keeps the fractional schedule, contract.go builds the master, and start.go makes the first guess.
package dual

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/solve/master"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Solver holds a fractional schedule and the best bound on it so far.
type Solver struct {
	*presolve.Model
	// Bound holds for every schedule within the solver's limits, and Multipliers
	// prove it. They are +Inf and nil until PriceAll has finished.
	Bound       float64
	Multipliers []float64
	// Rough is the best bound from PriceRoughly, or nil. Its multipliers prove that bound or a lower one.
	Rough *Response
	// Guess holds the multipliers that the first nested pits suggest, and may be nil.
	Guess []float64
	// Work grows with the time spent, and is the same on any machine (work.go).
	Work     float64
	nodeWork float64

	threads  int
	pricer   *pricer
	limits   upc.Window
	lagged   bool
	narrowed bool // the limits are narrower than the model's
	fixed    bool // they give each unit one period

	current, spare *partition
	// value, duals and activity are the master's at the current fractional schedule.
	value           float64
	duals, activity []float64
	tight           []bool // the rows in its basis

	// rows carry the penalties that let the master miss a limit, and cashWeight
	// is 0 while the solver asks only whether the limits can be met.
	rows                []master.Row
	penalty, cashWeight float64
}

// FirstPenalty is the price of missing a hard row, in model values per row scale.
// It is far above most true multipliers, and is raised when it is not.
const FirstPenalty = 1e3

func newSolver(m *presolve.Model, threads int) *Solver {
	s := &Solver{Model: m, Bound: math.Inf(1), threads: threads, nodeWork: NodeWork(m), pricer: newPricer(m, threads),
		limits:  *m.Limits(),
		lagged:  m.HasLags(),
		current: &partition{Model: m}, spare: &partition{Model: m}}
	s.SeekValue(FirstPenalty)
	return s
}

// New returns a solver that starts from nested pits.
func New(ctx context.Context, m *presolve.Model, threads int) *Solver {
	s := newSolver(m, threads)
	s.guess(ctx)
	s.priceStock(s.Guess)
	s.SolveMaster(ctx)
	return s
}

// NewWithin returns a solver for the schedules within the limits, which starts
// from the whole schedule that mines each block in the given slot.
func NewWithin(ctx context.Context, m *presolve.Model, threads int, limits *upc.Window, slots []presolve.Slot) *Solver {
	s := newSolver(m, threads)
	s.limits, s.narrowed, s.fixed = *limits, true, true
	s.current.seed(limits, slots, make([]int32, m.Units()))
	if m.HasBinned() {
		s.refine(&s.current.band, nil, keepAll) // which splits the classes by bin
	}
	s.SolveMaster(ctx)
	return s
}

// Restrict replaces the limits, which must lie within the model's. It keeps what
// it can of the fractional schedule, and forgets the bound.
func (s *Solver) Restrict(ctx context.Context, limits *upc.Window) { s.restrict(ctx, limits, 0) }

func (s *Solver) restrict(ctx context.Context, limits *upc.Window, memory int) {
	s.limits, s.narrowed = *limits, true
	s.Bound, s.Multipliers = math.Inf(1), nil
	support := s.current.support()
	for u := range support.First {
		support.First[u] = min(max(support.First[u], limits.First[u]), limits.Last[u])
		support.Last[u] = min(max(support.Last[u], limits.First[u]), limits.Last[u])
	}
	s.refine(s.widen(support, limits.First), nil, memory)
	s.SolveMaster(ctx)
}

// SeekValue has the master maximise NPV, with hard rows missed at the given penalty.
func (s *Solver) SeekValue(penalty float64) {
	s.penalty, s.cashWeight, s.rows = penalty, 1, make([]master.Row, len(s.Rows))
	for r, row := range s.Rows {
		price := penalty * s.ValueScale / row.Scale
		if row.Soft {
			price = row.Penalty
		}
		s.rows[r] = master.Row{Min: row.Min, Max: row.Max, Below: price, Above: price}
	}
}

// capacityWeight makes a capacity dearer to miss than a demand. A planner expects to
// hear that a demand cannot be met, not that a capacity could be broken.
const capacityWeight = 100

// SeekFeasibility has the master minimise the misses of hard rows, and ignore cash.
func (s *Solver) SeekFeasibility() {
	s.cashWeight = 0
	for r, row := range s.Rows {
		s.rows[r] = master.Row{Min: row.Min, Max: row.Max}
		if !row.Soft {
			price := s.ValueScale / row.Scale
			s.rows[r].Below = price * (1 + (capacityWeight-1)*float64(bit(row.Min <= 0)))
			s.rows[r].Above = price * (1 + (capacityWeight-1)*float64(bit(row.Max >= 0)))
		}
	}
}

// SeeksValue reports whether cash counts.
func (s *Solver) SeeksValue() bool { return s.cashWeight == 1 }

func (s *Solver) refine(band *upc.Window, slots []presolve.Slot, memory int) {
	s.spare.refine(s.current, band, slots, s.pricer.routes, memory)
	s.current, s.spare = s.spare, s.current
}

// Size is what a relative tolerance on a value is taken of. It stays positive near 0.
func (s *Solver) Size(value float64) float64 { return max(math.Abs(value), 1e-4*s.ValueScale) }

// WantsBand reports whether a band saves more than the full pricing that must follow it costs.
func (s *Solver) WantsBand() bool { return !s.narrowed || s.pricer.apart && !s.fixed }

// MasterRows returns the rows with their present penalties.
func (s *Solver) MasterRows() []master.Row { return s.rows }

// Outcome returns a response's NPV and row activities, with each flow that pays at its maximum.
func (s *Solver) Outcome(r *Response) (value float64, activity []float64) { return s.pricer.outcome(r) }

// Weights returns those of a full pricing, and their units in one of money, for measuring closures.
func (s *Solver) Weights(multipliers []float64) (weights []int64, scale float64) {
	_, scale = s.pricer.weigh(NewPrices(s.Model, multipliers), &s.limits)
	return s.pricer.stack.ByLayer(nil), scale
}

// ForgetFlow makes every closure start cold, for measuring the warm start.
func (s *Solver) ForgetFlow() { s.pricer.cold = true }

// Value returns the fractional schedule's NPV, less a heavy penalty for any hard row that it misses.
func (s *Solver) Value() float64 { return s.value }

// Duals returns the row prices at the fractional schedule.
func (s *Solver) Duals() []float64 { return s.duals }

// Miss returns how far the fractional schedule is above a row's maximum or, if
// negative, below its minimum. Rounding error counts as 0.
func (s *Solver) Miss(r int) float64 {
	row := s.Rows[r]
	if miss := max(s.activity[r]-row.Max, 0) + min(s.activity[r]-row.Min, 0); math.Abs(miss) > 1e-10*row.Scale {
		return miss
	}
	return 0
}

// Feasible reports whether the fractional schedule meets every hard row.
func (s *Solver) Feasible() bool {
	for r, row := range s.Rows {
		if !row.Soft && s.Miss(r) != 0 {
			return false
		}
	}
	return true
}

// Support returns the narrowest window that holds the fractional schedule.
func (s *Solver) Support() *upc.Window { return s.current.support() }

// EachShare visits the positive fractions of a block, in slot order.
func (s *Solver) EachShare(block int32, visit func(slot presolve.Slot, fraction float64)) {
	s.current.eachShare(block, visit)
}

// Schedule returns the fractional schedule in the Problem's terms.
func (s *Solver) Schedule() *mine.Schedule {
	schedule := &mine.Schedule{Parcels: make([]mine.Parcel, 0, s.Blocks()), Levels: s.Levels()}
	for b := range int32(s.Blocks()) {
		if !s.Problem.IsAir(int(s.Source[b])) {
			s.EachShare(b, func(slot presolve.Slot, fraction float64) {
				schedule.Parcels = append(schedule.Parcels, s.Parcel(b, slot, fraction))
			})
		}
	}
	schedule.Parcels = presolve.Tidy(schedule.Parcels)
	return schedule
}

// Totals returns what the fractional schedule's blocks add to each quantity, by period and quantity.
func (s *Solver) Totals() []float64 {
	totals := make([]float64, len(s.Cash))
	for b := range int32(s.Blocks()) {
		s.EachShare(b, func(slot presolve.Slot, fraction float64) {
			s.AddTo(totals[int(s.PeriodOf(slot))*s.Quantities:], b, s.DestinationOf(slot), fraction)
		})
	}
	return totals
}

// Levels returns the fractional schedule's flows, by flow and period.
func (s *Solver) Levels() [][]float64 {
	var levels [][]float64
	for range s.Problem.Flows {
		levels = append(levels, make([]float64, s.Periods))
	}
	for i, flow := range s.Flows {
		levels[flow.Index][flow.Period] = s.current.flows[i] * s.Problem.Flows[flow.Index].Max
	}
	return levels
}

// Aggregated returns the LP on the fractional schedule's level sets, split by the
// last two responses, and the constant that its objective leaves out.
func (s *Solver) Aggregated() (lp *master.Problem, constant float64) {
	s.spare.refine(s.current, &s.current.band, nil, s.pricer.routes, 2)
	contracted := s.spare.contract(s.rows, 1, s.threads)
	return contracted.SpelledOut(), contracted.settledValue
}
