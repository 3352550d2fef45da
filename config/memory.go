package config

import (
	"fmt"

	"github.com/pitplan/pitplan/internal/memory"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// admitGrid refuses a grid that cannot be read and valued in the memory that there is.
func (p *plan) admitGrid(grid memory.Grid) error {
	limit, err := memory.Available()
	if err != nil {
		return err
	}
	grid.Elements, grid.Destinations = len(p.terms.Elements), len(p.terms.Destinations)
	if err := limit.Admit(grid.ToRead()); err != nil {
		return fmt.Errorf("%s: %w", p.doc.path, err)
	}
	return nil
}

// loadModel reads the model, and asks for memory before each stage that takes much.
func (p *plan) loadModel(options blockmodel.Options, valueGrid bool) (*blockmodel.Model, error) {
	grid := memory.Grid{Fields: options.Fields, ValuesOnly: valueGrid}
	model, err := p.options.Cache.models.get(options, func() (*blockmodel.Model, error) {
		options.Admit = func(cells [3]float64) error {
			grid.Cells = cells
			return p.admitGrid(grid)
		}
		return blockmodel.Load(options)
	})
	if err != nil {
		return nil, err
	}
	grid.Cells = [3]float64{float64(model.Grid.NX), float64(model.Grid.NY), float64(model.Grid.NZ)}
	grid.Blocks = model.Summary.Listed + model.Summary.Filled
	return model, p.admitGrid(grid)
}
