// Package search improves a schedule of whole blocks by simulated annealing.
//
// A schedule is a nest of pits, and a move carries blocks across one frontier:
// the surface between a period and the next. Precedence always holds. Rows do
// not: each pays an augmented Lagrangian penalty (Hestenes, 1969),
// whose multiplier starts at the LP's and follows the search. The multiplier
// cancels the large first-order value of capacity, so the temperature can suit
// the small differences that decide a pit's shape. Packing then stiffens the
// rows, a period at a time, until they hold exactly.
//
// schedule/blocks.go runs it from the greedy schedule, and routes whatever it packs:
//
//	for each start:
//		Settle     anneal once, to smooth the start and meet minimums and blends (cool.go, moves.go)
//		Rounds     perturb copies, by reheating frontiers or reordering a large shell (round.go, reorder.go)
//		Crossover  keep the parts that gain, of each copy and then of each start (crossover.go)
//	more Rounds, on the merged schedule
//	Pack           make the rows hold exactly; Repack tries that again (pack.go)
//
// Blends change the heats, and add reviews of the destinations (blend.go).
// Narrow limits on few blocks are met by an Exact, which values each move by LP (exact.go).
// Under a width or descent a Digger takes its place (dig.go), and a Phaser chooses phases (phaser.go).
//
// Temperatures and stiffnesses are multiples of scales measured on the problem.
package search

import (
	"slices"
	"sync"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// Landscape is what every search on one problem shares. It never changes.
type Landscape struct {
	*presolve.Model
	style
	reverse         *upc.Graph
	needs, neededBy [][]upc.Link // by block; nil without links

	// Multipliers are the LP's.
	Multipliers []float64
	lpPrices    *dual.Prices
	totals      []float64 // what the LP mines, by period and quantity
	// cash is by period and quantity, net of the balances of stockpiles: the search only pays their multipliers,
	// and leaves it to routing to meet them. It has one period more, of zeros, for the blocks that are never mined.
	cash []float64
	// irregular says that some block has more than its common amounts.
	irregular bool
	// terms lists by period what the other rows count, a row's terms side by side.
	terms [][]term
	// routable marks the rows that depend on where blocks are sent.
	routable []bool
	// background is what the LP's flows add to each row.
	background []float64

	heat     []float64 // by frontier: the usual change in priced value when a block crosses it
	blockUse []float64 // by row: the usual amount that a block adds
	periodOf []int     // by row: the last period that it counts
	rowsOf   [][]int32 // the inverse of periodOf
	// spread gives, by frontier, the first and last periods over which the LP spreads the blocks that straddle it.
	spread  [][2]int
	support *upc.Window
	points  func() []point
}

type term struct {
	row, quantity int32
	factor        float64
	last          bool // of its row
}

// Relaxation is what the search takes from the LP.
type Relaxation struct {
	Multipliers []float64
	Levels      [][]float64
	// Totals is what the LP's blocks add to each quantity, by period and quantity.
	Totals []float64
	// Support holds the periods over which each block is spread.
	Support *upc.Window
}

// NewLandscape measures a model without groups. The slots are those of a schedule near the LP's.
func NewLandscape(m *presolve.Model, lp Relaxation, slots []presolve.Slot) *Landscape {
	l := &Landscape{Model: m, style: plainStyle, reverse: m.Graph.Reverse(), Multipliers: lp.Multipliers, lpPrices: dual.NewPrices(m, lp.Multipliers), totals: lp.Totals, support: lp.Support}
	if len(m.Links) > 0 {
		l.needs, l.neededBy = make([][]upc.Link, m.Blocks()), make([][]upc.Link, m.Blocks())
		for _, link := range m.Links {
			l.needs[link.From], l.neededBy[link.To] = append(l.needs[link.From], link), append(l.neededBy[link.To], link)
		}
	}
	l.points = sync.OnceValue(func() []point { return embed(m.Graph) })
	l.irregular = m.Entries != nil || m.HasBinned()
	l.sortRows(lp.Levels)
	l.findRoutable()
	l.measureUse()
	l.measureHeat(slots)
	l.measureSpread(lp.Support)
	return l
}

func (l *Landscape) sortRows(levels [][]float64) {
	l.background, l.periodOf = make([]float64, len(l.Rows)), make([]int, len(l.Rows))
	for at, uses := range l.Uses {
		for _, use := range uses {
			l.periodOf[use.Row] = at / l.Quantities
		}
	}
	for _, entries := range l.Entries {
		for _, e := range entries {
			l.periodOf[e.Row] = max(l.periodOf[e.Row], int(e.Slot)/l.Destinations)
		}
	}
	for _, flow := range l.Flows {
		for _, use := range flow.Uses {
			if levels != nil {
				l.background[use.Row] += use.Factor * levels[flow.Index][flow.Period] / l.Problem.Flows[flow.Index].Max
			}
		}
	}
	l.cash, l.terms = append(slices.Clone(l.Cash), make([]float64, l.Quantities)...), make([][]term, l.Periods+1)
	for at, uses := range l.Uses {
		for _, use := range uses {
			if t := at / l.Quantities; l.Rows[use.Row].Balance {
				l.cash[at] -= use.Factor * l.Multipliers[use.Row]
			} else if at%l.Quantities < l.Common { // only flows add to the others
				l.terms[t] = append(l.terms[t], term{row: use.Row, quantity: int32(at % l.Quantities), factor: use.Factor})
			}
		}
	}
	for _, terms := range l.terms {
		slices.SortStableFunc(terms, func(a, b term) int { return int(a.row - b.row) })
		for i := range terms {
			terms[i].last = i+1 == len(terms) || terms[i+1].row != terms[i].row
		}
	}
	l.rowsOf = make([][]int32, l.Periods+1)
	for r, t := range l.periodOf {
		// No move can mend a settled period, whose rows routing meets.
		if !l.Rows[r].Balance && t >= l.Problem.Settled {
			l.rowsOf[t] = append(l.rowsOf[t], int32(r))
		}
	}
}

// binnedCash returns what the balances pay for a block in a slot.
func (l *Landscape) binnedCash(b int32, slot presolve.Slot) float64 {
	return l.BinnedWorth(b, l.DestinationOf(slot), l.cash[int(l.PeriodOf(slot))*l.Quantities:])
}

func (l *Landscape) findRoutable() {
	varies := make([]bool, l.Quantities)
	for b := range int32(l.Blocks()) {
		for d := int32(1); int(d) < l.Destinations; d++ {
			for k, amount := range l.Amount(b, d) {
				varies[k] = varies[k] || amount != l.Amount(b, 0)[k]
			}
		}
	}
	l.routable = make([]bool, len(l.Rows))
	for _, terms := range l.terms {
		for _, term := range terms {
			l.routable[term.row] = l.routable[term.row] || varies[term.quantity]
		}
	}
}
