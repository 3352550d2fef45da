package pitplan

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

func TestDisagreeingCheckFailsAndWithholdsTheBound(t *testing.T) {
	plan, err := Load("testdata/example/plan.toml", LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	empty, dir := &mine.Schedule{}, t.TempDir()
	result := newResult(&output.Run{Job: plan.Job, Result: &schedule.Result{
		Status: schedule.Feasible, Schedule: empty, Evaluation: mine.Evaluate(plan.Job.Problem, empty),
		Relaxation: &lagrange.Result{Bound: 4, Multipliers: make([]float64, len(plan.Job.Problem.Rows))},
		Checks:     []schedule.Check{{Name: "clp-full", Value: 5, Detail: "5 is above the bound"}},
	}})
	var shown bytes.Buffer
	result.Print(&shown)
	if err := result.Err(); err == nil || IsBadInput(err) || !strings.Contains(err.Error(), "5 is above the bound") || !strings.Contains(shown.String(), "DISAGREES") {
		t.Errorf("got %v and the output %q", err, &shown)
	}
	if result.Status != output.CheckFailed || result.Bound != nil || result.Gap != nil {
		t.Errorf("the result is %+v", result)
	}
	if err := result.Write(dir, WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(dir, certificate.FileName)); err == nil {
		t.Error("a certificate was written")
	}
}
