package spatial

import (
	"encoding/binary"
	"fmt"
	"io"
	"net/url"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/mine"
)

// hexahedron is VTK's number for the cell type whose corners come in cornerOrder.
const hexahedron = 12

func cornerOrder() [8][3]int {
	return [8][3]int{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}
}

// corner returns the place in the world of the lower corner of the cell at index.
func corner(g *site.Grid, index [3]int) [3]float64 {
	return g.World([3]float64{float64(index[0]) - 0.5, float64(index[1]) - 0.5, float64(index[2]) - 0.5})
}

// field is one number for each block.
type field struct {
	name  string
	whole bool
	of    func(block int) float64
}

// WriteVTK writes every block that is not air as a hexahedron, in VTK's binary
// legacy format. stepName names the field that holds the dig's steps. The site
// must have a Grid.
func WriteVTK(w io.Writer, p *mine.Problem, s *site.Site, dig Dig, stepName string) error {
	var blocks []int
	for block := range p.Blocks() {
		if !p.IsAir(block) {
			blocks = append(blocks, block)
		}
	}
	out := vtkWriter{w: w}
	out.line("# vtk DataFile Version 3.0\npitplan blocks, format 1\nBINARY\nDATASET UNSTRUCTURED_GRID")
	out.mesh(s, blocks)
	fields := blockFields(p, s, dig, stepName)
	out.line("CELL_DATA %d\nFIELD blocks %d", len(blocks), len(fields))
	for _, f := range fields {
		// VTK reads %20 and the like in a name as the character.
		if name := url.PathEscape(f.name); f.whole {
			out.line("%s 1 %d int", name, len(blocks))
			out.array(gather[int32](blocks, f))
		} else {
			out.line("%s 1 %d double", name, len(blocks))
			out.array(gather[float64](blocks, f))
		}
	}
	return out.err
}

func blockFields(p *mine.Problem, s *site.Site, dig Dig, stepName string) []field {
	fields := []field{{stepName, true, func(b int) float64 { return float64(dig.Step[b]) }}}
	if dig.Destination != nil {
		fields = append(fields, field{"destination", true, func(b int) float64 { return float64(dig.Destination[b] + 1) }})
	}
	fields = append(fields, field{"value", false, func(b int) float64 { _, value := pit.Best(p, b); return value }})
	if s.Tonnes != nil {
		fields = append(fields, field{"tonnes", false, func(b int) float64 { return s.Tonnes[b] }})
	}
	for e, element := range s.Elements {
		fields = append(fields, field{element.Name + "_grade", false, func(b int) float64 { return s.Grade(b, e) }})
	}
	return fields
}

func gather[T int32 | float64](blocks []int, f field) []T {
	values := make([]T, len(blocks))
	for i, block := range blocks {
		values[i] = T(f.of(block))
	}
	return values
}

// vtkWriter keeps its first error.
type vtkWriter struct {
	w   io.Writer
	err error
}

func (v *vtkWriter) line(format string, args ...any) {
	if v.err == nil {
		_, v.err = fmt.Fprintf(v.w, format+"\n", args...)
	}
}

func (v *vtkWriter) array(numbers any) {
	if v.err == nil {
		v.err = binary.Write(v.w, binary.BigEndian, numbers)
	}
	v.line("")
}

// mesh writes the points and cells. Neighbours share their corners, which lets
// ParaView skip the faces between them.
func (v *vtkWriter) mesh(s *site.Site, blocks []int) {
	lattice := site.Grid{Count: [3]int{s.Grid.Count[0] + 1, s.Grid.Count[1] + 1, s.Grid.Count[2] + 1}}
	corners := make([]int, 0, 8*len(blocks))
	for _, block := range blocks {
		for _, offset := range cornerOrder() {
			corners = append(corners, lattice.Cell(s.Index(block))+lattice.Cell(offset))
		}
	}
	distinct := slices.Clone(corners)
	slices.Sort(distinct)
	distinct = slices.Compact(distinct)

	points := make([]float64, 0, 3*len(distinct))
	for _, number := range distinct {
		point := corner(s.Grid, lattice.Index(number))
		points = append(points, point[:]...)
	}
	v.line("POINTS %d double", len(distinct))
	v.array(points)

	cells := make([]int32, 0, 9*len(blocks))
	for i, number := range corners {
		if i%8 == 0 {
			cells = append(cells, 8)
		}
		point, _ := slices.BinarySearch(distinct, number)
		cells = append(cells, int32(point))
	}
	v.line("CELLS %d %d", len(blocks), len(cells))
	v.array(cells)
	v.line("CELL_TYPES %d", len(blocks))
	v.array(slices.Repeat([]int32{hexahedron}, len(blocks)))
}
