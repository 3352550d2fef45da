// Package config turns a TOML plan or a MineLib file into a validated
// mine.Problem and the settings to solve it with.
package config

import (
	"time"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// Options change how an input is loaded. The zero value loads it as it stands.
type Options struct {
	// Set overrides plan keys, in order. Each is "key=value", such as
	// "elements.cu.price=2600". The value is TOML, or else plain text.
	Set []string
	// Prec names a MineLib precedence file to use instead of the one beside the problem.
	Prec string
	// Cache, if not nil, keeps model files for other loads that use it.
	Cache *Cache
	// SkipPositions saves reading a MineLib .blocks file, unless the plan needs it.
	SkipPositions bool
	// SkipRules leaves out the plan's width, descent, sinking rate, phases, stockpiles and kept periods.
	SkipRules bool
	// DeferPhases leaves automatic phases unchosen, so that loading solves nothing. The
	// Problem then lacks them. It is how package pitplan loads, to choose them in its run.
	DeferPhases bool
}

// Job is a loaded input. Only the fields listed here are supported.
type Job struct {
	Problem *mine.Problem
	// Settings come from [solver], with all cores unless it says otherwise. Their
	// Start and Progress are nil.
	Settings schedule.Settings
	// TimeLimit is 0 when there is none.
	TimeLimit time.Duration
	// StartFile is the starting schedule that the plan names, or "".
	StartFile string
	// Timed is false when the input has no periods: a plan without [time], or a
	// MineLib .upit file. The Problem then has one period.
	Timed bool
	// Warnings tell of doubtful input, and of how it was treated.
	Warnings []string
	// Files lists the files that were read, the input first.
	Files []string

	// The fields that this promotes serve the pitplan command, and may change.
	internals
}

type internals struct {
	// Site is what outputs need to describe the Problem in the user's terms.
	Site *site.Site
	// Rules describes the operating rules, and is nil without any.
	Rules *rules.Applied
	// OptimisedPhases says that the automatic phases are not simply Load's, so a certificate must hold them.
	OptimisedPhases bool
	// Unphased is the Rules as they were before a run gave them automatic phases, and PhaseWarnings is what that added.
	Unphased      *rules.Applied
	PhaseWarnings []string
	// PhasesSchedule is the best schedule that a choice of phases had found when it was cut short, or nil.
	PhasesSchedule *mine.Schedule
	// MinWidth is the plan's mining.min_width, or 0. SkipRules keeps it.
	MinWidth float64
	// Engine is the pit engine that the plan names, or "".
	Engine string
	// MineLib says that the blocks came from a MineLib file, and keep its numbers.
	MineLib bool
}

// Load reads a TOML plan, or a MineLib .upit, .cpit or .pcpsp file. The Job is
// the caller's own, but the vectors and graph within it may be shared with
// other Jobs of the same Cache, and must not be written to.
func Load(path string, options Options) (*Job, error) {
	p, err := readPlan(path, options)
	if err != nil {
		return nil, err
	}
	job, err := p.load()
	if err != nil {
		return nil, p.doc.locate(err)
	}
	job.MinWidth = p.Mining.MinWidth
	return job, nil
}

// Files checks a plan's keys and lists the files that Load would read, without
// reading the model. A plan comes first and its model second.
func Files(path string, options Options) ([]string, error) {
	p, err := readPlan(path, options)
	if err != nil {
		return nil, err
	}
	files, err := p.files()
	return files, p.doc.locate(err)
}
