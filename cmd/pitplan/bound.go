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
is valid whenever the run stops. With --out, also write its certificate.

It is the LP's bound, unless --effort standard or best asks to lower that by cuts and branching.`,
		Example: `  pitplan bound plan.toml
  pitplan bound kd.cpit --method cutting-plane --json
  pitplan bound plan.toml --effort best --out proof`,
		Args: needArgs("INPUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options := in.options()
			options.SkipPositions = true
			plan, err := a.loadToSolve(cmd.Context(), args[0], options, &solver)
			if err != nil {
				return err
			}
			solve := plan.Bound
			if cmd.Flags().Changed("effort") {
				solve = plan.Tighten
			}
			return a.solvePlan(cmd.Context(), plan, solve, out, output.BoundLayout)
		},
	}
	in.add(cmd)
	out.add(cmd, "")
	solver.addBound(cmd)
	solver.addEffort(cmd, "how hard to lower the bound below the LP's")
	cmd.Flags().Lookup("effort").DefValue = "the LP's bound"
	return cmd
}
