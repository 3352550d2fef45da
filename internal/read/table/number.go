package table

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// hugeMark is the least magnitude that marks a missing value. It is a little
// under 1e30 to allow for single precision.
const hugeMark = 0.99e30

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// plainNumber reads the commonest numbers: a minus sign, then up to 15 digits
// around the given decimal mark. Both operands of the division are exact, so the
// result is correctly rounded. It returns where it stopped, or -1.
func plainNumber(text []byte, at int, mark byte) (float64, int) {
	negative := at < len(text) && text[at] == '-'
	if negative {
		at++
	}
	start, digits := at, int64(0)
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		digits = digits*10 + int64(text[at]-'0')
	}
	count, x := at-start, float64(digits)
	if at < len(text) && text[at] == mark {
		at++
		point := at
		for ; at < len(text) && text[at]-'0' <= 9; at++ {
			digits = digits*10 + int64(text[at]-'0')
		}
		count += at - point
		x = float64(digits) / powersOfTen[(at-point)&15]
	}
	if count == 0 || count > 15 {
		return 0, -1
	}
	if negative {
		x = 0 - x // never -0
	}
	return x, at
}

// isMissingMark reports whether trimmed text is a way to write "no value".
func isMissingMark(text []byte) bool {
	if len(text) > 9 {
		return false
	}
	switch strings.ToLower(string(text)) {
	case "", "-", "--", "---", "–", "—", ".", "?", "*", "na", "n/a", "n.a.", "#n/a", "nd", "nan", "-nan", "<na>",
		"null", `\n`, "none", "missing", "absent", "undefined", "inf", "-inf", "+inf":
		return true
	}
	return false
}

// noMark stands for a decimal mark that is not known yet.
const noMark = '0'

// numberReader reads numbers as people write them. Alone, "1,234" may be
// either a thousand or about one, so the rest of the file has to say which.
type numberReader struct {
	mark    byte // the decimal mark that plainNumber takes
	settled bool // the mark is certain, so the other one groups thousands

	// By mark, '.' then ',': whether one was certainly decimal, and the first
	// that might not have been.
	sure  [2]bool
	doubt [2]doubt
}

type doubt struct {
	line int
	text string
}

func side(mark byte) int {
	if mark == ',' {
		return 1
	}
	return 0
}

// read returns a field's number, NaN for a missing-value mark, or false.
func (r *numberReader) read(field []byte, line int) (float64, bool) {
	field = bytes.TrimSpace(field)
	if x, end := plainNumber(field, 0, r.mark); end == len(field) {
		return x, true
	}
	var buffer [40]byte
	text, ok := tidy(buffer[:0], field)
	if ok {
		text, ok = r.ungroup(text, line)
	}
	if !ok {
		return math.NaN(), isMissingMark(field)
	}
	x, err := strconv.ParseFloat(string(text), 64)
	if math.Abs(x) >= hugeMark {
		return math.NaN(), true
	}
	return x + 0, err == nil
}

// tidy spells a number in ASCII, with "e" for its exponent and "_" for spaces
// and apostrophes. It fails on text that cannot be a number.
func tidy(out, field []byte) ([]byte, bool) {
	if n := len(field); n > 2 && field[0] == '(' && field[n-1] == ')' { // an accountant's minus
		out, field = append(out, '-'), field[1:n-1]
	}
	digit := false
	for len(field) > 0 {
		r, size := rune(field[0]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRune(field)
		}
		switch {
		case r >= '0' && r <= '9':
			out, digit = append(out, byte(r)), true
		case r == '.' || r == ',' || r == '-' || r == '+':
			out = append(out, byte(r))
		case r == 'e' || r == 'E' || r == 'd' || r == 'D':
			out = append(out, 'e')
		case r == '−' || r == '–':
			out = append(out, '-')
		case r == '\'' || r == '’' || unicode.Is(unicode.Zs, r):
			out = append(out, '_')
		default:
			return nil, false
		}
		field = field[size:]
	}
	return out, digit
}

// ungroup drops thousands separators and turns the decimal mark into a point.
func (r *numberReader) ungroup(text []byte, line int) ([]byte, bool) {
	first, last, marks := -1, -1, 0
	for i, b := range text {
		if b == '.' || b == ',' || b == '_' {
			if marks++; first < 0 {
				first = i
			}
			last = i
		}
	}
	if marks == 0 {
		return text, true
	}
	mark, whole := text[last], text
	decimal := mark != '_' && (marks == 1 || text[first] != mark)
	switch {
	case decimal && marks == 1 && inThousands(text, mark):
		if r.settled {
			decimal = mark == r.mark
		} else if r.doubt[side(mark)].line == 0 {
			r.doubt[side(mark)] = doubt{line, string(text)}
		}
	case decimal && r.settled && mark != r.mark:
		return nil, false
	case decimal:
		r.sure[side(mark)] = true
	}
	if decimal {
		whole, text[last] = text[:last], '.'
	}
	if first == len(whole) {
		return text, true
	}
	separator := text[first]
	if !inThousands(whole, separator) || r.settled && separator == r.mark {
		return nil, false
	}
	if separator != '_' {
		r.sure[1-side(separator)] = true
	}
	out := text[:0]
	for i, b := range text {
		if i >= len(whole) || b != separator {
			out = append(out, b)
		}
	}
	return out, bytes.IndexByte(out, '_') < 0
}

// inThousands reports whether text is an integer in groups of three digits.
func inThousands(text []byte, separator byte) bool {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		text = text[1:]
	}
	if len(text) < 5 || len(text)%4 == 0 || text[0] == '0' {
		return false
	}
	for i, b := range text {
		if between := (len(text)-i)%4 == 0; between && b != separator || !between && b-'0' > 9 {
			return false
		}
	}
	return true
}

// merge adds what a later part of the file showed.
func (r *numberReader) merge(later *numberReader) {
	for i := range r.sure {
		r.sure[i] = r.sure[i] || later.sure[i]
		r.doubt[i] = cmp.Or(r.doubt[i], later.doubt[i])
	}
}

// unresolved returns a number that was read as decimal without the file's support.
func (r *numberReader) unresolved() (doubt, bool) {
	for i, d := range r.doubt {
		if d.line > 0 && (!r.sure[i] || r.sure[1-i]) {
			return d, true
		}
	}
	return doubt{}, false
}

// isNumber reports whether a field is a number in any style.
func isNumber(field string) bool {
	r := numberReader{mark: noMark}
	_, ok := r.read([]byte(field), 1)
	return ok && strings.ContainsAny(field, "0123456789")
}

// Number returns the number in a text column's label, or NaN if it is a
// missing-value mark. It returns false for any other text.
func Number(label string) (float64, bool) {
	r := numberReader{mark: '.'}
	return r.read([]byte(label), 1)
}

// IsWide reports a number so large that neighbouring integers share it.
func IsWide(x float64) bool { return math.Abs(x) >= 1<<53 }
