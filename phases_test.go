package pitplan_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/schedule"
)

const phasedPlan = `
model = { file = "model.csv", block_size = [10, 10, 10], density = 1 }
slopes.angle = 45
time = { periods = 3, discount_rate = 0.15 }
mining = { cost = 2, capacity = 9000, sinking_rate = 2 }
elements.cu = { unit = "%", price = 3000, price_unit = "t" }
destinations.mill = { cost = 5, recovery = { cu = 0.8 }, capacity = 4000 }
destinations.waste = {}
phases = { count = 2, min_lead = 0 }
stockpiles.low = { element = "cu", grades = [0.2, 0.8], rehandling_cost = 0.5 }
solver = { effort = "quick", lp_check = "builtin", threads = 1 }
`

// phasedMine writes a section that three periods cannot mine out, and returns how to load it.
func phasedMine(t *testing.T) (path string, load func(set ...string) *pitplan.Plan) {
	dir, model := t.TempDir(), "x,y,z,cu\n"
	for b := range 14 * 4 {
		model += fmt.Sprintf("%d,5,%d,%v\n", 5+b%14*10, 5+b/14*10, float64(b*b*7%23*(b%14%5))/40)
	}
	path = put(dir, "plan.toml", phasedPlan)
	put(dir, "model.csv", model)
	return path, func(set ...string) *pitplan.Plan { return must(pitplan.Load(path, pitplan.LoadOptions{Set: set})) }
}

func put(dir, name, text string) string {
	check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	return filepath.Join(dir, name)
}

// folder is a run's outputs.
type folder struct {
	*testing.T
	dir string
	npv float64
}

func written(t *testing.T, result *pitplan.Result) folder {
	f := folder{t, t.TempDir(), *result.NPV}
	check(result.Write(f.dir, pitplan.WriteOptions{}))
	return f
}

func (f folder) text(name string) string {
	return string(must(os.ReadFile(filepath.Join(f.dir, name))))
}

// apart copies the schedule, without its certificate.
func (f folder) apart(edit func(string) string) folder {
	moved := folder{f.T, f.TempDir(), f.npv}
	put(moved.dir, "schedule.csv", edit(f.text("schedule.csv")))
	put(moved.dir, "stockpiles.csv", f.text("stockpiles.csv"))
	return moved
}

func unchanged(text string) string { return text }

func withoutColumn(text string) string { return strings.Replace(text, "phase", "note", 1) }

func (f folder) proof() *pitplan.Certificate {
	return must(pitplan.ReadCertificate(filepath.Join(f.dir, "certificate.json")))
}

// audits wants the schedule feasible at its NPV, under the assumptions.
func (f folder) audits(plan *pitplan.Plan, c *pitplan.Certificate, assumptions ...string) *pitplan.Audit {
	f.Helper()
	s := must(plan.ReadSchedule(f.Context(), filepath.Join(f.dir, "schedule.csv"), pitplan.ReadOptions{}))
	a, text := must(plan.Audit(f.Context(), []*pitplan.Schedule{s}, pitplan.AuditOptions{Certificate: c})), &strings.Builder{}
	check(a.WriteJSON(text))
	if found := a.Findings[0]; !found.Feasible || math.Abs(found.NPV-f.npv) > 1e-6*f.npv || *a.Bound < f.npv*(1-1e-9) {
		f.Errorf("got %+v under %v, want %v", found, *a.Bound, f.npv)
	}
	for _, want := range assumptions {
		if !strings.Contains(text.String(), want) {
			f.Errorf("want %q in %s", want, text)
		}
	}
	return a
}

func (f folder) starts(plan *pitplan.Plan) folder {
	f.Helper()
	plan.Job.StartFile = filepath.Join(f.dir, "schedule.csv")
	result := must(plan.Run(f.Context(), pitplan.RunOptions{Progress: func(p schedule.Progress) {
		if p.Stage == pitplan.Phasing {
			f.Error("the start's phases were not kept")
		}
	}}))
	if *result.NPV < f.npv*(1-1e-6) {
		f.Errorf("the start is worth %v, and the result %v", f.npv, *result.NPV)
	}
	return written(f.T, result)
}

func TestAScheduleIsAuditedUnderItsOwnPhases(t *testing.T) {
	_, load := phasedMine(t)
	out := written(t, must(load().Run(t.Context(), pitplan.RunOptions{})))
	other := func() *pitplan.Plan { return load("solver.effort=best") }
	out.audits(other(), nil, `certificate.json."`)
	out.apart(withoutColumn).audits(other(), out.proof(), "those of the certificate")
	out.apart(withoutColumn).audits(load(), nil, "optimised for the plan")
	moved := out.apart(unchanged)
	check(moved.audits(other(), nil, "holds only within its pit").Write(filepath.Join(moved.dir, "audit")))
	must(other().Verify(t.Context(), folder{dir: filepath.Join(moved.dir, "audit")}.proof()))

	if again := out.starts(other()); storedPhases(again) != storedPhases(out) || storedPhases(out) == "" {
		t.Errorf("the start had phases %q, and the result %q", storedPhases(out), storedPhases(again))
	}
	if dearer := out.starts(load("elements.cu.price=3100")); storedPhases(dearer) != storedPhases(out) {
		t.Errorf("at another price the phases became %q", storedPhases(dearer))
	}
	moved.starts(load()).audits(other(), nil)

	// Files that the plan does not allow are refused if given, and else passed over.
	put(moved.dir, "certificate.json", strings.Replace(out.text("certificate.json"), "*1 ", "*3 ", 1))
	if _, err := load().Verify(t.Context(), moved.proof()); !pitplan.IsBadInput(err) || !strings.Contains(err.Error(), "the plan allows 2") {
		t.Errorf("a third phase: got %v", err)
	}
	moved.audits(other(), nil, "was passed over", "the plan allows 2", "column phase")
	renumber := func(to string) func(string) string {
		return func(text string) string { return regexp.MustCompile(`(?m),1$`).ReplaceAllString(text, ","+to) }
	}
	out.apart(renumber("7")).audits(load(), nil, "there is a phase 7")
	out.apart(renumber("east")).audits(load(), nil, "does not give its block one phase")
}

func storedPhases(f folder) string {
	var c struct{ Phases string }
	check(json.Unmarshal([]byte(f.text("certificate.json")), &c))
	return c.Phases
}

func TestResultsWithPhasesFromShellsStillHold(t *testing.T) {
	path, load := phasedMine(t)
	result := must((&pitplan.Plan{Job: must(config.Load(path, config.Options{}))}).Run(t.Context(), pitplan.RunOptions{}))
	out := written(t, result)
	if !strings.Contains(out.text("certificate.json"), `"format": 1`) {
		t.Fatal("the certificate is not of format 1")
	}
	plan := load()
	check(plan.ChoosePhases(t.Context(), nil)) // which must not hide the stored ones
	out.audits(plan, out.proof())
	out.audits(plan, nil, "certificate.json")
	if a := out.apart(unchanged).audits(plan, nil, "go on as nested shells"); math.Abs(*a.Bound-*result.Bound) > 1e-6**result.Bound {
		t.Errorf("the bound was %v, and is %v", *result.Bound, *a.Bound)
	}
	out.apart(withoutColumn).audits(plan, nil, "chosen from nested shells")
	out.starts(load()).audits(load(), nil)
}

func TestARunCutShortInItsPhasesCanBeAudited(t *testing.T) {
	_, load := phasedMine(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	last := 0
	result := must(load().Run(ctx, pitplan.RunOptions{Progress: func(p schedule.Progress) {
		if p.Stage == pitplan.Phasing && p.Iteration == last+2 { // only annealed layouts come in pairs
			interrupt()
		}
		last = p.Iteration
	}}))
	if *result.NPV <= 0 || !strings.Contains(strings.Join(result.Warnings, " "), "cut short") {
		t.Errorf("got %v with %v", *result.NPV, result.Warnings)
	}
	written(t, result).audits(load(), nil)

	late := load()
	late.Job.TimeLimit = time.Nanosecond
	written(t, must(late.Run(t.Context(), pitplan.RunOptions{}))).audits(load(), nil)
}
