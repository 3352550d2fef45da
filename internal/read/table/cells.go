package table

// What a sheet says of its cells besides their values: which are text, formulas
// or percentages. excelize tells that only by holding the whole sheet in memory,
// so the sheet's XML (ECMA-376, SpreadsheetML) is streamed here.

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// cellFacts describes one column's cells of data. Lines are 0 for none.
type cellFacts struct {
	text         []bool // by line
	percentage   bool   // a number is shown as one
	uncalculated int    // the first line of a formula without a result
	formula      int    // the first line of any formula
}

func (c *cellFacts) isText(line int) bool { return line < len(c.text) && c.text[line] }

// sheetFacts describes a sheet's cells of data.
type sheetFacts struct {
	columns []cellFacts
	// placeholders reports that every formula holds 0, in a workbook that asks to
	// be calculated on opening, which is how libraries that cannot calculate save one.
	placeholders bool
}

type relationships struct {
	List []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

type workbookPart struct {
	Sheets []struct {
		Name string `xml:"name,attr"`
		ID   string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Calculation struct {
		OnLoad string `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

func (w *workbook) decodePart(member *zip.File, decode func(*xml.Decoder) error) error {
	if member == nil {
		return errors.New("a part is missing")
	}
	r, err := member.Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = w.book.CharsetReader
	return decode(decoder)
}

// related returns the name of the part that another refers to, by an id or by the end of a type.
func (w *workbook) related(from, reference string) (string, error) {
	folder, base := path.Split(from)
	var links relationships
	err := w.decodePart(part(&w.archive.Reader, folder+"_rels/"+base+".rels"), func(d *xml.Decoder) error { return d.Decode(&links) })
	for _, link := range links.List {
		if link.ID != reference && path.Base(link.Type) != reference {
			continue
		}
		target, absolute := strings.CutPrefix(strings.ReplaceAll(link.Target, `\`, "/"), "/")
		if absolute {
			return target, nil
		}
		return path.Join(folder, target), nil
	}
	return "", errors.Join(err, errors.New("a part is missing"))
}

// facts goes through the sheet's cells.
func (w *workbook) facts() (*sheetFacts, error) {
	bookName, err := w.related("", "officeDocument")
	if err != nil {
		bookName = "xl/workbook.xml"
	}
	var book workbookPart
	if err := w.decodePart(part(&w.archive.Reader, bookName), func(d *xml.Decoder) error { return d.Decode(&book) }); err != nil {
		return nil, err
	}
	var sheetName string
	for _, sheet := range book.Sheets {
		if sheet.Name == w.sheet {
			if sheetName, err = w.related(bookName, sheet.ID); err != nil {
				return nil, err
			}
		}
	}
	onLoad, _ := strconv.ParseBool(book.Calculation.OnLoad)
	scan := &cellScan{workbook: w, percentStyles: map[string]bool{}}
	scan.sheetFacts = sheetFacts{columns: make([]cellFacts, len(w.Names)), placeholders: onLoad}
	return &scan.sheetFacts, w.decodePart(part(&w.archive.Reader, sheetName), scan.run)
}

// cellScan is a pass over a sheet's XML.
type cellScan struct {
	*workbook
	sheetFacts
	percentStyles map[string]bool
	line, column  int // from 1
	cell          scannedCell
}

type scannedCell struct {
	kind, style       string
	formula, hasValue bool
	value             string
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *cellScan) run(decoder *xml.Decoder) error {
	inValue := false
	for !s.head || s.line < s.firstLine+headRows {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			inValue = token.Name.Local == "v"
			s.start(token)
		case xml.CharData:
			if inValue {
				s.cell.value = strings.TrimSpace(string(token))
			}
		case xml.EndElement:
			inValue = false
			if token.Name.Local == "c" && s.line >= s.firstLine && s.column <= len(s.columns) && s.column > 0 {
				s.note(&s.columns[s.column-1])
			}
		}
	}
	return nil
}

func (s *cellScan) start(element xml.StartElement) {
	switch element.Name.Local {
	case "row":
		s.line, s.column = s.line+1, 0
		if line, err := strconv.Atoi(attribute(element, "r")); err == nil && line <= excelRows {
			s.line = line
		}
	case "c":
		s.column++
		if column, _, err := excelize.CellNameToCoordinates(attribute(element, "r")); err == nil {
			s.column = column
		}
		s.cell = scannedCell{kind: attribute(element, "t"), style: attribute(element, "s")}
	case "f":
		s.cell.formula = true
	case "v", "is":
		s.cell.hasValue = true
	}
}

func (s *cellScan) note(column *cellFacts) {
	cell := s.cell
	if cell.kind == "s" || cell.kind == "str" || cell.kind == "inlineStr" {
		column.text = append(column.text, make([]bool, max(s.line+1-len(column.text), 0))...)
		column.text[s.line] = true
	} else if cell.value != "" && s.isPercentage(cell.style) {
		column.percentage = true
	}
	if !cell.formula {
		return
	}
	if column.formula == 0 {
		column.formula = s.line
	}
	// A formula may well give the empty text.
	if column.uncalculated == 0 && (!cell.hasValue || cell.value == "" && !column.isText(s.line)) {
		column.uncalculated = s.line
	}
	s.placeholders = s.placeholders && cell.value == "0"
}

// formatLiteral matches what a number format shows without scaling the number.
var formatLiteral = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

func (s *cellScan) isPercentage(style string) bool {
	percentage, known := s.percentStyles[style]
	if known {
		return percentage
	}
	const wholePercent, decimalPercent = 9, 10 // built-in formats
	index, _ := strconv.Atoi(style)
	if format, err := s.book.GetStyle(index); err == nil {
		percentage = format.NumFmt == wholePercent || format.NumFmt == decimalPercent ||
			format.CustomNumFmt != nil && strings.Contains(formatLiteral.ReplaceAllString(*format.CustomNumFmt, ""), "%")
	}
	s.percentStyles[style] = percentage
	return percentage
}
