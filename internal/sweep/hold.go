package sweep

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// hold values the held schedule in an active scenario, and stores its audit and its tables.
func (s *Sweep) hold(ctx context.Context, sc *scenario, run *output.Run) error {
	result, err := pipeline.Hold(ctx, run, s.Hold)
	if ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		return s.refuse(sc, err)
	}
	var proof func() *certificate.Certificate
	if run.Certified() {
		proof = run.Certificate
	}
	found := &result.Schedules[0]
	tabled, timely := *run, *found.Schedule
	timely.Parcels = slices.DeleteFunc(slices.Clone(timely.Parcels), func(c mine.Parcel) bool { return c.Period < 0 || int(c.Period) >= run.Job.Problem.Periods })
	tabled.Result = new(*run.Result)
	tabled.Result.Status, tabled.Result.Schedule, tabled.Result.Evaluation = schedule.Feasible, &timely, found.Evaluation
	return s.finish(sc, func(dir string) (Outcome, error) {
		if err := result.WriteFiles(output.Draft(dir), run.Job, proof); err != nil {
			return Outcome{}, err
		}
		s.warn(sc, result.Warnings)
		return heldOutcome(&tabled, result), output.Draft(dir).WriteTables(&tabled)
	})
}

// heldOutcome takes the totals from the run, and the verdict from the audit.
func heldOutcome(run *output.Run, result *audit.Result) Outcome {
	o, found := outcomeOf(run, output.Summarize(run)), &result.Schedules[0]
	o.Feasible, o.Bound, o.LPBound, o.Gap, o.Optimal, o.Message = found.Feasible, result.Bound, result.LPBound, found.Gap, found.Optimal, ""
	if o.ReplanGain = found.LeftBehind; found.Feasible {
		if o.ReplanGain != nil {
			o.ReplanGain = new(max(*o.ReplanGain, 0))
		}
		return o
	}
	var messages []string
	for _, v := range found.Violations {
		name := v.Name
		if v.Kind != mine.BrokenLimit && v.Kind != mine.BrokenRule {
			name = string(v.Kind)
		}
		if !slices.Contains(o.Broken, name) {
			o.Broken, messages = append(o.Broken, name), append(messages, v.Message)
		}
	}
	messages = messages[:min(len(messages), shownFaults)]
	if more := len(found.Violations) - len(messages); more > 0 {
		messages = append(messages, fmt.Sprintf("and %d more, which %s lists", more, output.ViolationsFile))
	}
	if o.Status, o.Message = Broken, strings.Join(messages, "; "); result.NoSchedule {
		o.Message += "; no other schedule can meet the limits either"
	} else if o.Bound != nil {
		o.ReplanGain = new(*o.Bound - found.NPV)
	}
	return o
}
