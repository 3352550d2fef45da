package surface

// A DXF file is a run of tags, each a group code and a value: two lines of
// text, or in the binary form a value whose type follows from the code.

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"strconv"

	"github.com/pitplan/pitplan/internal/fault"
)

const binaryDXF = "AutoCAD Binary DXF\r\n\x1a\x00"

type tag struct {
	code   int
	text   string
	number float64
}

// isGeometry reports the codes of the numbers that give an entity its shape.
func isGeometry(code int) bool { return code >= 10 && code <= 99 || code >= 210 && code <= 239 }

func (r *reader) readTextDXF() error {
	d := newDXF(r)
	err := scan(r.path, func(l *lines) {
		for line, ok := l.next(); ok && !d.ended; line, ok = l.next() {
			if line == "" {
				continue
			}
			code, err := strconv.Atoi(line)
			if err != nil {
				l.fail("%.40q is not a DXF group code", line)
			}
			t := tag{code: code}
			if t.text, ok = l.next(); ok && isGeometry(code) && d.drawn {
				t.number = l.number(t.text)
			}
			d.add(t, l.line)
		}
	})
	if err != nil {
		return err
	}
	return d.finish()
}

func (r *reader) readBinaryDXF() error {
	data, err := os.ReadFile(r.path)
	if err != nil {
		return fault.Unreadable(r.path, err)
	}
	data = bytes.TrimPrefix(data, []byte(binaryDXF))
	// The first code is 0. Up to release 12, a code takes one byte unless it is escaped with 255.
	wide := len(data) > 1 && data[1] == 0
	d := newDXF(r)
	for len(data) > 3 && !d.ended {
		t := tag{code: int(data[0])}
		if !wide {
			data = data[1:]
		}
		if wide || t.code == math.MaxUint8 {
			t.code, data = int(binary.LittleEndian.Uint16(data)), data[2:]
		}
		size := t.decode(data)
		if size == 0 || size > len(data) {
			break
		}
		data = data[size:]
		d.add(t, 0)
	}
	return d.finish()
}

// decode reads a binary value, and returns its size, or 0 if the data ends first.
func (t *tag) decode(data []byte) int {
	within := func(bounds ...int) bool {
		for i := 0; i < len(bounds); i += 2 {
			if t.code >= bounds[i] && t.code <= bounds[i+1] {
				return true
			}
		}
		return false
	}
	var padded [8]byte
	copy(padded[:], data)
	bits := binary.LittleEndian.Uint64(padded[:])
	switch {
	case within(10, 59, 110, 149, 210, 239, 460, 469, 1010, 1059):
		t.number = math.Float64frombits(bits)
		return 8
	case within(60, 79, 170, 179, 270, 289, 370, 389, 400, 409, 1060, 1070):
		t.number = float64(int16(bits))
		return 2
	case within(90, 99, 420, 429, 440, 459, 1071, 1071):
		t.number = float64(int32(bits))
		return 4
	case within(160, 169):
		return 8
	case within(290, 299):
		return 1
	case within(310, 319, 1004, 1004):
		return 1 + int(padded[0])
	}
	end := bytes.IndexByte(data, 0)
	t.text = string(data[:max(end, 0)])
	return end + 1
}
