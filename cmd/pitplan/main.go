// Command pitplan schedules open-pit mines, and proves how near the best its schedules are.
//
// Each command lives in a file of its own, which registers it. This package
// holds flags, progress and exit codes, and no mining logic.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/internal/fault"
)

// The exit codes.
const (
	exitDone       = 0
	exitFailure    = 1
	exitBadInput   = 2
	exitInfeasible = 3
)

// infeasibleError ends a command with exit code 3.
type infeasibleError string

func (e infeasibleError) Error() string { return string(e) }

func main() { os.Exit(run(untilStopped(), os.Args[1:], os.Stdout, os.Stderr)) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := newApp(stdout, stderr)
	root := rootCommand(a)
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	a.screen.clearStatus()
	// The signal that stops a run often ends the reader of its output too, and the result is safe without one.
	if err == nil && (!a.saved || ctx.Err() == nil) {
		err = a.stdout.err
	}
	if errors.Is(err, syscall.EPIPE) {
		return exitFailure // a reader such as head has all that it wants, and no use for a message
	}
	if err == nil {
		return exitDone
	}
	if !a.started && !fault.Is(err) {
		err = usageFault(err, cmd.CommandPath())
	}
	code := exitCode(err)
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted before there was a result")
	}
	if a.logFormat == logJSON {
		log := a.newLogger()
		log.Error().Int("exit", code).Msg(err.Error())
	} else {
		fmt.Fprintln(stderr, "pitplan:", err)
	}
	return code
}

// usageFault points to the command's help, unless the error already ends with a guess at what was meant.
func usageFault(err error, command string) error {
	if strings.HasSuffix(err.Error(), "?") {
		return fault.New("%v", err)
	}
	return fault.New("%v", err).Fixf("see '%s --help'", command)
}

func exitCode(err error) int {
	if _, ok := errors.AsType[infeasibleError](err); ok {
		return exitInfeasible
	}
	if pitplan.IsBadInput(err) {
		return exitBadInput
	}
	return exitFailure
}
