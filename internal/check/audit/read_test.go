package audit

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	_ "github.com/pitplan/pitplan/testdata/seeded"
)

// The sample is a section of two benches. Blocks 0 to 3 are below, and 4 to 7 above.
const (
	sampleModel = `id,east,north,rl,tonnes,cu
101,1005,505,95,100,0
102,1015,505,95,100,2
103,1025,505,95,100,1
104,1035,505,95,100,0
105,1005,505,105,100,0
106,1015,505,105,100,0.5
107,1025,505,105,100,0
108,1035,505,105,100,0
`
	samplePlan = `model = { file = "model.csv", block_size = [10, 10, 10] }
slopes.angle = 45
time = { periods = 3, discount_rate = 0.25 }
mining = { cost = 1, capacity = 300 }
elements.cu = { unit = "%", price = 1000, price_unit = "t" }
destinations.mill = { cost = 2, recovery = { cu = 1 }, capacity = 100 }
destinations.waste = {}
`
	// Period 1 strips three blocks and mills one, and period 2 mills the richest.
	sampleSchedule = "id,period,destination\n105,1,waste\n106,1,mill\n107,1,waste\n102,2,mill\n"
	sampleNPV      = (-300 + 500 - 200) + (-100+2000-200)/1.25
)

func write(t testing.TB, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func sample(t *testing.T, set ...string) *config.Job {
	t.Helper()
	dir := t.TempDir()
	write(t, dir, "model.csv", sampleModel)
	job, err := config.Load(write(t, dir, "plan.toml", samplePlan), config.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return job
}

func finding(t *testing.T, job *config.Job, text string, options Options) Finding {
	t.Helper()
	reading, err := Read(t.Context(), job, write(t, t.TempDir(), "schedule.csv", text), options)
	if err != nil {
		t.Fatal(err)
	}
	return Audit(job, []*Reading{reading}, Yardstick{}, DefaultTolerance).Schedules[0]
}

func TestEveryFormGivesTheSameSchedule(t *testing.T) {
	job := sample(t)
	for name, c := range map[string]struct {
		text, assumed string
		options       Options
	}{
		"ids from 1":      {text: sampleSchedule, assumed: "count from 1;"},
		"periods from 0":  {text: "id,period\n105,0\n106,0\n107,0\n102,1\n101,\n103,-1\n", assumed: "count from 0;"},
		"0 for unmined":   {text: "ID;Year\n101;0\n102;2\n103;0\n104;0\n105;1\n106;1\n107;1\n108;0\n", assumed: "with 0 for unmined"},
		"calendar years":  {text: "id,year\n105,2031\n106,2031\n107,FY2031\n102,2032.0\n101,0\n103,9999\n", assumed: "with 2031 as the first"},
		"labels":          {text: "id,period\n105,Y01\n106,Year 1\n107,p1\n102,Y2\n101,Not mined\n", assumed: "no destinations"},
		"coordinates":     {text: "XC,YC,ZC,Period\n1005,505,105,1\n1015,505,105,1\n1025.01,505,105,1\n1015,505,95,2\n5,5,5,\n"},
		"indices from 1":  {text: "i,j,k,period\n1,1,2,1\n2,1,2,1\n3,1,2,1\n2,1,1,2\n", assumed: "numbered from 1"},
		"indices from 0":  {text: "ix,iy,iz,period\n0,0,1,1\n1,0,1,1\n2,0,1,1\n1,0,0,2\n", assumed: "numbered from 0"},
		"pitplan's block": {text: "block,period\n4,1\n5,1\n6,1\n1,2\n", assumed: "numbered from 0"},
		"sub-blocks": {
			text:    "x,y,z,period,tonnes\n1005,505,105,1,100\n1015,505,105,1,100\n1025,505,105,1,100\n1012.5,505,95,2,30\n1017.5,505,95,2,70\n",
			assumed: "by column tonnes",
		},
		"numbered destinations": {text: "id,period,dest\n105,1,2\n106,1,1\n107,1,2\n102,2,1\n", assumed: "numbered from 1, in the order mill, waste"},
		"rounded fractions":     {text: "id;period;destination;fraction\n105;1;WASTE;1\n106;1;Mill;0,99999999\n107;1;waste;1\n102;2;mill;1\n"},
		"percentages":           {text: "id,period,percent\n105,1,100\n106,1,100\n107,1,100\n102,2,100\n"},
		"no header":             {text: "4 1 0 1\n5 0 0 1\n6 1 0 1\n1 0 1 1\n", assumed: "MineLib's block"},
		"flags": {
			text: "key,when,to\n105,7,WD\n106,7,ROM\n107,7,WD\n102,8,ROM\n101,later,\n",
			options: Options{
				Columns: map[string]string{"id": "key", "period": "when", "destination": "to"}, FirstPeriod: new(7),
				Unmined: []string{"later"}, Destinations: map[string]string{"wd": "waste", "ROM": "mill"},
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := finding(t, job, c.text, c.options)
			if !f.Feasible || math.Abs(f.NPV-sampleNPV) > 1e-4 || f.Blocks != 4 {
				t.Errorf("NPV %v of %d blocks with %+v, want %v", f.NPV, f.Blocks, f.Violations, sampleNPV)
			}
			if !strings.Contains(strings.Join(f.Assumptions, " "), c.assumed) {
				t.Errorf("assumed %q, want %q", f.Assumptions, c.assumed)
			}
		})
	}
}

func TestFirstPeriodOverridesTheGuess(t *testing.T) {
	f := finding(t, sample(t), sampleSchedule, Options{FirstPeriod: new(0)})
	if math.Abs(f.NPV-sampleNPV/1.25) > 1e-9 || len(f.Assumptions) > 0 {
		t.Errorf("NPV %v, assuming %q", f.NPV, f.Assumptions)
	}
}

func TestIndicesLeaveOutThePadding(t *testing.T) {
	job := sample(t, "model.padding=1", "model.waste_density=0.1")
	if f := finding(t, job, "i,j,k,period\n2,1,2,1\n", Options{}); math.Abs(f.NPV-200) > 1e-9 {
		t.Errorf("NPV %v, want that of the ore at the surface", f.NPV)
	}
}

func TestBadFilesNameTheLineAndCause(t *testing.T) {
	job := sample(t)
	for text, want := range map[string]string{
		"id,period\n105,1\n999,1\n":                       ":3: the model has no block 999",
		"id,period\n105,1.5\n":                            `:2: "1.5" in column period is no period`,
		"id,period\n105,2031-03-01\n":                     "is no period",
		"id,when\n105,1\n":                                "--column period=NAME",
		"name,period\na,1\n":                              "has no id, coordinates or indices",
		"x,y,z,period\n1,1,1,1\n":                         ":2: the point (1, 1, 1) lies outside the model",
		"x,y,z,period\n1010,500,100,1\n":                  "not corners",
		"i,j,k,period\n9,1,1,1\n":                         "no cell at the indices (9, 1, 1)",
		"id,period,destination\n105,1,mil\n":              `did you mean "mill"`,
		"id,period,destination\n105,1,mill\n106,1,\n":     ":3: the block is mined, but column destination is empty",
		"id,period,fraction\n105,1,-0.5\n":                "negative",
		"id,period,fraction\n105,1,100\n":                 "--column percent=fraction",
		"1005,505,105,1\n1015,505,105,1\n1015,505,95,2\n": "no header",
		"1005,505,105,1,0\n":                              "no header",
	} {
		_, err := Read(t.Context(), job, write(t, t.TempDir(), "s.csv", text), Options{})
		if !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAnyTableIsAuditedOrRefused(t *testing.T) {
	job, dir := sample(t, `stockpiles.low.grades=[0.1,1]`, "phases.count=1", "mining.sinking_rate=1"), t.TempDir()
	headers := []string{"id,period,destination,fraction", "block,year,dest,percent", "x,y,z,period", "i,j,k,period", "1,1,1,1"}
	cells := []string{"", "0", "1", "1", "1", "2", "3", "4", "-1", "0.5", "102", "106", "1015", "505", "105", "2031", "1e29", "mill", "low", "NaN"}
	rapid.Check(t, func(r *rapid.T) {
		lines := []string{rapid.SampledFrom(headers).Draw(r, "header")}
		for _, row := range rapid.SliceOfN(rapid.SliceOfN(rapid.SampledFrom(cells), 4, 4), 0, 3).Draw(r, "rows") {
			lines = append(lines, strings.Join(row, ","))
		}
		reading, err := Read(r.Context(), job, write(t, dir, "s.csv", strings.Join(lines, "\n")), Options{})
		if err != nil {
			if !fault.Is(err) {
				r.Fatal(err)
			}
			return
		}
		result := Audit(job, []*Reading{reading}, Yardstick{}, DefaultTolerance)
		if _, err := result.MarshalJSON(); err != nil || slices.ContainsFunc(result.Schedules[0].Violations, func(v Violation) bool { return v.Message == "" }) {
			r.Fatal(err, result)
		}
	})
}

// The ore is in the middle of the second bench from the top, under five blocks of waste.
func TestIndicesCountBenchesAsTheModelDoes(t *testing.T) {
	const plan = "model = { file = 'model.csv', block_size = [10, 10, 10] }\nslopes = { angle = 45, benches = 1 }\ntime = { periods = 2, discount_rate = 0.25 }\n"
	schedule := func(top, second int) string {
		return fmt.Sprintf("Period,XIndex,YIndex,ZIndex\n1,2,2,%d\n1,1,2,%[1]d\n1,3,2,%[1]d\n1,2,1,%[1]d\n1,2,3,%[1]d\n2,2,2,%d\n", top, second)
	}
	load := func(header string, place func(i, j, k int) string, set ...string) *config.Job {
		model, dir := header+",value\n", t.TempDir()
		for cell := range 27 {
			model += fmt.Sprintf("%s,%d\n", place(cell%3+1, cell/3%3+1, cell/9+1), map[bool]int{false: -10, true: 100}[cell == 13])
		}
		write(t, dir, "model.csv", model)
		job, err := config.Load(write(t, dir, "plan.toml", plan), config.Options{Set: set})
		if err != nil {
			t.Fatal(err)
		}
		return job
	}
	indices := func(i, j, k int) string { return fmt.Sprintf("%d,%d,%d", i, j, k) }
	depths := func(i, j, k int) string { return indices(10*i, 10*j, 10*k) }
	both := func(i, j, k int) string { return indices(10*i, 10*j, 500-10*k) + "," + indices(i, j, k) }
	for name, c := range map[string]struct {
		job        *config.Job
		ownBenches bool
	}{
		"indices called x, y, z": {load("x,y,z", indices, "model.depth_down=true"), true},
		"indices":                {load("i,j,k", indices, "model.depth_down=true"), true},
		"levels beside heights":  {load("x,y,z,i,j,k", both), true},
		"depths":                 {load("x,y,depth", depths), false},
		"benches added on top":   {load("x,y,depth", depths, "model.surface=-15", "model.waste_density=0"), false},
	} {
		for _, options := range []Options{{}, {FirstIndex: new(1)}} {
			if f := finding(t, c.job, schedule(1, 2), options); !f.Feasible || math.Abs(f.NPV-30) > 1e-9 {
				t.Errorf("%s: NPV %v with %+v, assuming %q", name, f.NPV, f.Violations, f.Assumptions)
			}
			if f := finding(t, c.job, schedule(3, 2), options); f.Feasible == c.ownBenches {
				t.Errorf("%s, upside down: feasible is %v, assuming %q", name, f.Feasible, f.Assumptions)
			}
		}
	}
}
