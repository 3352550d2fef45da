package output

import (
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/solve/shells"
)

// ShellsSummary is the summary.json of nested pits.
type ShellsSummary struct {
	Format int    `json:"format"`
	Status string `json:"status"`
	Name   string `json:"name"`
	// Value and Blocks are those of the last and largest pit.
	Value   float64 `json:"value"`
	Blocks  int     `json:"blocks"`
	Seconds float64 `json:"seconds"`
	// Metals names the entries of each row's Metal.
	Metals   []Metal      `json:"metals,omitempty"`
	Shells   []shells.Row `json:"shells"`
	Warnings []string     `json:"warnings,omitempty"`
}

// Metal is an element and the unit that it is counted in.
type Metal struct {
	Name string `json:"name"`
	Unit string `json:"unit"`
}

// SummarizeShells tabulates the nest, and returns its summary as of now.
func SummarizeShells(job *config.Job, nest *shells.Nest, begun time.Time) *ShellsSummary {
	s := &ShellsSummary{
		Format: Format, Status: "optimal", Name: job.Problem.Name,
		Shells: shells.Table(job.Problem, job.Site, nest), Warnings: withEdgeWarning(job, inAnyShell(nest)),
	}
	if last := len(s.Shells) - 1; last >= 0 {
		s.Value, s.Blocks = s.Shells[last].Value, s.Shells[last].Blocks
	}
	for _, element := range job.Site.Elements {
		s.Metals = append(s.Metals, Metal{element.Name, element.MetalUnit})
	}
	s.Seconds = SecondsSince(begun)
	return s
}

func inAnyShell(nest *shells.Nest) []bool {
	mined := make([]bool, len(nest.Shell))
	for block, shell := range nest.Shell {
		mined[block] = shell > 0
	}
	return mined
}

// Columns returns the pit-by-pit table, as pits.csv has it.
func (s *ShellsSummary) Columns() []Column {
	var columns []Column
	add := func(name, unit string, of func(shells.Row) float64) {
		values := make([]float64, len(s.Shells))
		for i, row := range s.Shells {
			values[i] = of(row)
		}
		columns = append(columns, Column{Name: name, Unit: unit, Values: values})
	}
	var first shells.Row
	if len(s.Shells) > 0 {
		first = s.Shells[0]
	}
	add("shell", "", func(r shells.Row) float64 { return float64(r.Shell) })
	if first.Penalty != nil {
		add("penalty", "", func(r shells.Row) float64 { return *r.Penalty })
	} else {
		add("factor", "", func(r shells.Row) float64 { return *r.Factor })
	}
	add("blocks", "", func(r shells.Row) float64 { return float64(r.Blocks) })
	if first.Tonnage != nil {
		add("tonnes", "", func(r shells.Row) float64 { return r.Tonnes })
		add("ore tonnes", "", func(r shells.Row) float64 { return r.Ore })
		add("waste tonnes", "", func(r shells.Row) float64 { return r.Waste })
		add("strip ratio", "", func(r shells.Row) float64 { return r.Waste / r.Ore })
		for e, metal := range s.Metals {
			add(metal.Name+" "+metal.Unit, "", func(r shells.Row) float64 { return r.Metal[e] })
		}
	}
	add("value", "", func(r shells.Row) float64 { return r.Value })
	add("best npv", "", func(r shells.Row) float64 { return r.BestNPV })
	add("worst npv", "", func(r shells.Row) float64 { return r.WorstNPV })
	return columns
}

// PrintShells shows the pit-by-pit table. A long one is thinned to fit a few screens.
func PrintShells(w io.Writer, s *ShellsSummary) {
	const most = 100
	if s.Blocks == 0 {
		fmt.Fprintln(w, "No pit pays.")
		return
	}
	columns := slices.DeleteFunc(s.Columns(), func(c Column) bool { return c.Name == "waste tonnes" })
	table := tabwriter.NewWriter(w, 0, 0, 0, ' ', tabwriter.AlignRight)
	for _, column := range columns {
		fmt.Fprintf(table, "  %s\t", column.Name)
	}
	shown := min(len(s.Shells), most)
	for i := range shown {
		fmt.Fprintln(table)
		row := int(math.Round(float64(i*(len(s.Shells)-1)) / float64(max(shown-1, 1))))
		for k, column := range columns {
			text := Number(column.Values[row])
			if k != 1 { // a factor keeps every digit, so that it can be asked for again
				text = cell(column.Values, row)
			}
			fmt.Fprintf(table, "  %s\t", text)
		}
	}
	fmt.Fprintln(table)
	_ = table.Flush()
	if shown < len(s.Shells) {
		fmt.Fprintf(w, "\nThese are %d of %s pits. --out and --json give them all.\n", shown, Readable(float64(len(s.Shells))))
	}
}

// WriteShells writes each block's shell, the pit-by-pit table and the summary into the folder.
func WriteShells(dir string, job *config.Job, nest *shells.Nest, s *ShellsSummary, formats Formats) error {
	return ShellsLayout.Replace(dir, job.Files, func(f Draft) error { return writeShells(f, job, nest, s, formats) })
}

func writeShells(f Draft, job *config.Job, nest *shells.Nest, s *ShellsSummary, formats Formats) error {
	shell := field{"shell", func(r *row) { r.whole(int(nest.Shell[r.Block])) }}
	if err := f.Write(shellsFile, func(w io.Writer) error { return writePitBlocks(w, job, inAnyShell(nest), shell) }); err != nil {
		return err
	}
	if err := f.Write(pitsFile, func(w io.Writer) error { return WriteCSV(w, s.Columns()) }); err != nil {
		return err
	}
	if err := writeShellViews(f, job, nest, s, formats); err != nil {
		return err
	}
	return f.WriteJSON(SummaryFile, s)
}
