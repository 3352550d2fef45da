// Package lpmodel writes a problem out as one explicit linear program. It shares
// no code with the lagrange package, whose bound must equal its optimum.
//
// With u a unit, b a block, d a destination, f a flow and t a period:
//
//	y(u,t) in [0,1]    the fraction of u that is mined by the end of t
//	x(b,d,t) >= 0      the fraction of b sent to d in t, where that is allowed
//	level(f,t)         from 0 to the flow's maximum
//	over(r), under(r)  how far a soft row is missed, at its discounted penalty
//
//	sum over d of x(b,d,t) = y(u,t) - y(u,t-1)   for each block b of u
//	y(u,t) <= done(v,t-lag)                      when u needs v; 0 before period lag
//	y(u,t) >= 1                                  when a block of u is due by t
//	each row of the problem
//
// The descent is such a need, with a lag of 1. For the width, see width.go.
//
// Without groups every block is a unit, air included, and done is y. With groups
// done(v,t) <= y(v,t) is a column of its own, which leaves the optimum as it is.
// Either way, making done whole gives exactly the schedules that mine.Evaluate accepts.
package lpmodel

import (
	"context"
	"math"

	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
)

// maxCoefficients keeps a model within a few gigabytes.
const maxCoefficients = 50_000_000

// Model is the linear relaxation of a problem.
type Model struct {
	LP clp.LP
	// Whole lists, in order, the columns that are 0 or 1 in a real schedule.
	Whole []int

	p *mine.Problem
	// firstX is by block and destination: the column of its first allowed period, or -1.
	firstX, firstPeriod []int32
	// The columns of each kind start here; y starts at 0.
	doneAt, levelAt, xAt, namedAt int
	// names holds those of the columns from namedAt on.
	names []string
	// remarks explain some columns.
	remarks []string
	// rowOf gives the problem's row for each of the first rows. One without limits is left out.
	rowOf []int
}

// Build returns the relaxation of a valid problem, or a fault if it is too large.
func Build(p *mine.Problem) (*Model, error) {
	if p.HasChoices() {
		return buildChoices(p)
	}
	arcs := unitArcs(p)
	if coefficients(p, arcs) > maxCoefficients {
		return nil, fault.New("the whole LP would have more than the limit of %d million coefficients", maxCoefficients/1_000_000).
			Fixf("use fewer periods or larger blocks")
	}
	m := &Model{p: p}
	m.addColumns()
	for r := range p.Rows {
		m.addRow(r)
	}
	m.addLinks()
	m.addLatest()
	for arc := range arcs {
		m.addArc(arc)
	}
	if p.Digging.HasWidth() {
		m.addWidth()
	}
	return m, nil
}

// Result is the optimum of a relaxation.
type Result struct {
	// Feasible is false if no fractional schedule exists. The rest is then zero.
	Feasible bool
	Value    float64
	// Schedule is fractional.
	Schedule *mine.Schedule
}

// Solve builds the relaxation and solves it with CLP. Like the bound, it leaves the width out.
func Solve(ctx context.Context, p *mine.Problem) (*Result, error) {
	if p.Digging.HasWidth() {
		narrow, rules := *p, *p.Digging
		rules.Width, narrow.Digging, p = [2]int{}, &rules, &narrow
	}
	m, err := Build(p)
	if err != nil {
		return nil, err
	}
	s, err := clp.Solve(ctx, &m.LP)
	if err != nil {
		return nil, err
	}
	// Every column that can gain is bounded, so any other status means infeasible.
	if s.Status != clp.Optimal {
		return &Result{}, nil
	}
	return &Result{Feasible: true, Value: s.Objective, Schedule: m.Schedule(s.Primal)}, nil
}

// Schedule reads a schedule from the columns' values.
func (m *Model) Schedule(values []float64) *mine.Schedule {
	const noise = 1e-9 // CLP's primal tolerance
	s := &mine.Schedule{}
	m.eachX(func(b, d, t, column int) {
		if values[column] > noise {
			s.Parcels = append(s.Parcels, mine.Parcel{Block: int32(b), Destination: int32(d), Period: int32(t), Fraction: values[column]})
		}
	})
	for f, flow := range m.p.Flows {
		levels := make([]float64, m.p.Periods)
		for t := range levels {
			levels[t] = max(0, min(values[m.level(f, t)], flow.Max))
		}
		s.Levels = append(s.Levels, levels)
	}
	return s
}

func (m *Model) y(unit, t int) int     { return unit*m.p.Periods + t }
func (m *Model) done(unit, t int) int  { return m.doneAt + m.y(unit, t) }
func (m *Model) level(flow, t int) int { return m.levelAt + flow*m.p.Periods + t }

// x returns -1 where the block may not go.
func (m *Model) x(b, d, t int) int {
	first, wait := int(m.firstX[b*len(m.p.Destinations)+d]), int(m.firstPeriod[b])
	if first < 0 || t < wait {
		return -1
	}
	return first + t - wait
}

// eachX visits the x columns in order.
func (m *Model) eachX(visit func(b, d, t, column int)) {
	for b := range m.p.Blocks() {
		for d := range m.p.Destinations {
			for t := range m.p.Periods {
				if column := m.x(b, d, t); column >= 0 {
					visit(b, d, t, column)
				}
			}
		}
	}
}

func (m *Model) addColumns() {
	p, lp := m.p, &m.LP
	for range p.Units() * p.Periods {
		lp.AddColumn(0, 0, 1)
	}
	if p.Groups != nil {
		m.doneAt = len(lp.Objective)
		for range m.doneAt {
			lp.AddColumn(0, 0, 1)
		}
	}
	for u := range p.Units() {
		for t := 0; t < p.Periods && (p.Groups != nil || !p.IsAir(u)); t++ {
			m.Whole = append(m.Whole, m.done(u, t))
		}
	}
	m.levelAt = len(lp.Objective)
	for _, flow := range p.Flows {
		for t := range p.Periods {
			cash := 0.0
			for k, q := range p.Quantities {
				if q.Price != nil {
					cash += q.Price[t] * flow.Amount[k]
				}
			}
			lp.AddColumn(cash*p.Discount(t), 0, flow.Max)
		}
	}
	m.xAt = len(lp.Objective)
	for b := range p.Blocks() {
		m.firstPeriod = append(m.firstPeriod, int32(p.FirstPeriod(b)))
		for d := range p.Destinations {
			if p.IsAir(b) || !p.Allows(b, d) {
				m.firstX = append(m.firstX, -1)
				continue
			}
			m.firstX = append(m.firstX, int32(len(lp.Objective)))
			for t := p.FirstPeriod(b); t < p.Periods; t++ {
				lp.AddColumn(p.Value(b, d, t)*p.Discount(t), 0, math.Inf(1))
			}
		}
	}
	m.namedAt = len(lp.Objective)
}
