package output

import (
	"cmp"
	"io"
	"math"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/solve/shells"
	"github.com/pitplan/pitplan/internal/write/report"
	"github.com/pitplan/pitplan/internal/write/spatial"
	"github.com/pitplan/pitplan/internal/write/workbook"
)

// writeShellViews writes the report of nested pits, and the formats that were asked for.
func writeShellViews(f Draft, job *config.Job, nest *shells.Nest, s *ShellsSummary, formats Formats) error {
	if formats.Has(XLSX) {
		if err := f.Write(pitsWorkbook, func(w io.Writer) error { return workbook.Write(w, sheet("Pits", s.Columns())) }); err != nil {
			return err
		}
	}
	if formats.Has(VTK) {
		if err := writeVTK(f, job, spatial.Dig{Step: nest.Shell}, "shell"); err != nil {
			return err
		}
	}
	page := report.Shells{Mine: ReportMine(job), Shell: nest.Shell, ByCharge: nest.Factors == nil, Warnings: s.Warnings}
	paced := shells.Paced(job.Problem)
	for _, row := range s.Shells {
		pit := report.Pit{Factor: *cmp.Or(row.Factor, row.Penalty), Blocks: float64(row.Blocks), Value: row.Value, Best: row.BestNPV, Worst: row.WorstNPV}
		if !paced {
			pit.Best, pit.Worst = math.NaN(), math.NaN() // both only repeat the value
		}
		if row.Tonnage != nil {
			pit.Ore, pit.Waste, pit.Metal = row.Ore, row.Waste, row.Metal
		}
		page.Pits = append(page.Pits, pit)
	}
	return f.Write(ReportFile, page.Write)
}
