package master

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// basis is the square matrix of the basic groups' coefficients in the tight rows, kept as its inverse.
// A slack row has no place in it. During a pivot it also holds the group that enters.
type basis struct {
	basic []int32
	tight []int32
	// inverse is by place in tight, and then by place in basic.
	inverse [][]float64
	spare   [][]float64
	// The direction of a pivot: rates is by place in basic, and slackRates by row.
	rates, slackRates []float64
	update            []float64 // by place in tight
	weights           []Coefficient
	// worn says that the inverse has lost too many digits to go on with.
	worn bool
}

func (s *state) rateOf(g int32) float64 {
	if place := s.groups[g].place; place != none {
		return s.rates[place]
	}
	return 0
}

// enterBasis adds a group that moves away from another, which may be fixed. It starts with that one's row of the inverse.
func (s *state) enterBasis(g, from int32, direction float64) {
	origin := s.groups[from].place
	for at, column := range s.inverse {
		entry := 0.0
		if origin != none {
			entry = column[origin]
		}
		s.inverse[at] = append(column, entry)
	}
	s.groups[g].place = int32(len(s.basic))
	s.basic, s.rates = append(s.basic, g), append(s.rates, direction+s.rateOf(from))
}

func (s *state) leaveBasis(g int32) {
	place := int(s.groups[g].place)
	for at, column := range s.inverse {
		s.inverse[at] = removeAt(column, place)
	}
	s.groups[s.basic[len(s.basic)-1]].place = int32(place)
	s.basic, s.rates, s.groups[g].place = removeAt(s.basic, place), removeAt(s.rates, place), none
}

// removeAt puts the last element in the place of the one removed.
func removeAt[T int32 | float64 | []float64](list []T, at int) []T {
	list[at] = list[len(list)-1]
	return list[:len(list)-1]
}

// tie takes a group out of the basis by tying it to another, which may be fixed.
// Adding any multiple of the direction to a column of the inverse leaves it
// an inverse; the multiple chosen gives the two groups equal rows.
func (s *state) tie(leaving, other int32) {
	place, otherPlace := s.groups[leaving].place, s.groups[other].place
	s.update = s.update[:0]
	for _, column := range s.inverse {
		entry := column[place]
		if otherPlace != none {
			entry -= column[otherPlace]
		}
		s.update = append(s.update, entry)
	}
	s.updateInverse(s.rateOf(leaving) - s.rateOf(other))
	s.leaveBasis(leaving)
}

// tighten brings a slack row into the basis. Its own row of the whole inverse, which is
// never stored, is the groups' rows weighted by their coefficients in it.
func (s *state) tighten(r int32) {
	first := r
	for int(first) < len(s.Carries) && s.Carries[first] {
		first--
	}
	s.weights = s.weights[:0]
	for place, g := range s.basic {
		column, sum := s.columnOf(g), 0.0
		if len(column) == 0 || column[len(column)-1].Row < first {
			continue
		}
		at, _ := slices.BinarySearchFunc(column, first, func(c Coefficient, row int32) int { return int(c.Row - row) })
		for ; at < len(column) && column[at].Row <= r; at++ {
			sum += column[at].Value
		}
		if sum != 0 {
			s.weights = append(s.weights, Coefficient{int32(place), sum * s.rowScale[r]})
		}
	}
	s.update = s.update[:0]
	for _, column := range s.inverse {
		s.update = append(s.update, charge(s.weights, column))
	}
	var column []float64
	if n := len(s.spare); n > 0 {
		column, s.spare = s.spare[n-1][:0], s.spare[:n-1]
	}
	s.tight, s.inverse, s.update = append(s.tight, r), append(s.inverse, append(column, make([]float64, len(s.basic))...)), append(s.update, -1)
	s.updateInverse(s.slackRates[r])
	s.slacks[r].tight = true
}

// release drops a row that has left its limit. The pivot has made its column of the inverse 0.
func (s *state) release(r int32) {
	at := slices.Index(s.tight, r)
	s.spare = append(s.spare, s.inverse[at])
	s.tight, s.inverse = removeAt(s.tight, at), removeAt(s.inverse, at)
	s.slacks[r].tight, s.duals[r] = false, -s.slacks[r].cost
}

// updateInverse subtracts the direction times update over rate, and moves the duals to match.
func (s *state) updateInverse(rate float64) {
	gain, largest := 0.0, largestOf(s.update)
	for place, g := range s.basic {
		gain += s.groups[g].cost * s.rates[place]
	}
	for r, slackRate := range s.slackRates {
		if cost := s.slacks[r].cost; cost != 0 {
			gain += cost * slackRate
		}
	}
	for at, entry := range s.update {
		if math.Abs(entry) > dropTolerance*largest {
			floats.AddScaled(s.inverse[at], -entry/rate, s.rates)
			s.duals[s.tight[at]] -= gain * entry / rate
		}
	}
	s.priced = false
}

// refactor inverts the basis anew. From an empty one, each fractional group takes a row
// that was tight. A group that cannot is moved until it or a row reaches a bound,
// so that any start becomes a vertex. If the context ends, the duals stay as they were.
func (s *state) refactor(ctx context.Context) {
	duals := slices.Clone(s.duals)
	s.measureRows()
	var free []int32 // the tight rows that no group has taken
	for r := range int32(len(s.slacks)) {
		if s.slacks[r].tight {
			free, s.slacks[r].tight = append(free, r), false
		}
	}
	for _, g := range s.basic {
		s.groups[g].place = none
	}
	s.spare = append(s.spare, s.inverse...)
	s.basic, s.tight, s.inverse = s.basic[:0], s.tight[:0], s.inverse[:0]
	// Short columns go first, since they fill the inverse least.
	slices.SortStableFunc(s.fractions, func(a, b int32) int { return cmp.Compare(len(s.columnOf(a)), len(s.columnOf(b))) })
	for _, g := range s.fractions {
		if ctx.Err() != nil {
			s.duals = duals
			return
		}
		s.loadColumn(s.groups[g].members)
		s.setDirection(1, none)
		taken, best := none, 1e-7*s.largestRate()
		for at, r := range free {
			if rate := math.Abs(s.slackRates[r]); rate > best {
				taken, best = at, rate
			}
		}
		if taken != none {
			s.enterBasis(g, atZero, 1)
			s.tighten(free[taken])
			free = removeAt(free, taken)
		}
	}
	s.computeDuals()
	for ctx.Err() == nil {
		at := slices.IndexFunc(s.fractions, func(g int32) bool { return s.groups[g].place == none })
		if at < 0 {
			break
		}
		g := s.fractions[at]
		direction := math.Copysign(1, s.groups[g].cost-charge(s.columnOf(g), s.ownPrices()))
		s.loadColumn(s.groups[g].members)
		s.setDirection(direction, none)
		s.enterBasis(g, atZero, direction)
		s.pivot(none)
	}
	s.worn = false
}

func (s *state) refactorInterval() int { return refactorPivots + refactorPivotsPerRow*len(s.tight) }

// isAccurate reports whether the slacks still match the groups, and the basic groups break even, so that a new inverse would change nothing.
func (s *state) isAccurate() bool {
	for r, activity := range s.activity() {
		if math.Abs(activity-s.slacks[r].value) > tightTolerance/100 {
			return false
		}
	}
	imbalance := 0.0
	for _, g := range s.basic {
		imbalance += math.Abs(s.groups[g].cost - charge(s.columnOf(g), s.ownPrices()))
	}
	return imbalance <= s.tolerance && len(s.basic) == len(s.fractions)
}

// computeDuals prices each slack row at its segment's cost, and the tight rows so that every basic group breaks even.
func (s *state) computeDuals() {
	for r, row := range s.slacks {
		if s.duals[r] = 0; !row.tight {
			s.duals[r] -= row.cost
		}
	}
	// The second pass removes the inverse's own error, which could pass for a gain and make the pivots cycle.
	costs := make([]float64, len(s.basic))
	for range 2 {
		s.priced = false
		for place, g := range s.basic {
			costs[place] = s.groups[g].cost - charge(s.columnOf(g), s.ownPrices())
		}
		for at, r := range s.tight {
			s.duals[r] += floats.Dot(s.inverse[at], costs)
		}
	}
	s.priced, s.tolerance = false, gainTolerance*(s.grossCost+floats.Norm(s.duals, 1))
}
