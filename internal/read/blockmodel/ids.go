package blockmodel

import (
	"slices"

	"github.com/pitplan/pitplan/internal/read/table"
)

// readWideIDs reads again, as text, each column of ids that are too long for a
// float64. Model.Labels then has their digits, under the kind ID.
func (l *loader) readWideIDs() error {
	for i, field := range l.Fields {
		if field.Kind != ID || l.Summary.SubBlocks || l.isFormula(l.fields[i].Name) || !slices.ContainsFunc(l.fields[i].Numbers, table.IsWide) {
			continue
		}
		column, err := l.readText(field)
		if err != nil {
			return err
		}
		codes := slices.Repeat([]int32{-1}, l.grid.Cells())
		for row, cell := range l.cellOf[:min(len(l.cellOf), len(column.Codes))] {
			codes[cell] = column.Codes[row]
		}
		l.labels[keyOf(field.Name, ID)] = Labels{column.Labels, codes}
	}
	return nil
}

func (o *Options) readText(field Field) (table.Column, error) {
	f, err := table.Open(o.Path, o.Format)
	if err != nil {
		return table.Column{}, err
	}
	defer func() { _ = f.Close() }()
	index, err := find(f, field.Name, field.Key)
	if err != nil {
		return table.Column{}, err
	}
	t, err := f.Read([]table.Want{{Index: index, Text: true}})
	if err != nil {
		return table.Column{}, err
	}
	return t.Columns[0], nil
}
