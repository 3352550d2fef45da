package mine

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
)

// Overheads are the costs of the mine's life, which runs up to the last period
// in which a block is mined or a flow runs. Both are by period, and nil means zeros.
type Overheads struct {
	// Fixed is paid in every period of the life, and Closure in its last.
	Fixed, Closure []float64
}

// Capital is a purchase that changes rows. It is paid once, in a period from First to Last.
type Capital struct {
	Name string
	// Cost is by the period in which it is paid, and undiscounted.
	Cost        []float64
	First, Last int
	// Optional lets a schedule go without it.
	Optional bool
	// Lead is the number of periods from paying until the Adds hold.
	Lead int
	Adds []Addition
}

// Addition raises a row's maximum or minimum by Amount, if the capital is in use by the
// row's Period. For a row of NoPeriod, it must be in use by the last period.
type Addition struct {
	Row     int
	Minimum bool
	Amount  float64
	// Per, if not nil, makes Amount a rate, for each unit of these terms, which are never negative.
	// So a limit on an average is raised. The row must then have no limit on its other side.
	Per []Term
}

// HasChoices reports whether a schedule's value depends on its life or its purchases.
func (p *Problem) HasChoices() bool { return p.Overheads != nil || len(p.Capital) > 0 }

// Paid returns the period in which purchases, as in Schedule.Bought, pay for a capital item, or NoPeriod.
func (p *Problem) Paid(bought []int, capital int) int {
	switch c := &p.Capital[capital]; {
	case capital < len(bought):
		return bought[capital]
	case c.Optional:
		return NoPeriod
	default:
		return c.First
	}
}

// LastToPay returns the last period in which paying for a capital item still changes a row.
func (p *Problem) LastToPay(capital, row int) int {
	period := p.Rows[row].Period
	if period == NoPeriod {
		period = p.Periods - 1
	}
	return period - p.Capital[capital].Lead
}

// RowsWith returns the rows as purchases, as in Schedule.Bought, leave them.
func (p *Problem) RowsWith(bought []int) []Row {
	if len(p.Capital) == 0 {
		return p.Rows
	}
	rows := slices.Clone(p.Rows)
	for a := range p.Additions(bought) {
		rows[a.Row] = a.raise(rows[a.Row])
	}
	return rows
}

// Additions yields those that purchases, as in Schedule.Bought, bring into use.
func (p *Problem) Additions(bought []int) iter.Seq[Addition] {
	return func(yield func(Addition) bool) {
		for i, c := range p.Capital {
			for _, a := range c.Adds {
				if paid := p.Paid(bought, i); paid >= 0 && paid <= p.LastToPay(i, a.Row) && !yield(a) {
					return
				}
			}
		}
	}
}

func (a Addition) raise(row Row) Row {
	switch {
	case a.Per != nil:
		row.Terms = slices.Clip(row.Terms)
		for _, term := range a.Per {
			term.Factor *= -a.Amount
			row.Terms = append(row.Terms, term)
		}
	case a.Minimum:
		row.Min += a.Amount
	default:
		row.Max += a.Amount
	}
	return row
}

// payForLife finds the life, and its costs by period.
func (e *evaluator) payForLife(levels [][]float64) {
	life := &e.result.Life
	for _, c := range e.parcels {
		*life = max(*life, int(c.Period)+1)
	}
	for _, byPeriod := range levels {
		for t, level := range byPeriod[:min(len(byPeriod), e.Periods)] {
			if level > 0 {
				*life = max(*life, t+1)
			}
		}
	}
	if o := e.Overheads; o != nil {
		e.result.Fixed = make([]float64, e.Periods)
		copy(e.result.Fixed[:*life], o.Fixed)
		if *life > 0 && o.Closure != nil {
			e.result.Fixed[*life-1] += o.Closure[*life-1]
		}
	}
}

// payForCapital finds the cost of the purchases by period, and reports those that are not allowed.
func (e *evaluator) payForCapital(bought []int) {
	if len(e.Capital) == 0 {
		return
	}
	e.result.Capital = make([]float64, e.Periods)
	for i, c := range e.Capital {
		paid := e.Paid(bought, i)
		if paid >= 0 && paid < e.Periods {
			e.result.Capital[paid] += c.Cost[paid]
		}
		if (paid < c.First || paid > c.Last) && (paid != NoPeriod || !c.Optional) {
			e.report(Violation{Kind: BadPurchase, Name: c.Name, Block: -1, Needs: -1, Row: -1, Period: max(paid, NoPeriod)})
		}
	}
}

func (p *Problem) validateChoices() error {
	costs := func(list []float64) bool {
		return numbers(list, p.Periods) && !slices.ContainsFunc(list, func(cost float64) bool { return cost < 0 })
	}
	if o := p.Overheads; o != nil && (!costs(o.Fixed) || !costs(o.Closure)) {
		return errors.New("the overheads must be nil, or finite and not negative for each period")
	}
	for _, c := range p.Capital {
		if c.Cost == nil || !costs(c.Cost) || c.First < 0 || c.First > c.Last || c.Last >= p.Periods || c.Lead < 0 || c.Lead > MaxPeriods {
			return fmt.Errorf("capital %q needs a cost of 0 or more for each period, a range of periods that exist, and a lead of 0 to %d", c.Name, MaxPeriods)
		}
		for _, a := range c.Adds {
			if a.Row < 0 || a.Row >= len(p.Rows) || !finite(a.Amount) || slices.ContainsFunc(a.Per, p.isBadTerm) {
				return fmt.Errorf("capital %q has an addition that is not finite or names nothing in the problem", c.Name)
			}
			if row := p.Rows[a.Row]; a.Per != nil && (a.Minimum && !math.IsInf(row.Max, 1) || !a.Minimum && !math.IsInf(row.Min, -1)) {
				return fmt.Errorf("capital %q raises row %q by a rate, so that row must have a limit on one side only", c.Name, row.Name)
			}
		}
	}
	return nil
}
