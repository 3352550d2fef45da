package clp_test

import (
	"context"
	"errors"
	"math"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/check/clp"
)

func solve(t *testing.T, lp *clp.LP) *clp.Solution {
	t.Helper()
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	s, err := clp.Solve(t.Context(), lp)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// workshop maximises 3x + 5y with x <= 4, 2y <= 12 and 3x + 2y <= 18.
func workshop(scale float64) *clp.LP {
	lp := &clp.LP{}
	x, y := lp.AddColumn(3*scale, 0, 4), lp.AddColumn(5*scale, 0, math.Inf(1))
	lp.AddRow(math.Inf(-1), 12, clp.Term{Column: y, Value: 1}, clp.Term{Column: y, Value: 1})
	lp.AddRow(math.Inf(-1), 18, clp.Term{Column: y, Value: 2}, clp.Term{Column: x, Value: 3})
	return lp
}

func TestOptimumAtAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-12, 1, 1e15} {
		s := solve(t, workshop(scale))
		got := []float64{s.Objective / scale, s.Primal[0], s.Primal[1], s.Dual[0] / scale, s.Dual[1] / scale}
		if want := []float64{36, 2, 6, 1.5, 1}; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("scale %g: objective, primal and dual are %v, want %v", scale, got, want)
		}
	}
}

func TestStatuses(t *testing.T) {
	conflict, emptyRow, open := workshop(1), workshop(1), workshop(1)
	conflict.AddRow(7, 8, clp.Term{Column: 1, Value: 1})
	emptyRow.AddRow(1, 2)
	open.AddColumn(1, 0, math.Inf(1))
	for i, c := range []struct {
		lp   *clp.LP
		want clp.Status
	}{{conflict, clp.Infeasible}, {emptyRow, clp.Infeasible}, {open, clp.Unbounded}, {&clp.LP{}, clp.Optimal}} {
		if got := solve(t, c.lp).Status; got != c.want {
			t.Errorf("case %d is %s, want %s", i, got, c.want)
		}
	}
}

func TestEndedContextGivesItsError(t *testing.T) {
	solve(t, workshop(1))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := clp.Solve(ctx, workshop(1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestInterruptStillReachesGoAfterASolve(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot interrupt itself on Windows")
	}
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, os.Interrupt)
	defer signal.Stop(caught)
	solve(t, workshop(1))
	self, err := os.FindProcess(os.Getpid())
	if err == nil {
		err = self.Signal(os.Interrupt)
	}
	if err != nil {
		t.Fatal(err)
	}
	<-caught
}
