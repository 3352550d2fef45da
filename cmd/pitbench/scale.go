package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/deposit"
)

func scaleSuite() suite {
	var effort string
	generated := deposit.Deposit{Seed: 1}
	return suite{
		name: "scale", short: "Schedule a large generated deposit, and one a tenth the size", example: "--blocks 1000000",
		peer: "an earlier pitplan, to run the same plans", peerOptional: true, cases: []string{"tenth", "full"}, runs: 1,
		flags: func(cmd *cobra.Command) {
			addDepositFlags(cmd, &generated, 1_000_000)
			cmd.Flags().StringVar(&effort, "effort", "standard", "the `EFFORT`: quick, standard or best")
		},
		run: func(ctx context.Context, b *bench) error { return b.scaleTable(ctx, generated, effort) },
	}
}

func (b *bench) scaleTable(ctx context.Context, full deposit.Deposit, effort string) error {
	titles := []string{"Blocks in the pit", "Periods", "Bound", "NPV", "Gap", "Time, s", "Memory, MiB"}
	if b.peer != "" {
		titles = append(titles, "Release's gap", "Release, s", "Release, MiB", "Time ratio", "Memory ratio")
	}
	b.header(titles...)
	tenth := full
	tenth.Blocks /= 10
	deposits, runs := map[string]deposit.Deposit{"tenth": tenth, "full": full}, map[string]series{}
	for _, name := range b.cases {
		var err error
		if runs[name], err = b.scheduleDeposit(ctx, deposits[name], effort); err != nil {
			return err
		}
	}
	if len(runs) == len(deposits) {
		fmt.Fprintf(b.out, "\nTen times the blocks take %s times the time and %s times the memory.\n",
			figure(runs["full"].over(runs["tenth"], seconds)), figure(runs["full"].over(runs["tenth"], memory)))
	}
	return nil
}

// scheduleDeposit prints a row, and returns pitplan's runs.
func (b *bench) scheduleDeposit(ctx context.Context, d deposit.Deposit, effort string) (series, error) {
	plan, err := d.Write(b.scratch)
	if err != nil {
		return nil, err
	}
	args := []string{"schedule", plan, "--effort", effort, "--out", filepath.Join(b.scratch, "out")}
	lines := [][]string{b.own("pit", plan), b.own(args...)}
	if b.peer != "" {
		lines = append(lines, b.released(args...))
	}
	runs, results, err := b.summarisedInTurn(ctx, lines...)
	if err != nil {
		return nil, err
	}
	own, result := runs[1], results[1]
	cells := []string{whole(float64(results[0].Blocks)), strconv.Itoa(d.Periods), whole(result.Bound), whole(result.NPV), percent(result.Gap),
		figure(own.median(seconds)), figure(own.median(memory))}
	if b.peer != "" {
		peer := runs[2]
		cells = append(cells, percent(results[2].Gap), figure(peer.median(seconds)), figure(peer.median(memory)),
			figure(own.over(peer, seconds)), figure(own.over(peer, memory)))
	}
	b.row(cells...)
	return own, nil
}
