// Command pitbench measures a pitplan binary, alone or against a peer, and
// prints the results as Markdown tables.
//
// It times whole processes. The programs of a comparison run in turn, and each
// ratio is the median over those pairs of runs, so that a drift in the machine's
// speed cancels. In a race to the same result, both write it or neither does.
// A result that disagrees fails the benchmark.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// bench holds what every suite needs.
type bench struct {
	pitplan, peer, data string
	runs                int
	mines, cases        []string

	out     io.Writer
	scratch string // a folder that is removed afterwards
}

// suite is one table.
type suite struct {
	name, short, example string
	// peer describes the program that --peer names, if the suite needs one.
	peer string
	// peerOptional lets the suite run without one.
	peerOptional bool
	// mines is nil for a suite that needs no data.
	mines []string
	// cases names the parts that --cases can pick, if there are any.
	cases []string
	runs  int
	flags func(*cobra.Command)
	run   func(context.Context, *bench) error
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := rootCommand().ExecuteContext(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "pitbench:", err)
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:               "pitbench",
		Short:             "Measure pitplan, and print Markdown tables",
		Example:           "  pitbench pit --pitplan ./pitplan --peer /opt/mineflow --data ~/data",
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	for _, s := range []suite{pitSuite(), boundSuite(), shellsSuite(), enginesSuite(), scheduleSuite(), scaleSuite(), stockpilesSuite(), largeSuite(), diggingSuite(), gapsSuite()} {
		root.AddCommand(s.command())
	}
	return root
}

func (s suite) command() *cobra.Command {
	var b bench
	cmd := &cobra.Command{
		Use: s.name, Short: s.short, Example: "  pitbench " + s.name + " " + s.example, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if err := s.check(&b); err != nil {
				return err
			}
			if b.scratch, err = os.MkdirTemp("", "pitbench"); err != nil {
				return err
			}
			defer os.RemoveAll(b.scratch)
			b.out = cmd.OutOrStdout()
			return s.run(cmd.Context(), &b)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&b.pitplan, "pitplan", "pitplan", "the `BINARY` to measure")
	flags.IntVar(&b.runs, "runs", s.runs, "take medians over `N` runs")
	if s.peer != "" {
		flags.StringVar(&b.peer, "peer", "", "the `BINARY` of "+s.peer)
		if !s.peerOptional {
			_ = cmd.MarkFlagRequired("peer")
		}
	}
	if s.cases != nil {
		flags.StringSliceVar(&b.cases, "cases", s.cases, "the `NAMES` of the cases to run")
	}
	if s.mines != nil {
		flags.StringVar(&b.data, "data", os.Getenv("PITPLAN_DATA"), "the `DIR` of reference data, if not $PITPLAN_DATA")
		flags.StringSliceVar(&b.mines, "mines", s.mines, "the `NAMES` of the mines to run")
	}
	if s.flags != nil {
		s.flags(cmd)
	}
	return cmd
}

func (s suite) check(b *bench) error {
	if b.runs < 1 {
		return errors.New("--runs must be 1 or more")
	}
	if s.mines != nil && b.data == "" {
		return errors.New("there is no reference data; give --data, or set PITPLAN_DATA")
	}
	return errors.Join(checkNames("--mines", b.mines, s.mines), checkNames("--cases", b.cases, s.cases))
}

func checkNames(flag string, picked, known []string) error {
	for _, name := range picked {
		if !slices.Contains(known, name) {
			return fmt.Errorf("%s: %q is not one of %s", flag, name, strings.Join(known, ", "))
		}
	}
	return nil
}

func (b *bench) wants(name string) bool { return slices.Contains(b.cases, name) }

// tool returns an independent checker, which lies beside the data.
func (b *bench) tool(name string) string { return filepath.Join(b.data, "..", "tools", name) }

func (b *bench) plan(mine string) string { return filepath.Join(b.data, "plans", mine+".toml") }

// minelib returns a mine's file with the given extension.
func (b *bench) minelib(mine, extension string) string {
	return filepath.Join(b.data, "minelib", mine, mine+"."+extension)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
