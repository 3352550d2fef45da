package main

import (
	"bytes"
	"context"
	"io"
	"strings"
	"testing"
)

// interrupter keeps a log, and interrupts the run once that shows the choice of phases.
type interrupter struct {
	bytes.Buffer
	interrupt context.CancelFunc
}

func (w *interrupter) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("stage=phases")) {
		w.interrupt()
	}
	return w.Buffer.Write(line)
}

func TestChoosingPhasesHeedsThreadsAndAnInterrupt(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	logs := &interrupter{interrupt: interrupt}
	code := run(ctx, []string{
		"schedule", "../../testdata/example/plan.toml", "--set", "phases.count=2", "--set", "solver.threads=1", "--threads", "3", "--out", t.TempDir(),
	}, io.Discard, logs)
	for _, want := range []string{"choosing the phases threads=3", "interrupted before there was a result"} {
		if code != exitFailure || !strings.Contains(logs.String(), want) || strings.Contains(logs.String(), "stage=bound") {
			t.Errorf("got exit code %d, and want %q in:\n%s", code, want, logs)
		}
	}
}
