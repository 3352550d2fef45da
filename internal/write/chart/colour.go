package chart

import (
	"fmt"
	"math"
)

// Colours of the Okabe-Ito palette, which stay apart under every common kind
// of colour blindness, and two neutrals.
const (
	Blue      = "#0072b2"
	Orange    = "#e69f00"
	Green     = "#009e73"
	Purple    = "#cc79a7"
	Sky       = "#56b4e9"
	Vermilion = "#d55e00"
	Yellow    = "#f0e442"
	Grey      = "#a3aab1"
	Ink       = "#1c2530"
)

// Colour returns the colour of the i-th of several unordered things.
func Colour(i int) string {
	palette := [...]string{Blue, Orange, Green, Purple, Sky, Vermilion, Yellow, Ink}
	return palette[i%len(palette)]
}

// Ramp returns the colour at a share from 0 to 1 along the plasma scale, whose
// lightness rises steadily, so that it also reads in grey.
func Ramp(share float64) string {
	stops := [...][3]float64{
		{13, 8, 135}, {76, 2, 161}, {126, 3, 168}, {170, 35, 149}, {204, 71, 120},
		{230, 108, 92}, {248, 149, 64}, {253, 197, 39}, {240, 249, 33},
	}
	if math.IsNaN(share) {
		share = 0
	}
	at := min(max(share, 0), 1) * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	mix := func(c int) int { return int(math.Round(stops[i][c] + (at-float64(i))*(stops[i+1][c]-stops[i][c]))) }
	return fmt.Sprintf("#%02x%02x%02x", mix(0), mix(1), mix(2))
}
