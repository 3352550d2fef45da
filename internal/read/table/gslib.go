package table

// GSLIB, or simplified Geo-EAS: a title, the number of columns, one label to a
// line, and the rows. The number may be followed by the grid's definition:
// nx ny nz, the centre of the first block, and the block size.

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	leadingCount = regexp.MustCompile(`^\d+(\s|$)`)
	labelGap     = regexp.MustCompile(`\s{2,}|\t`)
	titleGrid    = regexp.MustCompile(`\((\d+)x(\d+)x(\d+)\)`) // as SGeMS writes it
)

// readGSLIB reads a GSLIB header if there is one, and returns the first rows.
func (d *delimited) readGSLIB(sample []byte) (records []record, ok bool) {
	lines := splitter{noDelimiter}.sample(sample, 3*sampleRecords)
	counted := func(r record) bool { return !r.comment && leadingCount.MatchString(r.fields[0]) }
	at := slices.IndexFunc(lines, counted)
	if at < 0 {
		return nil, false
	}
	if at == 0 && len(lines) > 1 && counted(lines[1]) {
		at++ // the title starts with a number
	}
	counts := strings.Fields(lines[at].fields[0])
	columns, _ := strconv.Atoi(counts[0])
	if columns < 1 || columns >= len(lines)-at-1 {
		return nil, false
	}
	var labels []string
	marks := 0 // Na is sodium among other names
	for _, r := range lines[at+1 : at+1+columns] {
		if r.comment || isNumber(strings.Fields(r.fields[0])[0]) {
			return nil, false
		}
		labels, marks = append(labels, r.fields[0]), marks+r.marks
	}
	start := lines[at+1+columns].offset
	if marks == columns || !d.splitsInto(sample[start:], columns) {
		return nil, false
	}
	d.Format, d.gslibMarks = "GSLIB", d.options.Heeds(Marks)
	d.setNames(labels)
	d.readGridLine(counts[1:], lines[at].line)
	if d.options.Heeds(Header) {
		d.splitLabels(labels)
	}
	if size := titleGrid.FindStringSubmatch(lines[0].fields[0]); size != nil && d.Grid == [3]int{} {
		d.readGridLine(size[1:], lines[0].line)
	}
	records = d.sample(sample[start:], 0)
	for i := range records {
		records[i].offset += start
	}
	return records, true
}

// splitsInto takes the delimiter that gives a row so many fields. Fortran parts
// numbers with blanks, commas or both.
func (d *delimited) splitsInto(row []byte, columns int) bool {
	for _, delimiter := range []byte{blanks, d.delimiter, ','} {
		fields, _ := splitter{delimiter}.record(row)
		if len(fields) == columns && (delimiter != blanks || !strings.HasSuffix(fields[0], ",")) {
			d.delimiter = delimiter
			return true
		}
	}
	return false
}

func (d *delimited) readGridLine(words []string, line int) {
	var numbers []float64
	for _, word := range words {
		x, ok := Number(word)
		if !ok || math.IsNaN(x) {
			break
		}
		numbers = append(numbers, x)
	}
	if len(numbers) < 3 {
		return
	}
	if d.Grid = asCounts(numbers[:3]); len(numbers) < 9 || d.Grid == [3]int{} {
		return
	}
	d.Geometry = Geometry{Source: "the GSLIB grid definition", Line: line}
	if slices.Min(numbers[6:9]) <= 0 {
		d.Geometry.Unread = []string{strings.Join(words, " ")}
		return
	}
	d.Geometry.Size = [3]float64(numbers[6:9])
	d.Geometry.setFirstCentre([3]float64(numbers[3:6]))
}

// splitLabels lets a label such as "cu   %" be found by its name, which Geo-EAS
// sets apart from its unit.
func (d *delimited) splitLabels(labels []string) {
	example := ""
	d.shortNames = make([]string, len(labels))
	for i, label := range labels {
		if parts := labelGap.Split(label, 2); len(parts) == 2 && d.Units[i] == "" {
			d.shortNames[i], d.Units[i], example = parts[0], Tidy(parts[1]), label
		}
	}
	if example != "" {
		d.notef("GSLIB labels such as %q were read as a name and a unit; %s", example, Header.Restore())
	}
}

// isGSLIBMark reports a number at or beyond GSLIB's usual trimming limits of
// ±1e21, in single precision, or the mark of SGeMS.
func isGSLIBMark(x float64) bool { return math.Abs(x) >= 0.999999e21 || x == -9966699 }

// replaceGSLIBMarks returns how many of the numbers were marks.
func (f *File) replaceGSLIBMarks(name string, numbers []float64, with float64) (count int) {
	if !f.gslibMarks {
		return 0
	}
	for i, x := range numbers {
		if !isGSLIBMark(x) {
			continue
		}
		if count == 0 {
			f.notef("%.8g in column %q is a GSLIB mark for a missing value; %s", x, name, Marks.Restore())
		}
		numbers[i] = with
		count++
	}
	return count
}
