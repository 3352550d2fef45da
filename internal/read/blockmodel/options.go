// Package blockmodel turns a planner's export into a regular grid of cells,
// each with its tonnes and the columns that the plan asked for.
//
// A certificate hashes these numbers, so they must be the same on every platform.
// Products that feed sums are wrapped in float64(), which stops a compiler from fusing the two.
package blockmodel

import (
	"github.com/pitplan/pitplan/internal/read/formula"
	"github.com/pitplan/pitplan/internal/read/table"
)

// MaxCells is the largest grid accepted, padding included.
const MaxCells = 200_000_000

// Options says how to read a model. Only Path is required. Comments give the
// plan key that messages name.
type Options struct {
	Path   string        // model.file
	Format table.Options // model.encoding, delimiter, decimal, sheet, header_line

	// Grid (model.grid) is given for a file without coordinates, whose rows run
	// x fastest, then y, then z upward: a value grid or a GSLIB grid.
	Grid      [3]int
	BlockSize [3]float64 // model.block_size: of parent blocks; zero is inferred
	// Origin (model.origin) is the lower outer corner of the first block. It
	// places files of indices or local coordinates, and anchors parent blocks.
	Origin *[3]float64
	// Rotation (model.rotation) is the azimuth of the grid's y axis, in degrees
	// clockwise from north. Nil is inferred.
	Rotation  *float64
	DepthDown bool // model.depth_down: the z or k column grows downward

	Columns Columns   // model.columns: names that override recognition
	Fields  []Field   // the other columns to keep
	Missing []float64 // model.missing: marks besides the usual ones
	// Formulas (model.formulas) are further columns.
	Formulas []formula.Definition

	// TonnesUnit (model.tonnes_unit) is that of the column of tonnes: t, kt, Mt or kg. "" is inferred.
	TonnesUnit string
	// Density (model.density) serves rows that give neither tonnes nor density.
	Density float64
	// WasteDensity (model.waste_density) fills what the file leaves out below
	// the surface. Zero makes that air. Nil takes the median density, and warns.
	WasteDensity *float64
	WasteRock    string   // model.waste_rock: the Label of filled cells; "" is "waste"
	Surface      *float64 // model.surface as an elevation
	SurfaceFile  string   // model.surface as a file; see package surface

	SurfaceColumns string       // model.surface_columns
	SurfaceLayers  []string     // model.surface_layers
	AboveSurface   AboveSurface // model.above_surface

	AsMined AsMined

	// Padding (model.padding) adds this many cells of waste on all four sides.
	// PaddingSlope instead adds enough for a wall of that many degrees to rise
	// from the lowest bench; see slope.Options.Flattest.
	Padding      int
	PaddingSlope float64

	// Admit, if not nil, may refuse a grid of so many cells each way before any memory is taken for it.
	Admit func(cells [3]float64) error `json:"-"`
}

// Columns names the columns that place and weigh a block. In Options, "" asks
// for recognition and NoColumn forbids it. In a Model, "" means not used.
type Columns struct {
	X, Y, Z    string // centre coordinates
	I, J, K    string // indices, used when there are no coordinates
	DX, DY, DZ string // sizes of sub-blocks
	Density    string
	Tonnes     string
	Volume     string // the volume that the row describes, if less than its block
	Fraction   string // the same as a share or percentage of the block
	Value      string // recognised only; ask for it as a Field
}

// NoColumn in Options.Columns turns off the recognition of a column.
const NoColumn = "none"

// RockKey is the Key of the Field of rock types.
const RockKey = "model.columns.rock"

// Field asks for a column, by its name in any letter case.
type Field struct {
	Name string
	Kind Kind
	Key  string // the plan key that asked, for messages
}

// Kind says how a column's sub-blocks combine and what its gaps become.
type Kind uint8

// The kinds of Field. Air holds 0 in every numeric kind.
const (
	// Grade is averaged by tonnes. Missing grades and filled waste are 0.
	Grade Kind = iota
	// Rate is a cost, price or recovery, averaged by tonnes. Missing rates and
	// filled cells take the column's mean.
	Rate
	// Total is summed: hours, metal. Missing totals and filled cells are 0.
	Total
	// Value is money, summed. It is NaN where missing and in Filled cells, which
	// the caller must charge as waste.
	Value
	// Label is text, taken from the most tonnes. Missing labels and filled
	// cells are Options.WasteRock.
	Label
	// Zone is text like Label, but air and gaps take the nearest cell's.
	Zone
	// ID is the number that a block's own row gives it, and NaN where there is none.
	ID
	// Deadline is the least number above 0 that any rock of the block has, or else 0.
	Deadline
)
