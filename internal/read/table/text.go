package table

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/traffic"
)

const (
	byteOrderMark = "\xef\xbb\xbf"
	dosEnd        = 0x1a // Ctrl-Z, with which old programs end a file
	peekSize      = 4096
	maxWholeText  = 1 << 30
)

// Text streams a file as UTF-8 without a byte-order mark, however it was
// compressed and encoded. Lines end in "\n" or "\r\n". Its errors are faults.
type Text struct {
	path     string
	file     *os.File
	source   io.Reader
	size     int64  // of the text when that is known, else 0
	name     string // of the file, or of the one inside a zip archive
	packing  string // "gzip", "zip" or ""
	encoding string // "" for UTF-8
	guessed  bool   // some bytes were not UTF-8, and were read as Windows-1252
	loneCR   bool
	partial  []byte // the start of a character, held for the next read
	ready    []byte
	err      error
}

// OpenText opens a text file. A byte-order mark decides the encoding; without
// one the named code page does, or else UTF-16 is detected, and bytes that are
// not UTF-8 are read as Windows-1252.
func OpenText(path, codePage string) (*Text, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Unreadable(path, err)
	}
	t := &Text{path: path, name: path, file: file}
	if err := t.start(bufio.NewReaderSize(file, peekSize), codePage); err != nil {
		_ = file.Close()
		return nil, err
	}
	return t, nil
}

// ReadText returns the whole of a file as OpenText streams it.
func ReadText(path string) ([]byte, error) {
	t, err := OpenText(path, "")
	if err != nil {
		return nil, err
	}
	defer func() { _ = t.Close() }()
	text := bytes.NewBuffer(make([]byte, 0, min(t.size, maxWholeText)+bytes.MinRead))
	if _, err := text.ReadFrom(io.LimitReader(t, maxWholeText+1)); err != nil {
		return nil, err
	}
	if text.Len() > maxWholeText {
		return nil, fault.At(path, 0, "holds more than 1 GiB of text").Fixf("check that this is the right file")
	}
	return text.Bytes(), nil
}

// Close releases the file.
func (t *Text) Close() error { return t.file.Close() }

func (t *Text) start(r *bufio.Reader, codePage string) error {
	head, err := t.peek(r)
	if err != nil {
		return err
	}
	unpacked, err := t.unpack(r, head)
	if err != nil {
		return err
	}
	if unpacked != nil {
		r = bufio.NewReaderSize(unpacked, peekSize)
		if head, err = t.peek(r); err != nil {
			return err
		}
		if bytes.HasPrefix(head, []byte(zipMagic)) || bytes.HasPrefix(head, []byte("PAR1")) {
			return fault.At(t.path, 0, "is a %s file that holds a workbook, an archive or Parquet", t.packing).Fixf(unpack)
		}
	}
	if err := byMagic(t.path, head); err != nil {
		return err
	}
	name, decoding := detectEncoding(head)
	if codePage != "" {
		named, err := findEncoding(t.path, codePage)
		if err != nil {
			return err
		}
		if decoding == nil && !bytes.HasPrefix(head, []byte(byteOrderMark)) {
			name, decoding = codePage, named
		}
	}
	if t.encoding = name; decoding != nil {
		r = bufio.NewReaderSize(decoding.NewDecoder().Reader(r), peekSize)
		if head, err = t.peek(r); err != nil {
			return err
		}
	} else if info, err := t.file.Stat(); err == nil && t.packing == "" {
		t.size = info.Size()
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return cmp.Or(byExtension(t.path, t.name), error(fault.At(t.path, 0, "is a binary file, not text").Fixf("save or export it as text, such as CSV")))
	}
	t.loneCR = bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(bytes.TrimSuffix(head, []byte("\r")), '\r') >= 0
	unmarked := bytes.TrimLeft(head, byteOrderMark)
	_, _ = r.Discard(len(head) - len(unmarked))
	t.source = r
	return nil
}

// unpack returns the content of a compressed file, and nil for any other.
func (t *Text) unpack(r io.Reader, head []byte) (content io.Reader, err error) {
	switch {
	case bytes.HasPrefix(head, []byte{0x1f, 0x8b}):
		t.packing = "gzip"
		content, err = gzip.NewReader(r)
	case bytes.HasPrefix(head, []byte(zipMagic)):
		member, refusal := packedFile(t.path, t.file)
		if refusal != nil {
			return nil, refusal
		}
		t.packing, t.name = "zip", member.Name
		content, err = member.Open()
	}
	if err != nil {
		return nil, t.unreadable(err)
	}
	return content, nil
}

func (t *Text) peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(peekSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, t.unreadable(err)
	}
	return head, nil
}

func (t *Text) unreadable(err error) error {
	if t.packing != "" {
		return fault.At(t.path, 0, "is a damaged or incomplete %s file (%v)", t.packing, err).Fixf("copy or compress it again")
	}
	return fault.Unreadable(t.path, err)
}

func detectEncoding(head []byte) (string, encoding.Encoding) {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	// Tables are mostly ASCII, so in UTF-16 every other byte is mostly zero.
	mostly := func(side int) bool { return zeros[side] > len(head)/3 && zeros[1-side] <= len(head)/50 }
	switch {
	case bytes.HasPrefix(head, []byte{0xff, 0xfe, 0, 0}):
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0, 0, 0xfe, 0xff}):
		return "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0xff, 0xfe}), mostly(1):
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0xfe, 0xff}), mostly(0):
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return "", nil
}

func findEncoding(path, name string) (encoding.Encoding, error) {
	if found, err := htmlindex.Get(name); err == nil {
		return found, nil
	}
	if found, err := ianaindex.IANA.Encoding(name); err == nil && found != nil {
		return found, nil
	}
	return nil, fault.Key(path, "model.encoding", "%q is not a known encoding", name).
		Fixf("use a name such as utf-8, windows-1251, cp850, shift_jis or gbk")
}

// Read implements io.Reader.
func (t *Text) Read(p []byte) (int, error) {
	for len(t.ready) == 0 && t.err == nil && len(p) > 0 {
		buffer := p
		if len(p) <= utf8.UTFMax {
			buffer = make([]byte, peekSize)
		}
		text := t.fill(buffer)
		switch {
		case !utf8.Valid(text):
			t.ready, t.guessed = fromWindows(text), true
		case len(p) <= utf8.UTFMax:
			t.ready = text
		case len(text) > 0:
			return len(text), nil
		}
	}
	if len(t.ready) == 0 {
		return 0, t.err
	}
	n := copy(p, t.ready)
	t.ready = t.ready[n:]
	return n, nil
}

// fill reads whole characters into the buffer.
func (t *Text) fill(buffer []byte) []byte {
	held := copy(buffer, t.partial)
	n, err := t.source.Read(buffer[held:])
	traffic.Read.Add(int64(n))
	text := buffer[:held+n]
	t.partial = t.partial[:0]
	if t.err = err; err != nil && !errors.Is(err, io.EOF) {
		t.err = t.unreadable(err)
	}
	for back := 1; err == nil && back < utf8.UTFMax && back <= len(text); back++ {
		if tail := text[len(text)-back:]; utf8.RuneStart(tail[0]) {
			if !utf8.FullRune(tail) {
				t.partial, text = append(t.partial, tail...), text[:len(text)-back]
			}
			break
		}
	}
	if n := len(text); n > 0 && text[n-1] == dosEnd {
		text[n-1] = '\n'
	}
	if t.loneCR {
		for i, b := range text {
			if b == '\r' {
				text[i] = '\n'
			}
		}
	}
	return text
}

func fromWindows(text []byte) []byte {
	out := make([]byte, 0, len(text)+len(text)/8)
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		out, text = utf8.AppendRune(out, r), text[size:]
	}
	return out
}

// describe adds to a format's name how the text was stored.
func (t *Text) describe(format string) string {
	parts := []string{format}
	if t.encoding != "" {
		parts = append(parts, t.encoding)
	}
	if t.packing != "" {
		parts = append(parts, t.packing+"ped")
	}
	return strings.Join(parts, ", ")
}
