// Package output turns a finished run into its summary, tables and files. It solves nothing.
package output

import (
	"io"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/internal/write/statement"
	"github.com/pitplan/pitplan/schedule"
)

// Run is a job and what came of it.
type Run struct {
	// Job's Settings are those that were used.
	Job *config.Job
	// Result has no Status and no Schedule when the bound alone was sought.
	Result *schedule.Result
	// Baseline is what the plan is worth without its rules.
	Baseline rules.Baseline
	// Begun is when the run began, reading included.
	Begun time.Time
	// Start is nil when the run had no starting schedule.
	Start *Start
	// History is filled by Record.
	History []Sample
	// Formats are the files wanted beside the usual ones.
	Formats Formats

	// workings are kept by Summarize, as several outputs want them and they take a pass over the slopes.
	workings *site.Workings
	// statement is kept likewise.
	statement *statement.Statement
}

// Sample is the state of a run at one time.
type Sample struct {
	Seconds float64
	schedule.Progress
}

// Record adds a report of progress to the history, if it brings news.
func (r *Run) Record(p schedule.Progress) {
	if n := len(r.History); n > 0 {
		last := r.History[n-1].Progress
		if last.Iteration = p.Iteration; last == p {
			return
		}
	}
	r.History = append(r.History, Sample{time.Since(r.Begun).Seconds(), p})
}

// boundOnly reports whether the run sought no schedule.
func (r *Run) boundOnly() bool { return r.Result.Status == "" }

// Write puts every output of the run into the folder, in place of an earlier run's.
func Write(dir string, r *Run, summary *Summary) error {
	layout := ScheduleLayout
	if r.boundOnly() {
		layout = BoundLayout
	}
	return layout.Replace(dir, r.Job.Files, func(f Draft) error { return f.WriteRun(r, summary) })
}

// WriteRun adds every output of the run.
func (f Draft) WriteRun(r *Run, summary *Summary) error {
	var files errgroup.Group
	files.SetLimit(max(r.Job.Settings.Threads, 1))
	if !r.boundOnly() {
		files.Go(func() error { return writeViews(f, r, summary) })
	}
	if summary.Feasible {
		writeSchedule(&files, f, r)
	}
	if r.Certified() {
		files.Go(func() error { return f.WriteJSON(certificate.FileName, r.Certificate()) })
	}
	if err := files.Wait(); err != nil {
		return err
	}
	return f.WriteJSON(SummaryFile, summary)
}

func writeSchedule(files *errgroup.Group, f Draft, r *Run) {
	sorted := inBlockOrder(r.Result.Schedule)
	write := func(name string, fill func(io.Writer) error) {
		files.Go(func() error { return f.Write(name, fill) })
	}
	write(ScheduleFile, func(w io.Writer) error { return writeBlocks(w, r.Job, sorted) })
	write(PeriodsFile, func(w io.Writer) error { return WriteCSV(w, Tabulate(r).Columns()) })
	write(CashFlowFile, func(w io.Writer) error { return WriteCSV(w, cashFlowColumns(r)) })
	if r.Job.MineLib {
		write(SolutionFile, func(w io.Writer) error { return minelib.WriteSolution(w, sorted) })
	}
	if hasPhases(r.Job.Rules) {
		write(PhasesFile, func(w io.Writer) error { return writeBenches(w, r.Job.Rules, sorted) })
	}
	if p := r.Job.Problem; len(p.Capital) > 0 {
		write(CapitalFile, func(w io.Writer) error { return writePurchases(w, Purchases(p, sorted)) })
	}
	if hasStockpiles(r.Job.Rules) {
		write(StockpilesFile, func(w io.Writer) error { return writeBalances(w, r.Job.Rules, sorted) })
	}
}
