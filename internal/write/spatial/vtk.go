package spatial

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net/url"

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
	blocks := make([]int32, 0, p.Blocks())
	for block := range p.Blocks() {
		if !p.IsAir(block) {
			blocks = append(blocks, int32(block))
		}
	}
	out := vtkWriter{bufio.NewWriter(w)}
	out.line("# vtk DataFile Version 3.0\npitplan blocks, format 1\nBINARY\nDATASET UNSTRUCTURED_GRID")
	out.mesh(s, blocks)
	fields := blockFields(p, s, dig, stepName)
	out.line("CELL_DATA %d\nFIELD blocks %d", len(blocks), len(fields))
	for _, f := range fields {
		kind, write := "double", out.double
		if f.whole {
			kind, write = "int", func(x float64) { out.whole(int(x)) }
		}
		// VTK reads %20 and the like in a name as the character.
		out.line("%s 1 %d %s", url.PathEscape(f.name), len(blocks), kind)
		for _, block := range blocks {
			write(f.of(int(block)))
		}
		out.line("")
	}
	return out.Flush()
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

// vtkWriter streams its numbers, since the file is larger than the model. It keeps its first error for Flush.
type vtkWriter struct{ *bufio.Writer }

func (v vtkWriter) line(format string, args ...any) { fmt.Fprintf(v, format+"\n", args...) }

func (v vtkWriter) whole(n int) {
	_, _ = v.Write(binary.BigEndian.AppendUint32(v.AvailableBuffer(), uint32(n)))
}

func (v vtkWriter) double(x float64) {
	_, _ = v.Write(binary.BigEndian.AppendUint64(v.AvailableBuffer(), math.Float64bits(x)))
}

// mesh writes the points and cells. Neighbours share their corners, which lets
// ParaView skip the faces between them.
func (v vtkWriter) mesh(s *site.Site, blocks []int32) {
	lattice := site.Grid{Count: [3]int{s.Grid.Count[0] + 1, s.Grid.Count[1] + 1, s.Grid.Count[2] + 1}}
	var steps [8]int
	for i, offset := range cornerOrder() {
		steps[i] = lattice.Cell(offset)
	}
	var corners numbering
	for _, block := range blocks {
		first := lattice.Cell(s.Index(int(block)))
		for _, step := range steps {
			corners.add(first + step)
		}
	}
	v.line("POINTS %d double", corners.finish())
	for number := range corners.all {
		for _, x := range corner(s.Grid, lattice.Index(number)) {
			v.double(x)
		}
	}
	v.line("\nCELLS %d %d", len(blocks), 9*len(blocks))
	for _, block := range blocks {
		v.whole(len(steps))
		first := lattice.Cell(s.Index(int(block)))
		for _, step := range steps {
			v.whole(corners.place(first + step))
		}
	}
	v.line("\nCELL_TYPES %d", len(blocks))
	for range blocks {
		v.whole(hexahedron)
	}
	v.line("")
}
