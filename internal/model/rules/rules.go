// Package rules adds a mine's operating rules to its problem: a least width, a greatest
// descent, a sinking rate, phases, stockpiles and kept periods. All are said in the terms of mine.Problem, so
// every solver, the audit and the exports honour them without knowing of them.
//
// Its faults name a plan key and no file; the caller knows where the key stands.
package rules

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// MaxPhases is the most phases that a plan may have.
const MaxPhases = 100

// Settings are the rules that a plan asks for.
type Settings struct {
	// MinWidth is a length, and MaxDescent is in benches. 0 means no rule.
	MinWidth   float64
	MaxDescent int
	// SinkingRate is in benches per period. 0 means no limit.
	SinkingRate int
	Phases      *Phases
	Stockpiles  []Stockpile
}

// Phases says where the phases come from and how they follow each other.
type Phases struct {
	// Labels, from the model's Column, gives the blocks' phases. If it is nil
	// they are chosen automatically. Blank is the label of a block without one.
	Labels        *site.Labels
	Column, Blank string
	// Order lists the labels from first to last. Nil orders them by their numbers.
	Order []string
	// Count and MinTonnes shape the chosen phases. Either may be 0.
	Count     int
	MinTonnes float64
	// MinWidth is a length. Narrower parts of a bench are slivers.
	MinWidth float64
	// MinLead and MaxLead are in benches, and nil for no rule. MaxLead must be the greater.
	MinLead, MaxLead *int
}

// Applied is a problem with its rules, and what the outputs need to describe them.
type Applied struct {
	Problem *mine.Problem
	Site    *site.Site
	// Without is the problem as it was before any rule.
	Without  *mine.Problem
	Warnings []string

	// MinWidth and MaxDescent are the plan's, or 0 where they cannot bind.
	MinWidth    float64
	MaxDescent  int
	SinkingRate int
	// Phases names the phases in order, and Benches matches the Problem's groups.
	Phases  []string
	Benches []Bench
	Piles   []Pile
	// Kept is nil unless Keep has fixed the first periods.
	Kept *Kept
	// RowUnits gives the unit of the stockpiles' rows, by name.
	RowUnits map[string]string

	// Awaited is the plan's phases until WithPhases has put them in the Problem, and then nil.
	// Ground is what they are laid out on: the mine before any rule.
	Awaited *Phases
	Ground  *Ground
}

// Outside is the phase of a block that is in none.
const Outside = math.MaxInt32

// Layout gives every block a phase. It is plain data, whatever made it.
type Layout struct {
	// Names lists the phases in order.
	Names []string
	// Phase is by block: an index into Names, or Outside. No block is in an earlier phase than one that it needs.
	Phase    []int32
	Warnings []string
}

// Apply returns copies of the problem and site with the rules added, and solves nothing.
// With phases the result is incomplete until WithPhases is given their layout. For a given
// layout, adding a sinking rate or a lead can only
// lower the bound, and adding a stockpile can only raise it.
func Apply(p *mine.Problem, s *site.Site, settings Settings) (*Applied, error) {
	problem, place := *p, *s
	a := &Applied{Problem: &problem, Site: &place, Without: p, SinkingRate: settings.SinkingRate, RowUnits: map[string]string{}}
	if err := a.addDigging(settings.MinWidth, settings.MaxDescent); err != nil {
		return nil, err
	}
	switch {
	case settings.Phases != nil && s.Grid == nil:
		return nil, unplaced("phases")
	case settings.Phases != nil:
		a.Awaited, a.Ground = new(*settings.Phases), NewGround(p, s)
		if problem.Digging.HasWidth() {
			// A bench of a phase may be worked alone, so it must have no sliver by itself.
			a.Awaited.MinWidth, a.Ground.Floor = max(a.Awaited.MinWidth, a.MinWidth), problem.Digging.Width
		}
	case settings.SinkingRate > 0 && s.Grid == nil:
		return nil, unplaced("mining.sinking_rate")
	case settings.SinkingRate > 0:
		problem.Rules = append(slices.Clip(p.Rules), mine.Rule{Name: SinkingRate, Arcs: NewGround(p, s).sinkBlocks(settings.SinkingRate)})
	}
	if err := a.addStockpiles(settings.Stockpiles); err != nil {
		return nil, err
	}
	return a, nil
}

func unplaced(key string) error {
	return fault.Key("", key, "needs benches, and the blocks have no positions").Fixf("put the .blocks file beside the MineLib problem")
}

// AwaitsPhases reports whether the Problem still lacks the plan's phases. a may be nil.
func (a *Applied) AwaitsPhases() bool { return a != nil && a.Awaited != nil }

// WithPhases returns the awaiting rules completed by a layout: its benches become the
// units of extraction, with their order, leads and sinking rate. a is left as it is,
// so many layouts can be tried on it.
func (a *Applied) WithPhases(l Layout) *Applied {
	phased, problem, units := *a, *a.Problem, newBenchUnits(a.Ground, l)
	problem.Groups, problem.Rules = units.groups, slices.Concat(problem.Rules, units.rules(a.Awaited))
	if a.SinkingRate > 0 {
		problem.Rules = append(problem.Rules, mine.Rule{Name: SinkingRate, Arcs: a.Ground.sinkBenches(a.SinkingRate, units)})
	}
	phased.Problem, phased.Phases, phased.Benches, phased.Awaited, phased.Ground = &problem, l.Names, units.benches, nil, nil
	return &phased
}

// Phase returns the name of a block's phase, or "" if it is in none.
func (a *Applied) Phase(block int) string {
	if a.Problem.Groups == nil || a.Problem.Groups.Of[block] == mine.NoGroup {
		return ""
	}
	return a.Phases[a.Benches[a.Problem.Groups.Of[block]].Phase]
}
