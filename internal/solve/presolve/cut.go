package presolve

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Cut is a row on sets of blocks, which would take too many terms or entries to spell out:
//
//	what the Users add to a limit from period From to Period  +  Σ Amount × (share of a Held block mined by Period)  <=  Max.
type Cut struct {
	// Use is by block and destination. Cuts on one limit share it.
	Use          []float64
	From, Period int32
	Users        []int32
	Held         []Held
	Max, Scale   float64
}

// Held is a block's coefficient in a Cut.
type Held struct {
	Block  int32
	Amount float64
}

// WithCuts returns the model with these cuts in place of its own. Their rows follow the Problem's.
func (m *Model) WithCuts(cuts []*Cut) *Model {
	with := *m
	with.Cuts, with.Rows = cuts, slices.Clip(m.Rows[:len(m.Problem.Rows)])
	for _, cut := range cuts {
		with.Rows = append(with.Rows, Row{Min: math.Inf(-1), Max: cut.Max, Scale: cut.Scale})
	}
	return &with
}

// WithBlocks returns the model of the same groups for a problem with other blocks, which must come in the groups' order.
func (m *Model) WithBlocks(p *mine.Problem) *Model {
	other := newModel(p)
	other.Graph, other.Links, other.Earliest, other.Latest = m.Graph, m.Links, m.Earliest, m.Latest
	for b, group := range p.Groups.Of {
		if other.Source = append(other.Source, int32(b)); b == 0 || group != p.Groups.Of[b-1] {
			other.UnitStart = append(other.UnitStart, int32(b))
		}
	}
	other.UnitStart = append(other.UnitStart, int32(len(other.Source)))
	other.fill()
	return other
}
