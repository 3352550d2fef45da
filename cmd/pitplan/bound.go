package main

import (
	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/write/output"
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
			plan, err := a.loadToSolve(cmd.Context(), args[0], options, &solver)
			if err != nil {
				return err
			}
			return a.solvePlan(cmd.Context(), plan, out, output.BoundLayout)
		},
	}
	in.add(cmd)
	out.add(cmd, "")
	solver.addBound(cmd)
	return cmd
}
