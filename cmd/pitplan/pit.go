package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/memory"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/internal/solve/widepit"
	"github.com/pitplan/pitplan/internal/write/output"
)

func init() { register(pitCommand) }

// smallModel is the blocks up to which freeing the readers' buffers costs a twentieth of the run, and saves only a few MiB.
const smallModel = 500_000

func pitCommand(a *app) *cobra.Command {
	var (
		in         inputFlags
		out        outputFlags
		solver     solverFlags
		engineName string
		verify     bool
	)
	cmd := &cobra.Command{
		Use:   "pit INPUT",
		Short: "Find the ultimate pit",
		Long: `Find the most valuable pit that the slopes allow, and of equal pits the smallest.
Each block goes to its best destination at the first period's prices. Limits and
discounting play no part. With --out, also write the pit's blocks.

With mining.min_width, that exact pit is then trimmed or widened until every bench
has a floor so wide, and the summary says what this costs.

Every engine but the last is exact and gives the same pit. The first is the
default and the fastest, and the others are there to check it:

  ` + strings.Join(engine.Names(), "\n  ") + " (a heuristic)",
		Example: `  pitplan pit plan.toml --out pit
  pitplan pit kd.upit --engine push-relabel --verify`,
		Args: needArgs("INPUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			job, err := a.loadUntimed(cmd.Context(), args[0], in, out, output.PitLayout, &solver)
			if err != nil {
				return err
			}
			name := cmp.Or(engineName, job.Engine, engine.Default)
			e, known := engine.Named(name)
			if !known {
				return fault.Key(args[0], "solver.engine", "there is no engine %q", name).Fixf("%s", fault.Hint(name, engine.Names()))
			}
			digging, err := rules.Digging(job.Site, job.MinWidth, 0)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			// The readers' buffers are too small for the solver to reuse, and would add to the peak.
			if job.Problem.Blocks() > smallModel {
				debug.FreeOSMemory()
			}
			found, err := pit.Find(cmd.Context(), job.Problem, job.Site, e, verify)
			if unsuited, ok := errors.AsType[engine.UnsuitedError](err); ok {
				return fault.At(args[0], 0, "engine %s will not do: %s", name, unsuited).Fixf("use --engine %s", engine.Default)
			} else if err != nil {
				return err
			}
			exact := found
			if digging.HasWidth() {
				if found, err = widepit.Find(cmd.Context(), job.Problem, digging, exact); err != nil {
					return err
				}
			}
			summary := output.SummarizePit(job, found, e, verify, a.begun)
			if digging.HasWidth() {
				summary.CompareWithExact(job.MinWidth, exact, found)
			}
			a.warn(summary.Warnings[len(job.Warnings):])
			write := func() error { return output.WritePit(out.dir, job, found, summary) }
			return a.deliver(out, summary, write, func() { output.PrintPit(a.stdout, summary) })
		},
	}
	in.add(cmd)
	out.add(cmd, "")
	solver.addThreads(cmd)
	cmd.Flags().Var(newChoice(&engineName, engine.Names()...), "engine", "find the pit with this engine (default "+engine.Default+")")
	completeChoices(cmd, "engine", engine.Names()...)
	cmd.Flags().BoolVar(&verify, "verify", false, "recover the maximum flow, and check that it proves the pit optimal")
	return cmd
}

// loadUntimed reads INPUT for a command that needs no periods, and readies its output folder.
func (a *app) loadUntimed(ctx context.Context, path string, in inputFlags, out outputFlags, layout output.Layout, solver *solverFlags) (*config.Job, error) {
	if err := solver.check(); err != nil {
		return nil, err
	}
	if solver.flags.Changed("threads") {
		// Reading is parallel too.
		runtime.GOMAXPROCS(min(solver.settings.Threads, runtime.NumCPU()))
	}
	putOffFirstCollection()
	options := config.Options{Set: in.set, Prec: in.prec}
	options.SkipRules = true
	job, err := read(ctx, a, func() (*config.Job, error) { return config.Load(path, options) })
	if err != nil {
		return nil, err
	}
	a.warn(job.Warnings)
	if err := solver.apply(&job.Settings, &job.TimeLimit); err != nil {
		return nil, err
	}
	if err := a.admit(ctx, job, memory.Pit); err != nil {
		return nil, err
	}
	return job, a.prepareFolder(out, layout, job.Files)
}

// putOffFirstCollection lets the heap reach 32 MiB, not 4, before it is first collected. The early collections
// find little but the tables that libraries build at the start, and took a seventh of a small pit's time.
func putOffFirstCollection() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(800)
		runtime.AddCleanup(new(*int), func(usual int) { debug.SetGCPercent(usual) }, 100)
	}
}
