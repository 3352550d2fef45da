// Package slope turns wall angles into the precedence graph of a grid.
package slope

import (
	"cmp"
	"math"
	"slices"
)

// Bearing is the wall angle in one direction, both in degrees. The azimuth runs
// clockwise from true north, and points from a block to the wall above it.
type Bearing struct{ Azimuth, Angle float64 }

// Slope is a wall angle by azimuth, interpolated linearly around the compass.
type Slope []Bearing

// Constant returns the slope with one angle in every direction.
func Constant(angle float64) Slope { return Slope{{0, angle}} }

// Band gives the slope from a depth below the surface down to the next band.
type Band struct {
	Depth float64
	Slope Slope
}

// Options describes the walls. A cell takes its zone's slope if Zones has it,
// else that of its depth band, else Default.
type Options struct {
	Default    Slope
	ZoneColumn string           // a blockmodel.Zone field of the model
	Zones      map[string]Slope // by the column's text, in any letter case
	Bands      []Band
	Benches    int // the height of the pattern; 0 is the model's full height
}

// Flattest returns the smallest angle anywhere.
func (o Options) Flattest() float64 {
	angle := o.Default.flattest()
	for _, s := range o.Zones {
		angle = min(angle, s.flattest())
	}
	for _, band := range o.Bands {
		angle = min(angle, band.Slope.flattest())
	}
	return angle
}

func (s Slope) flattest() float64 {
	angle := 90.0
	for _, b := range s {
		angle = min(angle, b.Angle)
	}
	return angle
}

func compass(azimuth float64) float64 { return azimuth - 360*math.Floor(azimuth/360) }

// sorted returns the bearings in order of azimuth, from 0 to under 360.
func (s Slope) sorted() Slope {
	s = slices.Clone(s)
	for i := range s {
		s[i].Azimuth = compass(s[i].Azimuth)
	}
	slices.SortFunc(s, func(a, b Bearing) int { return cmp.Compare(a.Azimuth, b.Azimuth) })
	return slices.Compact(s)
}

// at returns the angle of a sorted slope at an azimuth.
func (s Slope) at(azimuth float64) float64 {
	if len(s) == 1 {
		return s[0].Angle
	}
	azimuth = compass(azimuth)
	next, _ := slices.BinarySearchFunc(s, azimuth, func(b Bearing, a float64) int { return cmp.Compare(b.Azimuth, a) })
	from, to := s[(next+len(s)-1)%len(s)], s[next%len(s)]
	return from.Angle + (to.Angle-from.Angle)*compass(azimuth-from.Azimuth)/compass(to.Azimuth-from.Azimuth)
}
