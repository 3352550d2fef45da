package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// Stockpile is what goes on to and off one stockpile in each period, in tonnes.
type Stockpile struct {
	Name                      string
	Added, Reclaimed, Closing []float64
}

// Rules is what a plan's operating rules do to it.
type Rules struct {
	// InForce names the rules. MaxDescent is in benches, or 0 for no limit.
	InForce    []string
	MaxDescent int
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
	out.Intro = "In force: " + strings.Join(s.Rules.InForce, "; ") + "."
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

func (s *Schedule) workings() section {
	if s.Descent == nil {
		return section{}
	}
	out := section{ID: "workings", Title: "Descent and working areas",
		Intro: "A period's descent is the most benches that any wall goes down in it. A working area is a body of its blocks, joined by their faces."}
	descent := []chart.Series{{Name: "Descent", Colour: chart.Sky, Values: s.Descent}}
	if s.Rules != nil && s.Rules.MaxDescent > 0 {
		descent = append(descent, chart.Series{Name: "Maximum", Style: chart.Maximum, Colour: chart.Ink, Values: slices.Repeat([]float64{float64(s.Rules.MaxDescent)}, len(s.Descent))})
	}
	out.plot("Descent in each period", s.byPeriod("Descent", "benches", descent...))
	out.plot("Separate working areas in each period", s.byPeriod("Working areas", "count", chart.Series{Name: "Working areas", Colour: chart.Sky, Values: s.Areas}))
	return out
}

// Amount spells money as the report's sentences do.
func Amount(x float64) string { return amount(x) }
