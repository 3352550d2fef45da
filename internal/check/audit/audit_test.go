package audit

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/mine"
)

const lowGrade = `stockpiles.low={grades=[0.1,0.9],rehandling_cost=0.5}`

func TestViolationsAreNamed(t *testing.T) {
	const header = "id,period,destination,fraction\n"
	for _, c := range []struct{ set, rows, want string }{
		{"", "105,1,waste,1 106,1,waste,1 107,2,waste,1 102,1,mill,1", "slope: block 1 (id 102, east 1015, north 505, rl 95) is mined in period 1, 1 period too soon: it needs block 6"},
		{"", "105,1,waste,1 106,1,waste,1 102,2,mill,1", "(id 107, east 1025, north 505, rl 105), which is never finished"},
		{"mining.capacity=298.5", "105,1,waste,1 106,1,waste,1 107,1,waste,1", "total movement in period 1: 300 t is 1.5 t over the maximum of 298.5 t (0.503%)"},
		{"mining.capacity=299.99", "105,1,waste,1 106,1,waste,1 107,1,waste,1", "over the maximum"},
		{"destinations.mill.grade.cu.min=0.8", "106,1,mill,1", "mill cu grade in period 1: 0.5 % is 0.3 % under the minimum of 0.8 %"},
		{"", "105,1,waste,0.99", "sum to 0.99"},
		{"", "105,1,waste,0.5 105,3,waste,0.5", "in period 1 and again in period 3"},
		{"", "105,4,waste,1", "is mined in period 4, but the periods are 1 to 3"},
		{"mining.earliest=2", "105,1,waste,1", "its earliest is 2"},
		{lowGrade, "105,1,low,1", "is sent to low in period 1, and may not go there"},
		{"mining.sinking_rate=1", "105,1,waste,1 106,2,waste,1 107,1,waste,1 102,2,mill,1", "sinking rate: block 1 (id 102"},
		{"phases.count=1", "105,1,waste,1", "phase 1 bench 105 is not mined pro rata"},
		{"phases.count=1", "104,1,waste,1", "it lies in no phase"},
	} {
		f := finding(t, sample(t, strings.Fields(c.set)...), header+strings.ReplaceAll(c.rows, " ", "\n"), Options{})
		if f.Feasible || !slices.ContainsFunc(f.Violations, func(v Violation) bool { return strings.Contains(v.Message, c.want) }) {
			t.Errorf("%s: got %+v, want %q", c.rows, f.Violations, c.want)
		}
	}
}

func TestRoundingExcusesOnlyWhatItExplains(t *testing.T) {
	job := sample(t, "destinations.mill.capacity=66.666")
	for fractions, feasible := range map[string]bool{"0.6667 0.3333": true, "0.6667 0.3334": true, "0.6669 0.3331": false} {
		mill, waste, _ := strings.Cut(fractions, " ")
		if f := finding(t, job, "id,period,destination,fraction\n106,1,mill,"+mill+"\n106,1,waste,"+waste, Options{}); f.Feasible != feasible {
			t.Errorf("%s: got %+v", fractions, f.Violations)
		}
	}
}

func TestReclaimIsReadOrAssumed(t *testing.T) {
	job, dir := sample(t, lowGrade), t.TempDir()
	const stocked = "id,period,destination\n105,1,waste\n106,1,low\n107,1,waste\n102,2,mill\n"
	const want = -300 + 1700/1.25 + (500-200-50)/1.25/1.25
	if f := finding(t, job, stocked, Options{}); !f.Feasible || math.Abs(f.NPV-want) > 1e-4 || !strings.Contains(f.Assumptions[1], "No reclaim was given") {
		t.Errorf("NPV %v, want %v: %+v", f.NPV, want, f)
	}
	if f := finding(t, job, stocked, Options{Reclaim: write(t, dir, "r.csv", "period,reclaimed\n3,50\n")}); math.Abs(f.NPV-(want-80)) > 1e-9 {
		t.Errorf("NPV %v, want %v", f.NPV, want-80)
	}
	f := finding(t, job, stocked, Options{Reclaim: write(t, dir, "r.csv", "stockpile,bin,period,reclaimed\nlow,1,1,40\n")})
	if f.Feasible || f.Violations[0].Message != "stockpile low balance in period 1: 40 t more has been reclaimed than was stocked in earlier periods" {
		t.Errorf("got %+v", f.Violations)
	}
	for text, want := range map[string]string{
		"stockpile,period,reclaimed\nhigh,3,5\n": `r.csv:2: the plan has no stockpile "high"`,
		"bin,period,reclaimed\n2,3,5\n":          "has no bin 2",
		"period,reclaimed\n4,5\n":                "there is no period 4",
		"period,added\n2,5\n":                    "is no table of reclaim",
	} {
		if _, err := Read(t.Context(), job, write(t, dir, "s.csv", stocked), Options{Reclaim: write(t, dir, "r.csv", text)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestSchedulesAreRanked(t *testing.T) {
	job, dir := sample(t), t.TempDir()
	var readings []*Reading
	for _, c := range [][2]string{
		{"cheat.csv", "id,period\n102,1\n"}, {"late.csv", strings.Replace(sampleSchedule, "102,2", "102,3", 1)}, {"good.csv", sampleSchedule},
	} {
		reading, err := Read(t.Context(), job, write(t, dir, c[0], c[1]), Options{})
		if err != nil {
			t.Fatal(err)
		}
		readings = append(readings, reading)
	}
	result := Audit(job, readings, Yardstick{Bound: new(2000.0)}, DefaultTolerance)
	good, late, cheat := result.Schedules[0], result.Schedules[1], result.Schedules[2]
	if result.Feasible || filepath.Base(good.File) != "good.csv" || cheat.Feasible || cheat.Gap != nil || cheat.NPV < good.NPV {
		t.Fatalf("got %+v", result)
	}
	if math.Abs(*good.LeftBehind-640) > 1e-9 || *late.Periods[0].Loss != 0 || math.Abs(*late.Periods[1].Loss-1360) > 1e-9 || math.Abs(*late.Periods[2].Loss+1088) > 1e-9 {
		t.Errorf("%v left behind, and losses %+v", *good.LeftBehind, late.Periods)
	}
}

func TestMineLibSchedules(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	for problem, want := range map[string]float64{
		"newman1.cpit": 23_483_671, "newman1.pcpsp": 23_658_230, "zuck_small.cpit": 788_652_600, "zuck_small.pcpsp": 872_372_967,
		"kd.cpit": 396_858_193, "kd.pcpsp": 406_871_207, "marvin.cpit": 820_726_048, "marvin.pcpsp": 885_968_070,
	} {
		name, kind, _ := strings.Cut(problem, ".")
		dir := filepath.Join(data, "minelib", name)
		job, err := config.Load(filepath.Join(dir, problem), config.Options{SkipPositions: true})
		if err != nil {
			t.Fatal(err)
		}
		reading, err := Read(t.Context(), job, filepath.Join(dir, name+"_"+kind+"_gmunoz120723.sol"), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if f := examine(job, reading, DefaultTolerance); !f.Feasible || math.Abs(f.NPV/want-1) > 1e-6 {
			t.Errorf("%s: NPV %v with %+v, want %v", problem, f.NPV, f.Violations, want)
		}
		checkMovedBlock(t, job, reading)
	}
}

// checkMovedBlock mines a block in the first period, ahead of one that it needs.
func checkMovedBlock(t *testing.T, job *config.Job, reading *Reading) {
	parcels := reading.Schedule.Parcels
	late := map[int32]bool{}
	for _, c := range parcels {
		late[c.Block] = c.Period > 0
	}
	moved := parcels[slices.IndexFunc(parcels, func(c mine.Parcel) bool {
		return slices.ContainsFunc(job.Problem.Precedence.Needs(c.Block, new([]int32)), func(above int32) bool { return late[above] })
	})]
	for i := range parcels {
		if parcels[i].Block == moved.Block {
			parcels[i].Period = 0
		}
	}
	named := func(v Violation) bool {
		return v.Kind == mine.BrokenSlope && v.Block.ID == int64(moved.Block) && *v.Period == 1
	}
	if f := examine(job, reading, DefaultTolerance); !slices.ContainsFunc(f.Violations, named) {
		t.Errorf("%s: block %d is not named among %+v", job.Problem.Name, moved.Block, f.Violations)
	}
}
