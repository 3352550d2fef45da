// Package mine holds the one model of a scheduling problem, a schedule for it,
// and Evaluate, which values and checks a schedule.
//
// Blocks, destinations and periods all count from 0.
package mine

import (
	"math"

	"github.com/pitplan/pitplan/upc"
)

// Problem asks for the schedule of highest net present value.
//
// Everything that is counted (money, tonnes, metal, hours) is a Quantity.
// Mining a block and sending it to a destination adds to that period's totals.
// The cash flow and every Row are linear in those totals.
//
// Solvers only read a Problem, so several may share it, and its slices may
// share memory with each other.
type Problem struct {
	Name string
	// Precedence has a node for each block. What a block needs is mined in the
	// same period or earlier.
	Precedence *upc.Graph
	Periods    int
	// DiscountRate makes cash in period t worth 1/(1+rate)^t. It is not negative.
	DiscountRate float64
	// Discounts, if not nil, gives the present value of one unit of cash in each period, in
	// place of DiscountRate. Each is above 0, at most 1, and no more than the one before.
	Discounts    []float64
	Destinations []Destination
	Quantities   []Quantity
	Rows         []Row

	// Air marks blocks that hold nothing and only pass precedence on. They count
	// as mined as soon as what they need is, and no schedule lists them. Nil means none.
	Air []bool
	// Earliest gives each block's first allowed period; Periods or more excludes
	// the block. Nil means that all are free from the start.
	Earliest []int32
	// Latest gives the period by whose end each block must be mined in full; Periods
	// or more leaves it free, as air always is. Nil means that all are free.
	Latest []int32
	// Settled counts the first periods in which Earliest, Latest and the rows leave
	// no choice of what is dug. It adds no rule: it tells the search to leave them alone.
	Settled int
	// Groups makes sets of blocks the units of extraction. When it is nil, each
	// block is a unit of its own, mined whole in one period.
	Groups *Groups
	// Rules add precedence between units, with or without a lag.
	Rules []Rule
	// Flows are amounts chosen in each period beside the blocks.
	Flows []Flow
	// Digging, if not nil, limits the shape of what each period mines.
	Digging *Digging
	// Overheads, if not nil, make a longer life cost more.
	Overheads *Overheads
	// Capital lists purchases, which may raise the rows' limits.
	Capital []Capital
}

// Destination is a place to send blocks. A block may be split between several.
type Destination struct {
	Name string
	// Barred marks the blocks that may not go here. Nil means none.
	Barred []bool
}

// Quantity is something that blocks add to a period's totals.
type Quantity struct {
	Name string
	// Amount is indexed by destination, then block. A nil slice means zeros.
	Amount [][]float64
	// Price is the undiscounted cash per unit in each period. Nil means none.
	// A ready-made block value is a quantity with a price of 1.
	Price []float64
}

// Row keeps a linear expression between Min and Max, which may be infinite.
// Capacities, minimum feeds, blends and stockpile balances are all rows.
type Row struct {
	// Name is shared by the rows of one limit, such as "mill feed".
	Name string
	// Period is the period that the row speaks of, or NoPeriod.
	Period   int
	Min, Max float64
	Terms    []Term
	Entries  []Entry
	// A Soft row may be missed, at a cost of Penalty per unit, discounted to its Period.
	Soft    bool
	Penalty float64
}

// NoPeriod is the Period of a row or violation that belongs to no single period.
const NoPeriod = -1

// Term adds Factor times a quantity's total in a period to a row.
type Term struct {
	Quantity, Period int
	Factor           float64
}

// Entry adds Amount to a row when one block goes to one destination in one period.
type Entry struct {
	Block, Destination, Period int32
	Amount                     float64
}

// Groups are sets of blocks, such as the benches of phases, that are mined
// together. A group may span periods and be left unfinished: in each period,
// every one of its blocks is mined by the same fraction. It starts only in or
// after the period that finishes all that its blocks need from outside it.
type Groups struct {
	Names []string
	// Of gives each block's group. A block with NoGroup is air, or is never mined.
	Of []int32
}

// NoGroup marks a block that is in no group.
const NoGroup = -1

// Rule is a named set of arcs, such as a sinking rate.
type Rule struct {
	Name string
	Arcs []Arc
}

// Arc lets Unit start no sooner than Lag periods after the period that
// finishes Needs. Units are groups if the problem has them, and else blocks.
type Arc struct{ Unit, Needs, Lag int32 }

// Flow is a level between 0 and Max, chosen anew in each period, such as the
// tonnes taken back from a stockpile. Rows tie it to the blocks.
type Flow struct {
	Name string
	Max  float64
	// Amount is what one unit adds to the period's total of each quantity.
	Amount []float64
	// Stock, if not nil, is the heap that the flow draws on.
	Stock *Stock
}

// Blocks returns the number of blocks, air included.
func (p *Problem) Blocks() int { return p.Precedence.Nodes() }

// Units returns the number of units of extraction.
func (p *Problem) Units() int {
	if p.Groups != nil {
		return len(p.Groups.Names)
	}
	return p.Blocks()
}

// Discount returns the present value of one unit of cash in the period.
// NoPeriod counts as the first. After the last of Discounts, DiscountRate goes on.
func (p *Problem) Discount(period int) float64 {
	period = max(period, 0)
	if len(p.Discounts) == 0 {
		return math.Pow(1+p.DiscountRate, -float64(period))
	}
	known := min(period, len(p.Discounts)-1)
	return p.Discounts[known] * math.Pow(1+p.DiscountRate, float64(known-period))
}

// IsAir reports whether the block is air.
func (p *Problem) IsAir(block int) bool { return p.Air != nil && p.Air[block] }

// Allows reports whether the block may go to the destination.
func (p *Problem) Allows(block, destination int) bool {
	barred := p.Destinations[destination].Barred
	return barred == nil || !barred[block]
}

// FirstPeriod returns the first period in which the block itself may be mined,
// or Periods if it never may. It takes no account of what the block needs.
func (p *Problem) FirstPeriod(block int) int {
	if p.IsAir(block) {
		return 0
	}
	allowed := false
	for d := range p.Destinations {
		allowed = allowed || p.Allows(block, d)
	}
	switch {
	case !allowed || p.Groups != nil && p.Groups.Of[block] == NoGroup:
		return p.Periods
	case p.Earliest != nil:
		return min(int(p.Earliest[block]), p.Periods)
	}
	return 0
}

// Value returns the undiscounted cash from sending the block to the destination in the period.
func (p *Problem) Value(block, destination, period int) float64 {
	value := 0.0
	for i := range p.Quantities {
		if q := &p.Quantities[i]; q.Price != nil {
			value += float64(q.Price[period] * q.Of(block, destination)) // unfused, so that every processor agrees
		}
	}
	return value
}

// Of returns the amount that the block adds when it goes to the destination.
func (q *Quantity) Of(block, destination int) float64 {
	if amount := q.Amount[destination]; amount != nil {
		return amount[block]
	}
	return 0
}
