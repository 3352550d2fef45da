// Package statement takes a schedule's cash apart into the lines of a cash-flow statement,
// and gives its rate of return, its payback and the cut-off grades that it implies.
//
// The problem knows only the sum of the lines, so no line bears on a certificate's hash.
package statement

import (
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Statement is a schedule's money by period. Costs are negative, so the Lines sum to Cash.
type Statement struct {
	Lines []Line
	// Cash and Penalty are undiscounted. Value is their sum times Discount, and adds up to the NPV.
	Cash, Penalty, Discount, Value []float64
	CutOffs                        []CutOff
	// Returns is nil for a schedule that pays for no capital.
	Returns *Returns
}

// Line is one kind of income or cost, by period.
type Line struct {
	Name   string
	Values []float64
}

// IsBlank reports a line that is 0 throughout.
func (l Line) IsBlank() bool {
	return !slices.ContainsFunc(l.Values, func(x float64) bool { return x != 0 })
}

// Of returns the statement of an evaluated schedule. Penalties are the undiscounted costs of its missed soft limits, or nil.
func Of(job *config.Job, s *mine.Schedule, e *mine.Evaluation, penalties []float64) *Statement {
	p := job.Problem
	byPeriod := func(value func(t int) float64) []float64 {
		list := make([]float64, p.Periods)
		for t := range list {
			list[t] = value(t) + 0 // adding 0 turns -0 into 0
		}
		return list
	}
	paid := func(costs []float64) []float64 {
		return byPeriod(func(t int) float64 {
			if costs == nil {
				return 0
			}
			return -costs[t]
		})
	}
	out := &Statement{Cash: e.Cash, Penalty: paid(penalties), Discount: byPeriod(p.Discount), CutOffs: cutOffs(job, s)}
	cash := operatingCash(job, s, e)
	for line, name := range [site.Lines]string{
		site.BlockValue: "block values", site.Revenue: "revenue", site.Royalty: "royalty", site.Selling: "selling",
		site.Mining: "mining", site.Treatment: "treatment", site.Rehandling: "rehandling",
	} {
		out.Lines = append(out.Lines, Line{name, byPeriod(func(t int) float64 { return cash[t][line] })})
	}
	capital := Line{"capital", paid(e.Capital)}
	out.Lines = append(out.Lines, Line{"fixed", paid(e.Fixed)}, capital)
	net := byPeriod(func(t int) float64 { return e.Cash[t] + out.Penalty[t] })
	out.Value = byPeriod(func(t int) float64 { return net[t] * out.Discount[t] })
	if !capital.IsBlank() {
		out.Returns = returnsOf(net, &job.Site.Calendar)
	}
	return out
}

// operatingCash returns, by period, what the blocks and the stockpiles' reclaim earn and cost.
func operatingCash(job *config.Job, s *mine.Schedule, e *mine.Evaluation) []site.Cash {
	p, cash := job.Problem, make([]site.Cash, job.Problem.Periods)
	plantOf := job.Rules.PlantsFed(len(p.Destinations))
	for k, q := range p.Quantities {
		switch {
		case q.Price == nil:
		case job.Site.Itemise == nil:
			for t, total := range e.Totals[k] {
				cash[t][site.BlockValue] += q.Price[t] * total
			}
		default:
			var c mine.Parcel
			book := func(item site.Item) {
				if item.Dug || plantOf[c.Destination] == int(c.Destination) {
					cash[c.Period][item.Line] += q.Price[c.Period] * c.Fraction * item.Amount
				}
			}
			for _, c = range s.Parcels {
				job.Site.Itemise(k, int(c.Block), plantOf[c.Destination], book)
			}
		}
	}
	job.Rules.AddReclaim(cash, s.Levels)
	return cash
}
