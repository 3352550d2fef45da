package config

import (
	"cmp"
	"context"
	"slices"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/solve/phases"
)

// planRules holds the top-level tables of the operating rules.
type planRules struct {
	Phases     *phasesTable          `key:"phases"`
	Stockpiles named[stockpileTable] `key:"stockpiles"`
	Keep       *keepTable            `key:"keep"`
}

// miningRules holds their keys under [mining].
type miningRules struct {
	MinWidth    float64 `key:"min_width" min:"0"`
	MaxDescent  int     `key:"max_descent" min:"0" max:"100000"`
	SinkingRate int     `key:"sinking_rate" min:"0" max:"100000"`
}

type phasesTable struct {
	Column    string   `key:"column"`
	Order     []string `key:"order"`
	Count     int      `key:"count" min:"1" max:"100"`
	MinTonnes float64  `key:"min_tonnes" above:"0"`
	MinWidth  float64  `key:"min_width" min:"0"`
	MinLead   *int     `key:"min_lead" min:"0" max:"100000"`
	MaxLead   *int     `key:"max_lead" min:"1" max:"100000"`
}

// hasRules reports whether the plan gives any operating rule that is wanted.
func (p *plan) hasRules() bool {
	return !p.options.SkipRules && (p.Mining.MinWidth > 0 || p.Mining.MaxDescent > 0 || p.hasRulesBesideDigging())
}

func (p *plan) hasRulesBesideDigging() bool {
	return p.Mining.SinkingRate > 0 || p.Phases != nil || len(p.Stockpiles) > 0 || p.Keep != nil
}

// checkRules checks all of the rules that can be checked without the model.
func (p *plan) checkRules() error {
	for _, pile := range p.Stockpiles {
		if err := p.checkStockpile(pile); err != nil {
			return err
		}
	}
	switch t := p.Phases; {
	case t == nil:
	case t.Column == "" && t.Count == 0 && t.MinTonnes == 0:
		return keyFault("phases", "does not say where the phases come from").Fixf("give count or min_tonnes to have them chosen, or column to take them from the model")
	case t.Column != "" && (t.Count > 0 || t.MinTonnes > 0):
		return keyFault("phases.column", "cannot be used with count or min_tonnes, which choose the phases").Fixf("remove one or the other")
	case t.Column != "" && p.terms == nil:
		return keyFault("phases.column", "a MineLib problem has no named columns").Fixf("give phases.count instead")
	case t.Column == "" && t.Order != nil:
		return keyFault("phases.order", "has no effect without phases.column").Fixf("add that, or remove this")
	case t.MinLead != nil && t.MaxLead != nil && *t.MaxLead <= *t.MinLead:
		return keyFault("phases.max_lead", "%d contradicts min_lead = %d: each phase would wait for the other", *t.MaxLead, *t.MinLead).
			Fixf("make max_lead at least %d", *t.MinLead+1)
	}
	return p.checkKeep()
}

// ruleFields lists the model's columns that the rules use.
func (p *plan) ruleFields() []blockmodel.Field {
	if p.Phases == nil || p.Phases.Column == "" {
		return nil
	}
	return []blockmodel.Field{{Name: p.Phases.Column, Kind: blockmodel.Label, Key: "phases.column"}}
}

// addRules adds the operating rules to a finished Job. blocks gives the
// ruleFields by block, and is nil for a MineLib model.
func (p *plan) addRules(job *Job, blocks *economics.Blocks) error {
	if !p.hasRules() {
		return nil
	}
	settings := rules.Settings{MinWidth: p.Mining.MinWidth, MaxDescent: p.Mining.MaxDescent, SinkingRate: p.Mining.SinkingRate}
	if t := p.Phases; t != nil {
		if t.MinTonnes > 0 && job.Site.Tonnes == nil {
			return keyFault("phases.min_tonnes", "needs the blocks' tonnes, and the model gives none").Fixf("give phases.count instead")
		}
		settings.Phases = &rules.Phases{
			Column: t.Column, Blank: cmp.Or(p.Model.WasteRock, "waste"), Order: t.Order,
			Count: t.Count, MinTonnes: t.MinTonnes, MinWidth: t.MinWidth, MinLead: t.MinLead, MaxLead: t.MaxLead,
		}
		if t.Column != "" {
			settings.Phases.Labels = blocks.Labels(t.Column, blockmodel.Label)
		}
	}
	for _, pile := range p.Stockpiles {
		stockpile, err := p.stockpile(job, pile)
		if err != nil {
			return err
		}
		settings.Stockpiles = append(settings.Stockpiles, stockpile)
	}
	applied, err := rules.Apply(job.Problem, job.Site, settings)
	if err != nil {
		return err
	}
	if applied.Problem.Digging == nil && !p.hasRulesBesideDigging() {
		return nil // the width and descent cannot bind
	}
	var layout rules.Layout
	if applied.AwaitsPhases() && (p.Phases.Column != "" || !p.options.DeferPhases && p.Keep == nil) {
		if p.Phases.Column != "" {
			layout, err = phases.FromColumn(applied)
		} else {
			layout, err = phases.Choose(context.Background(), applied, job.Settings.Threads, nil)
		}
		if err != nil {
			return err
		}
		applied = applied.WithPhases(layout)
	}
	job.Problem, job.Site, job.Rules = applied.Problem, applied.Site, applied
	job.Warnings = slices.Concat(job.Warnings, layout.Warnings, applied.Warnings)
	return nil
}
