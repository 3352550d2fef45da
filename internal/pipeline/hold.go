package pipeline

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/schedulefile"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// HeldFiles lists a held schedule, and the files beside it that Hold may read.
func HeldFiles(path string) []string {
	return append([]string{path}, schedulefile.Beside(path, schedulefile.ReclaimFile, schedulefile.PurchasesFile, certificate.FileName)...)
}

// Hold keeps the digging of the schedule in a file, gives it the best destinations and reclaim for
// the run's job, and audits that against the job's bound, which is left in the run's Result.
// Automatic phases are the schedule's own. The time limit cuts short only the bound.
func Hold(ctx context.Context, run *output.Run, path string) (*audit.Result, error) {
	job := run.Job
	reading, err := readHeld(ctx, run, path)
	if err != nil {
		return nil, err
	}
	if err := adoptPhases(ctx, run, reading, nil); err != nil {
		return nil, err
	}
	readings := []*audit.Reading{reading}
	limited, cancel := Limit(ctx, job, run.Begun)
	defer cancel()
	if err := Yardstick(readings)(limited, run, run.Record); err != nil {
		return nil, err
	}
	against, warning := YardstickOf(run.Result)
	result := audit.Audit(job, readings, against, audit.DefaultTolerance)
	if result.Seconds = output.SecondsSince(run.Begun); warning != "" {
		result.Warnings = append(result.Warnings, warning)
	}
	return result, nil
}

// readHeld lets the file's own destinations compete, since routing need not be the best where a stock's true grades bind.
func readHeld(ctx context.Context, run *output.Run, path string) (*audit.Reading, error) {
	job := run.Job
	options := audit.Options{Truncate: true, WithoutFlags: "only audit has such flags; for --hold, give the file the columns of schedule.csv"}
	reading, err := audit.Read(ctx, job, path, options)
	if fault.Is(err) { // the scenario may have other destinations or bins
		options.DiggingOnly = true
		reading, err = audit.Read(ctx, job, path, options)
	}
	if err != nil || !reading.Routed {
		return reading, err
	}
	routed, err := audit.Route(ctx, job.Problem, reading.Schedule)
	if err != nil {
		return nil, err
	}
	if own := mine.Evaluate(job.Problem, reading.Schedule); !own.Feasible() || !own.Beats(mine.Evaluate(job.Problem, routed)) {
		reading.Schedule = routed
	}
	reading.Assumptions = append(slices.Clip(reading.Assumptions), "Only the digging was held. Destinations and reclaim were chosen anew, to make the NPV highest within the limits.")
	return reading, nil
}

// NoSchedule is an audit's warning that the problem is infeasible.
const NoSchedule = "no schedule can meet the limits, so there is no bound; pitplan schedule names those in conflict"

// YardstickOf returns the bound that Yardstick found as an audit takes it, and any warning about it.
func YardstickOf(found *schedule.Result) (against audit.Yardstick, warning string) {
	switch {
	case found.Stop == lagrange.Infeasible:
		return audit.Yardstick{NoSchedule: true}, NoSchedule
	case math.IsInf(found.Bound, 0):
		return against, "the run ended before there was a bound"
	case found.Stop != lagrange.Converged && found.Stop != lagrange.GapReached:
		warning = "the search for the bound ended early; the bound is valid, but a full run may lower it"
	}
	return audit.Yardstick{Bound: &found.Bound, LPBound: &found.Relaxation.Bound, From: audit.FromSolver, Fractional: found.Relaxation.Fractional}, warning
}
