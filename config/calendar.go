package config

import (
	"github.com/pitplan/pitplan/internal/model/site"
)

// calendarKeys are the keys of [time] that any problem may have, MineLib's included.
type calendarKeys struct {
	DiscountRate []float64 `key:"discount_rate" min:"0"`
	DiscountAt   string    `key:"discount_at" of:"start middle end"`
	Years        []float64 `key:"years" above:"0" max:"100"`
	FirstYear    int       `key:"first_year" min:"1" max:"9999"`
}

func (p *plan) checkCalendar() error {
	if p.Time == nil {
		return nil
	}
	for key, list := range map[string][]float64{"time.discount_rate": p.Time.DiscountRate, "time.years": p.Time.Years} {
		if list != nil && len(list) == 0 {
			return keyFault(key, "is an empty list").Fixf("give one number, or one for each period")
		}
	}
	for _, rate := range p.Time.DiscountRate {
		if rate > 1 {
			per := (&site.Calendar{Years: p.Time.Years}).Unit()
			return keyFault("time.discount_rate", "%v is over 100%% a %s", rate, per).Fixf("give a fraction, such as 0.10 for 10%%")
		}
	}
	return nil
}

// addCalendar discounts a new Job's problem.
func (p *plan) addCalendar(job *Job) error {
	if p.Time == nil {
		return nil
	}
	t, problem := p.Time, job.Problem
	calendar := site.Calendar{At: site.Timing(t.DiscountAt), FirstYear: t.FirstYear}
	var err error
	if calendar.Rates, err = p.spread(job, t.DiscountRate, problem.DiscountRate, "time.discount_rate"); err != nil {
		return err
	}
	if t.Years != nil {
		if calendar.Years, err = p.spread(job, t.Years, 1, "time.years"); err != nil {
			return err
		}
	}
	calendar.Discount(problem)
	const leastDiscount = 0x1p-1001 // a rate of 100% over the most periods stays above it
	if problem.Discounts != nil && problem.Discount(problem.Periods-1) < leastDiscount {
		return keyFault("time.years", "makes the plan %v years long, by when cash is worth nothing", calendar.Begins(problem.Periods)).
			Fixf("give the length of one period in years, such as 0.25 for a quarter")
	}
	job.Site.Calendar = calendar
	return nil
}
