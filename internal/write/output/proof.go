package output

import (
	"maps"
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// Certified reports whether the run has a Certificate. One that stopped at once has a crude bound, which no multipliers stand behind.
func (r *Run) Certified() bool {
	relaxed := r.Result.Relaxation
	switch {
	case relaxed == nil || slices.ContainsFunc(r.Result.Checks, func(c schedule.Check) bool { return !c.Agreed }):
		return false
	case r.Result.Proof != nil || r.Job.Problem.HasChoices():
		return r.Result.Proof != nil
	}
	return finite(r.Result.Bound) != nil && len(relaxed.Multipliers) == len(r.Job.Problem.Rows)
}

// Certificate returns the proof of a certified run's bound, or that there is no schedule.
func (r *Run) Certificate() *certificate.Certificate {
	job, relaxed := r.Job, r.Result.Relaxation
	c := certificate.New(job.Problem, relaxed.Bound, relaxed.Multipliers)
	if job.Problem.HasChoices() {
		c.Multipliers = []float64{} // they are one case's, and prove nothing of the others
	}
	if r.Result.Proof != nil {
		c.SetTree(r.Result.Proof, r.Result.Bound)
	}
	if relaxed.Stop != lagrange.Converged && !c.Infeasible {
		c.SetUnconverged()
	}
	if job.OptimisedPhases {
		numbers := make([]int32, job.Problem.Blocks())
		for b, group := range job.Problem.Groups.Of {
			if group != mine.NoGroup {
				numbers[b] = int32(job.Rules.Benches[group].Phase + 1)
			}
		}
		c.SetPhases(numbers)
	}
	return c
}

// BoundScope says what a job's bound does not cover, and is empty unless its phases are automatic.
func BoundScope(job *config.Job) string {
	if job.Unphased == nil && !job.OptimisedPhases {
		return ""
	}
	return "The bound and the gap are for these automatic phases. Other phases may be worth more."
}

// limitsBehind returns the sides of rows that a tree rests on: those that a leaf prices, and those of its cuts.
func limitsBehind(tree *certificate.Tree) (sides []lagrange.Shortfall) {
	minimums, maximums := map[int]bool{}, map[int]bool{}
	for _, node := range tree.Nodes {
		for _, price := range node.Rows {
			if price.Value < 0 {
				minimums[price.Of] = true
			} else {
				maximums[price.Of] = true
			}
		}
	}
	for _, cut := range slices.Concat(tree.EarlyStarts, tree.Cuts) {
		for _, row := range cut.Rows {
			maximums[int(row)] = true
		}
	}
	for _, row := range slices.Sorted(maps.Keys(minimums)) {
		sides = append(sides, lagrange.Shortfall{Row: row, Minimum: true})
	}
	for _, row := range slices.Sorted(maps.Keys(maximums)) {
		sides = append(sides, lagrange.Shortfall{Row: row})
	}
	return sides
}
