package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/internal/deposit"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/output"
)

func init() { register(demoCommand) }

func demoCommand(a *app) *cobra.Command {
	var (
		mine      = deposit.Deposit{Diggable: true}
		set       []string
		filesOnly bool
		out       outputFlags
		solver    solverFlags
	)
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Generate a deposit and schedule it",
		Long: `Generate a porphyry copper-gold deposit, write it as model.csv with a commented
plan.toml, and schedule it. Both files go beside the outputs, for you to copy.
The seed picks the deposit as well as the search.`,
		Example: `  pitplan demo
  pitplan demo --blocks 100000 --periods 20 --files-only --out large`,
		Args: needArgs(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if out.dir == "" {
				return fault.Key("", "--out", "is empty").Fixf("name a folder for the demo's files")
			}
			if err := solver.check(); err != nil {
				return err
			}
			mine.Seed = solver.settings.Seed
			plan, err := mine.Write(out.dir)
			if err != nil {
				return err
			}
			if filesOnly {
				fmt.Fprintln(a.stdout, plan)
				return nil
			}
			a.log.Info().Str("plan", plan).Msg("generated the deposit")
			loaded, err := a.loadToSolve(cmd.Context(), plan, pitplan.LoadOptions{Set: set}, &solver)
			if err != nil {
				return err
			}
			return a.solvePlan(cmd.Context(), loaded, loaded.Run, out, output.ScheduleLayout)
		},
	}
	cmd.Flags().IntVar(&mine.Blocks, "blocks", 6000, "size the deposit so that its pit holds about `N` blocks")
	cmd.Flags().IntVar(&mine.Periods, "periods", 10, "size the capacities to mine the pit in `N` periods")
	cmd.Flags().BoolVar(&filesOnly, "files-only", false, "write the model and the plan, and do not schedule")
	cmd.Flags().StringArrayVar(&set, "set", nil, "change a key of the plan for this run, as `key=value` (repeatable)")
	out.add(cmd, "demo")
	out.addFormats(cmd, output.AllFormats()...)
	solver.addSchedule(cmd)
	cmd.MarkFlagsMutuallyExclusive("files-only", "set")
	cmd.MarkFlagsMutuallyExclusive("files-only", "json")
	return cmd
}
