package economics

// Ore loss and dilution. Of a block that is mined as ore, a share is lost to the
// dump, and waste is added in proportion to the rest:
//
//	tonnes delivered = tonnes x (1 - loss) x (1 + dilution)
//	metal delivered  = (1 - loss) x (metal + dilution x tonnes x the diluting grade)
//
// Both only move rock between the ore and the dump, so the tonnes moved and the cost
// of mining stay as they are, and the dump's account takes the balance.

import (
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// dilutionKey returns a key that makes ore differ from rock in place, or "".
func (m *Mining) dilutionKey() string {
	for _, n := range []*Number{m.Dilution, m.OreLoss} {
		if n != nil {
			return n.Key
		}
	}
	return ""
}

func (b *builder) addOre() {
	m := &b.terms.Mining
	if m.dilutionKey() == "" || !b.hasTonnes(m.dilutionKey()) {
		return
	}
	for d, to := range b.site.Destinations {
		if !to.Waste && b.values[d] != nil {
			b.fail(keyFault(m.dilutionKey(), "cannot change the ready-made values of %s", to.Name).
				Fixf("value the blocks from their grades, or allow for it in the values and remove this"))
		}
	}
	share := func(fix string) domain { return domain{kind: blockmodel.Rate, max: 1, fix: fix} }
	dilution := b.byBlock(m.Dilution, share("give the tonnes of waste added to each tonne of ore, such as 0.05 for 5%"))
	loss := b.byBlock(m.OreLoss, share("give the share of the ore that is lost, such as 0.03 for 3%"))
	kept := func(block int) float64 { return max(1-loss(block), 0) }
	ore := &site.Ore{Elements: slices.Clone(b.site.Elements)}
	ore.Tonnes = b.tabulate(func(block int) float64 { return b.blocks.Tonnes[block] * kept(block) * (1 + dilution(block)) })
	for e, element := range b.site.Elements {
		spec := &b.terms.Elements[e]
		grade := b.byBlock(spec.DilutionGrade, domain{
			kind: blockmodel.Rate, max: gramsPerTonne / spec.Unit.grams, fix: "give the grade of the diluting rock, in " + element.GradeUnit,
		})
		ore.Elements[e].Metal = b.tabulate(func(block int) float64 {
			return kept(block) * (element.Metal[block] + float64(dilution(block)*b.blocks.Tonnes[block]*grade(block)*element.Yield))
		})
	}
	if slices.Equal(ore.Tonnes, b.blocks.Tonnes) && slices.EqualFunc(ore.Elements, b.site.Elements, func(x, y site.Element) bool { return slices.Equal(x.Metal, y.Metal) }) {
		return
	}
	b.site.Diluted = ore
	b.chooseDumps()
}

func (b *builder) tabulate(of func(block int) float64) []float64 {
	list := make([]float64, b.blocks.count())
	for block := range list {
		if !b.blocks.isAir(block) {
			list[block] = of(block)
		}
	}
	return list
}

// chooseDumps gives each block's balance to the first dump that takes the block, or else to the first of all.
func (b *builder) chooseDumps() {
	var dumps []int
	for d, to := range b.site.Destinations {
		if to.Waste && !b.terms.Destinations[d].recovers() {
			dumps = append(dumps, d)
		}
	}
	if dumps == nil {
		return
	}
	b.dumpOf = make([]uint8, b.blocks.count())
	for block := range b.dumpOf {
		first := slices.IndexFunc(dumps, func(d int) bool { return b.problem.Allows(block, d) })
		b.dumpOf[block] = uint8(dumps[max(first, 0)])
	}
}

// balance returns what a dump gains, of tonnes or an element's metal, when a block is mined as ore. Nil means nothing.
func (b *builder) balance(dump, element int) sum {
	if !slices.Contains(b.dumpOf, uint8(dump)) {
		return nil
	}
	inPlace, delivered := b.blocks.Tonnes, b.site.Diluted.Tonnes
	if element != noElement {
		inPlace, delivered = b.site.Elements[element].Metal, b.site.Diluted.Elements[element].Metal
	}
	return vector(b.tabulate(func(block int) float64 {
		if int(b.dumpOf[block]) != dump {
			return 0
		}
		return inPlace[block] - delivered[block]
	}))
}

// received returns a rate times what a destination receives, of tonnes or an element's metal.
func (b *builder) received(d, element int, rate sum) []item {
	delivered := b.site.Delivered(d)
	amounts := delivered.Tonnes
	if element != noElement {
		amounts = delivered.Elements[element].Metal
	}
	list := items(rate.times(vector(amounts)), d, element)
	if rate == nil {
		return list
	}
	balance := rate.times(b.balance(d, element))
	for plant, to := range b.site.Destinations {
		for _, it := range items(balance, plant, noElement) {
			if it.balance = true; !to.Waste {
				list = append(list, it)
			}
		}
	}
	return list
}

// one is the rate that counts what is received as it is.
func one() sum { return sum{{scale: 1}} }
