package main

import (
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/fault"
)

// version is set in release builds, with -ldflags "-X main.version=v1.2.3".
var version string

// commands builds each command. A command's file adds to it with register.
var commands []func(*app) *cobra.Command

func register(build func(*app) *cobra.Command) { commands = append(commands, build) }

func rootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "pitplan",
		Short: "Schedule an open-pit mine, with a proven bound",
		Long: `pitplan decides which blocks of an open-pit mine to dig in which period and where
to send them, and proves how far that schedule can be from the best possible one.

INPUT is a TOML plan, or a MineLib .upit, .cpit or .pcpsp file.

Exit codes: 0 done, 1 internal or I/O failure, 2 bad input or usage,
3 no feasible schedule.`,
		Example: `  pitplan demo --out demo
  pitplan init model.csv
  pitplan schedule plan.toml --out out`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          noSuchCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			// Cobra checks these later, when a failure would no longer count as misuse.
			if err := cmd.ValidateRequiredFlags(); err != nil {
				return err
			}
			if err := cmd.ValidateFlagGroups(); err != nil {
				return err
			}
			a.started, a.log = true, a.newLogger()
			return collectBeforeTheLimit()
		},
	}
	root.SetOut(a.stdout)
	root.SetErr(a.screen)
	root.SetVersionTemplate("pitplan {{.Version}}\n")
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "show no progress or notes, only warnings and errors")
	root.PersistentFlags().Var(newChoice(&a.logFormat, logText, logJSON), "log-format", "form of the logs on stderr: text or json")
	completeChoices(root, "log-format", logText, logJSON)
	for _, build := range commands {
		root.AddCommand(build(a))
	}
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil && completion != root {
		completion.Example = "  source <(pitplan completion bash)"
	}
	return root
}

// noSuchCommand is the root's check of its arguments, which are those that no command took.
func noSuchCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			names = append(names, cmd.Name())
		}
	}
	return fault.New("unknown command %q", args[0]).Fixf("%s", fault.Hint(args[0], names))
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
