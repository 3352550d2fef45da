package table

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"sync"

	"github.com/pitplan/pitplan/internal/fault"
)

const (
	chunkBytes     = 128 << 10 // small enough to stay in cache from read to parse
	maxRecordBytes = 8 << 20
	maxParsers     = 4
)

// A parser turns chunks of text into rows. Several work at once.
type parser interface {
	// parse reads a chunk, which starts on the given line and ends with a newline.
	parse(chunk []byte, line int) error
	// commit hands over what parse found. Commits run one at a time, in file order.
	commit() error
}

// feed deals out the text in chunks that end where cut allows.
type feed struct {
	*delimited
	cut func(text []byte) int

	mutex sync.Mutex
	done  bool
	last  chan bool // says, once the latest chunk is committed, whether all is well
}

// parseAll runs the data through parsers, and returns the first error in the file.
func (d *delimited) parseAll(cut func([]byte) int, newParser func() parser) error {
	f := &feed{delimited: d, cut: cut, last: make(chan bool, 1)}
	f.last <- true
	var first error
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), maxParsers) {
		p := newParser()
		workers.Go(func() {
			if err := f.work(p); err != nil {
				first = err // only the earliest failure comes back
			}
		})
	}
	workers.Wait()
	if first != nil || d.head {
		return first
	}
	if d.text.guessed {
		d.Notes = append(d.Notes, "the text is not UTF-8 and was read as Windows-1252; if names look wrong, set model.encoding")
	}
	return d.checkDecimal()
}

func (f *feed) work(p parser) error {
	var chunk []byte
	for {
		f.mutex.Lock()
		if f.done {
			f.mutex.Unlock()
			return nil
		}
		var err error
		line, previous, mine := f.line, f.last, make(chan bool, 1)
		chunk, err = f.next(chunk)
		f.last, f.done = mine, f.done || f.head
		f.mutex.Unlock()

		if err == nil {
			err = p.parse(chunk, line)
		}
		if !<-previous {
			mine <- false
			return nil
		}
		if err == nil {
			err = p.commit()
		}
		if mine <- err == nil; err != nil {
			return err
		}
	}
}

// next reads a chunk into the buffer, which grows if one record needs it.
func (f *feed) next(buffer []byte) ([]byte, error) {
	buffer = append(buffer[:0], f.pending...)
	for size := chunkBytes; ; size *= 2 {
		if size <= len(buffer) {
			continue
		}
		if cap(buffer) <= size {
			buffer = append(make([]byte, 0, size+1), buffer...)
		}
		n, err := io.ReadFull(f.text, buffer[len(buffer):size])
		buffer = buffer[:len(buffer)+n]
		if f.done = err != nil; errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return append(buffer, '\n'), nil
		} else if err != nil {
			return nil, err
		}
		if end := f.cut(buffer); end > 0 {
			f.pending = append(f.pending[:0], buffer[end:]...)
			f.line += bytes.Count(buffer[:end], []byte("\n"))
			buffer[end-1] = '\n'
			return buffer[:end], nil
		}
		if f.done = size >= maxRecordBytes; f.done {
			return nil, fault.At(f.Path, f.line, "the row never ends").Fixf("close its quote, or check that this is the right file")
		}
	}
}
