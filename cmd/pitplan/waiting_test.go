package main

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"
)

func TestOnlyALongReadShowsProgressAndIsGivenUp(t *testing.T) {
	defer func(usual time.Duration) { patience = usual }(patience)
	var log strings.Builder
	a := newApp(io.Discard, &log)
	a.log = a.newLogger()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()

	patience = time.Hour
	if got, err := read(ctx, a, func() (*int, error) { return new(7), nil }); err != nil || *got != 7 || log.Len() > 0 {
		t.Errorf("a short read gave %v and logged %q", err, &log)
	}
	patience = 0
	_, err := read(ctx, a, func() (*int, error) {
		<-t.Context().Done()
		return new(7), nil
	})
	if !errors.Is(err, context.Canceled) || !strings.Contains(log.String(), "stage=reading") {
		t.Errorf("a stuck read gave %v and logged %q", err, &log)
	}
}
