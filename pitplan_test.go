package pitplan_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/schedule"
)

func TestPhasesAreAStageOfTheRun(t *testing.T) {
	const path = "testdata/example/plan.toml"
	options := pitplan.LoadOptions{Set: []string{"phases.count=2", "mining.sinking_rate=1"}}
	plan := must(pitplan.Load(path, options))
	if plan.Job.Problem.Groups != nil {
		t.Fatal("loading chose the phases")
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	_, err := plan.Run(ctx, pitplan.RunOptions{Progress: func(p schedule.Progress) {
		if p.Stage != pitplan.Phasing {
			t.Errorf("the run went on to stage %s", p.Stage)
		}
		interrupt()
	}})
	if !errors.Is(err, context.Canceled) || pitplan.IsBadInput(err) || plan.Job.Problem.Groups != nil {
		t.Fatalf("the interrupted run gave %v", err)
	}
	plan.Job.TimeLimit = time.Nanosecond
	if result := must(plan.Run(t.Context(), pitplan.RunOptions{})); len(plan.Job.Rules.Phases) != 1 || !strings.Contains(strings.Join(result.Warnings, " "), "cut short") {
		t.Errorf("with no time the phases are %v, and the warnings %v", plan.Job.Rules.Phases, result.Warnings)
	}
}

func TestMisuseIsBadInput(t *testing.T) {
	ctx, plan := t.Context(), must(pitplan.Load("testdata/example/plan.toml", pitplan.LoadOptions{}))
	result := must(plan.Run(ctx, pitplan.RunOptions{}))
	second := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"format":      result.Write(t.TempDir(), pitplan.WriteOptions{Formats: []string{"pdf"}}),
		"folder":      result.Write("", pitplan.WriteOptions{}),
		"role":        second(plan.ReadSchedule(ctx, "testdata/example/theirs.csv", pitplan.ReadOptions{Columns: map[string]string{"year": "period"}})),
		"schedule":    second(plan.Audit(ctx, []*pitplan.Schedule{{}}, pitplan.AuditOptions{})),
		"tolerance":   second(plan.Audit(ctx, nil, pitplan.AuditOptions{Tolerance: new(0.5)})),
		"certificate": second(plan.Verify(ctx, nil)),
		"threads":     second(pitplan.Sweep(ctx, "testdata/example/plan.toml", t.TempDir(), pitplan.SweepOptions{Threads: -1})),
	} {
		if !pitplan.IsBadInput(err) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, ok := plan.Coordinates(plan.Job.Problem.Blocks()); ok {
		t.Error("a block beyond the last has coordinates")
	}
}

// The program is built as a module of its own, to which internal packages are closed.
func TestAnotherModuleDoesTheWholeJob(t *testing.T) {
	root, dir := must(os.Getwd()), t.TempDir()
	const module = "github.com/pitplan/pitplan"
	requirements := strings.Replace(string(must(os.ReadFile("go.mod"))), "module "+module, "module outsider", 1)
	for name, data := range map[string][]byte{
		"go.mod":  fmt.Appendf(nil, "%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", requirements, module, root),
		"go.sum":  must(os.ReadFile("go.sum")),
		"main.go": must(os.ReadFile("testdata/outsider/main.go")),
	} {
		check(os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}
	cmd := exec.CommandContext(t.Context(), "go", "run", ".", filepath.Join(root, "testdata", "example", "plan.toml"), filepath.Join(dir, "out"))
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if want := "scheduled 151273, audited 151273 (feasible: true), proved 151273\n"; err != nil || string(out) != want {
		t.Errorf("got %q (%v), want %q", out, err, want)
	}
}
