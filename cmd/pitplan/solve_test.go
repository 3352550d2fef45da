package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

func readSummary(t *testing.T, dir string) (s output.Summary) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, output.SummaryFile))
	if err == nil {
		err = json.Unmarshal(data, &s)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestInterruptWritesTheBestScheduleSoFar(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" || runtime.GOOS == "windows" {
		t.Skip("this needs PITPLAN_DATA, and signals")
	}
	input, dir := filepath.Join(data, "minelib", "kd", "kd.cpit"), t.TempDir()
	cmd := exec.CommandContext(t.Context(), "pitplan", "schedule", input, "--effort", "best", "--out", dir)
	logs, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var interrupt sync.Once
	for lines := bufio.NewScanner(logs); lines.Scan(); {
		if strings.Contains(lines.Text(), "npv=") {
			interrupt.Do(func() { _ = cmd.Process.Signal(os.Interrupt) })
		}
	}
	if err := cmd.Wait(); err != nil {
		t.Fatal(err)
	}
	in, err := minelib.Read(input, "")
	if err != nil {
		t.Fatal(err)
	}
	written, err := minelib.ReadSolution(filepath.Join(dir, output.SolutionFile), in.Problem)
	if err != nil {
		t.Fatal(err)
	}
	s, e := readSummary(t, dir), mine.Evaluate(in.Problem, written)
	if s.Stop != lagrange.Interrupted || !e.Feasible() || e.NPV <= 0 || math.Abs(e.NPV / *s.NPV - 1) > 1e-12 {
		t.Errorf("the schedule is worth %v with violations %v, and the summary is %+v", e.NPV, e.Violations, s)
	}
}

func TestStatusLineGivesWayToLogs(t *testing.T) {
	var shown bytes.Buffer
	s := newScreen(&shown)
	line := statusLine(schedule.Progress{Stage: schedule.Improving, Iteration: 3, Bound: 2000, NPV: 1500, Feasible: true}, 1500*time.Millisecond)
	if want := "improve 3  bound 2,000  NPV 1,500  gap 25.000%  1.5 s"; line != want {
		t.Errorf("got %q, want %q", line, want)
	}
	s.setStatus("longer")
	s.setStatus("now")
	_, _ = s.Write([]byte("note\n"))
	if want := "\rlonger\rnow   \r   \rnote\n"; shown.String() != want {
		t.Errorf("got %q, want %q", &shown, want)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range rootCommand(newApp(&bytes.Buffer{}, &bytes.Buffer{})).Commands() {
		if !strings.Contains(cmd.Example, "pitplan "+cmd.Name()) {
			t.Errorf("the help of %s has no example", cmd.Name())
		}
	}
}
