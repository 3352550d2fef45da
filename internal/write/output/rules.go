package output

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/mine"
)

func hasPhases(a *rules.Applied) bool     { return a != nil && a.Problem.Groups != nil }
func hasStockpiles(a *rules.Applied) bool { return a != nil && len(a.Piles) > 0 }

// writeBenches gives a row for each period of each bench, and one without a period for what is left.
func writeBenches(w io.Writer, a *rules.Applied, s *mine.Schedule) error {
	records := [][]string{{"phase", "bench", "period", "fraction", "blocks", "tonnes"}}
	for unit, shares := range a.Shares(s) {
		bench, left := a.Benches[unit], 1.0
		add := func(period string, share float64) {
			tonnes := ""
			if a.Site.Tonnes != nil {
				tonnes = Number(share * bench.Tonnes)
			}
			records = append(records, []string{Text(a.Phases[bench.Phase]), exact(bench.Level), period, Number(share), Number(share * float64(bench.Blocks)), tonnes})
		}
		for t, share := range shares {
			if left -= share; share > 0 {
				add(strconv.Itoa(t+1), share)
			}
		}
		if left > mine.Strict().Fraction {
			add("", left)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func writeBalances(w io.Writer, a *rules.Applied, s *mine.Schedule) error {
	names := []string{"stockpile", "bin", "period", "opening", "added", "reclaimed", "closing"}
	for _, element := range a.Site.Elements {
		for _, name := range []string{"added", "reclaimed", "closing", "stated_grade", "true_grade"} {
			names = append(names, element.Name+"_"+name)
		}
	}
	records := [][]string{headings(names)}
	for _, b := range a.Balances(s) {
		// An audit reads the reclaimed tonnes back, so they are exact.
		record := []string{Text(b.Stockpile), strconv.Itoa(b.Bin), strconv.Itoa(b.Period), Number(b.Opening), Number(b.Added), exact(b.Reclaimed), Number(b.Closing)}
		for _, m := range b.Metals {
			trueGrade := ""
			if b.Opening > 0 {
				trueGrade = Number(m.TrueGrade)
			}
			record = append(record, Number(m.Added), Number(m.Reclaimed), Number(m.Closing), Number(m.StatedGrade), trueGrade)
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

func printRules(line func(label, text string), s *rules.Summary) {
	if s == nil {
		return
	}
	if effect := s.Effect(Readable); effect != "" {
		line("Rules", effect)
	}
	if k := s.Kept; k != nil {
		line("Kept", fmt.Sprintf("%s, up to period %d", k.File, k.Periods))
	}
	for _, phase := range s.Phases {
		text := fmt.Sprintf("%s: %s blocks on %d benches", phase.Name, Readable(float64(phase.Blocks)), phase.Benches)
		if phase.Tonnes > 0 {
			text = fmt.Sprintf("%s: %s t on %d benches", phase.Name, Readable(phase.Tonnes), phase.Benches)
		}
		if phase.FirstPeriod > 0 {
			text += fmt.Sprintf(", mined in periods %d to %d", phase.FirstPeriod, phase.LastPeriod)
		}
		line("Phase", text)
	}
	if s.TrueNPV != nil {
		for _, bin := range s.Bins {
			opening := ""
			if bin.Opening > 0 {
				opening = Readable(bin.Opening) + " t at the start, "
			}
			line("Stockpile", fmt.Sprintf("%s bin %d: %s%s t added, %s t reclaimed", bin.Stockpile, bin.Bin, opening, Readable(bin.Added), Readable(bin.Reclaimed)))
		}
		line("True NPV", Readable(*s.TrueNPV)+", with reclaim at true average grades in place of the stated ones")
	}
}
