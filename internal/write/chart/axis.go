package chart

import (
	"math"
	"strings"
)

// Axis names what is measured along one side of a chart.
type Axis struct {
	Title, Unit string
	// Zoom lets the axis leave out zero. It is wrong for bars.
	Zoom bool
}

// Label returns the title with its unit, in the given magnitude such as "million".
func (a Axis) Label(magnitude string) string {
	if unit := strings.TrimSpace(magnitude + " " + a.Unit); unit != "" {
		return a.Title + " (" + unit + ")"
	}
	return a.Title
}

// fit shortens a label to so many letters. Its unit is never what gives way.
func fit(label string, letters int) string {
	at := strings.LastIndex(label, " (")
	if at < 0 {
		return shorten(label, letters)
	}
	return shorten(label[:at], max(letters-len(label[at:]), 12)) + label[at:]
}

// extent is the range of the finite numbers that it has been shown.
type extent struct {
	low, high float64
	any       bool
}

func (e *extent) include(x float64) {
	// Beyond this size, the width of the range could overflow.
	if !(math.Abs(x) < 1e300) {
		return
	}
	if !e.any {
		*e = extent{x, x, true}
	}
	e.low, e.high = min(e.low, x), max(e.high, x)
}

// scale maps values to pixels, between round ticks.
type scale struct {
	low, step float64
	intervals int
	from, to  float64
	divisor   float64
	label     string
}

func newScale(axis Axis, e extent, from, to float64) scale {
	if !axis.Zoom || !e.any {
		e.include(0)
	}
	size := max(-e.low, e.high)
	switch {
	case size < 1e-12:
		e.low, e.high, size = 0, 1, 1
	case e.high-e.low < size*1e-9:
		e.low, e.high = e.low-size/20, e.high+size/20
	}
	step := roundStep((e.high - e.low) / 6)
	// The slack keeps rounding noise at a limit from adding an empty interval.
	first, last := math.Floor(e.low/step+1e-4), math.Ceil(e.high/step-1e-4)
	divisor, magnitude := Magnitude(size)
	return scale{first * step, step, int(last - first), from, to, divisor, axis.Label(magnitude)}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that reaches x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x*(1-1e-6) {
			return factor * power
		}
	}
	return 10 * power
}

func (s scale) pixel(x float64) float64 {
	return s.from + (x-s.low)/(s.step*float64(s.intervals))*(s.to-s.from)
}

func (s scale) tick(i int) (pixel float64, text string) {
	x := s.low + float64(i)*s.step
	decimals := max(int(math.Ceil(-math.Log10(s.step/s.divisor)-1e-9)), 0)
	return s.pixel(x), Fixed(x/s.divisor, decimals)
}
