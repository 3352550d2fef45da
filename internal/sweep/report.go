package sweep

import (
	"io"
	"math"

	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/internal/write/report"
	"github.com/pitplan/pitplan/internal/write/workbook"
)

// writeViews writes the sweep's report and, if it was asked for, its workbook.
func (s *Sweep) writeViews(draft output.Draft, r *Result) error {
	if s.Formats.Has(output.XLSX) {
		if err := draft.Write(output.ScenariosWorkbook, r.writeWorkbook); err != nil {
			return err
		}
	}
	page := report.Sweep{Name: r.Name, Keys: r.Keys}
	for _, row := range r.Scenarios {
		page.Scenarios = append(page.Scenarios, row.forReport(r.Keys))
	}
	return draft.Write(output.ReportFile, page.Write)
}

func (row *Row) forReport(keys []string) report.Scenario {
	scenario := report.Scenario{
		Index: row.Index, Name: row.Name, Folder: row.Folder, Remark: row.Message, Binding: row.Binding, MineLife: math.NaN(),
		NPV: report.OrNaN(row.NPV), Bound: report.OrNaN(row.Bound), Gap: report.OrNaN(row.Gap), Tonnes: report.OrNaN(row.Tonnes),
	}
	switch {
	case row.Feasible:
		scenario.MineLife = float64(row.MineLife)
	case row.Status == Pending:
		scenario.Folder, scenario.Remark = "", "it has no result yet"
	case row.Status == Invalid, row.Status == Failed:
		scenario.Folder = ""
	}
	for _, key := range keys {
		setting := report.Setting{Number: math.NaN()}
		if value, set := row.Settings[key]; set {
			setting.Text = value.String()
			if number, ok := value.Number(); ok {
				setting.Number = number
			}
		}
		scenario.Settings = append(scenario.Settings, setting)
	}
	return scenario
}

func (r *Result) writeWorkbook(w io.Writer) error {
	table, sheet := r.Table(), workbook.Sheet{Name: "Scenarios"}
	for i, heading := range table[0] {
		column := workbook.Column{Name: heading.String(), Percent: heading.String() == "gap"}
		for _, row := range table[1:] {
			cell := workbook.Cell{Text: row[i].String()}
			if number, ok := row[i].Number(); ok {
				cell.Number = &number
			}
			column.Cells = append(column.Cells, cell)
		}
		sheet.Columns = append(sheet.Columns, column)
	}
	return workbook.Write(w, sheet)
}
