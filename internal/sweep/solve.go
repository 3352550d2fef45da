package sweep

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/write/output"
)

// solve schedules an active scenario and stores all its outputs.
func (s *Sweep) solve(ctx context.Context, sc *scenario, job *config.Job) error {
	run := &output.Run{Job: job, Begun: time.Now(), Formats: s.Formats}
	if s.Hold != "" {
		return s.hold(ctx, sc, run)
	}
	err := pipeline.PhasesToSchedule(ctx, run, nil)
	if err == nil {
		limited, cancel := pipeline.Limit(ctx, job, run.Begun)
		defer cancel()
		err = s.Solve(limited, run, run.Record)
	}
	if ctx.Err() != nil {
		// An interrupted search is not the scenario's result, and would never be redone if it were kept.
		return ctx.Err()
	} else if err != nil {
		return fmt.Errorf("scenario %q: %w", sc.name, err)
	}
	return s.finish(sc, func(dir string) (Outcome, error) {
		summary := output.Summarize(run)
		if err := output.Draft(dir).WriteRun(run, summary); err != nil {
			return Outcome{}, err
		}
		s.warn(sc, summary.Warnings)
		return outcomeOf(run, summary), nil
	})
}

// refuse ends an active scenario that cannot run. An error that is not the scenario's own stops the sweep.
func (s *Sweep) refuse(sc *scenario, err error) error {
	status := refusal(err)
	if status == "" {
		return fmt.Errorf("scenario %q: %w", sc.name, err)
	}
	return s.finish(sc, func(string) (Outcome, error) {
		return Outcome{Format: resultFormat, Status: status, Message: sc.own(err).Error()}, nil
	})
}

// shownFaults is the most that a row's message spells out.
const shownFaults = 3

func outcomeOf(run *output.Run, summary *output.Summary) Outcome {
	var series []Series
	if summary.Feasible {
		series = seriesOf(run)
	}
	message := summary.Message
	if conflict := summary.Conflict; len(conflict) > 0 {
		var misses []string
		for _, miss := range conflict[:min(len(conflict), shownFaults)] {
			misses = append(misses, miss.String())
		}
		if len(conflict) > shownFaults {
			misses = append(misses, fmt.Sprintf("and %d more", len(conflict)-shownFaults))
		}
		message += " (" + strings.Join(misses, "; ") + ")"
	}
	return Outcome{
		Format: resultFormat, Status: Status(summary.Status), Feasible: summary.Feasible, NPV: summary.NPV, Bound: summary.Bound, Gap: summary.Gap,
		MineLife: summary.MineLife, Tonnes: summary.Tonnes, Destinations: summary.Destinations, Binding: summary.Binding,
		LPBound: summary.LPBound, Optimal: summary.Optimal, Message: message, Seconds: summary.Seconds, Series: series,
	}
}

// finish stores an active scenario's result.
func (s *Sweep) finish(sc *scenario, fill func(dir string) (Outcome, error)) error {
	outcome, err := s.store.save(sc, func(dir string) (Outcome, error) {
		outcome, err := fill(dir)
		if err == nil {
			s.withdrawTable(sc)
		}
		return outcome, err
	})
	if err != nil {
		return fmt.Errorf("scenario %q: %w", sc.name, err)
	}
	sc.outcome = outcome
	s.report(-1, sc)
	return nil
}

// warn logs each warning once, for the first scenario that has it.
func (s *Sweep) warn(sc *scenario, warnings []string) {
	for _, warning := range warnings {
		if _, given := s.warned.LoadOrStore(warning, true); !given {
			s.Log.Warn().Int("index", sc.index).Msg(warning)
		}
	}
}
