package config_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
)

// subBlocked has a parent in two halves, a missing grade, a row of air, and a true coordinate of -99.
// Its last columns are what the formulas of TestAFormulaIsTheColumnThatItWouldWrite give.
const subBlocked = `x,y,z,dx,dy,dz,wet,lith,cu_ppm,au,c_dens,c_cu,c_rec,c_kind,c_late,c_hours,c_value
2.5,5,-99,5,10,10,4,FR,20000,2,2,2,1,rich,1,6,50
7.5,5,-99,5,10,10,6,FR,5000,1,3,0.5,0.25,poor,1,3,-25
15,5,-99,10,10,10,4,OX,-99,0,2,,,,1,0,-100
5,5,-89,10,10,10,4,OX,10000,0,2,1,0.5,rich,0,0,-100
15,5,-89,10,10,10,0,OX,0,0,0,0,0,poor,0,0,-100
`

const subBlockedFormulas = `
[model.formulas]
rec = "min(grade / 2, 1)"
grade = "cu_ppm / 10000"
dens = "wet / 2"
kind = 'grade >= 1 ? "rich" : "poor"'
late = "z < -90"
hours = "3 * au"
worth = "75 * au - 100"
`

func TestAFormulaIsTheColumnThatItWouldWrite(t *testing.T) {
	path := write(t, samplePlan+subBlockedFormulas, subBlocked)
	keys := func(dens, cu, rec, kind, late, hours, value string) []string {
		return []string{
			"model.columns.density=" + dens, "elements.cu.column=" + cu, "destinations.mill.recovery.cu=" + rec, "model.columns.rock=" + kind,
			"mining.cost={rich = 3, default = 1}", "slopes.zones={poor = 30}", "mining.earliest=" + late, "mining.dilution=" + rec,
			"limits.h={max = 9, per_block = '" + hours + "'}", "destinations.toll={waste = true, value = '" + value + "'}",
		}
	}
	computed := load(t, path, keys("dens", "grade", "rec", "kind", "late", "hours", "worth")...)
	listed := load(t, path, keys("c_dens", "c_cu", "c_rec", "c_kind", "c_late", "c_hours", "c_value")...)
	if certificate.Hash(computed.Problem) != certificate.Hash(listed.Problem) {
		t.Errorf("formulas give %v, and columns %v", computed.Problem.Quantities, listed.Problem.Quantities)
	}
	wantWarning(t, computed, `column "grade" has no usable value in 1 rows, first on line 4: taken as 0`)
}

func TestFormulasAreRecognisedAndPlaceBlocks(t *testing.T) {
	model := "east_km,y,z,profit_k,code\n0.25,5,5,1,1\n0.5,5,5,-0.099,2\n"
	plan := "[model]\nfile = 'model.csv'\nblock_size = [250, 10, 10]\nformulas = { x = 'east_km * 1000', value = 'round(profit_k * 1000)', density = 2.5, rock = 'code * 10' }\n[slopes]\nangle = 45"
	job := load(t, write(t, plan, model))
	if p, s := job.Problem, job.Site; p.Value(1, 0, 0) != -99 || s.Coordinates(1)[0] != 500 || s.Tonnes[0] != 62500 || s.Rock.Name(1) != "20" || len(job.Warnings) > 0 {
		t.Errorf("got a value of %v at %v, %v t of %v, and the warnings %q", p.Value(1, 0, 0), s.Coordinates(1), s.Tonnes, s.Rock, job.Warnings)
	}
}

func TestAFormulasFaultNamesItAndTheBlock(t *testing.T) {
	path := write(t, samplePlan+subBlockedFormulas, subBlocked)
	for set, want := range map[string][]string{
		"model.formulas.rec=min(1, 1 / au)":  nil, // infinite only on the way
		"model.formulas.rec=0.5 * wet / wet": nil, // air needs no answer
		"model.formulas.rec=au / au":         {"model.csv:4: model.formulas.rec: for the block at (15, 5, -99)", "no answer for au / au (likewise line 5)"},
		"model.formulas.dens=sqrt(wet - 1)":  {"model.csv:6: model.formulas.dens: for the block at (15, 5, -89)"},
		"model.formulas.grade=rec":           {"circle: rec uses grade uses rec"},
		"model.formulas.grade=cu_pm":         {"--set model.formulas.grade", `did you mean "cu_ppm"`},
		"model.formulas.grade=lith * 2":      {"model.csv:2", "lith", "FR"},
		"model.formulas.AU=1":                {"model.formulas.AU", `already has a column "au"`},
		"model.formulas.rec=[1]":             {"model.formulas.rec", "an expression in quotes"},
		"destinations.mill.cost=kind":        {"plan.toml:", "model.formulas.kind", "is text, where a number is needed"},
	} {
		_, err := config.Load(path, config.Options{Set: []string{"elements.cu.column=grade", "destinations.mill.recovery.au=rec", set}})
		if want != nil {
			wantFault(t, err, want...)
		} else if err != nil {
			t.Errorf("%s: %v", set, err)
		}
	}
}

func TestAMisspeltLabelInAFormulaWarns(t *testing.T) {
	job := sample(t, `model.formulas.haul=rock in ["FRESH", "oxdie"] ? 3 : 2`, "mining.cost=haul")
	want := `model.formulas.haul looks for "oxdie", which column "rock" does not have; did you mean "oxide"?`
	if sought := slices.DeleteFunc(job.Warnings, func(w string) bool { return !strings.Contains(w, "looks for") }); !slices.Equal(sought, []string{want}) {
		t.Errorf("got %q", sought)
	}
}

func TestScenariosWithOtherFormulasShareNoModel(t *testing.T) {
	path, cache := write(t, samplePlan, sampleModel), &config.Cache{}
	var metal []float64
	for _, factor := range []string{"1", "2", "1"} {
		job, err := config.Load(path, config.Options{Cache: cache, Set: []string{"model.formulas={scaled = 'cu * factor', factor = " + factor + "}", "elements.cu.column=scaled"}})
		if err != nil {
			t.Fatal(err)
		}
		metal = append(metal, job.Site.Elements[0].Metal[0])
	}
	if !slices.Equal(metal, []float64{20, 40, 20}) {
		t.Errorf("got %v", metal)
	}
}
