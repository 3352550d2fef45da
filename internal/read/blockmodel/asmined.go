package blockmodel

import (
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/surface"
)

// AsMined is the surface that mining has left so far.
type AsMined struct {
	File    string   // model.as_mined; see package surface
	Level   *float64 // model.as_mined as an elevation
	Columns string   // model.as_mined_columns
	Layers  []string // model.as_mined_layers
}

const asMinedKey = "model.as_mined"

// deplete makes air of every cell whose centre lies above the as-mined surface, where that covers it.
// It comes last, so the rock that is left has just the numbers that it had before.
func (l *loader) deplete() error {
	given := l.AsMined
	if given.File == "" && (given.Columns != "" || given.Layers != nil) {
		return fault.Key("", asMinedKey, "names no file, so model.as_mined_columns and as_mined_layers have no effect").Fixf("name one, or remove them")
	}
	s, low, high, err := l.readSurface(given.File, given.Level, surface.Options{Key: asMinedKey, Columns: given.Columns, Layers: given.Layers})
	if s == nil || err != nil {
		return err
	}
	if err := l.checkOverlap(given.File, low, high); err != nil {
		return err
	}
	l.Warnings = append(l.Warnings, s.Warnings...)
	if s.Gaps > 0 {
		l.Summary.Missing = append(l.Summary.Missing, Missing{Column: "as-mined surface", Count: s.Gaps, FirstLine: s.FirstGap, Treatment: "points left out"})
	}
	l.firstGround = l.Ground()
	if l.Content == nil {
		l.Content = make([]Content, l.grid.Cells())
		for cell := range l.Content {
			l.Content[cell] = Listed
		}
	}
	heights, covered := heightsOf(s, l.grid)
	left := 0
	for cell, content := range l.Content {
		switch column := cell % len(heights); {
		case content == Air:
		case covered[column] && float64(cell/len(heights))+0.5 > heights[column]:
			l.remove(cell)
		default:
			left++
		}
	}
	if left == 0 {
		return fault.Key("", asMinedKey, "lies below every block of the model").Fixf("give it in the model's elevations")
	}
	if l.Summary.Mined > 0 {
		l.UnusedValues = UnusedValues{} // their sum is of all the rows, so it no longer compares
	} else {
		l.warn("%s lies below the centre of no block, so nothing was taken as mined; check its elevations", asMinedKey)
	}
	return nil
}

func (l *loader) remove(cell int) {
	s := &l.Summary
	if s.Mined, s.Air = s.Mined+1, s.Air+1; l.Content[cell] == Filled {
		s.Filled--
	} else {
		s.Listed--
	}
	l.Content[cell] = Air
	if l.Tonnes != nil {
		s.MinedTonnes, s.WasteTonnes = s.MinedTonnes+l.Tonnes[cell], max(s.WasteTonnes-l.Added[cell], 0)
		l.Tonnes[cell], l.Added[cell] = 0, 0
	}
	if l.Values != nil {
		l.Values[cell] = 0
	}
	for key, numbers := range l.numbers {
		if key.kind != ID {
			numbers[cell] = 0
		}
	}
}
