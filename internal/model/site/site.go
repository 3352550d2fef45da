// Package site holds what outputs and operating rules need to know about a mine
// beyond its mine.Problem: where blocks lie, what they hold, and which
// quantities and rows mean what. Blocks are numbered as in the Problem.
package site

import (
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/mine"
)

// Site describes the blocks, quantities and rows of one Problem. It is only
// read once built, so goroutines may share it.
type Site struct {
	// Grid is nil when the blocks have no positions.
	Grid *Grid
	// Model is what the blocks were read from. It is nil for MineLib files.
	Model *blockmodel.Model
	// Fields lists the Model's columns that the plan asked for.
	Fields []blockmodel.Field
	// Cells gives each block's cell in the Grid. Nil means that block b is cell b.
	Cells []int32
	// SlopesFromGrid says that precedence was made from slopes on the Grid, and not read from a file.
	SlopesFromGrid bool
	// Tonnes is by block, and nil when unknown, as for MineLib files and value grids.
	Tonnes   []float64
	Elements []Element
	// Diluted is nil without ore loss and dilution. Use Ore.
	Diluted *Ore
	// Rock is nil when the model has no rock types.
	Rock *Labels
	// IDs gives each block's value in the model's id column, NaN for a block
	// without one. It is nil when the model has no such column.
	IDs []float64
	// WideIDs has the ids' digits when some are too long for IDs, and is otherwise nil. Use ID.
	WideIDs *Labels

	// Moved is the tonnes mined. It is nil when Tonnes is.
	Moved Measure
	// Destinations matches the Problem's. It is nil when Tonnes is.
	Destinations []Destination
	// Limits describes the rows that came from a plan's limits.
	Limits []Limit
	// LifeLimits hold for all periods together. Their rows have no period, and their Min, Max and Penalty one value.
	LifeLimits []Limit
	Calendar   Calendar

	// Revenue gives the part of a block's value in the first period that a revenue
	// factor scales. It is nil when only net values are known. Use Split.
	Revenue func(block, destination int) float64
	// Mining gives the part of a quantity's amount that a block adds just by being
	// dug, and Earned the part at a destination that is proportional to an
	// element's metal. Ready-made values count as neither. Both are nil for
	// MineLib files, and know only the quantities that the plan's economics made.
	Mining func(quantity, block int) float64
	Earned func(quantity, block, destination, element int) float64
	// Balance gives the part at a plant that is the dump's, through ore loss and dilution. Itemise
	// visits all the parts of a priced quantity's amount. They too know only the plan's economics.
	Balance func(quantity, block, destination int) float64
	Itemise func(quantity, block, destination int, visit func(Item))
}

// Element is a metal or mineral with a grade in every block.
type Element struct {
	Name string
	// GradeUnit is such as "%" or "g/t". MetalUnit is the unit that it is sold in, such as "oz".
	GradeUnit, MetalUnit string
	// Yield is the metal in one tonne at a grade of 1.
	Yield float64
	// Metal is what each block contains, in MetalUnit.
	Metal []float64
}

// Grade returns the grade of so much metal in so many tonnes, or 0 for no tonnes.
func (e *Element) Grade(metal, tonnes float64) float64 {
	if tonnes <= 0 {
		return 0
	}
	return metal / tonnes / e.Yield
}

// Labels gives blocks a name each, such as a rock type.
type Labels struct {
	Names []string
	// Of is by block: an index into Names, or -1 for none.
	Of []int32
}

// Name returns the block's label, or "" if it has none.
func (l *Labels) Name(block int) string {
	if l == nil || l.Of[block] < 0 {
		return ""
	}
	return l.Names[l.Of[block]]
}

// Destination says how to total what one destination receives.
type Destination struct {
	Name string
	// Waste says that what goes here counts as waste in the strip ratio.
	Waste bool
	// Feed is the tonnes received. It is always one Part with factors of 1.
	Feed Measure
	// Contained and Produced are by element, in MetalUnit: the metal in the feed
	// (one Part with factors of 1) and the metal recovered (nil when none is).
	Contained, Produced []Measure
}

// Measure is an amount per period, as a sum over the Problem's quantities.
type Measure []Part

// Part is a quantity's total times a factor for each period. Nil Factors mean 1.
type Part struct {
	Quantity int
	Factors  []float64
}

// Factor returns the part's factor in the period.
func (p Part) Factor(period int) float64 {
	if p.Factors == nil {
		return 1
	}
	return p.Factors[period]
}

// Total returns the measure in one period, given the Totals of a mine.Evaluation.
func (m Measure) Total(totals [][]float64, period int) float64 {
	sum := 0.0
	for _, part := range m {
		sum += part.Factor(period) * totals[part.Quantity][period]
	}
	return sum
}

// Of returns what one block adds to the measure at a destination in a period.
func (m Measure) Of(p *mine.Problem, block, destination, period int) float64 {
	sum := 0.0
	for _, part := range m {
		sum += part.Factor(period) * p.Quantities[part.Quantity].Of(block, destination)
	}
	return sum
}

// Terms returns scale times the measure in one period, as terms of a row.
func (m Measure) Terms(period int, scale float64) []mine.Term {
	terms := make([]mine.Term, 0, len(m))
	for _, part := range m {
		if factor := scale * part.Factor(period); factor != 0 {
			terms = append(terms, mine.Term{Quantity: part.Quantity, Period: period, Factor: factor})
		}
	}
	return terms
}

// Split returns a block's undiscounted value at a destination in the first
// period as revenue less cost. Where only net values are known, a gain counts
// as revenue and a loss as cost.
func (s *Site) Split(p *mine.Problem, block, destination int) (revenue, cost float64) {
	value := p.Value(block, destination, 0)
	revenue = max(value, 0)
	if s.Revenue != nil {
		revenue = s.Revenue(block, destination)
	}
	return revenue, revenue - value
}

// Grade returns the block's grade of an element, in its GradeUnit.
func (s *Site) Grade(block, element int) float64 {
	e := &s.Elements[element]
	return e.Grade(e.Metal[block], s.Tonnes[block])
}
