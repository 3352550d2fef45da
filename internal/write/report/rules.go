package report

import (
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// Stockpile is what goes on to and off one stockpile in each period, in tonnes.
type Stockpile struct {
	Name                      string
	Added, Reclaimed, Closing []float64
}

// Rules is what a plan's operating rules do to it.
type Rules struct {
	// Effect says what they do to the NPV, in words that follow "the rules".
	Effect string
	// TrueNPV values what is reclaimed from stockpiles at its true average grades.
	TrueNPV    float64
	Stockpiles []Stockpile
	// Assumptions are those of the model, in sentences.
	Assumptions []string
}

func (s *Schedule) isStockpile(destination string) bool {
	return s.Rules != nil && slices.ContainsFunc(s.Rules.Stockpiles, func(pile Stockpile) bool { return pile.Name == destination })
}

func (s *Schedule) rules() section {
	if s.Rules == nil {
		return section{}
	}
	out := section{ID: "rules", Title: "Operating rules", Notes: slices.Clone(s.Rules.Assumptions)}
	if s.Rules.Effect != "" {
		out.Notes = slices.Insert(out.Notes, 0, "Together the rules "+s.Rules.Effect+".")
	}
	if exists(s.Rules.TrueNPV) {
		out.Notes = append(out.Notes, fmt.Sprintf("With stockpiles reclaimed at their true average grades, the NPV is %s.", chart.Number(s.Rules.TrueNPV)))
	}
	if s.Phases != nil {
		names := each(s.Phases.Names, func(name string) string { return titled("phase", name) })
		series, unit := s.minedBy(names, func(block, _ int32) int32 { return s.Phases.Of[block] })
		out.plot("Mined in each period, by phase", s.byPeriod("Mined", unit, series...))
	}
	for _, pile := range s.Rules.Stockpiles {
		out.plot("Balance of stockpile "+pile.Name, s.byPeriod("Tonnes", "t",
			chart.Series{Name: "Added", Colour: chart.Sky, Values: pile.Added},
			chart.Series{Name: "Reclaimed", Colour: chart.Orange, Values: each(pile.Reclaimed, func(t float64) float64 { return -t })},
			chart.Series{Name: "Closing balance", Style: chart.Line, Colour: chart.Ink, Values: pile.Closing}))
	}
	return out
}

// Amount spells money as the report's sentences do.
func Amount(x float64) string { return amount(x) }
