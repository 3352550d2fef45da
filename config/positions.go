package config

import (
	"math"
	"strings"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// siteGrid measures the user's coordinates across the whole model, where their rounding matters least.
func siteGrid(model *blockmodel.Model) *site.Grid {
	g := model.Grid
	grid := &site.Grid{
		Count: [3]int{g.NX, g.NY, g.NZ}, Size: g.Size, Origin: model.Coordinates(0), Names: model.CoordinateNames,
		Indexed: model.Summary.Columns.X == "", Listed: model.Coordinates, Aligned: model.Aligned(),
		Placed: func(place [3]float64) [3]float64 { return g.World(place[0]+0.5, place[1]+0.5, place[2]+0.5) },
	}
	for axis, count := range grid.Count {
		if grid.Step[axis][axis] = g.Size[axis]; grid.Indexed {
			grid.Step[axis][axis] = 1
		}
		if count == 1 {
			continue
		}
		var far [3]int
		far[axis] = count - 1
		for k, x := range model.Coordinates(grid.Cell(far)) {
			grid.Step[axis][k] = (x - grid.Origin[k]) / float64(count-1)
		}
	}
	for thin := range 2 { // a section's thin axis is square to its long one
		if long := grid.Step[1-thin]; grid.Count[thin] == 1 && grid.Count[1-thin] > 1 && !grid.Indexed {
			scale := g.Size[thin] / g.Size[1-thin] * float64(1-2*thin)
			grid.Step[thin] = [3]float64{long[1] * scale, -long[0] * scale, 0}
		}
	}
	grid.Downward = grid.Step[2][2] < 0
	return grid
}

// blockKeys are the columns, beside its coordinates, by which the user's package knows a block.
type blockKeys struct {
	id    string
	index [3]string
}

func (p *plan) blockKeys(survey *blockmodel.Survey) blockKeys {
	find := func(names ...string) string {
		for _, name := range names {
			for _, column := range survey.Others {
				if column.Labels == nil && strings.EqualFold(strings.NewReplacer("_", "", " ", "").Replace(column.Name), name) {
					return column.Name
				}
			}
		}
		return ""
	}
	c := &p.Model.Columns
	keys := blockKeys{id: chosen(c.ID, find("id", "blockid", "block", "ijk"))}
	index := [3]string{chosen(c.I, find("ix", "i")), chosen(c.J, find("iy", "j")), chosen(c.K, find("iz", "k"))}
	if survey.Columns.X != "" && index[0] != "" && index[1] != "" && index[2] != "" {
		keys.index = index
	}
	return keys
}

func (k blockKeys) fields() (fields []blockmodel.Field) {
	for i, name := range [4]string{k.id, k.index[0], k.index[1], k.index[2]} {
		if name != "" {
			fields = append(fields, blockmodel.Field{Name: name, Kind: blockmodel.ID, Key: "model.columns." + [4]string{"id", "i", "j", "k"}[i]})
		}
	}
	return fields
}

// describe gives the site its ids, and its indices if they follow the grid.
func (k blockKeys) describe(s *site.Site, blocks *economics.Blocks) {
	if blocks.Model.Summary.SubBlocks {
		return
	}
	if k.id != "" {
		s.IDs = blocks.Numbers(k.id, blockmodel.ID)
		if blocks.Model.Labels(k.id, blockmodel.ID).Codes != nil {
			s.WideIDs = blocks.Labels(k.id, blockmodel.ID)
		}
	}
	var origin, step [3]int
	for axis, name := range k.index {
		column, fits := blocks.Model.Numbers(name, blockmodel.ID), false
		for _, step[axis] = range []int{1, -1} {
			if origin[axis], fits = fitIndex(s.Grid, column, axis, step[axis]); fits {
				break
			}
		}
		if !fits {
			return
		}
	}
	s.Grid.IndexNames, s.Grid.IndexOrigin, s.Grid.IndexStep = k.index, origin, step
}

// fitIndex reports whether a column by cell is some origin plus step times the cell's place along the axis.
func fitIndex(grid *site.Grid, column []float64, axis, step int) (origin int, fits bool) {
	for cell, index := range column {
		if math.IsNaN(index) {
			continue
		}
		start := index - float64(step*grid.Index(cell)[axis])
		if !fits {
			origin, fits = int(start), true
		}
		if start != float64(origin) {
			return 0, false
		}
	}
	return origin, fits
}
