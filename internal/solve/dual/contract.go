package dual

import (
	"slices"

	"github.com/pitplan/pitplan/internal/parallel"
	"github.com/pitplan/pitplan/internal/solve/master"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// contraction is the master: the LP relaxation with one variable for each class, and then one for each flow.
type contraction struct {
	master.Problem
	// The nodes after the band add these to the objective and the rows, whose limits are net of them.
	settledValue    float64
	settledActivity []float64
}

// contract builds the master for the given rows.
func (p *partition) contract(rows []master.Row, cashWeight float64, threads int) *contraction {
	lp := &contraction{}
	// The sorted union of the arcs is the same however they are shared out.
	shares := make([][][]int32, min(threads, parallel.Shards(p.Units())+1))
	parallel.Each(threads, len(shares)+1, func(i int) {
		if i == 0 {
			p.contractColumns(lp, cashWeight)
		} else {
			shares[i-1] = p.contractArcs(i-1, len(shares))
		}
	})
	lp.ArcStart = []int32{0}
	for class, heads := range shares[0] {
		for _, share := range shares[1:] {
			heads = append(heads, share[class]...)
		}
		slices.Sort(heads)
		lp.Heads = append(lp.Heads, slices.Compact(heads)...)
		lp.ArcStart = append(lp.ArcStart, int32(len(lp.Heads)))
	}
	lp.Rows = slices.Clone(rows)
	for r, settled := range lp.settledActivity {
		lp.Rows[r].Min -= settled
		lp.Rows[r].Max -= settled
	}
	return lp
}

// contractArcs finds the pairs of classes that an arc joins, by tail, from one of several shares of the units.
func (p *partition) contractArcs(share, shares int) [][]int32 {
	heads := make([][]int32, len(p.classes)+len(p.Flows))
	// A class's heads are few and recur, so a small cache keeps out most repeats.
	const ways = 64
	recent := slices.Repeat([]int32{-1}, ways*len(p.classes))
	add := func(tail, head int32) {
		if seen := &recent[int(tail)*ways+int(head%ways)]; *seen != head {
			*seen, heads[tail] = head, append(heads[tail], head)
		}
	}
	from, to := p.Units()*share/shares, p.Units()*(share+1)/shares
	for b := p.Blocks() * share / shares; b < p.Blocks()*(share+1)/shares; b++ {
		nodes := p.nodesOf(int32(b))
		for i := 1; i < len(nodes); i++ {
			add(nodes[i-1], nodes[i])
		}
	}
	// The class of "u is mined by t" is classOf[origin[u] + t*Destinations].
	step, origin := int32(p.Destinations), make([]int32, p.Units())
	for u := range origin {
		b, _ := p.BlocksOf(presolve.Unit(u))
		origin[u] = p.start[b] - int32(p.first[b]) + step - 1
	}
	classOf, last := p.classOf, p.band.Last
	var scratch []int32
	for u := from; u < to; u++ {
		first := p.band.First[u]
		if first == last[u] {
			continue
		}
		for lag, graph := range [...]*upc.Graph{p.Graph, p.Lagged} {
			if graph == nil {
				continue
			}
			needs := graph.Needs(int32(u), &scratch)
			for t := first; t < last[u]; t++ {
				tail, before := classOf[origin[u]+t*step], t-int32(lag)
				for _, v := range needs {
					if before < last[v] {
						if head := classOf[origin[v]+before*step]; head != tail {
							add(tail, head)
						}
					}
				}
			}
		}
	}
	for _, link := range p.Links[len(p.Links)*share/shares : len(p.Links)*(share+1)/shares] {
		for t := p.band.First[link.From]; t < min(last[link.From], last[link.To]+link.Back); t++ {
			add(classOf[origin[link.From]+t*step], classOf[origin[link.To]+(t-link.Back)*step])
		}
	}
	return heads
}
