package pitplan

import (
	"cmp"
	"context"
	"time"

	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/schedule"
)

// RunOptions are what a run takes beside the plan's own settings. The zero value is ready.
type RunOptions struct {
	// Progress, if not nil, is called from one goroutine at a time.
	Progress func(schedule.Progress)
	// Begun is when the time limit and the summary's seconds count from. Zero means now.
	Begun time.Time
}

// Run chooses the phases, then bounds, schedules and checks the plan. A start keeps its own phases. When the
// context or the plan's time limit ends, it returns the best result so far; it fails only if it is cancelled
// while choosing phases, before any have a schedule. A plan without a schedule is a Result too; see [Result.Err].
func (p *Plan) Run(ctx context.Context, options RunOptions) (*Result, error) {
	return p.result(ctx, options, pipeline.PhasesToSchedule, pipeline.Schedule)
}

// Bound finds an NPV that no schedule can beat, which is the LP's, and builds no schedule. It stops as Run does.
func (p *Plan) Bound(ctx context.Context, options RunOptions) (*Result, error) {
	return p.result(ctx, options, choosePhases, pipeline.Bound)
}

// Tighten is Bound, but it goes on below the LP's by cuts and branching, unless the plan's effort is quick.
func (p *Plan) Tighten(ctx context.Context, options RunOptions) (*Result, error) {
	return p.result(ctx, options, choosePhases, pipeline.Tighten)
}

// stage fills in part of a run, and reports its progress on the way.
type stage func(ctx context.Context, run *output.Run, report func(schedule.Progress)) error

func choosePhases(ctx context.Context, run *output.Run, report func(schedule.Progress)) error {
	return pipeline.ChoosePhases(ctx, run.Job, run.Begun, report)
}

func (p *Plan) result(ctx context.Context, options RunOptions, phase, solve stage) (*Result, error) {
	run, err := p.run(ctx, options, phase, solve)
	if err != nil {
		return nil, err
	}
	return newResult(run), nil
}

func (p *Plan) run(ctx context.Context, options RunOptions, phase, solve stage) (*output.Run, error) {
	// The run has its own copy, so that a result keeps the settings that gave it.
	run := &output.Run{Job: new(*p.Job), Begun: cmp.Or(options.Begun, time.Now())}
	if err := phase(ctx, run, options.Progress); err != nil {
		return nil, err
	}
	pipeline.KeepPhases(p.Job, run.Job)
	ctx, cancel := pipeline.Limit(ctx, run.Job, run.Begun)
	defer cancel()
	return run, solve(ctx, run, func(progress schedule.Progress) {
		if run.Record(progress); options.Progress != nil {
			options.Progress(progress)
		}
	})
}
