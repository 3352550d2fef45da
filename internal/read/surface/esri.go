package surface

// ESRI grids: a header of keywords, then heights at the centres of cells, from
// the north-west. The binary form keeps its header in a file of its own.

import (
	"encoding/binary"
	"math"
	"os"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

type esriFile struct {
	header    map[string]float64
	bigEndian bool
	heights   []float64
}

func isNaNWord(word string) bool { return strings.EqualFold(strings.TrimPrefix(word, "-"), "nan") }

func (e *esriFile) read(l *lines) {
	e.header = map[string]float64{"nodata_value": lowestGround}
	for line, ok := l.next(); ok; line, ok = l.next() {
		words := strings.Fields(strings.ToLower(line))
		if len(words) == 2 && e.heights == nil && words[0][0] >= 'a' && !isNaNWord(words[0]) {
			if words[0] == "byteorder" {
				e.bigEndian = words[1] == "msbfirst" || words[1] == "m"
			} else if !isNaNWord(words[1]) {
				e.header[words[0]] = l.number(words[1])
			}
			continue
		}
		for _, word := range words {
			if isNaNWord(word) {
				e.heights = append(e.heights, math.NaN())
			} else {
				e.heights = append(e.heights, l.number(word))
			}
		}
	}
}

func (e *esriFile) finish(r *reader, headerPath string) error {
	var count, first, step [2]float64
	for axis, keys := range [2][4]string{{"ncols", "dx", "xllcenter", "xllcorner"}, {"nrows", "dy", "yllcenter", "yllcorner"}} {
		count[axis], step[axis] = e.header[keys[0]], e.header["cellsize"]
		if size, given := e.header[keys[1]]; given {
			step[axis] = size
		}
		if centre, given := e.header[keys[2]]; given {
			first[axis] = centre
		} else if corner, given := e.header[keys[3]]; given {
			first[axis] = corner + float64(step[axis]/2)
		} else {
			return fault.At(headerPath, 0, "its header has no %s or %s", keys[3], keys[2]).Fixf("export the surface again")
		}
	}
	g, err := newRaster(headerPath, count, first, step)
	if err != nil {
		return err
	}
	g.heights = e.heights
	for nx, south, north := g.count[0], 0, g.count[1]-1; south < north && len(g.heights) == nx*g.count[1]; south, north = south+1, north-1 {
		for i := range nx {
			g.heights[south*nx+i], g.heights[north*nx+i] = g.heights[north*nx+i], g.heights[south*nx+i]
		}
	}
	return g.finish(r, e.header["nodata_value"])
}

func (r *reader) readTextESRI() error {
	var e esriFile
	if err := scan(r.path, e.read); err != nil {
		return err
	}
	return e.finish(r, r.path)
}

func esriHeaderOf(path string) string { return beside(path, ".hdr") }

func (r *reader) readBinaryESRI() error {
	var e esriFile
	header := esriHeaderOf(r.path)
	if !exists(header) {
		return fault.At(r.path, 0, "is an ESRI binary grid without its header").Fixf("put %s beside it", header)
	}
	if err := scan(header, e.read); err != nil {
		return err
	}
	data, err := os.ReadFile(r.path)
	if err != nil {
		return fault.Unreadable(r.path, err)
	}
	if e.heights = singles(data, binary.LittleEndian); e.bigEndian {
		e.heights = singles(data, binary.BigEndian)
	}
	return e.finish(r, header)
}

// singles decodes 32-bit floating-point numbers.
func singles(data []byte, order binary.ByteOrder) []float64 {
	numbers := make([]float64, len(data)/4)
	for i := range numbers {
		numbers[i] = float64(math.Float32frombits(order.Uint32(data[4*i:])))
	}
	return numbers
}
