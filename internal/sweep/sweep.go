package sweep

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/schedule"
)

// Options say which sweep to open.
type Options struct {
	Plan, Dir string
	// Set and Prec apply to every scenario, as in config.Options.
	Set  []string
	Prec string
	// Hold, if not "", is a schedule whose digging every scenario keeps, in place of being scheduled.
	Hold string
	// Formats names the further output formats of each scenario, and of the table.
	Formats output.Formats
	// Version is pitplan's. Results of another version are redone. If it is empty, any are kept, failures too.
	Version string
	// Only, if not nil, is the index of the one scenario to open.
	Only *int

	// Solve fills in the result of a scenario's run, just as the schedule command would.
	Solve func(ctx context.Context, run *output.Run, report func(schedule.Progress)) error

	Log zerolog.Logger
	// Progress, if not nil, is called from one goroutine at a time.
	Progress func(Progress)
}

// Progress is the state of a sweep.
type Progress struct {
	Done, Total int
	// Active counts the scenarios that are running, or are in Slurm's queue.
	Active int
	// Finished is the scenario that has just ended, if one has.
	Finished *Row
}

// Sweep is a plan's scenarios, and the results that its folder holds for them.
type Sweep struct {
	Options
	begun     time.Time
	scenarios []*scenario
	store     store
	// tree is the plan, less the keys that decide no result.
	tree   map[string]any
	inputs map[string]input

	warned sync.Map

	mu           sync.Mutex
	done, active int
}

// Open checks every scenario's keys and finds the results that still hold. It
// parses no model and writes nothing.
func Open(options Options) (*Sweep, error) {
	s := &Sweep{Options: options, begun: time.Now(), inputs: map[string]input{}, store: store{dir: options.Dir, version: options.Version}}
	if err := s.hashInput(s.Plan); err != nil {
		return nil, err
	}
	if s.Hold != "" {
		if err := s.hashInput(s.Hold); err != nil {
			return nil, err
		}
	}
	spec, err := config.LoadSweep(s.Plan, config.Options{Set: s.Set, Prec: s.Prec})
	if err != nil {
		return nil, err
	}
	if s.scenarios, err = expand(s.Plan, spec); err != nil {
		return nil, err
	}
	if err := s.checkOverrides(); err != nil {
		return nil, err
	}
	if s.Only != nil {
		if *s.Only < 0 || *s.Only >= len(s.scenarios) {
			return nil, fault.Key("", "--index", "there is no scenario %d", *s.Only).Fixf("give 0 to %d", len(s.scenarios)-1)
		}
		s.scenarios = s.scenarios[*s.Only : *s.Only+1]
	}
	s.readPlan()
	if _, err := s.store.check(); err != nil {
		return nil, err
	}
	for _, sc := range s.scenarios {
		if err := s.identify(sc); err != nil {
			return nil, err
		}
		if outcome, ok := s.store.load(sc); ok && (outcome.Status != Failed || s.Version == "") {
			sc.outcome = outcome
			s.done++
		}
	}
	s.store.guard = slices.Collect(maps.Keys(s.inputs))
	return s, s.store.guard.Check(filepath.Join(s.Dir, output.ScenariosFile), filepath.Join(s.Dir, output.PercentilesFile), filepath.Join(s.Dir, output.SummaryFile))
}

// checkOverrides refuses an override that the scenarios would silently undo.
func (s *Sweep) checkOverrides() error {
	for _, text := range s.Set {
		key, _, _ := strings.Cut(text, "=")
		given, err := parseSetting(key + "=0")
		if err == nil && !slices.ContainsFunc(s.scenarios, func(sc *scenario) bool { return !sc.sets(given.key) }) {
			return fault.Key(s.Plan, given.key, "is set by every scenario, and on the command line too").Fixf("keep one of them")
		}
	}
	return nil
}

func (s *Sweep) loadOptions(sc *scenario, cache *config.Cache) config.Options {
	set := slices.Clone(s.Set)
	for _, own := range sc.settings {
		set = append(set, own.text)
	}
	return config.Options{Set: set, Prec: s.Prec, Cache: cache}
}

func (s *Sweep) pending() []*scenario {
	return slices.DeleteFunc(slices.Clone(s.scenarios), func(sc *scenario) bool { return sc.outcome.Status != Pending })
}

// prepare readies the folder for the pending scenarios, and returns them.
func (s *Sweep) prepare() ([]*scenario, error) {
	pending := s.pending()
	s.Log.Info().Int("scenarios", len(s.scenarios)).Int("kept", s.done).Int("to_run", len(pending)).Msg("sweep")
	if err := s.store.create(); err != nil || len(pending) == 0 {
		return nil, err
	}
	for _, sc := range pending {
		if outcome, ok := s.store.load(sc); ok && outcome.Status == Failed {
			s.store.forget(sc) // or it would pass for the result of the new try
		}
		if _, err := os.Stat(s.store.folder(sc)); err == nil {
			if err := s.store.replacing(sc).Prepare(); err != nil {
				return nil, err
			}
		}
	}
	if s.Only != nil {
		return pending, nil
	}
	return pending, output.SweepLayout.With(s.Formats).Prepare(s.Dir, s.store.guard)
}

// report changes the number of active scenarios, and tells of one that has finished.
func (s *Sweep) report(activeChange int, finished *scenario) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.active += activeChange
	var row *Row
	if finished != nil {
		s.done++
		row = new(finished.row())
	}
	if s.Progress != nil {
		s.Progress(Progress{Done: s.done, Total: len(s.scenarios), Active: s.active, Finished: row})
	}
}
