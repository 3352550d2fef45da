package table

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pitplan/pitplan/internal/fault"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

// readAll reads every column: the one called rock as text, the rest as numbers.
func readAll(path string, o Options) (*Table, error) {
	f, err := Open(path, o)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	wanted := make([]Want, len(f.Names))
	for i := range wanted {
		wanted[i] = Want{Index: i, Text: i == f.Find("rock")}
	}
	return f.Read(wanted)
}

func show(t *Table) string {
	var parts []string
	for _, c := range t.Columns {
		var labels []string
		for _, code := range c.Codes {
			labels = append(labels, c.Labels[code])
		}
		if parts = append(parts, strings.ToLower(c.Name)); labels != nil {
			parts = append(parts, fmt.Sprint(labels))
		} else {
			parts = append(parts, fmt.Sprint(c.Numbers))
		}
	}
	return strings.Join(parts, " ")
}

const (
	header = "x,y,z,au,rock\n"
	rows   = "1005,-2.5,10,0.125,óxido\n1015,-2.5,10,1.25,fresh\n1025,7.5,20,-,fresh\n"
	clean  = header + rows
	want   = "x [1005 1015 1025] y [-2.5 -2.5 7.5] z [10 10 20] au [0.125 1.25 NaN] rock [óxido fresh fresh]"
)

func swap(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func savedForms() map[string]string {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy, text string) string {
		return encoded(unicode.UTF16(order, bom), text)
	}
	return map[string]string{
		"clean":               clean,
		"no final newline":    strings.TrimSpace(clean),
		"BOM":                 "\ufeff" + clean,
		"UTF-16":              utf16(unicode.LittleEndian, unicode.UseBOM, swap(clean, ",", "\t", "\n", "\r\n")),
		"UTF-16 unmarked":     utf16(unicode.BigEndian, unicode.IgnoreBOM, clean),
		"UTF-32":              encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":        encoded(charmap.Windows1252, clean),
		"gzip":                gzipped(utf16(unicode.LittleEndian, unicode.UseBOM, clean)),
		"CRLF":                swap(clean, "\n", "\r\n"),
		"CR":                  swap(clean, "\n", "\r"),
		"CR CR LF":            swap(clean, "\n", "\r\r\n"),
		"Ctrl-Z":              clean + "\x1a",
		"upper-case header":   strings.ToUpper(header) + rows,
		"decimal commas":      swap(clean, ",", ";", ".", ","),
		"quoted commas":       header + "1005,\"-2,5\",10,\"0,125\",óxido\n1015,\"-2,5\",10,\"1,25\",fresh\n1025,\"7,5\",20,,fresh\n",
		"thousands":           swap(clean, "1005", `"1,005"`, "1015", `"1,015.0"`, "1025", "1 025"),
		"European thousands":  swap(swap(clean, ",", ";", ".", ","), "1005", "1.005", "1015", "1.015,00"),
		"other notations":     swap(clean, "1005", "+1.005E+03", "1015", "1.015D3", "-2.5,10,0", "−2.5,10.,", "-2.5,10,1", "(2.5),010,1"),
		"pipes":               swap(clean, ",", " | "),
		"aligned":             "  " + swap(clean, ",", "  \t ", "\n", " \n  "),
		"spaces and commas":   swap(clean, ",", " ", ".", ","),
		"padded":              swap(clean, ",", " , "),
		"all quoted":          `"` + strings.TrimSuffix(swap(clean, ",", `","`, "\n", "\"\r\n\""), `"`),
		"trailing delimiters": swap(clean, "\n", ",,\n"),
		"blank rows":          "\n" + swap(clean, "\n", "\n\n,,,,\n  \n"),
		"sep line":            "sep=;\n" + swap(clean, ",", ";"),
		"titles":              "Block model, June 2024\nOrigin,1000,-5,0\n\n" + clean,
		"padded title":        "Block model,,,,\n" + clean,
		"title of five words": "Our block model for June\n" + swap(clean, ",", " "),
		"comments":            "# made by a \"script\n#a,b,c,d,e\n" + swap(clean, "óxido\n", "óxido\n  # a note, in passing\n"),
		"commented header":    "# " + swap(clean, ",", " "),
		"types and units":     header + "float,float,float,float,text\nm,m,m,g/t,-\n" + rows,
		"captioned rows":      header + "Variable types:,,,float,name\nVariable defaults:,,,-99,air\n" + rows,
		"1e30":                swap(clean, ",-,", ",-1.0E+30,"),
		"NA":                  swap(clean, ",-,", ",#N/A,"),
		"GSLIB":               "2024 model\n5\nx\ny\nz\nau\nrock\n" + swap(rows, ",", "  "),
		"GSLIB with a grid":   "\n5 3 1 1\r\nx\r\ny\r\nz\r\nau\r\nrock\r\n" + swap(rows, ",", "\t"),
	}
}

func TestEveryFormGivesTheCleanTable(t *testing.T) {
	for name, text := range savedForms() {
		got, err := readAll(save(t, text), Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if show(got) != want {
			t.Errorf("%s: got %s", name, show(got))
		}
	}
}

func TestOptionsAndOddTables(t *testing.T) {
	for _, c := range []struct {
		text string
		o    Options
		want string
	}{
		{encoded(charmap.Windows1251, "a,rock\n1,руда\n"), Options{Encoding: "windows-1251"}, "a [1] rock [руда]"},
		{"a;b\n1.234;5\n", Options{Decimal: ","}, "a [1234] b [5]"},
		{"a:b\n1:2\n", Options{Delimiter: ":"}, "a [1] b [2]"},
		{"x,y\n2020,2021\n1,2\n", Options{HeaderLine: 2}, "2020 [1] 2021 [2]"},
		{"1 2\n3 4\n", Options{}, "column 1 [1 3] column 2 [2 4]"},
		{",a\n0,1.234\n", Options{}, "column 1 [0] a [1.234]"},
		{"block,period\n", Options{}, "block [] period []"},
		{"a,rock\n1,\"say \"\"hi\"\",\nagain\"\n2,5\" core\n", Options{}, "a [1 2] rock [say \"hi\",\nagain 5\" core]"},
		{"a,b\n#N/A,1\n2,3\n", Options{}, "a [NaN 2] b [1 3]"},
		{"a\tb\trock\n1\t\tzone 1\n2\t3\tzone 2\n", Options{}, "a [1 2] b [NaN 3] rock [zone 1 zone 2]"},
		{"a;b\n" + strings.Repeat("\n", 2*sampleBytes/3) + "1;1,125\n2;0,5\n", Options{}, "a [1 2] b [1.125 0.5]"},
	} {
		got, err := readAll(save(t, c.text), c.o)
		if err != nil {
			t.Errorf("%.60q: %v", c.text, err)
		} else if show(got) != c.want {
			t.Errorf("%.60q: got %s", c.text, show(got))
		}
	}
}

func TestFaultsNameLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "is empty",
		"\x00\x01\x02\x00\x00\x00\x07\x00\x00": "binary file",
		"\xd0\xcf\x11\xe0":                     "Excel workbook",
		"PK\x03\x04":                           "damaged or incomplete zip or xlsx",
		"PAR1 and no more":                     "not a readable Parquet",
		gzipped(clean)[:40]:                    "incomplete gzip",
		clean + "1,2,3":                        ":5: the row has 3 fields",
		clean + "1,2,3,0,5,ox":                 ":5: the row has 6 fields",
		swap(clean, ",", " ") + "1 2 3 4 \n":   ":5: the row has 4 fields",
		clean + clean:                          `:5: "x" in column "x" is not a number; remove the repeated header`,
		swap(clean, "0.125", "<0.01"):          `:2: "<0.01" in column "au" is not a number`,
		swap(clean, "1.25", "#DIV/0!"):         `:3: "#DIV/0!"`,
		clean + `1,2,3,"0,1,2",ox`:             `:5: "0,1,2" in column "au" is not a number`,
		swap(clean, "1005", "#REF!"):           `:2: "#REF!"`,
		swap(clean, "fresh", `"fresh`):         ":3: a quote",
		"a;b\n1;2\n1.234;5\n":                  `:3: "1.234" may have a decimal mark`,
		"a\tb\n1,234\t5\n":                     `:2: "1,234" may have a decimal mark`,
		"a,rock\n1,\"two\nlines\"\nx,y\n":      `:4: "x"`,
		clean + strings.Repeat("9", 9<<20):     ":5: the row never ends",
	} {
		if _, err := readAll(save(t, text), Options{}); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

func TestFindAndUnits(t *testing.T) {
	f, err := Open(save(t, "_EAST,EAST,Centroid Y,Au (g/t),cu\nm,m,m,,%\n5,1,2,3,4\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	got := []int{f.Find("east"), f.Find("_east"), f.Find("yc", "centroid_y"), f.Find("AU"), f.Find("zn")}
	if !slices.Equal(got, []int{1, 0, 2, 3, -1}) || !slices.Equal(f.Units, []string{"m", "m", "m", "g/t", "%"}) {
		t.Errorf("found %v, units %q", got, f.Units)
	}
}

func TestRowsLinesAndLabelsSurviveChunks(t *testing.T) {
	const count = 60_000
	var text strings.Builder
	text.WriteString("x,y,rock\n")
	lines, line := make([]int, count), 2
	label := func(row int) string { return []string{"é", "a\nb", "c,d"}[row%3] + fmt.Sprint(row/7000) }
	for row := range count {
		if row%1000 == 999 {
			text.WriteString("# note, \"unclosed\n")
			line++
		}
		fmt.Fprintf(&text, "%d,%g,\"%s\"\n", row, math.Sqrt(float64(row)), label(row))
		lines[row], line = line, line+1+strings.Count(label(row), "\n")
	}
	got, err := readAll(save(t, text.String()), Options{})
	if err != nil || got.Rows != count {
		t.Fatal(err)
	}
	for row := range count {
		x, y, rock := got.Columns[0].Numbers[row], got.Columns[1].Numbers[row], got.Columns[2].Labels[got.Columns[2].Codes[row]]
		if x != float64(row) || y != math.Sqrt(x) || rock != label(row) || got.Line(row) != lines[row] {
			t.Fatalf("row %d on line %d: got %v, %v, %q on line %d", row, lines[row], x, y, rock, got.Line(row))
		}
	}
	_, err = readAll(save(t, swap(text.String(), "\n30000,", "\nfirst,", "\n50000,", "\nsecond,")), Options{})
	if err == nil || !strings.Contains(err.Error(), fmt.Sprintf(`:%d: "first"`, lines[30000])) {
		t.Errorf("got %v", err)
	}
}

func TestTextKeepsCharactersWholeAcrossReads(t *testing.T) {
	want := strings.Repeat("añ€𝄞\n", 3000)
	text, err := OpenText(save(t, want+"caf\xe9"), "")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = text.Close() }()
	if got, err := io.ReadAll(iotest.OneByteReader(text)); err != nil || string(got) != want+"café" {
		t.Errorf("the text changed: %v", err)
	}
	if got, err := ReadText(save(t, gzipped(want))); err != nil || string(got) != want {
		t.Errorf("the gzipped text changed: %v", err)
	}
}

func readValues(path string, count int) (*ValueGrid, error) {
	f, err := Open(path, Options{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	if !f.Headless && len(f.Names) > 1 {
		return nil, fault.At(path, 0, "is a table of %q", f.Names)
	}
	return f.ReadValues(count)
}

func TestValueGrids(t *testing.T) {
	const plain = "-999\n2.5\n0\n1000\n-3\n6\n"
	for _, text := range []string{
		plain, "\ufeff" + swap(plain, "\n", "\r\n\r\n"), gzipped(plain), swap(plain, ".", ","), swap(plain, "\n", ",\n"),
		"Block values for 2024\n# x fastest\n" + plain, "Values, in dollars\n" + plain, "title\n1\nvalue\n" + plain,
		"-999 2.5 0\n1e3 -3 6", "-999,2.5,0\n1000,-3,6", "-999;2,5;NaN\n1000;-3;6", swap(plain, "\n", " "),
		swap(plain, "1000", `"1,000.0" # rich`),
	} {
		if got, err := readValues(save(t, text), 6); err != nil || !slices.Equal(got.Values, []float64{-999, 2.5, 0, 1000, -3, 6}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		plain + "7":                "holds 7 values",
		plain[5:]:                  "holds 5 values",
		swap(plain, "-3", "#REF!"): `:5: "#REF!" is not a number`,
	} {
		if _, err := readValues(save(t, text), 6); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	for _, separator := range []string{"\n", " "} {
		var text strings.Builder
		for i := range 100_000 {
			fmt.Fprint(&text, i, separator)
		}
		got, err := readValues(save(t, text.String()+"-"), 100_001)
		if err != nil || got.Missing != 1 || got.FirstMissing != strings.Count(text.String(), "\n")+1 || !slices.IsSorted(got.Values[:100_000]) {
			t.Errorf("a long grid split by %q was misread: %v", separator, err)
		}
	}
}
