package table

// What a block model's header says of its grid: in lines above the column names,
// as Leapfrog writes it, or in rows below them, as Micromine does.

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Geometry is what a file states of its grid. Zero values are not stated.
type Geometry struct {
	Source  string // in words, such as "the GSLIB grid definition"; "" if the file states nothing
	Line    int
	Size    [3]float64  // of a parent block
	Origin  *[3]float64 // the lower outer corner of the first block
	Azimuth *float64    // of the y axis, in degrees clockwise from north
	Tilt    string      // in words, such as "dip 20"
	// Anchor is the point of its block that a row gives, in block sizes from the
	// centre: -0.5 is the lowest corner and 0.5 the highest.
	Anchor float64
	Unread []string // statements about the grid that were not understood
}

func (g *Geometry) setFirstCentre(centre [3]float64) {
	for axis := range centre {
		centre[axis] -= g.Size[axis] / 2
	}
	g.Origin = &centre
}

// AddTilt records a rotation about a level axis, unless it is none.
func (g *Geometry) AddTilt(name string, degrees float64) {
	if math.Abs(math.Remainder(degrees, 360)) > 1e-6 {
		g.Tilt = strings.TrimPrefix(fmt.Sprintf("%s, %s %g", g.Tilt, name, degrees), ", ")
	}
}

func asCounts(numbers []float64) (counts [3]int) {
	for axis, x := range numbers {
		if x < 1 || x > math.MaxInt32 || x != math.Trunc(x) {
			return [3]int{}
		}
		counts[axis] = int(x)
	}
	return counts
}

var (
	statement     = regexp.MustCompile(`^([\pL _()-]+?)\s*(?:[:=]|\s[-+]?\d)`)
	statedNumber  = regexp.MustCompile(`[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?`)
	decimalComma  = regexp.MustCompile(`(\d),(\d)`)
	aboutGeometry = regexp.MustCompile(`(?i)origin|origen|origem|rotat|rotaci|rotaç|azimut|bearing|plunge|\btilt|\bdip\b|corner|(block|cell)[ _]?(size|dim)`)
	idleWords     = strings.NewReplacer("parent", "", "model", "", "grid", "", "angle", "", "-", "")
)

// readPreamble reads lines such as "# block size: 10 10 5".
func (f *File) readPreamble(records []record) {
	var g Geometry
	var centre []float64
	for _, r := range records {
		text := Tidy(strings.Join(r.fields, " "))
		name, numbers := parseStatement(text)
		switch oneOf := func(count int, names ...string) bool { return len(numbers) == count && slices.Contains(names, name) }; {
		case oneOf(3, "blocksize", "cellsize", "blockdimensions", "blocksizes") && slices.Min(numbers) > 0:
			g.Size = [3]float64(numbers)
		case oneOf(3, "minimumcorner", "origin"):
			g.Origin = (*[3]float64)(numbers)
		case oneOf(3, "minimumcentroid"):
			centre = numbers
		case oneOf(1, "azimuth", "rotation"):
			g.Azimuth = &numbers[0]
		case oneOf(1, "dip", "plunge", "tilt"):
			g.AddTilt(name, numbers[0])
		case name == "sizeinblocks" && len(numbers) >= 3:
			f.Grid = asCounts(numbers[:3])
		case name == "rotationtype", strings.HasPrefix(name, "maximum"), oneOf(1, "pitch") && numbers[0] == 0:
			continue // they add nothing
		case name == "pitch", aboutGeometry.MatchString(text) && (numbers != nil || strings.Contains(key(text), "corner")):
			g.Unread = append(g.Unread, text)
		default:
			continue
		}
		if g.Source == "" {
			g.Source, g.Line = "the header", r.line
		}
	}
	if g.Origin == nil && centre != nil && (g.Azimuth == nil || *g.Azimuth == 0) && g.Size != [3]float64{} {
		g.setFirstCentre([3]float64(centre))
	}
	f.Geometry = g
}

// parseStatement parts "Parent block size (m): 10 x 10 x 5" into "blocksize" and its numbers.
func parseStatement(text string) (name string, numbers []float64) {
	if found := statement.FindStringSubmatch(text); found != nil {
		bare, _ := splitUnit(found[1])
		name, text = idleWords.Replace(key(bare)), text[len(found[1]):]
	}
	if strings.Count(text, ",") < 2 || len(strings.Fields(text)) > 3 {
		text = decimalComma.ReplaceAllString(text, "$1.$2")
	}
	for _, word := range statedNumber.FindAllString(text, -1) {
		if x, err := strconv.ParseFloat(word, 64); err == nil {
			numbers = append(numbers, x)
		}
	}
	return name, numbers
}

// leadingNumbers returns a record's first fields as numbers, or nil.
func (r record) leadingNumbers(count int) []float64 {
	if len(r.fields) < count {
		return nil
	}
	numbers := make([]float64, count)
	for i, field := range r.fields[:count] {
		if numbers[i], _ = Number(field); math.IsNaN(numbers[i]) {
			return nil
		}
	}
	return numbers
}

var (
	lowAnchor    = regexp.MustCompile(`bottom|lower|left|infer|^min|^bl$`)
	highAnchor   = regexp.MustCompile(`top|upper|right|super|^max|^tr$`)
	centreAnchor = regexp.MustCompile(`cent|middle|asis`)
)

// readMicromine reads the rows that Micromine puts under its row of types, and
// returns how many there are. The first gives origin and parent size for each
// axis in turn, and the point of a block that rows give. A rotated model has a
// second: its angles about z, x and y, and the pivot.
func (f *File) readMicromine(records []record, typed bool) int {
	if len(records) < 2 || records[0].used() != 7 {
		return 0
	}
	first, last := records[0], records[len(records)-1]
	numbers, word := first.leadingNumbers(6), key(first.fields[6])
	if numbers == nil || first.numbers != 6 || first.marks > 0 || min(numbers[1], numbers[3], numbers[5]) <= 0 {
		return 0
	}
	g := Geometry{Source: "the Micromine header", Line: first.line, Size: [3]float64{numbers[1], numbers[3], numbers[5]}, Origin: &[3]float64{numbers[0], numbers[2], numbers[4]}}
	switch {
	case lowAnchor.MatchString(word):
		g.Anchor = -0.5
	case highAnchor.MatchString(word):
		g.Anchor = 0.5
	case !centreAnchor.MatchString(word):
		g.Unread = []string{fmt.Sprintf("block position %s, taken as the centre", first.fields[6])}
	}
	// A block, too, can be six numbers and a word, but then so are those below it.
	standsOut := len(first.fields) < len(f.Names) || len(last.fields) > 6 && isNumber(last.fields[6]) || word == "bottom-left" || word == "top-right"
	if !standsOut || !typed && g.Unread != nil {
		return 0
	}
	rows := 1
	if angles := records[1].leadingNumbers(6); angles != nil && records[1].used() == 6 &&
		(len(records[1].fields) < len(f.Names) || !fitsWithin(angles[3:], g.Size)) {
		g.Azimuth, rows = &angles[0], 2
		g.AddTilt("rotation about x", angles[1])
		g.AddTilt("rotation about y", angles[2])
	}
	f.Geometry = g
	return rows
}

func fitsWithin(sizes []float64, parent [3]float64) bool {
	return slices.Min(sizes) > 0 && sizes[0] <= parent[0] && sizes[1] <= parent[1] && sizes[2] <= parent[2]
}
