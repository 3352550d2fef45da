package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

func (b *bench) checkRelease() error {
	if b.wants("release") && b.peer == "" {
		return errors.New(`the case "release" needs an earlier pitplan; give --peer, or pick other --cases`)
	}
	return nil
}

// raceRelease has both binaries find the same bound.
func (b *bench) raceRelease(ctx context.Context, title, goal string, args []string) error {
	runs, results, err := b.convergedInTurn(ctx, b.released(args...), b.own(args...))
	if err != nil {
		return err
	}
	if !near(results[0].Bound, results[1].Bound, 1e-6) {
		return fmt.Errorf("the bound is %.2f, but the release's is %.2f", results[1].Bound, results[0].Bound)
	}
	b.ratioRow(title, goal, runs[0], runs[1])
	return nil
}

// convergedInTurn is summarisedInTurn for bounds, whose time means nothing if they stop short.
func (b *bench) convergedInTurn(ctx context.Context, lines ...[]string) ([]series, []summary, error) {
	runs, results, err := b.summarisedInTurn(ctx, lines...)
	for i, result := range results {
		if result.Stop != "converged" {
			return nil, nil, fmt.Errorf("%s: stopped with %q before it converged", strings.Join(lines[i], " "), result.Stop)
		}
	}
	return runs, results, err
}
