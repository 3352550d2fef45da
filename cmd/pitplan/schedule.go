package main

import (
	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/write/output"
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
			plan, err := a.loadToSolve(cmd.Context(), args[0], in.options(), &solver)
			if err != nil {
				return err
			}
			if job := plan.Job; start != "" {
				job.StartFile, job.Files = start, append(job.Files, start)
			}
			return a.solvePlan(cmd.Context(), plan, plan.Run, out, output.ScheduleLayout)
		},
	}
	in.add(cmd)
	out.add(cmd, "out")
	out.addFormats(cmd, output.AllFormats()...)
	solver.addSchedule(cmd)
	cmd.Flags().StringVar(&start, "start", "", "start from the schedule in `FILE`, repairing it if need be")
	return cmd
}
