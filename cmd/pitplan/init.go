package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/starter"
)

func init() { register(initCommand) }

func initCommand(a *app) *cobra.Command {
	var (
		out   string
		force bool
	)
	cmd := &cobra.Command{
		Use:   "init [MODEL]",
		Short: "Write a commented plan for a block model",
		Long: `Write plan.toml, filled in from the model's columns. The plan runs as it stands,
with example prices and costs, and with capacities sized to the pit that those give.
Each example and guess is marked CHECK: confirm it, or replace it with your own.`,
		Example: `  pitplan init model.csv
  pitplan init model.xlsx --out study`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			plan, model := out, ""
			if !strings.EqualFold(filepath.Ext(out), ".toml") {
				plan = filepath.Join(out, "plan.toml")
			}
			if len(args) > 0 {
				model = args[0]
			}
			if _, err := os.Lstat(plan); err == nil && !force {
				return fault.At(plan, 0, "already exists").Fixf("choose another place with --out, or replace it with --force")
			}
			notes, err := starter.Write(cmd.Context(), plan, model)
			if err != nil {
				return err
			}
			a.warn(notes)
			fmt.Fprintf(a.stdout, "Wrote %s. Replace any numbers marked CHECK, then run:\n  pitplan inspect %[1]s\n  pitplan schedule %[1]s\n", plan)
			return nil
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", ".", "write plan.toml in `DIR`, or to this file if it ends in .toml")
	cmd.Flags().BoolVar(&force, "force", false, "replace a plan that is already there")
	return cmd
}
