package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/sweep"
	"github.com/pitplan/pitplan/internal/write/output"
)

func init() { register(sweepCommand) }

// The values of --executor.
const (
	executorLocal = "local"
	executorSlurm = "slurm"
)

type sweepFlags struct {
	input  inputFlags
	output outputFlags
	solver solverFlags

	executor, memory, hold string
	index                  int
	list, collect, noWait  bool
	slurm                  sweep.Slurm
}

func sweepCommand(a *app) *cobra.Command {
	f := &sweepFlags{executor: executorLocal}
	cmd := &cobra.Command{
		Use:   "sweep PLAN",
		Short: "Run the plan's scenarios",
		Long: `Schedule every scenario of the plan's [sweep] and [scenarios.NAME] tables, and
write a folder for each and the table scenarios.csv. Run it again to resume: it
does only the scenarios that are missing or whose inputs have changed.

Solver flags, the time limit among them, apply to each scenario.

With --hold, every scenario keeps that schedule's digging, and only chooses its
destinations and reclaim anew.`,
		Example: `  pitplan sweep plan.toml --out prices
  pitplan sweep plan.toml --out prices --executor slurm --sbatch-arg=--time=30
  pitplan sweep plan.toml --out held --hold budget/schedule.csv
  pitplan sweep plan.toml --out prices --index 4
  pitplan sweep plan.toml --out prices --collect`,
		Args: needArgs("PLAN"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.sweep(cmd, f, args[0]) },
	}
	f.input.add(cmd)
	f.output.add(cmd, "out")
	f.output.addFormats(cmd, output.XLSX)
	f.solver.addSchedule(cmd)
	addChoice(cmd, &f.executor, "executor", "where to run the scenarios", executorLocal, executorSlurm)
	flags := cmd.Flags()
	flags.StringVar(&f.memory, "memory", "", "keep within this `SIZE`, such as 8GiB (default 3/4 of the machine's); with Slurm, ask it for each task")
	flags.StringVar(&f.hold, "hold", "", "keep the digging of this `SCHEDULE`, and show what it is worth in each scenario")
	flags.IntVar(&f.index, "index", 0, "run only scenario `N`, counted from 0, and write no table")
	flags.BoolVar(&f.list, "list", false, "show the scenarios and which are done; run and write nothing")
	flags.BoolVar(&f.collect, "collect", false, "write the table from the results so far; run nothing")
	flags.BoolVar(&f.noWait, "no-wait", false, "Slurm: return once the tasks are submitted")
	flags.IntVar(&f.slurm.Retries, "retries", 2, "Slurm: submit a lost task again up to `N` times")
	flags.DurationVar(&f.slurm.LostAfter, "lost-after", sweep.DefaultLostAfter, "Slurm: wait this `TIME` for a result to show on the shared disk before its task counts as lost")
	flags.StringArrayVar(&f.slurm.Args, "sbatch-arg", nil, "Slurm: pass an `OPTION` to sbatch, such as --partition=long (repeatable)")
	cmd.MarkFlagsMutuallyExclusive("index", "list", "collect", "no-wait")
	cmd.MarkFlagsMutuallyExclusive("retries", "no-wait")
	return cmd
}

func (a *app) sweep(cmd *cobra.Command, f *sweepFlags, plan string) error {
	flags := cmd.Flags()
	if err := f.check(flags); err != nil {
		return err
	}
	budget, err := f.budget(flags)
	if err != nil {
		return err
	}
	options := sweep.Options{
		Plan: plan, Dir: f.output.dir, Set: append(f.input.set, solverKeys(flags)...), Prec: f.input.prec, Hold: f.hold, Formats: f.output.formats,
		Version: buildVersion(), Solve: pipeline.Schedule, Log: a.log, Progress: a.showSweepProgress,
	}
	if f.collect {
		options.Version = "" // an upgrade must not empty the table of an earlier sweep
	}
	if flags.Changed("index") {
		options.Only = &f.index
	}
	s, err := sweep.Open(options)
	if err != nil {
		return err
	}
	if f.list {
		return a.printSweep(s.Result(), f.output.json)
	}
	a.warnIfShared(f.output.dir, output.SweepLayout)
	var runErr error
	if !f.collect {
		runErr = f.run(cmd.Context(), s, budget)
	}
	result := s.Result()
	pending := result.Count(sweep.Pending)
	switch {
	case runErr != nil && !fault.Is(runErr):
		if errors.Is(runErr, context.Canceled) {
			runErr = errors.New("interrupted")
		}
		return fmt.Errorf("%w; %d of %d scenarios are done, and the same command resumes", runErr, len(result.Scenarios)-pending, len(result.Scenarios))
	case runErr != nil:
		return runErr
	case f.noWait && pending > 0:
		a.log.Info().Msg("to wait for the tasks, repeat this without --no-wait; for the table so far, use --collect in its place")
		return a.printSweep(result, f.output.json)
	case options.Only == nil:
		if err := s.WriteTable(result); err != nil {
			return err
		}
	}
	if err := a.printSweep(result, f.output.json); err != nil {
		return err
	}
	return sweepVerdict(result)
}

func (f *sweepFlags) check(flags *pflag.FlagSet) error {
	for _, name := range []string{"no-wait", "retries", "lost-after", "sbatch-arg"} {
		if flags.Changed(name) && f.executor != executorSlurm {
			return fault.Key("", "--"+name, "applies only to Slurm").Fixf("add --executor slurm")
		}
	}
	switch {
	case f.output.dir == "":
		return fault.Key("", "--out", "is empty").Fixf("name a folder")
	case flags.Changed("hold") && f.hold == "":
		return fault.Key("", "--hold", "is empty").Fixf("name a schedule, such as out/schedule.csv")
	case flags.Changed("index") && f.executor == executorSlurm:
		return fault.Key("", "--index", "runs a scenario on this machine").Fixf("leave out --executor slurm")
	case f.slurm.LostAfter <= 0:
		return fault.Key("", "--lost-after", "%v is no time to wait", f.slurm.LostAfter).Fixf("give a time such as 90s")
	case f.slurm.Retries < 0:
		return fault.Key("", "--retries", "%d is negative", f.slurm.Retries).Fixf("give 0 or more")
	}
	return f.solver.check()
}

// budget has zeros for what the user did not give.
func (f *sweepFlags) budget(flags *pflag.FlagSet) (budget sweep.Budget, err error) {
	if flags.Changed("threads") {
		budget.Threads = f.solver.settings.Threads
	}
	if flags.Changed("memory") {
		bytes, err := humanize.ParseBytes(f.memory)
		if err != nil || bytes < 1e6 || bytes > math.MaxInt64 {
			return budget, fault.Key("", "--memory", "%q is not a size of 1MB or more", f.memory).Fixf("write it with a unit, such as 500MiB or 8GiB")
		}
		budget.Memory = int64(bytes)
	}
	return budget, nil
}

func (f *sweepFlags) run(ctx context.Context, s *sweep.Sweep, budget sweep.Budget) error {
	if f.executor == executorLocal {
		if budget.Threads > 0 {
			runtime.GOMAXPROCS(min(budget.Threads, runtime.GOMAXPROCS(0)))
		}
		if budget.Memory == 0 {
			budget.Memory = sweep.DefaultMemory()
		}
		debug.SetMemoryLimit(budget.Memory)
		return s.RunLocal(ctx, budget)
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	f.slurm.Program, f.slurm.Budget, f.slurm.Wait = program, budget, !f.noWait
	return s.RunSlurm(ctx, f.slurm)
}

// solverKeys returns the solver flags that change a result as overrides of the plan.
func solverKeys(flags *pflag.FlagSet) []string {
	var set []string
	for _, name := range []string{"method", "effort", "lp-check", "seed", "gap", "time-limit"} {
		if flags.Changed(name) {
			set = append(set, "solver."+strings.ReplaceAll(name, "-", "_")+"="+flags.Lookup(name).Value.String())
		}
	}
	return set
}

// sweepVerdict gives the exit code. An infeasible scenario is an answer, and no failure.
func sweepVerdict(r *sweep.Result) error {
	for _, row := range r.Scenarios {
		if row.Status == sweep.Invalid {
			return fault.New("bad input in %d of %d scenarios; the first is %q: %s", r.Count(sweep.Invalid), len(r.Scenarios), row.Name, row.Message)
		}
	}
	for _, row := range r.Scenarios {
		if row.Status == sweep.Failed {
			return fmt.Errorf("%d of %d scenarios failed; the first is %q: %s", r.Count(sweep.Failed), len(r.Scenarios), row.Name, row.Message)
		}
	}
	if failed := r.Count(sweep.Status(output.CheckFailed)); failed > 0 {
		return fmt.Errorf("an LP check contradicts the solver in %d scenarios; this is a fault in pitplan, please report it", failed)
	}
	if pending := r.Count(sweep.Pending); pending > 0 {
		return fmt.Errorf("%d of %d scenarios have no result yet", pending, len(r.Scenarios))
	}
	return nil
}
