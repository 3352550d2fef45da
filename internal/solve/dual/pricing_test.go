package dual

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

// Screening and solving layers apart must find just what one solve of the whole stack does.
func TestLayersApartGiveTheWholeStacksAnswer(t *testing.T) {
	compared, narrowed := 0, 0
	for seed := range uint64(600) {
		m := presolve.Whole(tinymine.New(seed, 150))
		if m.HasLags() {
			continue
		}
		random, multipliers := rand.New(rand.NewPCG(seed, 14)), make([]float64, len(m.Rows))
		whole, apart := New(t.Context(), m, 1), New(t.Context(), m, 3)
		apart.pricer.apart = true
		for r := range multipliers {
			multipliers[r] = whole.rows[r].Clamp(3 * random.NormFloat64())
		}
		want, err := whole.pricer.respond(t.Context(), NewPrices(m, multipliers), &whole.limits, math.Inf(1))
		if err != nil {
			t.Fatal(err)
		}
		got, err := apart.PriceAll(t.Context(), multipliers)
		if compared++; err != nil || math.Abs(got.Bound-want.Bound) > 1e-9*m.ValueScale {
			t.Fatalf("seed %d: bound %v and error %v, want %v", seed, got.Bound, err, want.Bound)
		}
		if !slices.Equal(apart.pricer.stack.Last, whole.limits.Last) {
			narrowed++
		}
		if rough, err := apart.PriceRoughly(t.Context(), multipliers); err != nil || rough.Bound < want.Bound-1e-9*m.ValueScale {
			t.Fatalf("seed %d: rough bound %v and error %v, below %v", seed, rough.Bound, err, want.Bound)
		}
	}
	if compared < 400 || narrowed < 100 {
		t.Errorf("%d mines were compared, and screening narrowed %d", compared, narrowed)
	}
}
