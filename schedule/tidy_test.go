package schedule_test

import (
	"slices"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

func TestTidyIsKeptOnlyIfFeasibleAndAsGood(t *testing.T) {
	job, err := config.Load("../config/testdata/plan.toml", config.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name   string
		change func([]mine.Parcel) []mine.Parcel
		kept   bool
	}{
		{"the same", slices.Clone[[]mine.Parcel], true},
		{"poorer", func([]mine.Parcel) []mine.Parcel { return nil }, false},
		{"mined twice", func(all []mine.Parcel) []mine.Parcel { return slices.Concat(all, all) }, false},
	} {
		var proposal *mine.Schedule
		job.Settings.Tidy = func(s *mine.Schedule) *mine.Schedule {
			proposal = &mine.Schedule{Parcels: c.change(s.Parcels)}
			return proposal
		}
		result, err := schedule.Solve(t.Context(), job.Problem, job.Settings)
		if err != nil {
			t.Fatal(err)
		}
		if kept := result.Schedule == proposal; kept != c.kept || !result.Evaluation.Feasible() || result.Evaluation.NPV <= 0 {
			t.Errorf("%s: kept is %v, and the result is %+v", c.name, kept, result.Evaluation)
		}
	}
}
