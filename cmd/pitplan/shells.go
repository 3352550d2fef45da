package main

import (
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/solve/shells"
	"github.com/pitplan/pitplan/internal/write/output"
)

// maxShells is the most factors that one run may list.
const maxShells = 100_000

func init() { register(shellsCommand) }

func shellsCommand(a *app) *cobra.Command {
	var (
		in     inputFlags
		out    outputFlags
		solver solverFlags
		which  shellFlags
	)
	cmd := &cobra.Command{
		Use:   "shells INPUT",
		Short: "Find nested pits, and tabulate them pit by pit",
		Long: `Find the ultimate pit at each of several revenue factors. A factor multiplies
revenue and leaves costs; where only net values are known, it multiplies the
positive ones. Each pit is then valued at the plan's own prices, with its NPV when
mined shell by shell (best case) and bench by bench (worst case).

With --out, also write each block's shell number and a report.`,
		Example: `  pitplan shells plan.toml --out shells
  pitplan shells plan.toml --factors 0.25,0.3:1.5:0.05
  pitplan shells kd.cpit --all --json`,
		Args: needArgs("INPUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			factors, err := which.parse(cmd.Flags().Changed("factors"))
			if err != nil {
				return err
			}
			job, err := a.loadUntimed(cmd.Context(), args[0], in, out, output.ShellsLayout, &solver)
			if err != nil {
				return err
			}
			if err := out.checkFormats(job); err != nil {
				return err
			}
			nest, err := which.find(cmd.Context(), job, factors)
			if err != nil {
				return err
			}
			summary := output.SummarizeShells(job, nest, a.begun)
			a.warn(summary.Warnings[len(job.Warnings):])
			if !shells.Paced(job.Problem) {
				a.log.Info().Msg("no capacity limits the first period, so both NPVs equal the value, as mined in that period")
			}
			write := func() error { return output.WriteShells(out.dir, job, nest, summary, out.formats) }
			return a.deliver(out, summary, write, func() { output.PrintShells(a.stdout, summary) })
		},
	}
	in.add(cmd)
	out.add(cmd, "")
	out.addFormats(cmd, output.XLSX, output.VTK)
	solver.addThreads(cmd)
	which.add(cmd)
	return cmd
}

// shellFlags say which pits to find.
type shellFlags struct {
	factors          string
	count            int
	maxFactor        float64
	all, volumeCurve bool
}

func (f *shellFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.factors, "factors", "", "a `LIST` of revenue factors and FROM:TO:STEP ranges, split by commas")
	flags.IntVar(&f.count, "count", 20, "use `N` factors, in even steps up to --max-factor")
	flags.Float64Var(&f.maxFactor, "max-factor", 1, "the last `FACTOR` of --count and --all")
	flags.BoolVar(&f.all, "all", false, "find every factor at which the pit changes")
	flags.BoolVar(&f.volumeCurve, "volume-curve", false, "find every pit that a charge per block gives, in place of a factor")
	cmd.MarkFlagsMutuallyExclusive("factors", "count", "all", "volume-curve")
	cmd.MarkFlagsMutuallyExclusive("factors", "max-factor", "volume-curve")
}

func (f *shellFlags) find(ctx context.Context, job *config.Job, factors []float64) (*shells.Nest, error) {
	switch threads := job.Settings.Threads; {
	case f.volumeCurve:
		return shells.VolumeCurve(ctx, job.Problem, threads)
	case f.all:
		return shells.Breakpoints(ctx, job.Problem, job.Site, f.maxFactor, threads)
	default:
		return shells.ForFactors(ctx, job.Problem, job.Site, factors, threads)
	}
}

// parse checks the flags, and returns the factors that they list or count.
func (f *shellFlags) parse(listed bool) ([]float64, error) {
	switch {
	case listed:
		return parseFactors(f.factors)
	case !(f.maxFactor > 0 && f.maxFactor <= shells.MaxFactor):
		return nil, fault.Key("", "--max-factor", "%v is out of range", f.maxFactor).Fixf("give a factor above 0 and at most %d", shells.MaxFactor)
	case f.count < 1 || f.count > maxShells:
		return nil, fault.Key("", "--count", "%d is out of range", f.count).Fixf("give 1 to %d, or use --all", maxShells)
	}
	factors := make([]float64, f.count)
	for i := range factors {
		factors[i] = f.maxFactor * (float64(i+1) / float64(f.count))
	}
	return factors, nil
}

func parseFactors(list string) ([]float64, error) {
	bad := func(format string, args ...any) *fault.Error { return fault.Key("", "--factors", format, args...) }
	var factors []float64
	for item := range strings.SplitSeq(list, ",") {
		var numbers []float64
		for text := range strings.SplitSeq(item, ":") {
			number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			if err != nil || !(number >= 0 && number <= shells.MaxFactor) {
				return nil, bad("%q is not a number from 0 to %d", text, shells.MaxFactor).Fixf("write 80%% of revenue as 0.8")
			}
			numbers = append(numbers, number)
		}
		if len(numbers) == 1 {
			numbers = append(numbers, numbers[0], 1)
		}
		if len(numbers) != 3 || numbers[0] > numbers[1] || numbers[2] == 0 {
			return nil, bad("%q is not a rising range", item).Fixf("write FROM:TO:STEP, such as 0.3:1.5:0.05")
		}
		from, to, step := numbers[0], numbers[1], numbers[2]
		steps := math.Floor((to-from)/step + 1e-9)
		if float64(len(factors))+steps >= maxShells {
			return nil, bad("there are more than %d factors", maxShells).Fixf("take longer steps, or use --all")
		}
		for i := range int(steps) + 1 {
			factors = append(factors, min(from+float64(i)*step, to))
		}
	}
	return factors, nil
}
