package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pitplan/pitplan/internal/fault"
)

// zipped stores, without compression, files given as name and content in turn.
func zipped(files ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: files[i]})
		_, _ = w.Write([]byte(files[i+1]))
	}
	_ = archive.Close()
	return out.String()
}

// sheetOf writes a workbook with the columns a and rock, from its rows' cells.
// Style 1 is a percentage, and style 2 only shows the sign.
func sheetOf(calculation string, rows ...string) string {
	const (
		main  = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	)
	link := func(kind, target string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r1" Type="` +
			kinds + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	return zipped("[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>`,
		"_rels/.rels", link("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml", `<workbook`+main+` xmlns:r="`+kinds+`"><sheets><sheet name="m" sheetId="1" r:id="r1"/></sheets>`+calculation+`</workbook>`,
		"xl/styles.xml", `<styleSheet`+main+`><numFmts><numFmt numFmtId="164" formatCode="0.000%"/><numFmt numFmtId="165" formatCode="0.0\%"/></numFmts>`+
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
		"xl/worksheets/sheet1.xml", `<worksheet`+main+`><sheetData><row>`+typed("a")+typed("rock")+"</row><row>"+strings.Join(rows, "</row><row>")+`</row></sheetData></worksheet>`)
}

func typed(text string) string  { return `<c t="inlineStr"><is><t>` + text + `</t></is></c>` }
func stored(text string) string { return "<c><v>" + text + "</v></c>" }

// reading gives the first column's numbers, the labels of any called rock, and the notes; or the fault.
func reading(t *testing.T, content string, o Options) string {
	t.Helper()
	f, err := Open(save(t, content), o)
	if err != nil {
		return err.Error()
	}
	defer func() { _ = f.Close() }()
	wanted := []Want{{}, {Index: max(f.Find("rock"), 0), Text: true}}
	got, err := f.Read(wanted)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(got.Columns[0].Numbers, got.Columns[1].Labels, f.Notes)
}

func parquetOf[T any](t *testing.T, values ...T) string {
	t.Helper()
	type row struct {
		A T `parquet:"a"`
	}
	var rows []row
	for _, v := range values {
		rows = append(rows, row{v})
	}
	var out bytes.Buffer
	if err := parquet.Write(&out, rows); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEachCorrectionNamesTheKeyThatUndoesIt(t *testing.T) {
	const onLoad = `<calcPr fullCalcOnLoad="1"/>`
	one := stored("1")
	for name, c := range map[string]struct {
		content      string
		evidence     Evidence
		now, earlier string
	}{
		"checksum":    {strings.Replace(sheetOf("", one+one, stored("777")+one), "777", "778", 1), Checksum, "fails its checksum", "[1 778] [1] []"},
		"no result":   {sheetOf("", one+one, "<c><f>1+1</f><v/></c>"+one), Formulas, `:3: column "a" holds formulas`, "[1 NaN] [1] []"},
		"no value":    {sheetOf("", one+one, `<c t="str"><f>1+1</f></c>`+one), Formulas, "never calculated", "[1 NaN] [1] []"},
		"placeholder": {sheetOf(onLoad, one+one, "<c><f>1+1</f><v>0</v></c>"+one), Formulas, "never calculated", "[1 0] [1] []"},
		"thousands":   {sheetOf("", typed("2.816")+one, typed("2.365,2")+one, stored("2.125")+one), Types, "[2816 2365.2 2.125]", "[2.816 2365.2 2.125] [1] []"},
		"code":        {sheetOf("", one+stored("1.1000000000000001"), one+typed("1.10")), Types, "[1.1 1.10]", "[1 1] [1.1000000000000001 1.10] []"},
		"marks":       {"t\n2\na\nrock\n1.1e21 1\n-1e21 1\n-9966699 1\n9e20 1\n", Marks, "[NaN NaN NaN 9e+20]", "[1.1e+21 -1e+21 -9.966699e+06 9e+20] [1] []"},
		"labels":      {"t\n2\na  m\nrock\tcode\n1 7\n", Header, "[1] [7]", "[1] [1] []"},
		"uint32":      {parquetOf[uint32](t, 4_000_000_000), Types, "[4e+09] [4000000000]", "[-2.94967296e+08] [-294967296] []"},
		"uint64":      {parquetOf[uint64](t, 1<<64-1), Types, "[18446744073709551615]", "[-1] [-1] []"},
		"int64":       {parquetOf[int64](t, 1<<53+1, 1<<53), Types, "[9007199254740993 9007199254740992]", "[9007199254740992] []"},
	} {
		if got := reading(t, c.content, Options{}); !strings.Contains(got, c.now) || !strings.Contains(got, c.evidence.Restore()) {
			t.Errorf("%s: got %s, want %s and its key", name, got, c.now)
		}
		if got := reading(t, c.content, Options{Ignore: []string{string(c.evidence)}}); !strings.HasSuffix(got, c.earlier) {
			t.Errorf("%s, ignored: got %s, want %s", name, got, c.earlier)
		}
	}
	if got := reading(t, "a\n1\n", Options{Ignore: []string{"headers"}}); !strings.Contains(got, `did you mean "header"`) {
		t.Errorf("got %s", got)
	}
}

func TestSoundFilesAreReadAsTheyAre(t *testing.T) {
	one := stored("1")
	for name, c := range map[string]struct{ content, want string }{
		"calculated zero":  {sheetOf("", one+one, "<c><f>1-1</f><v>0</v></c>"+one), "[1 0] [1] []"},
		"empty text":       {sheetOf("", one+one, `<c t="str"><f>""</f><v></v></c>`+one), "[1 NaN] [1] []"},
		"typed points":     {sheetOf("", one+one, typed("2.816")+one, typed("2.5")+one), "[1 2.816 2.5] [1] []"},
		"a literal sign":   {sheetOf("", `<c s="2"><v>0.5</v></c>`+one), "[0.5] [1] []"},
		"large in CSV":     {"a,rock\n2e21,1\n-9966699,1\n", "[2e+21 -9.966699e+06] [1] []"},
		"GSLIB commas":     {"t\n2\na\nrock\n1.5, 7\n2, 7\n", "[1.5 2] [7] []"},
		"GSLIB sodium":     {"t\n3\na\nrock\nNa\n1.5 7 0.1\n", "[1.5] [7] []"},
		"GSLIB year title": {"2024 model\n2 1 1 1\na\nrock\n1.5 7\n", "[1.5] [7] []"},
		"zip":              {zipped("d/", "", "__MACOSX/._m.csv", "\x00", "README.txt", "hello", "d/m.csv", "a,rock\n1,ox\n"), "[1] [ox] []"},
		"a block on top":   {"a,b,c,d,e,f,rock\nR,R,R,R,R,R,C\n1,2,3,4,5,6,Top\n2,2,3,4,5,6,Low\n", "[1 2] [Top Low] []"},
	} {
		if got := reading(t, c.content, Options{}); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestDoubtsAreSaid(t *testing.T) {
	one := stored("1")
	if got := reading(t, sheetOf("", "<c/>"+one, one+one, `<c s="1"><v>0.005</v></c>`+one), Options{}); !strings.Contains(got, "percentage") {
		t.Errorf("a late percentage: got %s", got)
	}
	if got := reading(t, sheetOf("", typed("2.816")+one), Options{Decimal: ","}); !strings.HasPrefix(got, "[2816]") {
		t.Errorf("model.decimal: got %s", got)
	}
	for rows, cut := range map[int]bool{excelRows - 2: false, excelRows - 1: true, excelRows: false} {
		f, err := Open(save(t, "a,b\n"+strings.Repeat("1,2\n", rows)), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := f.Read([]Want{{}}); err != nil || cut != strings.Contains(fmt.Sprint(f.Notes), "1,048,576") {
			t.Errorf("%d rows: got %q, %v", rows, f.Notes, err)
		}
		_ = f.Close()
	}
}

func TestFormatsThatAreNotReadAreNamed(t *testing.T) {
	const binary = "\x01\x00\x00\x00\x02\x03\x04\x05\x06\x07"
	for _, c := range []struct{ name, content, want string }{
		{"m", "AC1032\x00\x00\x00", "DWG"},
		{"m", "\x84\x83\x82\x81OMF-v0.9.0", "OMF 1"},
		{"m", zipped("index.json.gz", "", "1.parquet", ""), "OMF 2"},
		{"m.csv", "TBMS2.0\x00\x00", "Vulcan block model"},
		{"m", binary + "XMORIG  N   ", "Datamine"},
		{"m.DMX", binary, "Datamine"},
		{"m.dm.gz", gzipped(binary), "Datamine"},
		{"m.zip", zipped("pit.00t", binary), "Vulcan triangulation"},
		{"m.mdl", strings.Repeat("model header\n", 500) + binary, "Surpac block model"},
		{"m", "II*\x00\x08", "TIFF"},
		{"m", zipped("mimetype", "", "content.xml", ""), "OpenDocument"},
		{"m", zipped("[Content_Types].xml", "", "xl/workbook.bin", ""), "binary Excel"},
		{"m", zipped("a.csv", "", "b.csv", ""), `2 files ["a.csv" "b.csv"]`},
		{"m", "  0\r\nSECTION\r\n  2\r\nENTITIES\r\n", "DXF"},
		{"m", "<?xml version=\"1.0\"?>\n<LandXML>", "LandXML"},
		{"m", "# mesh\nv 1 2 3\nv 4 5 6\n", "triangle mesh"},
		{"table.dm", "x,y,z\n1,2,3\n", ""},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		if err := os.WriteFile(path, []byte(c.content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := readAll(path, Options{}); (err == nil) != (c.want == "") || err != nil && (!fault.Is(err) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s, %.12q: got %v, want %q", c.name, c.content, err, c.want)
		}
	}
}
