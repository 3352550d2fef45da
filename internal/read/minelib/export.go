package minelib

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
)

// Export is a problem restated in MineLib's terms, with the same blocks,
// schedules and values. Air becomes blocks of no value, a row within one period
// becomes a resource, and an earliest period a resource with none to spare until then.
// The blocks that are due by a period are counted in a general row.
type Export struct {
	Kind Kind

	p         *mine.Problem
	resources []*resource
	// generals are the rows that no resource can stand for.
	generals []*mine.Row
}

type resource struct {
	name   string
	amount func(block, destination int) float64
	// low and high are by period.
	low, high []float64
}

// NewExport restates a valid problem, or returns a fault that names what
// MineLib cannot express. A problem that is not timed becomes a UPIT if it can.
func NewExport(p *mine.Problem, timed bool) (*Export, error) {
	if what := Inexpressible(p); what != "" {
		return nil, fault.New("MineLib cannot express %s", what).Fixf("use --format mps, which holds everything")
	}
	e := &Export{Kind: PCPSP, p: p}
	if !timed && p.Periods == 1 && len(p.Rows) == 0 && p.Latest == nil {
		e.Kind = UPIT
		return e, nil
	}
	e.addRows()
	e.addEarliest()
	e.addLatest()
	if len(p.Destinations) == 1 && len(e.generals) == 0 {
		e.Kind = CPIT
	}
	return e, nil
}

// Inexpressible names a part of the problem that MineLib cannot hold, or returns "" if there is none.
func Inexpressible(p *mine.Problem) string {
	if p.Groups != nil {
		return "phases, whose benches may span periods"
	}
	if p.HasChoices() {
		return "fixed costs or capital (time.fixed_cost, time.closure_cost, capital)"
	}
	if len(p.Flows) > 0 {
		return fmt.Sprintf("stockpiles (%s)", p.Flows[0].Name)
	}
	for _, rule := range p.Rules {
		if slices.ContainsFunc(rule.Arcs, func(a mine.Arc) bool { return a.Lag > 0 }) {
			return fmt.Sprintf("precedence with a lag (%s)", rule.Name)
		}
	}
	if p.Digging.HasWidth() {
		return "a least width (mining.min_width)"
	}
	if p.Digging.HasDescent() {
		return "a greatest descent (mining.max_descent)"
	}
	for _, row := range p.Rows {
		if row.Soft {
			return fmt.Sprintf("soft limits (%s)", row.Name)
		}
	}
	if _, steady := steadyRate(p); !steady {
		return "a discount that changes by period (time.discount_rate, time.years)"
	}
	for _, q := range p.Quantities {
		if slices.ContainsFunc(q.Price, func(price float64) bool { return price != q.Price[0] }) {
			return fmt.Sprintf("prices or costs that change by period (%s)", q.Name)
		}
	}
	return ""
}

// steadyRate returns the one rate that leads from each period's discount to the next, if there is one.
func steadyRate(p *mine.Problem) (rate float64, steady bool) {
	const rounding = 1e-14
	if len(p.Discounts) < 2 {
		return p.DiscountRate, true
	}
	growth := p.Discounts[0] / p.Discounts[1]
	for t := 2; t < p.Periods; t++ {
		if math.Abs(p.Discounts[t-1]/p.Discounts[t]/growth-1) > rounding {
			return 0, false
		}
	}
	return growth - 1, true
}

func (e *Export) addResource(name string, amount func(block, destination int) float64) *resource {
	r := &resource{name, amount, slices.Repeat([]float64{math.Inf(-1)}, e.p.Periods), slices.Repeat([]float64{math.Inf(1)}, e.p.Periods)}
	e.resources = append(e.resources, r)
	return r
}

// addRows lets rows of the same name and coefficients share a resource, one in each period.
func (e *Export) addRows() {
	alike := map[string][]*resource{}
	for i := range e.p.Rows {
		row := &e.p.Rows[i]
		if len(row.Entries) > 0 || len(row.Terms) == 0 || slices.ContainsFunc(row.Terms, func(t mine.Term) bool { return t.Period != row.Terms[0].Period }) {
			e.generals = append(e.generals, row)
			continue
		}
		key, t := row.Name, row.Terms[0].Period
		for _, term := range row.Terms {
			key += fmt.Sprint("\x00", term.Quantity, term.Factor)
		}
		free := slices.IndexFunc(alike[key], func(r *resource) bool { return math.IsInf(r.low[t], -1) && math.IsInf(r.high[t], 1) })
		if free < 0 {
			free = len(alike[key])
			alike[key] = append(alike[key], e.addResource(row.Name, func(b, d int) float64 { return e.sum(row.Terms, b, d, t) }))
		}
		alike[key][free].low[t], alike[key][free].high[t] = row.Min, row.Max
	}
}

// sum returns what a block adds to the terms at a destination in a period.
func (e *Export) sum(terms []mine.Term, block, destination, period int) float64 {
	amount := 0.0
	for _, term := range terms {
		if term.Period == period {
			amount += term.Factor * e.p.Quantities[term.Quantity].Of(block, destination)
		}
	}
	return amount
}

func (e *Export) addEarliest() {
	p := e.p
	earliest := func(b int) int {
		if p.IsAir(b) {
			return 0
		}
		return min(int(p.Earliest[b]), p.Periods)
	}
	added := map[int]bool{0: true}
	for b := range p.Earliest {
		first := earliest(b)
		if added[first] {
			continue
		}
		added[first] = true
		r := e.addResource(fmt.Sprintf("blocks that must wait %d periods", first), func(b, _ int) float64 {
			if earliest(b) == first {
				return 1
			}
			return 0
		})
		clear(r.high[:first])
	}
}

func (e *Export) addLatest() {
	p, rows := e.p, make([]*mine.Row, e.p.Periods)
	for b := range p.Latest {
		due := p.LastPeriod(b)
		if due == p.Periods {
			continue
		}
		if rows[due] == nil {
			rows[due] = &mine.Row{Name: fmt.Sprintf("blocks due within %d periods", due+1), Period: due, Max: math.Inf(1)}
			e.generals = append(e.generals, rows[due])
		}
		rows[due].Min++
		for slot := range (due + 1) * len(p.Destinations) {
			rows[due].Entries = append(rows[due].Entries,
				mine.Entry{Block: int32(b), Destination: int32(slot % len(p.Destinations)), Period: int32(slot / len(p.Destinations)), Amount: 1})
		}
	}
}

// eachEntry visits a general row's coefficients, each place once.
func (e *Export) eachEntry(row *mine.Row, visit func(block, destination, period int, amount float64)) {
	listed := map[[3]int]float64{}
	for _, entry := range row.Entries {
		listed[[3]int{int(entry.Block), int(entry.Destination), int(entry.Period)}] += entry.Amount
	}
	take := func(b, d, t int, amount float64) {
		if amount += listed[[3]int{b, d, t}]; amount != 0 {
			visit(b, d, t, amount)
		}
		delete(listed, [3]int{b, d, t})
	}
	for t := range e.p.Periods {
		if !slices.ContainsFunc(row.Terms, func(term mine.Term) bool { return term.Period == t }) {
			continue
		}
		for b := range e.p.Blocks() {
			for d := range e.p.Destinations {
				take(b, d, t, e.sum(row.Terms, b, d, t))
			}
		}
	}
	for _, entry := range row.Entries {
		take(int(entry.Block), int(entry.Destination), int(entry.Period), 0)
	}
}
