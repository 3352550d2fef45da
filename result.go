package pitplan

import (
	"cmp"
	"errors"
	"io"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// Result is what a run found. Its fields are only for reading.
type Result struct {
	// Status is as in summary.json: one of package schedule's, "bounded" when only
	// the bound was sought, or "lp_check_failed".
	Status schedule.Status
	// Schedule and Evaluation are nil unless the schedule is feasible.
	Schedule   *mine.Schedule
	Evaluation *mine.Evaluation
	// NPV is the schedule's, Bound the best proved bound, and Gap their distance as a share of the bound. Each is nil if there is none.
	NPV, Bound, Gap *float64
	// LPBound is the relaxation's bound, which is never below Bound, or nil.
	LPBound *float64
	// Optimal says that the schedule is proved to be the best, to a millionth of its NPV.
	Optimal bool
	// Message says why there is no schedule or bound, or that the run was cut short.
	Message string
	// Warnings has the plan's, and then the run's.
	Warnings []string

	run     *output.Run
	summary *output.Summary
}

func newResult(run *output.Run) *Result {
	s := output.Summarize(run)
	r := &Result{Status: s.Status, NPV: s.NPV, Bound: s.Bound, Gap: s.Gap, Message: s.Message, Warnings: s.Warnings, run: run, summary: s}
	r.LPBound, r.Optimal = s.LPBound, s.Optimal != nil && *s.Optimal
	if s.Feasible {
		r.Schedule, r.Evaluation = run.Result.Schedule, run.Result.Evaluation
	}
	return r
}

// Err is nil if the run gave what was asked for. Otherwise it says why not, with the limits at fault.
func (r *Result) Err() error {
	switch s := r.summary; {
	case s.Status == schedule.Infeasible:
		return errors.New(s.Message + output.ListMisses(s.Conflict))
	case s.Status == schedule.NotFound && len(s.Missed) > 0:
		return errors.New(s.Message + "\nThe nearest attempt:" + output.ListMisses(s.Missed))
	case s.Status == schedule.NotFound, s.Status == output.CheckFailed, s.Status == output.Bounded && s.Bound == nil:
		return errors.New(s.Message)
	}
	return nil
}

// WriteOptions say what to write beside the usual files.
type WriteOptions struct {
	// Formats are any of "xlsx", "vtk", "dxf" and "obj". A bound alone has no such files.
	Formats []string
}

// Write puts the command's outputs into the folder, all or none, in place of an earlier run's. It never overwrites an input.
func (r *Result) Write(dir string, options WriteOptions) (err error) {
	run := *r.run
	if run.Formats, err = formatsAmong(options.Formats, output.AllFormats()); err != nil {
		return err
	}
	if err := cmp.Or(needFolder(dir), run.Formats.Check(run.Job)); err != nil {
		return err
	}
	return output.Write(dir, &run, r.summary)
}

// WriteJSON writes what summary.json holds.
func (r *Result) WriteJSON(w io.Writer) error { return atomicfile.EncodeJSON(w, r.summary) }

// Print writes the command's table for people, or nothing if there is neither a schedule nor a bound. Its form may change.
func (r *Result) Print(w io.Writer) {
	if r.summary.Feasible || r.summary.Bound != nil {
		output.Print(w, r.run, r.summary)
	}
}

func needFolder(dir string) error {
	if dir == "" {
		return fault.New("the output folder has no name").Fixf("name a folder")
	}
	return nil
}

func formatsAmong(words []string, known output.Formats) (formats output.Formats, err error) {
	var names []string
	for _, format := range known {
		names = append(names, string(format))
	}
	for _, word := range words {
		formats = append(formats, output.FileFormat(word))
	}
	return formats, allKnown("--format", words, names)
}
