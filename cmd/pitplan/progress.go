package main

import (
	"fmt"
	"math"
	"strconv"
	"sync"
	"time"

	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/schedule"
)

const (
	redrawEvery = 100 * time.Millisecond
	logEvery    = 2 * time.Second
)

// watch shows a run's progress, on one live line or in the log, until stop is called.
func (a *app) watch() (report func(schedule.Progress), stop func()) {
	if !a.live() {
		return a.progressLogger(), func() {}
	}
	var (
		mu      sync.Mutex
		latest  = schedule.Progress{Stage: schedule.Bounding, Bound: math.Inf(1)}
		drawing sync.WaitGroup
	)
	done := make(chan struct{})
	// The clock runs on between reports, which shows that a long step is alive.
	drawing.Go(func() {
		for tick := time.Tick(redrawEvery); ; {
			mu.Lock()
			line := statusLine(latest, a.elapsed())
			mu.Unlock()
			a.screen.setStatus(line)
			select {
			case <-tick:
			case <-done:
				a.screen.clearStatus()
				return
			}
		}
	})
	report = func(p schedule.Progress) {
		mu.Lock()
		defer mu.Unlock()
		latest = p
	}
	return report, func() {
		close(done)
		drawing.Wait()
	}
}

func statusLine(p schedule.Progress, elapsed time.Duration) string {
	step := string(p.Stage)
	if p.Stage == schedule.Bounding {
		step = "iteration"
	}
	if p.Iteration > 0 || p.Stage == schedule.Bounding {
		step += " " + strconv.Itoa(p.Iteration)
	}
	line := step + "  bound " + output.Readable(p.Bound)
	if p.Feasible {
		line += "  NPV " + output.Readable(p.NPV)
	}
	if p.Feasible && !math.IsInf(p.Bound, 0) {
		line += "  gap " + output.Percent(schedule.Gap(p.Bound, p.NPV))
	}
	return fmt.Sprintf("%s  %.1f s", line, elapsed.Seconds())
}

// progressLogger logs the start of each stage, and then a line now and again.
func (a *app) progressLogger() func(schedule.Progress) {
	var (
		stage  schedule.Stage
		logged time.Duration
	)
	return func(p schedule.Progress) {
		if p.Stage == stage && a.elapsed() < logged+logEvery {
			return
		}
		stage, logged = p.Stage, a.elapsed()
		event, bounded := a.log.Info().Str("stage", string(p.Stage)).Int("iteration", p.Iteration), !math.IsInf(p.Bound, 0)
		if bounded {
			event.Float64("bound", math.Round(p.Bound*100)/100)
		}
		if p.Feasible {
			event.Float64("npv", math.Round(p.NPV*100)/100)
		}
		if p.Feasible && bounded {
			event.Float64("gap", math.Round(schedule.Gap(p.Bound, p.NPV)*1e6)/1e6)
		}
		event.Float64("seconds", logged.Round(time.Millisecond).Seconds()).Msg("progress")
	}
}
