package table

import (
	"bytes"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"
)

func workbookOf(t testing.TB, edit func(*excelize.File)) string {
	t.Helper()
	book := excelize.NewFile()
	_ = book.SetCellValue("Sheet1", "A1", "Read me first")
	_, _ = book.NewSheet("Blocks")
	for i, row := range [][]any{
		{"Block model"}, {}, {"X", "Y", "Z", "Au", "Rock"}, {"m", "m", "m", "g/t"},
		{1005, -2.5, 10, 0.125, "óxido"}, {}, {1015, "-2,5", 10, 1.25, "fresh"}, {1025, 7.5, 20, nil, "fresh"},
	} {
		cell, _ := excelize.CoordinatesToCellName(1, i+1)
		_ = book.SetSheetRow("Blocks", cell, &row)
	}
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 1})
	_ = book.SetCellStyle("Blocks", "A5", "D8", rounded)
	edit(book)
	out, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWorkbooks(t *testing.T) {
	got, err := readAll(save(t, workbookOf(t, func(*excelize.File) {})), Options{})
	if err != nil || show(got) != want || got.Line(1) != 7 {
		t.Fatalf("got %v, %v", got, err)
	}
	twice := save(t, workbookOf(t, func(book *excelize.File) { _ = book.CopySheet(1, 0) }))
	if _, err := readAll(twice, Options{}); err == nil || !strings.Contains(err.Error(), "model.sheet") {
		t.Errorf("two tables: got %v", err)
	}
	if got, err := readAll(twice, Options{Sheet: "blocks"}); err != nil || show(got) != want {
		t.Errorf("a named sheet: got %v, %v", got, err)
	}
	f, err := Open(save(t, workbookOf(t, func(book *excelize.File) {
		percent, _ := book.NewStyle(&excelize.Style{NumFmt: 10})
		_ = book.SetCellStyle("Blocks", "D5", "D8", percent)
	})), Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	if _, err := f.Read([]Want{{Index: 3}}); err != nil || len(f.Notes) != 1 || !strings.Contains(f.Notes[0], "percentage") {
		t.Errorf("percentages: got %q, %v", f.Notes, err)
	}
}

func parquetSample(t testing.TB) string {
	t.Helper()
	type block struct {
		X    int32    `parquet:"x"`
		Y    int64    `parquet:"y,decimal(2:10)"`
		Z    float64  `parquet:"z,snappy"`
		Au   *float32 `parquet:"au,optional"`
		Rock string   `parquet:"rock,dict"`
	}
	var out bytes.Buffer
	blocks := []block{{1005, -250, 10, new(float32(0.125)), "óxido"}, {1015, -250, 10, new(float32(1.25)), "fresh"}, {1025, 750, 20, nil, "fresh"}}
	if err := parquet.Write(&out, blocks, parquet.MaxRowsPerRowGroup(2)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestParquet(t *testing.T) {
	got, err := readAll(save(t, parquetSample(t)), Options{})
	if err != nil || show(got) != want || got.Line(2) != 3 {
		t.Fatalf("got %v, %v", got, err)
	}
}
