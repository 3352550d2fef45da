package output

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/write/spatial"
	"github.com/pitplan/pitplan/internal/write/workbook"
)

// FileFormat is a kind of file that is written only when asked for.
type FileFormat string

// The formats. All but XLSX need the blocks' coordinates.
const (
	XLSX FileFormat = "xlsx"
	VTK  FileFormat = "vtk"
	DXF  FileFormat = "dxf"
	OBJ  FileFormat = "obj"
)

// Formats is a choice of formats.
type Formats []FileFormat

// AllFormats returns those that a schedule can be written in.
func AllFormats() Formats { return Formats{XLSX, VTK, DXF, OBJ} }

// Has reports whether the format was chosen.
func (f Formats) Has(format FileFormat) bool { return slices.Contains(f, format) }

// Check refuses the formats that the job cannot be written in.
func (f Formats) Check(job *config.Job) error {
	for _, format := range f {
		if format != XLSX && job.Site.Grid == nil {
			return fault.Key(job.Files[0], "--format "+string(format), "the blocks have no coordinates").Fixf("put the mine's .blocks file beside it, or leave this format out")
		}
	}
	return nil
}

func writeFormats(f Draft, r *Run, summary *Summary, periods *Periods) error {
	if r.Formats.Has(XLSX) {
		sheets := append([]workbook.Sheet{sheet("Periods", periods.Columns()), summarySheet(summary)}, rockSheets(r)...)
		sheets = append(sheets, sheet("Cash flow", cashFlowColumns(r)))
		if err := f.Write(periodsWorkbook, func(w io.Writer) error { return workbook.Write(w, sheets...) }); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(r.Formats, func(format FileFormat) bool { return format != XLSX }) {
		return nil
	}
	dig := spatial.DigOf(r.Job.Problem, r.Result.Schedule)
	if r.Formats.Has(VTK) {
		if err := writeVTK(f, r.Job, dig, "period"); err != nil {
			return err
		}
	}
	if !r.Formats.Has(DXF) && !r.Formats.Has(OBJ) {
		return nil
	}
	if phases := ReportMine(r.Job).Phases; phases != nil {
		design := spatial.Dig{Step: make([]int32, len(phases.Of))}
		for block, phase := range phases.Of {
			design.Step[block] = max(phase+1, 0)
		}
		if err := writeSurfaces(f, r, design, "phase", len(phases.Names)); err != nil {
			return err
		}
	}
	return writeSurfaces(f, r, dig, "period", r.Job.Problem.Periods)
}

func sheet(name string, columns []Column) workbook.Sheet {
	s := workbook.Sheet{Name: name}
	for _, c := range columns {
		column := workbook.Numbers(c.Name, c.Unit, c.Values)
		for _, text := range c.Texts {
			column.Cells = append(column.Cells, workbook.Cell{Text: text})
		}
		s.Columns = append(s.Columns, column)
	}
	return s
}

func summarySheet(s *Summary) workbook.Sheet {
	summary := workbook.Sheet{Name: "Summary", Columns: []workbook.Column{
		{Name: "name", Cells: []workbook.Cell{{Text: s.Name}}},
		{Name: "status", Cells: []workbook.Cell{{Text: string(s.Status)}}},
		{Name: "npv", Cells: []workbook.Cell{{Number: s.NPV}}},
		{Name: "bound", Cells: []workbook.Cell{{Number: s.Bound}}},
		{Name: "gap", Cells: []workbook.Cell{{Number: s.Gap}}, Percent: true},
		{Name: "lp_bound", Cells: []workbook.Cell{{Number: s.LPBound}}},
		{Name: "optimal", Cells: []workbook.Cell{{Text: Verdict(s.Optimal)}}},
	}}
	if s.Returns != (Returns{}) {
		summary.Columns = append(summary.Columns,
			workbook.Column{Name: "irr", Cells: []workbook.Cell{{Number: s.IRR}}, Percent: true},
			workbook.Column{Name: "payback", Cells: []workbook.Cell{{Number: s.Payback}}})
	}
	return summary
}

// Verdict writes "true" or "false" for a table, and nothing if the question does not arise.
func Verdict(holds *bool) string {
	if holds == nil {
		return ""
	}
	return strconv.FormatBool(*holds)
}

// rockSheets returns one sheet, or none if the model has no rock types.
func rockSheets(r *Run) []workbook.Sheet {
	sent, columns := rocks(r), []workbook.Column{{Name: "rock type"}}
	if len(sent.Names) == 0 {
		return nil
	}
	for _, name := range sent.Names {
		columns[0].Cells = append(columns[0].Cells, workbook.Cell{Text: name})
	}
	for d, tonnes := range sent.Tonnes {
		columns = append(columns, workbook.Numbers(r.Job.Problem.Destinations[d].Name, "t", tonnes))
	}
	return []workbook.Sheet{{Name: "Rock types", Columns: columns}}
}

func writeVTK(f Draft, job *config.Job, dig spatial.Dig, stepName string) error {
	return f.Write(blocksFile, func(w io.Writer) error { return spatial.WriteVTK(w, job.Problem, job.Site, dig, stepName) })
}

// writeSurfaces numbers its files with equal widths, so that they sort, and play in ParaView, in order.
func writeSurfaces(f Draft, r *Run, dig spatial.Dig, stepName string, most int) error {
	terrain := spatial.NewTerrain(r.Job.Problem, r.Job.Site, dig)
	writers := map[FileFormat]func(spatial.Surface, io.Writer, string) error{DXF: spatial.Surface.WriteDXF, OBJ: spatial.Surface.WriteOBJ}
	for step := range dig.Steps() {
		surface := terrain.Surface(step + 1)
		name := fmt.Sprintf("%s-%0*d", stepName, max(len(strconv.Itoa(most)), 2), step+1)
		for _, format := range r.Formats {
			if writers[format] == nil {
				continue
			}
			if err := f.Write("surfaces/"+name+"."+string(format), func(w io.Writer) error { return writers[format](surface, w, name) }); err != nil {
				return err
			}
		}
	}
	return nil
}
