package table

import "bytes"

// Delimiters that are not characters of the file.
const (
	blanks      = ' '  // any run of spaces and tabs
	noDelimiter = '\n' // a single column
)

// splitter cuts text into records and fields. A quote counts only at the start
// of a field, where it may enclose delimiters, line ends and doubled quotes.
type splitter struct{ delimiter byte }

func (s splitter) ends(b byte) bool {
	return b == s.delimiter || b == '\n' || b == '\t' && s.delimiter == blanks
}

// padding reports whether a byte may surround a field without being part of it.
func (s splitter) padding(b byte) bool {
	return b == ' ' || b == '\r' || b == '\t' && s.delimiter != '\t'
}

// field returns the field that starts at text[at] and the index of the byte that
// ends it, or -1 if it has a broken quote. The text must end with a newline.
// Quotes are removed, but doubled ones stay doubled.
func (s splitter) field(text []byte, at int) (field []byte, end int) {
	for s.padding(text[at]) {
		at++
	}
	if text[at] != '"' {
		for end = at; !s.ends(text[end]); {
			end++
		}
		return text[at:end], end
	}
	closing := closingQuote(text, at)
	if closing < 0 {
		return nil, -1
	}
	for end = closing + 1; !s.ends(text[end]); end++ {
		if !s.padding(text[end]) {
			return nil, -1
		}
	}
	return text[at+1 : closing], end
}

func closingQuote(text []byte, opening int) int {
	for at := opening + 1; at < len(text); at++ {
		if text[at] == '"' {
			if at+1 == len(text) || text[at+1] != '"' {
				return at
			}
			at++
		}
	}
	return -1
}

// record returns the fields of the record at the start of text, and its length.
// A line with a broken quote comes back as one field.
func (s splitter) record(text []byte) (fields []string, size int) {
	for at := 0; ; at++ {
		field, end := s.field(text, at)
		if end < 0 {
			end = bytes.IndexByte(text, '\n')
			return []string{label(text[:end])}, end + 1
		}
		if s.delimiter != blanks || len(bytes.TrimSpace(text[at:end])) > 0 {
			fields = append(fields, label(field))
		}
		if at = end; text[at] == '\n' {
			return fields, at + 1
		}
	}
}

func label(field []byte) string {
	return string(bytes.ReplaceAll(bytes.TrimSpace(field), []byte(`""`), []byte(`"`)))
}

// wholeRecords returns the length of the complete records that start the text.
func (s splitter) wholeRecords(text []byte) int {
	text = text[:bytes.LastIndexByte(text, '\n')+1]
	whole := 0
	for at := 0; ; at++ {
		next := bytes.IndexByte(text[at:], '"')
		if next < 0 {
			return len(text)
		}
		if newline := bytes.LastIndexByte(text[at:at+next], '\n'); newline >= 0 {
			whole = at + newline + 1
		}
		if at += next; text[whole] == '#' || !s.startsField(text, at) {
			continue
		}
		if at = closingQuote(text, at); at < 0 {
			return whole
		}
	}
}

func (s splitter) startsField(text []byte, at int) bool {
	for at > 0 && !s.ends(text[at-1]) && s.padding(text[at-1]) {
		at--
	}
	return at == 0 || s.ends(text[at-1])
}
