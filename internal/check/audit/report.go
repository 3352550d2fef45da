package audit

import (
	"fmt"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/internal/write/report"
	"github.com/pitplan/pitplan/schedule"
)

// Report returns the audit of the job as a page.
func (r *Result) Report(job *config.Job) *report.Audit {
	page := &report.Audit{Mine: output.ReportMine(job), Bound: report.OrNaN(r.Bound), NoSchedule: r.NoSchedule, BoundScope: r.BoundScope, Warnings: r.Warnings}
	if r.BoundFrom == FromCertificate {
		what := map[bool]string{false: "The bound", true: "That there is no schedule"}[r.NoSchedule]
		page.Remarks = []string{what + " was proved again from a certificate, trusting nothing from the run that made it."}
	}
	if output.Tightened(r.Bound, r.LPBound) {
		page.Remarks = append(page.Remarks, output.Tightening(*r.LPBound))
	}
	page.Remarks = append(page.Remarks, fmt.Sprintf("Fractions of a block may be off by %g through rounding, and limits by what that explains.", r.Tolerance.Fraction))
	for i := range r.Schedules {
		page.Schedules = append(page.Schedules, r.Schedules[i].forReport(job))
	}
	return page
}

func (f *Finding) forReport(job *config.Job) report.Audited {
	// The limits need only the evaluation, and the parcels may lie outside the plan's periods.
	run := &output.Run{Job: output.AsBought(job, f.Schedule), Result: &schedule.Result{Evaluation: f.Evaluation}}
	audited := report.Audited{
		Name: f.File, NPV: f.NPV, Gap: report.OrNaN(f.Gap), LeftBehind: report.OrNaN(f.LeftBehind),
		Optimal: f.Optimal != nil && *f.Optimal, Schedule: f.Schedule, Limits: output.ReportLimits(run), Assumptions: f.Assumptions,
	}
	for _, p := range f.Periods {
		audited.Values, audited.Losses = append(audited.Values, p.Value), append(audited.Losses, report.OrNaN(p.Loss))
	}
	for _, v := range f.Violations {
		violation := report.Violation{Block: -1, Period: -1, Kind: v.Kind, Name: v.Name, Message: v.Message}
		if v.Block != nil {
			violation.Block = v.Block.Index
		}
		if v.Period != nil {
			violation.Period = *v.Period - 1
		}
		audited.Violations = append(audited.Violations, violation)
	}
	return audited
}
