package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/memory"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/output"
)

func init() { register(auditCommand) }

// auditRun is the audit command's flags.
type auditRun struct {
	*app
	in          inputFlags
	out         outputFlags
	solver      solverFlags
	reading     readingFlags
	certificate string
	tolerance   float64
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

With --certificate the bound is proved again from that file, and SCHEDULE may be left out.
The exit code is then 3 if the file proves that the plan has no schedule.`,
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
	r.solver.addEffort(cmd, "how hard to lower the bound below the LP's")
	r.reading.add(cmd)
	cmd.Flags().StringVar(&r.certificate, "certificate", "", "prove the bound from this certificate `FILE`, and do not search for it")
	cmd.Flags().Float64Var(&r.tolerance, "tolerance", audit.DefaultTolerance, "how far a rounded `FRACTION` may be off")
	cmd.MarkFlagsMutuallyExclusive("certificate", "method")
	cmd.MarkFlagsMutuallyExclusive("certificate", "effort")
	cmd.MarkFlagsMutuallyExclusive("certificate", "time-limit")
	return cmd
}

func (r *auditRun) run(ctx context.Context, input string, files []string) (err error) {
	// Bad flags should not wait for a large model to be read.
	if err := audit.CheckTolerance(r.tolerance); err != nil {
		return err
	}
	options := pitplan.AuditOptions{RunOptions: pitplan.RunOptions{Begun: r.begun}, Tolerance: &r.tolerance}
	if r.certificate != "" {
		if options.Certificate, err = pitplan.ReadCertificate(r.certificate); err != nil {
			return err
		}
	}
	plan, err := r.loadToSolve(ctx, input, r.in.options(), &r.solver)
	if err != nil {
		return err
	}
	schedules, err := r.reading.read(ctx, plan, files)
	if err != nil {
		return err
	}
	guard := atomicfile.Guard(slices.Concat(plan.Job.Files, []string{r.certificate}))
	for _, s := range schedules {
		guard = append(guard, s.Files...)
	}
	if err := r.admit(ctx, plan.Job, memory.Bound); err != nil {
		return err
	}
	if err := r.prepareFolder(r.out, output.AuditLayout, guard); err != nil {
		return err
	}
	stop := func() {}
	if options.Certificate == nil {
		options.Progress, stop = r.watch()
	}
	shown := len(plan.Job.Warnings)
	result, err := plan.Audit(ctx, schedules, options)
	if stop(); err != nil {
		return err
	}
	r.warn(result.Warnings[shown:])
	if err := r.deliverAs(r.out, func() error { return result.Write(r.out.dir) }, result.WriteJSON, result.Print); err != nil {
		return err
	}
	return auditVerdict(result)
}

func auditVerdict(result *pitplan.Audit) error {
	for _, f := range result.Findings {
		if more := len(f.Violations) - 1; more == 0 {
			return infeasibleError(fmt.Sprintf("%s is infeasible: %s", f.File, f.Violations[0].Message))
		} else if more > 0 {
			return infeasibleError(fmt.Sprintf("%s is infeasible: %s; and %d more", f.File, f.Violations[0].Message, more))
		}
	}
	if !result.Feasible {
		return infeasibleError("proved infeasible: the certificate holds, so the plan has no schedule")
	}
	return nil
}
