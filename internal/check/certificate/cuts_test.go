package certificate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/mine"
	_ "github.com/pitplan/pitplan/testdata/seeded"
	"github.com/pitplan/pitplan/testdata/tinymine"
	"github.com/pitplan/pitplan/upc"
)

// someLots returns none half of the time, and else lots that mix units and leave some blocks out.
func someLots(random *rand.Rand, p *mine.Problem) (lots []Set) {
	if random.IntN(2) == 0 {
		return nil
	}
	lots = make([]Set, p.Blocks())
	for b := range int32(p.Blocks()) {
		if lot := random.IntN(p.Blocks() + 1); lot < len(lots) {
			lots[lot] = append(lots[lot], b)
		}
	}
	return lots
}

// guess returns a witness that knows nothing of cones or capacities, so that the verifier alone decides.
func guess(random *rand.Rand, v *Verifier) *Cut {
	first := random.IntN(len(v.Rows))
	c := &Cut{Kind: []Kind{EarlyStart, Clique, Hourglass, Hourglass}[random.IntN(4)], Rows: Set{int32(first)}, Units: Set{random.Int32N(int32(v.Units()))}}
	for r := first + 1; r < len(v.Rows) && random.IntN(8) > 0; r++ {
		if v.Rows[r].Name == v.Rows[first].Name || random.IntN(20) == 0 {
			c.Rows = append(c.Rows, int32(r))
		}
	}
	for c.Kind == Clique && (len(c.Units) == 1 || random.IntN(3) == 0) {
		c.Units = append(c.Units, random.Int32N(int32(v.Units())))
	}
	share := random.Float64()
	for lot := range int32(v.lotCount()) {
		if c.Kind == Hourglass && random.Float64() < share {
			c.Above = append(c.Above, lot)
		}
	}
	return c
}

// minedBy returns the share of each unit that a schedule has mined by a period. Air goes with the last rock that it needs.
func minedBy(p *mine.Problem, s *mine.Schedule, period int) []float64 {
	blocks := make([]float64, p.Blocks())
	for _, c := range s.Parcels {
		if int(c.Period) <= period {
			blocks[c.Block] += c.Fraction
		}
	}
	if p.Groups != nil {
		units := make([]float64, p.Units())
		for u := range units {
			units[u] = blocks[slices.Index(p.Groups.Of, int32(u))]
		}
		return units
	}
	for b := range blocks {
		if p.IsAir(b) {
			blocks[b] = 1
			for above, needed := range tinymine.Needed(p, int32(b)) {
				if needed && !p.IsAir(above) {
					blocks[b] = min(blocks[b], blocks[above])
				}
			}
		}
	}
	return blocks
}

// slack returns by how much a schedule keeps a cut, worked out from its parcels.
func slack(v *Verifier, d *Derived, s *mine.Schedule, mined []float64) float64 {
	left := d.max
	for _, unit := range d.gates {
		left -= d.gate * mined[unit]
	}
	for _, c := range s.Parcels {
		if int(c.Period) > d.period {
			continue
		}
		block, unit := int(c.Block), c.Block
		if v.Groups != nil {
			unit = v.Groups.Of[block]
		}
		if slices.Contains(d.above, int32(v.lotOf(block))) {
			_, most := d.extremes(v.Problem, block)
			left += c.Fraction * most
		} else if !slices.Contains(d.below, unit) {
			continue
		}
		if int(c.Period) >= d.from {
			left -= c.Fraction * d.use(v.Problem, block, int(c.Destination))
		}
	}
	return left
}

// someLeaf prices some of the cuts and the hard rows, at the end of a random path.
func someLeaf(random *rand.Rand, p *mine.Problem, cuts []*Derived) Pricing {
	leaf := Pricing{Multipliers: make([]float64, len(p.Rows)), Empty: random.IntN(3) == 0}
	for r, row := range p.Rows {
		if m := 3 * random.NormFloat64(); !row.Soft && random.IntN(3) == 0 && (m > 0 && row.Max < math.Inf(1) || m < 0 && row.Min > math.Inf(-1)) {
			leaf.Multipliers[r] = m
		}
	}
	for range min(random.IntN(5), len(cuts)) {
		leaf.Cuts = append(leaf.Cuts, PricedCut{cuts[random.IntN(len(cuts))], 5 * random.ExpFloat64()})
	}
	for range random.IntN(4) {
		leaf.Path = append(leaf.Path, Decision{random.Int32N(int32(p.Units())), random.Int32N(int32(p.Periods)), random.IntN(2) == 0})
	}
	return leaf
}

// pricedWorth is what a leaf's multipliers make of a schedule, or -Inf if that is not the leaf's.
func pricedWorth(v *Verifier, leaf Pricing, s *mine.Schedule, e *mine.Evaluation, mined [][]float64) (worth float64) {
	if slices.ContainsFunc(leaf.Path, func(d Decision) bool { return d.Finished != (mined[d.Period][d.Unit] == 1) }) {
		return math.Inf(-1)
	}
	if !leaf.Empty {
		worth = e.NPV + e.Penalty
	}
	for r, m := range leaf.Multipliers {
		if m > 0 {
			worth += m * (v.Rows[r].Max - e.Activity[r])
		} else if m < 0 {
			worth += m * (v.Rows[r].Min - e.Activity[r])
		}
	}
	for _, cut := range leaf.Cuts {
		worth += cut.Price * slack(v, cut.Derived, s, mined[cut.period])
	}
	return worth
}

// Together these prove weak duality: cuts keep every feasible schedule, and a leaf's price is no less than the priced worth of any.
func TestCutsKeepEveryScheduleAndLeavesCoverTheirs(t *testing.T) {
	biting := map[Kind]int{}
	rapid.Check(t, func(t *rapid.T) { checkCutsAndLeaves(t, tinymine.Seeds().Draw(t, "seed"), biting) })
	if biting[EarlyStart] == 0 || biting[Clique] == 0 || biting[Hourglass] == 0 {
		t.Errorf("some family never removed a schedule that is over capacity: %v", biting)
	}
}

func checkCutsAndLeaves(t *rapid.T, seed uint64, biting map[Kind]int) {
	p, random := tinymine.Any(seed), rand.New(rand.NewPCG(seed, 1))
	if k := random.IntN(40); k < len(p.Quantities) && p.Quantities[k].Amount[0] != nil {
		p.Quantities[k].Amount[0][0] *= -1
	}
	v, err := NewVerifier(p, someLots(random, p), nil)
	if err != nil {
		t.Fatal(err)
	}
	var cuts []*Derived
	var witnesses []*Cut
	for try := 0; try < 300 && len(cuts) < 20; try++ {
		c := guess(random, v)
		if d, err := v.Derive(c); err == nil && (c.Kind != Hourglass || len(c.Above) > 0 || try%4 == 0) {
			cuts, witnesses = append(cuts, d), append(witnesses, c)
		}
	}
	leaves, bounds := make([]Pricing, 6), make([]float64, 6)
	for i := range leaves {
		leaves[i] = someLeaf(random, p, cuts)
		if bounds[i], _, err = v.price(t.Context(), leaves[i]); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	rounding, mined := 1e-11*(1+turnover(p)), make([][]float64, p.Periods)
	for s, e := range tinymine.Sequenced(p) {
		for period := range mined {
			mined[period] = minedBy(p, s, period)
		}
		for i, d := range cuts {
			if slack(v, d, s, mined[d.period]) >= -rounding {
				continue
			}
			if biting[witnesses[i].Kind]++; e.Feasible() {
				t.Fatalf("seed %d: the cut %+v removes the feasible schedule %v", seed, witnesses[i], s)
			}
		}
		for i, leaf := range leaves {
			if worth := pricedWorth(v, leaf, s, e, mined); worth > bounds[i]+rounding+1e-12*math.Abs(worth) {
				t.Fatalf("seed %d: the leaf %+v is priced at %v, but the schedule %v at %v", seed, leaf, bounds[i], s, worth)
			}
		}
	}
}

// column is a block worth 10 under another, with room for both in its one period.
func column() *mine.Problem {
	graph, _ := upc.FromLists([][]int32{{1}, nil})
	return &mine.Problem{
		Precedence: graph, Periods: 1, Destinations: []mine.Destination{{}},
		Quantities: []mine.Quantity{{Amount: [][]float64{{10, 0}}, Price: []float64{1}}, {Amount: [][]float64{{1, 0}}}},
		Rows:       []mine.Row{{Min: math.Inf(-1), Max: 2, Terms: []mine.Term{{Quantity: 1, Factor: 1}}}},
	}
}

func TestACutOnTheSkyProvesNothingFalse(t *testing.T) {
	p := column()
	p.Air, p.Digging = []bool{false, true}, &mine.Digging{Grid: [3]int{1, 1, 2}, Descent: 1}
	tree := &Tree{Cuts: []Cut{{Kind: Hourglass, Rows: Set{0}, Units: Set{1}}}, Nodes: []Node{{Cuts: Prices{{0, 100}}}}}
	if bound, err := tree.Bound(t.Context(), p, 1); err == nil && bound < 10 {
		t.Errorf("proved %v, though a schedule is worth 10", bound)
	}
}

func TestOverflowProvesNothingFalse(t *testing.T) {
	// The block adds -2 + 1.5 + 1.5 to a row that must not be negative, and only the first term overflows.
	p := column()
	p.Rows[0] = mine.Row{Max: math.Inf(1)}
	for _, amount := range []float64{-2, 1.5, 1.5} {
		p.Rows[0].Terms = append(p.Rows[0].Terms, mine.Term{Quantity: len(p.Quantities), Factor: 1})
		p.Quantities = append(p.Quantities, mine.Quantity{Amount: [][]float64{{amount, 0}}})
	}
	if bound, err := (&Tree{Nodes: []Node{{Rows: Prices{{0, -1e308}}}}}).Bound(t.Context(), p, 1); err == nil && bound < 10 {
		t.Errorf("proved %v, though a schedule is worth 10", bound)
	}
}

func TestUnderflowProvesNothingFalse(t *testing.T) {
	// The blocks meet the minimum through entries, whose priced worths are too small for a float.
	p := column()
	p.Precedence, _ = upc.FromLists(make([][]int32, 8))
	p.Quantities, p.Rows[0] = nil, mine.Row{Min: 2, Max: math.Inf(1)}
	for b := range int32(8) {
		p.Rows[0].Entries = append(p.Rows[0].Entries, mine.Entry{Block: b, Amount: 0.25})
	}
	tree := &Tree{Nodes: []Node{{Rows: Prices{{0, -math.SmallestNonzeroFloat64}}, Empty: true}}}
	if bound, err := tree.Bound(t.Context(), p, 1); err == nil {
		t.Errorf("proved %v, though there is a schedule", bound)
	}
}
