package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// signalEcho is how long a repeated signal still counts as the first. Wrappers such
// as timeout signal the process and then its whole group.
const signalEcho = 200 * time.Millisecond

// untilStopped returns a context that ends when an interrupt or a hang-up asks
// for the best result so far. Only a second interrupt ends the process.
func untilStopped() context.Context {
	// With this, a write to a closed pipe fails and does not kill. Ignoring the signal would pass on to child processes.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	interrupts, hangUps := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(hangUps, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		for {
			select {
			case <-hangUps:
			case <-interrupts:
				time.AfterFunc(signalEcho, func() { signal.Stop(interrupts) })
			}
			cancel()
		}
	}()
	return ctx
}
