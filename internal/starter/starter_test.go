package starter

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/config"
)

// block is one of 4 x 4 x 3, with 8 of ore in the middle of the lower benches.
type block struct{ i, j, k int }

func (b block) ore() float64 {
	if b.k < 2 && b.i%3 != 0 && b.j%3 != 0 {
		return 1
	}
	return 0
}

type column struct {
	name  string
	value func(block) float64
}

func constant(name string, x float64) column { return column{name, func(block) float64 { return x }} }

// graded is one number in ore and another in waste.
func graded(name string, ore, waste float64) column {
	return column{name, func(b block) float64 { return waste + (ore-waste)*b.ore() }}
}

func varying(name string) column {
	return column{name, func(b block) float64 { return 0.3 + 0.07*float64(b.i+b.k) }}
}

// axes gives three columns that start at first and rise by step.
func axes(names string, first, step float64) []column {
	n := strings.Split(names, ",")
	return []column{
		{n[0], func(b block) float64 { return first + step*float64(b.i) }},
		{n[1], func(b block) float64 { return first + step*float64(b.j) }},
		{n[2], func(b block) float64 { return first + step*float64(b.k) }},
	}
}

// export leaves out the header if the columns have no names.
func export(columns []column) string {
	var text strings.Builder
	row := func(field func(column) string) {
		var fields []string
		for _, c := range columns {
			fields = append(fields, field(c))
		}
		text.WriteString(strings.Join(fields, ",") + "\n")
	}
	if columns[0].name != "" {
		row(func(c column) string { return c.name })
	}
	for n := range 48 {
		row(func(c column) string { return fmt.Sprintf("%.10g", c.value(block{n % 4, n / 4 % 4, n / 16})) })
	}
	return text.String()
}

type started struct {
	path, text, notes string
}

type failer interface{ Fatalf(string, ...any) }

func start(t *testing.T, f failer, dir, model string) started {
	file, plan := filepath.Join(dir, "m.csv"), filepath.Join(dir, "plan.toml")
	if err := os.WriteFile(file, []byte(model), 0o600); err != nil {
		f.Fatalf("%v", err)
	}
	notes, err := Write(t.Context(), plan, file)
	if err != nil {
		f.Fatalf("%v", err)
	}
	text, err := os.ReadFile(plan)
	if err != nil {
		f.Fatalf("%v", err)
	}
	return started{plan, string(text), strings.Join(notes, "\n")}
}

// line returns the first line of the plan that starts so, or "".
func (s started) line(prefix string) string {
	for line := range strings.Lines(s.text) {
		if strings.HasPrefix(line, prefix) {
			return line
		}
	}
	return ""
}

// load returns the job without padding, its tonnes and the metal of its first element.
func (s started) load(f failer) (job *config.Job, tonnes, metal float64) {
	job, err := config.Load(s.path, config.Options{Set: []string{"model.padding=0"}})
	if err != nil {
		f.Fatalf("%v\n%s", err, s.text)
	}
	for block, x := range job.Site.Tonnes {
		if tonnes += x; len(job.Site.Elements) > 0 {
			metal += job.Site.Elements[0].Metal[block]
		}
	}
	return job, tonnes, metal
}

func near(x, want float64) bool { return math.Abs(x-want) <= 1e-6*want }

const gramsPerOunce, poundsPerTonne = 31.1034768, 1e3 / 0.45359237

func TestPlansForFilesAsPlannersHaveThem(t *testing.T) {
	xyz := func(more ...column) string { return export(append(axes("X,Y,Z", 1005, 10), more...)) }
	cu := graded("Cu", 1.5, 0)
	partial := column{"Block_ton", func(b block) float64 { return 2500 - 1875*float64(b.k/2) }}
	gslib := "Kriged\n2 4 4 3 1005 5005 205 10 10 10 1\nEstimate\nEstimationVariance\n" +
		strings.ReplaceAll(export([]column{graded("", 1.5, 0), varying("")}), ",", " ")
	for name, c := range map[string]struct {
		model         string
		tonnes, metal float64
		marked        []string // lines that carry CHECK
		note          string
	}{
		"part blocks": {xyz(constant("Density", 2.5), partial, cu), 90000, 300 * poundsPerTonne, []string{`tonnes = "Block_ton"`}, ""},
		"Portuguese":  {xyz(constant("densidade", 3.4), graded("teor_fe", 50, 0)), 163200, 13600, []string{`density = "densidade"`}, ""},
		"kilotonnes": {xyz(constant("tonnage_kt", 2.2), graded("ore_grade_pct", 1.5, 0), constant("mining_cost_t", 3.1)), 105600, 264,
			[]string{`tonnes_unit = "kt"`, `column = "ore_grade_pct"`}, ""},
		"metric tonnes": {xyz(constant("Tonnes (MT)", 2500), cu), 120000, 300 * poundsPerTonne, nil, ""},
		"values": {xyz(graded("@CU", 1.5, 0), constant("/Slope", 45), constant("%Density", 2.2), graded("$Process1", 4e4, -2e4), constant("$Waste", -5e3)),
			105600, 264, []string{`value = "$Process1"`, `value = "$Waste"`}, ""},
		"revenue": {xyz(constant("sg", 2), cu, graded("Value ($/t)", 90, 0)), 96000, 240 * poundsPerTonne, []string{`value = "none"`}, ""},
		"mass before grade": {xyz(constant("tonnes", 2500), graded("Au_mass", 3750, 0), graded("Au_grade", 1.5, 0)),
			120000, 30000 / gramsPerOunce, []string{`unit = "g/t"`}, ""},
		"variance": {gslib, 129600, 324, []string{`column = "Estimate"`}, "origin = [1000, 5000, 200]"},
		"imperial gold": {export(append(axes("X,Y,Z", 1020, 40), constant("Density", 0.08), graded("Au", 0.05, 0))),
			245760, 2048, []string{`unit = "oz/t"`}, "feet and short tons"},
		"imperial copper": {export(append(axes("X,Y,Z", 1020, 40), constant("dens_lb_ft3", 160), cu)),
			245760, 614.4, []string{"price = 8000"}, "feet and short tons"},
		"indices": {export(append(axes("X,Y,Z", 0, 1), cu)), 129600, 324 * poundsPerTonne, []string{"block_size = [10, 10, 10]"}, "set model.block_size"},
		"indices and tonnes": {export(append(axes("X,Y,Z", 1, 1), constant("sg", 2), constant("tonnes", 16000), cu)),
			768000, 1920 * poundsPerTonne, []string{"block_size = [20, 20, 20]"}, "set model.block_size"},
		"no header": {export(append(axes(",,", 1007.5, 15), graded("", 1.5, 0), graded("", 9e4, -7e3))),
			48 * 3375 * 2.7, 0, []string{`x = "column 1"`, `value = "column 5"`}, "no header"},
		"numbered": {export(slices.Concat([]column{{"", func(b block) float64 { return float64(b.i + 4*b.j + 16*b.k) }}}, axes(",,", 5, 10), []column{graded("", 1.5, 0)})),
			129600, 324, []string{`x = "column 2"`, `column = "column 5"`}, "no header"},
		"a temperature": {xyz(constant("sg", 2), constant("T", 35), cu), 96000, 240 * poundsPerTonne, []string{`tonnes = "none"`}, "leaves it out"},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t, t, t.TempDir(), c.model)
			if _, tonnes, metal := s.load(t); !near(tonnes, c.tonnes) || !near(metal, c.metal) {
				t.Errorf("got %g t holding %g, want %g and %g", tonnes, metal, c.tonnes, c.metal)
			}
			for _, prefix := range c.marked {
				if !strings.Contains(s.line(prefix), "CHECK") {
					t.Errorf("no marked line starts %s:\n%s", prefix, s.text)
				}
			}
			if !strings.Contains(s.notes, c.note) || c.note == "" && s.notes != "" || strings.Contains(s.notes, "pays") {
				t.Errorf("the notes are %q, want %q", s.notes, c.note)
			}
		})
	}
}

func TestValuesInColumnsStayAGrid(t *testing.T) {
	model := export([]column{graded("", 900, -10), graded("", 500, -10), graded("", 70, -10), constant("", -10)})
	if s := start(t, t, t.TempDir(), model); !strings.Contains(s.notes, "grid of bare values") {
		t.Errorf("the notes are %q", s.notes)
	}
}

func TestNumbersWrittenAsTextAreNamed(t *testing.T) {
	model := export(append(axes("x,y,z", 5, 10), constant("densidade", 3.25), graded("cu", 1.5, 0)))
	if s := start(t, t, t.TempDir(), strings.ReplaceAll(model, "3.25", "3.25 t/m3")); !strings.Contains(s.notes, `densidade holds text such as "3.25 t/m3"`) {
		t.Errorf("the notes are %q", s.notes)
	}
}

func TestTheAdviceOnCoordinatesCanBeFollowed(t *testing.T) {
	s := start(t, t, t.TempDir(), export(append(axes("u,v,w", 5, 10), constant("sg", 2), graded("cu", 1.5, 0))))
	if !strings.Contains(s.notes, "needs an edit") || s.line(`#   "u", from 5 to 35`) == "" {
		t.Fatalf("%s\n%s", s.notes, s.text)
	}
	edited := strings.NewReplacer(`# x = "..."`, `x = "u"`, `# y = "..."`, `y = "v"`, `# z = "..."`, `z = "w"`).Replace(s.text)
	if err := os.WriteFile(s.path, []byte(edited), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, tonnes, _ := s.load(t); tonnes != 96000 {
		t.Errorf("got %g t", tonnes)
	}
}
