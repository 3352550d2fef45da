package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// record is what has been published for one problem, with 0 where nothing has.
type record struct {
	instance, kind     string
	bound, first, best float64
	// unverified is a higher figure that is reported with no schedule or paper behind it.
	unverified float64
}

// readRecords reads the Markdown table that has an "LP bound" column. A blank instance repeats the one above.
func readRecords(text string) ([]record, error) {
	var titles []string
	var records []record
	var instance string
	for line := range strings.Lines(text) {
		cells := strings.Split(line, "|")
		cell := func(title string) string {
			if i := slices.IndexFunc(titles, func(t string) bool { return strings.Contains(t, title) }); i >= 0 {
				return strings.TrimSpace(cells[i])
			}
			return ""
		}
		number := func(title string) float64 { return leadingNumber(cell(title)) }
		if len(cells) > 1 && strings.Contains(line, "LP bound") {
			titles = cells
		} else if len(cells) != len(titles) {
			titles = nil
		} else if number("LP bound") > 0 {
			instance = cmp.Or(cell("Instance"), instance)
			r := record{instance: instance, kind: cell("Problem"), bound: number("LP bound"), first: number("2012"), best: number("Best published")}
			if match := unverifiedFigure.FindStringSubmatch(cell("Best published")); match != nil {
				r.unverified = leadingNumber(match[1])
			}
			records = append(records, r)
		}
	}
	if len(records) == 0 {
		return nil, errors.New(`there is no table with an "LP bound" column`)
	}
	return records, nil
}

var unverifiedFigure = regexp.MustCompile(`\(([\d,]+) unverified\)`)

// leadingNumber reads a figure with commas, or gives 0.
func leadingNumber(text string) float64 {
	digits, _, _ := strings.Cut(strings.ReplaceAll(text, ",", ""), " ")
	value, _ := strconv.ParseFloat(digits, 64)
	return value
}

// The sources of the records. docs/performance.md gives their addresses.
const (
	mineProject     = "mine-project"
	sheetOrNotebook = "2026-MME or AMPL"
)

// sources goes by the figure, so that a revised record cannot inherit a citation.
var sources = map[float64]string{
	847_058_000: mineProject, 409_124_000: mineProject, 856_383_000: mineProject,
	24_176_865: sheetOrNotebook, 889_990_164: sheetOrNotebook, 409_106_632: sheetOrNotebook,
	898_875_170: sheetOrNotebook, 1_078_668_779: sheetOrNotebook,
}

var recordTitles = []string{"MineLib 2012", "Published record", "Source", "NPV against it", "Unverified figure"}

// cells sets an NPV against the record, under recordTitles.
func (r record) cells(npv float64) []string {
	if r.best == 0 {
		return slices.Repeat([]string{"-"}, len(recordTitles))
	}
	against := func(figure float64) string {
		return strings.NewReplacer("+0.000", "0.000", "-0.000", "0.000").Replace(fmt.Sprintf("%+.3f%%", 100*(npv/figure-1)))
	}
	unverified := "-"
	if r.unverified > 0 {
		unverified = fmt.Sprintf("%s (%s)", whole(r.unverified), against(r.unverified))
	}
	return []string{whole(r.first), whole(r.best), cmp.Or(sources[r.best], "not cited"), against(r.best), unverified}
}
