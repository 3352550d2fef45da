package report

import (
	"fmt"
	"io"
	"math"

	"github.com/pitplan/pitplan/internal/write/chart"
	"github.com/pitplan/pitplan/internal/write/spatial"
	"github.com/pitplan/pitplan/internal/write/statement"
	"github.com/pitplan/pitplan/mine"
)

// Schedule is the outcome of scheduling a mine.
type Schedule struct {
	Mine
	NPV, Bound, Gap float64
	// Optimal says that the schedule is proved to be the best. BoundScope, if not empty, says what the bound does not cover.
	Optimal    bool
	BoundScope string
	// Schedule is nil when there is no feasible one. Failure then says so in a
	// sentence, and Missed says why.
	Schedule *mine.Schedule
	Failure  string
	// Missed tells of missed limits, in sentences. Those of a feasible schedule are soft.
	Missed   []string
	MineLife int
	// Purchases tell of each capital item, in sentences without a full stop.
	Purchases []string
	// These are by period. Tonnes and StripRatio may be nil. Values are
	// present values, net of penalties, and sum to the NPV.
	Tonnes, StripRatio, Cash, Values []float64
	// Descent, in benches, and the number of working Areas are by period, and nil without coordinates.
	Descent, Areas []float64
	Destinations   []Delivery
	Limits         []Limit
	Rocks          Rocks
	Statement      *statement.Statement
	// Binding names the limits that have a shadow price, whether in Limits or not.
	Binding []string
	// Rules is nil for a plan without operating rules.
	Rules   *Rules
	History []Moment
	// Remarks tell, in sentences, how the run ended and what was checked.
	Remarks  []string
	Warnings []string
}

// Moment is the state of a run at one time.
type Moment struct{ Seconds, Bound, NPV float64 }

// Write writes the schedule's report.
func (s *Schedule) Write(w io.Writer) error {
	p := page{Kind: "schedule report", Name: s.Problem.Name, Warnings: s.Warnings, Facts: headline(s.NPV, s.Bound, s.Gap)}
	if s.Schedule == nil {
		p.Verdict, p.Failed = s.Failure, true
		p.add(section{ID: "causes", Title: "What stands in the way", Notes: s.Missed}, s.convergence())
		return p.write(w)
	}
	p.Verdict = worth("This schedule", s.NPV, s.Bound, s.Gap, s.Optimal)
	if s.BoundScope != "" {
		p.Verdict += " " + s.BoundScope
	}
	for _, purchase := range s.Purchases {
		p.Verdict += " The capital item " + purchase + "."
	}
	if s.Rules != nil && math.Abs(s.Rules.TrueNPV-s.NPV) > 1e-3*math.Abs(s.NPV) {
		p.Verdict += " With stockpiles reclaimed at their true average grades, the NPV is " + amount(s.Rules.TrueNPV) + "."
	}
	if s.Rules != nil && s.Rules.Effect != "" {
		p.Verdict += " The operating rules " + s.Rules.Effect + "."
	}
	p.Facts = append(p.Facts, s.extent()...)
	p.Facts = append(p.Facts, s.returns()...)
	if len(s.Schedule.Parcels) == 0 {
		p.Verdict += " The schedule mines nothing."
	} else {
		p.add(
			s.maps("The pit", s.periodWords(), namedDig{Dig: spatial.DigOf(s.Problem, s.Schedule)}),
			s.production(), s.grades(), s.cash(), s.binding(), s.rules(), s.workings(), s.periods(),
		)
	}
	p.add(s.convergence())
	return p.write(w)
}

// extent returns how long the mine lasts and how much it moves.
func (s *Schedule) extent() []fact {
	blocks := 0.0
	for _, to := range s.Destinations {
		blocks += sum(to.Blocks)
	}
	discount := fmt.Sprintf("of %d; discount rate %s", s.Problem.Periods, s.Site.Calendar.Discounting(s.Problem))
	mined := fact{Label: "Mined", Text: chart.Number(math.Round(blocks)), Note: "blocks"}
	if s.Tonnes != nil {
		mined.Text, mined.Note = amount(sum(s.Tonnes))+" t", count(int(math.Round(blocks)), "block")
	}
	return []fact{{Label: "Mine life", Text: count(s.MineLife, "period"), Note: discount}, mined}
}

// maxMoments is the number of points in a chart of convergence.
const maxMoments = 200

func (s *Schedule) convergence() section {
	out := section{ID: "convergence", Title: "Convergence", Notes: s.Remarks}
	var moments []Moment
	for i, moment := range s.History {
		if moment.NPV == 0 && s.NPV > 0 {
			moment.NPV = math.NaN() // mining nothing is a schedule too, but would flatten the chart
		}
		if i%(len(s.History)/maxMoments+1) == 0 || i == len(s.History)-1 {
			moments = append(moments, moment)
		}
	}
	if len(moments) < 2 || !exists(s.Bound) {
		return out
	}
	out.Intro = "The run first lowers the upper bound, and then raises the NPV of its best schedule toward it. Cuts and branching may then lower the bound again. No schedule can lie above the bound."
	clock, seconds := chart.Axis{Title: "Run time", Unit: "s"}, each(moments, func(m Moment) float64 { return m.Seconds })
	out.plot("Upper bound and best NPV", chart.Plot{X: clock, At: seconds, Y: chart.Axis{Title: "NPV", Unit: money, Zoom: true}, Series: []chart.Series{
		{Name: "Upper bound", Style: chart.Dashed, Colour: chart.Vermilion, Values: each(moments, func(m Moment) float64 { return m.Bound })},
		{Name: "Best schedule so far", Style: chart.Line, Colour: chart.Blue, Values: each(moments, func(m Moment) float64 { return m.NPV })},
	}})
	if gaps := each(moments, func(m Moment) float64 { return 100 * ratio(m.Bound-m.NPV, math.Abs(m.Bound)) }); len(existing(gaps)) > 1 {
		out.plot("Gap between the two", chart.Plot{X: clock, At: seconds, Y: chart.Axis{Title: "Gap", Unit: "%"}, Series: []chart.Series{
			{Name: "Gap, once there is a schedule", Style: chart.Line, Colour: chart.Blue, Values: gaps},
		}})
	}
	return out
}
