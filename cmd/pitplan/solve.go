package main

import (
	"context"
	"os"
	"runtime/debug"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/internal/memory"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/schedule"
)

func (f *inputFlags) options() pitplan.LoadOptions {
	return pitplan.LoadOptions{Set: f.set, Prec: f.prec}
}

// loadToSolve reads INPUT, applies the solver flags, and shows the warnings.
func (a *app) loadToSolve(ctx context.Context, path string, options pitplan.LoadOptions, solver *solverFlags) (*pitplan.Plan, error) {
	// A bad flag should not wait for a large model to be read.
	if err := solver.check(); err != nil {
		return nil, err
	}
	plan, err := a.load(ctx, path, options)
	if err != nil {
		return nil, err
	}
	job := plan.Job
	if !job.Timed {
		job.Warnings = append(job.Warnings, "the input has no periods, so everything is mined in one; give a plan a [time] table, or use a .cpit or .pcpsp file")
	}
	a.warn(job.Warnings)
	a.log.Info().Str("name", job.Problem.Name).Int("blocks", job.Problem.Blocks()).Int("periods", job.Problem.Periods).
		Int("destinations", len(job.Problem.Destinations)).Msg("read the input")
	return plan, solver.apply(&job.Settings, &job.TimeLimit)
}

// choosePhases runs that stage alone.
func (a *app) choosePhases(ctx context.Context, plan *pitplan.Plan) error {
	if !plan.Job.Rules.AwaitsPhases() {
		return nil
	}
	a.log.Info().Int("threads", plan.Job.Settings.Threads).Msg("choosing the phases")
	shown := len(plan.Job.Warnings)
	show, stop := a.watch()
	err := plan.ChoosePhases(ctx, show)
	stop()
	a.warn(plan.Job.Warnings[shown:])
	return err
}

// largeRun is the blocks times periods above which memory matters more than collection time.
const largeRun = 10_000_000

// solver is one of a plan's methods that give a result.
type solver func(context.Context, pitplan.RunOptions) (*pitplan.Result, error)

// solvePlan does all that schedule and bound share: memory, progress, outputs and exit code. The layout says which it is.
func (a *app) solvePlan(ctx context.Context, plan *pitplan.Plan, solve solver, out outputFlags, layout output.Layout) error {
	job := plan.Job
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
		debug.SetGCPercent(15)
	}
	if job.Rules.AwaitsPhases() {
		a.log.Info().Int("threads", job.Settings.Threads).Msg("choosing the phases")
	}
	shown := len(job.Warnings)
	show, stop := a.watch()
	result, err := solve(ctx, pitplan.RunOptions{Progress: show, Begun: a.begun})
	if stop(); err != nil {
		return err
	}
	a.warn(result.Warnings[shown:])
	write := func() error { return result.Write(out.dir, pitplan.WriteOptions{Formats: plainWords(out.formats)}) }
	if err := a.deliverAs(out, write, result.WriteJSON, result.Print); err != nil {
		return err
	}
	if err = result.Err(); result.Status == schedule.Infeasible || result.Status == schedule.NotFound {
		return infeasibleError(err.Error())
	}
	if err == nil && result.Message != "" {
		a.log.Warn().Msg(result.Message)
	}
	return err
}
