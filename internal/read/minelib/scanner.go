package minelib

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/traffic"
)

const (
	chunkSize   = 1 << 17
	longestLine = 1 << 26
	// bestDeflate is the most that gzip can shrink anything by.
	bestDeflate = 1032
)

// scanner reads the fields of a file without allocating. After its first error
// it finds no more lines and its fields are 0, so callers check err once a line.
type scanner struct {
	// solution says that the counts come from another file.
	solution bool

	path string
	file *os.File
	text io.Reader
	// size is the length of the text, or 0 if that is unknown. most is an upper limit on it.
	size, most int64
	consumed   int64

	// data is the start of buffer, and always ends with a line end.
	buffer, data []byte
	pos          int
	line         int
	drained      bool
	// unfinished says that the last line had no line end.
	unfinished bool
	err        error
}

func open(path string) (*scanner, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Unreadable(path, err)
	}
	s := &scanner{path: path, file: file, most: 1 << 62, buffer: make([]byte, 0, chunkSize)}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		s.size, s.most = info.Size(), info.Size()
	}
	text := bufio.NewReader(file)
	if mark, _ := text.Peek(2); string(mark) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(text)
		if err != nil {
			s.close()
			return nil, fault.At(path, 1, "the gzip data is damaged: %v", err).Fixf("copy the file again")
		}
		text, s.size, s.most = bufio.NewReader(unzipped), 0, min(s.most, 1<<50)*bestDeflate
	}
	s.text = text
	switch mark, _ := text.Peek(3); {
	case string(mark) == "\xef\xbb\xbf":
		_, _ = text.Discard(3)
	case bytes.HasPrefix(mark, []byte("\xff\xfe")), bytes.HasPrefix(mark, []byte("\xfe\xff")):
		s.text, s.size = transform.NewReader(text, unicode.BOMOverride(transform.Nop)), 0
	case bytes.IndexByte(mark, 0) >= 0:
		s.close()
		return nil, fault.At(path, 1, "this is binary, or UTF-16 without a byte-order mark").Fixf("save it as UTF-8 text")
	}
	return s, nil
}

func (s *scanner) close() { _ = s.file.Close() }

// fail records a fault in the current line, unless there already is one.
func (s *scanner) fail(fix, format string, args ...any) {
	if s.err == nil {
		s.err = fault.At(s.path, max(s.line, 1), format, args...).Fixf("%s", fix)
	}
}

// fill moves on to the next run of whole lines.
func (s *scanner) fill() bool {
	s.consumed += int64(len(s.data))
	s.buffer = s.buffer[:copy(s.buffer, s.buffer[len(s.data):])]
	s.data, s.pos = nil, 0
	for !s.drained {
		if len(s.buffer) >= longestLine {
			s.line++
			s.fail("check that this is a MineLib text file", "the line is longer than %d MiB", longestLine>>20)
			return false
		}
		if len(s.buffer) == cap(s.buffer) {
			s.buffer = append(s.buffer, 0)[:len(s.buffer)]
		}
		if !s.read() {
			return false
		}
		// A last CR may yet turn out to be half of a CRLF.
		if end := bytes.LastIndexAny(bytes.TrimSuffix(s.buffer, []byte{'\r'}), "\r\n"); end >= 0 {
			s.data = s.buffer[:end+1]
			return true
		}
	}
	if len(s.buffer) > 0 {
		s.unfinished = s.buffer[len(s.buffer)-1] != '\r'
		s.buffer = append(s.buffer, '\n')
		s.data = s.buffer
	}
	return len(s.data) > 0
}

// read tops up the buffer. io.ReadFull would not tell a short file from a cut gzip stream.
func (s *scanner) read() bool {
	for len(s.buffer) < cap(s.buffer) && !s.drained {
		n, err := s.text.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
		traffic.Read.Add(int64(n))
		s.drained = errors.Is(err, io.EOF)
		if _, system := errors.AsType[*os.PathError](err); system {
			s.err = fault.Unreadable(s.path, err)
		} else if err != nil && !s.drained {
			s.line += bytes.Count(s.buffer, []byte{'\n'}) + 1
			s.fail("copy the file again", "the gzip data is cut short or damaged: %v", err)
		}
		if s.err != nil {
			return false
		}
	}
	return true
}

// next leaves the current line, and finds the next one that has fields.
func (s *scanner) next() bool {
	for s.err == nil {
		if s.line > 0 && s.pos < len(s.data) {
			s.leaveLine()
		}
		if s.pos == len(s.data) && !s.fill() {
			return false
		}
		s.line++
		if s.more() {
			return true
		}
	}
	return false
}

func (s *scanner) leaveLine() {
	data, i := s.data, s.pos
	for data[i] != '\n' && data[i] != '\r' {
		i++
	}
	if data[i] == '\r' && i+1 < len(data) && data[i+1] == '\n' {
		i++
	}
	s.pos = i + 1
}

// The classes of byte.
const (
	inField = iota
	between
	endsLine
)

// DOS tools end a file with 0x1a.
var class = [256]uint8{' ': between, '\t': between, ':': between, 0x1a: between, '\n': endsLine, '\r': endsLine}

// more moves to the line's next field, and reports whether there is one.
func (s *scanner) more() bool {
	data, i := s.data, s.pos
	for class[data[i]] == between {
		i++
	}
	s.pos = i
	return class[data[i]] == inField && data[i] != '%'
}

// word returns the next field, which is valid until the next line, or nothing at the line's end.
func (s *scanner) word() []byte {
	if !s.more() {
		return nil
	}
	data, from, i := s.data, s.pos, s.pos
	for class[data[i]] == inField {
		i++
	}
	s.pos = i
	return data[from:i]
}

// rest returns the remainder of the line.
func (s *scanner) rest() string {
	s.more()
	line := s.data[s.pos:]
	line = line[:bytes.IndexAny(line, "\r\n")]
	s.pos += len(line)
	return string(bytes.ToValidUTF8(bytes.TrimSpace(line), []byte("?")))
}

// end demands that the line, which has this form, has no more fields.
func (s *scanner) end(form string) {
	if s.more() {
		s.fail("write the line as: "+form, "%q is one field too many", clip(s.word()))
	}
}

// atKey reports whether the line starts with a word and not a number.
func (s *scanner) atKey() bool {
	c := s.data[s.pos]
	return (c < '0' || c > '9') && c != '-' && c != '+' && c != '.'
}

func clip(word []byte) string {
	if len(word) > 40 {
		return string(word[:40]) + "..."
	}
	return string(word)
}
