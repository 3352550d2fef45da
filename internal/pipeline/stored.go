package pipeline

// Optimised phases depend on the effort and the time limit, so a plan alone cannot give them
// again. A stored schedule or certificate is judged under the phases that it was made for.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/solve/phases"
	"github.com/pitplan/pitplan/schedule"
)

// HasAutomaticPhases reports whether the job awaits phases, or was given some by this package.
func HasAutomaticPhases(job *config.Job) bool { return job.Rules.AwaitsPhases() || job.Unphased != nil }

// WithCertifiedPhases returns a copy of the job with the automatic phases of the certificate at a path. One that
// holds none was made with those from shells. Verifying it then shows whether it belongs to the problem.
func WithCertifiedPhases(ctx context.Context, job *config.Job, c *certificate.Certificate, path string) (*config.Job, error) {
	job = WithoutPhases(job)
	if !job.Rules.AwaitsPhases() {
		return job, nil
	}
	layout, err := certifiedLayout(job, c, path)
	if err != nil {
		return nil, err
	} else if layout == nil {
		return job, ShellPhases(ctx, job)
	}
	setPhases(job, *layout, true)
	return job, nil
}

// certifiedLayout is nil if the certificate holds none.
func certifiedLayout(bare *config.Job, c *certificate.Certificate, path string) (*rules.Layout, error) {
	numbers, err := c.PhaseNumbers(bare.Problem.Blocks())
	if numbers == nil {
		return nil, err
	}
	layout, err := phases.Stored(bare.Rules, numbers, false)
	if err != nil {
		return nil, fault.At(path, 0, "refused: the plan does not allow its phases: %v", err).Fixf("give the same input and --set values as the run that wrote it")
	}
	return &layout, nil
}

// PhaseSearch finds the phases that a schedule was made for.
type PhaseSearch struct {
	// Job has automatic phases. If the schedule leads to none and the Job still awaits its own, it is given them.
	Job *config.Job
	// Reading is the schedule, and Path its file, or "".
	Reading   *audit.Reading
	Path      string
	Tolerance float64
	// Begun and Report are as for ChoosePhases.
	Begun  time.Time
	Report func(schedule.Progress)

	bare *config.Job
	// shelled is nil until it is needed, and beside unless a certificate there holds phases that the plan allows.
	shelled, beside *rules.Layout
	notes           []string
}

// Find returns a copy of the job with those phases, and assumptions that say where they came from and what was passed over.
func (s *PhaseSearch) Find(ctx context.Context) (job *config.Job, assumptions []string, err error) {
	s.bare = WithoutPhases(s.Job)
	for _, source := range []func(context.Context) (*config.Job, error){s.fromBeside, s.fromColumn, s.fromPlan} {
		if job, err = source(ctx); job != nil || err != nil {
			break
		}
	}
	return job, s.notes, err
}

func (s *PhaseSearch) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

func (s *PhaseSearch) with(layout *rules.Layout) *config.Job {
	job := *s.bare
	setPhases(&job, *layout, layout != s.shelled)
	return &job
}

func (s *PhaseSearch) shells(ctx context.Context) (*rules.Layout, error) {
	if s.shelled == nil {
		layout, err := phases.Choose(ctx, s.bare.Rules, s.bare.Settings.Threads, nil)
		if err != nil {
			return nil, err
		}
		s.shelled = &layout
	}
	return s.shelled, nil
}

func (s *PhaseSearch) fromBeside(ctx context.Context) (*config.Job, error) {
	path := filepath.Join(filepath.Dir(s.Path), certificate.FileName)
	if _, err := os.Stat(path); s.Path == "" || errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	c, err := certificate.Read(path)
	if err == nil {
		s.beside, err = certifiedLayout(s.bare, c, path)
	}
	if err != nil {
		s.note("The certificate beside the schedule was passed over (%v).", err)
		return nil, nil
	}
	layout := s.beside
	if layout == nil {
		if layout, err = s.shells(ctx); err != nil {
			return nil, err
		}
	}
	job := s.with(layout)
	switch {
	case certificate.Hash(job.Problem) != c.Hash:
		s.note("%s belongs to another problem, so it does not settle the phases.", path)
	case s.Reading.Phases != nil && contradicts(layout, s.Reading.Phases):
		s.note("%s has other phases than the schedule's column, so it was passed over.", path)
	default:
		s.note("The phases are those of %s.", path)
		return job, nil
	}
	return nil, nil
}

// contradicts catches a schedule that was copied into another run's folder.
func contradicts(layout *rules.Layout, numbers []int32) bool {
	for b, number := range numbers {
		if number > 0 && layout.Phase[b] != number-1 {
			return true
		}
	}
	return false
}

// fromColumn prefers a whole layout that agrees with the column, which knows only the rock that is mined.
func (s *PhaseSearch) fromColumn(ctx context.Context) (*config.Job, error) {
	numbers := s.Reading.Phases
	if numbers == nil {
		return nil, nil
	}
	const taken = "The phases are those of the column phase in %s"
	if s.beside != nil && phases.Extends(s.bare.Rules, *s.beside, numbers) {
		s.note(taken+", and go on as in the certificate beside it.", s.Path)
		return s.with(s.beside), nil
	}
	shelled, err := s.shells(ctx)
	if err != nil {
		return nil, err
	}
	if phases.Extends(s.bare.Rules, *shelled, numbers) {
		s.note(taken+", and go on as nested shells give them.", s.Path)
		return s.with(shelled), nil
	}
	layout, err := phases.Stored(s.bare.Rules, numbers, true)
	if err != nil {
		s.note("The column phase in %s was passed over: %v.", s.Path, err)
		return nil, nil
	}
	s.note(taken+". Rock that it does not mine is in no phase, so the bound holds only within its pit.", s.Path)
	return s.with(&layout), nil
}

func (s *PhaseSearch) fromPlan(ctx context.Context) (*config.Job, error) {
	if err := ChoosePhases(ctx, s.Job, s.Begun, s.Report); err != nil {
		return nil, err
	}
	if !s.allows(s.Job) {
		shelled, err := s.shells(ctx)
		if err != nil {
			return nil, err
		}
		if job := s.with(shelled); s.allows(job) {
			s.note("The phases were chosen from nested shells, as the schedule is feasible with those and not with optimised ones.")
			return job, nil
		}
	}
	s.note("No file settles the phases, so they were optimised for the plan. The schedule may have been made for others.")
	return new(*s.Job), nil
}

func (s *PhaseSearch) allows(job *config.Job) bool {
	return audit.Audit(job, []*audit.Reading{s.Reading}, audit.Yardstick{}, s.Tolerance).Feasible
}
