// Package master solves linear programs that are a closure problem with a few side rows:
//
//	maximise  cost·z - penalties  over  0 <= z <= 1,  z[i] <= z[j] for each arc,
//
// where a row pays a penalty for each unit by which its activity leaves its limits.
//
// Method: the primal simplex method on level sets. At a vertex, the variables
// fall into groups of equal value: one at 0, one at 1, and at most one more for
// each tight row. The basis is those fractional groups, so its size is the number
// of rows that bind, however many others and arcs there are. Pricing is a maximum
// closure within each group, which does all the degenerate pivots on arcs at
// once. A pivot moves a part of a group until two groups meet, or a group or a
// row reaches a bound. docs/method.md derives it.
//
// Invariants: z satisfies every arc and bound, so the solver can stop at any
// time. The objective never falls.
package master

import (
	"context"
	"math"
)

// Problem is a linear program in the package's form.
type Problem struct {
	Cost []float64
	// Variable i has the coefficients Coefficients[ColumnStart[i]:ColumnStart[i+1]].
	ColumnStart  []int32
	Coefficients []Coefficient
	// Variable i is at most each of Heads[ArcStart[i]:ArcStart[i+1]].
	ArcStart, Heads []int32
	Rows            []Row
	// Carries marks the rows whose activity is that of the row before, plus their own
	// coefficients. A sum over the periods so far then costs one coefficient. It may be short.
	Carries []bool
}

// Coefficient is one entry of a column.
type Coefficient struct {
	Row   int32
	Value float64
}

// Row holds limits, which may be infinite, and the finite penalty per unit below and above them.
type Row struct{ Min, Max, Below, Above float64 }

// Status says how a solve ended.
type Status int

// The statuses.
const (
	Optimal Status = iota
	// Stalled means that pivots went on without gain.
	Stalled
	// Stopped means that the context ended.
	Stopped
)

// Point is a value for each variable and, if it is known, the basis there.
type Point struct {
	Z []float64
	// Groups gives the variables of each basic group one number, and the others 0. Tight
	// marks the rows that the basis holds at a limit. Both are hints, and may be short or stale.
	Groups []int32
	Tight  []bool
}

// Solution is a vertex, and the row prices of its basis.
type Solution struct {
	Status Status
	Point
	// Duals lie between -Below and Above, and are 0 on the side of an infinite limit.
	Duals    []float64
	Activity []float64
	// Value is cost·z less the penalties.
	Value  float64
	Pivots int
}

const (
	pivotTolerance  = 1e-9  // relative to the largest entry of the direction
	tieTolerance    = 1e-12 // steps this close count as equal
	tightTolerance  = 1e-10 // a scaled row this near a limit starts on it
	gainTolerance   = 1e-12 // relative to the sum of absolute costs and scaled duals
	refineTolerance = 1e-12 // a direction with a larger relative error is solved once more
	dropTolerance   = 1e-14 // relative to a vector's largest entry; dropping less than this keeps the inverse sparse
	// staleGain is the share of its gain below which a candidate waits to be priced anew. With
	// twenty stockpile bins, 0.1 takes a fifth more pivots, and 0.8 more rounds.
	staleGain = 0.5
	// refactorPivots, plus refactorPivotsPerRow for each tight row, is the most between inversions. An inversion costs
	// about a pivot for each tight row, and comes sooner if a direction shows that the inverse is worn.
	refactorPivots, refactorPivotsPerRow = 150, 4
	// stallPivots, plus stallPivotsPerRow for each row, is the run of degenerate pivots that counts as cycling.
	stallPivots, stallPivotsPerRow = 200, 20
)

// Column returns the coefficients of a variable.
func (p *Problem) Column(i int32) []Coefficient {
	return p.Coefficients[p.ColumnStart[i]:p.ColumnStart[i+1]]
}

// Above returns the variables that a variable may not exceed.
func (p *Problem) Above(i int32) []int32 { return p.Heads[p.ArcStart[i]:p.ArcStart[i+1]] }

// Accumulate turns what is added to each row itself into the rows' activities, in place.
func (p *Problem) Accumulate(own []float64) {
	sum := 0.0
	for r, carries := range p.Carries {
		if !carries {
			sum = 0
		}
		sum += own[r]
		own[r] = sum
	}
}

// spread is Accumulate's transpose: it turns row prices into the prices of the rows' own coefficients.
func (p *Problem) spread(prices []float64) {
	for r := len(p.Carries) - 1; r > 0; r-- {
		if p.Carries[r] {
			prices[r-1] += prices[r]
		}
	}
}

// SpelledOut returns the same problem with no row that carries another.
func (p *Problem) SpelledOut() *Problem {
	plain := &Problem{Cost: p.Cost, ColumnStart: []int32{0}, ArcStart: p.ArcStart, Heads: p.Heads, Rows: p.Rows}
	column := make([]float64, len(p.Rows))
	for i := range p.Cost {
		clear(column)
		for _, c := range p.Column(int32(i)) {
			column[c.Row] += c.Value
		}
		p.Accumulate(column)
		plain.Coefficients = appendNonzero(plain.Coefficients, column)
		plain.ColumnStart = append(plain.ColumnStart, int32(len(plain.Coefficients)))
	}
	return plain
}

func appendNonzero(list []Coefficient, column []float64) []Coefficient {
	for r, value := range column {
		if value != 0 {
			list = append(list, Coefficient{int32(r), value})
		}
	}
	return list
}

// Solve maximises from start, which must satisfy the arcs and bounds. If the
// context ends or the method stalls, it returns the point that it has reached.
func Solve(ctx context.Context, p *Problem, start Point) *Solution {
	s := newState(p, start)
	s.refactor(ctx)
	stalled, sinceRefactor := 0, 0
	for stalled < stallPivots+stallPivotsPerRow*len(p.Rows) {
		if ctx.Err() != nil {
			return s.solution(Stopped)
		}
		pivots, gain := s.round(ctx)
		if pivots == 0 && ctx.Err() == nil && (sinceRefactor == 0 || s.isAccurate()) {
			return s.solution(Optimal)
		}
		stalled, sinceRefactor = stalled+pivots, sinceRefactor+pivots
		if gain > s.tolerance {
			stalled = 0
		}
		if ctx.Err() == nil && (pivots == 0 || s.worn || sinceRefactor >= s.refactorInterval()) {
			s.refactor(ctx)
			sinceRefactor = 0
		}
	}
	return s.solution(Stalled)
}

func (s *state) solution(status Status) *Solution {
	p := s.Problem
	result := &Solution{Status: status, Pivots: s.pivots, Duals: make([]float64, len(p.Rows)), Activity: make([]float64, len(p.Rows)),
		Point: Point{Z: make([]float64, len(p.Cost)), Groups: make([]int32, len(p.Cost)), Tight: make([]bool, len(p.Rows))}}
	for i, g := range s.groupOf {
		z := s.groups[g].value
		if z < tieTolerance || z > 1-tieTolerance {
			z = min(max(math.Round(z), 0), 1)
		}
		if result.Z[i] = z; g >= firstFraction {
			result.Groups[i] = g
		}
		result.Value += z * p.Cost[i]
		for _, c := range p.Column(int32(i)) {
			result.Activity[c.Row] += z * c.Value
		}
	}
	p.Accumulate(result.Activity)
	for r, row := range p.Rows {
		// Rounding error on a limit is no miss, or a large penalty would magnify it.
		if miss := result.Activity[r] - row.Max; miss*s.rowScale[r] > tightTolerance {
			result.Value -= row.Above * miss
		} else if miss := row.Min - result.Activity[r]; miss*s.rowScale[r] > tightTolerance {
			result.Value -= row.Below * miss
		}
		result.Duals[r], result.Tight[r] = row.Clamp(s.duals[r]*s.rowScale[r]), s.slacks[r].tight
	}
	return result
}

// Clamp returns the nearest price that the row can have.
func (row Row) Clamp(price float64) float64 {
	if price > 0 && math.IsInf(row.Max, 1) || price < 0 && math.IsInf(row.Min, -1) {
		return 0
	}
	return min(max(price, -row.Below), row.Above)
}
