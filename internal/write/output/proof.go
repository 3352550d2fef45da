package output

import (
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/mine"
)

// Certificate returns the proof of the run's bound, which must have multipliers.
func (r *Run) Certificate() *certificate.Certificate {
	job, relaxed := r.Job, r.Result.Relaxation
	c := certificate.New(job.Problem, relaxed.Bound, relaxed.Multipliers)
	if relaxed.Stop != lagrange.Converged {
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
