package economics

import (
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/upc"
)

// Blocks are the cells of a model that take part in a problem: all rock, and
// the air through which one rock block needs another. They never change, so
// scenarios may share them.
type Blocks struct {
	Model      *blockmodel.Model
	Precedence *upc.Graph
	// Cells is by block, in rising order. Nil means that every cell is a block.
	Cells []int32
	// Air is nil when no block is air, and Tonnes when the model has none.
	Air    []bool
	Tonnes []float64
}

// NewBlocks picks the blocks of a model, given the precedence between its cells.
func NewBlocks(model *blockmodel.Model, slopes *upc.Graph) *Blocks {
	b := &Blocks{Model: model, Precedence: slopes, Cells: usefulCells(model, slopes)}
	if b.Cells != nil {
		b.Precedence = slopes.Subgraph(b.Cells)
	}
	b.Tonnes = gather(model.Tonnes, b.Cells)
	for block, content := range gather(model.Content, b.Cells) {
		if content == blockmodel.Air {
			if b.Air == nil {
				b.Air = make([]bool, b.count())
			}
			b.Air[block] = true
		}
	}
	return b
}

// usefulCells drops the air that lies on no path from rock to rock, or returns
// nil if there is none. Arcs lead upward, so one sweep each way is enough.
func usefulCells(model *blockmodel.Model, slopes *upc.Graph) []int32 {
	if model.Content == nil {
		return nil
	}
	keep := make([]bool, len(model.Content))
	var scratch []int32
	joins := func(g *upc.Graph, cell int) bool {
		for _, other := range g.Needs(int32(cell), &scratch) {
			if keep[other] {
				return true
			}
		}
		return false
	}
	for cell := len(keep) - 1; cell >= 0; cell-- {
		keep[cell] = !model.IsAir(cell) || joins(slopes, cell)
	}
	below, count := slopes.Reverse(), 0
	for cell := range keep {
		if keep[cell] = keep[cell] && (!model.IsAir(cell) || joins(below, cell)); keep[cell] {
			count++
		}
	}
	if count == len(keep) {
		return nil
	}
	cells := make([]int32, 0, count)
	for cell, kept := range keep {
		if kept {
			cells = append(cells, int32(cell))
		}
	}
	return cells
}

func gather[T any](byCell []T, cells []int32) []T {
	if cells == nil || byCell == nil {
		return byCell
	}
	byBlock := make([]T, len(cells))
	for block, cell := range cells {
		byBlock[block] = byCell[cell]
	}
	return byBlock
}

func (b *Blocks) count() int { return b.Precedence.Nodes() }

func (b *Blocks) cell(block int) int {
	if b.Cells == nil {
		return block
	}
	return int(b.Cells[block])
}

func (b *Blocks) isAir(block int) bool { return b.Air != nil && b.Air[block] }

func (b *Blocks) isFilled(block int) bool {
	return b.Model.Content != nil && b.Model.Content[b.cell(block)] == blockmodel.Filled
}

// Numbers returns a numeric field of the model by block. It is read-only.
func (b *Blocks) Numbers(name string, kind blockmodel.Kind) []float64 {
	return gather(b.Model.Numbers(name, kind), b.Cells)
}

// Labels returns a text field of the model by block, with none for air.
func (b *Blocks) Labels(name string, kind blockmodel.Kind) *site.Labels {
	byCell := b.Model.Labels(name, kind)
	labels := &site.Labels{Names: byCell.Names, Of: make([]int32, b.count())}
	for block := range labels.Of {
		labels.Of[block] = -1
		if !b.isAir(block) {
			labels.Of[block] = byCell.Codes[b.cell(block)]
		}
	}
	return labels
}
