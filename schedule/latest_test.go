package schedule_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

// certify has the verifier prove a result's bound again, or that there is no schedule.
func certify(t *testing.T, p *mine.Problem, result *schedule.Result) {
	t.Helper()
	if result.Status == schedule.Infeasible && result.Proof == nil {
		t.Errorf("%s: infeasible without a proof", p.Name)
		return
	}
	c := certificate.New(p, result.Relaxation.Bound, result.Relaxation.Multipliers)
	if result.Proof != nil {
		c.SetTree(result.Proof, result.Bound)
	}
	if _, err := c.Verify(t.Context(), p); err != nil {
		t.Errorf("%s: %v", p.Name, err)
	}
}

func TestGroundThatIsDueGivesTheIntegerOptimum(t *testing.T) {
	if err := clp.Available(); err != nil {
		t.Skip(err)
	}
	solvable, costly := 0, 0
	for seed := range uint64(240) {
		p := tinymine.Odd(seed, 8)
		if seed%4 == 0 {
			p = tinymine.Gridded(seed, [3]int{3, 1, 3})
			p.Digging.Width, p.Digging.Descent = [2]int{}, 1+int(seed/4%2)
		}
		free := integerOptimum(t, p)
		best := integerOptimum(t, tinymine.WithLatest(seed, p))
		result := solve(t.Context(), t, p, func(s *schedule.Settings) { s.LPCheck = schedule.CheckFull })
		certify(t, p, result)
		if math.IsInf(best, -1) {
			if result.Status != schedule.Infeasible {
				t.Errorf("%s: status %q, but there is no schedule", p.Name, result.Status)
			}
			continue
		}
		if solvable++; best < free-1e-6 {
			costly++
		}
		if result.Status != schedule.Feasible || math.Abs(result.Evaluation.NPV-best) > 1e-4 || result.Bound < best-1e-6 {
			t.Errorf("%s: status %q, bound %v and %+v, but the optimum is %v", p.Name, result.Status, result.Bound, result.Evaluation, best)
		}
	}
	if solvable < 100 || costly < 30 {
		t.Errorf("only %d mines had a schedule, and what was due cost something in %d", solvable, costly)
	}
}

func TestGroundThatIsDueAgainstBruteForce(t *testing.T) {
	var y tally
	for seed := range uint64(220) {
		if p := tinymine.OneWay(tinymine.Gridded(seed, tinyGrids[seed%4])); p.Groups == nil {
			y.add(t, p, tinymine.BestSequence(tinymine.WithLatest(seed, p)))
		}
	}
	y.judge(t)
}

// These mines are too large for branching, and a schedule is known to meet what is made due.
func TestSearchesMeetWhatIsDue(t *testing.T) {
	tried, missed := 0, 0
	for seed := range uint64(30) {
		p := withoutMinimums(tinymine.New(seed, 150))
		if seed%3 == 0 {
			p = withoutMinimums(tinymine.Gridded(seed, [3]int{8, 5, 3}))
		}
		// The best schedule at the opposite values mines what the search would rather leave.
		opposite := *p
		opposite.Quantities = slices.Clone(p.Quantities)
		opposite.Quantities[0].Price = slices.Repeat([]float64{-1}, p.Periods)
		known := solve(t.Context(), t, &opposite, builtin).Schedule
		p.Latest = slices.Repeat([]int32{int32(p.Periods)}, p.Blocks())
		for _, c := range known.Parcels {
			if c.Block%4 == 0 && c.Fraction == 1 {
				p.Latest[c.Block] = c.Period
			}
		}
		result := solve(t.Context(), t, p, builtin)
		certify(t, p, result)
		if tried++; result.Status == schedule.Infeasible || result.Bound < mine.Evaluate(p, known).NPV-1e-6 {
			t.Errorf("%s: status %q and bound %v contradict a known schedule", p.Name, result.Status, result.Bound)
		} else if result.Status != schedule.Feasible {
			missed++
			t.Logf("%s: no schedule; the nearest has %+v", p.Name, result.Evaluation.Violations)
		}
	}
	if missed > tried/15 {
		t.Errorf("%d of %d mines got no schedule", missed, tried)
	}
}
