package tighten

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/lagrange"
)

// point is a fractional schedule.
type point struct {
	*tree
	// mined is by period and unit: the share mined by then.
	mined [][]float64
	// used is by limit, period and block: the use before that period. It has one period more.
	used [][][]float64
	// work counts steps, of which stepsPerWork make a unit.
	work float64
}

func table(rows, columns int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, rows*max(columns, 1)), max(columns, 1)))
}

// accumulate turns amounts by period into their sums so far.
func accumulate(sums [][]float64) {
	for period := 1; period < len(sums); period++ {
		for i, before := range sums[period-1] {
			sums[period][i] += before
		}
	}
}

// sharesOf returns a point without its uses. The solver may be of the lots or of the blocks.
func (t *tree) sharesOf(lp *lagrange.Solver) *point {
	p := &point{tree: t, mined: table(t.Periods, t.Units()), work: float64(t.Blocks() * t.Periods)}
	for u := range t.Units() {
		first, _ := lp.BlocksOf(presolve.Unit(u))
		lp.EachShare(first, func(slot presolve.Slot, share float64) { p.mined[t.PeriodOf(slot)][u] += share })
	}
	accumulate(p.mined)
	return p
}

func (t *tree) pointOf(lp *lagrange.Solver) *point {
	p := t.sharesOf(lp)
	for _, l := range t.limits {
		used := table(t.Periods+1, t.Blocks())
		for b := range int32(t.Blocks()) {
			lp.EachShare(b, func(slot presolve.Slot, share float64) {
				used[t.PeriodOf(slot)+1][b] += share * l.use[int(b)*t.Destinations+int(t.DestinationOf(slot))]
			})
		}
		accumulate(used)
		p.used = append(p.used, used)
	}
	return p
}
