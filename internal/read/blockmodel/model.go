package blockmodel

import (
	"math"
	"strings"
)

// Content says what a cell holds.
type Content uint8

// What a cell can hold.
const (
	Air    Content = iota // nothing, though slopes act through it
	Listed                // rock from the file
	Filled                // waste that the file left out, or padding
)

// Model is a block model on its grid. Slices run by cell. Nothing changes it
// after Load, so scenarios may share it.
type Model struct {
	Grid Grid

	// Values is set for a plain value grid, which has no Tonnes or fields.
	// Unless some of it is mined, it has no Content either: every cell is a block.
	Values []float64

	Content []Content
	Tonnes  []float64 // nil when neither the file nor the options give a density
	// Added is the part of Tonnes that was filled in as waste: all of a Filled
	// cell, and what its rows leave of a Listed one. No Value field pays for it.
	Added []float64

	// CoordinateNames heads the numbers that Coordinates returns.
	CoordinateNames [3]string

	Summary  Summary
	Warnings []string
	// UnusedValues is for the caller to check against its own values.
	UnusedValues UnusedValues

	numbers map[fieldKey][]float64
	labels  map[fieldKey]Labels
	frame   frame
	// firstGround is Ground before mining, or nil without an as-mined surface.
	firstGround []int32
}

// Summary tells how the file was understood.
type Summary struct {
	Format  string   // such as "comma-separated text, UTF-16"
	Header  []string // every column of the file
	Columns Columns  // those taken
	// FormulaInputs are the columns that formulas read, each with the key of one that does.
	FormulaInputs []Field
	Rows          int
	SubBlocks     bool // rows were summed into parent blocks
	// OreOnly reports that the file leaves out much rock below the surface.
	OreOnly                   bool
	Listed, Filled, Air       int     // cells by Content
	Padding                   [2]int  // cells added on each side in x and in y
	AddedBenches              int     // on top, to reach the surface
	Density                   float64 // the median of the rows; 0 if unknown
	WasteDensity, WasteTonnes float64 // of what was filled in
	Missing                   []Missing
	// Mined counts the cells that the as-mined surface made Air, and MinedTonnes is what they held.
	Mined       int
	MinedTonnes float64
}

// Missing counts one column's missing-value marks.
type Missing struct {
	Column    string
	Count     int
	FirstLine int
	Treatment string // such as "taken as 0"
}

// Labels is a text column: cell c holds Names[Codes[c]].
type Labels struct {
	Names []string
	Codes []int32
}

type fieldKey struct {
	name string
	kind Kind
}

func keyOf(name string, kind Kind) fieldKey {
	return fieldKey{strings.ToLower(strings.TrimSpace(name)), kind}
}

// Numbers returns a numeric field of Options.Fields, or nil for any other.
func (m *Model) Numbers(name string, kind Kind) []float64 { return m.numbers[keyOf(name, kind)] }

// Labels returns a Label or Zone field of Options.Fields, or nothing for any other.
func (m *Model) Labels(name string, kind Kind) Labels { return m.labels[keyOf(name, kind)] }

// ForgetFields frees the fields and Added, for an owner that has taken all it needs from them.
func (m *Model) ForgetFields() { m.numbers, m.labels, m.Added = nil, nil, nil }

// IsAir reports whether a cell holds nothing.
func (m *Model) IsAir(cell int) bool { return m.Content != nil && m.Content[cell] == Air }

// frame leads from cells back to the coordinates of the user's file.
type frame struct {
	grid   Grid // its centres are the file's coordinates, but for the sign of z
	down   bool
	depths bool    // z is a depth, and not an index
	rowOf  []int32 // by cell, -1 for none; nil when rows are not whole cells
	rows   [3][]float64
}

// Coordinates returns a cell's place as the file would give it: the row's own
// numbers where it has a row, be they indices, depths or rotated coordinates.
func (m *Model) Coordinates(cell int) [3]float64 {
	f := &m.frame
	if f.rowOf != nil && f.rowOf[cell] >= 0 {
		row := f.rowOf[cell]
		return [3]float64{f.rows[0][row], f.rows[1][row], f.rows[2][row]}
	}
	point := f.grid.Centre(cell)
	if f.down {
		point[2] = -point[2]
	}
	for axis, x := range point {
		point[axis] = math.Round(x*1e6)/1e6 + 0 // adding 0 turns -0 into 0
	}
	return point
}

// forgetRegularRows frees the rows' coordinates, 28 bytes for each cell, if the grid gives the very same numbers.
func (m *Model) forgetRegularRows() {
	g := m.frame.grid
	if m.frame.rowOf == nil || g.Rotation != 0 || g.Cells() != len(m.frame.rowOf) {
		return
	}
	bare := Model{frame: m.frame}
	bare.frame.rowOf, bare.frame.rows = nil, [3][]float64{}
	stride := 1
	for axis, count := range [3]int{g.NX, g.NY, g.NZ} {
		along := make([]uint64, count)
		for i := range along {
			along[i] = math.Float64bits(bare.Coordinates(i * stride)[axis])
		}
		for first, i := 0, 0; first < g.Cells(); first, i = first+stride, i+1 {
			if i == count {
				i = 0
			}
			for _, row := range m.frame.rowOf[first : first+stride] {
				if row >= 0 && math.Float64bits(m.frame.rows[axis][row]) != along[i] {
					return
				}
			}
		}
		stride *= count
	}
	m.frame = bare.frame
}

// Aligned reports whether each of a cell's Coordinates follows from its index along that axis alone.
func (m *Model) Aligned() bool { return m.frame.rowOf == nil && m.frame.grid.Rotation == 0 }

// Elevation returns the height in the Grid of a level that is given as the file gives z.
func (m *Model) Elevation(z float64) float64 {
	if m.frame.depths {
		return 0 - z
	}
	return z
}

// Ground returns, for each column x + NX*y, the number of benches up to and
// including its highest rock before any was mined. A cell's depth is measured from there. It is read-only.
func (m *Model) Ground() []int32 {
	if m.firstGround != nil {
		return m.firstGround
	}
	area := m.Grid.NX * m.Grid.NY
	ground := make([]int32, area)
	for column := range ground {
		z := m.Grid.NZ
		for z > 0 && m.IsAir(column+(z-1)*area) {
			z--
		}
		ground[column] = int32(z)
	}
	return ground
}
