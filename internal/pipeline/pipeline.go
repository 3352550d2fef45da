// Package pipeline runs the solving stages of a loaded job in order. Package pitplan
// and a sweep's scenarios both go through it, so they give the same results.
package pipeline

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// Schedule is all that lies between PhasesToSchedule and writing its outputs,
// so that a sweep's scenario equals the same plan run alone.
func Schedule(ctx context.Context, run *output.Run, report func(schedule.Progress)) (err error) {
	job, settings := run.Job, run.Job.Settings
	switch settings.LPCheck {
	case schedule.CheckBuiltin:
	case schedule.CheckAuto:
		go func() { _ = clp.Available() }() // loads while the bound is found
	case schedule.CheckFull:
		if err := clp.Available(); err != nil {
			return fault.Key("", "--lp-check full", "%v", err).Fixf("install CLP (Debian: coinor-libclp1; Homebrew: clp), or use --lp-check auto")
		}
	}
	if job.PhasesSchedule != nil && (settings.Start == nil || run.Start != nil && !run.Start.Feasible) {
		settings.Start = job.PhasesSchedule
	}
	if settings.Start == nil && job.Rules != nil && job.Rules.Kept != nil {
		settings.Start = job.Rules.Kept.Schedule // so that replanning never loses by it
	}
	if run.Baseline, err = baseline(ctx, job.Rules, settings.Threads, true); err != nil {
		return err
	}
	settings.Progress, settings.Tidy = report, job.Rules.Unstock
	run.Result, err = schedule.Solve(ctx, job.Problem, settings)
	return err
}

// readStart makes the job's start file its Start, and gives the job that schedule's automatic phases.
func readStart(ctx context.Context, run *output.Run, report func(schedule.Progress)) error {
	job := run.Job
	// Even a run that is stopped at once must return its start's worth.
	reading, err := audit.Read(context.WithoutCancel(ctx), WithoutPhases(job), job.StartFile, audit.Options{
		WithoutFlags: "only audit has such flags; for a start, give the file the columns of schedule.csv",
	})
	if err != nil {
		return err
	}
	if err := adoptPhases(ctx, run, reading, report); err != nil {
		return err
	}
	job.Files, job.Settings.Start = slices.Concat(job.Files, reading.Files), reading.Schedule
	e := mine.Evaluate(job.Problem, reading.Schedule)
	run.Start = &output.Start{File: job.StartFile, NPV: e.NPV, Feasible: e.Feasible(), Assumptions: reading.Assumptions}
	return nil
}

// adoptPhases gives a job with automatic phases those that a schedule was made for.
func adoptPhases(ctx context.Context, run *output.Run, reading *audit.Reading, report func(schedule.Progress)) error {
	if !HasAutomaticPhases(run.Job) {
		return nil
	}
	search := PhaseSearch{Job: run.Job, Reading: reading, Path: reading.Files[0], Tolerance: audit.DefaultTolerance, Begun: run.Begun, Report: report}
	phased, notes, err := search.Find(ctx)
	if err == nil {
		*run.Job, reading.Assumptions = *phased, append(reading.Assumptions, notes...)
	}
	return err
}

// Bound fills in the LP bound of a job with its phases, and what that would be without its rules.
func Bound(ctx context.Context, run *output.Run, report func(schedule.Progress)) error {
	return boundAt(ctx, run, schedule.Quick, report)
}

// Tighten is Bound, with cuts and branching as the job's effort allows.
func Tighten(ctx context.Context, run *output.Run, report func(schedule.Progress)) error {
	return boundAt(ctx, run, run.Job.Settings.Effort, report)
}

func boundAt(ctx context.Context, run *output.Run, effort schedule.Effort, report func(schedule.Progress)) (err error) {
	settings := run.Job.Settings
	if run.Baseline, err = baseline(ctx, run.Job.Rules, settings.Threads, false); err != nil {
		return err
	}
	settings.Effort, settings.Progress = effort, boundsOnly(report)
	run.Result, err = schedule.Bound(ctx, run.Job.Problem, settings)
	return err
}

// boundsOnly keeps the schedules that a tree meets out of the progress of a run that will not give them.
func boundsOnly(report func(schedule.Progress)) func(schedule.Progress) {
	return func(p schedule.Progress) {
		report(schedule.Progress{Stage: p.Stage, Iteration: p.Iteration, Bound: p.Bound})
	}
}

// Yardstick returns the stage that fills in the bound alone, at the job's effort. The best feasible one of the
// readings spares the tree the schedules that are worth less.
func Yardstick(readings []*audit.Reading) func(context.Context, *output.Run, func(schedule.Progress)) error {
	return func(ctx context.Context, run *output.Run, report func(schedule.Progress)) (err error) {
		settings, best := run.Job.Settings, math.Inf(-1)
		settings.Start, settings.Progress = nil, boundsOnly(report)
		for i := 0; i < len(readings) && settings.Effort != schedule.Quick; i++ {
			if e := mine.Evaluate(run.Job.Problem, readings[i].Schedule); e.Feasible() && e.NPV > best {
				settings.Start, best = readings[i].Schedule, e.NPV
			}
		}
		run.Result, err = schedule.Bound(ctx, run.Job.Problem, settings)
		return err
	}
}
