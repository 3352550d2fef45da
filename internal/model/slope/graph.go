package slope

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/read/table"
	"github.com/pitplan/pitplan/upc"
)

// minAngle is the flattest wall accepted. It also catches angles in radians.
const minAngle = 5

// patternBudget bounds the time to find the patterns and the memory to lay them out.
const patternBudget = 1 << 30

// Graph returns the precedence between the model's cells. Each cell follows the
// pattern of its own slope, so a wall bends where it passes into another zone.
// Its faults name a key but no file.
func Graph(m *blockmodel.Model, o Options) (*upc.Graph, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	g := m.Grid
	slopes, slopeOf, err := o.assign(m)
	if err != nil {
		return nil, err
	}
	benches := max(g.NZ-1, 1)
	if o.Benches > 0 {
		benches = min(benches, o.Benches)
	}
	patterns := make([][]upc.Offset, len(slopes))
	for i, s := range slopes {
		if patterns[i] = pattern(g, s, benches, patternBudget/len(slopes)); patterns[i] == nil {
			return nil, fault.Key("", "slopes.benches", "a pattern of %d benches at %g degrees is too large for this grid", benches, s.flattest()).
				Fixf("set a shorter one, such as benches = %d", min(12, benches/2+1))
		}
	}
	return upc.NewGrid(g.NX, g.NY, g.NZ, patterns, slopeOf)
}

func (o Options) check() error {
	if o.Benches < 0 {
		return fault.Key("", "slopes.benches", "%d is negative", o.Benches).Fixf("leave it out for the full height")
	}
	slopes := slices.Collect(maps.Values(o.Zones))
	for _, band := range o.Bands {
		slopes = append(slopes, band.Slope)
	}
	if len(o.Default) > 0 || len(slopes) == 0 {
		slopes = append(slopes, o.Default)
	}
	for _, s := range slopes {
		if err := s.check(); err != nil {
			return err
		}
	}
	return nil
}

func (s Slope) check() error {
	if len(s) == 0 {
		return fault.Key("", "slopes", "a slope has no angle").Fixf("give one in degrees, such as angle = 45")
	}
	s = s.sorted()
	for i, b := range s {
		switch {
		case !(b.Angle >= minAngle && b.Angle <= 90):
			return fault.Key("", "slopes", "%g is not a wall angle", b.Angle).
				Fixf("give degrees from the horizontal, from %d to 90", minAngle)
		case math.IsNaN(b.Azimuth):
			return fault.Key("", "slopes", "an azimuth is not a number").Fixf("give degrees clockwise from north")
		case i > 0 && b.Azimuth == s[i-1].Azimuth:
			return fault.Key("", "slopes", "azimuth %g has two angles, %g and %g", b.Azimuth, s[i-1].Angle, b.Angle).
				Fixf("keep one; 0 and 360 are the same direction")
		}
	}
	return nil
}

// palette numbers the distinct slopes in use.
type palette []Slope

const unassigned = math.MaxUint8

func (p *palette) number(s Slope) uint8 {
	if len(s) == 0 {
		return unassigned
	}
	s = s.sorted()
	i := slices.IndexFunc(*p, func(known Slope) bool { return slices.Equal(known, s) })
	if i < 0 {
		i, *p = len(*p), append(*p, s)
	}
	return uint8(min(i, upc.MaxPatterns))
}

// assign returns the distinct slopes and, unless there is one, each cell's.
func (o Options) assign(m *blockmodel.Model) ([]Slope, []uint8, error) {
	if len(o.Zones) == 0 && len(o.Bands) == 0 {
		return []Slope{o.Default}, nil, nil
	}
	var slopes palette
	slopeOf := o.byDepth(m, &slopes)
	zones := m.Labels(o.ZoneColumn, blockmodel.Zone)
	if len(o.Zones) > 0 {
		ofZone, err := o.byZone(zones, &slopes)
		if err != nil {
			return nil, nil, err
		}
		for cell, zone := range zones.Codes {
			if ofZone[zone] != unassigned {
				slopeOf[cell] = ofZone[zone]
			}
		}
	}
	if len(slopes) > upc.MaxPatterns {
		return nil, nil, fault.Key("", "slopes", "there are %d different slopes, and at most %d are supported", len(slopes), upc.MaxPatterns).
			Fixf("merge zones with similar angles")
	}
	if cell := slices.Index(slopeOf, unassigned); cell >= 0 {
		what := "the top of the model has"
		if len(o.Zones) > 0 {
			what = "zone \"" + zones.Names[zones.Codes[cell]] + "\" has"
		}
		return nil, nil, fault.Key("", "slopes", "%s no slope", what).Fixf("give it one, or set slopes.angle as the default")
	}
	return slopes, slopeOf, nil
}

// byDepth gives each cell the slope of the band that holds its centre. Air
// counts as being at the surface.
func (o Options) byDepth(m *blockmodel.Model, slopes *palette) []uint8 {
	g := m.Grid
	bands := slices.SortedStableFunc(slices.Values(o.Bands), func(a, b Band) int { return cmp.Compare(a.Depth, b.Depth) })
	ofBench := make([]uint8, g.NZ) // by benches below the surface
	for bench := range ofBench {
		s := o.Default
		for _, band := range bands {
			if band.Depth <= (float64(bench)+0.5)*g.Size[2] {
				s = band.Slope
			}
		}
		ofBench[bench] = slopes.number(s)
	}
	ground := m.Ground()
	slopeOf := make([]uint8, 0, g.Cells())
	for z := range int32(g.NZ) {
		for _, top := range ground {
			slopeOf = append(slopeOf, ofBench[max(top-1-z, 0)])
		}
	}
	return slopeOf
}

func (o Options) byZone(zones blockmodel.Labels, slopes *palette) ([]uint8, error) {
	if zones.Codes == nil {
		return nil, fault.Key("", "slopes", "slopes by zone need a column of zones").Fixf("name a column of the model")
	}
	ofZone := slices.Repeat([]uint8{unassigned}, len(zones.Names))
	for _, name := range slices.Sorted(maps.Keys(o.Zones)) {
		zone := slices.IndexFunc(zones.Names, func(known string) bool { return strings.EqualFold(known, name) })
		if zone < 0 { // a plan may spell a workbook's code as it is stored
			zone = slices.Index(zones.Names, table.Shown(name))
		}
		if zone < 0 {
			return nil, fault.Key("", "slopes", "column %q has no zone %q", o.ZoneColumn, name).
				Fixf("%s", fault.Hint(name, zones.Names[:min(len(zones.Names), 30)]))
		}
		ofZone[zone] = slopes.number(o.Zones[name])
	}
	return ofZone, nil
}
