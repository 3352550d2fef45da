package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/fault"
)

// readingFlags settle what a schedule file leaves open.
type readingFlags struct {
	options                        audit.Options
	firstPeriod, firstIndex        []int
	columns, destinations, reclaim []string
}

func (f *readingFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntSliceVar(&f.firstPeriod, "first-period", nil, "the schedule's `NUMBER` for the first period: 0, 1 or a year (once, or once per schedule)")
	flags.IntSliceVar(&f.firstIndex, "first-index", nil, "its `NUMBER` for the first block or cell, 0 or 1 (once, or once per schedule)")
	flags.StringArrayVar(&f.columns, "column", nil, "name a column, as `ROLE=NAME` (repeatable); the roles are "+strings.Join(audit.Roles(), ", "))
	flags.StringArrayVar(&f.destinations, "destination", nil, "give the plan's name for a destination, as `THEIRS=OURS` (repeatable)")
	flags.StringArrayVar(&f.options.Unmined, "unmined", nil, "a `MARK` in the period column for a block that is not mined (repeatable)")
	flags.StringArrayVar(&f.reclaim, "reclaim", nil, "read the tonnes reclaimed from stockpiles from `FILE` (once, or once per schedule)")
	format := &f.options.Format
	flags.StringVar(&format.Encoding, "encoding", "", "the schedule's code `PAGE`, such as windows-1251")
	flags.StringVar(&format.Delimiter, "delimiter", "", "its field separator: a `CHARACTER`, tab or space")
	flags.StringVar(&format.Decimal, "decimal", "", "its decimal `MARK`: . or ,")
	flags.StringVar(&format.Sheet, "sheet", "", "the `NAME` of its sheet in a workbook")
	flags.IntVar(&format.HeaderLine, "header-line", 0, "the `LINE` of its column names")
}

// read reads every schedule.
func (f *readingFlags) read(ctx context.Context, job *config.Job, files []string) ([]*audit.Reading, error) {
	options, err := f.shared(job, len(files))
	if err != nil {
		return nil, err
	}
	var readings []*audit.Reading
	for i, file := range files {
		options.FirstPeriod, options.FirstIndex = forSchedule(f.firstPeriod, i), forSchedule(f.firstIndex, i)
		if reclaim := forSchedule(f.reclaim, i); reclaim != nil {
			options.Reclaim = *reclaim
		}
		reading, err := audit.Read(ctx, job, file, options)
		if err != nil {
			return nil, err
		}
		readings = append(readings, reading)
	}
	return readings, nil
}

func forSchedule[T any](given []T, i int) *T {
	if len(given) == 0 {
		return nil
	}
	return &given[min(i, len(given)-1)]
}

// shared checks the flags, and returns the options that serve every schedule.
func (f *readingFlags) shared(job *config.Job, schedules int) (options audit.Options, err error) {
	for _, given := range []struct {
		flag  string
		times int
	}{{"--first-period", len(f.firstPeriod)}, {"--first-index", len(f.firstIndex)}, {"--reclaim", len(f.reclaim)}} {
		if given.times > 1 && given.times != schedules {
			return options, fault.Key("", given.flag, "is given %d times for %d schedules", given.times, schedules).Fixf("give it once, or once for each")
		}
	}
	if slices.ContainsFunc(slices.Concat(f.firstPeriod, f.firstIndex), func(first int) bool { return first < 0 || first > 1e9 }) {
		return options, fault.New("--first-period and --first-index cannot be negative or huge").Fixf("give 0, 1 or a year")
	}
	var names []string
	for _, d := range job.Problem.Destinations {
		names = append(names, d.Name)
	}
	options = f.options
	if options.Columns, err = pairs("--column", f.columns, audit.Roles(), nil); err == nil {
		options.Destinations, err = pairs("--destination", f.destinations, nil, names)
	}
	return options, err
}

// pairs splits each "left=right". A side with a list of words must be one of them.
func pairs(flag string, given, lefts, rights []string) (map[string]string, error) {
	found := map[string]string{}
	for _, pair := range given {
		left, right, _ := strings.Cut(pair, "=")
		switch {
		case right == "":
			return nil, fault.Key("", flag, "%q is not a pair", pair).Fixf("give two names with = between them")
		case lefts != nil && !slices.Contains(lefts, left):
			return nil, fault.Key("", flag, "%q is not known", left).Fixf("%s", fault.Hint(left, lefts))
		case rights != nil && !slices.Contains(rights, right):
			return nil, fault.Key("", flag, "%q is not known", right).Fixf("%s", fault.Hint(right, rights))
		}
		found[left] = right
	}
	return found, nil
}
