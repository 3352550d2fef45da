package output

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Purchase is what a schedule does about one capital item.
type Purchase struct {
	Name     string `json:"name"`
	Optional bool   `json:"optional"`
	Bought   bool   `json:"bought"`
	// Period is when it is paid, and InUseFrom when its additions begin. Cost is undiscounted.
	Period    int     `json:"period,omitempty"`
	InUseFrom int     `json:"in_use_from,omitempty"`
	Cost      float64 `json:"cost,omitempty"`
}

// Purchases lists a schedule's, for each of the problem's capital items.
func Purchases(p *mine.Problem, s *mine.Schedule) (list []Purchase) {
	for i, item := range p.Capital {
		purchase := Purchase{Name: item.Name, Optional: item.Optional}
		if paid := p.Paid(s.Bought, i); paid >= 0 && paid < p.Periods {
			purchase.Bought, purchase.Period, purchase.InUseFrom, purchase.Cost = true, paid+1, paid+1+item.Lead, item.Cost[paid]
		}
		list = append(list, purchase)
	}
	return list
}

// String gives the purchase as a sentence without its full stop.
func (p Purchase) String() string {
	if !p.Bought {
		return p.Name + " is not bought"
	}
	text := fmt.Sprintf("%s is bought in period %d, for %s", p.Name, p.Period, Readable(p.Cost))
	if p.InUseFrom > p.Period {
		text += fmt.Sprintf(", and in use from period %d", p.InUseFrom)
	}
	return text
}

func writePurchases(w io.Writer, list []Purchase) error {
	records := [][]string{{"capital", "period", "in_use_from", "cost"}}
	for _, p := range list {
		record := []string{Text(p.Name), "", "", ""}
		if p.Bought {
			record[1], record[2], record[3] = strconv.Itoa(p.Period), strconv.Itoa(p.InUseFrom), Number(p.Cost)
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// AsBought returns the job with every limit as a schedule's purchases leave it. That schedule is worth the same in both.
func AsBought(job *config.Job, s *mine.Schedule) *config.Job {
	if s == nil || len(job.Problem.Capital) == 0 {
		return job
	}
	raised, p, where := *job, *job.Problem, *job.Site
	p.Rows, p.Capital = p.RowsWith(s.Bought), slices.Clone(p.Capital)
	for i := range p.Capital {
		p.Capital[i].Adds = nil
	}
	where.Limits, where.LifeLimits = site.Raised(where.Limits, job.Problem, s.Bought), site.Raised(where.LifeLimits, job.Problem, s.Bought)
	if raised.Problem, raised.Site = &p, &where; job.Rules != nil {
		raised.Rules = new(*job.Rules)
		raised.Rules.Problem, raised.Rules.Site, raised.Rules.Piles = &p, &where, slices.Clone(job.Rules.Piles)
		for i, pile := range job.Rules.Piles {
			raised.Rules.Piles[i].Limits = site.Raised(pile.Limits, job.Problem, s.Bought)
		}
	}
	return &raised
}

// asBought returns the run with the limits that its schedule works under.
func (r *Run) asBought() *Run {
	if len(r.Job.Problem.Capital) == 0 {
		return r
	}
	raised := *r
	raised.Job = AsBought(r.Job, r.Result.Schedule)
	return &raised
}
