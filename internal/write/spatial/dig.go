// Package spatial turns schedules and shells into shapes: blocks for ParaView,
// and pit surfaces for mine design packages.
package spatial

import (
	"cmp"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Dig takes a pit down in steps, which are periods or shells.
type Dig struct {
	// Step is by block: the step that removes it, from 1, or 0 if none does.
	Step []int32
	// Destination is by block: where most of it goes, or -1. It is nil for shells.
	Destination []int32
}

// Steps returns the last step that removes a block.
func (d Dig) Steps() int {
	if len(d.Step) == 0 {
		return 0
	}
	return int(slices.Max(d.Step))
}

// DigOf reduces a schedule to whole blocks. A block that is shared between
// periods goes in the one by which half of it is mined. Parcels that name
// nothing in the problem, as an audited schedule's may, are passed over.
func DigOf(p *mine.Problem, s *mine.Schedule) Dig {
	dig := Dig{Step: make([]int32, p.Blocks()), Destination: slices.Repeat([]int32{-1}, p.Blocks())}
	var shared []mine.Parcel
	for _, c := range s.Parcels {
		switch {
		case c.Block < 0 || int(c.Block) >= p.Blocks() || c.Period < 0 || int(c.Period) >= p.Periods:
		case c.Destination < 0 || int(c.Destination) >= len(p.Destinations) || p.IsAir(int(c.Block)):
		case c.Fraction > 0.5:
			dig.Step[c.Block], dig.Destination[c.Block] = c.Period+1, c.Destination
		case c.Fraction > 0:
			shared = append(shared, c)
		}
	}
	shared = slices.DeleteFunc(shared, func(c mine.Parcel) bool { return dig.Step[c.Block] != 0 })
	slices.SortFunc(shared, func(a, b mine.Parcel) int {
		return cmp.Or(cmp.Compare(a.Block, b.Block), cmp.Compare(a.Period, b.Period), cmp.Compare(a.Destination, b.Destination))
	})
	sent, mined := make([]float64, len(p.Destinations)), 0.0
	for i, c := range shared {
		sent[c.Destination] += c.Fraction
		if mined += c.Fraction; mined >= 0.5 && dig.Step[c.Block] == 0 {
			dig.Step[c.Block] = c.Period + 1
		}
		if i+1 < len(shared) && shared[i+1].Block == c.Block {
			continue
		}
		if dig.Step[c.Block] != 0 {
			dig.Destination[c.Block] = int32(slices.Index(sent, slices.Max(sent)))
		}
		clear(sent)
		mined = 0
	}
	return dig
}
