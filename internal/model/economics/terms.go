// Package economics turns prices, costs, recoveries and limits into the
// quantities and rows of a mine.Problem.
//
// Every number of a plan is a sum of products of a vector by block and a vector
// by period, and so is any product of such numbers. Products with the same
// period vector fold into one priced quantity, so a plan without lists by
// period has just one, however many elements and costs it has.
//
// Its faults name a plan key and no file; the caller knows where the key stands.
package economics

import (
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// Terms are the economics and limits of a plan.
type Terms struct {
	Periods int
	// Stretch lets the last value of a short list carry on. It is for a run that
	// has overridden Periods, when the plan's lists cannot be expected to fit.
	Stretch bool
	// RockColumn is "" when the model has no rock types.
	RockColumn   string
	Mining       Mining
	Elements     []Element
	Destinations []Destination
	Totals       []Total
}

// Number is a constant, a column, a list by period or a table by rock type.
// A nil Number is 0.
type Number struct {
	Key      string
	Constant float64
	Column   string
	ByPeriod []float64
	ByRock   []RockNumber
	// Default serves the rock types that ByRock leaves out.
	Default *Number
}

// RockNumber is one entry of a table by rock type.
type RockNumber struct {
	Rock   string
	Number *Number
}

// Mining is what applies to a block wherever it goes.
type Mining struct {
	Cost *Number
	// DepthCost is added per tonne and unit of length below the elevation
	// DepthFrom, which if nil is the top of the highest rock.
	DepthCost *Number
	DepthFrom *float64
	// Dilution is the waste added to each tonne of ore, after OreLoss has taken its share.
	Dilution, OreLoss    *Number
	Capacity, StripRatio *site.Limit
	// Exclude is not 0 for blocks that are never mined. Earliest and Latest count periods from 1.
	Exclude, Earliest, Latest *Number
	// Boundary is a polygon in world coordinates, outside which nothing is mined.
	Boundary [][2]float64
}

// Element is a column of grades or contents, and what its metal sells for.
type Element struct {
	Name, Key, Column  string
	Unit               GradeUnit
	PriceUnit          string
	Price, SellingCost *Number
	// Royalty is a share of the Price. DilutionGrade is the grade of the rock that dilutes ore.
	Royalty, DilutionGrade *Number
	Production             *site.Limit
}

// Destination is a plant, a leach pad or a dump.
type Destination struct {
	Name, Key string
	Cost      *Number
	// Value is a column that gives a block's whole cash flow here.
	Value string
	// Rocks lists the rock types that it takes. Nil means all.
	Rocks []string
	// Waste, if nil, is true for a destination where no block earns anything.
	Waste    *bool
	Capacity *site.Limit
	// Recovery, Grade and Production are by element.
	Recovery          []*Number
	Grade, Production []*site.Limit
}

func (d *Destination) recovers() bool {
	return slices.ContainsFunc(d.Recovery, func(n *Number) bool { return n != nil })
}

// Total is a limit on the sum of a column, or of a rate per tonne.
type Total struct {
	Name, Unit string
	// A block adds PerBlock, whose columns sum over sub-blocks, or PerTonne times its tonnes.
	PerBlock, PerTonne *Number
	// Destinations lists those that count. Nil means all.
	Destinations []int
	Limit        *site.Limit
}

// Fields lists the model's columns that the terms use.
func (t *Terms) Fields() []blockmodel.Field {
	var fields []blockmodel.Field
	column := func(name string, kind blockmodel.Kind, key string) {
		if name != "" {
			fields = append(fields, blockmodel.Field{Name: name, Kind: kind, Key: key})
		}
	}
	var number func(n *Number, kind blockmodel.Kind)
	number = func(n *Number, kind blockmodel.Kind) {
		if n == nil {
			return
		}
		column(n.Column, kind, n.Key)
		number(n.Default, kind)
		for _, entry := range n.ByRock {
			number(entry.Number, kind)
		}
	}
	column(t.RockColumn, blockmodel.Label, blockmodel.RockKey)
	number(t.Mining.Cost, blockmodel.Rate)
	number(t.Mining.DepthCost, blockmodel.Rate)
	number(t.Mining.Dilution, blockmodel.Rate)
	number(t.Mining.OreLoss, blockmodel.Rate)
	number(t.Mining.Exclude, flagKind)
	number(t.Mining.Earliest, flagKind)
	number(t.Mining.Latest, blockmodel.Deadline)
	for _, e := range t.Elements {
		column(e.Column, e.Unit.kind(), e.Key+".column")
		number(e.Price, blockmodel.Rate)
		number(e.SellingCost, blockmodel.Rate)
		number(e.Royalty, blockmodel.Rate)
		number(e.DilutionGrade, blockmodel.Rate)
	}
	for _, d := range t.Destinations {
		column(d.Value, blockmodel.Value, d.Key+".value")
		number(d.Cost, blockmodel.Rate)
		for _, recovery := range d.Recovery {
			number(recovery, blockmodel.Rate)
		}
	}
	for _, total := range t.Totals {
		number(total.PerBlock, blockmodel.Total)
		number(total.PerTonne, blockmodel.Rate)
	}
	return fields
}

// flagKind averages sub-blocks and makes gaps 0, so that a block is held back
// if part of it is, and never for want of a value.
const flagKind = blockmodel.Grade
