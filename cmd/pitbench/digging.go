package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/internal/deposit"
)

const generatedMine = "generated"

// diggingRules is what a mine is asked to keep.
type diggingRules struct {
	width          float64
	cells, descent int // cells is the width in blocks
	few, many      int // counts of automatic phases, with 0 for none
	// goals are the least NPVs in millions, by case.
	goals map[string]int
}

var diggingMines = map[string]diggingRules{
	"porphyry":    {45, 3, 6, 4, 10, map[string]int{"width": 395, "descent": 383, "few-phases": 376, "many-phases": 376}},
	"marvin":      {90, 3, 4, 4, 10, map[string]int{"width": 888, "descent": 850, "few-phases": 846, "many-phases": 858}},
	generatedMine: {75, 5, 8, 6, 0, nil},
}

// diggingCase is one plan of a mine.
type diggingCase struct {
	title   string
	keys    []string
	descent int
	phased  bool
}

// variant returns the named case, if the mine has it.
func (r diggingRules) variant(name string) (c diggingCase, ok bool) {
	c = diggingCase{title: fmt.Sprintf("%g m", r.width), keys: []string{fmt.Sprintf("mining.min_width=%g", r.width)}}
	switch name {
	case "descent":
		c.title, c.descent = fmt.Sprintf("%s, descent %d", c.title, r.descent), r.descent
		c.keys = append(c.keys, "mining.max_descent="+strconv.Itoa(r.descent))
	case "few-phases", "many-phases":
		count := map[string]int{"few-phases": r.few, "many-phases": r.many}[name]
		c.title, c.phased = fmt.Sprintf("%s, %d phases", c.title, count), true
		c.keys = append(c.keys, "phases.count="+strconv.Itoa(count))
		return c, count > 0
	}
	return c, true
}

func diggingSuite() suite {
	var effort string
	generated := deposit.Deposit{Seed: 1}
	return suite{
		name: "digging", short: "Schedule with a width, a descent or phases, against the plain plan", example: "--mines porphyry --cases width",
		mines: []string{"porphyry", "marvin", generatedMine}, cases: []string{"width", "descent", "few-phases", "many-phases"}, runs: 1,
		flags: func(cmd *cobra.Command) {
			addDepositFlags(cmd, &generated, 100_000)
			cmd.Flags().StringVar(&effort, "effort", "standard", "the `EFFORT`: quick, standard or best")
		},
		run: func(ctx context.Context, b *bench) (err error) {
			b.header("Plan", "NPV", "Goal, millions", "Bound", "Gap", "Time, s", "Time over plain", "Memory, MiB", "Memory over plain", "Checkers")
			for _, mine := range b.mines {
				plan := b.plan(mine)
				if mine == generatedMine {
					plan, err = generated.Write(b.scratch)
				}
				if err == nil {
					err = b.dig(ctx, mine, plan, effort)
				}
				if err != nil {
					return fmt.Errorf("%s: %w", mine, err)
				}
			}
			return nil
		},
	}
}

func (b *bench) dig(ctx context.Context, mine, plan, effort string) error {
	rules := diggingMines[mine]
	folder := func(name string) string { return filepath.Join(b.scratch, name) }
	line := func(name string) []string { return b.own("schedule", plan, "--effort", effort, "--out", folder(name)) }
	names, cases, lines := []string{"plain"}, []diggingCase{{title: "plain"}}, [][]string{line("plain")}
	for _, name := range b.cases {
		if c, ok := rules.variant(name); ok {
			names, cases, lines = append(names, name), append(cases, c), append(lines, withKeys(line(name), c.keys...))
		}
	}
	runs, results, err := b.summarisedInTurn(ctx, lines...)
	if err != nil {
		return err
	}
	problem, err := b.export(ctx, plan)
	if err != nil {
		return err
	}
	for i, c := range cases {
		checkers, goal, result := "-", "-", results[i]
		if i > 0 {
			if checkers, err = b.checkDug(ctx, problem, folder(names[i]), result.NPV, rules.cells, c); err != nil {
				return fmt.Errorf("%s: %w", c.title, err)
			}
		}
		if least, set := rules.goals[names[i]]; set {
			goal = strconv.Itoa(least)
		}
		b.row(mine+", "+c.title, whole(result.NPV), goal, whole(result.Bound), percent(result.Gap),
			figure(runs[i].median(seconds)), figure(runs[i].over(runs[0], seconds)),
			figure(runs[i].median(memory)), figure(runs[i].over(runs[0], memory)), checkers)
	}
	return nil
}
