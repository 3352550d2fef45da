package surface

// Surfer grids: heights at nodes, from the south-west. Version 6 is text (DSAA)
// or binary (DSBB), and version 7 (DSRB) is a run of tagged sections.

import (
	"encoding/binary"
	"math"
	"os"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

const surferBlank = 1.70141e38

// finishSurfer6 takes the counts, and the ranges of x and y.
func (r *reader) finishSurfer6(count [2]float64, ranges [4]float64, heights []float64) error {
	step := [2]float64{(ranges[1] - ranges[0]) / (count[0] - 1), (ranges[3] - ranges[2]) / (count[1] - 1)}
	g, err := newRaster(r.path, count, [2]float64{ranges[0], ranges[2]}, step)
	if err != nil {
		return err
	}
	g.heights = heights
	return g.finish(r, surferBlank)
}

func (r *reader) cutShort() error {
	return fault.At(r.path, 0, "is cut short").Fixf("export or copy it again")
}

func (r *reader) readTextSurfer() error {
	var numbers []float64
	err := scan(r.path, func(l *lines) {
		for line, ok := l.next(); ok; line, ok = l.next() {
			for word := range strings.FieldsSeq(strings.TrimPrefix(line, "DSAA")) {
				numbers = append(numbers, l.number(word))
			}
		}
	})
	const header = 8
	if err != nil {
		return err
	} else if len(numbers) < header {
		return r.cutShort()
	}
	return r.finishSurfer6([2]float64(numbers), [4]float64(numbers[2:]), numbers[header:])
}

func (r *reader) readBinarySurfer() error {
	data, err := os.ReadFile(r.path)
	if err != nil {
		return fault.Unreadable(r.path, err)
	}
	if strings.HasPrefix(string(data[:min(4, len(data))]), "DSRB") {
		return r.readSurfer7(data)
	}
	var h struct {
		Tag    [4]byte
		NX, NY int16
		Ranges [4]float64
		Z      [2]float64
	}
	size, err := binary.Decode(data, binary.LittleEndian, &h)
	if err != nil {
		return r.cutShort()
	}
	return r.finishSurfer6([2]float64{float64(h.NX), float64(h.NY)}, h.Ranges, singles(data[size:], binary.LittleEndian))
}

func (r *reader) readSurfer7(data []byte) error {
	var h struct {
		Rows, Columns   int32
		First, Step, Z  [2]float64
		Rotation, Blank float64 // Surfer makes no use of the rotation
	}
	const tagSize = 8
	for len(data) >= tagSize {
		tag, size := string(data[:4]), int64(binary.LittleEndian.Uint32(data[4:]))
		if data = data[tagSize:]; size > int64(len(data)) {
			break
		}
		switch tag {
		case "GRID":
			if _, err := binary.Decode(data[:size], binary.LittleEndian, &h); err != nil {
				return r.cutShort()
			}
		case "DATA": // the first holds the heights, and any other the traces of faults
			g, err := newRaster(r.path, [2]float64{float64(h.Columns), float64(h.Rows)}, h.First, h.Step)
			if err != nil {
				return err
			}
			g.heights = make([]float64, size/8)
			for i := range g.heights {
				g.heights[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
			}
			return g.finish(r, h.Blank)
		}
		data = data[size:]
	}
	return r.cutShort()
}
