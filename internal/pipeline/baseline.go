package pipeline

import (
	"context"
	"time"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/schedule"
)

// baseline bounds the problem without its rules and, if asked, schedules it at quick
// effort. It is empty if there are no rules (a is nil), or that problem is infeasible.
// Under a deadline it takes at most a quarter of the time left, as the schedule matters more.
func baseline(ctx context.Context, a *rules.Applied, threads int, scheduled bool) (b rules.Baseline, err error) {
	if a == nil {
		return b, nil
	}
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/4)
		defer cancel()
	}
	result := &schedule.Result{}
	if scheduled {
		result, err = schedule.Solve(ctx, a.Without, schedule.Settings{Method: lagrange.Bundle, Effort: schedule.Quick, LPCheck: schedule.CheckBuiltin, Seed: 1, Threads: threads})
	} else {
		result.Relaxation, err = lagrange.Bound(ctx, a.Without, lagrange.Settings{Method: lagrange.Bundle, Threads: threads})
	}
	if err != nil || result.Relaxation.Stop != lagrange.Converged && result.Relaxation.Stop != lagrange.IterationLimit {
		return b, err
	}
	if b.Bound = &result.Relaxation.Bound; result.Status == schedule.Feasible && ctx.Err() == nil {
		b.NPV = &result.Evaluation.NPV
	}
	return b, nil
}
