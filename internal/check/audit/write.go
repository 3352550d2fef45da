package audit

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/pitplan/pitplan/internal/write/output"
	"github.com/pitplan/pitplan/mine"
)

// WriteViolations writes violations.csv, which lists every violation of every schedule.
func (r *Result) WriteViolations(w io.Writer) error {
	out := csv.NewWriter(w)
	_ = out.Write([]string{"schedule", "kind", "name", "period", "amount", "block", "x", "y", "z", "needs", "message"})
	for _, f := range r.Schedules {
		for _, v := range f.Violations {
			var period, block, needs string
			var at [3]string
			if v.Period != nil {
				period = strconv.Itoa(*v.Period)
			}
			if v.Needs != nil {
				needs = strconv.FormatInt(v.Needs.ID, 10)
			}
			if v.Block != nil {
				block = strconv.FormatInt(v.Block.ID, 10)
			}
			if v.Block != nil && v.Block.At != nil {
				at = [3]string{number(v.Block.At[0]), number(v.Block.At[1]), number(v.Block.At[2])}
			}
			_ = out.Write([]string{
				output.Text(f.File), string(v.Kind), output.Text(v.Name), period, output.Number(v.Amount), block, at[0], at[1], at[2], needs, output.Text(v.Message),
			})
		}
	}
	out.Flush()
	return out.Error()
}

// WriteComparison writes comparison.csv, which has a row for each period of each schedule.
func (r *Result) WriteComparison(w io.Writer) error {
	records := [][]string{{"rank", "schedule", "period", "cash_flow", "present_value", "loss", "descent", "working_areas"}}
	for _, f := range r.Schedules {
		for _, p := range f.Periods {
			loss := ""
			if p.Loss != nil {
				loss = output.Number(*p.Loss)
			}
			records = append(records, []string{strconv.Itoa(f.Rank), output.Text(f.File), strconv.Itoa(p.Period), output.Number(p.Cash), output.Number(p.Value), loss, optional(p.Descent), optional(p.Areas)})
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func optional(count *int) string {
	if count == nil {
		return ""
	}
	return strconv.Itoa(*count)
}

// Print tells a person what the audit found.
func (r *Result) Print(w io.Writer) {
	if len(r.Schedules) > 0 {
		r.printPeriods(w)
		r.printRanking(w)
	}
	switch {
	case r.NoSchedule && r.BoundFrom == FromCertificate:
		fmt.Fprintln(w, "Infeasible, proved again from the certificate. No schedule can meet the limits.")
	case r.BoundFrom == FromCertificate:
		fmt.Fprintf(w, "Bound %s, proved again from the certificate. No feasible schedule is worth more.\n", output.Readable(*r.Bound))
	case r.Bound != nil:
		fmt.Fprintf(w, "Bound %s. No feasible schedule is worth more.\n", output.Readable(*r.Bound))
	}
	if output.Tightened(r.Bound, r.LPBound) {
		fmt.Fprintln(w, output.Tightening(*r.LPBound))
	}
	if r.BoundScope != "" {
		fmt.Fprintln(w, r.BoundScope)
	}
	if len(r.Schedules) > 0 {
		fmt.Fprintf(w, "Fractions may be off by %g, and limits by what that explains.\n", r.Tolerance.Fraction)
	}
	for _, f := range r.Schedules {
		notes := append(append([]string{}, f.Assumptions...), f.remarks(len(r.Schedules) > 1)...)
		if len(notes) > 0 {
			fmt.Fprintf(w, "\n%s\n  %s\n", f.File, strings.Join(notes, "\n  "))
		}
	}
}

func (r *Result) printRanking(w io.Writer) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "Rank\tStatus\tNPV\tGap\tLeft behind, at most\tViolations\t  Schedule")
	for _, f := range r.Schedules {
		gap, left := "-", "-"
		if f.Gap != nil {
			gap, left = output.Percent(*f.Gap), output.Readable(*f.LeftBehind)
		}
		fmt.Fprintf(table, "%d\t%s\t%s\t%s\t%s\t%d\t  %s\n", f.Rank, f.Status, output.Readable(f.NPV), gap, left, len(f.Violations), f.File)
	}
	_ = table.Flush()
	fmt.Fprintln(w)
}

func (r *Result) printPeriods(w io.Writer) {
	lone, last := len(r.Schedules) == 1, 0
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	showsLoss := func(f *Finding) bool { return f.Periods[0].Loss != nil && (lone || f.Rank > 1) }
	fmt.Fprint(table, "Period\t")
	for _, f := range r.Schedules {
		value, loss := fmt.Sprintf("Present value, rank %d\t", f.Rank), "Behind rank 1\t"
		if lone {
			value, loss = "Present value\t", "Behind the bound\t"
		}
		if lone && output.Tightened(r.Bound, r.LPBound) {
			loss = "Behind the LP\t"
		}
		if fmt.Fprint(table, value); showsLoss(&f) {
			fmt.Fprint(table, loss)
		}
		for _, p := range f.Periods {
			if p.Value != 0 || p.Loss != nil && *p.Loss != 0 {
				last = max(last, p.Period)
			}
		}
	}
	showsWorkings := lone && r.Schedules[0].Periods[0].Descent != nil
	if showsWorkings {
		fmt.Fprint(table, "Descent\tAreas\t")
	}
	for t := range last {
		fmt.Fprintf(table, "\n%d\t", t+1)
		for _, f := range r.Schedules {
			if fmt.Fprintf(table, "%s\t", output.Readable(f.Periods[t].Value)); showsLoss(&f) {
				fmt.Fprintf(table, "%s\t", output.Readable(*f.Periods[t].Loss))
			}
			if showsWorkings {
				fmt.Fprintf(table, "%d\t%d\t", *f.Periods[t].Descent, *f.Periods[t].Areas)
			}
		}
	}
	fmt.Fprintln(table)
	_ = table.Flush()
	fmt.Fprintln(w)
}

// remarks says where a schedule loses, and lists the first violations of each rule,
// one for a block, lest one misplaced block crowd out the others.
func (f *Finding) remarks(compared bool) (lines []string) {
	var losing []string
	for _, p := range f.Periods {
		if compared && p.Loss != nil && *p.Loss > 1e-9*max(f.NPV, -f.NPV) {
			losing = append(losing, strconv.Itoa(p.Period))
		}
	}
	if losing != nil {
		lines = append(lines, "It loses to the first in these periods: "+strings.Join(losing, ", ")+".")
	}
	if f.Optimal != nil && *f.Optimal {
		lines = append(lines, "It is proved optimal.")
	}
	if f.TrueNPV != nil {
		lines = append(lines, "With reclaim at true average grades, its NPV is "+output.Readable(*f.TrueNPV)+".")
	}
	lines = slices.Concat(lines, f.tally(mine.Sliver, "slivers"), f.tally(mine.TooDeep, "too deep for their period"))
	type ruleAndBlock struct {
		rule  [2]string
		block int64
	}
	shown, told, hidden := map[[2]string]int{}, map[ruleAndBlock]bool{}, 0
	for _, v := range f.Violations {
		rule := [2]string{string(v.Kind), v.Name}
		if v.Kind == mine.UnevenGroup {
			rule[1] = "" // its name is only that of a bench
		}
		if v.Block != nil {
			if told[ruleAndBlock{rule, v.Block.ID}] {
				hidden++
				continue
			}
			told[ruleAndBlock{rule, v.Block.ID}] = true
		}
		if shown[rule]++; shown[rule] > mostShown(v.Kind) {
			hidden++
		} else {
			lines = append(lines, "- "+v.Message)
		}
	}
	if hidden > 0 {
		lines = append(lines, fmt.Sprintf("- and %d more like these, which --json and --out list", hidden))
	}
	return lines
}

// mostShown is fewer for the kinds that come in thousands, which tally sums up.
func mostShown(kind mine.ViolationKind) int {
	if kind == mine.Sliver || kind == mine.TooDeep {
		return 3
	}
	return 10
}

// tally says in one line how many blocks break the width or descent, and when. It is empty if all are listed anyway.
func (f *Finding) tally(kind mine.ViolationKind, what string) []string {
	const mostPeriods = 5
	byPeriod, blocks := map[int]int{}, map[int64]bool{}
	for _, v := range f.Violations {
		if v.Kind == kind {
			byPeriod[*v.Period]++
			blocks[v.Block.ID] = true
		}
	}
	if len(blocks) <= mostShown(kind) {
		return nil
	}
	periods := slices.Sorted(maps.Keys(byPeriod))
	slices.SortStableFunc(periods, func(a, b int) int { return byPeriod[b] - byPeriod[a] })
	var worst []string
	for _, period := range periods[:min(len(periods), mostPeriods)] {
		worst = append(worst, fmt.Sprintf("%s in period %d", output.Readable(float64(byPeriod[period])), period))
	}
	if len(periods) > mostPeriods {
		worst = append(worst, "and so on")
	}
	return []string{fmt.Sprintf("%s of its %s blocks are %s: %s.", output.Readable(float64(len(blocks))), output.Readable(float64(f.Blocks)), what, strings.Join(worst, ", "))}
}
