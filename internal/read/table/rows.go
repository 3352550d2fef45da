package table

import (
	"bytes"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

// rowParser reads the wanted columns of a chunk of delimited text.
type rowParser struct {
	*delimited
	numbers numberReader
	slots   []slot // by column of the file
	part    *builder
	whole   *builder
	size    int // of the chunk
}

// slot says where a column of the file goes: into columns of the part, or nowhere.
type slot struct {
	number *Column
	text   *textColumn
	others *textColumn // takes what is not a number
}

func (d *delimited) read(wanted []Want) (*Table, error) {
	whole := newBuilder(d.File, wanted)
	numbers := d.numbers
	err := d.parseAll(d.wholeRecords, func() parser {
		p := &rowParser{delimited: d, numbers: numbers, slots: make([]slot, len(d.Names)), part: newBuilder(d.File, wanted), whole: whole}
		for i, want := range wanted {
			if want.Text {
				p.slots[want.Index].text = p.part.texts[i]
			} else {
				p.slots[want.Index].number, p.slots[want.Index].others = &p.part.Columns[i], p.part.texts[i]
			}
		}
		return p
	})
	return &whole.Table, err
}

func (p *rowParser) parse(text []byte, line int) error {
	p.part.reset()
	p.size = len(text)
	for at := 0; at < len(text); line++ {
		if text[at]-'0' > 9 {
			if size := p.ignored(text[at:]); size > 0 {
				at += size
				continue
			}
		}
		p.part.addRow(line)
		end, breaks, err := p.row(text, at, line)
		if err != nil {
			return err
		}
		at, line = end+1, line+breaks
	}
	return nil
}

// ignored returns the length of a leading blank or comment line, or else 0.
func (p *rowParser) ignored(text []byte) int {
	at := 0
	for p.padding(text[at]) {
		at++
	}
	if text[at] == '#' {
		size := bytes.IndexByte(text, '\n') + 1
		// "#N/A" or "#12" can start a row, which then has all its fields.
		if fields, _ := p.record(text[:size]); len(fields) < max(len(p.slots), 2) || text[at+1] == ' ' {
			return size
		}
		return 0
	}
	for ; text[at] != '\n'; at++ {
		if b := text[at]; b != p.delimiter && b != '"' && b != dosEnd && !p.padding(b) {
			return 0
		}
	}
	return at + 1
}

// row reads the record that starts at text[start]. It returns the index of its
// closing newline, and the number of newlines inside it.
func (p *rowParser) row(text []byte, start, line int) (end, breaks int, err error) {
	delimiter, mark := p.delimiter, p.numbers.mark
	if mark == delimiter {
		mark = noMark
	}
	at := start
	for column := range p.slots {
		slot := &p.slots[column]
		if column > 0 {
			if text[at] == '\n' {
				return 0, 0, p.wrongWidth(text[start:], line)
			}
			at++
		}
		for text[at] == ' ' {
			at++
		}
		if slot.number != nil && slot.text == nil {
			x, stop := plainNumber(text, at, mark)
			if stop >= 0 && text[stop] == '\r' {
				stop++
			}
			if stop >= 0 && (text[stop] == delimiter || text[stop] == '\n') {
				slot.number.Numbers, at = append(slot.number.Numbers, x), stop
				continue
			}
		}
		field, stop := p.field(text, at)
		switch {
		case stop < 0:
			return 0, 0, fault.At(p.Path, line, "a quote in column %q is not closed where its field ends", p.Names[column]).
				Fixf("close the quote, and double any quote inside it")
		case stop-at > len(field):
			breaks += bytes.Count(field, []byte("\n"))
			if delimiter == blanks && len(bytes.TrimSpace(text[at:stop])) == 0 {
				return 0, 0, p.wrongWidth(text[start:], line)
			}
		case delimiter == blanks && len(field) == 0:
			return 0, 0, p.wrongWidth(text[start:], line)
		}
		at = stop
		if slot.text != nil {
			slot.text.add(field)
		}
		if slot.number != nil {
			x, ok := p.numbers.read(field, line)
			if !ok && slot.others != nil {
				slot.others.add(field)
			} else if !ok {
				return 0, 0, p.rowFault(text[start:], line, column, field)
			}
			slot.number.Numbers = append(slot.number.Numbers, x)
		}
	}
	for ; text[at] != '\n'; at++ {
		if b := text[at]; b != delimiter && b != '"' && !p.padding(b) {
			return 0, 0, p.wrongWidth(text[start:], line)
		}
	}
	return at, breaks, nil
}

func (p *rowParser) rowFault(text []byte, line, column int, field []byte) error {
	if fields, _ := p.record(text); len(fields) < len(p.slots) {
		return p.wrongWidth(text, line)
	}
	return p.notNumber(line, column, label(field))
}

func (p *rowParser) wrongWidth(text []byte, line int) error {
	fields, _ := p.record(text)
	err := fault.At(p.Path, line, "the row has %d fields where the table has %d columns", len(fields), len(p.slots))
	switch {
	case len(fields) > len(p.slots) && p.delimiter == ',':
		return err.Fixf("quote fields that hold commas; decimal commas need semicolons between columns")
	case p.delimiter == blanks:
		return err.Fixf("between spaces, write - for a missing value and quote names or text that hold spaces")
	}
	return err.Fixf("complete or remove the row, or set model.header_line if the header was mistaken")
}

func (f *File) notNumber(line, column int, text string) error {
	err := fault.At(f.Path, line, "%.40q in column %q is not a number", text, f.Names[column])
	switch {
	case key(text) == key(f.Names[column]):
		return err.Fixf("remove the repeated header")
	case isNumber(text):
		err.Cause += " in the style of the rest of the file"
		return err.Fixf("use one decimal mark throughout")
	case strings.ContainsAny(text, "%$€£<>"):
		return err.Fixf("write the bare number, without signs or units")
	}
	return err.Fixf("correct it, or leave it empty if it is missing")
}

func (p *rowParser) commit() error {
	p.delimited.numbers.merge(&p.numbers)
	if p.whole.Rows == 0 && p.text.size > 0 && !p.head {
		p.whole.reserve(int(min(1.03*float64(p.part.Rows)*float64(p.text.size)/float64(p.size), MaxRows)))
	}
	return p.whole.append(p.part)
}
