package pitplan

import (
	"cmp"
	"context"
	"reflect"
	"runtime/debug"

	"github.com/rs/zerolog"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/sweep"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/schedule"
)

// SweepOptions say how to run a plan's scenarios. The zero value follows the plan.
type SweepOptions struct {
	// Set and Prec apply to every scenario, as in LoadOptions.
	Set  []string
	Prec string
	// Hold, if not "", names a schedule whose digging every scenario keeps. Only its destinations and reclaim are chosen anew.
	Hold string
	// Formats may name "xlsx".
	Formats []string
	// Threads is for all scenarios together. 0 follows the plan.
	Threads int
	// Memory is the bytes to keep within. 0 means three quarters of what the process can have.
	Memory int64
	// Progress, if not nil, is called from one goroutine at a time.
	Progress func(SweepProgress)
}

// SweepProgress counts a sweep's scenarios.
type SweepProgress struct{ Done, Active, Total int }

// SweepResult is a finished sweep.
type SweepResult struct {
	// Scenarios are in the plan's order.
	Scenarios []Scenario
}

// Scenario is what came of one scenario.
type Scenario struct {
	Name string
	// Folder holds its outputs. It is relative to the sweep's, with forward slashes.
	Folder string
	// Status is as a Result's, or "invalid" for bad input, or "failed" for want of memory, or
	// "broken" where a held schedule breaks a limit or rule. That one still has an NPV.
	Status schedule.Status
	// NPV, Bound and Gap are as a Result's.
	NPV, Bound, Gap *float64
	// ReplanGain is the Bound less a held schedule's NPV, or nil. Broken names the limits and rules that it breaks.
	ReplanGain *float64
	Broken     []string
	// Message says why there is no schedule, or that the time limit cut the run short.
	Message string
}

// Sweep schedules every scenario of a plan on this machine, and writes a folder for each and the table
// of all into dir. It keeps the results there that still hold, so after an error the same call resumes.
// A scenario that is infeasible or has bad input is told by its Status, and is no error.
func Sweep(ctx context.Context, plan, dir string, options SweepOptions) (*SweepResult, error) {
	formats, err := formatsAmong(options.Formats, output.Formats{output.XLSX})
	if err = cmp.Or(err, needFolder(dir)); err != nil {
		return nil, err
	}
	if options.Threads < 0 || options.Memory < 0 {
		return nil, fault.New("a sweep's threads and memory cannot be negative").Fixf("give 0 for the default")
	}
	s, err := sweep.Open(sweep.Options{
		Plan: plan, Dir: dir, Set: options.Set, Prec: options.Prec, Hold: options.Hold, Formats: formats, Version: moduleVersion(), Solve: pipeline.Schedule, Log: zerolog.Nop(),
		Progress: func(p sweep.Progress) {
			if options.Progress != nil {
				options.Progress(SweepProgress{Done: p.Done, Active: p.Active, Total: p.Total})
			}
		},
	})
	if err != nil {
		return nil, err
	}
	if err := s.RunLocal(ctx, sweep.Budget{Threads: options.Threads, Memory: cmp.Or(options.Memory, sweep.DefaultMemory())}); err != nil {
		return nil, err
	}
	table, result := s.Result(), &SweepResult{}
	if err := s.WriteTable(table); err != nil {
		return nil, err
	}
	for _, row := range table.Scenarios {
		result.Scenarios = append(result.Scenarios, Scenario{
			Name: row.Name, Folder: row.Folder, Status: schedule.Status(row.Status), NPV: row.NPV, Bound: row.Bound, Gap: row.Gap, Message: row.Message,
			ReplanGain: row.ReplanGain, Broken: row.Broken,
		})
	}
	return result, nil
}

// moduleVersion is this module's version within the running program. A sweep redoes the results of another.
func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if module.Path == reflect.TypeFor[Plan]().PkgPath() {
				return cmp.Or(cmp.Or(module.Replace, module).Version, unreleased)
			}
		}
	}
	return unreleased
}

const unreleased = "(devel)"
