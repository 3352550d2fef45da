package main

import (
	"bufio"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pitplan/pitplan/internal/deposit"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/lagrange"
)

func demoPlan(t *testing.T, blocks int) string {
	t.Helper()
	plan, err := deposit.Deposit{Blocks: blocks, Periods: 4}.Write(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// visibleFiles returns what a user sees in the folder. The two files that hold times stand for the plan's name in them.
func visibleFiles(t *testing.T, dir string) map[string]string {
	t.Helper()
	found := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch hidden := name != "." && name[0] == '.'; {
		case err != nil:
			return err
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir():
			return nil
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		text := strings.TrimSpace(string(data))
		if name == output.SummaryFile || name == output.ReportFile {
			text = fmt.Sprint(strings.Contains(text, "run-0"), strings.Contains(text, "run-1"), strings.HasSuffix(text, "}"), strings.HasSuffix(text, "</html>"))
		}
		found[name] = text
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// Whenever the kills land, the demands are the same. A run that ends before its kill does not count.
func TestKillsLeaveOneWholeResult(t *testing.T) {
	const kills = 100
	plan, out := demoPlan(t, 100), filepath.Join(t.TempDir(), "out")
	flags := [2][]string{{"--set=name=run-0", "--format=dxf"}, {"--set=name=run-1", "--format=obj,vtk", "--set=time.periods=3"}}
	// start returns once the run has begun to write its files, or has ended.
	start := func(version int) (*exec.Cmd, chan error) {
		drafts := func() []string {
			names, _ := filepath.Glob(filepath.Join(out, ".pitplan-*", "new", "*"))
			return names
		}
		stale := strings.Join(drafts(), "\n")
		cmd := exec.CommandContext(t.Context(), "pitplan", append([]string{"schedule", plan, "--effort=quick", "--gap=0.5", "--lp-check=builtin", "--out", out}, flags[version]...)...)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		ended := make(chan error, 1)
		go func() { ended <- cmd.Wait() }()
		for len(ended) == 0 {
			if names := drafts(); len(names) > 0 && !strings.Contains(stale, names[0]) {
				break
			}
			time.Sleep(100 * time.Microsecond)
		}
		return cmd, ended
	}
	if err := os.MkdirAll(filepath.Join(out, "surfaces"), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"notes.txt", "surfaces/sketch.dxf"} {
		if err := os.WriteFile(filepath.Join(out, name), []byte("mine"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var whole [2]map[string]string
	var writing time.Duration
	finish := func(version int) {
		_, ended := start(version)
		begun := time.Now()
		if err := <-ended; err != nil {
			t.Fatal(err)
		}
		writing, whole[version] = max(writing, time.Since(begun), time.Millisecond), visibleFiles(t, out)
	}
	finish(0)
	finish(1)
	if whole[1]["notes.txt"] != "mine" || whole[1]["surfaces/sketch.dxf"] != "mine" || whole[0][output.ScheduleFile] == whole[1][output.ScheduleFile] {
		t.Fatal("the user's files are gone, or the two results are alike")
	}

	random, present, stayed, changed := rand.New(rand.NewPCG(1, 2)), 1, 0, 0
	for stayed+changed < kills {
		cmd, ended := start(1 - present)
		time.Sleep(time.Duration(random.Float64() * float64(writing)))
		_ = cmd.Process.Kill()
		err := <-ended
		landed := cmd.ProcessState.Sys().(syscall.WaitStatus).Signaled()
		switch seen := visibleFiles(t, out); {
		case err != nil && !landed:
			t.Fatal(err)
		case landed && maps.Equal(seen, whole[present]):
			stayed++
		case !maps.Equal(seen, whole[1-present]):
			t.Fatalf("after %d kills the folder holds neither result", stayed+changed)
		case landed:
			present, changed, writing = 1-present, changed+1, writing*21/20
		default:
			present, writing = 1-present, writing*9/10
		}
	}
	t.Logf("%d kills left the old result, and %d the new", stayed, changed)
	finish(0)
	for _, dir := range []string{out, filepath.Dir(out)} {
		if left, _ := filepath.Glob(filepath.Join(dir, ".*")); left != nil {
			t.Errorf("a whole run left %v", left)
		}
	}
}

func TestASignalThatEndsTheReaderTooStillWrites(t *testing.T) {
	plan := demoPlan(t, 3000)
	for name, c := range map[string]struct {
		wrapper string
		signals []os.Signal
		effort  string
		stopped bool
	}{
		"interrupt": {"env", []os.Signal{os.Interrupt}, "best", true},
		"hang-up":   {"env", []os.Signal{syscall.SIGHUP, syscall.SIGHUP}, "best", true},
		"nohup":     {"nohup", []os.Signal{syscall.SIGHUP}, "quick", false},
	} {
		t.Run(name, func(t *testing.T) {
			out := t.TempDir()
			reader, writer, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			defer reader.Close()
			// With a handler here, the child starts with the default action even if the tests run under nohup.
			hangUps := make(chan os.Signal, 1)
			signal.Notify(hangUps, syscall.SIGHUP)
			defer signal.Stop(hangUps)
			cmd := exec.CommandContext(t.Context(), c.wrapper, "pitplan", "schedule", plan, "--effort", c.effort, "--out", out)
			cmd.Stdout, cmd.Stderr = writer, writer
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			_ = writer.Close()
			for lines := bufio.NewScanner(reader); lines.Scan() && !strings.Contains(lines.Text(), "npv="); {
			}
			if c.stopped {
				_ = reader.Close()
			}
			for _, s := range c.signals {
				_ = cmd.Process.Signal(s)
			}
			if err := cmd.Wait(); err != nil {
				t.Fatal(err)
			}
			if s := readSummary(t, out); s.NPV == nil || *s.NPV <= 0 || (s.Stop == lagrange.Interrupted) != c.stopped {
				t.Errorf("the summary is %+v", s)
			}
		})
	}
}

func TestAnAddressSpaceLimitIsRespected(t *testing.T) {
	plan := demoPlan(t, 3000)
	limited := func(padding string) (string, int) {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -v 4194304 && exec pitplan "$@"`, "sh", "bound", plan, "-q", "--set=model.padding="+padding)
		text, _ := cmd.CombinedOutput()
		return string(text), cmd.ProcessState.ExitCode()
	}
	if text, code := limited("1400"); code != exitFailure || strings.Count(text, "\n") != 1 || !strings.Contains(text, "ulimit -v") {
		t.Errorf("exit %d with %q, want a refusal in one line", code, text)
	}
	if text, code := limited("10"); code != exitDone {
		t.Errorf("exit %d with %q for a run that fits", code, text)
	}
}
