package config_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/config"
)

// benches has 4 by 4 blocks of 2,500 t on each bench from elevation 200 up, with a number for each bench.
func benches(column string, numbers ...float64) string {
	text := "x,y,z,density," + column + "\n"
	for cell := range 16 * len(numbers) {
		text += fmt.Sprintf("%d,%d,%d,2.5,%v\n", 1005+cell%4*10, 5005+cell/4%4*10, 205+cell/16*10, numbers[cell/16])
	}
	return text
}

func tonnesOf(job *config.Job) (sum float64) {
	for _, tonnes := range job.Site.Tonnes {
		sum += tonnes
	}
	return sum
}

const copperPlan = sampleHead + "[elements.cu]\nunit = '%'\nprice = 8000\nprice_unit = 't'\n[destinations.mill]\ncost = 10\nrecovery.cu = 0.9\n[destinations.waste]\n[mining]\n"

func TestRowsAboveTheSurface(t *testing.T) {
	barren, graded := write(t, copperPlan+"cost = 2", benches("cu", 1, 0, 0)), write(t, copperPlan+"cost = 2", benches("cu", 1, 0, 1))
	valued := write(t, sampleHead, benches("value", 90, -5, -5))
	corner := "1000 5000 220\n1020 5000 220\n1000 5020 220\n1020 5020 220\n"
	if err := os.WriteFile(filepath.Join(filepath.Dir(barren), "corner.xyz"), []byte(corner), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		plan, set string
		tonnes    float64
		warning   string
	}{
		{barren, "model.surface=220", 80000, `16 barren rows lie wholly above model.surface, the first on line 34`},
		{barren, "model.surface=220 model.waste_density=0", 80000, `model.above_surface = "rock" restores`},
		{barren, "model.surface=221", 120000, ""},
		{barren, "model.surface=220 model.above_surface=rock", 120000, "16 rows lie wholly above"},
		{barren, "model.surface=corner.xyz", 110000, "12 rows lie wholly above"},
		{graded, "model.surface=220", 120000, "16 rows lie wholly above"},
		{graded, "model.surface=220 model.above_surface=air", 80000, ""},
		{valued, "model.surface=220", 80000, "16 barren rows"},
	} {
		job := load(t, c.plan, strings.Fields(c.set)...)
		if wantWarning(t, job, c.warning); tonnesOf(job) != c.tonnes {
			t.Errorf("%s: got %v t, want %v", c.set, tonnesOf(job), c.tonnes)
		}
	}
	_, err := config.Load(graded, config.Options{Set: []string{"model.surface=20", "model.above_surface=air"}})
	wantFault(t, err, "model.surface", "lies below every block")
}

func TestSurfaceFilesFillTheGround(t *testing.T) {
	plan := write(t, copperPlan+"cost = 2", benches("cu", 1))
	files := map[string]string{
		"t.dxf": strings.ReplaceAll("0 SECTION 2 ENTITIES 0 3DFACE 10 990 20 4990 30 230 11 1200 21 4990 31 230 12 990 22 5200 32 230 0 ENDSEC 0 EOF", " ", "\n"),
		"t.asc": "ncols 2\nnrows 1\nxllcorner 980\nyllcorner 5000\ncellsize 40\n230 230\n",
		"t.str": "t,,,\n0, 0, 0, 0, 0, 0, 0\n1, 4990, 990, 230,\n1, 5200, 990, 230,\n1, 4990, 1200, 230,\n0, 0, 0, 0, END\n",
		"t.dtm": "t.str,\n0, 0, 0, 0, END\nOBJECT, 1,\nTRISOLATION, 1,\n1, 1, 2, 3,\nEND\n",
		"t.csv": "1,4990,990,230\n2,5200,990,230\n3,4990,1200,230\n",
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(filepath.Dir(plan), name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name := range files {
		job := load(t, plan, "model.surface="+name)
		if s := job.Site.Model.Summary; s.Filled != 32 || !near(s.WasteTonnes, 80000) {
			t.Errorf("%s filled %d cells with %v t", name, s.Filled, s.WasteTonnes)
		}
		if name == "t.dtm" && !slices.Contains(job.Files, filepath.Join(filepath.Dir(plan), "t.str")) {
			t.Errorf("the string file is not among the inputs %q", job.Files)
		}
	}
}

func TestDecimalKeys(t *testing.T) {
	const model = "x,y,z,density,cu,rock\n5,5,5,1,0,1\n15,5,5,1,0,1.1\n25,5,5,1,0,1.2\n"
	for _, c := range []struct {
		cost, set string
		want      [3]float64
		warned    bool
	}{
		{`{ "1.1" = 6, default = 2 }`, "", [3]float64{2, 6, 2}, false},
		{"{ 1.1 = 6, 1.2 = 7, default = 2 }", "", [3]float64{2, 6, 7}, true},
		{"{ 1.0 = 5, 1.1 = 6, default = 2 }", "", [3]float64{5, 6, 2}, true},
		{"{ 1.1 = 6, default = 2 }", "model.decimal_keys=false", [3]float64{6, 2, 2}, false},
		{"{ 1.1 = 6, default = 2 }", `mining.cost."1.1"=8`, [3]float64{2, 8, 2}, true},
		{"2", "mining.cost.1.1=6", [3]float64{2, 6, 2}, true},
		{"2", "mining.cost={1.1=6,default=3}", [3]float64{3, 6, 3}, true},
		{`{ 1 = 3, "1.1" = 4, default = 2 }`, "mining.cost.1.1=6", [3]float64{3, 6, 2}, true},
		{"{ 1.1 = 6, default = 2 }", "mining.cost.1=3", [3]float64{3, 6, 2}, true},
	} {
		job := load(t, write(t, copperPlan+"cost = "+c.cost, model), strings.Fields(c.set)...)
		var got [3]float64
		for block := range got {
			got[block] = job.Problem.Value(block, 1, 0) / -1000
		}
		if warned := strings.Contains(strings.Join(job.Warnings, ""), "model.decimal_keys = false restores"); got != c.want || warned != c.warned {
			t.Errorf("%s with %q: got %v, warning %q", c.cost, c.set, got, job.Warnings)
		}
	}
	for set, decimal := range map[string]bool{
		"slopes.zones={1.1=40}": true, "slopes.zones.1.2=40": true, "slopes.depths={0=40,22.5=50}": true,
		"slopes.zones={1={10=40}}": false, "slopes.zones={1.10=40,1.200=50}": false, "slopes.zones.1.90=40": false,
	} {
		if job := load(t, write(t, copperPlan+"cost = 2", model), set); strings.Contains(strings.Join(job.Warnings, ""), "decimal_keys") != decimal {
			t.Errorf("%s: warned %q", set, job.Warnings)
		}
	}
	_, err := config.Load(write(t, copperPlan+"cost = { 1 = 3, 1.1 = 6 }", model), config.Options{})
	wantFault(t, err, `"1.1" = 6`)
}

func TestBackslashesInPathsGetTheHint(t *testing.T) {
	for _, path := range []string{`data\new\topo.csv`, `C:\Users\me\topo.csv`, `a\xyz.csv`, `#2\survey.csv`, `bench\final.dxf`} {
		for _, key := range []string{"file", "surface"} {
			_, err := config.Load(write(t, fmt.Sprintf("[model]\n%s = \"%s\"\n", key, path), sampleModel), config.Options{})
			wantFault(t, err, "plan.toml:2:", "single quotes")
			_, err = config.Load(write(t, samplePlan, sampleModel), config.Options{Set: []string{fmt.Sprintf(`model.%s="%s"`, key, path)}})
			wantFault(t, err, "--set", "single quotes")
		}
	}
}
