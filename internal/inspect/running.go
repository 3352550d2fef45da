package inspect

import (
	"strings"

	"github.com/pitplan/pitplan/config"
)

// Running is what a mine has done already, and what it is bound to do.
type Running struct {
	// MinedBlocks lie above the as-mined surface.
	MinedBlocks int     `json:"mined_blocks,omitzero"`
	MinedTonnes float64 `json:"mined_tonnes,omitzero"`
	// Opening is the tonnes on each stockpile that has any.
	Opening     []Stock `json:"opening_stock,omitempty"`
	KeptPeriods int     `json:"kept_periods,omitzero"`
	// DueBlocks must be mined by some period, being kept or having a latest one. What they need is not counted.
	DueBlocks int     `json:"due_blocks,omitzero"`
	DueTonnes float64 `json:"due_tonnes,omitzero"`
}

// Stock is the opening stock of one stockpile.
type Stock struct {
	Name   string  `json:"name"`
	Tonnes float64 `json:"tonnes"`
}

// runningOf returns nil for a mine that starts afresh.
func runningOf(job *config.Job) *Running {
	r, p, s := &Running{}, job.Problem, job.Site
	if s.Model != nil {
		r.MinedBlocks, r.MinedTonnes = s.Model.Summary.Mined, s.Model.Summary.MinedTonnes
	}
	for b := range p.Latest {
		if p.LastPeriod(b) == p.Periods {
			continue
		}
		if r.DueBlocks++; s.Tonnes != nil {
			r.DueTonnes += s.Tonnes[b]
		}
	}
	if a := job.Rules; a != nil {
		for _, pile := range a.Piles {
			if pile.Opening() > 0 {
				r.Opening = append(r.Opening, Stock{pile.Name, pile.Opening()})
			}
		}
		if a.Kept != nil {
			r.KeptPeriods = a.Kept.Periods
		}
	}
	if r.MinedBlocks+len(r.Opening)+r.KeptPeriods+r.DueBlocks == 0 {
		return nil
	}
	return r
}

func (r *Running) print(line func(label, format string, args ...any)) {
	size := func(blocks int, tonnes float64) string {
		if tonnes == 0 {
			return count(blocks) + " blocks"
		}
		return count(blocks) + " blocks of " + amount(tonnes) + " t"
	}
	if r.MinedBlocks > 0 {
		line("As mined", "%s are gone", size(r.MinedBlocks, r.MinedTonnes))
	}
	var stocks []string
	for _, stock := range r.Opening {
		stocks = append(stocks, amount(stock.Tonnes)+" t on "+stock.Name)
	}
	if stocks != nil {
		line("In stock", "%s", strings.Join(stocks, ", "))
	}
	if r.KeptPeriods > 0 {
		line("Kept", "up to period %d", r.KeptPeriods)
	}
	if r.DueBlocks > 0 {
		line("Due", "%s must be mined by a period", size(r.DueBlocks, r.DueTonnes))
	}
}
