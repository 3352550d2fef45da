package site

// Line is a line of the cash-flow statement that blocks add to.
type Line int

// The lines, in the statement's order.
const (
	// BlockValue is cash that the input gives ready-made, and that cannot be taken apart.
	BlockValue Line = iota
	Revenue
	Royalty
	Selling
	Mining
	Treatment
	Rehandling
	// Lines is their number.
	Lines
)

// Cash is money by line, with costs negative.
type Cash [Lines]float64

// Item is one part of what a block adds to a priced quantity.
type Item struct {
	Line   Line
	Amount float64
	// Element is that to whose metal it is proportional, or -1.
	Element int
	// Dug says that it falls due when the block is dug, even if the ore is stocked and treated later.
	Dug bool
}
