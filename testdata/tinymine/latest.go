package tinymine

import (
	"math/rand/v2"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// WithLatest makes a few of a problem's blocks due, most of them late. Some such problems have no schedule.
func WithLatest(seed uint64, p *mine.Problem) *mine.Problem {
	r := rand.New(rand.NewPCG(seed, 0x1a7e))
	p.Latest = slices.Repeat([]int32{int32(p.Periods)}, p.Blocks())
	for range 1 + r.IntN(2+p.Blocks()/30) {
		p.Latest[r.IntN(p.Blocks())] = int32(max(r.IntN(p.Periods), r.IntN(p.Periods)))
	}
	return p
}
