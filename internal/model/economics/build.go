package economics

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/mine"
)

// builder keeps the first fault, so that a step need not check each number.
type builder struct {
	terms    *Terms
	blocks   *Blocks
	problem  *mine.Problem
	site     *site.Site
	values   [][]float64 // by destination: its value column, if it has one
	recovery [][]sum     // by destination, then element
	dumpOf   []uint8     // by block: the dump that takes its balance of ore loss and dilution
	ledger   ledger
	warnings []string
	err      error
}

// Build values the blocks and limits them. The Problem is not yet discounted, and the Site has no Grid.
func Build(terms *Terms, blocks *Blocks) (p *mine.Problem, s *site.Site, warnings []string, err error) {
	b := &builder{
		terms: terms, blocks: blocks,
		problem: &mine.Problem{Precedence: blocks.Precedence, Periods: terms.Periods, Air: blocks.Air},
		site:    &site.Site{Cells: blocks.Cells, Tonnes: blocks.Tonnes, SlopesFromGrid: true},
	}
	if terms.RockColumn != "" {
		b.site.Rock = blocks.Labels(terms.RockColumn, blockmodel.Label)
	}
	for _, step := range []func(){b.addElements, b.addDestinations, b.addOre, b.addCash, b.addMeasures, b.addLimits, b.addAccess, b.addLatest, b.checkUnusedValues} {
		if step(); b.err != nil {
			return nil, nil, nil, b.err
		}
	}
	b.ledger.describe(b.problem, b.site, b.values)
	return b.problem, b.site, b.warnings, nil
}

func keyFault(key, format string, args ...any) *fault.Error {
	return fault.Key("", key, format, args...)
}

func (b *builder) fail(f *fault.Error) {
	if b.err == nil {
		b.err = f
	}
}

func (b *builder) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(b.warnings, warning) {
		b.warnings = append(b.warnings, warning)
	}
}

// hasTonnes reports whether blocks have a weight, and fails the key that needs one if not.
func (b *builder) hasTonnes(key string) bool {
	if b.blocks.Tonnes == nil {
		fix := "set model.density, or name a column with model.columns.density or model.columns.tonnes"
		if b.blocks.Model.Values != nil {
			fix = "a value grid has only values; use a model with coordinates and densities, or limit blocks with [limits.NAME] per_block = 1"
		}
		b.fail(keyFault(key, "needs the blocks' tonnes, and the model gives none").Fixf("%s", fix))
	}
	return b.blocks.Tonnes != nil
}

func (b *builder) addElements() {
	for _, e := range b.terms.Elements {
		if !b.hasTonnes(e.Key) {
			return
		}
		_, grams := ParseMetalUnit(e.PriceUnit)
		element := site.Element{Name: e.Name, GradeUnit: e.Unit.Name, MetalUnit: e.PriceUnit, Yield: e.Unit.grams / grams}
		element.Metal = make([]float64, b.blocks.count())
		negative := 0
		for block, x := range b.blocks.Numbers(e.Column, e.Unit.kind()) {
			tonnes := b.blocks.Tonnes[block]
			switch {
			case x < 0:
				negative++
			case e.Unit.content > 0:
				element.Metal[block] = x * (e.Unit.content / grams)
			case e.Unit.ExceedsPureMetal(x):
				b.fail(keyFault(e.Key+".unit", "column %q has a grade of %v %s, which is more than pure metal", e.Column, x, e.Unit.Name).
					Fixf("check the unit, or list the number in model.missing if it marks a missing grade"))
				return
			default:
				element.Metal[block] = tonnes * x * element.Yield
			}
		}
		if blockmodel.IsImperial(b.blocks.Model.Summary.Density) && !e.Unit.suitsShortTons(e.PriceUnit) && e.Price != nil {
			b.warn("the model looks like feet and short tons, but %s in %s, priced per %s, takes a ton as 1,000 kg; check %s.unit",
				e.Name, e.Unit.Name, e.PriceUnit, e.Key)
		}
		if negative > 0 {
			b.warn("column %q is negative in %d blocks, which were given no %s", e.Column, negative, e.Name)
		}
		b.site.Elements = append(b.site.Elements, element)
	}
}

func (b *builder) addDestinations() {
	count := len(b.terms.Destinations)
	b.values, b.site.Destinations = make([][]float64, count), make([]site.Destination, count)
	for d, spec := range b.terms.Destinations {
		if b.values[d] = gather(b.blocks.Model.Values, b.blocks.Cells); spec.Value != "" {
			b.values[d] = b.blocks.Numbers(spec.Value, blockmodel.Value)
		}
		waste := !spec.recovers() && !slices.ContainsFunc(b.values[d], func(x float64) bool { return x > 0 })
		if spec.Waste != nil {
			waste = *spec.Waste
		}
		b.site.Destinations[d] = site.Destination{Name: spec.Name, Waste: waste}
	}
	dump := slices.ContainsFunc(b.site.Destinations, func(d site.Destination) bool { return d.Waste })
	if !dump && b.values[0] == nil {
		b.warn("no destination takes waste, so every block mined is treated; add [destinations.waste] unless that is meant")
	}
	for d, spec := range b.terms.Destinations {
		b.problem.Destinations = append(b.problem.Destinations, mine.Destination{Name: spec.Name, Barred: b.barred(d, dump && !b.site.Destinations[d].Waste)})
	}
}

// barred marks the rock types that a destination refuses and, for a plant that
// has a dump beside it, the blocks of which the model says too little to treat them.
func (b *builder) barred(d int, knownOnly bool) []bool {
	spec := &b.terms.Destinations[d]
	var places []int
	if spec.Rocks != nil {
		places = b.matchRocks(spec.Rocks, spec.Key+".rocks")
	}
	if places == nil && !knownOnly {
		return nil
	}
	var barred []bool
	for block := range b.blocks.count() {
		if b.blocks.isAir(block) {
			continue
		}
		unknown := b.blocks.isFilled(block) || b.values[d] != nil && math.IsNaN(b.values[d][block])
		if knownOnly && unknown || places != nil && places[b.site.Rock.Of[block]] == len(spec.Rocks) {
			if barred == nil {
				barred = make([]bool, b.blocks.count())
			}
			barred[block] = true
		}
	}
	return barred
}

// addMeasures adds the tonnes and metal that outputs report and limits hold.
// They share the Site's vectors, and cost a solver nothing until a row uses them.
func (b *builder) addMeasures() {
	if b.blocks.Tonnes == nil {
		b.site.Destinations = nil
		return
	}
	b.site.Moved = b.post("moved", items(vector(b.blocks.Tonnes), everywhere, noElement))
	for d := range b.site.Destinations {
		to := &b.site.Destinations[d]
		to.Feed = b.post(to.Name+" feed", b.received(d, noElement, one()))
		to.Contained, to.Produced = make([]site.Measure, len(b.site.Elements)), make([]site.Measure, len(b.site.Elements))
		for e, element := range b.site.Delivered(d).Elements {
			to.Contained[e] = b.post(to.Name+" "+element.Name, b.received(d, e, one()))
			for _, p := range b.recovery[d][e] {
				if p.byBlock == nil {
					to.Produced[e] = append(to.Produced[e], site.Part{Quantity: to.Contained[e][0].Quantity, Factors: b.factors(p)})
					continue
				}
				recovered := items(vector(element.Metal).times(sum{p}), d, e)
				to.Produced[e] = append(to.Produced[e], b.post(to.Name+" "+element.Name+" recovered", recovered)...)
			}
		}
	}
}

// factors returns a product that is the same for all blocks, by period.
func (b *builder) factors(p product) []float64 {
	factors := slices.Repeat([]float64{p.scale}, b.terms.Periods)
	for t, factor := range p.byPeriod {
		factors[t] *= factor
	}
	return factors
}
