package table

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

const (
	sampleBytes = 128 << 10
	// maxSampledLine keeps a value grid written on one line out of the sample.
	maxSampledLine = 32 << 10
)

// delimited is a text table whose header has been read.
type delimited struct {
	*File
	splitter
	text    *Text
	pending []byte // data already taken from the text
	line    int    // on which pending starts
	numbers numberReader
}

func openDelimited(f *File, o Options) (*delimited, error) {
	text, err := OpenText(f.Path, o.Encoding)
	if err != nil {
		return nil, err
	}
	d := &delimited{File: f, text: text}
	if err := d.readHeader(o); err != nil {
		_ = text.Close()
		return nil, err
	}
	return d, nil
}

func (d *delimited) close() error { return d.text.Close() }

func (d *delimited) readHeader(o Options) error {
	head := make([]byte, sampleBytes)
	n, err := io.ReadFull(d.text, head)
	more := err == nil
	if !more && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	}
	head = head[:n]
	if len(bytes.TrimSpace(head)) == 0 {
		return fault.At(d.Path, 0, "is empty").Fixf("check that this is the right file")
	}
	if err := byText(d.Path, head); err != nil {
		return err
	}
	if err := byExtension(d.Path, d.text.name); err != nil && bytes.IndexByte(head, 0) >= 0 {
		return err // binary data under a long header of text
	}
	sample := append(slices.Clip(head), '\n')
	if end := bytes.LastIndexByte(head, '\n'); more && end > n-maxSampledLine {
		sample = head[:end+1]
	}
	if d.delimiter, err = chooseDelimiter(d.Path, sample, o.Delimiter); err != nil {
		return err
	}
	data := 0
	records, gslib := d.readGSLIB(sample)
	if !gslib {
		records = d.sample(sample, sampleRecords+o.HeaderLine)
		if data, err = d.findHeader(records, o.HeaderLine); err != nil {
			return cmp.Or(byExtension(d.Path, d.text.name), err)
		}
		d.Format = formatOf(d.delimiter)
	}
	d.Format = d.text.describe(d.Format)
	start := len(head)
	if data < len(records) {
		start = records[data].offset
	}
	d.pending, d.line = head[start:], 1+bytes.Count(head[:start], []byte("\n"))
	return d.chooseDecimal(records[data:], o.Decimal)
}

// sample returns the first records that are not blank.
func (s splitter) sample(text []byte, most int) []record {
	var records []record
	for at, line := 0, 1; at < len(text) && len(records) < max(most, sampleRecords); {
		fields, size := s.record(text[at:])
		r := newRecord(fields, line, at)
		if r.comment && s.delimiter == blanks && r.fields[0] == "" {
			r.fields = r.fields[1:]
		}
		if r.filled > 0 && !bytes.HasPrefix(text[at:], []byte("sep=")) {
			records = append(records, r)
		}
		line += bytes.Count(text[at:at+size], []byte("\n"))
		at += size
	}
	return records
}

func formatOf(delimiter byte) string {
	switch delimiter {
	case ',':
		return "comma-separated text"
	case ';':
		return "semicolon-separated text"
	case '\t':
		return "tab-separated text"
	case blanks:
		return "space-separated text"
	case noDelimiter:
		return "one column of text"
	}
	return "text separated by " + string(rune(delimiter))
}

func chooseDelimiter(path string, sample []byte, given string) (byte, error) {
	switch {
	case given == "tab":
		return '\t', nil
	case given == "space":
		return blanks, nil
	case len(given) == 1 && strings.Contains(",;\t |:~^!/", given):
		return given[0], nil
	case given != "":
		return 0, fault.Key(path, "model.delimiter", "%q cannot separate columns", given).Fixf(`use ",", ";", "|", "tab" or "space"`)
	}
	best, bestScore := byte(noDelimiter), 0.0
	for _, delimiter := range []byte{'\t', ';', '|', ',', blanks} {
		if bytes.IndexByte(sample, delimiter) < 0 && (delimiter != blanks || bytes.IndexByte(sample, '\t') < 0) {
			continue
		}
		if score := (splitter{delimiter}).score(sample); score > bestScore {
			best, bestScore = delimiter, score
		}
	}
	return best, nil
}

// score rates a delimiter by how evenly it splits the rows, and by the share
// of their digits that end up in numbers. Blanks also occur inside fields, so
// they have to win clearly.
func (s splitter) score(sample []byte) float64 {
	records := slices.DeleteFunc(s.sample(sample, 0), func(r record) bool { return r.comment })
	width := typical(records, func(r record) int { return len(r.fields) })
	if width == 0 && len(records) > 0 {
		width = len(records[len(records)-1].fields)
	}
	if width < 2 || s.delimiter == ',' && width == 2 && slices.ContainsFunc(records, func(r record) bool {
		return len(r.fields) == 1 && r.numbers == 1 // one column, with decimal commas
	}) {
		return 0
	}
	records = records[len(records)/2:]
	even, digits, inNumbers := 0.0, 1.0, 1.0
	for _, r := range records {
		if len(r.fields) == width {
			even++
		}
		for _, field := range r.fields {
			count := float64(len(field) - len(strings.Map(dropDigit, field)))
			if digits += count; isNumber(field) {
				inNumbers += count
			}
		}
	}
	score := even/float64(len(records)) + 2*inNumbers/digits
	if s.delimiter == blanks {
		score -= 0.5
	}
	return score
}

func dropDigit(r rune) rune {
	if r >= '0' && r <= '9' {
		return -1
	}
	return r
}

// chooseDecimal settles the decimal mark if the first rows allow only one.
func (d *delimited) chooseDecimal(data []record, given string) error {
	switch given {
	case ".", ",":
		d.numbers = numberReader{mark: given[0], settled: true}
		return nil
	case "":
	default:
		return fault.Key(d.Path, "model.decimal", "%q is not a decimal mark", given).Fixf(`use "." or ","`)
	}
	seen := numberReader{mark: noMark}
	for _, r := range data {
		for _, field := range r.fields {
			if !r.comment && isNumber(field) {
				seen.read([]byte(field), 1)
			}
		}
	}
	switch {
	case seen.sure == [2]bool{true, false}:
		d.numbers = numberReader{mark: '.', settled: true}
	case seen.sure == [2]bool{false, true} && (d.delimiter != ',' || seen.doubt[0].line == 0):
		d.numbers = numberReader{mark: ',', settled: true}
		d.Format += ", decimal commas"
	case d.delimiter == ';':
		d.numbers = numberReader{mark: noMark, sure: seen.sure}
	default:
		// A point is decimal here by convention, and plainNumber takes it unseen.
		d.numbers = numberReader{mark: '.', sure: [2]bool{seen.sure[0] || seen.doubt[0].line > 0, seen.sure[1]}}
	}
	return nil
}

// checkDecimal refuses a file that never showed what its marks mean.
func (d *delimited) checkDecimal() error {
	if doubt, found := d.numbers.unresolved(); found {
		return fault.At(d.Path, doubt.line, "%q may have a decimal mark or a thousands separator", doubt.text).
			Fixf(`set model.decimal to "." or ",", or save the file without thousands separators`)
	}
	return nil
}
