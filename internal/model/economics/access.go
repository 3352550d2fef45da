package economics

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// addAccess holds back the blocks that are excluded or have an earliest period.
func (b *builder) addAccess() {
	m, p := &b.terms.Mining, b.problem
	if m.Exclude != nil || m.Earliest != nil || m.Boundary != nil {
		p.Earliest = make([]int32, b.blocks.count())
		excluded := b.flag(m.Exclude, "give 0 for a block that may be mined and 1 for one that may not")
		earliest := b.flag(m.Earliest, "give a period counted from 1, or 0 for any")
		outside := b.outside(m.Boundary)
		late := 0
		for block := range p.Earliest {
			// The margin allows for the rounding of an average over sub-blocks.
			switch first := math.Ceil(earliest(block)-1e-9) - 1; {
			case b.blocks.isAir(block):
			case excluded(block) > 0 || outside(block):
				p.Earliest[block] = int32(p.Periods)
			case first >= float64(p.Periods):
				p.Earliest[block] = int32(p.Periods)
				late++
			default:
				p.Earliest[block] = int32(max(first, 0))
			}
		}
		if late > 0 {
			b.warn("mining.earliest is after the last period for %d blocks, so they are never mined; periods count from 1, and are not years", late)
		}
	}
	if slices.ContainsFunc(p.Destinations, func(d mine.Destination) bool { return d.Barred == nil }) {
		return
	}
	homeless := 0
	for block := range b.blocks.count() {
		if (p.Earliest == nil || int(p.Earliest[block]) < p.Periods) && p.FirstPeriod(block) == p.Periods {
			homeless++
		}
	}
	if homeless > 0 {
		b.warn("no destination takes %d of the blocks, so they and all beneath them are never mined; check each destination's rocks", homeless)
	}
}

// flag resolves a number that holds blocks back.
func (b *builder) flag(n *Number, fix string) func(block int) float64 {
	return b.byBlock(n, domain{kind: flagKind, max: math.Inf(1), fix: fix})
}

// byBlock resolves a number that cannot change with time. Rock types that its table leaves out have 0.
func (b *builder) byBlock(n *Number, within domain) func(block int) float64 {
	if n != nil && n.ByRock != nil && n.Default == nil {
		withDefault := *n
		withDefault.Default = &Number{}
		n = &withDefault
	}
	number := b.resolve(n, within)
	for _, p := range number {
		if p.byPeriod != nil {
			b.fail(keyFault(n.Key, "cannot be a list by period").Fixf("give a column or a table by rock type"))
		}
	}
	return func(block int) float64 {
		x := 0.0
		for i := range number {
			x += number[i].at(block)
		}
		return x
	}
}

// outside returns whether a block's centre lies outside the polygon, if there is one.
func (b *builder) outside(polygon [][2]float64) func(block int) bool {
	if polygon == nil {
		return func(int) bool { return false }
	}
	grid := b.blocks.Model.Grid
	inside, some := make([]bool, grid.NX*grid.NY), false
	for column := range inside {
		centre, from := grid.Centre(column), polygon[len(polygon)-1]
		for _, to := range polygon {
			if (from[1] > centre[1]) != (to[1] > centre[1]) && centre[0] < from[0]+(centre[1]-from[1])*(to[0]-from[0])/(to[1]-from[1]) {
				inside[column] = !inside[column]
			}
			from = to
		}
		some = some || inside[column]
	}
	if !some {
		centre := grid.World(float64(grid.NX)/2, float64(grid.NY)/2, 0)
		b.fail(keyFault("mining.boundary", "holds no block of the model, whose middle is at [%.0f, %.0f]", centre[0], centre[1]).
			Fixf("give its corners as [east, north] in the model's coordinates"))
	}
	return func(block int) bool { return !inside[b.blocks.cell(block)%len(inside)] }
}
