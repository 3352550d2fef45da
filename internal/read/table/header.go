package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/pitplan/pitplan/internal/fault"
)

// Limits on the look at the top of a file.
const (
	sampleRecords = 400
	maxUnitRows   = 5
)

// record is a row near the top of a file, which may be a title, header or data.
type record struct {
	fields  []string
	line    int
	offset  int  // in the text
	comment bool // it starts with "#", which fields leaves out
	joined  bool // no space follows that "#", so it may be part of a value, as in #REF!

	filled, numbers, marks int // fields that are not empty; are numbers; are missing-value marks
}

func newRecord(fields []string, line, offset int) record {
	r := record{fields: fields, line: line, offset: offset}
	if len(fields) > 0 && strings.HasPrefix(fields[0], "#") && !isMissingMark([]byte(fields[0])) {
		r.joined = !strings.HasPrefix(fields[0], "# ")
		r.comment, fields[0] = true, strings.TrimLeft(fields[0], "# \t")
	}
	for _, field := range fields {
		switch {
		case field == "":
			continue
		case isNumber(field):
			r.numbers++
		case isMissingMark([]byte(field)):
			r.marks++
		}
		r.filled++
	}
	return r
}

// used returns the number of fields up to the last that is not empty.
func (r record) used() int {
	n := len(r.fields)
	for n > 0 && r.fields[n-1] == "" {
		n--
	}
	return n
}

// captioned reports a row such as "Variable defaults:,,,-99".
func (r record) captioned() bool { return r.used() > 0 && strings.HasSuffix(r.fields[0], ":") }

// key reduces a column name to what matters in comparing it. A leading
// underscore does: Micromine's _EAST is the size of the block at EAST.
func key(name string) string {
	if rest, found := strings.CutPrefix(name, "_"); found {
		return "_" + key(strings.TrimLeft(rest, "_"))
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '\'' || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFC.String(name))
}

// Tidy returns a name or label as one would type it: on one line, with composed
// accents and without control characters.
func Tidy(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\u200b' })
	return norm.NFC.String(strings.Join(words, " "))
}

// splitUnit parts a name such as "Au (g/t)" into "Au" and "g/t".
func splitUnit(name string) (bare, unit string) {
	if open := strings.LastIndexAny(name, "(["); open > 0 && strings.ContainsAny(name[len(name)-1:], ")]") {
		return strings.TrimSpace(name[:open]), strings.TrimSpace(name[open+1 : len(name)-1])
	}
	return name, ""
}

// familiar counts the names that tell a header from a title.
func (r record) familiar() int {
	count := 0
	for _, field := range r.fields {
		bare, _ := splitUnit(field)
		switch key(bare) {
		case "x", "y", "z", "xc", "yc", "zc", "ix", "iy", "iz", "i", "j", "k", "east", "north", "rl", "easting",
			"northing", "elevation", "centroidx", "centroidy", "centroidz", "block", "period", "destination":
			count++
		}
	}
	return count
}

// typical returns the median of a measure over the later rows that hold numbers.
func typical(records []record, measure func(record) int) int {
	var values []int
	for _, r := range records {
		if r.numbers > 0 && !r.comment {
			values = append(values, measure(r))
		}
	}
	if len(values) == 0 {
		return 0
	}
	values = values[len(values)/2:]
	slices.Sort(values)
	return values[len(values)/2]
}

// findHeader sets the file's names and units, and returns the index of the
// first record of data. The records hold no blank ones.
func (f *File) findHeader(records []record, headerLine int) (int, error) {
	width := typical(records, func(r record) int { return len(r.fields) })
	numbers := typical(records, func(r record) int { return r.numbers })
	first := func(test func(record) bool) int {
		if i := slices.IndexFunc(records, func(r record) bool { return !r.comment && !r.captioned() && test(r) }); i >= 0 {
			return i
		}
		return len(records)
	}
	// A line such as "Origin,1000,2000,0" is probably data, unless a plain header follows.
	certain := first(func(r record) bool { return len(r.fields) == width && r.numbers >= max(numbers, 1) })
	firstData := min(certain, first(func(r record) bool { return 2*(r.numbers+r.marks) > r.filled && 2*len(r.fields) > width }))
	header := bestHeader(records[:certain], firstData, width)
	if headerLine != 0 {
		if header = slices.IndexFunc(records, func(r record) bool { return r.line == headerLine }); header < 0 {
			return 0, fault.Key(f.Path, "model.header_line", "line %d is blank or not near the top of the file", headerLine).
				Fixf("give the line that holds the column names")
		}
	}
	if header < 0 {
		if firstData == len(records) {
			return 0, fault.At(f.Path, 0, "holds no table").Fixf("check that this is the right file")
		}
		f.Headless = true
		f.readPreamble(records[:firstData])
		f.setNames(make([]string, max(records[firstData].used(), typical(records, record.used))))
		return firstData, nil
	}
	names := records[header]
	f.setNames(names.fields[:min(len(names.fields), max(names.used(), typical(records[header:], record.used)))])
	data, skipped := header+1, 0
	for ; data < len(records); data++ {
		r := records[data]
		if r.comment && (!r.joined || r.numbers == 0 || len(r.fields) < max(len(f.Names), 2)) {
			continue
		}
		if skipped++; skipped > maxUnitRows || !r.captioned() && (r.numbers > 0 || numbers == 0 || r.marks == r.filled && width == 1) {
			break
		}
		f.takeUnits(r)
	}
	above := slices.Clone(records[:header])
	for _, r := range records[header+1 : data] {
		if r.comment {
			above = append(above, r)
		}
	}
	f.readPreamble(above)
	rows := f.readMicromine(records[data:], data > header+1)
	if rows > 0 {
		f.setNames(f.Names) // its types are no units
	}
	return data + rows, nil
}

// bestHeader returns the record most like a header, or -1. Familiar names count
// most, then distinct names: titles fill few columns, and rows of types or units
// repeat themselves.
func bestHeader(records []record, firstData, width int) int {
	best, bestScore := -1, 0
	for i, r := range records {
		familiar := r.familiar()
		late := i >= firstData
		if r.filled == 0 || late && (familiar < 2 || r.numbers > 0 || best >= 0 && records[best].familiar() >= 2) ||
			2*r.used() <= width && familiar < 2 || r.comment && (r.used() != width || width < 2) {
			continue
		}
		distinct := slices.Compact(slices.Sorted(slices.Values(r.fields)))
		score := 1000 + len(distinct) - r.numbers
		if distinct[0] == "" {
			score--
		}
		if width > 0 && r.used() > width {
			score -= 2 * (len(distinct) - min(width, len(distinct)) + 1)
		}
		if familiar >= 2 {
			score += 1000
		}
		if width > 0 && len(r.fields) == width {
			score++
		}
		// Of two equals the later is the header under a title, unless it gives types.
		if score = max(2*score, 2); !r.comment {
			score++
		}
		if score > bestScore || score == bestScore && !slices.ContainsFunc(r.fields, isTypeOrUnit) {
			best, bestScore = i, score
		}
	}
	return best
}

func isType(field string) bool {
	switch strings.TrimRight(key(field), "0123456789") {
	case "float", "double", "real", "int", "integer", "long", "short", "byte", "number", "numeric", "num", "decimal",
		"string", "str", "text", "name", "char", "character", "alpha", "bool", "boolean", "object", "category", "n", "a":
		return true
	}
	return false
}

func isTypeOrUnit(field string) bool {
	return isType(field) || slices.Contains([]string{"m", "ft", "t", "%", "g/t", "ppm", "t/m3", "$"}, strings.Trim(field, "()[]"))
}

func (f *File) setNames(names []string) {
	f.Names, f.Units = make([]string, len(names)), make([]string, len(names))
	for i, name := range names {
		f.Names[i] = Tidy(name)
		if f.Names[i] == "" {
			f.Names[i] = "column " + strconv.Itoa(i+1)
		}
		_, f.Units[i] = splitUnit(f.Names[i])
	}
}

func (f *File) takeUnits(r record) {
	if r.captioned() && !strings.Contains(key(r.fields[0]), "unit") {
		return
	}
	for i, field := range r.fields[:min(len(r.fields), len(f.Units))] {
		if f.Units[i] == "" && !isType(field) && !isMissingMark([]byte(field)) && !strings.HasSuffix(field, ":") {
			f.Units[i] = strings.Trim(field, "()[]")
		}
	}
}
