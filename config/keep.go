package config

import (
	"fmt"
	"os"
	"slices"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/read/schedulefile"
	"github.com/pitplan/pitplan/internal/solve/phases"
	"github.com/pitplan/pitplan/internal/solve/presolve"
)

type keepTable struct {
	Schedule     string `key:"schedule"`
	Periods      int    `key:"periods" min:"1"`
	Destinations *bool  `key:"destinations"`
}

func (t *keepTable) keepsDestinations() bool { return t.Destinations == nil || *t.Destinations }

func (p *plan) hasAutomaticPhases() bool { return p.Phases != nil && p.Phases.Column == "" }

func (p *plan) checkKeep() error {
	switch t := p.Keep; {
	case t == nil:
	case t.Schedule == "":
		return keyFault("keep.schedule", "is missing").Fixf(`name the schedule whose first periods stand, as in "budget/schedule.csv"`)
	case t.Periods == 0:
		return keyFault("keep.periods", "is missing").Fixf("give how many of its periods stand, counted from the first")
	}
	return nil
}

// keptFiles lists the kept schedule, and the files beside it that the plan would read.
func (p *plan) keptFiles() ([]string, error) {
	if p.Keep == nil {
		return nil, nil
	}
	path := p.beside(p.Keep.Schedule)
	if _, err := os.Stat(path); err != nil {
		return nil, keyFault("keep.schedule", "%s: %s", path, fault.Unreadable(path, err).Cause).Fixf("paths are relative to the plan")
	}
	var names []string
	if len(p.Stockpiles) > 0 && p.Keep.keepsDestinations() {
		names = append(names, schedulefile.ReclaimFile)
	}
	if len(p.Capital) > 0 {
		names = append(names, schedulefile.PurchasesFile)
	}
	if p.hasAutomaticPhases() {
		names = append(names, certificate.FileName)
	}
	return append([]string{path}, schedulefile.Beside(path, names...)...), nil
}

// addKept fixes the first periods of a job that has its rules and its capital. Automatic phases are those of the kept schedule.
func (p *plan) addKept(job *Job) error {
	t := p.Keep
	if t == nil || p.options.SkipRules {
		return nil
	}
	if t.Periods > job.Problem.Periods {
		return keyFault("keep.periods", "%d are more than the plan's %d", t.Periods, job.Problem.Periods).Fixf("keep fewer, or raise time.periods")
	}
	path := p.beside(t.Schedule)
	reading, err := schedulefile.Read(schedulefile.Mine{Problem: job.Problem, Site: job.Site, Rules: job.Rules, MineLib: job.MineLib}, path, schedulefile.Options{
		DiggingOnly: !t.keepsDestinations(), Truncate: true,
		WithoutFlags: "only audit has such flags; for keep.schedule, give the file the columns of schedule.csv",
	})
	if err != nil {
		return err
	}
	if job.Rules.AwaitsPhases() {
		layout, err := keptPhases(job.Rules, reading)
		if err != nil {
			return err
		}
		job.Rules, job.OptimisedPhases, job.Warnings = job.Rules.WithPhases(layout), true, slices.Concat(job.Warnings, layout.Warnings)
		job.Problem = job.Rules.Problem
	}
	reading.Schedule.Parcels = presolve.Tidy(reading.Schedule.Parcels)
	kept := &rules.Kept{Periods: t.Periods, Schedule: reading.Schedule, File: path, Assumptions: reading.Assumptions}
	kept.Destinations = t.keepsDestinations() && reading.Routed
	kept.Reclaim = kept.Destinations && reading.Schedule.Levels != nil
	switch {
	case t.keepsDestinations() && !reading.Routed:
		job.Warnings = append(slices.Clip(job.Warnings), fmt.Sprintf("keep.schedule: %s gives no destinations, so only its digging is kept", path))
	case kept.Destinations && reading.Stocked && !kept.Reclaim:
		job.Warnings = append(slices.Clip(job.Warnings), fmt.Sprintf("keep.schedule: no %s lies beside %s, so its reclaim is chosen anew", schedulefile.ReclaimFile, path))
	}
	return job.Rules.Keep(kept)
}

// keptPhases prefers the whole layout in the certificate beside the schedule, whose own column knows only the rock that is mined.
func keptPhases(a *rules.Applied, reading *schedulefile.Reading) (rules.Layout, error) {
	const fix = "keep a schedule that was made with these [phases], name them with phases.column, or remove them"
	path := reading.Files[0]
	if reading.Phases == nil {
		return rules.Layout{}, keyFault("keep.schedule", "%s has no column that numbers its phases, and new ones would not fit the kept periods", path).Fixf(fix)
	}
	for _, beside := range schedulefile.Beside(path, certificate.FileName) {
		if layout, found := certifiedPhases(a, beside); found && phases.Extends(a, layout, reading.Phases) {
			return layout, nil
		}
	}
	layout, err := phases.Stored(a, reading.Phases, true)
	if err != nil {
		return layout, keyFault("keep.schedule", "the plan does not allow the phases of %s: %v", path, err).Fixf(fix)
	}
	layout.Warnings = append(layout.Warnings, fmt.Sprintf("keep.schedule: no %s beside %s holds its phases, so rock that it does not mine is in none, and stays in the ground",
		certificate.FileName, path))
	return layout, nil
}

func certifiedPhases(a *rules.Applied, path string) (layout rules.Layout, found bool) {
	c, err := certificate.Read(path)
	if err != nil {
		return layout, false
	}
	numbers, _ := c.PhaseNumbers(a.Problem.Blocks()) // it gives none for another model
	if numbers == nil {
		return layout, false
	}
	layout, err = phases.Stored(a, numbers, false)
	return layout, err == nil
}
