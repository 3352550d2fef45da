package pipeline

import (
	"context"
	"testing"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/solve/phases"
	"github.com/pitplan/pitplan/schedule"
)

func TestPhasesAreChosenOnceWithinHalfTheLimit(t *testing.T) {
	set := []string{"phases.count=2", "solver.threads=3", "solver.effort=quick", "solver.time_limit=10h"}
	job, err := config.Load("../../testdata/example/plan.toml", config.Options{Set: set, DeferPhases: true})
	if err != nil {
		t.Fatal(err)
	}
	calls := 0
	defer func() { optimise = phases.Optimise }()
	optimise = func(ctx context.Context, a *rules.Applied, settings phases.Settings) (phases.Result, error) {
		calls++
		if deadline, _ := ctx.Deadline(); time.Until(deadline).Round(time.Hour) != 4*time.Hour || settings.Threads != 3 || settings.Effort != schedule.Quick {
			t.Errorf("got %v with %+v, want half of the 8 hours left", time.Until(deadline), settings)
		}
		return phases.Optimise(ctx, a, settings)
	}
	for range 2 {
		if err := ChoosePhases(t.Context(), job, time.Now().Add(-2*time.Hour), nil); err != nil {
			t.Fatal(err)
		}
	}
	if bare := WithoutPhases(job); calls != 1 || job.Problem.Groups == nil || bare.Problem.Groups != nil || !bare.Rules.AwaitsPhases() {
		t.Errorf("after %d calls the job has groups %v, and without its phases %v", calls, job.Problem.Groups, bare.Problem.Groups)
	}
}
