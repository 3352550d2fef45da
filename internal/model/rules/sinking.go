package rules

import "github.com/pitplan/pitplan/mine"

// SinkingRate is the name of the rule that limits vertical advance.
const SinkingRate = "sinking rate"

// sinkBlocks makes each block wait a period for the nearest rock that lies rate
// or more benches straight above it. So a void neither frees the rock below it
// nor counts as something to dig.
func (g *Ground) sinkBlocks(rate int) []mine.Arc {
	var arcs []mine.Arc
	nearest := make([]int32, g.Area) // by column
	for column := range nearest {
		nearest[column] = -1
	}
	for bench := g.Benches() - 1 - rate; bench >= 0; bench-- {
		for column := range nearest {
			if above := g.RockAt[(bench+rate)*g.Area+column]; above >= 0 {
				nearest[column] = above
			}
			if block := g.RockAt[bench*g.Area+column]; block >= 0 && nearest[column] >= 0 {
				arcs = append(arcs, mine.Arc{Unit: block, Needs: nearest[column], Lag: 1})
			}
		}
	}
	return arcs
}

// sinkBenches holds each phase to the rate, and each column of blocks too, so
// that phases never allow what the rate alone forbids.
func (g *Ground) sinkBenches(rate int, units *benchUnits) []mine.Arc {
	arcs := units.follow(0, rate, 1)
	listed := map[mine.Arc]bool{}
	for _, arc := range arcs {
		listed[arc] = true
	}
	for _, arc := range g.sinkBlocks(rate) {
		arc.Unit, arc.Needs = units.groups.Of[arc.Unit], units.groups.Of[arc.Needs]
		if arc.Unit == mine.NoGroup {
			continue
		}
		if arc.Needs == mine.NoGroup {
			// Precedence from a file lets this block be dug from under rock that stays.
			// As the rate forbids that, the bench waits for itself.
			arc.Needs = arc.Unit
		}
		if !listed[arc] {
			listed[arc], arcs = true, append(arcs, arc)
		}
	}
	return arcs
}
