// Package pitplan does the whole job of the pitplan command for a Go program.
//
// [Load] reads a plan. [Plan.Run] schedules it and [Plan.Bound] only bounds it, and
// [Result.Write] writes the folder of outputs. [Plan.ReadSchedule] reads anyone's schedule,
// [Plan.Audit] checks it, and [Plan.Verify] proves a certificate's bound again. [Sweep] runs a
// plan's scenarios. [IsBadInput] tells a fault in the input from a failure.
//
// Blocks, destinations and periods count from 0, as in package mine. Messages name an
// option as the command does: --first-period is ReadOptions.FirstPeriod. Structs may
// gain fields, so name the fields in a literal.
package pitplan

import (
	"context"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/schedule"
)

// Plan is a loaded plan or MineLib problem. One goroutine may use it at a time.
type Plan struct {
	// Job holds the problem and the warnings, and the Settings, TimeLimit and StartFile, which
	// may be changed before a run. Its Problem lacks automatic phases until they are chosen.
	Job *config.Job
}

// LoadOptions change how an input is loaded. The zero value loads it as it stands.
type LoadOptions struct {
	// Set overrides plan keys, in order. Each is "key=value", such as "elements.cu.price=2600".
	Set []string
	// Prec names a MineLib precedence file to use instead of the one beside the problem.
	Prec string
	// SkipPositions saves reading a MineLib .blocks file, unless the plan needs it.
	SkipPositions bool
}

// Load reads a TOML plan, or a MineLib .upit, .cpit or .pcpsp file. It solves nothing.
func Load(path string, options LoadOptions) (*Plan, error) {
	job, err := config.Load(path, config.Options{Set: options.Set, Prec: options.Prec, SkipPositions: options.SkipPositions, DeferPhases: true})
	if err != nil {
		return nil, err
	}
	return &Plan{Job: job}, nil
}

// Phasing is the stage of progress in which automatic phases are chosen. It comes first.
const Phasing schedule.Stage = pipeline.Phasing

// ChoosePhases optimises the plan's automatic phases, if it has any and they are not chosen yet.
// Every method that needs them calls it, so a caller need do so only to use Job.Problem first.
// It takes at most half of the time limit, and keeps the best so far if that or the context ends.
// If it is cancelled before any have a schedule it fails, and can be called again. progress may be nil.
func (p *Plan) ChoosePhases(ctx context.Context, progress func(schedule.Progress)) error {
	return pipeline.ChoosePhases(ctx, p.Job, time.Now(), progress)
}

// Coordinates returns a block's x, y and z as schedule.csv gives them. It
// returns false if there is no such block, or the blocks have no positions.
func (p *Plan) Coordinates(block int) (xyz [3]float64, ok bool) {
	if p.Job.Site.Grid == nil || block < 0 || block >= p.Job.Problem.Blocks() {
		return xyz, false
	}
	return p.Job.Site.Coordinates(block), true
}

// IsBadInput reports whether the error is a fault in a file or an option, which its
// message names with the fix, and not a failure of pitplan or of the machine.
func IsBadInput(err error) bool { return fault.Is(err) }
