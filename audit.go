package pitplan

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
)

// AuditOptions say how to audit. The zero value finds the bound, and allows fractions of four decimals.
type AuditOptions struct {
	// RunOptions serve the search for the bound.
	RunOptions
	// Certificate, if not nil, gives the bound, which is then verified and not searched for.
	Certificate *Certificate
	// Tolerance is how far a rounded fraction may be off, from 0 to 0.1.
	Tolerance *float64
}

// Audit is a check of some schedules against a plan and its bound. Its fields are only for reading.
type Audit struct {
	// Feasible says that every schedule is. Without any, it is false if the plan is proved to have none.
	Feasible bool
	// Bound is the lowest that was proved. It is nil if there is none, and a warning then says why.
	Bound *float64
	// LPBound is the relaxation's, or nil.
	LPBound *float64
	// Findings are ranked: the feasible ones first, each kind by falling NPV.
	Findings []Finding
	// Warnings has the plan's, and then the audit's.
	Warnings []string

	job    *config.Job
	result *audit.Result
	inputs atomicfile.Guard
	// proof returns the bound's certificate. It is nil if there is none.
	proof func() *certificate.Certificate
}

// Finding is what an audit found in one schedule.
type Finding struct {
	// File is the first of the Schedule's Files, or else "schedule N", counted from 1.
	File     string
	Feasible bool
	NPV      float64
	// Gap is nil without a bound, and for an infeasible schedule.
	Gap *float64
	// Optimal says that the schedule is proved to be the best, to a millionth of its NPV.
	Optimal    bool
	Violations []Violation
}

// Violation is a slope, limit or rule that a schedule breaks.
type Violation struct {
	Kind mine.ViolationKind
	// Message says what is broken, where and when, in the plan's terms.
	Message string
}

// Audit values each schedule, lists all that it breaks, and measures it against the bound, which it tightens
// unless the plan's effort is quick. An infeasible schedule is a finding, and no error.
// Automatic phases are those of the Certificate,
// or else those that the first schedule was made for; the assumptions say how they were found.
func (p *Plan) Audit(ctx context.Context, schedules []*Schedule, options AuditOptions) (*Audit, error) {
	options.Begun = cmp.Or(options.Begun, time.Now())
	tolerance := *cmp.Or(options.Tolerance, new(audit.DefaultTolerance))
	if err := audit.CheckTolerance(tolerance); err != nil {
		return nil, err
	}
	a := &Audit{inputs: slices.Clone(p.Job.Files)}
	var readings []*audit.Reading
	for i, s := range schedules {
		name := fmt.Sprintf("schedule %d", i+1)
		if s == nil || s.Schedule == nil {
			return nil, fault.New("%s is nil", name).Fixf("audit only schedules that were read or found")
		}
		a.inputs = append(a.inputs, s.Files...)
		readings = append(readings, &audit.Reading{
			Schedule: s.Schedule, Files: append(slices.Clip(s.Files), name)[:1], Assumptions: append([]string{}, s.Assumptions...), Phases: s.phases,
		})
	}
	job, notes, err := p.jobToAudit(ctx, schedules, readings, options, tolerance)
	if err != nil {
		return nil, err
	}
	a.job = job
	for _, reading := range readings {
		reading.Assumptions = append(reading.Assumptions, notes...)
	}
	against, warning, err := a.yardstick(ctx, readings, options)
	if err != nil {
		return nil, err
	}
	a.result = audit.Audit(job, readings, against, tolerance)
	if warning != "" {
		a.result.Warnings = append(a.result.Warnings, warning)
	}
	a.result.Seconds = output.SecondsSince(options.Begun)
	a.Feasible, a.Bound, a.LPBound, a.Warnings = a.result.Feasible, a.result.Bound, a.result.LPBound, a.result.Warnings
	for _, f := range a.result.Schedules {
		finding := Finding{File: f.File, Feasible: f.Feasible, NPV: f.NPV, Gap: f.Gap, Optimal: f.Optimal != nil && *f.Optimal}
		for _, v := range f.Violations {
			finding.Violations = append(finding.Violations, Violation{Kind: v.Kind, Message: v.Message})
		}
		a.Findings = append(a.Findings, finding)
	}
	return a, nil
}

// jobToAudit returns the job with the automatic phases that the schedules were made for, and says how they were found.
func (p *Plan) jobToAudit(ctx context.Context, schedules []*Schedule, readings []*audit.Reading, options AuditOptions, tolerance float64) (job *config.Job, notes []string, err error) {
	switch c := options.Certificate; {
	case c != nil:
		if job, err = p.certifiedJob(ctx, c); pipeline.HasAutomaticPhases(p.Job) {
			notes = []string{"The phases are those of the certificate, " + c.path + "."}
		}
		return job, notes, err
	case len(schedules) == 0 || !pipeline.HasAutomaticPhases(p.Job):
		return p.Job, nil, pipeline.ChoosePhases(ctx, p.Job, options.Begun, options.Progress)
	}
	search := pipeline.PhaseSearch{Job: p.Job, Reading: readings[0], Tolerance: tolerance, Begun: options.Begun, Report: options.Progress}
	if files := schedules[0].Files; len(files) > 0 {
		search.Path = files[0]
	}
	return search.Find(ctx)
}

// yardstick verifies or finds the bound, and keeps its proof.
func (a *Audit) yardstick(ctx context.Context, readings []*audit.Reading, options AuditOptions) (against audit.Yardstick, warning string, err error) {
	if c := options.Certificate; c != nil {
		proved, err := c.proof.Prove(ctx, a.job.Problem, a.job.Settings.Threads)
		a.inputs, a.proof = append(a.inputs, c.path), func() *certificate.Certificate { return c.proof }
		if math.IsInf(proved.Bound, -1) {
			return audit.Yardstick{NoSchedule: true, From: audit.FromCertificate}, pipeline.NoSchedule, err
		}
		return audit.Yardstick{Bound: &proved.Bound, LPBound: proved.LPBound, From: audit.FromCertificate}, "", err
	}
	run, err := (&Plan{Job: a.job}).run(ctx, options.RunOptions, choosePhases, pipeline.Yardstick(readings))
	if err != nil {
		return against, "", err
	}
	if run.Certified() {
		a.proof = run.Certificate
	}
	against, warning = pipeline.YardstickOf(run.Result)
	return against, warning, nil
}

// Write puts the audit command's outputs into the folder, all or none. It never overwrites an input.
func (a *Audit) Write(dir string) error {
	if err := needFolder(dir); err != nil {
		return err
	}
	return output.AuditLayout.Replace(dir, a.inputs, func(draft output.Draft) error { return a.result.WriteFiles(draft, a.job, a.proof) })
}

// WriteJSON writes what the audit's summary.json holds.
func (a *Audit) WriteJSON(w io.Writer) error { return atomicfile.EncodeJSON(w, a.result) }

// Print writes the command's table for people. Its form may change.
func (a *Audit) Print(w io.Writer) { a.result.Print(w) }
