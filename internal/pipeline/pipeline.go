// Package pipeline runs the solving stages of a loaded job in order. Package pitplan
// and a sweep's scenarios both go through it, so they give the same results.
package pipeline

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/solve/phases"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// Phasing is the stage that chooses automatic phases.
const Phasing schedule.Stage = "phases"

// ChoosePhases completes a job that awaits automatic phases, and leaves any other as it is. report may be nil.
func ChoosePhases(ctx context.Context, job *config.Job, threads int, report func(schedule.Progress)) error {
	if !job.Rules.AwaitsPhases() {
		return nil
	}
	layout, err := choose(ctx, job.Rules, threads, func(tried int) {
		if report != nil {
			report(schedule.Progress{Stage: Phasing, Iteration: tried, Bound: math.Inf(1)})
		}
	})
	if err == nil {
		SetPhases(job, layout)
	}
	return err
}

// choose is a variable so that a test can see its threads, which no result shows.
var choose = phases.Choose

// SetPhases completes a job that awaits phases with a layout, whether chosen or stored.
func SetPhases(job *config.Job, layout rules.Layout) {
	job.Rules = job.Rules.WithPhases(layout)
	job.Problem, job.Warnings = job.Rules.Problem, slices.Concat(job.Warnings, layout.Warnings)
}

// Schedule is all that lies between a job with its phases and writing its outputs,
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
	if job.StartFile != "" {
		if settings.Start, err = readStart(ctx, run); err != nil {
			return err
		}
	}
	if run.Baseline, err = baseline(ctx, job.Rules, settings.Threads, true); err != nil {
		return err
	}
	settings.Progress, settings.Tidy = report, job.Rules.Unstock
	run.Result, err = schedule.Solve(ctx, job.Problem, settings)
	return err
}

func readStart(ctx context.Context, run *output.Run) (*mine.Schedule, error) {
	job := run.Job
	// Even a run that is stopped at once must return its start's worth.
	reading, err := audit.Read(context.WithoutCancel(ctx), job, job.StartFile, audit.Options{
		WithoutFlags: "only audit has such flags; for a start, give the file the columns of schedule.csv",
	})
	if err != nil {
		return nil, err
	}
	job.Files = slices.Concat(job.Files, reading.Files)
	e := mine.Evaluate(job.Problem, reading.Schedule)
	run.Start = &output.Start{File: job.StartFile, NPV: e.NPV, Feasible: e.Feasible(), Assumptions: reading.Assumptions}
	return reading.Schedule, nil
}

// Bound fills in the bound of a job with its phases, and what that would be without its rules.
func Bound(ctx context.Context, run *output.Run, report func(schedule.Progress)) (err error) {
	if run.Baseline, err = baseline(ctx, run.Job.Rules, run.Job.Settings.Threads, false); err != nil {
		return err
	}
	return Relax(ctx, run, report)
}

// Relax fills in the bound alone.
func Relax(ctx context.Context, run *output.Run, report func(schedule.Progress)) error {
	settings := lagrange.DefaultSettings()
	settings.Method, settings.Threads = run.Job.Settings.Method, run.Job.Settings.Threads
	settings.Progress = func(iteration int, bound float64) {
		report(schedule.Progress{Stage: schedule.Bounding, Iteration: iteration, Bound: bound})
	}
	relaxed, err := lagrange.Bound(ctx, run.Job.Problem, settings)
	if err != nil {
		return err
	}
	run.Result = &schedule.Result{Stop: relaxed.Stop, Relaxation: relaxed}
	return nil
}
