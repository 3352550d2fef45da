package search

import (
	"math"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/dual"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/shape"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func TestPhasesCountWhatIsStocked(t *testing.T) {
	stocked := 0.0
	for seed := range uint64(200) {
		p := tinymine.Gridded(seed, [3]int{6, 3, 3})
		p.Digging.Descent, p.Rules = 0, nil
		m := presolve.Whole(p)
		if p.Groups != nil || !m.HasBinned() {
			continue
		}
		lp := dual.New(t.Context(), m, 1)
		l := NewLandscape(m, Relaxation{lp.Duals(), lp.Levels(), lp.Totals(), lp.Support()}, make([]presolve.Slot, m.Blocks()))
		phaser := l.NewPhaser(shape.NewGround(m), PhaseRules{Count: 2, Tonnes: make([]float64, p.Blocks())}, make([]shape.Label, m.Blocks()), seed)
		want := make([]float64, len(phaser.totals))
		phaser.Anneal(t.Context(), 0, 2000)
		for b, phase := range phaser.Labels() {
			m.AddTo(want[phaser.unitOf(int32(b), phase)*m.Quantities:], int32(b), int32(phaser.destination[b]), 1)
		}
		for at, total := range want {
			if math.Abs(phaser.totals[at]-total) > 1e-9 {
				t.Fatalf("%s: total %d is %v, but its blocks add %v", p.Name, at, phaser.totals[at], total)
			}
			if at%m.Quantities >= m.Common {
				stocked += total
			}
		}
	}
	if stocked == 0 {
		t.Error("nothing was stocked")
	}
}
