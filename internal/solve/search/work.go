package search

import (
	"math"

	"github.com/pitplan/pitplan/internal/solve/presolve"
)

const (
	// Work is given for a model of ReferenceBlocks. It goes with the square root
	// of the blocks, since a larger mine has a smaller gap to close.
	ReferenceBlocks = 10_000
	// No block gets more than mostPerBlock times its work at the reference size, so that a
	// tiny mine is done at once. At a quarter of this, newman1 ends 0.02% lower.
	mostPerBlock = 4
)

// WorkScale returns a model's work as a multiple of that at the reference size.
func WorkScale(m *presolve.Model) float64 {
	ratio := float64(m.Blocks()) / ReferenceBlocks
	return min(math.Sqrt(ratio), mostPerBlock*ratio)
}

// IsLarge reports whether a model has so many blocks that separate starts end much alike, and each costs seconds.
func IsLarge(m *presolve.Model) bool { return m.Blocks() > 4*ReferenceBlocks }
