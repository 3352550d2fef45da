// Package schedulefile reads anyone's schedule: a MineLib solution, or a table with a row for each
// block, and the reclaim that goes with it. It chooses nothing that the files leave open.
package schedulefile

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/internal/read/table"
	"github.com/pitplan/pitplan/mine"
)

// Mine is what a schedule is read for.
type Mine struct {
	Problem *mine.Problem
	Site    *site.Site
	// Rules is nil without any.
	Rules *rules.Applied
	// MineLib says that the blocks keep the numbers of a MineLib file.
	MineLib bool
}

// Options settle what a schedule file leaves open. The zero value infers everything.
type Options struct {
	Format table.Options
	// Columns gives a column's name by its role, one of Roles. "none" ignores the role.
	Columns map[string]string
	// FirstPeriod is the file's number for the first period: 0, 1 or a year.
	FirstPeriod *int
	// FirstIndex is the file's number for the first block, or the first cell along each axis.
	FirstIndex *int
	// Unmined lists more marks in the period column for a block left in the ground.
	Unmined []string
	// Destinations gives the problem's name for a destination by the file's.
	Destinations map[string]string
	// Reclaim is a table of the tonnes reclaimed from stockpiles. "" looks beside the schedule.
	Reclaim string
	// DiggingOnly passes over a table's destinations and reclaim, and Truncate over reclaim in periods that the problem lacks.
	DiggingOnly, Truncate bool
	// WithoutFlags is for a caller whose user cannot give these options as the audit command's
	// flags. If it is not empty, assumptions name no flag, and a fix that names one ends with this remark.
	WithoutFlags string
}

// OrElse returns the clause of an assumption that tells how a flag overrides it, if the user has flags.
func (o *Options) OrElse(clause string) string {
	if o.WithoutFlags != "" {
		return ""
	}
	return "; " + clause
}

// flagRemark ends a fix that names a flag.
func (o *Options) flagRemark() string {
	if o.WithoutFlags == "" {
		return ""
	}
	return " (" + o.WithoutFlags + ")"
}

// Reading is a schedule as it was understood.
type Reading struct {
	Schedule *mine.Schedule
	// Files lists the files read, the schedule first.
	Files []string
	// Assumptions say what the file left open and how it was read.
	Assumptions []string
	// Phases has each mined block's phase, from 1, if the job awaits phases and the file has a column of them.
	Phases []int32
	// Routed says that the file gave destinations. If not, every parcel has the first.
	Routed bool
	// Stocked says that the schedule has stock to reclaim. Its Levels are nil if no file gave them.
	Stocked bool
}

type reader struct {
	Reading
	Options
	Mine
	path string

	rows    *table.Table
	columns map[string]*table.Column // by role
	// numbered says that the ids are the block numbers of schedule.csv, whatever ids the model has.
	numbered bool
	// firstPeriod is the file's number for the first period.
	firstPeriod int
}

// Read reads a schedule. Its errors are faults.
func Read(m Mine, path string, options Options) (*Reading, error) {
	r := &reader{Reading: Reading{Files: []string{path}, Assumptions: []string{}}, Options: options, Mine: m, path: path}
	read := r.readTable
	plain := options.FirstPeriod == nil && options.FirstIndex == nil && len(options.Columns)+len(options.Unmined)+len(options.Destinations) == 0
	if plain && filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")) == ".sol" {
		read = r.readSolution
	}
	if err := read(); err != nil {
		return nil, err
	}
	if len(r.Schedule.Parcels) == 0 {
		r.assume("No row has a period, so the schedule was taken to mine nothing.")
		r.Routed = true
	}
	if err := cmp.Or(r.findReclaim(), r.findPurchases()); err != nil {
		return nil, err
	}
	return &r.Reading, nil
}

// Beside returns those of the named files that lie in a schedule's folder.
func Beside(path string, names ...string) (found []string) {
	for _, name := range names {
		beside := filepath.Join(filepath.Dir(path), name)
		if _, err := os.Stat(beside); err == nil {
			found = append(found, beside)
		}
	}
	return found
}

func (r *reader) assume(format string, args ...any) {
	r.Assumptions = append(r.Assumptions, fmt.Sprintf(format, args...))
}

// faultIn returns a fault in a row of the table.
func (r *reader) faultIn(row int, format string, args ...any) *fault.Error {
	return fault.At(r.path, r.rows.Line(row), format, args...)
}

func (r *reader) readSolution() (err error) {
	r.Schedule, err = minelib.ReadSolution(r.path, r.Problem)
	r.Routed = true
	return err
}

func (r *reader) readTable() error {
	if err := r.load(); err != nil {
		return err
	}
	calendars, err := r.calendars()
	if err != nil {
		return err
	}
	mined := func(row int) bool { return calendars[0].period(row) != unmined }
	placings, err := r.placings(mined)
	if err != nil {
		return err
	}
	// Where numbers may count from 0 or from 1, the wrong reading breaks slopes almost everywhere.
	fewest, ambiguous := math.MaxInt, len(calendars)*len(placings) > 1
	known, notes := r.Assumptions, []string(nil)
	var firstErr error
	var readPhases func()
	for _, c := range calendars {
		for _, where := range placings {
			r.Assumptions = slices.Concat(known, c.notes, where.notes)
			s, err := r.parcels(c, where)
			if err != nil {
				if firstErr == nil {
					firstErr = err
				}
				continue
			}
			faults := 0
			if ambiguous {
				faults = sequenceFaults(r.Problem, s)
			}
			if faults < fewest {
				fewest, r.Schedule, notes, r.firstPeriod = faults, s, r.Assumptions, c.first
				readPhases = func() { r.readPhases(c, where) }
			}
		}
	}
	if r.Schedule == nil {
		return firstErr
	}
	r.Assumptions = append([]string{}, notes...)
	readPhases()
	return nil
}

func sequenceFaults(p *mine.Problem, s *mine.Schedule) (count int) {
	for _, v := range mine.Evaluate(p, s).Violations {
		if v.Kind == mine.BrokenSlope || v.Kind == mine.OutOfRange {
			count++
		}
	}
	return count
}

// parcels turns the rows into a schedule, under one reading of periods and places.
func (r *reader) parcels(c calendar, where placing) (*mine.Schedule, error) {
	destination, err := r.destinations(func(row int) bool { return c.period(row) != unmined && where.blocks[row] >= 0 })
	if err != nil {
		return nil, err
	}
	s, empty := &mine.Schedule{}, 0
	for row, block := range where.blocks {
		period := c.period(row)
		if period == unmined {
			continue
		}
		if block < 0 || r.Problem.IsAir(int(block)) {
			empty++
			continue
		}
		fraction, err := r.fraction(row)
		if err != nil {
			return nil, err
		}
		if where.shares != nil {
			fraction *= where.shares[row]
		}
		s.Parcels = append(s.Parcels, mine.Parcel{Block: block, Destination: destination(row), Period: period, Fraction: fraction})
	}
	if empty > 0 {
		r.assume("%d mined rows lie in air and were ignored.", empty)
	}
	return s, nil
}

func (r *reader) fraction(row int) (float64, error) {
	column, whole := r.columns[roleFraction], 1.0
	if column == nil {
		if column, whole = r.columns[rolePercent], 100; column == nil {
			return 1, nil
		}
	}
	switch x := column.Numbers[row]; {
	case !(x >= 0):
		return 0, r.faultIn(row, "column %s has no share of the block, or a negative one", column.Name).Fixf("give a number from 0 to %v", whole)
	case whole == 1 && x >= 50:
		return 0, r.faultIn(row, "column %s holds %v, which is no fraction of a block", column.Name, x).Fixf("for percentages, give --column percent=%s%s", column.Name, r.flagRemark())
	default:
		return x / whole, nil
	}
}
