// Package chart draws the report's charts as inline SVG, so that they need no
// script and stay sharp in print. The report's style sheet dresses their classes.
package chart

import (
	"html/template"
	"slices"
	"strconv"
)

// Style is the way in which a series is drawn.
type Style int

// The styles. Lines differ in dash as well as colour, for print in grey.
const (
	// Stacked bars stand on each other.
	Stacked Style = iota
	// Grouped bars stand side by side.
	Grouped
	// Line joins marked points.
	Line
	// Dashed is a Line with dashes and hollow marks.
	Dashed
	// Maximum and Minimum are levels across each category.
	Maximum
	Minimum
)

// Series is one set of values. Those that are not finite are left out.
type Series struct {
	Name   string
	Style  Style
	Colour string
	Values []float64
	// Unlisted keeps the series out of the legend.
	Unlisted bool
}

// Plot is a chart of series over categories, such as periods, or over numbers.
type Plot struct {
	X, Y Axis
	// Y2, if not nil, is a second axis on the right, which the lines then use.
	Y2 *Axis
	// Categories label the values. Without them, At places the values on a
	// numeric axis, and only lines can be drawn.
	Categories []string
	At         []float64
	Series     []Series
	// Dates says that crowded Categories are to be thinned out, and never shortened.
	Dates bool
	// Wide suits the full width of the page, not half of it.
	Wide bool
}

// Counting returns the categories "1" to n.
func Counting(n int) []string {
	labels := make([]string, n)
	for i := range labels {
		labels[i] = strconv.Itoa(i + 1)
	}
	return labels
}

// HTML returns the legend and the chart.
func (p Plot) HTML() template.HTML {
	width, height := 540.0, 300.0
	if p.Wide {
		width = 1112
	}
	c := plotter{Plot: p, frame: frame{68, 10, width - 22, height - 48}}
	left, right := p.extents()
	c.y = newScale(p.Y, left, c.bottom, c.top)
	c.lineY = c.y
	if p.Y2 != nil {
		c.right = width - 68
		c.lineY = newScale(*p.Y2, right, c.bottom, c.top)
	}
	c.legend()
	c.open(width, height, c.y.label+" by "+p.X.Title)
	c.axes()
	c.bars()
	for _, s := range p.Series {
		switch s.Style {
		case Line, Dashed:
			c.curve(s)
		case Maximum, Minimum:
			c.levels(s)
		case Stacked, Grouped:
		}
	}
	return c.close()
}

// stack holds the tops of the bars above zero and below it, by category.
type stack map[int][2]float64

// add returns the value on which a new bar stands.
func (s stack) add(category int, value float64) (base float64) {
	tops, side := s[category], 0
	if value < 0 {
		side = 1
	}
	base = tops[side]
	tops[side] += value
	s[category] = tops
	return base
}

func (p Plot) onRight(s Series) bool { return p.Y2 != nil && (s.Style == Line || s.Style == Dashed) }

func (p Plot) extents() (left, right extent) {
	tops := stack{}
	for _, s := range p.Series {
		for i, value := range s.Values {
			if s.Style == Stacked && finite(value) {
				value += tops.add(i, value)
			}
			if p.onRight(s) {
				right.include(value)
			} else {
				left.include(value)
			}
		}
	}
	return left, right
}

type plotter struct {
	Plot
	drawing
	frame
	x, y, lineY scale
}

func (c *plotter) slot() float64 { return (c.right - c.left) / float64(max(len(c.Categories), 1)) }

func (c *plotter) centre(i int) float64 {
	if c.At != nil {
		return c.x.pixel(c.At[i])
	}
	return c.left + (float64(i)+0.5)*c.slot()
}

func (c *plotter) tip(s Series, i int) string {
	var place string
	if c.At != nil {
		place = Number(c.At[i])
	} else {
		place = c.Categories[i]
	}
	unit := c.Y.Unit
	if c.onRight(s) {
		unit = c.Y2.Unit
	}
	return s.Name + ", " + c.X.Title + " " + place + ": " + Number(s.Values[i]) + " " + unit
}

func (s Style) class() string {
	return [...]string{"bar", "bar", "solid", "dashed", "maximum", "minimum"}[s]
}

func (c *plotter) legend() {
	c.put(`<ul class="legend">`)
	for _, s := range c.Series {
		if s.Unlisted || !slices.ContainsFunc(s.Values, finite) {
			continue
		}
		c.put(`<li><svg viewBox="0 0 24 12" aria-hidden="true"><path class="%s" stroke="%s" d="M0 6H24"/></svg>%s</li>`, s.Style.class(), s.Colour, s.Name)
	}
	c.put(`</ul>`)
}

func (c *plotter) axes() {
	for i := 0; i <= c.y.intervals; i++ {
		y, text := c.y.tick(i)
		c.line("grid", c.left, y, c.right, y)
		c.text(c.left-7, y+4, "end", text)
	}
	if c.Y2 != nil {
		for i := 0; i <= c.lineY.intervals; i++ {
			y, text := c.lineY.tick(i)
			c.line("axis", c.right, y, c.right+4, y)
			c.text(c.right+7, y+4, "start", text)
		}
		c.uprightTitle(c.frame, c.right+62, c.lineY.label)
	}
	base := min(max(c.y.pixel(0), c.top), c.bottom)
	c.line("axis", c.left, base, c.right, base)
	if c.At == nil {
		c.categories(c.frame, c.Categories, c.Dates)
		c.titles(c.frame, c.X.Label(""), c.y.label)
		return
	}
	var e extent
	for _, x := range c.At {
		e.include(x)
	}
	c.x = newScale(c.X, e, c.left, c.right)
	for i := 0; i <= c.x.intervals; i++ {
		x, text := c.x.tick(i)
		c.line("axis", x, c.bottom, x, c.bottom+4)
		c.text(x, c.bottom+18, "middle", text)
	}
	c.titles(c.frame, c.x.label, c.y.label)
}

func (c *plotter) bars() {
	groups, group := 0, 0
	for _, s := range c.Series {
		if s.Style == Grouped {
			groups++
		}
	}
	tops, full := stack{}, min(c.slot()*0.76, 64*float64(max(groups, 1)))
	for _, s := range c.Series {
		if s.Style != Stacked && s.Style != Grouped {
			continue
		}
		width, offset := full, 0.0
		if s.Style == Grouped {
			width = full / float64(groups)
			offset = width * float64(group)
			group++
		}
		for i, value := range s.Values {
			if !finite(value) || value == 0 {
				continue
			}
			base := 0.0
			if s.Style == Stacked {
				base = tops.add(i, value)
			}
			from, to := c.y.pixel(base), c.y.pixel(base+value)
			c.box(c.centre(i)-full/2+offset, min(from, to), width, max(from-to, to-from), s.Colour, c.tip(s, i))
		}
	}
}

func (c *plotter) curve(s Series) {
	c.put(`<path class="%s" stroke="%s" d="`, s.Style.class(), s.Colour)
	command := 'M'
	for i, value := range s.Values {
		if !finite(value) {
			command = 'M'
			continue
		}
		c.put("%c%.1f %.1f", command, c.centre(i), c.lineY.pixel(value))
		command = 'L'
	}
	c.put(`"/>`)
	radius, fill := 3.0, s.Colour
	if len(s.Values) > 40 {
		radius = 1.2
	}
	if s.Style == Dashed {
		fill = "#fff"
	}
	for i, value := range s.Values {
		if finite(value) {
			c.put(`<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s" stroke="%s"><title>%s</title></circle>`,
				c.centre(i), c.lineY.pixel(value), radius, fill, s.Colour, c.tip(s, i))
		}
	}
}

func (c *plotter) levels(s Series) {
	c.put(`<path class="%s" stroke="%s" d="`, s.Style.class(), s.Colour)
	for i, value := range s.Values {
		if !finite(value) {
			continue
		}
		if i == 0 || value != s.Values[i-1] {
			c.put("M%.1f %.1f", c.centre(i)-c.slot()/2, c.y.pixel(value))
		}
		c.put("H%.1f", c.centre(i)+c.slot()/2)
	}
	c.put(`"/>`)
}
