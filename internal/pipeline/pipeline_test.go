package pipeline

import (
	"context"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/solve/phases"
)

func TestAChosenLayoutCanBeStoredAndGivenAgain(t *testing.T) {
	load := func() *config.Job {
		job, err := config.Load("../../testdata/example/plan.toml", config.Options{Set: []string{"phases.count=2", "phases.min_lead=1"}, DeferPhases: true})
		if err != nil {
			t.Fatal(err)
		}
		return job
	}
	var stored rules.Layout
	var given []int
	defer func() { choose = phases.Choose }()
	choose = func(ctx context.Context, a *rules.Applied, threads int, progress func(int)) (_ rules.Layout, err error) {
		given = append(given, threads)
		stored, err = phases.Choose(ctx, a, threads, progress)
		return stored, err
	}
	chosen, again := load(), load()
	for range 2 {
		if err := ChoosePhases(t.Context(), chosen, 3, nil); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(given, []int{3}) {
		t.Errorf("the phases were chosen with threads %v, want once with 3", given)
	}
	SetPhases(again, stored)
	if chosen.Problem.Groups == nil || certificate.Hash(again.Problem) != certificate.Hash(chosen.Problem) {
		t.Error("the stored layout gives another problem")
	}
}
