package surface

// Surpac's text files. After a title and an axis, each record of a string file is a string's
// number, then north, east and elevation. String 0 ends a segment, and END the file.
// A DTM names its string file, and lists triangles by the numbers of those records.

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

type stringRecord struct {
	number float64
	point  point
}

// scanSurpac hands over the fields of each line after the title, and requires END as the last word.
func scanSurpac(path string, read func(l *lines, fields []string)) error {
	if head(table.OpenText(path, "")) == nil {
		return fault.At(path, 0, "is a binary Surpac file, which is not read").Fixf("save it as text in Surpac, or export it as DXF")
	}
	return scan(path, func(l *lines) {
		title, ended := true, false
		for line, ok := l.next(); ok; line, ok = l.next() {
			if line = strings.ToUpper(strings.TrimRight(line, ", \t")); line == "" {
				continue
			}
			if fields := strings.Split(line, ","); !title {
				ended = strings.TrimSpace(fields[len(fields)-1]) == "END"
				read(l, fields)
			}
			title = false
		}
		if !ended {
			l.fail("the file stops before its END")
		}
	})
}

// stringRecords returns the records after the axis.
func stringRecords(path string) (records []stringRecord, err error) {
	err = scanSurpac(path, func(l *lines, fields []string) {
		switch {
		case strings.TrimSpace(fields[0]) == "END" || l.number(fields[0]) == 0:
			records = append(records, stringRecord{})
		case len(fields) < 4:
			l.fail("the line is not a string's number, north, east and elevation")
		default:
			records = append(records, stringRecord{l.number(fields[0]), point{l.number(fields[2]), l.number(fields[1]), l.number(fields[3])}})
		}
	})
	if len(records) > 0 && records[0].number == 0 {
		records = records[1:]
	}
	return records, err
}

func (r *reader) readStrings() error {
	records, err := stringRecords(r.path)
	if err != nil {
		return err
	}
	var d drawing
	var line []point
	for i, record := range records {
		if record.number == 0 {
			continue
		}
		if line = append(line, record.point); i+1 < len(records) && records[i+1].number == record.number {
			continue
		}
		if isSpotHeights(line) {
			d.points = append(d.points, line...)
		} else {
			d.addLine(line...)
		}
		line = nil
	}
	return d.finish(r)
}

// isSpotHeights tells loose points from a line on the ground, which the file does not.
// Joined in order, points taken at random or row by row double back for over a quarter of the way.
func isSpotHeights(line []point) bool {
	var length, doubled float64
	for i := 1; i < len(line); i++ {
		step := minus(line[i], line[i-1])
		length += math.Sqrt(dot(step, step))
		if i < 2 {
			continue
		}
		before := minus(line[i-1], line[i-2])
		if turn := dot(step, before); turn < 0 && 4*turn*turn > dot(step, step)*dot(before, before) { // over 120 degrees
			doubled += math.Sqrt(dot(step, step))
		}
	}
	return doubled > length/4
}

// stringsOf returns the string file that a DTM names, or else its namesake.
func stringsOf(path string) string {
	name, _, _ := strings.Cut(string(head(table.OpenText(path, ""))), ",")
	name = strings.TrimSpace(name[strings.LastIndexAny(name, `/\`)+1:])
	if named := filepath.Join(filepath.Dir(path), name); strings.EqualFold(filepath.Ext(name), ".str") && exists(named) {
		return named
	}
	return beside(path, ".str")
}

func (r *reader) readDTM() error {
	var corners []float64
	inTriangles := false
	err := scanSurpac(r.path, func(l *lines, fields []string) {
		switch word := strings.TrimSpace(fields[0]); {
		case word == "TRISOLATION", word == "OBJECT", word == "END":
			inTriangles = word == "TRISOLATION"
		case !inTriangles || word == "0":
		case len(fields) < 4:
			l.fail("the line is not a triangle's number and three points")
		default:
			corners = append(corners, l.number(fields[1]), l.number(fields[2]), l.number(fields[3]))
		}
	})
	if err != nil {
		return err
	}
	path := stringsOf(r.path)
	if !exists(path) {
		return fault.At(r.path, 0, "is a Surpac DTM without its string file").Fixf("put %s beside it", path)
	}
	records, err := stringRecords(path)
	if err != nil {
		return err
	}
	// Surpac numbers the ends of segments too, and some other writers do not.
	isNoPoint := func(n float64) bool { return n < 1 || n > float64(len(records)) || records[int(n)-1].number == 0 }
	if slices.ContainsFunc(corners, isNoPoint) {
		records = slices.DeleteFunc(records, func(record stringRecord) bool { return record.number == 0 })
	}
	if i := slices.IndexFunc(corners, isNoPoint); i >= 0 {
		return fault.At(r.path, 0, "uses point %g, which %s does not have", corners[i], path).Fixf("save the DTM and its strings again, together")
	}
	var d drawing
	for c := range slices.Chunk(corners, 3) {
		d.addFace(records[int(c[0])-1].point, records[int(c[1])-1].point, records[int(c[2])-1].point)
	}
	return d.finish(r)
}
