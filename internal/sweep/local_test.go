package sweep

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/upc"
)

const plentyOfMemory = 1 << 40

// openSix opens three capacities on each of two models. watch is called as each scenario starts.
func openSix(t *testing.T, watch func(s *Sweep, run *output.Run)) *Sweep {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"a.csv": "x,y,z,tonnes,value\n0,0,0,1,5\n1,0,0,1,7\n",
		"b.csv": "x,y,z,tonnes,value\n0,0,0,1,6\n1,0,0,1,8\n",
		"plan.toml": `model = { file = "a.csv", block_size = [1, 1, 1] }
			slopes.angle = 45
			time = { periods = 2, discount_rate = 0.1 }
			solver = { effort = "quick", lp_check = "builtin" }
			sweep = { "mining.capacity" = [1, 2, 3], "model.file" = ["a.csv", "b.csv"] }`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Open(Options{Plan: filepath.Join(dir, "plan.toml"), Dir: filepath.Join(dir, "out"), Log: zerolog.Nop()})
	if err != nil {
		t.Fatal(err)
	}
	s.Solve = func(ctx context.Context, run *output.Run, _ func(schedule.Progress)) (err error) {
		watch(s, run)
		run.Result, err = schedule.Solve(ctx, run.Job.Problem, run.Job.Settings)
		return err
	}
	return s
}

func TestOneAtATimeWhenMemoryIsShort(t *testing.T) {
	graphs := map[*upc.Graph]bool{}
	s := openSix(t, func(s *Sweep, run *output.Run) {
		s.mu.Lock()
		defer s.mu.Unlock()
		graphs[run.Job.Problem.Precedence] = true
		if s.active != 1 || run.Job.Settings.Threads != 4 {
			t.Errorf("%d scenarios run, one of them on %d threads", s.active, run.Job.Settings.Threads)
		}
	})
	if err := s.RunLocal(t.Context(), Budget{Threads: 4, Memory: 1}); err != nil {
		t.Fatal(err)
	}
	if len(graphs) != 2 {
		t.Errorf("two models were read %d times", len(graphs))
	}
}

func TestScenariosRunSideBySide(t *testing.T) {
	var started atomic.Int32
	three := make(chan struct{})
	s := openSix(t, func(*Sweep, *output.Run) {
		if started.Add(1) == 3 {
			close(three)
		}
		select {
		case <-three:
		case <-time.After(time.Minute):
			t.Error("three scenarios never ran at once")
		}
	})
	if err := s.RunLocal(t.Context(), Budget{Threads: 3, Memory: plentyOfMemory}); err != nil {
		t.Fatal(err)
	}
}

func TestAnInterruptedScenarioIsNotKept(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s := openSix(t, func(s *Sweep, _ *output.Run) {
		if s.done == 2 {
			interrupt()
		}
	})
	if err := s.RunLocal(ctx, Budget{Threads: 1, Memory: 1}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	again, err := Open(s.Options)
	if err != nil {
		t.Fatal(err)
	}
	if again.done != 2 {
		t.Errorf("%d scenarios were kept, want 2", again.done)
	}
}

func TestAnEditStopsTheSweep(t *testing.T) {
	s := openSix(t, func(s *Sweep, _ *output.Run) {
		if err := os.WriteFile(filepath.Join(filepath.Dir(s.Plan), "b.csv"), []byte("x,y,z,tonnes,value\n0,0,0,1,9\n"), 0o666); err != nil {
			t.Error(err)
		}
	})
	err := s.RunLocal(t.Context(), Budget{Threads: 1, Memory: 1})
	if err == nil || !strings.Contains(err.Error(), "b.csv changed while the sweep ran") {
		t.Fatalf("got %v", err)
	}
}
