package table

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
)

// MaxRows is the most rows that a table may have.
const MaxRows = 200_000_000

// excelRows is the height of a sheet. Excel drops the rest of a longer file.
const excelRows = 1 << 20

// File is a table whose header has been read. Its errors are faults.
type File struct {
	Path   string
	Format string   // in words, such as "comma-separated text, UTF-16"
	Names  []string // "column 1" and so on when the file has no header
	Units  []string // from the name's brackets or a row below it; "" where there is none
	// Headless reports that the file starts with its data.
	Headless bool
	// Grid holds the dimensions that the header gives, if any.
	Grid     [3]int
	Geometry Geometry
	// Notes tells the user of doubts. It is complete after reading.
	Notes []string

	source     source
	options    Options
	shortNames []string // of GSLIB labels; "" where a label is just a name
	gslibMarks bool
	head       bool // only the first rows are wanted
}

// source is a format.
type source interface {
	read(wanted []Want) (*Table, error)
	close() error
}

// Open reads a file's header. The format is told from the content.
func Open(path string, o Options) (*File, error) {
	magic, err := readMagic(path)
	if err != nil {
		return nil, fault.Unreadable(path, err)
	}
	if err := o.checkIgnore(path); err != nil {
		return nil, err
	}
	f := &File{Path: path, options: o}
	switch {
	case string(magic) == zipMagic && isWorkbook(path):
		f.source, err = openWorkbook(f, o)
	case o.Sheet != "" && byMagic(path, magic) == nil:
		err = fault.Key(path, "model.sheet", "the file is not a workbook").Fixf("remove the key")
	case bytes.HasPrefix(magic, []byte("PAR1")):
		f.source, err = openParquet(f)
	default:
		f.source, err = openDelimited(f, o)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// readMagic returns a file's first bytes. A pipe can be read only once, so it
// gives none, and is taken for text.
func readMagic(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, 4))
}

// Find returns the index of the first of the names that the file has, whatever
// the letter case, spaces, underscores and unit in brackets, or -1.
func (f *File) Find(names ...string) int {
	for _, name := range names {
		if found := f.FindAll(name); len(found) > 0 {
			return found[0]
		}
	}
	return -1
}

// FindAll returns every column that fits a name equally well.
func (f *File) FindAll(name string) []int {
	wanted := key(name)
	for _, fits := range []func(have string) bool{
		func(have string) bool { return have == name },
		func(have string) bool { return key(have) == wanted },
		func(have string) bool { bare, _ := splitUnit(have); return key(bare) == wanted },
	} {
		var found []int
		for i, have := range f.Names {
			if fits(have) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	var found []int
	for i, short := range f.shortNames {
		if short != "" && key(short) == wanted {
			found = append(found, i)
		}
	}
	return found
}

// Read reads the wanted columns of every row. It may be called once.
func (f *File) Read(wanted []Want) (*Table, error) {
	wanted = slices.Clone(wanted)
	var distinct []Want
	for i, want := range wanted {
		if want.Lenient && slices.Contains(wanted, Want{Index: want.Index}) {
			want.Lenient, wanted[i].Lenient = false, false // a column is parsed once, the stricter way
		}
		if !slices.Contains(distinct, want) {
			distinct = append(distinct, want)
		}
	}
	t, err := f.source.read(distinct)
	if err != nil {
		return nil, err
	}
	for _, column := range t.Columns {
		f.replaceGSLIBMarks(column.Name, column.Numbers, math.NaN())
	}
	f.noteFullSheet(t)
	columns := make([]Column, len(wanted))
	for i, want := range wanted {
		columns[i] = t.Columns[slices.Index(distinct, want)]
	}
	return &Table{Rows: t.Rows, Columns: columns, runs: t.runs}, nil
}

// noteFullSheet warns of a table that ends where a sheet does. Parquet has no line for its header.
func (f *File) noteFullSheet(t *Table) {
	if t.Rows > 0 && (t.Line(t.Rows-1) == excelRows && f.Format != parquetFormat || t.Rows == excelRows-1) {
		f.notef("the table ends at row 1,048,576, which is Excel's last, so a spreadsheet has probably cut it short; export it again without one")
	}
}

func (f *File) notef(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// headRows is about how many rows ReadHead reads.
const headRows = 1000

// ReadHead takes the place of Read when the first rows are enough.
func (f *File) ReadHead(wanted []Want) (*Table, error) {
	f.head = true
	return f.Read(wanted)
}

// Close releases the file.
func (f *File) Close() error { return f.source.close() }

func (f *File) checkRows(rows int64) error {
	if rows > MaxRows {
		return fault.At(f.Path, 0, "has more than %d rows, which is the limit", MaxRows).Fixf("export a smaller part, or larger blocks")
	}
	return nil
}

// guard turns a panic in a library that decodes a damaged file into a fault.
func (f *File) guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fault.At(f.Path, 0, "is damaged (%v)", cause).Fixf("export it again")
	}
}

func (f *File) damaged(format string, err error) error {
	return fault.At(f.Path, 0, "is not a readable %s file (%v)", format, err).Fixf("export it again, or save it as CSV")
}
