package sweep

import (
	"context"
	"errors"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/memory"
)

// DefaultMemory returns three quarters of the memory that this process can have.
func DefaultMemory() int64 {
	const unknown = 4 << 30
	limit, err := memory.Available()
	if err != nil || !limit.Known() {
		limit.Bytes = unknown
	}
	return max(limit.Bytes/4*3, 1)
}

// admit loads a scenario, and returns its likely peak of memory.
func (d *dispatcher) admit(ctx context.Context, sc *scenario, cache *config.Cache) (job *config.Job, bytes int64, err error) {
	limit, err := memory.Available()
	if err != nil {
		return nil, 0, err
	}
	options := d.loadOptions(sc, cache)
	options.DeferPhases = true
	if job, err = config.Load(d.Plan, options); err != nil {
		return nil, 0, err
	}
	// An estimate within one core's share of the budget holds nothing up, however rough it is.
	ample := min(d.budget.Memory, limit.Bytes) / int64(max(d.budget.Threads, job.Settings.Threads, 1))
	need := memory.Estimate(ctx, job.Problem, job.Site, memory.Schedule, ample)
	return job, need.Likely, limit.Admit(need)
}

// refusal returns the status of a scenario that the error keeps from running, or "" if the error should stop the sweep.
func refusal(err error) Status {
	if _, short := errors.AsType[*memory.ShortError](err); short {
		return Failed
	}
	if fault.Is(err) {
		return Invalid
	}
	return ""
}
