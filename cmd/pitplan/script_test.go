package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pitplan/pitplan/internal/check/clp"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"pitplan": main}) }

// TestScripts runs testdata/*.txtar. Beside testscript's own commands, a script has:
//
//	exits CODE PROGRAM ARG...        run a program, and demand that exit code
//	[!] field FILE PATH WANT [TOL]   compare a JSON field, such as scenarios.0.npv; FILE may be stdout.
//	                                 Numbers agree within the relative TOL (1e-9). WANT may start with >= or <=.
//	same FILE FILE PATH              demand that two JSON files agree in a field
//	[data], [clp]                    true when $PITPLAN_DATA is set, and when the CLP library loads
func TestScripts(t *testing.T) { runScripts(t, "testdata") }

func TestStoredFilesOfFormat1StillOpen(t *testing.T) { runScripts(t, "../../testdata/format1") }

func TestStoredFilesOfFormat2StillOpen(t *testing.T) { runScripts(t, "../../testdata/format2") }

func runScripts(t *testing.T, dir string) {
	t.Helper()
	data := os.Getenv("PITPLAN_DATA")
	testscript.Run(t, testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PITPLAN_DATA", data)
			env.Setenv("PITPLAN_CLP", os.Getenv("PITPLAN_CLP"))
			return nil
		},
		Condition: func(name string) (bool, error) {
			switch name {
			case "data":
				return data != "", nil
			case "clp":
				return clp.Available() == nil, nil
			}
			return false, fmt.Errorf("unknown condition %q", name)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": scriptExits,
			"field": scriptField,
			"same":  scriptSame,
		},
	})
}

func scriptExits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARG...")
	}
	code, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func jsonField(ts *testscript.TestScript, file, path string) any {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &value))
	for step := range strings.SplitSeq(path, ".") {
		switch parent := value.(type) {
		case map[string]any:
			value = parent[step]
		case []any:
			value = nil
			if i, err := strconv.Atoi(step); err == nil && i < len(parent) {
				value = parent[i]
			}
		default:
			value = nil
		}
	}
	return value
}

func scriptSame(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 3 {
		ts.Fatalf("usage: same FILE FILE PATH")
	}
	scriptField(ts, false, []string{args[0], args[2], fmt.Sprint(jsonField(ts, args[1], args[2]))})
}

func scriptField(ts *testscript.TestScript, negated bool, args []string) {
	if len(args) < 3 {
		ts.Fatalf("usage: field FILE PATH WANT [TOL]")
	}
	value := jsonField(ts, args[0], args[1])
	tolerance := 1e-9
	if len(args) > 3 {
		var err error
		tolerance, err = strconv.ParseFloat(args[3], 64)
		ts.Check(err)
	}
	if fieldMatches(value, args[2], tolerance) == negated {
		ts.Fatalf("%s is %v", args[1], value)
	}
}

// fieldMatches takes "null" for a field that is absent.
func fieldMatches(value any, want string, tolerance float64) bool {
	got, isNumber := value.(float64)
	number, err := strconv.ParseFloat(strings.TrimLeft(want, "<>="), 64)
	slack := tolerance * math.Abs(number)
	switch {
	case value == nil:
		return want == "null"
	case !isNumber || err != nil:
		return fmt.Sprint(value) == want
	case strings.HasPrefix(want, ">="):
		return got >= number-slack
	case strings.HasPrefix(want, "<="):
		return got <= number+slack
	}
	return math.Abs(got-number) <= slack
}
