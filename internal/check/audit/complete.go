package audit

import (
	"cmp"
	"context"
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/choice"
	"github.com/pitplan/pitplan/internal/read/schedulefile"
	"github.com/pitplan/pitplan/internal/solve/mixing"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// Options and Reading are those of the file's reader.
type (
	Options = schedulefile.Options
	Reading = schedulefile.Reading
)

// MineOf returns what the file's reader needs of a job.
func MineOf(job *config.Job) schedulefile.Mine {
	return schedulefile.Mine{Problem: job.Problem, Site: job.Site, Rules: job.Rules, MineLib: job.MineLib}
}

// Read reads a schedule's file, and fills in the destinations, reclaim and purchases that it
// does not give, always in the schedule's favour.
func Read(ctx context.Context, job *config.Job, path string, options Options) (*Reading, error) {
	r, err := schedulefile.Read(MineOf(job), path, options)
	if err != nil {
		return nil, err
	}
	switch {
	case !r.Routed:
		r.Assumptions = append(r.Assumptions, "The file gives no destinations, so each block was sent where it makes the NPV highest within the limits. The real NPV may be lower.")
	case r.Stocked && r.Schedule.Levels == nil:
		r.Assumptions = append(r.Assumptions,
			"No reclaim was given, so the stockpiles were reclaimed in the way that makes the NPV highest within the limits"+options.OrElse("--reclaim names a file")+".")
	}
	if r.Schedule.Bought == nil && choice.HasOptions(job.Problem) {
		err = choosePurchases(ctx, job.Problem, r)
	} else {
		r.Schedule, err = complete(ctx, job.Problem, r, r.Schedule)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// complete returns the schedule of a reading with the best of the destinations and reclaim that its files lack.
func complete(ctx context.Context, p *mine.Problem, r *Reading, given *mine.Schedule) (s *mine.Schedule, err error) {
	if !r.Routed {
		return Route(ctx, p, given)
	}
	if !r.Stocked || given.Levels != nil {
		return given, nil
	}
	s = choice.Complete(p, given, func(p *mine.Problem, given *mine.Schedule) *mine.Schedule {
		return mixing.Choose(p, func(p *mine.Problem) *mine.Schedule {
			levels, failure := bestReclaim(ctx, p, given)
			err = cmp.Or(err, failure)
			return &mine.Schedule{Parcels: given.Parcels, Levels: levels}
		})
	})
	return s, err
}

// Route is schedule.Route, but keeps the parcels outside the periods aside, for an audit to name.
func Route(ctx context.Context, p *mine.Problem, s *mine.Schedule) (*mine.Schedule, error) {
	var timely, late []mine.Parcel
	for _, c := range s.Parcels {
		if c.Period >= 0 && int(c.Period) < p.Periods {
			timely = append(timely, c)
		} else {
			late = append(late, c)
		}
	}
	routed, err := schedule.Route(ctx, p, &mine.Schedule{Parcels: timely, Bought: s.Bought})
	if err != nil {
		return nil, err
	}
	routed.Parcels = append(routed.Parcels, late...)
	return routed, nil
}

// bestReclaim routes an empty schedule within the room that the blocks leave.
func bestReclaim(ctx context.Context, p *mine.Problem, s *mine.Schedule) ([][]float64, error) {
	rest := *p
	rest.Rows = slices.Clone(p.Rows)
	for i, used := range mine.Evaluate(p, s).Activity {
		row := &rest.Rows[i]
		row.Min, row.Max = row.Min-used, row.Max-used
		// What reclaim cannot mend should not stop it.
		if !moves(p, row, -1) {
			row.Max = max(row.Max, 0)
		}
		if !moves(p, row, 1) {
			row.Min = min(row.Min, 0)
		}
	}
	routed, err := schedule.Route(ctx, &rest, &mine.Schedule{})
	if err != nil {
		return nil, err
	}
	return routed.Levels, nil
}

// moves reports whether some flow can move a row in a direction.
func moves(p *mine.Problem, row *mine.Row, direction float64) bool {
	for _, flow := range p.Flows {
		byPeriod := make([]float64, p.Periods)
		for _, term := range row.Terms {
			byPeriod[term.Period] += direction * term.Factor * flow.Amount[term.Quantity]
		}
		if slices.Max(byPeriod) > 0 {
			return true
		}
	}
	return false
}
