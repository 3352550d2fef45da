package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

type scheduleTrial struct {
	*bench
	effort, seed, checker string
}

func scheduleSuite() suite {
	var trial scheduleTrial
	return suite{
		name: "schedule", short: "Compare schedules with the published records", example: "--peer ./baseline --effort best --seed 2",
		peer: "the baseline", mines: []string{"newman1", "zuck_small", "kd", "marvin", "mclaughlin_limit", "newman1_min", "marvin_blend"}, runs: 1,
		flags: func(cmd *cobra.Command) {
			cmd.Flags().StringVar(&trial.effort, "effort", "standard", "the `EFFORT`: quick, standard or best")
			cmd.Flags().StringVar(&trial.seed, "seed", "1", "the seed `N`")
			cmd.Flags().StringVar(&trial.checker, "checker", "", "the independent checker's `FILE`, if not ../tools/check_schedule.py from the data")
		},
		run: func(ctx context.Context, b *bench) error {
			trial.bench = b
			trial.checker = cmp.Or(trial.checker, b.tool("check_schedule.py"))
			return trial.table(ctx)
		},
	}
}

func (t scheduleTrial) table(ctx context.Context) error {
	readme := filepath.Join(t.data, "README.md")
	text, err := os.ReadFile(readme)
	if err != nil {
		return err
	}
	records, err := readRecords(string(text))
	if err != nil {
		return fmt.Errorf("%s: %w", readme, err)
	}
	t.header(slices.Concat([]string{"Problem", "Bound", "NPV", "Gap"}, recordTitles, []string{"Time, s", "Time over the baseline's bound"})...)
	for _, r := range records {
		if !slices.Contains(t.mines, r.instance) {
			continue
		}
		if err := t.compare(ctx, r); err != nil {
			return fmt.Errorf("%s.%s: %w", r.instance, r.kind, err)
		}
	}
	return nil
}

func (t scheduleTrial) compare(ctx context.Context, r record) error {
	// A variant, such as marvin_blend, lies beside its mine and shares its precedence.
	mine := r.instance
	if cut := strings.LastIndex(mine, "_"); cut > 0 && !exists(t.minelib(mine, "prec")) {
		mine = mine[:cut]
	}
	prec := t.minelib(mine, "prec")
	problem := filepath.Join(filepath.Dir(prec), r.instance+"."+r.kind)
	runs, err := t.inTurn(ctx,
		t.own("schedule", problem, "--prec", prec, "--out", t.scratch, "--effort", t.effort, "--seed", t.seed),
		[]string{t.peer, problem, prec})
	if err != nil {
		return err
	}
	check, err := measure(ctx, "python3", t.checker, problem, prec, filepath.Join(t.scratch, "schedule.sol"))
	if err != nil {
		return err
	}
	own, ownErr := runs[0][t.runs-1].summary()
	checked, checkErr := check.summary()
	switch err := errors.Join(ownErr, checkErr); {
	case err != nil:
		return err
	case !checked.Feasible || !near(own.NPV, checked.NPV, 1e-8):
		return fmt.Errorf("the NPV is %.2f, but the checker says %s", own.NPV, check.stdout)
	case !near(own.LPBound, r.bound, 1e-6):
		return fmt.Errorf("the LP bound is %.2f, but the listed one is %.0f", own.LPBound, r.bound)
	}
	t.row(slices.Concat([]string{r.instance + "." + r.kind, whole(own.Bound), whole(own.NPV), percent(own.Gap)}, r.cells(own.NPV),
		[]string{figure(runs[0].median(seconds)), figure(runs[0].over(runs[1], seconds))})...)
	return nil
}
