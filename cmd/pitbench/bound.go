package main

import (
	"context"
	"errors"
	"fmt"
)

func boundSuite() suite {
	return suite{
		name: "bound", short: "Compare the bound with the baseline's", example: "--peer ./baseline",
		peer: "the baseline", mines: []string{"zuck_small", "kd", "marvin", "mclaughlin_limit"}, runs: 5,
		run: func(ctx context.Context, b *bench) error {
			b.peerHeader("Baseline", "Problem", "Bound", "Difference")
			for _, mine := range b.mines {
				for _, kind := range []string{"cpit", "pcpsp"} {
					// Every mine has a CPIT, but not a PCPSP.
					if kind == "pcpsp" && !exists(b.minelib(mine, kind)) {
						continue
					}
					if err := b.compareBound(ctx, mine, kind); err != nil {
						return fmt.Errorf("%s.%s: %w", mine, kind, err)
					}
				}
			}
			return nil
		},
	}
}

func (b *bench) compareBound(ctx context.Context, mine, kind string) error {
	problem := b.minelib(mine, kind)
	// The baseline only prints its bound, so neither program writes a file.
	runs, err := b.inTurn(ctx, b.own("bound", problem), []string{b.peer, problem, b.minelib(mine, "prec")})
	if err != nil {
		return err
	}
	own, ownErr := runs[0][0].summary()
	peer, peerErr := runs[1][0].summary()
	if err := errors.Join(ownErr, peerErr); err != nil {
		return err
	}
	if !near(own.Bound, peer.Bound, 1e-6) {
		return fmt.Errorf("the bound is %.2f, but the baseline's is %.2f", own.Bound, peer.Bound)
	}
	b.peerRow(runs[0], runs[1], mine+"."+kind, whole(own.Bound), fmt.Sprintf("%+.1e", own.Bound/peer.Bound-1))
	return nil
}
