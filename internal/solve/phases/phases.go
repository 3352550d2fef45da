// Package phases lays out a plan's phases: it optimises them, chooses them from nested
// shells, takes them from a column of the model, or checks stored ones. None has slivers.
// Its result is a rules.Layout. Certificates hash the problem that a layout gives, and store only
// optimised ones, so Choose and FromColumn must give the same layout on every platform and in every version.
package phases

import (
	"context"
	"sync"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/upc"
)

// Choose finds the phases that the rules await. It fails if the context ends, as
// part of a layout is of no use. Progress, if not nil, gets the number of layouts tried so far.
func Choose(ctx context.Context, a *rules.Applied, threads int, progress func(tried int)) (rules.Layout, error) {
	if progress == nil {
		progress = func(int) {}
	}
	progress(0)
	return finished(fromShells(ctx, newGround(a.Ground), a.Awaited, max(threads, 1), progress))
}

// FromColumn lays out the awaited phases as the model's column gives them. It solves nothing.
func FromColumn(a *rules.Applied) (rules.Layout, error) {
	return finished(fromColumn(newGround(a.Ground), a.Awaited))
}

func finished(l *layout, warnings []string, err error) (rules.Layout, error) {
	if err != nil {
		return rules.Layout{}, err
	}
	return rules.Layout{Names: l.names, Phase: l.phase, Warnings: warnings}, nil
}

type ground struct {
	*rules.Ground
	// reverse returns the graph of what needs each block.
	reverse func() *upc.Graph
}

func newGround(g *rules.Ground) *ground { return &ground{g, sync.OnceValue(g.Precedence.Reverse)} }

// tonnes counts each block as 1 where the model has no tonnes.
func (g *ground) tonnes(block int32) float64 {
	switch {
	case g.Site.Tonnes != nil:
		return g.Site.Tonnes[block]
	case g.IsAir(int(block)):
		return 0
	}
	return 1
}
