package economics

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// addLatest makes blocks due. It leaves the problem as it is if none is.
func (b *builder) addLatest() {
	p := b.problem
	if b.terms.Mining.Latest == nil {
		return
	}
	given := b.byBlock(b.terms.Mining.Latest, domain{kind: blockmodel.Deadline, max: math.Inf(1), fix: "give a period counted from 1, or 0 for a block that may stay"})
	latest, due, beyond := slices.Repeat([]int32{int32(p.Periods)}, b.blocks.count()), 0, 0
	for block := range latest {
		switch period := given(block); {
		case b.blocks.isAir(block) || !(period > 0):
		case period >= float64(p.Periods+1):
			beyond++
		default:
			latest[block], due = max(int32(period), 1)-1, due+1
		}
	}
	if beyond > 0 {
		b.warn("mining.latest is after the last period for %d blocks, so they need not be mined; periods count from 1, and are not years", beyond)
	}
	if due > 0 {
		p.Latest = latest
	}
}
