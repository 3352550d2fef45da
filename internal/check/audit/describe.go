package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
)

// describer puts violations in the user's terms.
type describer struct {
	*config.Job
	evaluation *mine.Evaluation
	// last is each unit's last period with any mining, or -1.
	last []int32
	// sample is one block of each group.
	sample []int
}

// describe lists the violations by period, with the limits first within each.
func describe(job *config.Job, s *mine.Schedule, e *mine.Evaluation) []Violation {
	list := make([]Violation, 0, len(e.Violations))
	if e.Feasible() {
		return list
	}
	p := job.Problem
	d := describer{Job: job, evaluation: e, last: slices.Repeat([]int32{-1}, p.Units())}
	for _, c := range s.Parcels {
		if unit := d.unit(int(c.Block)); unit >= 0 && c.Fraction > 0 {
			d.last[unit] = max(d.last[unit], c.Period)
		}
	}
	if p.Groups != nil {
		d.sample = make([]int, p.Units())
		for block, group := range p.Groups.Of {
			if group != mine.NoGroup {
				d.sample[group] = block
			}
		}
	}
	sorted := slices.Clone(e.Violations)
	slices.SortStableFunc(sorted, func(a, b mine.Violation) int {
		return cmp.Or(cmp.Compare(a.Period, b.Period), cmp.Compare(a.Block, b.Block))
	})
	for _, v := range sorted {
		told := Violation{Kind: v.Kind, Name: v.Name, Amount: v.Amount, TrueGrades: v.TrueGrades, Message: d.message(v)}
		if v.Kind == mine.BrokenRule && p.Groups != nil {
			v.Block, v.Needs = d.sample[v.Block], d.sample[v.Needs]
		}
		if told.Block, told.Needs = d.block(v.Block), d.block(v.Needs); v.Period != mine.NoPeriod || v.Block >= 0 {
			told.Period = new(v.Period + 1)
		}
		list = append(list, told)
	}
	return list
}

func (d *describer) unit(block int) int {
	if d.Problem.Groups != nil {
		return int(d.Problem.Groups.Of[block])
	}
	return block
}

func (d *describer) block(index int) *Block {
	if index < 0 {
		return nil
	}
	b := &Block{Index: index, ID: int64(index)}
	if d.Site.Grid != nil {
		b.At = new(d.Site.Coordinates(index))
	}
	return b
}

func (d *describer) blockName(index int) string {
	var place []string
	if id := d.Site.ID(index); id != "" {
		place = append(place, "id "+id)
	}
	if grid := d.Site.Grid; grid != nil {
		for axis, x := range d.Site.Coordinates(index) {
			place = append(place, grid.Names[axis]+" "+number(x))
		}
	}
	if place == nil {
		return "block " + strconv.Itoa(index)
	}
	return fmt.Sprintf("block %d (%s)", index, strings.Join(place, ", "))
}

func (d *describer) unitName(unit int) string {
	if d.Problem.Groups != nil {
		return d.Problem.Groups.Names[unit]
	}
	return d.blockName(unit)
}

func (d *describer) message(v mine.Violation) string {
	period := v.Period + 1
	switch v.Kind {
	case mine.BrokenLimit:
		return d.limitMessage(v)
	case mine.BadPurchase:
		return purchaseMessage(v)
	case mine.BrokenRule:
		return fmt.Sprintf("%s: %s is started in period %d, %s", v.Name, d.unitName(v.Block), period, d.wait(v, d.unitName(v.Needs), v.Needs))
	case mine.BrokenSlope:
		return fmt.Sprintf("slope: %s is mined in period %d, %s", d.blockName(v.Block), period, d.wait(v, d.blockName(v.Needs), d.unit(v.Needs)))
	case mine.Sliver:
		return fmt.Sprintf("width: %s is a sliver in period %d: it touches no floor of %d by %d blocks that is worked then",
			d.blockName(v.Block), period, d.Problem.Digging.Width[0], d.Problem.Digging.Width[1])
	case mine.TooDeep:
		return fmt.Sprintf("descent: period %d goes down %v benches, from %s to %s, and the most is %d",
			period, v.Amount, d.blockName(v.Needs), d.blockName(v.Block), d.Problem.Digging.Descent)
	case mine.NotWhole:
		return fmt.Sprintf("the fractions of %s, mined in period %d, sum to %.6g and not to 1", d.blockName(v.Block), period, v.Amount)
	case mine.TwoPeriods:
		return fmt.Sprintf("%s is mined in period %d and again in period %d", d.blockName(v.Block), period, period+int(v.Amount))
	case mine.BarredDestination:
		return fmt.Sprintf("%s is sent to %s in period %d, and may not go there", d.blockName(v.Block), v.Name, period)
	case mine.UnevenGroup:
		return fmt.Sprintf("%s is not mined pro rata: in period %d the fraction of %s differs by %.6g from that of %s",
			v.Name, period, d.blockName(v.Block), v.Amount, d.blockName(v.Needs))
	case mine.TooLate:
		if v.Unmined {
			return fmt.Sprintf("%s must be mined by period %d, and is never finished", d.blockName(v.Block), period)
		}
		return fmt.Sprintf("%s must be mined by period %d, and is finished in period %d", d.blockName(v.Block), period, period+int(v.Amount))
	case mine.TooEarly:
		why := fmt.Sprintf("its earliest is %d", period+int(v.Amount))
		if d.unit(v.Block) < 0 {
			why = "it lies in no phase"
		} else if d.Problem.FirstPeriod(v.Block) == d.Problem.Periods {
			why = "it is excluded"
		} else if d.Rules != nil && d.Rules.Kept != nil && v.Period < d.Rules.Kept.Periods {
			why = "the kept schedule does not mine it then"
		}
		return fmt.Sprintf("%s is mined in period %d, but %s", d.blockName(v.Block), period, why)
	}
	if v.Block < 0 {
		return fmt.Sprintf("%s in period %d: %s t is negative, or more than can ever be reclaimed", v.Name, period, output.Readable(v.Amount))
	}
	if v.Period >= 0 && v.Period < d.Problem.Periods {
		return fmt.Sprintf("%s has a negative fraction in period %d", d.blockName(v.Block), period)
	}
	return fmt.Sprintf("%s is mined in period %d, but the periods are 1 to %d", d.blockName(v.Block), period, d.Problem.Periods)
}

// wait says what something should have waited for.
func (d *describer) wait(v mine.Violation, name string, unit int) string {
	if v.Unmined || unit < 0 {
		return "but it needs " + name + ", which is never finished"
	}
	periods := "periods"
	if v.Amount == 1 {
		periods = "period"
	}
	return fmt.Sprintf("%v %s too soon: it needs %s, which is finished in period %d", v.Amount, periods, name, d.last[unit]+1)
}

func (d *describer) limitMessage(v mine.Violation) string {
	row, unit := &d.Problem.Rows[v.Row], ""
	subject := row.Name
	if row.Period != mine.NoPeriod {
		subject += fmt.Sprintf(" in period %d", row.Period+1)
	}
	totals := d.evaluation.Totals
	if v.TrueGrades {
		subject, totals = subject+", with reclaim at true average grades", d.evaluation.TrueTotals
	}
	if d.Rules != nil {
		unit = d.Rules.RowUnits[row.Name]
	}
	amount := func(x float64) string { return strings.TrimSpace(output.Readable(x) + " " + unit) }
	switch {
	case unit == "":
	case strings.HasSuffix(row.Name, rules.BalanceSuffix):
		return fmt.Sprintf("%s: %s more has been reclaimed than was stocked in earlier periods", subject, amount(v.Amount))
	case strings.HasSuffix(row.Name, rules.GradeSuffix):
		return fmt.Sprintf("%s: what has been stocked holds %s too little metal for the bin's reclaim_grade", subject, amount(v.Amount))
	}
	opening := d.Rules.OpeningIn(v.Row)
	low, high := row.Min+opening, row.Max+opening
	value := high + v.Amount
	if v.Amount < 0 {
		value = low + v.Amount
	}
	for _, limit := range d.Site.AllLimits() {
		if !slices.Contains(limit.Rows, v.Row) {
			continue
		}
		if own, defined := limit.Value(totals, row.Period); defined {
			value, low, high, unit = own, limit.Min[max(row.Period, 0)], limit.Max[max(row.Period, 0)], limit.Unit
		} else {
			unit = limit.RowUnit
		}
	}
	side, limit := "over the maximum", high
	if v.Amount < 0 {
		side, limit = "under the minimum", low
	}
	text := fmt.Sprintf("%s: %s is %s %s of %s", subject, amount(value), amount(math.Abs(value-limit)), side, amount(limit))
	if limit != 0 {
		text += fmt.Sprintf(" (%.3g%%)", 100*math.Abs(value/limit-1))
	}
	return text
}

// number gives every digit, as in a coordinate.
func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
