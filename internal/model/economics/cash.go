package economics

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// addCash adds the priced quantities.
func (b *builder) addCash() {
	mining := b.miningCost()
	var cash []item
	b.recovery = make([][]sum, len(b.terms.Destinations))
	computed := false
	for d := range b.terms.Destinations {
		b.recovery[d] = b.recoveries(d)
		if b.values[d] != nil {
			cash = append(cash, b.readyValues(d, mining)...)
		} else {
			cash, computed = append(cash, b.treatment(d)...), true
		}
	}
	if computed {
		cash = append(cash, onLine(site.Mining, items(mining, everywhere, noElement))...)
		if b.terms.Mining.Cost == nil {
			b.warn("the plan has no mining.cost, so waste is free to dig")
		}
	}
	if b.err != nil {
		return
	}
	// The constant part comes first, and so is named plain "value".
	slices.SortStableFunc(cash, func(x, y item) int { return len(x.byPeriod) - len(y.byPeriod) })
	for _, part := range b.post("value", cash) {
		b.problem.Quantities[part.Quantity].Price = b.factors(product{scale: 1, byPeriod: part.Factors})
	}
}

// miningCost returns the cash from digging a block, which is negative.
func (b *builder) miningCost() sum {
	m := &b.terms.Mining
	perTonne := b.resolve(m.Cost, cost(nil))
	if extra := b.resolve(m.DepthCost, cost(nil)); extra != nil {
		perTonne = append(perTonne, extra.times(vector(b.depths()))...)
	}
	if perTonne == nil || !b.hasTonnes("mining.cost") {
		return nil
	}
	return perTonne.times(vector(b.blocks.Tonnes)).negated()
}

// depths returns how far each block's centre lies below the reference elevation.
func (b *builder) depths() []float64 {
	grid := b.blocks.Model.Grid
	bench := func(block int) float64 { return float64(b.blocks.cell(block) / (grid.NX * grid.NY)) }
	depths := make([]float64, b.blocks.count())
	reference := float64(float64(slices.Max(b.blocks.Model.Ground())) * grid.Size[2])
	if from := b.terms.Mining.DepthFrom; from != nil {
		if reference = b.blocks.Model.Elevation(*from) - grid.Origin[2]; reference <= 0 {
			b.warn("mining.depth_from lies below the whole model, so mining.depth_cost adds nothing; give an elevation, and not a depth")
		}
	}
	for block := range depths {
		depths[block] = max(reference-float64((bench(block)+0.5)*grid.Size[2]), 0)
	}
	return depths
}

// treats returns whether a block may bring any of an element to a destination.
func (b *builder) treats(d, e int) func(block int) bool {
	metal := b.site.Delivered(d).Elements[e].Metal
	return func(block int) bool { return metal[block] > 0 && b.problem.Allows(block, d) }
}

func (b *builder) recoveries(d int) []sum {
	recoveries := make([]sum, len(b.terms.Elements))
	for e, n := range b.terms.Destinations[d].Recovery {
		recoveries[e] = b.resolve(n, domain{
			kind: blockmodel.Rate, max: 1, fix: "give a recovery as a fraction from 0 to 1, such as 0.88 for 88%", matters: b.treats(d, e),
		})
	}
	return recoveries
}

// treatment returns the costs and sales of a block at a destination.
func (b *builder) treatment(d int) []item {
	spec := &b.terms.Destinations[d]
	var cash []item
	perTonne := b.resolve(spec.Cost, cost(func(block int) bool { return b.problem.Allows(block, d) }))
	if perTonne != nil && b.hasTonnes(spec.Key+".cost") {
		line := site.Treatment
		if b.site.Destinations[d].Waste && !spec.recovers() {
			line = site.Mining // haulage and dumping
		}
		cash = onLine(line, b.received(d, noElement, perTonne.negated()))
	}
	for e, element := range b.terms.Elements {
		if b.recovery[d][e] == nil {
			continue
		}
		produced := vector(b.site.Delivered(d).Elements[e].Metal).times(b.recovery[d][e])
		sales := produced.times(b.resolve(element.Price, anyRate(b.treats(d, e))))
		royalty := b.resolve(element.Royalty, domain{
			kind: blockmodel.Rate, max: 1, fix: "give a royalty as a fraction from 0 to 1, such as 0.05 for 5%", matters: b.treats(d, e),
		})
		cash = slices.Concat(cash,
			onLine(site.Revenue, items(sales, d, e)),
			onLine(site.Royalty, items(sales.times(royalty).negated(), d, e)),
			onLine(site.Selling, items(produced.times(b.resolve(element.SellingCost, cost(b.treats(d, e)))).negated(), d, e)))
	}
	return cash
}

// readyValues returns a value column, less the cost of digging what it does not
// cover: blocks without a value, and waste that was filled in.
func (b *builder) readyValues(d int, mining sum) []item {
	values, added := b.values[d], gather(b.blocks.Model.Added, b.blocks.Cells)
	if !slices.ContainsFunc(values, math.IsNaN) && !slices.ContainsFunc(added, func(tonnes float64) bool { return tonnes > 0 }) {
		return items(vector(values), d, noElement)
	}
	known, uncovered, count := slices.Clone(values), make([]float64, len(values)), 0
	for block, x := range values {
		if math.IsNaN(x) {
			known[block], uncovered[block] = 0, 1
		} else if added != nil && added[block] > 0 {
			uncovered[block] = added[block] / b.blocks.Tonnes[block]
		}
		if uncovered[block] > 0 && b.problem.Allows(block, d) {
			count++
		}
	}
	if count > 0 && b.terms.Mining.Cost == nil {
		b.fail(keyFault("mining.cost", "is needed, since %d blocks hold rock that the model leaves out or gives no value", count).
			Fixf("give the cost per tonne of digging it as waste, or set model.waste_density = 0 if what is left out is air"))
	}
	return append(items(vector(known), d, noElement), onLine(site.Mining, items(mining.times(vector(uncovered)), d, noElement))...)
}
