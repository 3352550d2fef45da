package main

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/memory"
)

// collectBeforeTheLimit has the collector work harder as memory runs short, so that garbage never ends a run that fits.
func collectBeforeTheLimit() error {
	limit, err := memory.Available()
	if err == nil && limit.Known() && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit.Bytes / 4 * 3)
	}
	return err
}

// admit refuses work that cannot fit in memory, and warns of work that may not.
func (a *app) admit(ctx context.Context, job *config.Job, work memory.Work) error {
	limit, err := memory.Available()
	if err != nil {
		return err
	}
	need := memory.Estimate(ctx, job.Problem, job.Site, work, limit.Bytes)
	if err := limit.Admit(need); err != nil {
		return fmt.Errorf("%s: %w", job.Files[0], err)
	}
	if doubt := limit.Doubt(need); doubt != "" {
		a.log.Warn().Msg(doubt)
	}
	return nil
}
