package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"
)

const stockpileLimit = 5 * time.Second

func stockpilesSuite() suite {
	return suite{
		name: "stockpiles", short: "Time the bound with many stockpile bins, and a schedule under a time limit", example: "--peer ./pitplan-released",
		peer: "an earlier pitplan", peerOptional: true, mines: []string{"marvin"}, cases: []string{"release", "growth", "limit"}, runs: 3,
		run: func(ctx context.Context, b *bench) error {
			if err := b.checkRelease(); err != nil {
				return err
			}
			b.measureHeader()
			for _, mine := range b.mines {
				if err := b.timeBins(ctx, b.plan(mine)); err != nil {
					return fmt.Errorf("%s: %w", mine, err)
				}
			}
			return nil
		},
	}
}

// bins returns the keys of a stockpile with equal bins from 0.1% to 0.6% of copper.
func bins(count int) []string {
	edges := make([]string, count+1)
	for i := range edges {
		edges[i] = fmt.Sprintf("%.6g", 0.1+0.5*float64(i)/float64(count))
	}
	return []string{`stockpiles.low.element="cu"`, "stockpiles.low.grades=[" + strings.Join(edges, ",") + "]", "stockpiles.low.rehandling_cost=0.3"}
}

func (b *bench) timeBins(ctx context.Context, plan string) error {
	bound := b.own("bound", plan)
	if b.wants("release") {
		if err := b.raceRelease(ctx, "Ten bins: the release's time over pitplan's", "at least 10", withKeys([]string{"bound", plan}, bins(10)...)); err != nil {
			return err
		}
	}
	if b.wants("growth") {
		runs, _, err := b.convergedInTurn(ctx, withKeys(bound, bins(20)...), withKeys(bound, bins(10)...))
		if err != nil {
			return err
		}
		b.ratioRow("The time of 20 bins over that of ten", "at most 2.5", runs[0], runs[1])
	}
	if !b.wants("limit") {
		return nil
	}
	limited := b.own("schedule", plan, "--time-limit", stockpileLimit.String(), "--out", filepath.Join(b.scratch, "out"))
	runs, results, err := b.summarisedInTurn(ctx, withKeys(limited, bins(20)...))
	if err != nil {
		return err
	}
	if !results[0].Feasible {
		return errors.New("there is no schedule at the time limit")
	}
	title := fmt.Sprintf("20 bins with a limit of %v: ", stockpileLimit)
	b.row(title+"seconds", figure(runs[0].median(seconds)), fmt.Sprint("at most ", stockpileLimit.Seconds()+2), "-")
	b.row(title+"gap", percent(results[0].Gap), "under 15%", whole(results[0].NPV)+" of "+whole(results[0].Bound))
	return nil
}
