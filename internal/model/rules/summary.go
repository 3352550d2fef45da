package rules

import (
	"fmt"
	"math"

	"github.com/pitplan/pitplan/mine"
)

// What the outputs say of the model's assumptions.
const (
	proRata = "A bench that spans periods is shared pro rata: in each period, every one of its blocks is mined by the same fraction."
	mixing  = "Each bin is reclaimed at its stated grades, from the period after stocking. All that is put in it must average at least those grades, so no metal is created. " +
		"Hard limits also hold at the true average grades of an evenly mixed bin, and npv_true_grades values the same tonnes at those."
)

// Summary is the part of summary.json that tells of the rules. Periods count from 1.
type Summary struct {
	BoundWith    *float64 `json:"bound_with_rules,omitempty"`
	BoundWithout *float64 `json:"bound_without_rules,omitempty"`
	// Cost is the LP bound without the rules less that with them. A stockpile can make it negative.
	Cost *float64 `json:"cost,omitempty"`
	// NPVWithout is that of a quick schedule without the rules. The best one lies between it and
	// BoundWithout, so the rules cost the schedule from LeastCost to MostCost.
	NPVWithout *float64 `json:"npv_without_rules,omitempty"`
	LeastCost  *float64 `json:"npv_cost_min,omitempty"`
	MostCost   *float64 `json:"npv_cost_max,omitempty"`

	MinWidth float64 `json:"min_width,omitempty"`
	// WidthBlocks is MinWidth in whole blocks along x and y.
	WidthBlocks *[2]int        `json:"min_width_blocks,omitempty"`
	MaxDescent  int            `json:"max_descent,omitempty"`
	SinkingRate int            `json:"sinking_rate,omitempty"`
	Kept        *KeptSummary   `json:"kept,omitempty"`
	Phases      []PhaseSummary `json:"phases,omitempty"`
	Sharing     string         `json:"part_mined_benches,omitempty"`
	Bins        []BinSummary   `json:"stockpiles,omitempty"`
	Mixing      string         `json:"mixing,omitempty"`
	TrueNPV     *float64       `json:"npv_true_grades,omitempty"`
}

// KeptSummary says what stands of which schedule.
type KeptSummary struct {
	File         string   `json:"file"`
	Periods      int      `json:"periods"`
	Destinations bool     `json:"destinations"`
	Reclaim      bool     `json:"reclaim"`
	Assumptions  []string `json:"assumptions,omitempty"`
}

// PhaseSummary is the size of a phase, and when a schedule works on it.
type PhaseSummary struct {
	Name        string  `json:"name"`
	Benches     int     `json:"benches"`
	Blocks      int     `json:"blocks"`
	Tonnes      float64 `json:"tonnes,omitempty"`
	FirstPeriod int     `json:"first_period,omitempty"`
	LastPeriod  int     `json:"last_period,omitempty"`
}

// BinSummary is one bin of a stockpile over the mine's life, in tonnes.
type BinSummary struct {
	Stockpile string `json:"stockpile"`
	Bin       int    `json:"bin"`
	// Grades are the bin's edges, and Stated its grades by element.
	Grades    [2]float64         `json:"grades"`
	Stated    map[string]float64 `json:"reclaim_grade"`
	Opening   float64            `json:"opening,omitempty"`
	Added     float64            `json:"added"`
	Reclaimed float64            `json:"reclaimed"`
	Peak      float64            `json:"peak"`
}

// Baseline is what a plan is worth without its rules. Either figure is nil if it was not reached.
type Baseline struct{ Bound, NPV *float64 }

// Summarize describes the rules, and what a feasible schedule does under them. The
// bound, schedule and evaluation may be nil, and the result is nil if a is.
func (a *Applied) Summarize(bound *float64, without Baseline, s *mine.Schedule, e *mine.Evaluation) *Summary {
	if a == nil {
		return nil
	}
	summary := &Summary{BoundWith: bound, BoundWithout: without.Bound, MinWidth: a.MinWidth, MaxDescent: a.MaxDescent, SinkingRate: a.SinkingRate}
	if k := a.Kept; k != nil {
		summary.Kept = &KeptSummary{k.File, k.Periods, k.Destinations, k.Reclaim, k.Assumptions}
	}
	if a.Problem.Digging.HasWidth() {
		summary.WidthBlocks = &a.Problem.Digging.Width
	}
	if bound != nil && without.Bound != nil {
		summary.Cost = new(*without.Bound - *bound)
	}
	if e == nil || !e.Feasible() {
		s, e = &mine.Schedule{}, nil
	}
	if e != nil && without.Bound != nil {
		summary.MostCost = new(*without.Bound - e.NPV)
	}
	if e != nil && without.NPV != nil {
		summary.NPVWithout, summary.LeastCost = without.NPV, new(min(*without.NPV-e.NPV, *summary.MostCost))
	}
	if a.Problem.Groups != nil {
		summary.Phases, summary.Sharing = a.summarizePhases(s), proRata
	}
	if len(a.Piles) > 0 {
		if summary.Bins, summary.Mixing = a.summarizeBins(a.Balances(s)), mixing; e != nil {
			summary.TrueNPV = &e.TrueNPV
		}
	}
	return summary
}

// Effect says what the rules do to the NPV, or else to the bound. It follows "the rules", and may be empty.
func (s *Summary) Effect(spell func(float64) string) string {
	if s.MostCost == nil && s.Cost == nil {
		return ""
	}
	if s.MostCost == nil {
		verb := map[bool]string{true: "lower", false: "raise"}[*s.Cost >= 0]
		return fmt.Sprintf("%s the LP bound by %s, from %s; only a schedule shows what they do to the NPV", verb, spell(math.Abs(*s.Cost)), spell(*s.BoundWithout))
	}
	without := "at most " + spell(*s.BoundWithout)
	if s.NPVWithout != nil {
		without = spell(*s.NPVWithout) + " to " + spell(*s.BoundWithout)
	}
	effect := "cost this schedule at most " + spell(*s.MostCost)
	switch {
	case s.LeastCost != nil && *s.LeastCost > 0:
		effect = fmt.Sprintf("cost this schedule %s to %s", spell(*s.LeastCost), spell(*s.MostCost))
	case s.LeastCost != nil && *s.MostCost < 0:
		effect = fmt.Sprintf("add %s to %s to this schedule", spell(-*s.MostCost), spell(-*s.LeastCost))
	case *s.MostCost < 0:
		effect = fmt.Sprintf("add at least %s to this schedule", spell(-*s.MostCost))
	}
	return effect + ": without them, the best NPV is " + without
}

func (a *Applied) summarizePhases(s *mine.Schedule) []PhaseSummary {
	phases, shares := make([]PhaseSummary, len(a.Phases)), a.Shares(s)
	for unit, bench := range a.Benches {
		phase := &phases[bench.Phase]
		phase.Name, phase.Benches = a.Phases[bench.Phase], phase.Benches+1
		phase.Blocks, phase.Tonnes = phase.Blocks+bench.Blocks, phase.Tonnes+bench.Tonnes
		for t, share := range shares[unit] {
			if share > 0 && (phase.FirstPeriod == 0 || t < phase.FirstPeriod) {
				phase.FirstPeriod = t + 1
			}
			if share > 0 {
				phase.LastPeriod = max(phase.LastPeriod, t+1)
			}
		}
	}
	return phases
}

func (a *Applied) summarizeBins(balances []Balance) (bins []BinSummary) {
	for _, pile := range a.Piles {
		for _, bin := range pile.Bins {
			life := BinSummary{Stockpile: pile.Name, Bin: bin.Number, Grades: [2]float64{bin.From, bin.To}, Stated: map[string]float64{}}
			life.Opening, life.Peak = bin.Opening.Tonnes, bin.Opening.Tonnes
			for e, element := range a.Site.Elements {
				life.Stated[element.Name] = bin.Grades[e]
			}
			for _, row := range balances[len(bins)*a.Problem.Periods:][:a.Problem.Periods] {
				life.Added, life.Reclaimed, life.Peak = life.Added+row.Added, life.Reclaimed+row.Reclaimed, max(life.Peak, row.Closing)
			}
			bins = append(bins, life)
		}
	}
	return bins
}

// Shares returns the fraction that a schedule mines, by bench and period.
func (a *Applied) Shares(s *mine.Schedule) [][]float64 {
	shares := make([][]float64, len(a.Benches))
	for unit := range shares {
		shares[unit] = make([]float64, a.Problem.Periods)
	}
	for _, c := range s.Parcels {
		if unit := a.Problem.Groups.Of[c.Block]; unit != mine.NoGroup && c.Period >= 0 && int(c.Period) < a.Problem.Periods {
			shares[unit][c.Period] += c.Fraction / float64(a.Benches[unit].Blocks)
		}
	}
	return shares
}

// LooseBoundWarning says when the bound's own schedule breaks a limit at true grades, and is otherwise empty.
func (a *Applied) LooseBoundWarning(fractional *mine.Schedule) string {
	if a == nil || len(a.Piles) == 0 || fractional == nil {
		return ""
	}
	for _, v := range mine.Evaluate(a.Problem, fractional).Violations {
		if v.TrueGrades {
			return fmt.Sprintf("the bound meets the %s limit only at a stockpile's stated grades, so it is valid but may be far out of reach; "+
				"bins of more uniform rock give a closer one", v.Name)
		}
	}
	return ""
}
