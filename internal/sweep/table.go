package sweep

import (
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/write/output"
)

// resultFormat is the version of summary.json and scenario.json.
const resultFormat = 1

// Result returns the sweep as it stands.
func (s *Sweep) Result() *Result {
	r := &Result{Format: resultFormat, Status: "complete", Hold: s.Hold, Keys: []string{}, Seconds: output.SecondsSince(s.begun)}
	if r.Name, _ = s.tree["name"].(string); r.Name == "" {
		r.Name = strings.TrimSuffix(filepath.Base(s.Plan), filepath.Ext(s.Plan))
	}
	for _, sc := range s.scenarios {
		for _, own := range sc.settings {
			if !slices.Contains(r.Keys, own.key) {
				r.Keys = append(r.Keys, own.key)
			}
		}
		r.Scenarios = append(r.Scenarios, sc.row())
	}
	if r.NPV = npvPercentiles(r.Scenarios); r.Count(Pending) > 0 {
		r.Status = "incomplete"
	}
	return r
}

// Count returns the number of scenarios that have the status.
func (r *Result) Count(status Status) int {
	count := 0
	for _, row := range r.Scenarios {
		if row.Status == status {
			count++
		}
	}
	return count
}

// WriteTable replaces the files that describe the whole sweep.
func (s *Sweep) WriteTable(r *Result) error {
	if err := s.store.create(); err != nil {
		return err
	}
	if r.Count(Pending) == 0 {
		if err := s.store.tidy(); err != nil {
			return err
		}
	}
	return output.SweepLayout.Replace(s.Dir, s.store.guard, func(draft output.Draft) error {
		if err := draft.Write(output.ScenariosFile, asCSV(r.Table())); err != nil {
			return err
		}
		if err := s.writeViews(draft, r); err != nil {
			return err
		}
		return draft.WriteJSON(output.SummaryFile, r)
	})
}

// withdrawTable removes the old table if it speaks of the scenario's result, which is about to
// be replaced. A table that cannot go costs no scenario: WriteTable meets the obstacle, and tells of it.
func (s *Sweep) withdrawTable(sc *scenario) {
	if _, err := os.Stat(s.store.folder(sc)); err == nil && len(output.SweepLayout.Earlier(s.Dir)) > 0 {
		_ = output.SweepLayout.Replace(s.Dir, s.store.guard, func(output.Draft) error { return nil })
	}
}

// Table returns the header and rows of scenarios.csv. It holds no times, so the
// same sweep gives the same table however it was run.
func (r *Result) Table() [][]Value {
	var destinations []string
	for _, row := range r.Scenarios {
		for _, d := range row.Destinations {
			if !slices.Contains(destinations, d.Name) {
				destinations = append(destinations, d.Name)
			}
		}
	}
	columns := slices.Concat([]string{"index", "scenario"}, r.Keys, []string{"status", "npv", "bound", "gap", "mine_life", "tonnes"})
	for _, name := range destinations {
		columns = append(columns, name+"_tonnes")
	}
	columns = append(columns, "binding_limits", "message", "folder")
	// Results that were stored before bounds were tightened give the table that they gave then.
	if !slices.ContainsFunc(r.Scenarios, func(row Row) bool { return row.Bound != nil && row.LPBound == nil }) {
		columns = append(columns, "lp_bound", "optimal")
		if r.Hold != "" {
			columns = append(columns, "replan_gain", "broken_limits")
		}
	}
	var header []Value
	for _, column := range columns {
		header = append(header, Value{column})
	}
	table := [][]Value{header}
	for _, row := range r.Scenarios {
		table = append(table, row.cells(r.Keys, destinations)[:len(columns)])
	}
	return table
}

func (row *Row) cells(keys, destinations []string) []Value {
	empty := Value{""}
	figure := func(number *float64) Value {
		if number == nil {
			return empty
		}
		return Value{*number}
	}
	cells := []Value{{int64(row.Index)}, {row.Name}}
	for _, key := range keys {
		value, set := row.Settings[key]
		if !set {
			value = empty
		}
		cells = append(cells, value)
	}
	life := empty
	if row.NPV != nil {
		life = Value{int64(row.MineLife)}
	}
	cells = append(cells, Value{string(row.Status)}, figure(row.NPV), figure(row.Bound), figure(row.Gap), life, figure(row.Tonnes))
	for _, name := range destinations {
		tonnes := empty
		if i := slices.IndexFunc(row.Destinations, func(d Tonnage) bool { return d.Name == name }); i >= 0 {
			tonnes = Value{row.Destinations[i].Tonnes}
		}
		cells = append(cells, tonnes)
	}
	return append(cells, Value{strings.Join(row.Binding, "; ")}, Value{row.Message}, Value{row.Folder}, figure(row.LPBound), Value{output.Verdict(row.Optimal)},
		figure(row.ReplanGain), Value{strings.Join(row.Broken, "; ")})
}

func asCSV(table [][]Value) func(io.Writer) error {
	var records [][]string
	for _, cells := range table {
		record := make([]string, len(cells))
		for i, cell := range cells {
			if number, ok := cell.Number(); ok {
				record[i] = output.Number(number)
			} else {
				record[i] = output.Text(cell.String())
			}
		}
		records = append(records, record)
	}
	return func(w io.Writer) error { return csv.NewWriter(w).WriteAll(records) }
}
