package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"time"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/check/engine"
)

// exitBadInput is how pitplan ends when an engine does not suit a mine.
const exitBadInput = 2

type engineTrial struct {
	*bench
	limit time.Duration
	// best and digest are the default engine's pit, by mine.
	best   map[string]summary
	digest map[string]string
}

func enginesSuite() suite {
	var names []string
	trial := engineTrial{best: map[string]summary{}, digest: map[string]string{}}
	return suite{
		name: "engines", short: "Time every engine, and check that the exact ones prove the same pit", example: "--limit 10s --mines section,kd",
		mines: []string{"section", "newman1", "zuck_small", "kd", "marvin", "mclaughlin_limit", "bauxite", "copper", "mclaughlin"}, runs: 1,
		flags: func(cmd *cobra.Command) {
			cmd.Flags().DurationVar(&trial.limit, "limit", 20*time.Second, "give up on a run after this `TIME`")
			cmd.Flags().StringSliceVar(&names, "engines", engine.Names(), "the `NAMES` of the engines to run")
		},
		run: func(ctx context.Context, b *bench) error {
			trial.bench = b
			return trial.table(ctx, names)
		},
	}
}

func (t engineTrial) input(mine string) string {
	if upit := t.minelib(mine, "upit"); exists(upit) {
		return upit
	}
	return t.plan(mine)
}

func (t engineTrial) table(ctx context.Context, names []string) (err error) {
	for _, mine := range t.mines {
		if t.best[mine], t.digest[mine], err = t.listPit(ctx, t.input(mine), "--verify"); err != nil {
			return err
		}
	}
	t.header(append([]string{"Engine, seconds"}, t.mines...)...)
	for _, name := range names {
		e, known := engine.Named(name)
		if !known {
			return fmt.Errorf("--engines: there is no engine %q", name)
		}
		cells := []string{"`" + name + "`"}
		for _, mine := range t.mines {
			cell, err := t.cell(ctx, e, mine)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", name, mine, err)
			}
			cells = append(cells, cell)
		}
		t.row(cells...)
	}
	return nil
}

// cell checks an engine's pit in one run, and times it in others.
func (t engineTrial) cell(ctx context.Context, e engine.Engine, mine string) (string, error) {
	limited, cancel := context.WithTimeout(ctx, t.limit)
	defer cancel()
	pit, digest, err := t.listPit(limited, t.input(mine), "--engine", e.Name, fmt.Sprint("--verify=", !e.Heuristic))
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case err != nil && errors.Is(limited.Err(), context.DeadlineExceeded):
		return fmt.Sprintf("> %g", t.limit.Seconds()), nil
	case exited && exit.ExitCode() == exitBadInput:
		return "-", nil
	case err != nil:
		return "", err
	case !e.Heuristic && digest != t.digest[mine]:
		return "", errors.New("its pit differs from the default engine's")
	}
	runs, err := t.inTurn(ctx, t.own("pit", t.input(mine), "--engine", e.Name))
	if err != nil {
		return "", err
	}
	cell := figure(runs[0].median(seconds))
	if e.Heuristic {
		cell += fmt.Sprintf(" (%.2f%% of the value)", 100*pit.Value/t.best[mine].Value)
	}
	return cell, nil
}
