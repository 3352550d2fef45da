package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/pitplan/pitplan/internal/write/chart"
	"github.com/pitplan/pitplan/internal/write/spatial"
)

// Shells is a set of nested pits.
type Shells struct {
	Mine
	// Shell is by block: the first pit that holds it, from 1, or 0 for none.
	Shell []int32
	// ByCharge says that the pits come from a charge per block, and not from revenue factors.
	ByCharge bool
	// Pits run from the smallest to the largest.
	Pits     []Pit
	Warnings []string
}

// Pit is one of the nested pits, with all that lies inside it.
type Pit struct {
	// Factor is the revenue factor, or the charge per block.
	Factor, Blocks, Ore, Waste float64
	// Metal is by element.
	Metal []float64
	// Value is undiscounted. Best and Worst are the NPVs of mining shell by shell and bench by bench.
	Value, Best, Worst float64
}

// maxPits is the number of pits that the chart and the table show.
const maxPits = 100

// Write writes the report of the shells.
func (s *Shells) Write(w io.Writer) error {
	p := page{Kind: "nested pits", Name: s.Problem.Name, Warnings: s.Warnings}
	if s.empty() < 0 {
		p.Verdict = "No pit pays at any " + s.parameter() + " that was tried."
		return p.write(w)
	}
	shown := s.shown(s.judge(&p))
	maps := s.maps("The shells", stepWords{Step: "Shell", UpTo: "Up to shell", Later: "In a larger shell"}, namedDig{Dig: spatial.Dig{Step: s.Shell}})
	p.add(s.pitByPit(shown), maps, s.list(shown))
	return p.write(w)
}

func (s *Shells) parameter() string {
	if s.ByCharge {
		return "charge per block"
	}
	return "revenue factor"
}

// empty returns the number of pits before the first that holds a block, or -1 if none does.
func (s *Shells) empty() int {
	return slices.IndexFunc(s.Pits, func(pit Pit) bool { return pit.Blocks > 0 })
}

// peak returns the smallest pit at which the figure is highest, or -1 if it does not exist.
func (s *Shells) peak(of func(Pit) float64) int {
	best := -1
	for i, pit := range s.Pits {
		if exists(of(pit)) && (best < 0 || of(pit) > of(s.Pits[best])) {
			best = i
		}
	}
	return best
}

// judge returns the pits that it names.
func (s *Shells) judge(p *page) (named []int) {
	p.Facts = []fact{{Label: "Nested pits", Text: chart.Number(float64(len(s.Pits))),
		Note: s.parameter() + " " + chart.Number(s.Pits[0].Factor) + " to " + chart.Number(s.Pits[len(s.Pits)-1].Factor)}}
	for _, figure := range []struct {
		label, key string
		of         func(Pit) float64
	}{
		{"Highest undiscounted value", "value", func(pit Pit) float64 { return pit.Value }},
		{"Highest best-case NPV", "best_npv", func(pit Pit) float64 { return pit.Best }},
		{"Highest worst-case NPV", "worst_npv", func(pit Pit) float64 { return pit.Worst }},
	} {
		if at := s.peak(figure.of); at >= 0 {
			note := fmt.Sprintf("pit %d, %s %s", at+1, s.parameter(), chart.Number(s.Pits[at].Factor))
			p.Facts = append(p.Facts, fact{figure.label, chart.Number(figure.of(s.Pits[at])), note, fmt.Sprintf("shells.%d.%s", at, figure.key)})
			named = append(named, at)
		}
	}
	p.Verdict = fmt.Sprintf("Pit %d has the highest undiscounted value, %s.", named[0]+1, amount(s.Pits[named[0]].Value))
	if len(named) == 3 {
		p.Verdict += fmt.Sprintf(" With discounting, the best choice is pit %d if shells are mined one after another, and pit %d if whole benches are.", named[1]+1, named[2]+1)
	}
	return named
}

// shown returns the pits that are not empty or, of very many, the named ones and an even spread of the others.
func (s *Shells) shown(named []int) []int {
	first := s.empty()
	n := min(len(s.Pits)-first, maxPits)
	for i := range n {
		named = append(named, first+i*(len(s.Pits)-first-1)/max(n-1, 1))
	}
	slices.Sort(named)
	return slices.Compact(named)
}

func (s *Shells) column(shown []int, of func(Pit) float64) []float64 {
	return each(shown, func(i int) float64 { return of(s.Pits[i]) })
}

func pitNumbers(shown []int) []string {
	return each(shown, func(i int) string { return fmt.Sprint(i + 1) })
}

func (s *Shells) pitByPit(shown []int) section {
	out := section{ID: "pit-by-pit", Title: "Pit by pit"}
	out.Intro = "Each pit is the best one at its " + s.parameter() + ", and all are valued at the plan's own prices and costs."
	if exists(s.Pits[0].Best) {
		out.Intro += " The best case mines shell after shell, and the worst case each whole bench before the next. Both are guides, not feasible schedules or bounds."
	}
	plot := chart.Plot{
		X: chart.Axis{Title: "Pit"}, Categories: pitNumbers(shown), Wide: true,
		Y: chart.Axis{Title: "Inside the pit", Unit: "t"}, Y2: &chart.Axis{Title: "Value", Unit: money},
		Series: []chart.Series{
			{Name: "Ore (left axis)", Colour: chart.Sky, Values: s.column(shown, func(p Pit) float64 { return p.Ore })},
			{Name: "Waste (left axis)", Colour: chart.Grey, Values: s.column(shown, func(p Pit) float64 { return p.Waste })},
		},
	}
	if s.Site.Tonnes == nil {
		plot.Y.Unit = "blocks"
		plot.Series = []chart.Series{{Name: "Blocks (left axis)", Colour: chart.Grey, Values: s.column(shown, func(p Pit) float64 { return p.Blocks })}}
	}
	plot.Series = append(plot.Series,
		chart.Series{Name: "Undiscounted value", Style: chart.Line, Colour: chart.Ink, Values: s.column(shown, func(p Pit) float64 { return p.Value })},
		chart.Series{Name: "Best-case NPV", Style: chart.Line, Colour: chart.Blue, Values: s.column(shown, func(p Pit) float64 { return p.Best })},
		chart.Series{Name: "Worst-case NPV", Style: chart.Dashed, Colour: chart.Vermilion, Values: s.column(shown, func(p Pit) float64 { return p.Worst })})
	out.plot("Size and value of each pit", plot)
	if first := s.empty(); first > 0 {
		out.Notes = []string{fmt.Sprintf("Nothing pays at a %s of %s, so the pits up to pit %d are empty.", s.parameter(), chart.Number(s.Pits[first-1].Factor), first)}
	}
	if len(shown) < len(s.Pits)-s.empty() {
		out.Notes = append(out.Notes, fmt.Sprintf("The chart and the table show %d of the %s. pits.csv has them all.", len(shown), count(len(s.Pits), "pit")))
	}
	return out
}

func (s *Shells) list(shown []int) section {
	var t table
	add := func(title, unit, key string, of func(Pit) float64) {
		values := s.column(shown, of)
		if !slices.ContainsFunc(values, exists) {
			return
		}
		for i, cells := 0, t.numbers(title, unit, values); key != "" && i < len(cells); i++ {
			cells[i].Key = fmt.Sprintf("shells.%d.%s", shown[i], key)
		}
	}
	t.texts("Pit", pitNumbers(shown))
	if factor := func(p Pit) float64 { return p.Factor }; s.ByCharge {
		add("Charge per block", money, "penalty", factor)
	} else {
		add("Revenue factor", "", "factor", factor)
	}
	add("Blocks", "", "blocks", func(p Pit) float64 { return p.Blocks })
	if s.Site.Tonnes != nil {
		add("Ore", "t", "", func(p Pit) float64 { return p.Ore })
		add("Waste", "t", "", func(p Pit) float64 { return p.Waste })
		add("Strip ratio", "t/t", "", func(p Pit) float64 { return ratio(p.Waste, p.Ore) })
	}
	for e, element := range s.Site.Elements {
		add(element.Name+" in ore", element.MetalUnit, "", func(p Pit) float64 { return p.Metal[e] })
	}
	add("Undiscounted value", money, "value", func(p Pit) float64 { return p.Value })
	add("Best-case NPV", money, "best_npv", func(p Pit) float64 { return p.Best })
	add("Worst-case NPV", money, "worst_npv", func(p Pit) float64 { return p.Worst })
	return section{ID: "pits", Title: "The pits in figures", Tables: []table{t}}
}
