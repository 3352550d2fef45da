package output

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Periods is a schedule period by period. Every list of numbers is by period,
// is nil where the input does not give it, and holds NaN where it is not defined.
type Periods struct {
	// Labels name the periods, and are nil without a first year.
	Labels []string
	// Blocks counts part-mined blocks by their fractions.
	Blocks, Tonnes []float64
	Destinations   []Delivery
	// Elements are the site's. Produced is by element: what all destinations recover.
	Elements []site.Element
	Produced [][]float64
	// StripRatio is the tonnes sent to waste for each tonne sent elsewhere.
	StripRatio []float64
	// Cash and Penalty are undiscounted. Value is the present value of the one less the other.
	Cash, Penalty, Value []float64
	Limits               []Limit
	// Descent and Areas are those of site.Workings.
	Descent, Areas []float64
}

// Delivery is what one destination receives.
type Delivery struct {
	Name           string
	Blocks, Tonnes []float64
	// Grades and Produced are by element.
	Grades, Produced [][]float64
}

// Limit is the use made of one limit.
type Limit struct {
	Name string
	// Unit is that of Value, Min and Max. PriceUnit is what a shadow price is per.
	Unit, PriceUnit string
	// Min and Max are infinite where there is none.
	Value, Min, Max []float64
	// ShadowPrice is the bound's gain, in present value, per unit that the limit
	// is raised: positive where its maximum binds, and negative where its minimum does.
	ShadowPrice []float64
	// Life says that the limit is on all periods together. Value is then that to date, and the rest are the same in every period.
	Life bool
}

// Tabulate returns the periods of a run that has a schedule.
func Tabulate(r *Run) *Periods {
	r = r.asBought()
	p, where, e := r.Job.Problem, r.Job.Site, r.Result.Evaluation
	zeros := func() []float64 { return make([]float64, p.Periods) }
	totals := func(m site.Measure) []float64 {
		if m == nil {
			return nil
		}
		return byPeriod(p, func(t int) float64 { return m.Total(e.Totals, t) })
	}
	table := &Periods{Blocks: zeros(), Tonnes: totals(where.Moved), Elements: where.Elements, Cash: e.Cash, Penalty: penalties(p, e), Limits: limits(r)}
	table.Labels = where.Calendar.Labels(p.Periods)
	workings := r.workings
	if workings == nil {
		workings = new(where.Workings(p, r.Result.Schedule))
	}
	if workings.Descent != nil {
		table.Descent = byPeriod(p, func(t int) float64 { return float64(workings.Descent[t]) })
		table.Areas = byPeriod(p, func(t int) float64 { return float64(workings.Areas[t]) })
	}
	for _, d := range p.Destinations {
		table.Destinations = append(table.Destinations, Delivery{Name: d.Name, Blocks: zeros()})
	}
	for _, c := range r.Result.Schedule.Parcels {
		table.Blocks[c.Period] += c.Fraction
		table.Destinations[c.Destination].Blocks[c.Period] += c.Fraction
	}
	produced, waste := make([]site.Measure, len(where.Elements)), site.Measure(nil)
	for d, from := range where.Destinations {
		to := &table.Destinations[d]
		to.Tonnes = totals(from.Feed)
		for k, metal := range from.Contained {
			to.Grades = append(to.Grades, ratios(totals(metal), to.Tonnes, where.Elements[k].Yield))
		}
		for k, metal := range from.Produced {
			to.Produced, produced[k] = append(to.Produced, totals(metal)), append(produced[k], metal...)
		}
		if from.Waste {
			waste = append(waste, from.Feed...)
		}
	}
	for _, metal := range produced {
		table.Produced = append(table.Produced, totals(metal))
	}
	if dumped := totals(waste); dumped != nil {
		ore := byPeriod(p, func(t int) float64 {
			if rest := table.Tonnes[t] - dumped[t]; rest > 1e-9*table.Tonnes[t] {
				return rest
			}
			return 0
		})
		table.StripRatio = ratios(dumped, ore, 1)
	}
	table.Value = byPeriod(p, func(t int) float64 {
		if table.Penalty == nil {
			return e.Cash[t] * p.Discount(t)
		}
		return (e.Cash[t] - table.Penalty[t]) * p.Discount(t)
	})
	return table
}

func byPeriod(p *mine.Problem, value func(t int) float64) []float64 {
	list := make([]float64, p.Periods)
	for t := range list {
		list[t] = value(t)
	}
	return list
}

func ratios(amount, per []float64, scale float64) []float64 {
	list := slices.Clone(amount)
	for t := range list {
		if list[t] /= per[t] * scale; per[t] <= 0 {
			list[t] = math.NaN()
		}
	}
	return list
}

// penalties charges a soft row of no period to the first, whose discount it has.
func penalties(p *mine.Problem, e *mine.Evaluation) []float64 {
	var cost []float64
	for i, row := range p.Rows {
		if !row.Soft {
			continue
		}
		if cost == nil {
			cost = make([]float64, p.Periods)
		}
		cost[max(row.Period, 0)] += row.Penalty * max(e.Activity[i]-row.Max, row.Min-e.Activity[i], 0)
	}
	return cost
}

// limits gives the plan's limits in the planner's terms, or else MineLib's resources.
func limits(r *Run) []Limit {
	p, e := r.Job.Problem, r.Result.Evaluation
	var list []Limit
	described := make([]bool, len(p.Rows))
	for _, l := range r.Job.Site.Limits {
		limit := Limit{Name: l.Name, Unit: l.Unit, PriceUnit: l.RowUnit, Min: l.Min, Max: l.Max, ShadowPrice: make([]float64, p.Periods)}
		limit.Value = byPeriod(p, func(t int) float64 { return orNaN(l.Value(e.Totals, t)) })
		for _, i := range l.Rows {
			limit.ShadowPrice[max(p.Rows[i].Period, 0)] += r.shadowPrice(i)
			described[i] = true
		}
		list = append(list, limit)
	}
	all := func(x float64) []float64 { return slices.Repeat([]float64{x}, p.Periods) }
	for _, l := range r.Job.Site.LifeLimits {
		price := 0.0
		for _, i := range l.Rows {
			price += r.shadowPrice(i)
		}
		toDate := byPeriod(p, func(t int) float64 { return orNaN(l.Over(e.Totals, 0, t)) })
		list = append(list, Limit{Name: l.Name, Unit: l.Unit, PriceUnit: l.RowUnit, Value: toDate, Min: all(l.Min[0]), Max: all(l.Max[0]), ShadowPrice: all(price), Life: true})
	}
	placeOf := map[string]int{}
	for i, row := range p.Rows {
		if described[i] || row.Period == mine.NoPeriod || len(row.Terms) == 0 || r.Job.Rules.IsBookkeeping(i) {
			continue
		}
		place, known := placeOf[row.Name]
		if !known || !math.IsNaN(list[place].Value[row.Period]) {
			place, placeOf[row.Name] = len(list), len(list)
			list = append(list, Limit{Name: row.Name, Value: all(math.NaN()), Min: all(math.Inf(-1)), Max: all(math.Inf(1)), ShadowPrice: all(0)})
		}
		l, t := &list[place], row.Period
		l.Value[t], l.Min[t], l.Max[t], l.ShadowPrice[t] = e.Activity[i], row.Min, row.Max, r.shadowPrice(i)
	}
	return list
}

func orNaN(value float64, defined bool) float64 {
	if !defined {
		return math.NaN()
	}
	return value
}

// Columns lays the table out as periods.csv has it.
func (t *Periods) Columns() []Column {
	columns := periodColumns(len(t.Cash), t.Labels)
	add := func(name, unit string, values []float64) {
		if slices.ContainsFunc(values, func(x float64) bool { return !math.IsInf(x, 0) }) {
			columns = append(columns, Column{Name: name, Unit: unit, Values: values})
		}
	}
	add("blocks", "", t.Blocks)
	add("tonnes", "t", t.Tonnes)
	for _, d := range t.Destinations {
		if d.Tonnes == nil && len(t.Destinations) > 1 {
			add("blocks to "+d.Name, "", d.Blocks)
		}
		add(d.Name+" tonnes", "t", d.Tonnes)
		for k, grades := range d.Grades {
			add(d.Name+" "+t.Elements[k].Name+" grade", t.Elements[k].GradeUnit, grades)
		}
		for k, metal := range d.Produced {
			add(d.Name+" "+t.Elements[k].Name+" produced", t.Elements[k].MetalUnit, metal)
		}
	}
	for k, metal := range t.Produced {
		add(t.Elements[k].Name+" produced", t.Elements[k].MetalUnit, metal)
	}
	add("strip ratio", "", t.StripRatio)
	add("cash flow", "", t.Cash)
	add("penalty", "", t.Penalty)
	add("present value", "", t.Value)
	add("cumulative npv", "", runningTotal(t.Value))
	for _, l := range t.Limits {
		add(l.Name+" actual", l.Unit, l.Value)
		add(l.Name+" min", l.Unit, l.Min)
		add(l.Name+" max", l.Unit, l.Max)
		per := ""
		if l.PriceUnit != "" {
			per = "per " + l.PriceUnit
		}
		add(l.Name+" shadow price", per, l.ShadowPrice)
	}
	add("descent", "benches", t.Descent)
	add("working areas", "", t.Areas)
	return columns
}

func runningTotal(values []float64) []float64 {
	sums := slices.Clone(values)
	for t := 1; t < len(sums); t++ {
		sums[t] += sums[t-1]
	}
	return sums
}
