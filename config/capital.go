package config

import (
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
)

// overheadKeys holds the costs of the mine's life, under [time].
type overheadKeys struct {
	FixedCost   costs `key:"fixed_cost"`
	ClosureCost costs `key:"closure_cost"`
}

type capitalTable struct {
	Cost     costs    `key:"cost"`
	Period   int      `key:"period" min:"1"`
	Optional bool     `key:"optional"`
	Lead     int      `key:"lead" min:"0" max:"1000"`
	Adds     verbatim `key:"adds"`
}

// costs is one cost for all periods, or a list by period.
type costs []float64

func (c *costs) decode(n *node) error {
	if err := (*series)(c).decode(n); err != nil {
		return err
	}
	if slices.ContainsFunc(*c, func(cost float64) bool { return cost < 0 || math.IsInf(cost, 1) }) {
		return n.fault("is negative or infinite").Fixf("give a cost as a positive amount, as in 40e6")
	}
	return nil
}

// checkCapital checks all of the capital that can be checked without the model.
func (p *plan) checkCapital() error {
	for _, item := range p.Capital {
		switch t := &item.value; {
		case t.Cost == nil:
			return keyFault(item.key+".cost", "is missing").Fixf("give what it costs, as in 80e6")
		case t.Period == 0 && !t.Optional:
			return keyFault(item.key, "does not say when it is paid").Fixf("give its period, or optional = true to have that chosen")
		case t.Optional && len(settings(t.Adds.table, nil, false)) == 0:
			return keyFault(item.key+".optional", "nothing would be bought that adds nothing").Fixf(`give adds, as in { "destinations.mill.capacity" = 10e6 }`)
		case t.Lead > 0 && t.Adds.table == nil:
			return keyFault(item.key+".lead", "has no effect without adds").Fixf("add that, or remove this")
		}
	}
	return nil
}

// addChoices gives a job that has its rules the overheads and the capital.
func (p *plan) addChoices(job *Job) (err error) {
	problem := job.Problem
	if !job.Timed {
		return nil
	}
	if problem.Overheads, err = p.overheads(job); err != nil {
		return err
	}
	for life := range problem.Periods {
		if choice.LingeringPays(problem, life+1) {
			job.Warnings = append(job.Warnings, "time.closure_cost: putting it off saves more than the fixed cost takes, so the best schedule may keep the mine barely open; check time.fixed_cost")
			break
		}
	}
	for _, table := range p.Capital {
		item, err := p.capital(job, table)
		if err != nil {
			return err
		}
		problem.Capital = append(problem.Capital, item)
	}
	if job.Rules != nil {
		job.Rules.ShareChoices()
	}
	return nil
}

// overheads is nil if they cost nothing, so that such a plan is the same problem as one without the keys.
func (p *plan) overheads(job *Job) (o *mine.Overheads, err error) {
	if p.Time == nil || !slices.ContainsFunc(slices.Concat(p.Time.FixedCost, p.Time.ClosureCost), func(cost float64) bool { return cost > 0 }) {
		return nil, nil
	}
	o = &mine.Overheads{}
	if o.Fixed, err = p.spread(job, p.Time.FixedCost, 0, "time.fixed_cost"); err == nil {
		o.Closure, err = p.spread(job, p.Time.ClosureCost, 0, "time.closure_cost")
	}
	return o, err
}

func (p *plan) capital(job *Job, table entry[capitalTable]) (item mine.Capital, err error) {
	t, periods := &table.value, job.Problem.Periods
	item = mine.Capital{Name: table.name, Optional: t.Optional, Lead: t.Lead, First: max(t.Period-1, 0), Last: t.Period - 1}
	switch {
	case t.Period > periods:
		return item, keyFault(table.key+".period", "%d is after the last period", t.Period).Fixf("give 1 to %d", periods)
	case item.First+t.Lead >= periods:
		return item, keyFault(table.key+".lead", "%d puts its use after the last period, which is %d", t.Lead, periods).Fixf("pay it sooner, or add periods")
	case t.Period == 0:
		item.Last = periods - 1 - t.Lead // any later, it would add nothing
	}
	if item.Cost, err = p.spread(job, t.Cost, 0, table.key+".cost"); err != nil {
		return item, err
	}
	for _, s := range settings(t.Adds.table, nil, false) {
		adds, err := p.additions(job, s)
		if err != nil {
			return item, err
		}
		item.Adds = append(item.Adds, adds...)
	}
	return item, leavesRoom(job, item, table.key)
}

// leavesRoom refuses an item that, bought with all before it, would close a limit altogether.
func leavesRoom(job *Job, item mine.Capital, key string) error {
	p := *job.Problem
	p.Capital = append(slices.Clip(p.Capital), item)
	for _, l := range site.Raised(job.Rules.AllLimits(job.Site), &p, choice.All(&p).Bought(&p)) {
		for t, most := range l.Max {
			if most < l.Min[t] || most < 0 && l.Kind != site.ColumnTotal {
				return keyFault(key+".adds", "leaves no room in %s, whose maximum would be %v", l.Key, most).Fixf("add less to its minimum, or more to its maximum")
			}
		}
	}
	return nil
}

// additions returns what one entry of adds does to the rows. Its key is a limit's, which means the maximum, or ends with that limit's min or max.
func (p *plan) additions(job *Job, s setting) (adds []mine.Addition, err error) {
	key, minimum := s.key, s.key[len(s.key)-1] == "min"
	if minimum || key[len(key)-1] == "max" {
		key = key[:len(key)-1]
	}
	if p.options.SkipRules && len(key) > 0 && key[0] == "stockpiles" {
		return nil, nil
	}
	limits := job.Rules.AllLimits(job.Site)
	at := slices.IndexFunc(limits, func(l site.Limit) bool { return strings.EqualFold(l.Key, key.String()) })
	if at < 0 {
		return nil, s.value.fault("the plan has no limit %s", key).Fixf("%s", limitHint(key.String(), limits))
	}
	var given series
	if err := given.decode(s.value); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(given, func(x float64) bool { return math.IsInf(x, 0) }) || len(given) > 1 && len(limits[at].Max) == 1 {
		return nil, s.value.mismatch("a finite amount, or for a limit by period a list of them")
	}
	amounts, err := p.spread(job, given, 0, s.value.key.String())
	if err != nil {
		return nil, err
	}
	side := map[bool]string{true: "minimum", false: "maximum"}[minimum]
	if adds = limits[at].Additions(job.Problem, minimum, amounts); adds == nil {
		return nil, s.value.fault("%s has no %s to raise", key, side).Fixf("give it one above 0, or add to its other side")
	}
	return append(adds, inTime(job.Problem, adds[0])...), nil
}

// inTime keeps the room that is added to a total over the life from being used before it
// is there. It limits the total so far in each earlier period, and returns the same addition to those rows.
func inTime(p *mine.Problem, a mine.Addition) (adds []mine.Addition) {
	life := p.Rows[a.Row]
	if life.Period != mine.NoPeriod || life.Soft || a.Minimum || a.Per != nil || a.Amount < 0 || !presolve.Capacities(p)[a.Row] {
		return nil
	}
	for t := range p.Periods - 1 {
		row := mine.Row{Name: life.Name + " so far", Period: t, Min: math.Inf(-1), Max: life.Max,
			Terms: slices.DeleteFunc(slices.Clone(life.Terms), func(term mine.Term) bool { return term.Period > t })}
		if a.Row = slices.IndexFunc(p.Rows, func(other mine.Row) bool { return other.Name == row.Name && other.Period == t }); a.Row < 0 {
			a.Row, p.Rows = len(p.Rows), append(slices.Clip(p.Rows), row)
		}
		adds = append(adds, a)
	}
	return adds
}

func limitHint(key string, limits []site.Limit) string {
	var keys []string
	for _, l := range limits {
		keys = append(keys, l.Key)
	}
	if keys == nil {
		return "give the limit as it is without the capital; it may be 0"
	}
	return fault.Hint(key, keys)
}
