package sweep

import (
	"io"
	"math"

	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/internal/write/report"
	"github.com/pitplan/pitplan/internal/write/workbook"
)

// writeViews writes the sweep's percentiles, its report and, if it was asked for, its workbook.
func (s *Sweep) writeViews(draft output.Draft, r *Result) error {
	page, sheets := report.Sweep{Name: r.Name, Keys: r.Keys, Hold: r.Hold}, []workbook.Sheet{sheetOf("Scenarios", r.Table())}
	if p := r.NPV; p != nil {
		page.NPV, page.Spreads = report.Spread{Scenarios: p.Scenarios, P10: []float64{p.P10}, P50: []float64{p.P50}, P90: []float64{p.P90}}, r.spreads()
		table := percentileTable(p, page.Spreads)
		if err := draft.Write(output.PercentilesFile, asCSV(table)); err != nil {
			return err
		}
		sheets = append(sheets, sheetOf("Percentiles", table))
	}
	if s.Formats.Has(output.XLSX) {
		if err := draft.Write(output.ScenariosWorkbook, func(w io.Writer) error { return workbook.Write(w, sheets...) }); err != nil {
			return err
		}
	}
	for _, row := range r.Scenarios {
		page.Scenarios = append(page.Scenarios, row.forReport(r.Keys))
	}
	return draft.Write(output.ReportFile, page.Write)
}

func (row *Row) forReport(keys []string) report.Scenario {
	scenario := report.Scenario{
		Index: row.Index, Name: row.Name, Folder: row.Folder, Remark: row.Message, Binding: row.Binding, MineLife: math.NaN(),
		NPV: report.OrNaN(row.NPV), Bound: report.OrNaN(row.Bound), Gap: report.OrNaN(row.Gap), Tonnes: report.OrNaN(row.Tonnes),
		ReplanGain: report.OrNaN(row.ReplanGain), Broken: row.Broken,
	}
	switch {
	case row.NPV != nil:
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

func sheetOf(name string, table [][]Value) workbook.Sheet {
	sheet := workbook.Sheet{Name: name}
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
	return sheet
}
