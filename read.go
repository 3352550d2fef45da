package pitplan

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/pitplan/pitplan/internal/check/audit"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/pipeline"
	"github.com/pitplan/pitplan/internal/read/schedulefile"
	"github.com/pitplan/pitplan/mine"
)

// Schedule is a schedule to audit: one that was read, or a program's own.
type Schedule struct {
	Schedule *mine.Schedule
	// Files lists the files that were read, the schedule first. The first names it in an audit.
	Files []string
	// Assumptions say what the file left open, and how it was read.
	Assumptions []string

	// phases is the file's column of them, by block, or nil.
	phases []int32
}

// ReadOptions settle what a schedule file leaves open. The zero value infers everything.
type ReadOptions struct {
	// Columns gives a column's name by its role, such as "period". The name "none" ignores the role.
	Columns map[string]string
	// FirstPeriod is the file's number for the first period: 0, 1 or a year.
	// FirstIndex is its number for the first block, or the first cell along each axis.
	FirstPeriod, FirstIndex *int
	// Unmined lists more marks in the period column for a block left in the ground.
	Unmined []string
	// Destinations gives the plan's name for a destination by the file's.
	Destinations map[string]string
	// Reclaim is a table of the tonnes reclaimed from stockpiles. "" looks beside the schedule.
	Reclaim string
	// Encoding, Delimiter, Decimal, Sheet and HeaderLine are as for a plan's model.
	Encoding, Delimiter, Decimal, Sheet string
	HeaderLine                          int
}

// ReadSchedule reads a MineLib solution, or a table with a row for each block.
// Where the file gives no destinations or reclaim, the best ones are filled in.
func (p *Plan) ReadSchedule(ctx context.Context, path string, options ReadOptions) (*Schedule, error) {
	if err := options.check(p.Job.Problem); err != nil {
		return nil, err
	}
	o := audit.Options{
		Columns: options.Columns, FirstPeriod: options.FirstPeriod, FirstIndex: options.FirstIndex,
		Unmined: options.Unmined, Destinations: options.Destinations, Reclaim: options.Reclaim,
	}
	o.Format.Encoding, o.Format.Delimiter, o.Format.Decimal = options.Encoding, options.Delimiter, options.Decimal
	o.Format.Sheet, o.Format.HeaderLine = options.Sheet, options.HeaderLine
	reading, err := audit.Read(ctx, pipeline.WithoutPhases(p.Job), path, o)
	if err != nil {
		return nil, err
	}
	return &Schedule{Schedule: reading.Schedule, Files: reading.Files, Assumptions: reading.Assumptions, phases: reading.Phases}, nil
}

func (o *ReadOptions) check(p *mine.Problem) error {
	for _, first := range []*int{o.FirstPeriod, o.FirstIndex} {
		if first != nil && (*first < 0 || *first > 1e9) {
			return fault.New("--first-period and --first-index cannot be negative or huge").Fixf("give 0, 1 or a year")
		}
	}
	var names []string
	for _, d := range p.Destinations {
		names = append(names, d.Name)
	}
	return cmp.Or(allKnown("--column", slices.Sorted(maps.Keys(o.Columns)), schedulefile.Roles()),
		allKnown("--destination", slices.Sorted(maps.Values(o.Destinations)), names))
}

func allKnown(option string, words, known []string) error {
	for _, word := range words {
		if !slices.Contains(known, word) {
			return fault.Key("", option, "%q is not known", word).Fixf("%s", fault.Hint(word, known))
		}
	}
	return nil
}
