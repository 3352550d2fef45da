// Package mixing keeps limits true when stockpiles feed a plant.
//
// Problem: what a reclaimed tonne truly holds depends on the schedule, so a limit
// at true grades is not linear. It is a pooling problem (Haverly, 1978).
//
// Method: fix a cap c(t) on each heap's content per tonne at the start of period t.
// With S the tonnes left after reclaim, and A the tonnes and I the content added,
//
//	c(t)·S + I <= c(t+1)·(S + A)
//
// is linear, and by induction keeps the heap under its cap. A limit that holds with
// reclaim at the cap then holds at true grades. Floors mirror caps.
//
// Invariant: a restricted problem only adds rows and unpriced quantities. So each of its
// schedules is one of the original, of the same NPV, that keeps every hard limit at true grades.
package mixing

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

// side is +1 for a cap and -1 for a floor.
type side float64

// exposure is a quantity of a heap that could break a hard limit, by being too high or too low.
type exposure struct {
	flow, quantity int
	side           side
}

// capsFunc gives the cap or floor of an exposure at the start of each period.
type capsFunc func(exposure) []float64

// uniform is the relative spread within which a heap's blocks count as alike.
const uniform = 1e-9

// Breaks reports whether a schedule misses a limit only at true grades.
func Breaks(e *mine.Evaluation) bool {
	return slices.ContainsFunc(e.Violations, func(v mine.Violation) bool { return v.TrueGrades })
}

// AtStatedGrades returns the problem in which each period's intake stays on the safe side of the stated grades, or of worse opening stock.
func AtStatedGrades(p *mine.Problem) *mine.Problem {
	return restrict(p, func(x exposure) []float64 {
		worst := p.Flows[x.flow].Amount[x.quantity]
		if _, first := opening(&p.Flows[x.flow], x.quantity); float64(x.side)*(first-worst) > 0 {
			worst = first
		}
		return slices.Repeat([]float64{worst}, p.Periods)
	})
}

type restriction struct {
	*mine.Problem
	source  *mine.Problem
	capsOf  capsFunc
	caps    map[exposure][]float64
	level   map[int]int    // by flow: the quantity that counts it
	content map[[2]int]int // by flow and quantity: the quantity that counts its intake, or -1 if it is as stated
}

func restrict(p *mine.Problem, capsOf capsFunc) *mine.Problem {
	q := *p
	q.Quantities, q.Rows, q.Flows = slices.Clip(p.Quantities), slices.Clip(p.Rows), slices.Clone(p.Flows)
	r := &restriction{Problem: &q, source: p, capsOf: capsOf, caps: map[exposure][]float64{}, level: map[int]int{}, content: map[[2]int]int{}}
	for _, row := range p.Rows {
		if !row.Soft && !math.IsInf(row.Max, 1) {
			r.guard(row, 1)
		}
		if !row.Soft && !math.IsInf(row.Min, -1) {
			r.guard(row, -1)
		}
	}
	for f := range q.Flows {
		flow := &q.Flows[f]
		flow.Amount = slices.Concat(flow.Amount, make([]float64, len(q.Quantities)-len(flow.Amount)))
		if level, counted := r.level[f]; counted {
			flow.Amount[level] = 1
		}
	}
	return &q
}

// guard adds one side of a row again, with reclaim at the worst that the caps allow.
func (r *restriction) guard(row mine.Row, limit side) {
	var excess []mine.Term
	for _, term := range row.Terms {
		for f, flow := range r.source.Flows {
			if flow.Stock == nil || term.Factor == 0 || !slices.Contains(flow.Stock.Carried, term.Quantity) || r.contentOf(f, term.Quantity) < 0 {
				continue
			}
			caps := r.hold(exposure{f, term.Quantity, limit * side(math.Copysign(1, term.Factor))})
			if beyond := caps[term.Period] - flow.Amount[term.Quantity]; beyond != 0 {
				excess = append(excess, mine.Term{Quantity: r.levelOf(f), Period: term.Period, Factor: term.Factor * beyond})
			}
		}
	}
	if excess == nil {
		return
	}
	if row.Terms = slices.Concat(row.Terms, excess); limit > 0 {
		row.Min = math.Inf(-1)
	} else {
		row.Max = math.Inf(1)
	}
	r.Rows = append(r.Rows, row)
}

// hold adds the rows that keep a heap within its caps, once, and returns the caps.
func (r *restriction) hold(x exposure) []float64 {
	if caps, held := r.caps[x]; held {
		return caps
	}
	caps, flow := r.capsOf(x), &r.source.Flows[x.flow]
	r.caps[x] = caps
	for t := range r.Periods - 1 {
		row := mine.Row{Name: flow.Name + " mixing", Period: t, Min: math.Inf(-1)}
		add := func(quantity, period int, factor float64) {
			row.Terms = append(row.Terms, mine.Term{Quantity: quantity, Period: period, Factor: float64(x.side) * factor})
		}
		add(r.contentOf(x.flow, x.quantity), t, 1)
		add(flow.Stock.Intake, t, -caps[t+1])
		for before := 0; caps[t] != caps[t+1] && before < t; before++ {
			add(flow.Stock.Intake, before, caps[t]-caps[t+1])
			add(r.levelOf(x.flow), before+1, caps[t+1]-caps[t])
		}
		if tonnes := flow.Stock.Opening; tonnes > 0 && caps[t] != caps[t+1] {
			row.Max = float64(x.side) * (caps[t+1] - caps[t]) * tonnes
			add(r.levelOf(x.flow), 0, caps[t+1]-caps[t])
		}
		r.Rows = append(r.Rows, row)
	}
	return caps
}

func (r *restriction) addQuantity(name string) int {
	r.Quantities = append(r.Quantities, mine.Quantity{Name: name, Amount: make([][]float64, len(r.Destinations))})
	return len(r.Quantities) - 1
}

func (r *restriction) levelOf(flow int) int {
	if _, counted := r.level[flow]; !counted {
		r.level[flow] = r.addQuantity(r.Flows[flow].Name)
	}
	return r.level[flow]
}

func (r *restriction) contentOf(f, quantity int) int {
	if k, known := r.content[[2]int{f, quantity}]; known {
		return k
	}
	flow, k := &r.source.Flows[f], -1
	_, first := opening(flow, quantity)
	amounts, varies := make([]float64, r.Blocks()), math.Abs(first-flow.Amount[quantity]) > uniform*math.Abs(first)
	for b := range amounts {
		if tonnes := flow.Stock.Tonnes(r.source, b); tonnes > 0 {
			amounts[b] = flow.Stock.Carries(r.source, quantity, b)
			varies = varies || math.Abs(amounts[b]-tonnes*flow.Amount[quantity]) > uniform*math.Abs(amounts[b])
		}
	}
	if varies {
		k = r.addQuantity(flow.Name + " " + r.Quantities[quantity].Name)
		r.Quantities[k].Amount[flow.Stock.Destination] = amounts
	}
	r.content[[2]int{f, quantity}] = k
	return k
}
