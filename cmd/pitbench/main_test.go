package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// The scripts' peers are stand-ins, whose answers the script chooses.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"pitbench": main,
		"baseline": func() { fmt.Printf(`{"bound": %s}`, os.Getenv("BOUND")) },
		"mineflow": func() {
			if err := os.WriteFile(os.Args[4], []byte(strings.ReplaceAll(os.Getenv("PIT"), ",", "\n")), 0o666); err != nil {
				os.Exit(1)
			}
		},
	})
}

func TestScripts(t *testing.T) {
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", bin+string(filepath.Separator), "../pitplan").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	testscript.Run(t, testscript.Params{Dir: "testdata", Setup: func(env *testscript.Env) error {
		env.Setenv("PATH", bin+string(filepath.ListSeparator)+env.Getenv("PATH"))
		return nil
	}})
}

func TestRatiosArePaired(t *testing.T) {
	own, peer := series{{seconds: 1}, {seconds: 2}, {seconds: 10}}, series{{seconds: 9}, {seconds: 4}, {seconds: 30}}
	if got := peer.over(own, seconds); got != 3 {
		t.Errorf("got %v, want 3; the ratio of the medians is 4.5", got)
	}
	if got := own[:2].median(seconds); got != 1.5 {
		t.Errorf("got %v, want 1.5", got)
	}
}

func TestFigures(t *testing.T) {
	got := []string{figure(0.012345), figure(2.5), figure(1234.5678), figure(0), whole(-123456), whole(1e6)}
	if want := []string{"0.0123", "2.50", "1,235", "-", "-123,456", "1,000,000"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRecordsAreCitedAndUnverifiedOnesKeptApart(t *testing.T) {
	got := record{first: 8e8, best: 856_383_000, unverified: 858_409_310}.cells(856_382_000)
	if want := []string{"800,000,000", "856,383,000", "mine-project", "0.000%", "858,409,310 (-0.236%)"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestReadRecords(t *testing.T) {
	got, err := readRecords(`
| Instance | Problem | LP bound | MineLib 2012 schedule | Best published schedule found |
|---|---|--:|--:|--:|
| a | cpit | 1,200 | 1,000 | 1,100 (reported optimal) |
| | pcpsp | 1,300 | | |
| c | cpit | 1,200 | 1,000 | 1,100 (1,150 unverified) |

LP bounds are exact.

| Grid | Cells | Value | Blocks | Memory |
| b | 1 | 2 | 3 | 4 |
`)
	if want := []record{{"a", "cpit", 1200, 1000, 1100, 0}, {"a", "pcpsp", 1300, 0, 0, 0}, {"c", "cpit", 1200, 1000, 1100, 1150}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := readRecords("no table"); err == nil {
		t.Error("a text without the table is accepted")
	}
}
