package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// sample is one run of a program.
type sample struct {
	seconds float64
	// mebibytes is the peak resident memory, or NaN where the system does not tell.
	mebibytes float64
	stdout    []byte
}

// series is the runs of one command line.
type series []sample

func measure(ctx context.Context, line ...string) (sample, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, line[0], line[1:]...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return sample{}, fmt.Errorf("%s: %w\n%s%s", strings.Join(line, " "), err, &stdout, &stderr)
	}
	return sample{time.Since(start).Seconds(), peakMemory(cmd.ProcessState) / (1 << 20), stdout.Bytes()}, nil
}

// inTurn runs the command lines one after another, as many times as the bench asks.
func (b *bench) inTurn(ctx context.Context, lines ...[]string) ([]series, error) {
	all := make([]series, len(lines))
	for range b.runs {
		for i, line := range lines {
			s, err := measure(ctx, line...)
			if err != nil {
				return nil, err
			}
			all[i] = append(all[i], s)
		}
	}
	return all, nil
}

// own returns a pitplan command line that prints only its summary.
func (b *bench) own(args ...string) []string { return summarised(b.pitplan, args) }

// released is own for a peer that is an earlier pitplan.
func (b *bench) released(args ...string) []string { return summarised(b.peer, args) }

func summarised(binary string, args []string) []string {
	return slices.Concat([]string{binary}, args, []string{"--json", "--quiet"})
}

// withKeys adds changes of the plan's keys to a command line.
func withKeys(line []string, keys ...string) []string {
	line = slices.Clone(line)
	for _, key := range keys {
		line = append(line, "--set", key)
	}
	return line
}

// summarisedInTurn is inTurn, and also returns the summary of each line's last run.
func (b *bench) summarisedInTurn(ctx context.Context, lines ...[]string) ([]series, []summary, error) {
	runs, err := b.inTurn(ctx, lines...)
	if err != nil {
		return nil, nil, err
	}
	results := make([]summary, len(runs))
	for i := range runs {
		if results[i], err = runs[i][b.runs-1].summary(); err != nil {
			return nil, nil, err
		}
	}
	return runs, results, nil
}

// summary holds the fields that the suites read from a program's JSON.
type summary struct {
	Value, Bound, NPV, Gap float64
	LPBound                float64 `json:"lp_bound"`
	Blocks                 int
	Feasible, Optimal      bool
	Stop                   string
	Shells                 []summary
}

func (s sample) summary() (result summary, err error) {
	if err := json.Unmarshal(s.stdout, &result); err != nil {
		return result, fmt.Errorf("expected JSON, but got %q: %w", s.stdout, err)
	}
	return result, nil
}

func seconds(s sample) float64 { return s.seconds }
func memory(s sample) float64  { return s.mebibytes }

func (s series) median(of func(sample) float64) float64 {
	values := make([]float64, len(s))
	for i := range s {
		values[i] = of(s[i])
	}
	return median(values)
}

// over returns the median ratio of these runs to the ones they were paired with.
func (s series) over(other series, of func(sample) float64) float64 {
	ratios := make([]float64, len(s))
	for i := range s {
		ratios[i] = of(s[i]) / of(other[i])
	}
	return median(ratios)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b))
}
