package surface

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

// Options says how to read a surface, and where the model lies. Comments give the plan key that messages name.
type Options struct {
	// Key is the plan key that names the file. "" is model.surface.
	Key string
	// Columns (model.surface_columns) gives the order of a point list, a letter for each column, as in PNEZD.
	Columns string
	// Layers (model.surface_layers) are the layers of a DXF file to read. Nil is all.
	Layers []string
	// Ignore (model.ignore) is as in table.Options.
	Ignore []string

	// Place returns a map position as shares of the model's two sides, from 0 to 1 inside it. It is required.
	Place func(x, y float64) (u, v float64)
	// Missing reports the marks for no elevation in a point list, and Elevation
	// converts its third coordinate, which may be a depth. Both are required.
	Missing   func(z float64) bool
	Elevation func(z float64) float64
}

type reader struct {
	Options
	*Surface
	path string
	span box // of all that was read, as Place gives it
}

func (r *reader) placed(p point) box {
	u, v := r.Place(p[0], p[1])
	return box{u, v, u, v}
}

// Read reads a surface, whose format is told from its content. It also returns the least
// and the greatest place that the surface reaches, as Options.Place gives them. Its errors are faults.
func Read(path string, o Options) (s *Surface, low, high [2]float64, err error) {
	o.Key = cmp.Or(o.Key, "model.surface")
	r := &reader{Options: o, Surface: &Surface{}, path: path, span: boxOf()}
	f := detect(path)
	switch {
	case o.Layers != nil && f.name != dxfName:
		err = fault.Key(path, o.Key+"_layers", "the surface is %s, which has no layers", f.name).Fixf("remove the key")
	case o.Columns != "" && f.name != listName:
		err = fault.Key(path, o.Key+"_columns", "the surface is %s, which has no columns", f.name).Fixf("remove the key")
	default:
		err = f.read(r)
	}
	if err != nil {
		return nil, low, high, err
	}
	return r.Surface, [2]float64(r.span[:2]), [2]float64(r.span[2:]), nil
}

// Files lists a surface's file, and the other half of a format that comes as a pair.
func Files(path string) []string {
	if f := detect(path); f.partner != nil {
		if partner := f.partner(path); exists(partner) {
			return []string{path, partner}
		}
	}
	return []string{path}
}

type format struct {
	name    string
	read    func(*reader) error
	partner func(path string) string
}

const (
	dxfName  = "a DXF file"
	listName = "a list of points"
	// headSize is enough of a file to pass the comments at its top.
	headSize = 1 << 16
)

var (
	dxfStart    = regexp.MustCompile(`(?i)^\s*(999[ \t\r]*\n.*\n\s*)*0\s*\n\s*SECTION\s`)
	esriStart   = regexp.MustCompile(`(?i)^\s*(ncols|nrows|[xy]ll(corner|center)|cellsize)[ \t]+[-+\d.]`)
	surferStart = regexp.MustCompile(`^\s*DSAA\s`)
	objVertex   = regexp.MustCompile(`(?m)^v([ \t]+[-+.\deE]+){3}`)
	dtmTriangle = regexp.MustCompile(`(?im)^\s*TRISOLATION\s*,|\A[^,\n]*\.str\s*,.*\n\s*0\s*,.*END`)
	// A string file has a line of its name and date, and then an axis record: string 0, with two points.
	stringStart = regexp.MustCompile(`^[^,\n]*,\s*(\d+[-/ ]\w+[-/ ]\d+\s*)?,.*\n\s*0\s*(,\s*[-+.\d]+\s*){6},?[ \t\r]*\n`)
)

func detect(path string) format {
	list := format{name: listName, read: (*reader).readList}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return list // a pipe can be read only once
	}
	raw, text := head(os.Open(path)), head(table.OpenText(path, ""))
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case bytes.HasPrefix(raw, []byte(binaryDXF)):
		return format{name: dxfName, read: (*reader).readBinaryDXF}
	case dxfStart.Match(text):
		return format{name: dxfName, read: (*reader).readTextDXF}
	case bytes.HasPrefix(raw, []byte("DSBB")), bytes.HasPrefix(raw, []byte("DSRB")):
		return format{name: "a Surfer grid", read: (*reader).readBinarySurfer}
	case surferStart.Match(text):
		return format{name: "a Surfer grid", read: (*reader).readTextSurfer}
	case extension == ".flt":
		return format{"an ESRI grid", (*reader).readBinaryESRI, esriHeaderOf}
	case esriStart.Match(text):
		return format{name: "an ESRI grid", read: (*reader).readTextESRI}
	case dtmTriangle.Match(text), extension == ".dtm" && (text == nil || exists(stringsOf(path))):
		return format{"a Surpac DTM", (*reader).readDTM, stringsOf}
	case stringStart.Match(text), extension == ".str" && (text == nil || bytes.Contains(text, []byte("\n0,"))):
		return format{name: "a Surpac string file", read: (*reader).readStrings}
	case objVertex.Match(text), extension == ".obj" && bytes.HasPrefix(text, []byte("#")):
		return format{name: "an OBJ file", read: (*reader).readOBJ}
	}
	return list
}

// head returns the start of a file, or nil. The reader that follows reports any error.
func head(file io.ReadCloser, err error) []byte {
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	data, _ := io.ReadAll(io.LimitReader(file, headSize))
	return data
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// beside returns the file of the same name with another extension, in whichever letter case it exists.
func beside(path, extension string) string {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if upper := stem + strings.ToUpper(extension); !exists(stem+extension) && exists(upper) {
		return upper
	}
	return stem + extension
}

// lines streams a text file, and keeps its first fault.
type lines struct {
	path    string
	scanner *bufio.Scanner
	line    int
	err     error
}

// maxLine holds a whole grid that was written on one line.
const maxLine = 1 << 30

// scan hands a file's lines to read.
func scan(path string, read func(*lines)) error {
	text, err := table.OpenText(path, "")
	if err != nil {
		return err
	}
	defer func() { _ = text.Close() }()
	l := &lines{path: path, scanner: bufio.NewScanner(text)}
	l.scanner.Buffer(make([]byte, headSize), maxLine)
	read(l)
	if err := l.scanner.Err(); fault.Is(err) {
		return err
	} else if err != nil {
		return fault.Unreadable(path, err)
	}
	return l.err
}

// next returns the next line, trimmed. There is none after a fault.
func (l *lines) next() (string, bool) {
	if l.err != nil || !l.scanner.Scan() {
		return "", false
	}
	l.line++
	return strings.TrimSpace(l.scanner.Text()), true
}

func (l *lines) fail(format string, args ...any) {
	if l.err == nil {
		l.err = fault.At(l.path, l.line, format, args...).Fixf("export the surface again")
	}
}

// number reads a finite number. No format here groups thousands, so a comma is a decimal mark.
func (l *lines) number(text string) float64 {
	x, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		l.fail("%.40q is not a number", text)
		return 0
	}
	return x
}
