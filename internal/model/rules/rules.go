// Package rules adds a mine's operating rules to its problem: a sinking rate,
// phases and stockpiles. All three are said in the terms of mine.Problem, so
// every solver, the audit and the exports honour them without knowing of them.
//
// Its faults name a plan key and no file; the caller knows where the key stands.
package rules

import (
	"context"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// MaxPhases is the most phases that a plan may have.
const MaxPhases = 100

// Settings are the rules that a plan asks for.
type Settings struct {
	// SinkingRate is in benches per period. 0 means no limit.
	SinkingRate int
	Phases      *Phases
	Stockpiles  []Stockpile
	// Threads never changes the result.
	Threads int
}

// Phases says where the phases come from and how they follow each other.
type Phases struct {
	// Labels, from the model's Column, gives the blocks' phases. If it is nil
	// they are chosen from nested shells. Blank is the label of a block without one.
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

	SinkingRate int
	// Phases names the phases in order, and Benches matches the Problem's groups.
	Phases  []string
	Benches []Bench
	Piles   []Pile
	// RowUnits gives the unit of the stockpiles' rows, by name.
	RowUnits map[string]string
}

// Apply returns copies of the problem and site with the rules added. The phases
// do not depend on the other rules, so adding a sinking rate or a lead can only
// lower the bound, and adding a stockpile can only raise it.
func Apply(ctx context.Context, p *mine.Problem, s *site.Site, settings Settings) (*Applied, error) {
	problem, place := *p, *s
	a := &Applied{Problem: &problem, Site: &place, Without: p, SinkingRate: settings.SinkingRate, RowUnits: map[string]string{}}
	problem.Rules = slices.Clip(p.Rules)
	if err := a.addSequence(ctx, settings); err != nil {
		return nil, err
	}
	if err := a.addStockpiles(settings.Stockpiles); err != nil {
		return nil, err
	}
	return a, nil
}

func (a *Applied) addSequence(ctx context.Context, settings Settings) error {
	key := "phases"
	if settings.Phases == nil {
		if key = "mining.sinking_rate"; settings.SinkingRate == 0 {
			return nil
		}
	}
	if a.Site.Grid == nil {
		return fault.Key("", key, "needs benches, and the blocks have no positions").Fixf("put the .blocks file beside the MineLib problem")
	}
	g := newGround(a.Without, a.Site)
	if settings.Phases == nil {
		a.Problem.Rules = append(a.Problem.Rules, mine.Rule{Name: SinkingRate, Arcs: g.sinkBlocks(settings.SinkingRate)})
		return nil
	}
	l, warnings, err := layOut(ctx, g, settings)
	if err != nil {
		return err
	}
	units := newBenchUnits(l)
	a.Warnings, a.Phases, a.Benches, a.Problem.Groups = warnings, l.names, units.benches, units.groups
	a.Problem.Rules = append(a.Problem.Rules, units.rules(settings.Phases)...)
	if settings.SinkingRate > 0 {
		a.Problem.Rules = append(a.Problem.Rules, mine.Rule{Name: SinkingRate, Arcs: g.sinkBenches(settings.SinkingRate, units)})
	}
	return nil
}

func layOut(ctx context.Context, g *ground, settings Settings) (*layout, []string, error) {
	phases := settings.Phases
	if phases.Labels != nil {
		return fromColumn(g, phases)
	}
	return fromShells(ctx, g, phases, max(settings.Threads, 1))
}

// Phase returns the name of a block's phase, or "" if it is in none.
func (a *Applied) Phase(block int) string {
	if a.Problem.Groups == nil || a.Problem.Groups.Of[block] == mine.NoGroup {
		return ""
	}
	return a.Phases[a.Benches[a.Problem.Groups.Of[block]].Phase]
}
