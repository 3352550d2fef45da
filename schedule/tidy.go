package schedule

import (
	"math"

	"github.com/pitplan/pitplan/mine"
)

// tidyLoss is the share of the NPV that summing the same values in another order may lose.
const tidyLoss = 1e-12

// tidied returns the best schedule, which is feasible, in the form that Tidy proposes if that is as good.
func (r *run) tidied() (*mine.Schedule, *mine.Evaluation) {
	if r.Tidy == nil {
		return r.best, r.evaluation
	}
	if tidy, npv := r.Tidy(r.best), r.evaluation.NPV; tidy != nil && tidy != r.best {
		if e := mine.Evaluate(r.problem, tidy); e.Feasible() && e.NPV >= npv-tidyLoss*math.Abs(npv) {
			return tidy, e
		}
	}
	return r.best, r.evaluation
}
