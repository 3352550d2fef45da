package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/schedule"
)

func init() { register(boundCommand) }

func boundCommand(a *app) *cobra.Command {
	var (
		in     inputFlags
		out    outputFlags
		solver solverFlags
	)
	cmd := &cobra.Command{
		Use:   "bound INPUT",
		Short: "Find the NPV that no schedule can beat",
		Long: `Find an upper bound on the NPV of every schedule, without building one. The bound
is valid whenever the run stops. With --out, also write its certificate.`,
		Example: `  pitplan bound plan.toml
  pitplan bound kd.cpit --method cutting-plane --json`,
		Args: needArgs("INPUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options := in.options()
			options.SkipPositions = true
			job, err := a.loadToSolve(args[0], options, &solver)
			if err != nil {
				return err
			}
			return a.solveJob(cmd.Context(), job, out, output.BoundLayout, solveBound)
		},
	}
	in.add(cmd)
	out.add(cmd, "")
	solver.addBound(cmd)
	return cmd
}

func solveBound(ctx context.Context, run *output.Run, report func(schedule.Progress)) (err error) {
	baseline, err := run.Job.Rules.Baseline(ctx, run.Job.Settings.Threads, false)
	if err != nil {
		return err
	}
	run.Baseline = baseline
	return findBound(ctx, run, report)
}

func findBound(ctx context.Context, run *output.Run, report func(schedule.Progress)) error {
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
