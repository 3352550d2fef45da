package tighten

import (
	"math"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// These are fitted as package dual's are.
const (
	// A leaf's proof costs leafWork, and termWork for each term of a row, which it sums exactly.
	leafWork, termWork = 200, 12
	// A block of a group is only priced, which takes a blocksPerWork part of a unit in each period.
	blocksPerWork = 8
	stepsPerWork  = 3
)

// provingWork returns what the verifier takes to price a leaf.
func provingWork(m *presolve.Model) float64 {
	work := leafWork + dual.NodeWork(m)*float64(m.Units()*m.Periods) + float64(m.Blocks()*m.Periods+m.Problem.Blocks())/blocksPerWork
	for _, row := range m.Problem.Rows {
		work += termWork * float64(len(row.Terms))
	}
	return work
}

// pace decides when a run ends.
type pace struct {
	Settings
	// work and gap are those at the last doubling of the work.
	work, gap float64
}

// goesOn takes the work so far, and the bound less the best NPV, which is not finite while there is no schedule.
func (p *pace) goesOn(work, gap float64) bool {
	if math.IsInf(gap, 1) {
		return work < p.Work*p.Patience
	}
	if work >= 2*p.work {
		if work >= firstStall*p.Work && p.gap-gap < p.Stall*gap {
			return false
		}
		p.work, p.gap = work, gap
	}
	return work < p.Work
}
