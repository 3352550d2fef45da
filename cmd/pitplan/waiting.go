package main

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/internal/traffic"
)

// patience is how long a read or write may take before it shows progress. It is a variable for tests.
var patience = time.Second

// load is pitplan.Load under read.
func (a *app) load(ctx context.Context, path string, options pitplan.LoadOptions) (*pitplan.Plan, error) {
	plan, err := read(ctx, a, func() (*pitplan.Plan, error) { return pitplan.Load(path, options) })
	if err == nil && plan.Job.Site.Model != nil {
		// The problem has its own copies, and no other plan shares this model.
		plan.Job.Site.Model.ForgetFields()
	}
	return plan, err
}

// read shows the progress of a long load, and gives it up when the context ends. A load changes nothing and
// may be stuck in the system, as on a pipe, so it is left to end with the process.
func read[Input any](ctx context.Context, a *app, load func() (*Input, error)) (*Input, error) {
	var input *Input
	err := a.await(ctx, "reading", &traffic.Read, func() (err error) {
		input, err = load()
		return err
	})
	if err != nil {
		return nil, err
	}
	return input, nil
}

// write shows the progress of a long write. It always finishes, since an interrupt asks for the result so far.
func (a *app) write(files func() error) error {
	return a.await(context.Background(), "writing", &traffic.Written, files)
}

// await runs the job. Once that has outlasted patience, it shows the bytes moved and heeds the context.
func (a *app) await(ctx context.Context, stage string, bytes *atomic.Int64, job func() error) error {
	before, done := bytes.Load(), make(chan error, 1)
	go func() { done <- job() }()
	select {
	case err := <-done:
		return err
	case <-time.After(patience):
	}
	defer a.screen.clearStatus()
	every := logEvery
	if a.live() {
		every = redrawEvery
	}
	for tick := time.Tick(every); ; {
		moved, elapsed := bytes.Load()-before, a.elapsed()
		if a.live() {
			a.screen.setStatus(fmt.Sprintf("%s  %.0f MB  %.1f s", stage, float64(moved)/1e6, elapsed.Seconds()))
		} else {
			a.log.Info().Str("stage", stage).Int64("bytes", moved).Float64("seconds", elapsed.Round(time.Millisecond).Seconds()).Msg("waiting for files")
		}
		select {
		case err := <-done:
			return err
		case <-ctx.Done():
			return ctx.Err()
		case <-tick:
		}
	}
}
