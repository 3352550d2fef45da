package main

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/pitplan/pitplan/internal/sweep"
	"github.com/pitplan/pitplan/internal/write/output"
)

func (a *app) showSweepProgress(p sweep.Progress) {
	if row := p.Finished; row != nil {
		event := a.log.Info().Int("index", row.Index).Str("name", row.Name).Str("status", string(row.Status))
		if row.NPV != nil {
			event.Float64("npv", *row.NPV)
		}
		event.Int("done", p.Done).Int("of", p.Total).Msg("scenario done")
	}
	if a.live() {
		a.screen.setStatus(fmt.Sprintf("%d of %d scenarios done, %d under way, %.0f s", p.Done, p.Total, p.Active, a.elapsed().Seconds()))
	}
}

func (a *app) printSweep(r *sweep.Result, asJSON bool) error {
	if asJSON {
		return a.printJSON(r)
	}
	show := func(figure *float64, format func(float64) string) string {
		if figure == nil {
			return "-"
		}
		return format(*figure)
	}
	width := len("Scenario")
	for _, row := range r.Scenarios {
		width = max(width, len([]rune(printable(row.Name))))
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 0, ' ', tabwriter.AlignRight)
	const line = "%s\t  %-*s\t  %s\t  %s\t  %s\t  %s\t  %s\t\n"
	measure := "Gap"
	if r.Hold != "" {
		measure = "Most gain"
	}
	fmt.Fprintf(table, line, "Index", width, "Scenario", "Status", "NPV", "Bound", measure, "Life")
	for _, row := range r.Scenarios {
		life := "-"
		if row.NPV != nil {
			life = strconv.Itoa(row.MineLife)
		}
		gap := show(row.Gap, output.Percent)
		if r.Hold != "" {
			gap = show(row.ReplanGain, output.Readable)
		} else if row.Optimal != nil && *row.Optimal {
			gap = "optimal"
		}
		fmt.Fprintf(table, line, strconv.Itoa(row.Index), width, printable(row.Name), row.Status,
			show(row.NPV, output.Readable), show(row.Bound, output.Readable), gap, life)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for _, row := range r.Scenarios {
		if row.Broken != nil {
			fmt.Fprintf(a.stdout, "Scenario %d breaks: %s\n", row.Index, printable(strings.Join(row.Broken, ", ")))
		}
	}
	return nil
}

// printable quotes a text that holds control characters, which a terminal would obey.
func printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}
