package presolve

import (
	"math"

	"github.com/pitplan/pitplan/upc"
)

// mostStoredArcs is the most for each unit that are worth their memory. Full-height patterns have hundreds.
const mostStoredArcs = 64

// stored spells a graph's arcs out, unless they are too many.
// The solvers read little else, and generating them takes twice as long.
func stored(g *upc.Graph) *upc.Graph {
	start := make([]int32, g.Nodes()+1)
	var scratch []int32
	for v := range int32(g.Nodes()) {
		arcs := int(start[v]) + len(g.Needs(v, &scratch))
		if arcs > min(mostStoredArcs*g.Nodes(), math.MaxInt32) {
			return g
		}
		start[v+1] = int32(arcs)
	}
	heads := make([]int32, 0, start[g.Nodes()])
	for v := range int32(g.Nodes()) {
		heads = append(heads, g.Needs(v, &scratch)...)
	}
	spelled, _ := upc.NewGraph(start, heads) // the arcs are those of a valid graph
	return spelled
}
