package chart

import (
	"encoding/xml"
	"html/template"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/pitplan/pitplan/testdata/seeded"
)

type mark struct {
	Y      float64 `xml:"y,attr"`
	Height float64 `xml:"height,attr"`
	CY     float64 `xml:"cy,attr"`
	Text   string  `xml:",chardata"`
}

type picture struct {
	Legend []string `xml:"ul>li"`
	Bars   []mark   `xml:"svg>rect"`
	Points []mark   `xml:"svg>circle"`
	Texts  []mark   `xml:"svg>text"`
}

func parse(t rapid.TB, markup template.HTML) picture {
	t.Helper()
	var p picture
	if err := xml.Unmarshal([]byte("<figure>"+markup+"</figure>"), &p); err != nil {
		t.Fatalf("%v in %s", err, markup)
	}
	return p
}

func (p picture) text(t *testing.T, text string) mark {
	t.Helper()
	at := slices.IndexFunc(p.Texts, func(m mark) bool { return m.Text == text })
	if at < 0 {
		t.Fatalf("no text %q among %v", text, p.Texts)
	}
	return p.Texts[at]
}

func TestNumber(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0", 1234567.6: "1,234,568", -999.96: "-1,000", 100: "100", 0.456789: "0.4568", 12.5: "12.5", 3e-9: "3.00e-09", math.Inf(1): Missing,
	} {
		if got := Number(x); got != want {
			t.Errorf("Number(%v) = %q, want %q", x, got, want)
		}
	}
	if got := Fixed(-0.001, 2); got != "0.00" {
		t.Errorf("a loss that rounds to nothing is %q", got)
	}
}

func TestBarsReadTrueAgainstTheirAxis(t *testing.T) {
	p := parse(t, Plot{Y: Axis{Title: "Mined", Unit: "t"}, Categories: Counting(1), Series: []Series{
		{Values: []float64{20e6}}, {Values: []float64{-10e6}}, {Values: []float64{30e6}},
	}}.HTML())
	p.text(t, "Mined (million t)")
	const baseline = 4 // of a tick's text, below its line
	for i, span := range [][2]string{{"20", "0"}, {"0", "-10"}, {"50", "20"}} {
		top, bottom := p.text(t, span[0]).Y-baseline, p.text(t, span[1]).Y-baseline
		if bar := p.Bars[i]; math.Abs(bar.Y-top) > 0.2 || math.Abs(bar.Y+bar.Height-bottom) > 0.2 {
			t.Errorf("bar %d is %+v, want from %v to %v", i, bar, top, bottom)
		}
	}
}

func TestLinesUseTheSecondAxis(t *testing.T) {
	p := parse(t, Plot{Y2: &Axis{}, Categories: Counting(1), Series: []Series{{Values: []float64{6}}, {Style: Line, Values: []float64{300}}}}.HTML())
	if want := p.text(t, "300").Y - 4; math.Abs(p.Points[0].CY-want) > 0.2 {
		t.Errorf("the point is at %v, want %v", p.Points[0].CY, want)
	}
}

func TestAnyValuesAndNamesStayInsideTheChart(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-1e20, 1e20), rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1), math.Inf(-1)}))
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringMatching(`[<>&"'/a-z%]{1,60}`).Draw(t, "name")
		values := append(rapid.SliceOfN(number, 0, 8).Draw(t, "values"), 1)
		labels, axis := slices.Repeat([]string{name}, len(values)), Axis{Title: name, Unit: name}
		style := Style(rapid.IntRange(0, int(Minimum)).Draw(t, "style"))
		axis.Zoom = style >= Line && rapid.Bool().Draw(t, "zoom")
		plot := Plot{X: axis, Y: axis, Categories: labels, Series: []Series{{Name: name, Style: style, Values: values}}}.HTML()
		heat := HeatMap{X: axis, Y: axis, Value: axis, Columns: labels, Rows: labels[:1], Cells: [][]float64{values}}.HTML()
		if got := parse(t, plot).Legend; !slices.Equal(got, labels[:1]) {
			t.Fatalf("the legend is %q", got)
		}
		for _, markup := range []template.HTML{plot, heat} {
			if strings.Contains(string(markup), "NaN") || strings.Contains(string(markup), "Inf") {
				t.Fatalf("not a number in %s", markup)
			}
			p := parse(t, markup)
			for _, m := range append(p.Bars, p.Points...) {
				if top := m.Y + m.CY; top < 0 || top+m.Height > 260 {
					t.Fatalf("%+v is outside the axes", m)
				}
			}
		}
	})
}
