package output

import (
	"encoding/csv"
	"io"
	"math"
	"runtime"
	"strconv"
	"sync"

	"github.com/pitplan/pitplan/mine"
)

const (
	// shardItems makes about 100 KB of text, which stays in cache until it is written.
	shardItems = 4096
	// mostFormatters is more than a disk keeps up with.
	mostFormatters = 8
)

// field is a column of a table with a row for each parcel. Its cell appends to the row, and several goroutines may call it.
type field struct {
	name string
	cell func(r *row)
}

// row is the parcel that one goroutine is formatting, after the text of its earlier ones.
type row struct {
	mine.Parcel
	text []byte

	// cell is what the axes so far leave of the block's cell number.
	cell  uint32
	point [3]float64
	// last holds each coordinate's latest cell, since neighbouring blocks share two of the three.
	last [3]struct {
		bits uint64
		cell []byte
	}
}

func (r *row) whole(n int)        { r.text = strconv.AppendInt(r.text, int64(n), 10) }
func (r *row) number(x float64)   { r.text = appendNumber(r.text, x) }
func (r *row) quoted(cell string) { r.text = appendQuoted(r.text, cell) }

func (r *row) coordinate(axis int) {
	last := &r.last[axis]
	if bits := math.Float64bits(r.point[axis]); bits != last.bits || last.cell == nil {
		last.bits, last.cell = bits, appendExact(last.cell[:0], r.point[axis])
	}
	r.text = append(r.text, last.cell...)
}

func (r *row) format(fields []field, parcels []mine.Parcel) {
	r.text = r.text[:0]
	for _, r.Parcel = range parcels {
		for i := range fields {
			fields[i].cell(r)
			r.text = append(r.text, ',')
		}
		r.text[len(r.text)-1] = '\n'
	}
}

// writeParcels writes the parcels that list gives for consecutive ranges of the items. It may append them to its
// empty first argument. The ranges are formatted in parallel and written in order, so the table is never in memory.
func writeParcels(w io.Writer, fields []field, items int, list func(room []mine.Parcel, from, to int) []mine.Parcel) error {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.name
	}
	err := csv.NewWriter(w).WriteAll([][]string{headings(names)})

	var (
		dealing    sync.Mutex
		next       int
		written    = make(chan struct{}) // closed once all before next is written
		formatters sync.WaitGroup
	)
	close(written)
	deal := func() (from int, turn, done chan struct{}) {
		dealing.Lock()
		defer dealing.Unlock()
		from, turn = next, written
		next, written = next+shardItems, make(chan struct{})
		return from, turn, written
	}
	for range min(runtime.GOMAXPROCS(0), mostFormatters, 1+items/shardItems) {
		formatters.Go(func() {
			r, room := new(row), make([]mine.Parcel, 0, min(items, shardItems))
			for from, turn, done := deal(); from < items; from, turn, done = deal() {
				r.format(fields, list(room, from, min(from+shardItems, items)))
				if <-turn; err == nil {
					_, err = w.Write(r.text)
				}
				close(done)
			}
		})
	}
	formatters.Wait()
	return err
}
