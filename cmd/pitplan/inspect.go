package main

import (
	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/inspect"
	"github.com/pitplan/pitplan/internal/pipeline"
)

func init() { register(inspectCommand) }

func inspectCommand(a *app) *cobra.Command {
	var (
		in     inputFlags
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "inspect INPUT",
		Short: "Show how an input was understood, without solving",
		Long: `Show the columns taken, the grid, tonnes, grades, missing values, limits and
warnings. Check these against your own figures before you trust a schedule.`,
		Example: `  pitplan inspect plan.toml
  pitplan inspect plan.toml --set model.surface=850 --json`,
		Args: needArgs("INPUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			plan, err := a.load(cmd.Context(), args[0], in.options())
			if err != nil {
				return err
			}
			job := plan.Job
			// The report counts rock outside the phases as excluded, so it needs them.
			if job.Rules.AwaitsPhases() {
				job.Warnings = append(job.Warnings, "phases: these figures use phases from nested shells; a run optimises them, so its pit may differ")
			}
			if err := pipeline.ShellPhases(cmd.Context(), job); err != nil {
				return err
			}
			report := inspect.Describe(job)
			if err := report.AddMemory(cmd.Context(), job); err != nil {
				return err
			}
			if asJSON {
				a.warn(report.Warnings)
				return a.printJSON(report)
			}
			report.Print(a.stdout)
			a.warn(report.Warnings)
			return nil
		},
	}
	in.add(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the findings as JSON")
	return cmd
}
