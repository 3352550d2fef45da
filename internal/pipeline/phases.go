package pipeline

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/solve/phases"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/schedule"
)

// Phasing is the stage that chooses automatic phases.
const Phasing schedule.Stage = "phases"

// optimise is a variable so that a test can see its settings and deadline, which no result shows.
var optimise = phases.Optimise

// ChoosePhases optimises the phases that a job awaits, and leaves any other job as it is. It takes at most half of what is
// left of the time limit, counted from begun, or of the context's. If cancelled, it fails unless it has a schedule. report may be nil.
func ChoosePhases(ctx context.Context, job *config.Job, begun time.Time, report func(schedule.Progress)) error {
	if !job.Rules.AwaitsPhases() {
		return nil
	}
	limited, cancel := Limit(ctx, job, begun)
	defer cancel()
	if deadline, has := limited.Deadline(); has {
		limited, cancel = context.WithTimeout(limited, time.Until(deadline)/2)
		defer cancel()
	}
	settled, plain := withLikelyChoices(limited, job)
	found, err := optimise(limited, settled, phases.Settings{Effort: job.Settings.Effort, Threads: job.Settings.Threads, Progress: func(tried int) {
		if report != nil {
			report(schedule.Progress{Stage: Phasing, Iteration: tried, Bound: math.Inf(1)})
		}
	}})
	if err != nil {
		return err
	}
	if found.Schedule == nil && errors.Is(ctx.Err(), context.Canceled) {
		return ctx.Err()
	}
	setPhases(job, found.Layout, true)
	if found.CutShort {
		job.PhasesSchedule = plain.Restate(found.Schedule)
	}
	return nil
}

// withLikelyChoices returns the rules under the life and purchases of highest bound without phases.
// Layouts are compared under those, and the run that follows chooses again for the one that is kept.
func withLikelyChoices(ctx context.Context, job *config.Job) (*rules.Applied, *choice.Plain) {
	p, settled := job.Rules.Problem, *job.Rules
	likely := choice.Of(p, p.Periods, choice.All(p).Bought(p))
	if p.HasChoices() {
		best := lagrange.NewCases(ctx, p, lagrange.Settings{Threads: job.Settings.Threads}).Next(ctx, math.Inf(-1))
		if best != nil && best.Case[choice.Life].Last > 0 {
			likely = best.Case
		}
	}
	plain := likely.Problem(p)
	settled.Problem = plain.Problem
	return &settled, plain
}

// Limit returns a context that ends at the job's time limit, if it has one.
func Limit(ctx context.Context, job *config.Job, begun time.Time) (context.Context, context.CancelFunc) {
	if job.TimeLimit > 0 {
		return context.WithDeadline(ctx, begun.Add(job.TimeLimit))
	}
	return context.WithCancel(ctx)
}

// ShellPhases gives a job that awaits phases those from shells. They are quick to find, and the same at any effort and in any version.
func ShellPhases(ctx context.Context, job *config.Job) error {
	if !job.Rules.AwaitsPhases() {
		return nil
	}
	layout, err := phases.Choose(ctx, job.Rules, job.Settings.Threads, nil)
	if err == nil {
		setPhases(job, layout, false)
	}
	return err
}

// PhasesToSchedule is the first stage of a run that schedules. It reads the start, if there is one, and keeps that one's phases.
// Its context is the caller's, without the time limit: stored phases must be found whole.
func PhasesToSchedule(ctx context.Context, run *output.Run, report func(schedule.Progress)) error {
	if run.Job.StartFile == "" {
		return ChoosePhases(ctx, run.Job, run.Begun, report)
	}
	return readStart(ctx, run, report)
}

// setPhases completes a job that awaits phases with a layout.
func setPhases(job *config.Job, layout rules.Layout, optimised bool) {
	job.Unphased, job.PhaseWarnings, job.OptimisedPhases = job.Rules, layout.Warnings, optimised
	job.Rules = job.Rules.WithPhases(layout)
	job.Problem, job.Warnings = job.Rules.Problem, slices.Concat(job.Warnings, layout.Warnings)
}

// WithoutPhases returns a copy of the job as it was before it was given automatic phases.
func WithoutPhases(job *config.Job) *config.Job {
	bare := *job
	if job.Unphased != nil {
		bare.Rules, bare.Problem = job.Unphased, job.Unphased.Problem
		bare.Warnings = slices.DeleteFunc(slices.Clone(job.Warnings), func(w string) bool { return slices.Contains(job.PhaseWarnings, w) })
		bare.Unphased, bare.PhaseWarnings, bare.OptimisedPhases, bare.PhasesSchedule = nil, nil, false, nil
	}
	return &bare
}

// KeepPhases gives a job the automatic phases of a copy of it.
func KeepPhases(job, phased *config.Job) {
	job.Problem, job.Rules, job.Warnings = phased.Problem, phased.Rules, phased.Warnings
	job.Unphased, job.PhaseWarnings, job.OptimisedPhases, job.PhasesSchedule = phased.Unphased, phased.PhaseWarnings, phased.OptimisedPhases, phased.PhasesSchedule
}
