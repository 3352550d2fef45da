package mixing

import (
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// opening returns the tonnes in a flow's heap when the first period begins, and
// what one of them holds of a carried quantity. An empty heap is as stated.
func opening(flow *mine.Flow, quantity int) (tonnes, perTonne float64) {
	if flow.Stock.Opening == 0 {
		return 0, flow.Amount[quantity]
	}
	return flow.Stock.Opening, flow.Stock.OpeningAmount[slices.Index(flow.Stock.Carried, quantity)]
}
