package mine

import "math"

// Evaluate values a schedule and lists every rule that it breaks. The problem
// must be valid; the schedule may hold anything.
func Evaluate(p *Problem, s *Schedule) *Evaluation { return EvaluateWithin(p, s, Strict()) }

// EvaluateWithin is Evaluate with another tolerance, for schedules that were rounded.
func EvaluateWithin(p *Problem, s *Schedule, tolerance Tolerance) *Evaluation {
	e := evaluator{Problem: p, tolerance: tolerance, result: &Evaluation{}}
	e.admit(s.Parcels)
	e.total(s.Levels)
	e.mix(s.Levels)
	e.payForLife(s.Levels)
	e.payForCapital(s.Bought)
	e.checkRows(p.RowsWith(s.Bought))
	e.checkSequence()
	e.checkDigging()

	e.result.Cash = make([]float64, p.Periods)
	for t := range p.Periods {
		for k, q := range p.Quantities {
			if q.Price != nil {
				e.result.Cash[t] += q.Price[t] * e.result.Totals[k][t]
				e.trueGain += p.Discount(t) * q.Price[t] * e.surplus(k, t)
			}
		}
		for _, costs := range [][]float64{e.result.Fixed, e.result.Capital} {
			if costs != nil {
				e.result.Cash[t] -= costs[t]
			}
		}
		e.result.NPV += p.Discount(t) * e.result.Cash[t]
	}
	e.result.NPV -= e.result.Penalty
	e.result.TrueNPV = e.result.NPV + e.trueGain
	return e.result
}

type evaluator struct {
	*Problem
	tolerance Tolerance
	result    *Evaluation
	parcels   []Parcel    // those that name something real
	gross     [][]float64 // like Totals, but of absolute amounts
	trueGain  float64     // what true grades add to the NPV
}

func (e *evaluator) report(v Violation) { e.result.Violations = append(e.result.Violations, v) }

func blockViolation(kind ViolationKind, block, period int32, amount float64) Violation {
	return Violation{Kind: kind, Block: int(block), Needs: -1, Row: -1, Period: int(period), Amount: amount}
}

func within(index int32, size int) bool { return index >= 0 && int(index) < size }

func (e *evaluator) admit(parcels []Parcel) {
	e.parcels = make([]Parcel, 0, len(parcels))
	for _, c := range parcels {
		if !within(c.Block, e.Blocks()) || !within(c.Destination, len(e.Destinations)) ||
			!within(c.Period, e.Periods) || c.Fraction < 0 || !finite(c.Fraction) {
			e.report(blockViolation(OutOfRange, c.Block, c.Period, 0))
			continue
		}
		if c.Fraction == 0 || e.IsAir(int(c.Block)) {
			continue
		}
		e.parcels = append(e.parcels, c)
		if !e.Allows(int(c.Block), int(c.Destination)) {
			v := blockViolation(BarredDestination, c.Block, c.Period, c.Fraction)
			v.Name = e.Destinations[c.Destination].Name
			e.report(v)
		} else if first := e.FirstPeriod(int(c.Block)); int(c.Period) < first {
			e.report(blockViolation(TooEarly, c.Block, c.Period, float64(first-int(c.Period))))
		}
	}
}

func (e *evaluator) total(levels [][]float64) {
	e.result.Totals, e.gross = make([][]float64, len(e.Quantities)), make([][]float64, len(e.Quantities))
	for k := range e.Quantities {
		totals, gross := make([]float64, e.Periods), make([]float64, e.Periods)
		for _, c := range e.parcels {
			amount := c.Fraction * e.Quantities[k].Of(int(c.Block), int(c.Destination))
			totals[c.Period] += amount
			gross[c.Period] += math.Abs(amount)
		}
		e.result.Totals[k], e.gross[k] = totals, gross
	}
	for f, byPeriod := range levels {
		for t, level := range byPeriod {
			e.addLevel(f, t, level)
		}
	}
}

func (e *evaluator) addLevel(flow, period int, level float64) {
	fault := blockViolation(OutOfRange, -1, int32(period), 0)
	if flow >= len(e.Flows) || period >= e.Periods || !finite(level) {
		e.report(fault)
		return
	}
	if level < 0 || level > e.Flows[flow].Max*(1+e.tolerance.Limit) {
		fault.Name, fault.Amount = e.Flows[flow].Name, level
		e.report(fault)
	}
	for k, amount := range e.Flows[flow].Amount {
		e.result.Totals[k][period] += level * amount
		e.gross[k][period] += math.Abs(level * amount)
	}
}

func (e *evaluator) checkRows(rows []Row) {
	var fractions map[[3]int32]float64
	e.result.Activity = make([]float64, len(rows))
	for r := range rows {
		row := &rows[r]
		var activity, gross, surplus float64
		for _, term := range row.Terms {
			activity += term.Factor * e.result.Totals[term.Quantity][term.Period]
			gross += math.Abs(term.Factor) * e.gross[term.Quantity][term.Period]
			surplus += term.Factor * e.surplus(term.Quantity, term.Period)
		}
		if len(row.Entries) > 0 && fractions == nil {
			fractions = make(map[[3]int32]float64, len(e.parcels))
			for _, c := range e.parcels {
				fractions[[3]int32{c.Block, c.Destination, c.Period}] += c.Fraction
			}
		}
		for _, entry := range row.Entries {
			amount := entry.Amount * fractions[[3]int32{entry.Block, entry.Destination, entry.Period}]
			activity += amount
			gross += math.Abs(amount)
		}
		e.result.Activity[r] = activity
		miss, trueMiss := row.miss(activity), row.miss(activity+surplus)
		broken := Violation{Kind: BrokenLimit, Name: row.Name, Block: -1, Needs: -1, Row: r, Period: row.Period, Amount: miss}
		switch {
		case row.Soft:
			e.result.Penalty += math.Abs(miss) * row.Penalty * e.Discount(row.Period)
			e.trueGain += (math.Abs(miss) - math.Abs(trueMiss)) * row.Penalty * e.Discount(row.Period)
		case math.Abs(miss) > e.tolerance.Limit*gross:
			e.report(broken)
		case math.Abs(trueMiss) > e.tolerance.Limit*(gross+math.Abs(surplus)):
			broken.Amount, broken.TrueGrades = trueMiss, true
			e.report(broken)
		}
	}
}

// miss returns how far an activity is above the maximum or, if negative, below the minimum.
func (row *Row) miss(activity float64) float64 {
	return max(activity-row.Max, 0) + min(activity-row.Min, 0)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
