package main

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

func init() { register(scheduleCommand) }

func scheduleCommand(a *app) *cobra.Command {
	var (
		in     inputFlags
		out    outputFlags
		solver solverFlags
		start  string
	)
	cmd := &cobra.Command{
		Use:   "schedule INPUT",
		Short: "Schedule a mine, and prove how near the best the schedule is",
		Long: `Decide which blocks to mine in which period and where to send them. The result
comes with an upper bound, which no schedule can beat, and the gap between the two.

Ctrl-C or the time limit ends the search, and writes the best schedule so far.`,
		Example: `  pitplan schedule plan.toml --out out
  pitplan schedule kd.cpit --effort quick --time-limit 60s
  pitplan schedule plan.toml --set elements.cu.price=9500 --start out/schedule.csv --out dearer`,
		Args: needArgs("INPUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			job, err := a.loadToSolve(args[0], in.options(), &solver)
			if err != nil {
				return err
			}
			if start != "" {
				job.StartFile, job.Files = start, append(job.Files, start)
			}
			return a.scheduleJob(cmd.Context(), job, out)
		},
	}
	in.add(cmd)
	out.add(cmd, "out")
	out.addFormats(cmd, output.AllFormats()...)
	solver.addSchedule(cmd)
	cmd.Flags().StringVar(&start, "start", "", "start from the schedule in `FILE`, repairing it if need be")
	return cmd
}

// scheduleJob solves a job whose warnings have been shown, then writes and prints the results.
func (a *app) scheduleJob(ctx context.Context, job *config.Job, out outputFlags) error {
	return a.solveJob(ctx, job, out, output.ScheduleLayout, solveSchedule)
}

// solveSchedule is all that lies between reading a job and writing its outputs,
// so that a sweep's scenario equals the same plan run alone.
func solveSchedule(ctx context.Context, run *output.Run, report func(schedule.Progress)) (err error) {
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
	baseline, err := job.Rules.Baseline(ctx, settings.Threads, true)
	if err != nil {
		return err
	}
	run.Baseline = baseline
	settings.Progress = report
	if run.Result, err = schedule.Solve(ctx, job.Problem, settings); err == nil {
		run.Result.Schedule, run.Result.Evaluation = job.Rules.Unstock(run.Result.Schedule, run.Result.Evaluation)
	}
	return err
}

func readStart(ctx context.Context, run *output.Run) (*mine.Schedule, error) {
	job := run.Job
	// Even a run that is stopped at once must return its start's worth.
	reading, err := audit.Read(context.WithoutCancel(ctx), job, job.StartFile, audit.Options{})
	if f, ok := errors.AsType[*fault.Error](err); ok && strings.Contains(f.Fix, "--") {
		f.Fix += " (only audit has such flags; for a start, give the file the columns of schedule.csv)"
	}
	if err != nil {
		return nil, err
	}
	job.Files = slices.Concat(job.Files, reading.Files)
	e := mine.Evaluate(job.Problem, reading.Schedule)
	run.Start = &output.Start{File: job.StartFile, NPV: e.NPV, Feasible: e.Feasible()}
	for _, assumption := range reading.Assumptions {
		// A last clause may name a flag of audit's.
		if at := strings.LastIndex(assumption, "; "); at >= 0 && strings.Contains(assumption[at:], " --") {
			assumption = assumption[:at] + "."
		}
		run.Start.Assumptions = append(run.Start.Assumptions, assumption)
	}
	return reading.Schedule, nil
}
