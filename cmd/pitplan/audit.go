package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/memory"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
)

func init() { register(auditCommand) }

// auditRun is the audit command's flags, and what it has read.
type auditRun struct {
	*app
	in          inputFlags
	out         outputFlags
	solver      solverFlags
	reading     readingFlags
	certificate string
	tolerance   float64

	job *config.Job
	// proof is the certificate that was read, or else that of the bound that was found.
	proof *certificate.Certificate
}

func auditCommand(a *app) *cobra.Command {
	r := &auditRun{app: a}
	cmd := &cobra.Command{
		Use:   "audit INPUT SCHEDULE...",
		Short: "Check anyone's schedule, and measure it against the bound",
		Long: `Value each schedule, list every slope, limit and rule that it breaks, and say how
much value it can have left behind. Several schedules are ranked side by side.

SCHEDULE is a MineLib .sol file, or a table with a row for each block: its id,
indices or coordinates, its period, and optionally its destination and fraction.
The audit says what it had to assume. The exit code is 3 if a schedule is infeasible.

With --certificate the bound is proved again from that file, and SCHEDULE may be left out.`,
		Example: `  pitplan audit plan.toml theirs.csv out/schedule.csv --out audit
  pitplan audit plan.toml lom.xlsx --column period=MINE_YR --first-period 2027 --destination ROM=mill
  pitplan audit kd.cpit kd.sol --certificate out/certificate.json`,
		Args: func(cmd *cobra.Command, args []string) error {
			if r.certificate != "" && len(args) == 1 {
				return nil
			}
			return needArgs("INPUT", "SCHEDULE...")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error { return r.run(cmd.Context(), args[0], args[1:]) },
	}
	r.in.add(cmd)
	r.out.add(cmd, "")
	r.solver.addBound(cmd)
	r.reading.add(cmd)
	cmd.Flags().StringVar(&r.certificate, "certificate", "", "prove the bound from this certificate `FILE`, and do not search for it")
	cmd.Flags().Float64Var(&r.tolerance, "tolerance", audit.DefaultTolerance, "how far a rounded `FRACTION` may be off")
	cmd.MarkFlagsMutuallyExclusive("certificate", "method")
	cmd.MarkFlagsMutuallyExclusive("certificate", "time-limit")
	return cmd
}

func (r *auditRun) run(ctx context.Context, input string, files []string) (err error) {
	if !(r.tolerance >= 0 && r.tolerance <= 0.1) {
		return fault.Key("", "--tolerance", "%v is not from 0 to 0.1", r.tolerance).Fixf("give 0.01 for fractions of two decimals")
	}
	if r.certificate != "" {
		if r.proof, err = certificate.Read(r.certificate); err != nil {
			return err
		}
	}
	if r.job, err = r.loadToSolve(input, r.in.options(), &r.solver); err != nil {
		return err
	}
	readings, err := r.reading.read(ctx, r.job, files)
	if err != nil {
		return err
	}
	guard := atomicfile.Guard(slices.Concat(r.job.Files, []string{r.certificate}))
	for _, reading := range readings {
		guard = append(guard, reading.Files...)
	}
	if err := r.admit(ctx, r.job, memory.Bound); err != nil {
		return err
	}
	if err := r.prepareFolder(r.out, output.AuditLayout, guard); err != nil {
		return err
	}
	against, warning, err := r.yardstick(ctx)
	if err != nil {
		return err
	}
	result := audit.Audit(r.job, readings, against, r.tolerance)
	if warning != "" {
		r.warn([]string{warning})
		result.Warnings = append(result.Warnings, warning)
	}
	result.Seconds = output.SecondsSince(r.begun)
	return r.report(result, guard)
}

func (r *auditRun) yardstick(ctx context.Context) (against audit.Yardstick, warning string, err error) {
	if r.proof != nil {
		bound, err := r.proof.Verify(ctx, r.job.Problem)
		return audit.Yardstick{Bound: &bound, From: audit.FromCertificate}, "", err
	}
	ctx, cancel := r.withTimeLimit(ctx, r.job.TimeLimit)
	defer cancel()
	run := &output.Run{Job: r.job}
	show, stop := r.watch()
	err = findBound(ctx, run, show)
	if stop(); err != nil {
		return against, "", err
	}
	relaxed := run.Result.Relaxation
	switch {
	case relaxed.Stop == lagrange.Infeasible:
		return against, "no schedule can meet the limits, so there is no bound; pitplan bound names those in conflict", nil
	case math.IsInf(relaxed.Bound, 0):
		return against, "the run ended before there was a bound", nil
	case relaxed.Stop != lagrange.Converged:
		warning = "the search for the bound ended early; the bound is valid, but a full run may lower it"
	}
	if r.out.dir != "" && relaxed.Multipliers != nil {
		r.proof = certificate.New(r.job.Problem, relaxed.Bound, relaxed.Multipliers)
	}
	return audit.Yardstick{Bound: &relaxed.Bound, From: audit.FromSolver, Fractional: relaxed.Fractional}, warning, nil
}

func (r *auditRun) report(result *audit.Result, guard atomicfile.Guard) error {
	write := func() error {
		return output.AuditLayout.Replace(r.out.dir, guard, func(draft output.Draft) error { return r.write(draft, result) })
	}
	if err := r.deliver(r.out, result, write, func() { result.Print(r.stdout) }); err != nil {
		return err
	}
	for _, f := range result.Schedules {
		if more := len(f.Violations) - 1; more == 0 {
			return infeasibleError(fmt.Sprintf("%s is infeasible: %s", f.File, f.Violations[0].Message))
		} else if more > 0 {
			return infeasibleError(fmt.Sprintf("%s is infeasible: %s; and %d more", f.File, f.Violations[0].Message, more))
		}
	}
	return nil
}

func (r *auditRun) write(draft output.Draft, result *audit.Result) error {
	if err := draft.Write(output.ViolationsFile, result.WriteViolations); err != nil {
		return err
	}
	if err := draft.Write(output.ComparisonFile, result.WriteComparison); err != nil {
		return err
	}
	if err := draft.Write(output.ReportFile, result.Report(r.job).Write); err != nil {
		return err
	}
	if r.proof != nil {
		if err := draft.WriteJSON(certificate.FileName, r.proof); err != nil {
			return err
		}
	}
	return draft.WriteJSON(output.SummaryFile, result)
}
