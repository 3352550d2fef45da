package report

import (
	"encoding/hex"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/internal/write/chart"
)

// shade colours the maps by something that blocks hold, such as a grade.
type shade struct {
	Name string     `json:"name"`
	Key  []keyEntry `json:"key"`
	// None describes class 0. The others count through the colours of the Key.
	None    string `json:"none"`
	Classes []byte `json:"classes"`
}

type keyEntry struct {
	Before  string   `json:"before"`
	Colours []string `json:"colours"`
	After   string   `json:"after"`
}

const (
	rampClasses = 12
	// maxGrades and maxLabels limit the elements and the rock types or phases that get colours.
	maxGrades = 4
	maxLabels = 8
)

// mapRamp returns n colours from dark to light. It leaves out both ends of
// the scale, which do not take the shading of a wall well.
func mapRamp(n int) []string {
	return each(tabulate(n, func(i int) float64 { return 0.05 + 0.84*float64(i+1)/float64(n) }), chart.Ramp)
}

// mostBanded is the most steps that are told apart one by one. More would only make stripes.
const mostBanded = 40

// stepRamp is mapRamp with every second colour paler, so that neighbouring steps differ in lightness as well as hue.
func stepRamp(n int) []string {
	colours := mapRamp(n)
	for i := 1; i < n && n <= mostBanded; i += 2 {
		rgb, _ := hex.DecodeString(colours[i][1:]) // the ramp's colours are all #rrggbb
		for k := range rgb {
			rgb[k] += (255 - rgb[k]) / 5 * 2
		}
		colours[i] = "#" + hex.EncodeToString(rgb)
	}
	return colours
}

func (b *sceneBuilder) shades() []shade {
	var shades []shade
	for e, element := range b.Site.Elements[:min(len(b.Site.Elements), maxGrades)] {
		axis := chart.Axis{Title: element.Name + " grade", Unit: element.GradeUnit}
		shades = append(shades, b.ramp(axis, "Barren", func(block int) float64 { return b.Site.Grade(block, e) }))
	}
	value := func(block int) float64 { _, best := pit.Best(b.Problem, block); return best }
	shades = append(shades, b.ramp(chart.Axis{Title: "Block value", Unit: money}, "Does not pay", value))
	if b.Phases != nil {
		shades = append(shades, b.labelled("Phase", b.Phases))
	}
	if b.Site.Rock != nil {
		shades = append(shades, b.labelled("Rock type", b.Site.Rock))
	}
	return shades
}

// ramp spreads its colours from 0 to a value that few blocks pass, so that one
// rich block does not make all others look alike.
func (b *sceneBuilder) ramp(axis chart.Axis, none string, of func(block int) float64) shade {
	var sample []float64
	// An odd stride keeps the sample from following a column of the grid.
	for i := 0; i < len(b.blocks); i += len(b.blocks)/8000 | 1 {
		if value := of(int(b.blocks[i].block)); value > 0 {
			sample = append(sample, value)
		}
	}
	top := 1.0
	if len(sample) > 0 {
		slices.Sort(sample)
		top = sample[len(sample)*98/100]
	}
	entry := keyEntry{Before: axis.Label("") + ": 0", Colours: mapRamp(rampClasses), After: amount(top) + " or more"}
	classes := b.pack(func(block int) int { return int(math.Ceil(min(max(of(block)/top, 0), 1) * rampClasses)) })
	return shade{axis.Title, []keyEntry{entry}, none, classes}
}

func (b *sceneBuilder) labelled(name string, labels *site.Labels) shade {
	s := shade{Name: name, Key: []keyEntry{}, None: "Other"}
	for i, label := range labels.Names[:min(len(labels.Names), maxLabels)] {
		s.Key = append(s.Key, keyEntry{Colours: []string{chart.Colour(i)}, After: titled(strings.ToLower(name), label)})
	}
	s.Classes = b.pack(func(block int) int {
		if label := int(labels.Of[block]); label < maxLabels {
			return label + 1
		}
		return 0
	})
	return s
}
