package audit

import (
	"cmp"
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/read/table"
	"github.com/pitplan/pitplan/internal/solve/mixing"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/schedule"
)

// complete fills in the destinations and reclaim that the file does not give,
// always in the schedule's favour.
func (r *reader) complete(ctx context.Context) (err error) {
	stockpiles := len(r.problem.Flows) > 0
	switch {
	case r.Reclaim != "" && !stockpiles:
		return fault.Key("", "--reclaim", "the problem has no stockpiles").Fixf("remove the flag, or add them to the plan")
	case r.Reclaim != "" && !r.routed:
		return fault.Key("", "--reclaim", "%s does not say which blocks are stockpiled", r.path).Fixf("give it a column of destinations, or remove the flag")
	case !r.routed:
		r.assume("The file gives no destinations, so each block was sent where it makes the NPV highest within the limits. The real NPV may be lower.")
		return r.route(ctx)
	case !stockpiles:
		return nil
	case r.Reclaim != "":
		return r.readReclaim(r.Reclaim, r.Format)
	}
	stocked := slices.ContainsFunc(r.Schedule.Parcels, func(c mine.Parcel) bool { return int(c.Destination) >= r.job.Rules.Piles[0].Destination })
	beside := filepath.Join(filepath.Dir(r.path), output.StockpilesFile)
	if _, err := os.Stat(beside); err == nil && stocked {
		r.assume("Reclaim was read from %s%s.", beside, r.orElse("--reclaim names another file"))
		return r.readReclaim(beside, table.Options{})
	}
	if stocked {
		r.assume("No reclaim was given, so the stockpiles were reclaimed in the way that makes the NPV highest within the limits%s.", r.orElse("--reclaim names a file"))
		r.Schedule = mixing.Choose(r.problem, func(p *mine.Problem) *mine.Schedule {
			levels, failure := bestReclaim(ctx, p, r.Schedule)
			err = cmp.Or(err, failure)
			return &mine.Schedule{Parcels: r.Schedule.Parcels, Levels: levels}
		})
	}
	return err
}

// route keeps the parcels outside the periods aside, for the audit to name.
func (r *reader) route(ctx context.Context) error {
	var timely, late []mine.Parcel
	for _, c := range r.Schedule.Parcels {
		if c.Period >= 0 && int(c.Period) < r.problem.Periods {
			timely = append(timely, c)
		} else {
			late = append(late, c)
		}
	}
	routed, err := schedule.Route(ctx, r.problem, &mine.Schedule{Parcels: timely})
	if err != nil {
		return err
	}
	r.Schedule = &mine.Schedule{Parcels: append(routed.Parcels, late...), Levels: routed.Levels}
	return nil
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

// readReclaim reads a table with the columns of stockpiles.csv. The stockpile
// and bin may be left out where there is only one.
func (r *reader) readReclaim(path string, format table.Options) error {
	file, err := table.Open(path, table.Options{Encoding: format.Encoding, Decimal: format.Decimal})
	if err != nil {
		return err
	}
	defer file.Close()
	r.Files = append(r.Files, path)
	wanted := []table.Want{{Index: file.Find("period", "year")}, {Index: file.Find("reclaimed", "reclaim", "tonnes")}}
	if wanted[0].Index < 0 || wanted[1].Index < 0 {
		return fault.At(path, 0, "is no table of reclaim").Fixf("give it the columns stockpile, bin, period and reclaimed")
	}
	name, bin := file.Find("stockpile"), file.Find("bin")
	if name >= 0 {
		wanted = append(wanted, table.Want{Index: name, Text: true})
	}
	if bin >= 0 {
		wanted = append(wanted, table.Want{Index: bin})
	}
	rows, err := file.Read(wanted)
	if err != nil {
		return err
	}
	r.Schedule.Levels = make([][]float64, len(r.problem.Flows))
	for flow := range r.Schedule.Levels {
		r.Schedule.Levels[flow] = make([]float64, r.problem.Periods)
	}
	if slices.ContainsFunc(rows.Columns[1].Numbers, math.IsNaN) {
		r.assume("Rows of %s without a number in column %s were taken to reclaim nothing.", path, rows.Columns[1].Name)
	}
	for row, tonnes := range rows.Columns[1].Numbers {
		if tonnes == 0 || math.IsNaN(tonnes) {
			continue
		}
		label, number := "", math.NaN()
		if name >= 0 {
			label = rows.Columns[2].Labels[rows.Columns[2].Codes[row]]
		}
		if bin >= 0 {
			number = rows.Columns[len(wanted)-1].Numbers[row]
		}
		flow, wrong := findFlow(r.job.Rules.Piles, label, number)
		if wrong == nil {
			wrong = r.addReclaim(flow, rows.Columns[0].Numbers[row], tonnes)
		}
		if wrong != nil {
			wrong.File, wrong.Line = path, rows.Line(row)
			return wrong
		}
	}
	return nil
}

func (r *reader) addReclaim(flow int, given, tonnes float64) *fault.Error {
	first := 1
	if given >= firstYear {
		first = r.firstPeriod
	}
	period := given - float64(first)
	if !(period >= 0 && period < float64(r.problem.Periods)) || period != math.Trunc(period) {
		return fault.New("there is no period %s", number(given)).Fixf("count from 1 to %d, or give years as the schedule does", r.problem.Periods)
	}
	r.Schedule.Levels[flow][int(period)] += tonnes
	return nil
}

func findFlow(piles []rules.Pile, label string, bin float64) (int, *fault.Error) {
	var names []string
	for _, pile := range piles {
		names = append(names, pile.Name)
	}
	i := matchName(label, names)
	if label == "" && len(piles) == 1 {
		i = 0
	}
	if i < 0 {
		return 0, fault.New("the plan has no stockpile %q", label).Fixf("%s", fault.Hint(label, names))
	}
	for _, candidate := range piles[i].Bins {
		if float64(candidate.Number) == bin || math.IsNaN(bin) && len(piles[i].Bins) == 1 {
			return candidate.Flow, nil
		}
	}
	return 0, fault.New("stockpile %s has no bin %s that can hold rock", names[i], number(bin)).Fixf("number its bins from 1, from the lowest grade, in a column named bin")
}
