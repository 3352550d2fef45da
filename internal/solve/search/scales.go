package search

import (
	"math"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// measureUse takes the root mean square of the amounts that a sample of blocks adds to each row.
func (l *Landscape) measureUse() {
	squares, counts := make([]float64, len(l.Rows)), make([]float64, len(l.Rows))
	note := func(row int32, amount float64) {
		if amount != 0 {
			squares[row] += amount * amount
			counts[row]++
		}
	}
	free := dual.NewPrices(l.Model, make([]float64, len(l.Rows)))
	for b := int32(0); int(b) < l.Blocks(); b += int32(1 + l.Blocks()/5000) {
		_, best := free.Best(b, 0)
		for d := range int32(l.Destinations) {
			// Waste in the mill says little of a row's usual amounts, unless there is nothing else to go by.
			if d != l.DestinationOf(best) && l.Blocks() > 100 {
				continue
			}
			amounts, sum := l.Amount(b, d), 0.0
			for _, terms := range l.terms {
				for _, term := range terms {
					if sum += term.factor * amounts[term.quantity]; term.last {
						note(term.row, sum)
						sum = 0
					}
				}
			}
		}
		for _, e := range l.EntriesOf(b) {
			note(e.Row, e.Amount)
		}
	}
	l.blockUse = make([]float64, len(l.Rows))
	for r, row := range l.Rows {
		if l.blockUse[r] = row.Scale / float64(1+l.Blocks()); counts[r] > 0 {
			l.blockUse[r] = math.Sqrt(squares[r] / counts[r])
		}
	}
}

// advantage returns what a block gains, at the LP's prices, by being mined just before a frontier and not just after.
func (l *Landscape) advantage(b, frontier int32) float64 {
	value, _ := l.lpPrices.Best(b, frontier)
	if int(frontier)+1 == l.Periods {
		return value
	}
	later, _ := l.lpPrices.Best(b, frontier+1)
	return value - later
}

func (l *Landscape) measureHeat(slots []presolve.Slot) {
	l.heat = make([]float64, l.Periods+1)
	counts := make([]float64, l.Periods)
	for b, slot := range slots {
		period := l.PeriodOf(slot)
		for t := max(period-1, 0); t <= period && int(period) < l.Periods; t++ {
			l.heat[t] += math.Abs(l.advantage(int32(b), t))
			counts[t]++
		}
	}
	floor := 1e-4 * l.ValueScale / float64(1+l.Blocks())
	for t, count := range counts {
		if count > 0 {
			l.heat[t] /= count
		} else if t > 0 {
			l.heat[t] = l.heat[t-1] * l.Discount[t] / l.Discount[t-1]
		}
		l.heat[t] = max(l.heat[t], floor*l.Discount[t])
	}
	l.heat[l.Periods] = l.heat[l.Periods-1]
	// Without discounting only the last frontier matters, but it leans on the rows of every period.
	for t := l.Periods - 2; t >= 0; t-- {
		l.heat[t] = max(l.heat[t], l.heat[l.Periods]/10)
	}
}

func (l *Landscape) measureSpread(support *upc.Window) {
	l.spread = make([][2]int, l.Periods)
	for t := range l.spread {
		l.spread[t] = [2]int{t, t + 1}
	}
	for b, first := range support.First {
		last := support.Last[b]
		for t := first; t < last; t++ {
			l.spread[t] = [2]int{min(l.spread[t][0], int(first)), max(l.spread[t][1], int(last))}
		}
	}
}
