package table

import (
	"archive/zip"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/pitplan/pitplan/internal/fault"
)

const maxUnzippedBytes = 4 << 30

// workbook is a sheet of an xlsx file whose header has been read.
type workbook struct {
	*File
	book      *excelize.File
	sheet     string
	firstLine int // of the data
	archive   *zip.ReadCloser
}

func openWorkbook(f *File, o Options) (w *workbook, err error) {
	defer f.guard(&err)
	book, err := excelize.OpenFile(f.Path, excelize.Options{UnzipSizeLimit: maxUnzippedBytes})
	if err != nil {
		return nil, f.damaged("xlsx", err)
	}
	archive, err := zip.OpenReader(f.Path)
	if err != nil {
		_ = book.Close()
		return nil, damagedZip(f.Path, err)
	}
	w = &workbook{File: f, book: book, archive: archive}
	if o.Heeds(Checksum) {
		err = verify(f.Path, &archive.Reader)
	}
	if err == nil {
		err = w.readHeader(o)
	}
	if err != nil {
		_ = w.close()
		return nil, err
	}
	return w, nil
}

func (w *workbook) close() error { return errors.Join(w.book.Close(), w.archive.Close()) }

// eachRow visits the rows of the sheet that are not blank, until told to stop.
func (w *workbook) eachRow(visit func(cells []string, line int) (more bool)) error {
	rows, err := w.book.Rows(w.sheet)
	if err != nil {
		return w.damaged("xlsx", err)
	}
	defer func() { _ = rows.Close() }()
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return w.damaged("xlsx", err)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) && !visit(cells, line) {
			break
		}
	}
	if err := rows.Error(); err != nil {
		return w.damaged("xlsx", err)
	}
	return nil
}

func (w *workbook) sample(most int) (records []record, err error) {
	err = w.eachRow(func(cells []string, line int) bool {
		records = append(records, newRecord(cells, line, 0))
		return len(records) < most
	})
	return records, err
}

// chooseSheet takes the sheet that holds a table with familiar names, or else
// the one with numbers. It does not choose between equals.
func (w *workbook) chooseSheet(given string) error {
	sheets := w.book.GetSheetList()
	if given != "" {
		i := slices.IndexFunc(sheets, func(sheet string) bool { return strings.EqualFold(sheet, given) })
		if i < 0 {
			return fault.Key(w.Path, "model.sheet", "there is no sheet %q", given).Fixf("%s", fault.Hint(given, sheets))
		}
		w.sheet = sheets[i]
		return nil
	}
	var byMerit [3][]string
	for _, w.sheet = range sheets {
		records, err := w.sample(sampleRecords / 10)
		if err != nil && len(sheets) == 1 {
			return err
		}
		merit := 0
		if typical(records, func(r record) int { return r.numbers }) > 0 {
			merit++
			if slices.ContainsFunc(records, func(r record) bool { return r.familiar() >= 2 }) {
				merit++
			}
		}
		byMerit[merit] = append(byMerit[merit], w.sheet)
	}
	for merit, names := range slices.Backward(byMerit[:]) {
		if len(names) > 1 && merit > 0 {
			return fault.At(w.Path, 0, "several sheets hold tables: %s", strings.Join(names, ", ")).Fixf("name one in model.sheet")
		} else if len(names) > 0 {
			w.sheet = names[0]
			break
		}
	}
	return nil
}

func (w *workbook) readHeader(o Options) error {
	if err := w.chooseSheet(o.Sheet); err != nil {
		return err
	}
	w.Format = fmt.Sprintf("xlsx, sheet %q", w.sheet)
	records, err := w.sample(sampleRecords + max(o.HeaderLine, 0))
	if err != nil {
		return err
	}
	data, err := w.findHeader(records, o.HeaderLine)
	if err != nil {
		return err
	}
	w.firstLine = records[len(records)-1].line + 1
	if data < len(records) {
		w.firstLine = records[data].line
	}
	return nil
}
