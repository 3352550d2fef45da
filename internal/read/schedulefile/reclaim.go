package schedulefile

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/read/table"
	"github.com/pitplan/pitplan/mine"
)

// ReclaimFile is the table of reclaim that is looked for beside a schedule.
const ReclaimFile = "stockpiles.csv"

// findReclaim reads the reclaim that goes with the file's destinations, if any is given.
func (r *reader) findReclaim() error {
	stockpiles := len(r.Problem.Flows) > 0
	switch {
	case r.Reclaim != "" && !stockpiles:
		return fault.Key("", "--reclaim", "the problem has no stockpiles").Fixf("remove the flag, or add them to the plan")
	case r.Reclaim != "" && !r.Routed:
		return fault.Key("", "--reclaim", "%s does not say which blocks are stockpiled", r.path).Fixf("give it a column of destinations, or remove the flag")
	case !r.Routed || !stockpiles:
		return nil
	case r.Reclaim != "":
		return r.readReclaim(r.Reclaim, r.Format)
	}
	r.Stocked = slices.ContainsFunc(r.Schedule.Parcels, func(c mine.Parcel) bool { return int(c.Destination) >= r.Rules.Piles[0].Destination }) ||
		slices.ContainsFunc(r.Rules.Piles, func(pile rules.Pile) bool { return pile.Opening() > 0 })
	if beside := Beside(r.path, ReclaimFile); beside != nil && r.Stocked {
		r.assume("Reclaim was read from %s%s.", beside[0], r.OrElse("--reclaim names another file"))
		return r.readReclaim(beside[0], table.Options{})
	}
	return nil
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
	r.Schedule.Levels = make([][]float64, len(r.Problem.Flows))
	for flow := range r.Schedule.Levels {
		r.Schedule.Levels[flow] = make([]float64, r.Problem.Periods)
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
		flow, wrong := findFlow(r.Rules.Piles, label, number)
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
	period, wrong := r.periodOf(given)
	if wrong == nil {
		r.Schedule.Levels[flow][period] += tonnes
	} else if r.Truncate && given > float64(r.Problem.Periods) {
		return nil
	}
	return wrong
}

// periodOf reads a period in a table that goes with the schedule.
func (r *reader) periodOf(given float64) (int, *fault.Error) {
	first := 1
	if given >= firstYear {
		first = r.firstPeriod
	}
	period := given - float64(first)
	if !(period >= 0 && period < float64(r.Problem.Periods)) || period != math.Trunc(period) {
		return 0, fault.New("there is no period %s", number(given)).Fixf("count from 1 to %d, or give years as the schedule does", r.Problem.Periods)
	}
	return int(period), nil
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
