package presolve

import (
	"cmp"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

func compareParcels(a, b mine.Parcel) int {
	return cmp.Or(cmp.Compare(a.Block, b.Block), cmp.Compare(a.Period, b.Period), cmp.Compare(a.Destination, b.Destination))
}

// Tidy sorts parcels in place by block, period and destination, and joins those that agree on all three.
func Tidy(parcels []mine.Parcel) []mine.Parcel {
	slices.SortFunc(parcels, compareParcels)
	tidy := parcels[:0]
	for _, c := range parcels {
		if last := len(tidy) - 1; last >= 0 && compareParcels(tidy[last], c) == 0 {
			tidy[last].Fraction += c.Fraction
		} else {
			tidy = append(tidy, c)
		}
	}
	return tidy
}
