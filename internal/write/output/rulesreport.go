package output

import (
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/write/report"
	"github.com/pitplan/pitplan/mine"
)

// ReportMine returns the job as a report takes it.
func ReportMine(job *config.Job) report.Mine {
	m := report.Mine{Problem: job.Problem, Site: job.Site}
	if job.Rules == nil || job.Problem.Groups == nil {
		return m
	}
	m.Phases = &site.Labels{Names: job.Rules.Phases, Of: slices.Clone(job.Problem.Groups.Of)}
	for block, bench := range m.Phases.Of {
		if bench != mine.NoGroup {
			m.Phases.Of[block] = int32(job.Rules.Benches[bench].Phase)
		}
	}
	return m
}

// reportRules sums each stockpile over its bins. It returns nil for a plan without rules.
func reportRules(r *Run, s *Summary) *report.Rules {
	if s.Rules == nil {
		return nil
	}
	out := &report.Rules{Effect: s.Rules.Effect(report.Amount), TrueNPV: report.OrNaN(s.Rules.TrueNPV)}
	out.InForce, out.MaxDescent = r.Job.Rules.Names(), s.Rules.MaxDescent
	if s.Rules.Sharing != "" {
		out.Assumptions = append(out.Assumptions, s.Rules.Sharing+" The maps show a block as gone once half of it is.")
	}
	if s.Rules.Mixing != "" {
		out.Assumptions = append(out.Assumptions, "Each bin of a stockpile is reclaimed at its stated grades, and never gives out more tonnes or metal than it was given. Hard limits hold at its true average grades too.")
	}
	balances := r.Job.Rules.Balances(r.Result.Schedule)
	zeros := func() []float64 { return make([]float64, r.Job.Problem.Periods) }
	for _, pile := range r.Job.Rules.Piles {
		total := report.Stockpile{Name: pile.Name, Added: zeros(), Reclaimed: zeros(), Closing: zeros()}
		for _, b := range balances {
			if t := b.Period - 1; b.Stockpile == pile.Name {
				total.Added[t] += b.Added
				total.Reclaimed[t] += b.Reclaimed
				total.Closing[t] += b.Closing
			}
		}
		out.Stockpiles = append(out.Stockpiles, total)
	}
	return out
}
