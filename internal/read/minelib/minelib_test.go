package minelib_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/minelib"
	"github.com/pitplan/pitplan/mine"
)

const (
	sample = `NAME: two words
TYPE: PCPSP
NBLOCKS: 3
NPERIODS: 2
NDESTINATIONS: 2
NRESOURCE_SIDE_CONSTRAINTS: 1
NGENERAL_SIDE_CONSTRAINTS: 1
DISCOUNT_RATE: 0.25
OBJECTIVE_FUNCTION:
0 -1 -5.36e+19
1 -1.5 2
2 -2 100
RESOURCE_CONSTRAINT_LIMITS:
0 0 L 2
0 1 I 1 3
RESOURCE_CONSTRAINT_COEFFICIENTS:
1 1 0 1.25
2 1 0 -3
GENERAL_CONSTRAINT_COEFFICIENTS:
0 0 1 0 7
GENERAL_CONSTRAINT_LIMITS:
0 G 0.5
EOF
`
	samplePrec = "0 0\n1 0\n2 2 0 1\n"
)

type failer interface{ Fatal(args ...any) }

// save writes pairs of name and text, and returns the first path.
func save(t failer, dir string, files ...string) string {
	for pair := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, files[0])
}

func mustRead(t failer, path string) *minelib.Instance {
	in, err := minelib.Read(path, "")
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func zipped(text string) string {
	var data bytes.Buffer
	w := gzip.NewWriter(&data)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return data.String()
}

func TestEverySectionIsRead(t *testing.T) {
	got := mustRead(t, save(t, t.TempDir(), "a.pcpsp", sample, "a.prec", samplePrec)).Problem
	want := &mine.Problem{
		Name: "two words", Precedence: got.Precedence, Periods: 2, DiscountRate: 0.25,
		Destinations: []mine.Destination{{Name: "0"}, {Name: "1", Barred: []bool{true, false, false}}},
		Quantities: []mine.Quantity{
			{Name: "value", Amount: [][]float64{{-1, -1.5, -2}, {0, 2, 100}}, Price: []float64{1, 1}},
			{Name: "resource 0", Amount: [][]float64{nil, {0, 1.25, -3}}},
		},
		Rows: []mine.Row{
			{Name: "resource 0", Period: 0, Min: math.Inf(-1), Max: 2, Terms: []mine.Term{{Quantity: 1, Period: 0, Factor: 1}}},
			{Name: "resource 0", Period: 1, Min: 1, Max: 3, Terms: []mine.Term{{Quantity: 1, Period: 1, Factor: 1}}},
			{Name: "general 0", Period: 1, Min: 0.5, Max: math.Inf(1), Entries: []mine.Entry{{Period: 1, Amount: 7}}},
		},
	}
	if !reflect.DeepEqual(got, want) || !slices.Equal(got.Precedence.Needs(2, nil), []int32{0, 1}) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestWaysOfSavingGiveTheSameProblem(t *testing.T) {
	dir := t.TempDir()
	want := mustRead(t, save(t, dir, "a.pcpsp", sample, "a.prec", samplePrec)).Problem
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for name, change := range map[string]func(string) string{
		"gzip":           zipped,
		"CRLF":           replace("\n", "\r\n"),
		"CR":             replace("\n", "\r"),
		"BOM":            func(s string) string { return "\ufeff" + s },
		"tabs, colons":   replace(" 0", "\t0", " 1", " : 1"),
		"comments":       replace("\nOBJ", "\n\n  % note\nOBJ", " 100\n", " 100 % rich\n"),
		"spaces in keys": replace("_", " "),
		"lower case":     strings.ToLower,
		"no last end":    strings.TrimSpace,
		"any order":      replace(samplePrec, "2 2 0 1\n0 0\n1 0\n", "1 -1.5 2\n2 -2 100", "2.0 -2 +1e2\n1 -1.50 2."),
		"long comment":   func(s string) string { return "%" + strings.Repeat("x", 300_000) + "\n" + s },
		"UTF-16": func(s string) string {
			s, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s)
			return s
		},
	} {
		in, err := minelib.Read(save(t, dir, "a.pcpsp", change(sample), "a.prec", change(samplePrec)), "")
		if err != nil || !reflect.DeepEqual(in.Problem, want) {
			t.Errorf("%s: got %+v, %v", name, in, err)
		}
	}
}

func TestFaultsNameFileLineAndCause(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct{ old, replacement, want string }{
		{"EOF\n", "", "a.pcpsp:22: the file ends within GENERAL_CONSTRAINT_LIMITS"},
		{"EOF\n", "EOF\n1 2\n", "a.pcpsp:24: there is more after EOF"},
		{"0 1 I 1 3\n", "", "a.pcpsp:13: resource 0 in period 1 has no limit"},
		{"0 G 0.5\n", "", "a.pcpsp:21: general row 0 has no limit"},
		{"0 1 I 1 3", "0 0 G 1", "a.pcpsp:15: resource 0 in period 0 already has a limit, on line 14"},
		{"I 1 3", "I 3 1", "a.pcpsp:15: nothing lies between"},
		{"I 1 3", "E 1", `a.pcpsp:15: "E" is not a kind of limit`},
		{"0 0 L 2", "0 0 L", "a.pcpsp:14: the maximum is missing"},
		{"0 0 L 2", "0 2 L 2", "a.pcpsp:14: there is no period 2"},
		{"2 1 0 -3", "3 1 0 -3", "a.pcpsp:18: there is no block 3"},
		{"2 1 0 -3", "1 1 0 -3", "a.pcpsp:18: block 1 already has an amount"},
		{"2 -2 100", "2 -2 NaN", `a.pcpsp:12: the value "NaN" is not a number`},
		{"2 -2 100", "2 -2 1,5", `a.pcpsp:12: the value "1,5" is not a number`},
		{"2 -2 100", "2 -2 Inf", "a.pcpsp:12: the value +Inf is too large"},
		{"2 -2 100", "2 -2 100 4", `a.pcpsp:12: "4" is one field too many`},
		{"2 -2 100", "1 -2 100", "a.pcpsp:12: block 1 already has a value"},
		{"2 -2 100", "1.5 -2 100", "a.pcpsp:12: the block is 1.5"},
		{"2 -2 100\n", "", "a.pcpsp:9: block 2 has no value"},
		{"NBLOCKS: 3", "NBLOCKS: 2000000000", "a.pcpsp:3: NBLOCKS is 2000000000"},
		{"NBLOCKS: 3", "NBLOCKS: 150000000", "a.pcpsp:3: NBLOCKS promises far more"},
		{"NBLOCKS: 3", "NBLOKS: 3", "a.pcpsp:3: \"NBLOKS\" is neither a MineLib key nor a number; did you mean NBLOCKS?"},
		{"NPERIODS: 2\n", "", "a.pcpsp:8: the header has no NPERIODS"},
		{"TYPE: PCPSP", "TYPE: CPIT", "a.pcpsp:5: a CPIT problem has one destination"},
		{"0.25", "-0.25", "a.pcpsp:8: the discount rate is -0.25"},
		{"EOF", "NPERIODS: 3", "a.pcpsp:23: NPERIODS belongs in the header"},
		{"2 2 0 1\n", "2 2 0 9\n", "a.prec:3: there is no block 9"},
		{"2 2 0 1\n", "2 2 0 -1\n", "a.prec:3: there is no block -1"},
		{"2 2 0 1\n", "2 2 0 18446744073709551617\n", "a.prec:3: there is no block 1844"},
		{"2 2 0 1\n", "2 2 0", "a.prec:3: block 2 should have 2 predecessors, but has 1"},
		{"2 2 0 1\n", "", "a.prec:2: the file ends with no line for block 2"},
		{"2 2 0 1\n", "1 0\n", "a.prec:3: block 1 already has a line"},
	} {
		change := strings.NewReplacer(c.old, c.replacement).Replace
		_, err := minelib.Read(save(t, dir, "a.pcpsp", change(sample), "a.prec", change(samplePrec)), "")
		if !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v\nwant %s", err, c.want)
		}
	}
}

func TestEveryCutIsNoticed(t *testing.T) {
	dir := t.TempDir()
	for name, whole := range map[string]string{
		"a.pcpsp": strings.TrimSpace(sample), "a.pcpsp.gz": zipped(sample), "a.upit": "TYPE: UPIT\nNBLOCKS: 3\nOBJECTIVE_FUNCTION:\n0 1\n1 2\n2 345\n",
	} {
		mustRead(t, save(t, dir, name, whole, "a.prec", samplePrec))
		for cut := range len(whole) {
			_, err := minelib.Read(save(t, dir, name, whole[:cut]), "")
			if f, ok := errors.AsType[*fault.Error](err); !ok || f.Line == 0 {
				t.Errorf("%s cut at %d: got %v, want a fault with a line", name, cut, err)
			}
		}
	}
}

func TestDamagedFilesGiveAFaultOrAValidProblem(t *testing.T) {
	dir := t.TempDir()
	scrap := rapid.SampledFrom([]string{"", " ", "\n", "\r", "0", "9", "-", ".", "e", "%", "\x00", "\xff", "1e308", "inf", "EOF", "4000000000", "0 0 0\n"})
	rapid.Check(t, func(t *rapid.T) {
		texts := []string{sample, samplePrec}
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			text := &texts[rapid.IntRange(0, 1).Draw(t, "file")]
			at := len(*text) - rapid.IntRange(0, len(*text)).Draw(t, "at")
			*text = (*text)[:at] + scrap.Draw(t, "scrap") + (*text)[min(at+rapid.IntRange(0, 2).Draw(t, "lost"), len(*text)):]
		}
		in, err := minelib.Read(save(t, dir, "a.pcpsp", texts[0], "a.prec", texts[1]), "")
		if err == nil {
			err = in.Problem.Validate()
		}
		if err != nil && !fault.Is(err) {
			t.Fatal(err)
		}
	})
}

// Thousands of lines make fields and CRLFs straddle the scanner's chunks.
func TestLargeFileKeepsItsNumbersAndLineCount(t *testing.T) {
	const blocks = 30_000
	var problem, prec strings.Builder
	fmt.Fprintf(&problem, "TYPE: UPIT\r\nNBLOCKS: %d\r\nOBJECTIVE_FUNCTION:\r\n", blocks)
	want := make([]float64, blocks)
	for b := range blocks {
		text := strconv.FormatFloat(math.Tan(float64(b))*1e3, 'f', b%18, 64)
		want[b], _ = strconv.ParseFloat(text, 64)
		fmt.Fprintf(&problem, "%d %s\r\n", b, text)
		fmt.Fprintf(&prec, "%d 2 %d %d\r\n", b, b/2, b/3)
	}
	dir := t.TempDir()
	p := mustRead(t, save(t, dir, "a.upit", problem.String(), "a.prec", prec.String())).Problem
	for b := range int32(blocks) {
		if p.Value(int(b), 0, 0) != want[b] || !slices.Equal(p.Precedence.Needs(b, nil), []int32{b / 2, b / 3}) {
			t.Fatalf("block %d has value %v, want %v, and needs %v", b, p.Value(int(b), 0, 0), want[b], p.Precedence.Needs(b, nil))
		}
	}
	if _, err := minelib.Read(save(t, dir, "a.upit", problem.String()+"x"), ""); err == nil || !strings.Contains(err.Error(), ":30004:") {
		t.Errorf("got %v, want a fault in line 30004", err)
	}
}

func TestVariantsFindTheirMinesFiles(t *testing.T) {
	dir := t.TempDir()
	path := save(t, dir, "big_pit_blend.pcpsp.gz", "", "big.prec", "", "big_pit.prec.gz", "", "big.blocks", "")
	want := minelib.Files{Problem: path, Prec: filepath.Join(dir, "big_pit.prec.gz"), Blocks: filepath.Join(dir, "big.blocks")}
	if got, err := minelib.Find(path, ""); got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := minelib.Find(save(t, dir, "bigger.cpit", ""), ""); !fault.Is(err) || !strings.Contains(err.Error(), "--prec") {
		t.Errorf("got %v, want advice to use --prec", err)
	}
}

func TestLocate(t *testing.T) {
	locate := func(blocks string) (s site.Site, warnings []string) {
		warnings = mustRead(t, save(t, t.TempDir(), "a.pcpsp", sample, "a.prec", samplePrec, "a.blocks", blocks)).Locate(&s)
		return s, warnings
	}
	s, warnings := locate("2 107.5 -5 30 FRWS 1\n0 102.5 -5 40 x\n1 117.5 -5 40\n")
	if len(warnings) > 0 || s.Grid.Count != [3]int{4, 1, 2} || s.Coordinates(1) != [3]float64{117.5, -5, 40} || s.Index(2) != [3]int{1, 0, 0} {
		t.Errorf("got grid %+v, cells %v and warnings %q", s.Grid, s.Cells, warnings)
	}
	for blocks, want := range map[string]string{
		"0 0 0 0\n1 0 0 1\n":                 "no line for block 2",
		"0 0 0 0\n1 0 0 1\n2 0 0 1\n":        "blocks 1 and 2 are in the same place",
		"0 0 0 0\n1 1 1 1\n2 9999 9999 99\n": "more than 200000000 cells",
	} {
		if s, warnings := locate(blocks); s.Grid != nil || len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("got %q, want %q and no grid", warnings, want)
		}
	}
}
