package main

import (
	"context"
	"errors"
	"os"
	"runtime/debug"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/memory"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/schedule"
)

func (f *inputFlags) options() config.Options { return config.Options{Set: f.set, Prec: f.prec} }

// loadToSolve reads INPUT, applies the solver flags, and shows the warnings.
func (a *app) loadToSolve(path string, options config.Options, solver *solverFlags) (*config.Job, error) {
	// A bad flag should not wait for a large model to be read.
	if err := solver.check(); err != nil {
		return nil, err
	}
	job, err := config.Load(path, options)
	if err != nil {
		return nil, err
	}
	if !job.Timed {
		job.Warnings = append(job.Warnings, "the input has no periods, so everything is mined in one; give a plan a [time] table, or use a .cpit or .pcpsp file")
	}
	a.warn(job.Warnings)
	a.log.Info().Str("name", job.Problem.Name).Int("blocks", job.Problem.Blocks()).Int("periods", job.Problem.Periods).
		Int("destinations", len(job.Problem.Destinations)).Msg("read the input")
	return job, solver.apply(&job.Settings, &job.TimeLimit)
}

// largeRun is the blocks times periods above which memory matters more than collection time.
const largeRun = 10_000_000

// solveFunc fills in a run's result, and reports its progress on the way.
type solveFunc func(ctx context.Context, run *output.Run, report func(schedule.Progress)) error

// solveJob does all that schedule and bound share: the time limit, progress, outputs and exit code.
func (a *app) solveJob(ctx context.Context, job *config.Job, out outputFlags, layout output.Layout, solve solveFunc) error {
	if err := out.checkFormats(job); err != nil {
		return err
	}
	work := memory.Bound
	if layout.Schedules() {
		work = memory.Schedule
	}
	if err := a.admit(ctx, job, work); err != nil {
		return err
	}
	if err := a.prepareFolder(out, layout.For(job), job.Files); err != nil {
		return err
	}
	if p := job.Problem; p.Blocks()*p.Periods > largeRun && os.Getenv("GOGC") == "" {
		// The heap is then a few large arrays without pointers, which cost little to collect.
		debug.SetGCPercent(25)
	}
	ctx, cancel := a.withTimeLimit(ctx, job.TimeLimit)
	defer cancel()
	run := &output.Run{Job: job, Begun: a.begun, Formats: out.formats}
	show, stop := a.watch()
	err := solve(ctx, run, func(p schedule.Progress) {
		run.Record(p)
		show(p)
	})
	if stop(); err != nil {
		return err
	}
	return a.conclude(run, out)
}

func (a *app) conclude(run *output.Run, out outputFlags) error {
	summary := output.Summarize(run)
	a.warn(summary.Warnings[len(run.Job.Warnings):])
	err := a.deliver(out, summary, func() error { return output.Write(out.dir, run, summary) }, func() {
		if summary.Feasible || summary.Bound != nil {
			output.Print(a.stdout, run, summary)
		}
	})
	if err != nil {
		return err
	}
	switch {
	case summary.Status == schedule.Infeasible:
		return infeasibleError(summary.Message + output.ListMisses(summary.Conflict))
	case summary.Status == schedule.NotFound && len(summary.Missed) > 0:
		return infeasibleError(summary.Message + "\nThe nearest attempt:" + output.ListMisses(summary.Missed))
	case summary.Status == schedule.NotFound:
		return infeasibleError(summary.Message)
	case summary.Status == output.CheckFailed, summary.Status == output.Bounded && summary.Bound == nil:
		return errors.New(summary.Message)
	case summary.Message != "":
		a.log.Warn().Msg(summary.Message)
	}
	return nil
}
