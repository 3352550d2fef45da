package mixing

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Chooser picks destinations or reclaim by a problem's rows alone.
type Chooser func(p *mine.Problem) *mine.Schedule

// Choose returns the chooser's schedule if it keeps the limits at true grades. If
// not, it has the chooser try again under several caps, and returns the best result.
func Choose(p *mine.Problem, choose Chooser) *mine.Schedule {
	first := choose(p)
	if !slices.ContainsFunc(p.Flows, func(f mine.Flow) bool { return f.Stock != nil }) {
		return first
	}
	best, value := first, mine.Evaluate(p, first)
	if !Breaks(value) {
		return first
	}
	try := func(restricted *mine.Problem) (gained bool) {
		s := choose(restricted)
		e := mine.Evaluate(p, s)
		if gained = e.Beats(value); gained {
			best, value = s, e
		}
		return gained
	}
	try(AtStatedGrades(p))
	try(restrict(p, heaps{p, first}.extremes))
	try(restrict(p, heaps{p, first}.contents))
	// A heap may end up well inside its caps, and tighter ones leave more room in the limits.
	try(restrict(p, heaps{p, best}.contents))
	return best
}

// heaps gives caps that a schedule's own intake meets.
type heaps struct {
	*mine.Problem
	schedule *mine.Schedule
}

// intake returns the tonnes stocked in each period, and their content.
func (h heaps) intake(x exposure) (tonnes, content []float64) {
	stock := h.Flows[x.flow].Stock
	tonnes, content = make([]float64, h.Periods), make([]float64, h.Periods)
	for _, c := range h.schedule.Parcels {
		if b := int(c.Block); int(c.Destination) == stock.Destination && uint(b) < uint(h.Blocks()) && uint(c.Period) < uint(h.Periods) && stock.Tonnes(h.Problem, b) > 0 {
			tonnes[c.Period] += c.Fraction * stock.Tonnes(h.Problem, b)
			content[c.Period] += c.Fraction * stock.Carries(h.Problem, x.quantity, b)
		}
	}
	return tonnes, content
}

// contents returns what a tonne of the heap holds at the start of each period.
func (h heaps) contents(x exposure) []float64 {
	tonnes, content := h.intake(x)
	held, first := opening(&h.Flows[x.flow], x.quantity)
	caps := slices.Repeat([]float64{first}, h.Periods)
	for t := range h.Periods - 1 {
		if h.schedule.Levels != nil {
			held = max(held-h.schedule.Levels[x.flow][t], 0)
		}
		if caps[t+1] = caps[t]; tonnes[t] > 0 {
			caps[t+1] = (held*caps[t] + content[t]) / (held + tonnes[t])
		}
		held += tonnes[t]
	}
	return caps
}

// extremes returns the worst of the periods' intakes so far, which holds however much is reclaimed.
func (h heaps) extremes(x exposure) []float64 {
	tonnes, content := h.intake(x)
	held, first := opening(&h.Flows[x.flow], x.quantity)
	caps, empty := slices.Repeat([]float64{first}, h.Periods), held == 0
	for t := range h.Periods - 1 {
		caps[t+1] = caps[t]
		if mean := content[t] / tonnes[t]; tonnes[t] > 0 && (empty || float64(x.side)*(mean-caps[t]) > 0) {
			caps[t+1], empty = mean, false
		}
	}
	return caps
}
