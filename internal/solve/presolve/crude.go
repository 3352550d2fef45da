package presolve

import (
	"context"
	"math"
)

// CrudeBound returns a bound that ignores the rows: the ultimate pit when each
// block has its best undiscounted value of any period and is mined at once, plus the flows that pay.
func (m *Model) CrudeBound() float64 {
	values, periods := make([]float64, m.Units()), distinctPeriods(m.Problem)
	for u := range values {
		for b, end := m.BlocksOf(Unit(u)); b < end; b++ {
			values[u] += bestValue(m.Problem, int(m.Source[b]), periods)
		}
	}
	var pit []bool // a packing model is already its own, unless ground is due
	if !m.Packing || m.Problem.Latest != nil {
		pit, _ = Closure(context.Background(), m.Graph, m.Links, values) // only a context can make it fail
	}
	bound := 0.0
	for u, value := range values {
		if pit == nil || pit[u] {
			bound += value + 1e-12*math.Abs(value) // for rounding error
		}
	}
	bound *= m.Discount[0]
	for _, flow := range m.Flows {
		bound += max(flow.Value, 0)
	}
	return bound
}
