package tinymine

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// Optimum returns the highest NPV of any schedule that sends each block whole to one
// destination, by trying them all, or -Inf if none is feasible. A nil allowed allows every period.
func Optimum(p *mine.Problem, allowed func(block, period int) bool) float64 {
	best := math.Inf(-1)
	var extend func(block int, parcels []mine.Parcel)
	extend = func(block int, parcels []mine.Parcel) {
		if block == p.Blocks() {
			best = max(best, bestOfPurchases(p, parcels))
			return
		}
		extend(block+1, parcels)
		for t := 0; t < p.Periods && !p.IsAir(block); t++ {
			for d := 0; d < len(p.Destinations) && (allowed == nil || allowed(block, t)); d++ {
				extend(block+1, append(slices.Clip(parcels), mine.Parcel{Block: int32(block), Destination: int32(d), Period: int32(t), Fraction: 1}))
			}
		}
	}
	extend(0, nil)
	return best
}
