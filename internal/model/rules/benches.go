package rules

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/mine"
)

// The names of the rules between the benches of phases.
const (
	BenchOrder  = "bench order"
	MinimumLead = "minimum lead"
	MaximumLead = "maximum lead"
)

// Bench is one bench of one phase: a unit of extraction.
type Bench struct {
	// Phase is an index into Applied.Phases.
	Phase int
	// Level is the third coordinate of its blocks, as the user gives it.
	Level  float64
	Blocks int
	// Tonnes is 0 where the model has none.
	Tonnes float64
}

// benchUnits numbers the benches of phases, by phase and then from the top down.
type benchUnits struct {
	groups  *mine.Groups
	benches []Bench
	// unit is by phase, then bench from the bottom up. It is NoGroup where the phase has no rock.
	unit [][]int32
}

func newBenchUnits(g *Ground, l Layout) *benchUnits {
	u := &benchUnits{groups: &mine.Groups{Of: slices.Repeat([]int32{mine.NoGroup}, g.Blocks())}, unit: make([][]int32, len(l.Names))}
	members := make([][]int32, len(l.Names)*g.Benches())
	for b, phase := range l.Phase {
		if phase != Outside && !g.IsAir(b) {
			at := int(phase)*g.Benches() + g.Bench(int32(b))
			members[at] = append(members[at], int32(b))
		}
	}
	for phase, name := range l.Names {
		u.unit[phase] = slices.Repeat([]int32{mine.NoGroup}, g.Benches())
		for z, blocks := range slices.Backward(members[phase*g.Benches():][:g.Benches()]) {
			if len(blocks) == 0 {
				continue
			}
			bench := Bench{Phase: phase, Level: g.Site.Coordinates(int(blocks[0]))[2], Blocks: len(blocks)}
			u.unit[phase][z] = int32(len(u.benches))
			for _, b := range blocks {
				u.groups.Of[b] = u.unit[phase][z]
				if g.Site.Tonnes != nil {
					bench.Tonnes += g.Site.Tonnes[b]
				}
			}
			u.benches = append(u.benches, bench)
			u.groups.Names = append(u.groups.Names, fmt.Sprintf("phase %s bench %s", name, strconv.FormatFloat(bench.Level, 'f', -1, 64)))
		}
	}
	return u
}

// follow makes each bench wait until the phase so many places later has finished
// every bench that lies rise or more benches higher. Benches go in order, so one
// arc to the lowest of them is enough.
func (u *benchUnits) follow(later, rise int, lag int32) []mine.Arc {
	var arcs []mine.Arc
	for phase, own := range u.unit {
		if phase+later < 0 || phase+later >= len(u.unit) {
			continue
		}
		for z, unit := range slices.Backward(own) {
			higher := u.unit[phase+later][min(max(z+rise, 0), len(own)):]
			if i := slices.IndexFunc(higher, func(other int32) bool { return other != mine.NoGroup }); i >= 0 && unit != mine.NoGroup {
				arcs = append(arcs, mine.Arc{Unit: unit, Needs: higher[i], Lag: lag})
			}
		}
	}
	return arcs
}

func (u *benchUnits) rules(settings *Phases) []mine.Rule {
	rules := []mine.Rule{{Name: BenchOrder, Arcs: u.follow(0, 1, 0)}}
	if settings.MinLead != nil {
		rules = append(rules, mine.Rule{Name: MinimumLead, Arcs: u.follow(-1, -*settings.MinLead, 0)})
	}
	if settings.MaxLead != nil {
		rules = append(rules, mine.Rule{Name: MaximumLead, Arcs: u.follow(1, *settings.MaxLead, 0)})
	}
	return rules
}
