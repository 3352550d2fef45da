package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// unitGraph is the precedence between all of a problem's units of extraction.
type unitGraph struct {
	Graph *upc.Graph
	Links []upc.Link
	// Earliest is each unit's first possible period, given all that it needs.
	Earliest []int32
	// Latest is the period by which each is due, given all that needs it but for a descent between blocks. It may be nil.
	Latest  []int32
	members [][]int32 // nil when each block is a unit
}

// unitsOf gathers a problem's slopes, rules and earliest periods by unit.
func unitsOf(p *mine.Problem) *unitGraph {
	u := &unitGraph{Graph: p.Precedence, Earliest: make([]int32, p.Units())}
	if p.Groups != nil {
		u.contract(p)
	} else {
		for b := range u.Earliest {
			u.Earliest[b] = int32(p.FirstPeriod(b))
		}
	}
	for _, rule := range p.Rules {
		for _, arc := range rule.Arcs {
			u.Links = append(u.Links, upc.Link{From: arc.Unit, To: arc.Needs, Back: arc.Lag})
		}
	}
	if p.Groups != nil && p.Digging.HasDescent() {
		u.Links = append(u.Links, descentLinks(p, u.members)...)
	}
	if len(u.Links) > 0 || slices.ContainsFunc(u.Earliest, func(t int32) bool { return t > 0 }) {
		u.Graph.Delay(u.Earliest, u.Links, p.Periods)
	}
	u.findDue(p)
	return u
}

// contract makes a node of each group, following arcs on through air.
func (u *unitGraph) contract(p *mine.Problem) {
	u.members = make([][]int32, p.Units())
	for b, g := range p.Groups.Of {
		if g != mine.NoGroup {
			u.members[g] = append(u.members[g], int32(b))
			u.Earliest[g] = max(u.Earliest[g], int32(p.FirstPeriod(b)))
		}
	}
	lists := make([][]int32, p.Units())
	airSeenBy, groupSeenBy := make([]int, p.Blocks()), make([]int, p.Units())
	var scratch []int32
	for g, members := range u.members {
		groupSeenBy[g] = g + 1
		for stack := slices.Clone(members); len(stack) > 0; {
			b := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, above := range p.Precedence.Needs(b, &scratch) {
				switch other := p.Groups.Of[above]; {
				case p.IsAir(int(above)):
					if airSeenBy[above] != g+1 {
						airSeenBy[above], stack = g+1, append(stack, above)
					}
				case other == mine.NoGroup:
					u.Earliest[g] = int32(p.Periods)
				case groupSeenBy[other] != g+1:
					groupSeenBy[other], lists[g] = g+1, append(lists[g], other)
				}
			}
		}
	}
	u.Graph, _ = upc.FromLists(lists) // every arc leads to a group of a valid problem
}

// skyOf marks the air that needs no rock, which constrains nothing. It may be nil.
func skyOf(p *mine.Problem) []bool {
	sky := slices.Clone(p.Air)
	var scratch []int32
	// Grids number blocks from the bottom up, so going down the list settles them in one pass.
	for changed := true; changed; {
		changed = false
		for b, open := range slices.Backward(sky) {
			if open && slices.ContainsFunc(p.Precedence.Needs(int32(b), &scratch), func(above int32) bool { return !sky[above] }) {
				sky[b], changed = false, true
			}
		}
	}
	return sky
}

// deepestFirst sorts a closed set of units so that most arcs lead to later ones.
// Pseudoflow starts from the last node, and is faster from the surface down.
func (u *unitGraph) deepestFirst(units []int32) {
	// Following one arc from each unit is enough to tell benches apart, and costs little.
	depth := make([]int32, len(u.Earliest))
	var path, scratch []int32
	for _, v := range units {
		for depth[v] == 0 {
			depth[v], path = 1, append(path, v)
			if needs := u.Graph.Needs(v, &scratch); len(needs) > 0 {
				v = needs[0]
			}
		}
		for i, w := range path {
			depth[w] = depth[v] + int32(len(path)-i)
		}
		path = path[:0]
	}
	slices.SortStableFunc(units, func(a, b int32) int { return int(depth[b] - depth[a]) })
}

// pit returns the ultimate pit when each block has its best undiscounted value
// of any period. In a packing problem, some optimal schedule stays inside it and what is due.
func (u *unitGraph) pit(p *mine.Problem) []bool {
	periods := distinctPeriods(p)
	values := make([]float64, len(u.Earliest))
	for b := range p.Blocks() {
		unit := b
		if p.Groups != nil {
			unit = int(p.Groups.Of[b])
		}
		if unit == mine.NoGroup || int(u.Earliest[unit]) == p.Periods {
			continue
		}
		if u.Latest == nil || int(u.Latest[unit]) == p.Periods { // what is due is paid for anyway
			values[unit] += bestValue(p, b, periods)
		}
	}
	// A unit that can never be mined has no value here, and nothing of value needs it.
	pit, _ := Closure(context.Background(), u.Graph, u.Links, values) // only a context can make it fail
	return pit
}

func bestValue(p *mine.Problem, block int, periods []int) float64 {
	if p.IsAir(block) {
		return 0
	}
	best := math.Inf(-1)
	for d := range p.Destinations {
		if p.Allows(block, d) {
			for _, t := range periods {
				best = max(best, p.Value(block, d, t))
			}
		}
	}
	return best
}

// distinctPeriods returns the periods whose prices differ from those of the period before.
func distinctPeriods(p *mine.Problem) []int {
	periods := []int{0}
	for t := 1; t < p.Periods; t++ {
		if slices.ContainsFunc(p.Quantities, func(q mine.Quantity) bool { return q.Price != nil && q.Price[t] != q.Price[t-1] }) {
			periods = append(periods, t)
		}
	}
	return periods
}

// Closure returns the most valuable set that holds all it needs, whatever the lags.
func Closure(ctx context.Context, g *upc.Graph, links []upc.Link, values []float64) ([]bool, error) {
	weights, _ := upc.Scale(values)
	if len(links) == 0 {
		return upc.MaxClosure(ctx, g, weights)
	}
	entry, err := upc.NewSolver(g, 1, WithoutLags(links)).Solve(ctx, weights, nil)
	in := make([]bool, len(entry))
	for v, layer := range entry {
		in[v] = layer == 0
	}
	return in, err
}

// WithoutLags returns the links as plain precedence.
func WithoutLags(links []upc.Link) []upc.Link {
	plain := slices.Clone(links)
	for i := range plain {
		plain[i].Back = 0
	}
	return plain
}
