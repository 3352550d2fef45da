package minelib

import (
	"io"
	"strconv"

	"github.com/pitplan/pitplan/mine"
)

// ReadSolution reads a .sol file. The blocks of a pit solution, which has one
// on each line, go to their best destination in the first period.
func ReadSolution(path string, p *mine.Problem) (*mine.Schedule, error) {
	s, err := open(path)
	if err != nil {
		return nil, err
	}
	defer s.close()
	s.solution = true
	schedule, pit := &mine.Schedule{}, false
	for s.next() {
		c := mine.Parcel{Block: int32(s.index("block", p.Blocks())), Fraction: 1}
		if len(schedule.Parcels) == 0 {
			pit = !s.more()
		}
		if pit {
			c.Destination = int32(bestDestination(p, int(c.Block)))
			s.end("block")
		} else {
			c.Destination, c.Period = int32(s.index("destination", len(p.Destinations))), int32(s.index("period", p.Periods))
			c.Fraction = s.amount("fraction")
			s.end("block destination period fraction")
		}
		schedule.Parcels = append(schedule.Parcels, c)
	}
	if s.err != nil {
		return nil, s.err
	}
	return schedule, nil
}

func bestDestination(p *mine.Problem, block int) int {
	best := 0
	for d := range p.Destinations {
		if p.Allows(block, d) && (!p.Allows(block, best) || p.Value(block, d, 0) > p.Value(block, best, 0)) {
			best = d
		}
	}
	return best
}

// WriteSolution writes a .sol file whose fractions read back exactly.
func WriteSolution(w io.Writer, s *mine.Schedule) error {
	out := &lineWriter{w: w}
	for _, c := range s.Parcels {
		out.ints(int(c.Block), int(c.Destination), int(c.Period)).number(c.Fraction).end()
	}
	return out.err
}

// lineWriter writes lines of fields, and keeps its first error.
type lineWriter struct {
	w    io.Writer
	line []byte
	err  error
}

func (l *lineWriter) word(word string) *lineWriter {
	l.line = append(append(l.line, word...), ' ')
	return l
}

func (l *lineWriter) ints(numbers ...int) *lineWriter {
	for _, n := range numbers {
		l.line = append(strconv.AppendInt(l.line, int64(n), 10), ' ')
	}
	return l
}

func (l *lineWriter) number(x float64) *lineWriter {
	format := byte('f')
	if size := max(x, -x); size >= 1e15 || size < 1e-5 {
		format = 'g'
	}
	l.line = append(strconv.AppendFloat(l.line, x, format, -1, 64), ' ')
	return l
}

func (l *lineWriter) end() {
	l.line[len(l.line)-1] = '\n'
	if l.err == nil {
		_, l.err = l.w.Write(l.line)
	}
	l.line = l.line[:0]
}
