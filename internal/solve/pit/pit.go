package pit

import (
	"context"
	"fmt"
	"io"

	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/check/flowproof"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Pit is a set of blocks that the slopes allow.
type Pit struct {
	// In is by block. It includes the air above the pit.
	In []bool
	// Value sums the blocks' Best values, and Blocks counts them without the air.
	Value  float64
	Blocks int
}

// Find returns the smallest pit of the greatest value, or a heuristic engine's
// guess at it. With verify, it fails unless a flow proves the pit to be that.
func Find(ctx context.Context, p *mine.Problem, s *site.Site, e engine.Engine, verify bool) (*Pit, error) {
	values := Values(p)
	closure := engine.Problem{Graph: p.Precedence, Weights: NewScaling(p, values, values, 1).Weights(values)}
	if s.Grid != nil {
		closure.Place = s.Index
	}
	solve := e.Solve
	if verify {
		solve = func(ctx context.Context, closure engine.Problem) ([]bool, error) {
			in, flows, err := e.Prove(ctx, closure)
			if err != nil {
				return nil, err
			}
			return in, check(e.Name, closure, in, flows)
		}
	}
	in, err := solve(ctx, closure)
	if err != nil {
		return nil, err
	}
	return Of(p, values, in), nil
}

// Of returns the pit of the marked blocks, given their Values.
func Of(p *mine.Problem, values []float64, in []bool) *Pit {
	pit := &Pit{In: in}
	for block, mined := range in {
		if mined && !p.IsAir(block) {
			pit.Value += values[block]
			pit.Blocks++
		}
	}
	return pit
}

func check(name string, closure engine.Problem, in []bool, flows []upc.Flow) error {
	if err := flowproof.Check(closure.Graph, closure.Weights, in, flows); err != nil {
		return fmt.Errorf("VERIFICATION FAILED: the pit from engine %s must not be used: %w; please report this as a bug", name, err)
	}
	return nil
}

// WriteDIMACS writes the ultimate pit problem as a DIMACS maximum-flow network.
func WriteDIMACS(w io.Writer, p *mine.Problem) error {
	values := Values(p)
	scaling := NewScaling(p, values, values, 1)
	return engine.WriteDIMACS(w, engine.Problem{Graph: p.Precedence, Weights: scaling.Weights(values)}, scaling.Scale)
}
