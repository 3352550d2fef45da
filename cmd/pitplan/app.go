package main

import (
	"io"
	"time"

	"github.com/rs/zerolog"

	"github.com/pitplan/pitplan/internal/write/atomicfile"
)

// The values of --log-format.
const (
	logText = "text"
	logJSON = "json"
)

// app is what every command shares.
type app struct {
	// stdout takes results. A failed write fails the run, so commands need not check each.
	stdout *checkedWriter
	// log takes notes and warnings. It is ready once a command runs.
	log    zerolog.Logger
	screen *screen
	begun  time.Time

	quiet     bool
	logFormat string
	// started says that the command line was understood.
	started bool
	// saved says that the result is in its folder.
	saved bool
}

func newApp(stdout, stderr io.Writer) *app {
	s := newScreen(stderr)
	return &app{stdout: &checkedWriter{out: stdout, screen: s}, screen: s, log: zerolog.Nop(), begun: time.Now(), logFormat: logText}
}

func (a *app) newLogger() zerolog.Logger {
	var out io.Writer = a.screen
	if a.logFormat == logText {
		out = zerolog.ConsoleWriter{Out: out, NoColor: true, TimeFormat: time.TimeOnly}
	}
	level := zerolog.InfoLevel
	if a.quiet {
		level = zerolog.WarnLevel
	}
	return zerolog.New(out).Level(level).With().Timestamp().Logger()
}

// live reports whether progress belongs on one redrawn line, with
// screen.setStatus, and not in the log.
func (a *app) live() bool { return a.screen.terminal && !a.quiet && a.logFormat == logText }

// elapsed returns the time since the process began.
func (a *app) elapsed() time.Duration { return time.Since(a.begun) }

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.log.Warn().Msg(warning)
	}
}

// printJSON prints the value just as summary.json holds it.
func (a *app) printJSON(value any) error { return atomicfile.EncodeJSON(a.stdout, value) }

// checkedWriter keeps its first error for the end of the run. It clears the status line, which may share its terminal.
type checkedWriter struct {
	out    io.Writer
	screen *screen
	err    error
}

func (w *checkedWriter) Write(data []byte) (int, error) {
	if w.err == nil {
		w.screen.clearStatus()
		_, w.err = w.out.Write(data)
	}
	return len(data), nil
}
