package choice

import "github.com/pitplan/pitplan/mine"

// Complete has a function that knows only plain problems fill in a schedule's destinations or flows.
// It keeps the purchases, and tries each longer life in which flows could go on after the digging.
func Complete(p *mine.Problem, s *mine.Schedule, fill func(*mine.Problem, *mine.Schedule) *mine.Schedule) *mine.Schedule {
	if !p.HasChoices() {
		return fill(p, s)
	}
	var best *mine.Schedule
	var found *mine.Evaluation
	for life := mine.Evaluate(p, &mine.Schedule{Parcels: s.Parcels}).Life; life <= p.Periods; life++ {
		plain := Of(p, life, s.Bought).Problem(p)
		filled := plain.Restate(fill(plain.Problem, plain.Within(s)))
		filled.Bought = s.Bought
		if e := mine.Evaluate(p, filled); best == nil || e.Beats(found) {
			best, found = filled, e
		}
		if p.Overheads == nil || len(p.Flows) == 0 {
			break
		}
	}
	return best
}
