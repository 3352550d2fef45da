package output

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/write/atomicfile"
	"github.com/pitplan/pitplan/internal/write/report"
)

// The names of the files in an output folder.
const (
	SummaryFile     = "summary.json"
	ReportFile      = report.File
	ScheduleFile    = "schedule.csv"
	PeriodsFile     = "periods.csv"
	CashFlowFile    = "cashflow.csv"
	SolutionFile    = "schedule.sol"
	PhasesFile      = "phases.csv"
	StockpilesFile  = "stockpiles.csv"
	CapitalFile     = "capital.csv"
	ViolationsFile  = "violations.csv"
	ComparisonFile  = "comparison.csv"
	ScenariosFile   = "scenarios.csv"
	PercentilesFile = "percentiles.csv"

	ScenariosWorkbook = "scenarios.xlsx"

	pitFile         = "pit.csv"
	pitSolutionFile = "pit.sol"
	shellsFile      = "shells.csv"
	pitsFile        = "pits.csv"
	periodsWorkbook = "periods.xlsx"
	pitsWorkbook    = "pits.xlsx"
	blocksFile      = "blocks.vtk"
)

// Layout names the files that one command writes. A command replaces its own
// earlier files, and removes no other command's.
type Layout struct {
	command string
	// usual are written beside the summary whenever there is a result. The first shows that the command has run.
	usual []string
	// optional are patterns for the files that only some inputs or flags call for.
	optional []string
}

// The layouts of the commands.
var (
	ScheduleLayout = Layout{"schedule", []string{ScheduleFile, PeriodsFile, CashFlowFile, ReportFile, certificate.FileName},
		[]string{SolutionFile, PhasesFile, StockpilesFile, CapitalFile, periodsWorkbook, blocksFile, "surfaces/period-[0-9]*.dxf", "surfaces/period-[0-9]*.obj",
			"surfaces/phase-[0-9]*.dxf", "surfaces/phase-[0-9]*.obj"}}
	BoundLayout  = Layout{"bound", []string{certificate.FileName}, nil}
	PitLayout    = Layout{"pit", []string{pitFile}, []string{pitSolutionFile}}
	ShellsLayout = Layout{"shells", []string{shellsFile, pitsFile, ReportFile}, []string{pitsWorkbook, blocksFile}}
	AuditLayout  = Layout{"audit", []string{ViolationsFile, ComparisonFile, ReportFile, certificate.FileName}, nil}
	SweepLayout  = Layout{"sweep", []string{ScenariosFile, ReportFile}, []string{PercentilesFile, ScenariosWorkbook}}
)

// For returns the layout with the files that a schedule of the job is sure to add.
func (l Layout) For(job *config.Job) Layout {
	l.usual = slices.Clone(l.usual)
	for name, written := range map[string]bool{SolutionFile: job.MineLib, PhasesFile: hasPhases(job.Rules) || job.Rules.AwaitsPhases(), StockpilesFile: hasStockpiles(job.Rules),
		CapitalFile: len(job.Problem.Capital) > 0} {
		if written && slices.Contains(l.optional, name) {
			l.usual = append(l.usual, name)
		}
	}
	return l
}

// Schedules reports whether the layout is that of a schedule.
func (l Layout) Schedules() bool { return l.command == ScheduleLayout.command }

// With returns the layout with the files that the formats are sure to add.
func (l Layout) With(formats Formats) Layout {
	l.usual = slices.Clone(l.usual)
	for name, format := range map[string]FileFormat{
		periodsWorkbook: XLSX, pitsWorkbook: XLSX, ScenariosWorkbook: XLSX, blocksFile: VTK,
	} {
		if formats.Has(format) && slices.Contains(l.optional, name) {
			l.usual = append(l.usual, name)
		}
	}
	return l
}

// Prepare makes the folder, and fails now if the outputs could not go there after a long solve.
func (l Layout) Prepare(dir string, guard atomicfile.Guard) error {
	return l.in(dir, guard).Prepare(append([]string{SummaryFile}, l.usual...)...)
}

// Replace puts the files that fill writes into a draft folder in place of the command's earlier ones, all or none.
func (l Layout) Replace(dir string, guard atomicfile.Guard, fill func(draft Draft) error) error {
	return l.in(dir, guard).Replace(func(draft string) error { return fill(Draft(draft)) })
}

func (l Layout) in(dir string, guard atomicfile.Guard) atomicfile.Folder {
	// A sweep's scenarios are written below its folder, and its table is quickly made again from them.
	isSweep := l.command == SweepLayout.command
	return atomicfile.Folder{
		Dir: dir, Guard: guard, Summary: SummaryFile, Earlier: func() []string { return l.Earlier(dir) }, InPlace: isSweep, Costly: !isSweep,
	}
}

// SharingWarning says what is replaced if the folder holds another command's results, and is otherwise empty.
func (l Layout) SharingWarning(dir string) string {
	if !exists(dir, SummaryFile) {
		return ""
	}
	for _, other := range []Layout{ScheduleLayout, PitLayout, ShellsLayout, AuditLayout, SweepLayout} {
		if other.command == l.command || !exists(dir, other.usual[0]) {
			continue
		}
		shared := SummaryFile
		for _, name := range l.usual {
			if slices.Contains(other.usual, name) {
				shared += ", " + name
			}
		}
		return fmt.Sprintf("%s also holds the results of pitplan %s: they stay, but this run replaces %s; give each command its own --out", dir, other.command, shared)
	}
	return ""
}

// Earlier lists the files of the command's last run in the folder.
func (l Layout) Earlier(dir string) (names []string) {
	patterns := append([]string{SummaryFile}, l.usual...)
	// Where the command has not run before, a phases.csv or blocks.vtk is someone else's.
	if exists(dir, l.usual[0]) {
		patterns = append(patterns, l.optional...)
	}
	for _, pattern := range patterns {
		found, _ := fs.Glob(os.DirFS(dir), pattern) // only a bad pattern fails
		names = append(names, found...)
	}
	return names
}

func exists(dir, name string) bool {
	_, err := os.Stat(filepath.Join(dir, name))
	return err == nil
}

// Draft is a new folder in which a run's files are written before they take their place.
type Draft string

// Write adds a file.
func (d Draft) Write(name string, fill func(io.Writer) error) error {
	return atomicfile.Guard(nil).Write(filepath.Join(string(d), name), fill)
}

// WriteJSON adds a file that holds the value.
func (d Draft) WriteJSON(name string, value any) error {
	return d.Write(name, func(w io.Writer) error { return atomicfile.EncodeJSON(w, value) })
}
