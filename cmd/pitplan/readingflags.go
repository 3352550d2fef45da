package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pitplan/pitplan"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/schedulefile"
)

// readingFlags settle what a schedule file leaves open.
type readingFlags struct {
	options                        pitplan.ReadOptions
	firstPeriod, firstIndex        []int
	columns, destinations, reclaim []string
}

func (f *readingFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntSliceVar(&f.firstPeriod, "first-period", nil, "the schedule's `NUMBER` for the first period: 0, 1 or a year (once, or once per schedule)")
	flags.IntSliceVar(&f.firstIndex, "first-index", nil, "its `NUMBER` for the first block or cell, 0 or 1 (once, or once per schedule)")
	flags.StringArrayVar(&f.columns, "column", nil, "name a column, as `ROLE=NAME` (repeatable); the roles are "+strings.Join(schedulefile.Roles(), ", "))
	flags.StringArrayVar(&f.destinations, "destination", nil, "give the plan's name for a destination, as `THEIRS=OURS` (repeatable)")
	flags.StringArrayVar(&f.options.Unmined, "unmined", nil, "a `MARK` in the period column for a block that is not mined (repeatable)")
	flags.StringArrayVar(&f.reclaim, "reclaim", nil, "read the tonnes reclaimed from stockpiles from `FILE` (once, or once per schedule)")
	format := &f.options
	flags.StringVar(&format.Encoding, "encoding", "", "the schedule's code `PAGE`, such as windows-1251")
	flags.StringVar(&format.Delimiter, "delimiter", "", "its field separator: a `CHARACTER`, tab or space")
	flags.StringVar(&format.Decimal, "decimal", "", "its decimal `MARK`: . or ,")
	flags.StringVar(&format.Sheet, "sheet", "", "the `NAME` of its sheet in a workbook")
	flags.IntVar(&format.HeaderLine, "header-line", 0, "the `LINE` of its column names")
}

// read reads every schedule.
func (f *readingFlags) read(ctx context.Context, plan *pitplan.Plan, files []string) ([]*pitplan.Schedule, error) {
	options, err := f.shared(len(files))
	if err != nil {
		return nil, err
	}
	var readings []*pitplan.Schedule
	for i, file := range files {
		options.FirstPeriod, options.FirstIndex = forSchedule(f.firstPeriod, i), forSchedule(f.firstIndex, i)
		if reclaim := forSchedule(f.reclaim, i); reclaim != nil {
			options.Reclaim = *reclaim
		}
		reading, err := plan.ReadSchedule(ctx, file, options)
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
func (f *readingFlags) shared(schedules int) (options pitplan.ReadOptions, err error) {
	for _, given := range []struct {
		flag  string
		times int
	}{{"--first-period", len(f.firstPeriod)}, {"--first-index", len(f.firstIndex)}, {"--reclaim", len(f.reclaim)}} {
		if given.times > 1 && given.times != schedules {
			return options, fault.Key("", given.flag, "is given %d times for %d schedules", given.times, schedules).Fixf("give it once, or once for each")
		}
	}
	options = f.options
	if options.Columns, err = pairs("--column", f.columns); err == nil {
		options.Destinations, err = pairs("--destination", f.destinations)
	}
	return options, err
}

// pairs splits each "left=right".
func pairs(flag string, given []string) (map[string]string, error) {
	found := map[string]string{}
	for _, pair := range given {
		left, right, _ := strings.Cut(pair, "=")
		if right == "" {
			return nil, fault.Key("", flag, "%q is not a pair", pair).Fixf("give two names with = between them")
		}
		found[left] = right
	}
	return found, nil
}
