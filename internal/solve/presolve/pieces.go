package presolve

import (
	"math"

	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Pieces returns a model without precedence, whose blocks are the parts that a
// schedule mines of each block in each period. It also returns a slot that the
// schedule uses for each, and the parcels that name nothing in the problem.
func Pieces(p *mine.Problem, s *mine.Schedule) (m *Model, slots []Slot, strays []mine.Parcel) {
	var parcels []mine.Parcel
	for _, c := range s.Parcels {
		if uint(c.Block) >= uint(p.Blocks()) || uint(c.Period) >= uint(p.Periods) || uint(c.Destination) >= uint(len(p.Destinations)) ||
			!(c.Fraction >= 0) || math.IsInf(c.Fraction, 1) {
			strays = append(strays, c)
		} else if c.Fraction > 0 {
			parcels = append(parcels, c)
		}
	}
	m = newModel(p)
	parcels = Tidy(parcels)
	for i, c := range parcels {
		if i > 0 && c.Block == parcels[i-1].Block && c.Period == parcels[i-1].Period {
			m.shares[len(m.shares)-1] += c.Fraction
			continue
		}
		m.Source, m.shares = append(m.Source, c.Block), append(m.shares, c.Fraction)
		slots = append(slots, m.SlotOf(c.Period, c.Destination))
	}
	m.Graph, _ = upc.NewGraph(make([]int32, len(slots)+1), nil) // a graph without arcs is always valid
	m.Earliest = make([]int32, len(slots))
	m.fill()
	return m, slots, strays
}

func (m *Model) shareOf(block int32) float64 {
	if m.shares == nil {
		return 1
	}
	return m.shares[block]
}
