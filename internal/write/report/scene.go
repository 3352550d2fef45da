package report

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/write/chart"
	"github.com/pitplan/pitplan/internal/write/spatial"
	"github.com/pitplan/pitplan/mine"
)

// Mine is the input that a report speaks of.
type Mine struct {
	Problem *mine.Problem
	Site    *site.Site
	// Phases is nil when the plan has none.
	Phases *site.Labels
}

// scene is what the maps' script reads. Each []byte holds a number for every
// cell of the window, compressed.
type scene struct {
	Axes  [3]sceneAxis `json:"axes"`
	North *[2]float64  `json:"north"`
	// Unit is that of the axes' sizes.
	Unit string `json:"unit"`
	stepWords
	Steps int `json:"steps"`
	// StepColours are those of the last steps. Earlier ones remove nothing.
	StepColours  []string      `json:"stepColours"`
	Destinations []namedColour `json:"destinations"`
	// Rock is 1 where there is a block.
	Rock   []byte     `json:"rock"`
	Shades []shade    `json:"shades"`
	Digs   []sceneDig `json:"digs"`
	// Opening is the dig that is shown first.
	Opening int `json:"opening"`
}

// stepWords name the steps of a dig, on the slider and in the key.
type stepWords struct {
	Step  string `json:"step"`
	UpTo  string `json:"upTo"`
	Later string `json:"later"`
	// Labels, if there are any, follow the steps' numbers.
	Labels []string `json:"labels,omitempty"`
}

func (m Mine) periodWords() stepWords {
	return stepWords{Step: "Period", UpTo: "End of period", Later: "Mined later", Labels: m.Site.Calendar.Labels(m.Problem.Periods)}
}

type namedColour struct {
	Name   string `json:"name"`
	Colour string `json:"colour"`
}

type sceneDig struct {
	Name string `json:"name"`
	// Steps has two bytes for each cell, the low one first.
	Steps        []byte `json:"steps"`
	Destinations []byte `json:"destinations"`
	// Faults are the x, y, z and period, from 1, of violations.
	Faults [][4]int `json:"faults"`
}

// maxFaults is the number of violations marked on the maps for each schedule. Any more are thinned evenly.
const maxFaults = 10000

// namedDig is one of the digs that the maps can show.
type namedDig struct {
	spatial.Dig
	name       string
	violations []Violation
}

// placed is a block and the window's cell that shows it.
type placed struct{ block, cell int32 }

// sceneBuilder packs numbers of blocks into the cells of a window.
type sceneBuilder struct {
	Mine
	window
	blocks []placed
	packer *zlib.Writer
}

// maps returns the section with the maps, which is empty for a mine without coordinates.
func (m Mine) maps(title string, words stepWords, digs ...namedDig) section {
	if m.Site.Grid == nil || len(digs) == 0 {
		return section{}
	}
	b := sceneBuilder{Mine: m, window: newWindow(m.Site, each(digs, func(d namedDig) spatial.Dig { return d.Dig }))}
	b.packer, _ = zlib.NewWriterLevel(nil, zlib.BestSpeed) // fails only for an unknown level
	b.blocks = make([]placed, 0, min(m.Problem.Blocks(), b.cells()))
	for block := range m.Problem.Blocks() {
		if m.Problem.IsAir(block) {
			continue
		}
		if place, exact := b.nearest(m.Site.Index(block)); exact {
			b.blocks = append(b.blocks, placed{int32(block), int32(b.cell(place))})
		}
	}
	s := section{ID: "maps", Title: title, Scene: b.scene(words, digs)}
	s.Intro = "The plan cuts one bench, and the sections the whole sequence. The 3-D view shows the ground as it stands, coloured by the last block taken from each spot."
	if b.thinned() {
		s.Notes = []string{fmt.Sprintf("To stay quick, the maps show one block in every %d × %d × %d. All figures count every block.", b.stride[0], b.stride[1], b.stride[2])}
	}
	return s
}

func (b *sceneBuilder) scene(words stepWords, digs []namedDig) *scene {
	grid := b.Site.Grid
	s := &scene{North: north(grid), Unit: "m", stepWords: words, Steps: 1, Shades: b.shades(), Destinations: []namedColour{}}
	if grid.Indexed && grid.Size == [3]float64{1, 1, 1} {
		s.Unit = "blocks"
	}
	for axis := range s.Axes {
		s.Axes[axis] = b.axis(grid, axis)
	}
	s.Rock = b.pack(func(int) int { return 1 })
	first := math.MaxUint16
	for _, dig := range digs {
		for _, at := range b.blocks {
			if step := int(dig.Step[at.block]); step > 0 {
				first = min(first, step)
			}
		}
		s.Steps = min(max(s.Steps, dig.Steps()), math.MaxUint16)
		s.Digs = append(s.Digs, b.dig(dig))
	}
	s.StepColours = stepRamp(max(s.Steps-first, 0) + 1)
	if digs[0].Destination != nil {
		for d, destination := range b.Problem.Destinations {
			s.Destinations = append(s.Destinations, namedColour{titled("destination", destination.Name), chart.Colour(d)})
		}
	}
	return s
}

func (b *sceneBuilder) dig(dig namedDig) sceneDig {
	steps := make([]byte, 2*b.cells())
	for _, at := range b.blocks {
		binary.LittleEndian.PutUint16(steps[2*at.cell:], uint16(min(dig.Step[at.block], math.MaxUint16)))
	}
	packed := sceneDig{Name: dig.name, Steps: b.compress(steps), Destinations: b.compress(nil), Faults: [][4]int{}}
	if dig.Destination != nil {
		packed.Destinations = b.pack(func(block int) int { return int(dig.Destination[block]) })
	}
	stride := len(dig.violations)/maxFaults + 1
	for i, v := range dig.violations {
		if v.Block >= 0 && v.Block < b.Problem.Blocks() && i%stride == 0 {
			at, _ := b.nearest(b.Site.Index(v.Block))
			packed.Faults = append(packed.Faults, [4]int{at[0], at[1], at[2], min(v.Period+1, dig.Steps())})
		}
	}
	return packed
}

// pack compresses one byte for each cell, which is 0 where there is no block.
func (b *sceneBuilder) pack(of func(block int) int) []byte {
	cells := make([]byte, b.cells())
	for _, at := range b.blocks {
		cells[at.cell] = byte(min(max(of(int(at.block)), 0), math.MaxUint8))
	}
	return b.compress(cells)
}

func (b *sceneBuilder) compress(data []byte) []byte {
	var packed bytes.Buffer
	b.packer.Reset(&packed)
	// Writing to memory cannot fail.
	_, _ = b.packer.Write(data)
	_ = b.packer.Close()
	return packed.Bytes()
}
