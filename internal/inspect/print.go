package inspect

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/pitplan/pitplan/internal/write/output"
)

const mostRows = 30

var amount = output.Readable

func count(n int) string { return amount(float64(n)) }

func exact(numbers []float64, separator string) string {
	texts := make([]string, len(numbers))
	for i, x := range numbers {
		texts[i] = output.Number(x)
	}
	return strings.Join(texts, separator)
}

// Print writes the report for a person. It leaves the warnings to the log.
func (r *Report) Print(w io.Writer) {
	line := func(label, format string, args ...any) {
		fmt.Fprintf(w, "%-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	line("Name", "%s", r.Name)
	line("Files", "%s", strings.Join(r.Files, ", "))
	if r.Model != nil {
		r.Model.print(line)
	}
	if g := r.Grid; g != nil && g.BlockSize != nil {
		line("Grid", "%d x %d x %d cells of %s", g.Count[0], g.Count[1], g.Count[2], exact(g.BlockSize[:], " x "))
		line("Origin", "%s (lower outer corner), rotated %s degrees", exact(g.Origin[:], ", "), output.Number(*g.Rotation))
	} else if g != nil {
		line("Grid", "%d x %d x %d cells", g.Count[0], g.Count[1], g.Count[2])
	}
	line("Blocks", "%s", count(r.Blocks))
	if r.Model != nil && r.Model.Waste > 0 {
		line("Tonnes", "%s from the file, and %s of waste filled in", amount(r.Tonnes-r.Model.Waste), amount(r.Model.Waste))
	} else if r.Tonnes > 0 {
		line("Tonnes", "%s", amount(r.Tonnes))
	}
	if r.Running != nil {
		r.Running.print(line)
	}
	if r.Excluded+r.Delayed > 0 {
		line("Held back", "%s blocks excluded, %s with a later start", count(r.Excluded), count(r.Delayed))
	}
	if r.Labels != nil {
		line("Periods", "%d, from %s to %s, discounted at %s", r.Periods, r.Labels[0], r.Labels[r.Periods-1], r.discounting)
	} else {
		line("Periods", "%d, discounted at %s", r.Periods, r.discounting)
	}
	if r.Rules != nil {
		line("Rules", "%s", strings.Join(r.Rules, ", "))
	}
	if r.Overheads != "" {
		line("Overheads", "%s", r.Overheads)
	}
	for _, item := range r.Capital {
		line("Capital", "%s", item)
	}
	if r.Memory != nil {
		line("Memory", "%s", r.Memory)
	}

	tonnes := func(t float64) string {
		if r.Tonnes == 0 {
			return "-"
		}
		return amount(t)
	}
	printTable(w, "Element\tTonnes with any\tMean grade\tHighest\tContained", r.Elements, func(e Element) []string {
		return []string{e.Name, amount(e.Tonnes), amount(e.Mean) + " " + e.Unit, amount(e.Max) + " " + e.Unit, amount(e.Metal) + " " + e.MetalUnit}
	})
	printTable(w, "Rock type\tBlocks\tTonnes", r.Rocks, func(rock Rock) []string {
		return []string{rock.Name, count(rock.Blocks), tonnes(rock.Tonnes)}
	})
	printTable(w, "Best destination\tBlocks\tTonnes\tValue", r.Destinations, func(d Destination) []string {
		return []string{d.Name, count(d.Blocks), tonnes(d.Tonnes), amount(d.Value)}
	})
	printTable(w, "Limit\tMinimum\tMaximum\t", r.Limits, func(l Limit) []string {
		return []string{l.Name, span(l.Min, l.Unit), span(l.Max, l.Unit), map[bool]string{true: "soft"}[l.Soft]}
	})
}

func (m *Model) print(line func(label, format string, args ...any)) {
	line("Read as", "%s, %s rows", m.Form, count(m.Rows))
	var taken []string
	for _, column := range m.Columns {
		if strings.EqualFold(column.Name, column.Use) {
			taken = append(taken, column.Name)
		} else {
			taken = append(taken, column.Name+" as "+column.Use)
		}
	}
	if taken != nil {
		line("Columns", "%s", strings.Join(taken, ", "))
	}
	if len(m.Unused) > mostRows/2 {
		line("Not used", "%s and %d more", strings.Join(m.Unused[:mostRows/2], ", "), len(m.Unused)-mostRows/2)
	} else if len(m.Unused) > 0 {
		line("Not used", "%s", strings.Join(m.Unused, ", "))
	}
	for _, missing := range m.Missing {
		line("Missing", "%s in %s, first on line %d: %s", count(missing.Count), missing.Column, missing.FirstLine, missing.Treatment)
	}
	if m.SubBlocks {
		line("Sub-blocks", "summed into their parents")
	}
	line("Cells", "%s from the file, %s filled with waste, %s of air", count(m.Listed), count(m.Filled), count(m.Air))
	if m.Padding != [2]int{} {
		line("Padding", "%d cells on each side in x, and %d in y", m.Padding[0], m.Padding[1])
	}
}

// span gives a bound that is the same in every period once, and else its range.
func span(bounds []*float64, unit string) string {
	var given []float64
	for _, bound := range bounds {
		if bound != nil {
			given = append(given, *bound)
		}
	}
	if given == nil {
		return "-"
	}
	text := amount(slices.Min(given))
	if slices.Min(given) != slices.Max(given) {
		text += " to " + amount(slices.Max(given))
	}
	if text = strings.TrimSpace(text + " " + unit); len(given) < len(bounds) {
		text += " in " + strconv.Itoa(len(given)) + " of the periods"
	}
	return text
}

func printTable[T any](w io.Writer, heading string, rows []T, cells func(T) []string) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintln(w)
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	fmt.Fprintln(table, strings.TrimSpace(heading))
	for _, row := range rows[:min(len(rows), mostRows)] {
		fmt.Fprintln(table, strings.TrimSpace(strings.Join(cells(row), "\t")))
	}
	_ = table.Flush()
	if len(rows) > mostRows {
		fmt.Fprintf(w, "and %d more, which --json lists\n", len(rows)-mostRows)
	}
}
