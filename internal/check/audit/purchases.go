package audit

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
)

// choosePurchases completes a schedule under the purchases that suit it best. It
// starts with all bought at once, and changes one item at a time while that gains.
func choosePurchases(ctx context.Context, p *mine.Problem, r *Reading) error {
	var best *mine.Schedule
	var found *mine.Evaluation
	all, tried := choice.All(p), map[string]bool{}
	for queue := []choice.Case{all}; len(queue) > 0; queue = queue[1:] {
		given := *r.Schedule
		if given.Bought = queue[0].Bought(p); tried[fmt.Sprint(given.Bought)] {
			continue
		}
		tried[fmt.Sprint(given.Bought)] = true
		s, err := complete(ctx, p, r, &given)
		if err != nil {
			return err
		}
		if e := mine.Evaluate(p, s); best == nil || e.Beats(found) {
			best, found, queue = s, e, queue[:1]
			for c := choice.Life + 1; c < len(all) && ctx.Err() == nil; c++ {
				for option := all[c].First; option <= all[c].Last; option++ {
					queue = append(queue, slices.Replace(slices.Clone(queue[0]), c, c+1, choice.Range{First: option, Last: option}))
				}
			}
		}
	}
	var chosen []string
	for _, purchase := range output.Purchases(p, best) {
		chosen = append(chosen, purchase.String())
	}
	r.Schedule, r.Assumptions = best, append(r.Assumptions,
		fmt.Sprintf("No %s lies beside the schedule, so the purchases were chosen in its favour: %s.", output.CapitalFile, strings.Join(chosen, "; ")))
	return nil
}

func purchaseMessage(v mine.Violation) string {
	if v.Period == mine.NoPeriod {
		return fmt.Sprintf("capital %s is not bought, and it is not optional", v.Name)
	}
	return fmt.Sprintf("capital %s is paid in period %d, which the plan does not allow", v.Name, v.Period+1)
}
