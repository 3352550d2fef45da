package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// gapCase is a plan with some keys changed or, if its name has a dot, a MineLib problem of the mine.
type gapCase struct {
	name, mine string
	keys       []string
	// goals are by effort.
	goals map[string]string
}

func gapCases() []gapCase {
	phased := map[string]string{"standard": "gap 1%, time ratio 3", "best": "gap 0.1%"}
	below := func(bound float64) map[string]string { return map[string]string{"best": "bound " + whole(bound)} }
	return []gapCase{
		{"porphyry_phases", "porphyry", []string{`phases.column="phase"`}, phased},
		{"marvin_phases", "marvin_phases", nil, phased},
		{"marvin_one_phase", "marvin", []string{"phases.count=1"}, map[string]string{"standard": "gap 2%", "best": "gap 2%"}},
		{"newman1.cpit", "newman1", nil, map[string]string{"standard": "gap 0.5%", "best": "gap 0.05%"}},
		{name: "newman1.pcpsp", mine: "newman1"},
		{name: "newman1_min.pcpsp", mine: "newman1"},
		{"zuck_small.cpit", "zuck_small", nil, below(848_112_016)},
		{name: "zuck_small.pcpsp", mine: "zuck_small"},
		{name: "kd.cpit", mine: "kd"},
		{name: "kd.pcpsp", mine: "kd"},
		{"marvin.cpit", "marvin", nil, below(858_409_310)},
		{name: "marvin.pcpsp", mine: "marvin"},
		{name: "marvin_blend.pcpsp", mine: "marvin"},
		{name: "mclaughlin_limit.cpit", mine: "mclaughlin_limit"},
	}
}

func gapsSuite() suite {
	var effort string
	var names, mines []string
	for _, c := range gapCases() {
		if names = append(names, c.name); !slices.Contains(mines, c.mine) {
			mines = append(mines, c.mine)
		}
	}
	return suite{
		name: "gaps", short: "Give certified gaps, and the time to verify them", example: "--cases marvin_phases,newman1.cpit --effort best",
		peer: "an earlier pitplan", peerOptional: true, mines: mines, cases: names, runs: 1,
		flags: func(cmd *cobra.Command) {
			cmd.Flags().StringVar(&effort, "effort", "standard", "the `EFFORT`: quick, standard or best")
		},
		run: func(ctx context.Context, b *bench) error {
			titles := []string{"Problem", "NPV", "Bound", "Gap", "LP bound", "Gap to the LP", "Goal, at most", "Time, s", "Verifying, s", "Certificate, KiB"}
			if b.peer != "" {
				titles = append(titles, "Release's gap", "Release, s", "Time ratio")
			}
			b.header(titles...)
			for _, c := range gapCases() {
				if !b.wants(c.name) || !slices.Contains(b.mines, c.mine) {
					continue
				}
				if err := b.certifyGap(ctx, c, effort); err != nil {
					return fmt.Errorf("%s: %w", c.name, err)
				}
			}
			return nil
		},
	}
}

// certifyGap counts a gap only if an audit finds the same from the schedule and the certificate.
func (b *bench) certifyGap(ctx context.Context, c gapCase, effort string) error {
	input := withKeys([]string{b.plan(c.mine)}, c.keys...)
	if prec := b.minelib(c.mine, "prec"); strings.Contains(c.name, ".") {
		input = []string{filepath.Join(filepath.Dir(prec), c.name), "--prec", prec}
	}
	out := filepath.Join(b.scratch, "out")
	proof, solve := filepath.Join(out, "certificate.json"), slices.Concat([]string{"schedule"}, input, []string{"--effort", effort, "--out"})
	lines := [][]string{
		b.own(slices.Concat(solve, []string{out})...),
		b.own(slices.Concat([]string{"audit"}, input, []string{filepath.Join(out, "schedule.csv"), "--certificate", proof})...),
	}
	if b.peer != "" {
		lines = append(lines, b.released(slices.Concat(solve, []string{filepath.Join(b.scratch, "released")})...))
	}
	runs, results, err := b.summarisedInTurn(ctx, lines...)
	file, statErr := os.Stat(proof)
	if err := errors.Join(err, statErr); err != nil {
		return err
	}
	own, audited := results[0], results[1]
	if !audited.Feasible || !near(own.NPV, audited.NPV, 1e-8) || audited.Bound > own.Bound && !near(own.Bound, audited.Bound, 1e-8) {
		return fmt.Errorf("the run gives %.2f of %.2f, but the audit gives %.2f of %.2f", own.NPV, own.Bound, audited.NPV, audited.Bound)
	}
	gap, goal := percent(own.Gap), c.goals[effort]
	if own.Optimal {
		gap = "optimal"
	}
	if goal == "" {
		goal = "-"
	}
	cells := []string{c.name, whole(own.NPV), whole(own.Bound), gap, whole(own.LPBound), percent(1 - own.NPV/own.LPBound), goal,
		figure(runs[0].median(seconds)), figure(runs[1].median(seconds)), figure(float64(file.Size()) / 1024)}
	if b.peer != "" {
		cells = append(cells, percent(results[2].Gap), figure(runs[2].median(seconds)), figure(runs[0].over(runs[2], seconds)))
	}
	b.row(cells...)
	return nil
}
