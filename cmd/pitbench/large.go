package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/deposit"
)

func largeSuite() suite {
	generated := deposit.Deposit{Seed: 1}
	return suite{
		name: "large", short: "Time the bound of a large generated deposit: plain, with a stockpile, and cut short", example: "--peer ./pitplan-released",
		peer: "an earlier pitplan", peerOptional: true, cases: []string{"release", "bins", "halfway"}, runs: 3,
		flags: func(cmd *cobra.Command) { addDepositFlags(cmd, &generated, 100_000) },
		run: func(ctx context.Context, b *bench) error {
			if err := b.checkRelease(); err != nil {
				return err
			}
			plan, err := generated.Write(b.scratch)
			if err != nil {
				return err
			}
			b.measureHeader()
			return b.timeLarge(ctx, plan)
		},
	}
}

// addDepositFlags sizes a deposit. Its plan has no width or descent, so that the first release can read it too.
func addDepositFlags(cmd *cobra.Command, d *deposit.Deposit, blocks int) {
	cmd.Flags().IntVar(&d.Blocks, "blocks", blocks, "about `N` blocks in the generated pit")
	cmd.Flags().IntVar(&d.Periods, "periods", 20, "the number `N` of its periods")
}

func (b *bench) timeLarge(ctx context.Context, plan string) error {
	bound := b.own("bound", plan)
	if b.wants("release") {
		if err := b.raceRelease(ctx, "The release's time over pitplan's", "at least 2.5", []string{"bound", plan}); err != nil {
			return err
		}
	}
	if b.wants("bins") {
		runs, _, err := b.convergedInTurn(ctx, withKeys(bound, bins(4)...), bound)
		if err != nil {
			return err
		}
		b.ratioRow("The time with four bins over the plain one", "at most 4", runs[0], runs[1])
	}
	if !b.wants("halfway") {
		return nil
	}
	runs, full, err := b.convergedInTurn(ctx, bound)
	if err != nil {
		return err
	}
	half := time.Duration(runs[0].median(seconds) / 2 * float64(time.Second))
	cut, early, err := b.summarisedInTurn(ctx, b.own("bound", plan, "--time-limit", half.String()))
	if err != nil {
		return err
	}
	excess := early[0].Bound/full[0].Bound - 1
	if excess < -1e-6 {
		return fmt.Errorf("the early bound, %.2f, is below the final one, %.2f", early[0].Bound, full[0].Bound)
	}
	b.row("The bound at half the time, above the final one", percent(excess), "at most 3%",
		figure(cut[0].median(seconds))+" s, "+figure(runs[0].median(seconds))+" s")
	return nil
}
