package workbook

import (
	"bytes"
	"math"
	"reflect"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestTextStaysTextAndNumbersKeepTheirDigits(t *testing.T) {
	var file bytes.Buffer
	err := Write(&file, Sheet{Name: "Periods", Columns: []Column{
		{Name: "=1+1", Cells: []Cell{{Text: "=SUM(B2:B3)"}, {Text: "</script>"}, {Text: "0012"}}},
		Numbers("mill", "t", []float64{1234567.891234, math.NaN(), -0.5}),
	}}, Sheet{Name: "Summary"})
	if err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	rows, _ := book.GetRows("Periods", excelize.Options{RawCellValue: true})
	want := [][]string{{"=1+1", "mill (t)"}, {"=SUM(B2:B3)", "1234567.891234"}, {"</script>"}, {"0012", "-0.5"}}
	if !reflect.DeepEqual(rows, want) || !reflect.DeepEqual(book.GetSheetList(), []string{"Periods", "Summary"}) {
		t.Errorf("the sheets are %q, and the first holds %q", book.GetSheetList(), rows)
	}
	for cell, isText := range map[string]bool{"A1": true, "A2": true, "A4": true, "B2": false} {
		kind, _ := book.GetCellType("Periods", cell)
		if formula, _ := book.GetCellFormula("Periods", cell); formula != "" || (kind == excelize.CellTypeSharedString) != isText {
			t.Errorf("%s has the type %v and the formula %q", cell, kind, formula)
		}
	}
	if shown, _ := book.GetCellValue("Periods", "B2"); shown != "1,234,568" {
		t.Errorf("the number shows as %q", shown)
	}
}
