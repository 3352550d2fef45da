package engine

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
)

// WriteDIMACS writes the problem as a maximum-flow network in the DIMACS format
// (Picard 1976). Node v is numbered v+1, and the source and the sink come last.
// A weight is a value times scale. The comments at the top say how to turn the
// maximum flow back into the pit's value.
func WriteDIMACS(w io.Writer, p Problem, scale float64) error {
	nodes, unit := int32(len(p.Weights)), commonFactor(p.Weights)
	source, sink, capacity := nodes, nodes+1, (unlimited(p.Weights)-1)/unit+1
	var scratch []int32
	arcs := 0
	for v := range nodes {
		if arcs += len(p.Graph.Needs(v, &scratch)); p.Weights[v] != 0 {
			arcs++
		}
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "c An ultimate pit as a minimum cut. Node n is block n-1, and the pit is the source's side.")
	fmt.Fprintf(out, "c pit value = (%d - maximum flow) * %g\n", capacity-1, float64(unit)/scale)
	fmt.Fprintf(out, "p max %d %d\nn %d s\nn %d t\n", nodes+2, arcs, source+1, sink+1)
	writeArc := func(tail, head int32, capacity int64) {
		line := append(out.AvailableBuffer(), 'a')
		for _, field := range [...]int64{int64(tail) + 1, int64(head) + 1, capacity} {
			line = strconv.AppendInt(append(line, ' '), field, 10)
		}
		_, _ = out.Write(append(line, '\n')) // Flush reports the first error
	}
	for v := range nodes {
		if weight := p.Weights[v] / unit; weight > 0 {
			writeArc(source, v, weight)
		} else if weight < 0 {
			writeArc(v, sink, -weight)
		}
		for _, head := range p.Graph.Needs(v, &scratch) {
			writeArc(v, head, capacity)
		}
	}
	return out.Flush()
}
