package table

import (
	"bytes"
	"math"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/hugepage"
)

// ValueGrid is the content of a file of bare numbers.
type ValueGrid struct {
	Values []float64 // a missing-value mark is 0
	// Missing counts the marks, the first of which is on line FirstMissing.
	Missing, FirstMissing int
}

// ReadValues reads exactly count numbers, in order, however many are on a line.
// It takes the place of Read for a file that is headless or has one column.
func (f *File) ReadValues(count int) (*ValueGrid, error) {
	d, isText := f.source.(*delimited)
	if !isText {
		return f.valuesFromTable(count)
	}
	if d.text.size > 0 && int64(count) > d.text.size {
		return nil, fault.At(f.Path, 0, "has %d bytes, too few for the %d values of the grid", d.text.size, count).
			Fixf("check model.grid")
	}
	var separates [256]bool
	for _, b := range []byte{' ', '\t', '\r', '\n', '"', dosEnd, d.delimiter} {
		separates[b] = true
	}
	if d.delimiter == ',' && len(f.Names) <= 2 && !bytes.Contains(d.pending, []byte(",\n")) && !bytes.Contains(d.pending, []byte(",\r")) {
		separates[','], d.numbers = false, numberReader{mark: '.'} // one value to a line, with decimal commas
	}
	grid, numbers, found := &ValueGrid{Values: hugepage.Advise(make([]float64, 0, count))}, d.numbers, 0
	cut := func(text []byte) int {
		end := bytes.LastIndexByte(text, '\n') + 1
		if end == 0 && bytes.IndexByte(text, '#') < 0 {
			for end = len(text); end > 0 && !separates[text[end-1]]; {
				end--
			}
		}
		return end
	}
	err := d.parseAll(cut, func() parser {
		return &valueParser{delimited: d, numbers: numbers, separates: separates, whole: grid, found: &found}
	})
	grid.Missing += f.replaceGSLIBMarks(f.Names[0], grid.Values, 0)
	if err == nil && found != count {
		err = f.wrongCount(found, count)
	}
	return grid, err
}

func (f *File) wrongCount(found, count int) error {
	return fault.At(f.Path, 0, "holds %d values, but the grid has %d cells", found, count).
		Fixf("check model.grid, and that the file holds one value for every cell and nothing else")
}

func (f *File) valuesFromTable(count int) (*ValueGrid, error) {
	wanted := make([]Want, len(f.Names))
	for i := range wanted {
		wanted[i].Index = i
	}
	t, err := f.Read(wanted)
	if err != nil {
		return nil, err
	}
	if t.Rows*len(wanted) != count {
		return nil, f.wrongCount(t.Rows*len(wanted), count)
	}
	grid := &ValueGrid{Values: make([]float64, 0, count)}
	for row := range t.Rows {
		for _, column := range t.Columns {
			grid.add(column.Numbers[row], t.Line(row))
		}
	}
	return grid, nil
}

func (g *ValueGrid) add(x float64, line int) {
	if math.IsNaN(x) {
		if g.Missing++; g.FirstMissing == 0 {
			g.FirstMissing = line
		}
		x = 0
	}
	g.Values = append(g.Values, x)
}

// valueParser reads a chunk of a value grid.
type valueParser struct {
	*delimited
	numbers   numberReader
	separates [256]bool
	part      ValueGrid
	whole     *ValueGrid
	found     *int
}

func (p *valueParser) parse(text []byte, line int) error {
	p.part = ValueGrid{Values: p.part.Values[:0]}
	mark, counted := p.numbers.mark, 0
	if p.separates[mark] {
		mark = noMark
	}
	for at := 0; ; {
		if p.part.Values, at = plainValues(p.part.Values, text, at, mark, &p.separates); at == len(text) {
			return nil
		}
		line += bytes.Count(text[counted:at], []byte("\n"))
		counted = at
		for !p.separates[text[at]] {
			at++
		}
		word := text[counted:at]
		x, ok := p.numbers.read(word, line)
		switch {
		case ok:
			p.part.add(x, line)
		case word[0] == '#' && !bytes.ContainsAny(word, "!?"): // a comment, not a spreadsheet's error
			at += bytes.IndexByte(text[at:], '\n')
		default:
			return fault.At(p.Path, line, "%.40q is not a number", word).
				Fixf("a value grid holds only numbers, with one decimal mark throughout")
		}
	}
}

// plainValues appends numbers up to the first that plainNumber cannot read.
func plainValues(values []float64, text []byte, at int, mark byte, separates *[256]bool) ([]float64, int) {
	for at < len(text) {
		if separates[text[at]] {
			at++
			continue
		}
		// Most values are whole, and this spares them the call and the division.
		first := at
		if text[at] == '-' {
			first++
		}
		end, digits := first, int64(0)
		for ; end < len(text) && text[end]-'0' <= 9; end++ {
			digits = digits*10 + int64(text[end]-'0')
		}
		if uint(end-first-1) < 15 && text[end] == '\n' {
			if first > at {
				digits = -digits
			}
			values, at = append(values, float64(digits)), end+1
			continue
		}
		x, end := plainNumber(text, at, mark)
		if end < 0 || !separates[text[end]] {
			break
		}
		values, at = append(values, x), end+1
	}
	return values, at
}

func (p *valueParser) commit() error {
	p.delimited.numbers.merge(&p.numbers)
	g := p.whole
	if *p.found += len(p.part.Values); *p.found <= cap(g.Values) {
		g.Values = append(g.Values, p.part.Values...)
	}
	if g.Missing += p.part.Missing; g.FirstMissing == 0 {
		g.FirstMissing = p.part.FirstMissing
	}
	return p.checkRows(int64(*p.found))
}
