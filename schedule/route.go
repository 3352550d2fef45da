package schedule

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/mixing"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Route keeps how much of each block a schedule mines in each period, and picks
// the best destinations and flow levels by linear programming. If no choice meets
// the rows, it returns one that misses them little. It ignores precedence.
// Where a stock's true content would break a limit, the choice is good but need not be the best.
// It keeps the schedule's purchases.
// If the context ends first, it returns the best choice so far.
func Route(ctx context.Context, p *mine.Problem, s *mine.Schedule) (*mine.Schedule, error) {
	if err := presolve.Check(p); err != nil {
		return nil, err
	}
	return route(ctx, p, s, 1), nil
}

func route(ctx context.Context, p *mine.Problem, s *mine.Schedule, threads int) *mine.Schedule {
	return choice.Complete(p, s, func(p *mine.Problem, s *mine.Schedule) *mine.Schedule {
		return mixing.Choose(p, func(p *mine.Problem) *mine.Schedule { return routeByRows(ctx, p, s, threads) })
	})
}

// routingTolerance is below the tolerance of any figure that is shown.
const routingTolerance = 1e-8

func routeByRows(ctx context.Context, p *mine.Problem, s *mine.Schedule, threads int) *mine.Schedule {
	m, slots, strays := presolve.Pieces(p, s)
	periods := make([]int32, len(slots))
	for piece, slot := range slots {
		periods[piece] = m.PeriodOf(slot)
	}
	solver := &lagrange.Solver{Solver: dual.NewWithin(ctx, m, threads, &upc.Window{First: periods, Last: periods}, slots)}
	solver.Improve(ctx, routingTolerance, math.Inf(-1))
	routed := solver.Schedule()
	if !solver.Feasible() && solver.MeetRows(ctx, routingTolerance) != lagrange.Infeasible && solver.Feasible() {
		routed = solver.Schedule()
	}
	routed.Parcels = append(routed.Parcels, strays...)
	return routed
}
