package site

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/internal/portable"
	"github.com/pitplan/pitplan/mine"
)

// Timing is when, within its period, cash is counted.
type Timing string

// The timings. The zero value means Start.
const (
	Start  Timing = "start"
	Middle Timing = "middle"
	End    Timing = "end"
)

// share is how much of the period has passed by then.
func (t Timing) share() float64 { return map[Timing]float64{Middle: 0.5, End: 1}[t] }

// Calendar places the periods in time. In the zero value each is one unit long,
// and is discounted from its start at the Problem's rate.
type Calendar struct {
	// Years is each period's length. If it is nil, rates are per period and not per year.
	Years []float64
	// Rates is the discount rate during each period.
	Rates []float64
	At    Timing
	// FirstYear is the year at whose start the first period begins, or 0 if periods are only numbered.
	FirstYear int
}

// Length returns the length of a period, in years or else in periods.
func (c *Calendar) Length(period int) float64 {
	if c.Years == nil {
		return 1
	}
	return c.Years[period]
}

// Begins returns the time from the start of the plan to the start of a period.
func (c *Calendar) Begins(period int) (time float64) {
	for t := range period {
		time += c.Length(t)
	}
	return time
}

// CashTime returns the time from the start of the plan at which a period's cash is counted.
func (c *Calendar) CashTime(period int) float64 {
	return c.Begins(period) + c.At.share()*c.Length(period)
}

// Unit names what times are counted in.
func (c *Calendar) Unit() string {
	if c.Years == nil {
		return "period"
	}
	return "year"
}

// Yearly reports whether each period is one named year.
func (c *Calendar) Yearly() bool {
	return c.FirstYear != 0 && !slices.ContainsFunc(c.Years, func(years float64) bool { return years != 1 })
}

// Discount gives the problem its discounts. Where one rate says it all, the
// problem gets just that, and so has the hash that it has without a calendar.
func (c *Calendar) Discount(p *mine.Problem) {
	growth := func(t int, share float64) float64 { return portable.Pow(1+c.Rates[t], float64(share*c.Length(t))) }
	plain := c.At.share() == 0
	for t, rate := range c.Rates {
		plain = plain && rate == c.Rates[0] && c.Length(t) == 1
	}
	if plain {
		p.DiscountRate, p.Discounts = c.Rates[0], nil
		return
	}
	p.DiscountRate, p.Discounts = growth(p.Periods-1, 1)-1, make([]float64, p.Periods)
	opening, before := 1.0, 1.0
	for t := range p.Discounts {
		before = min(opening/growth(t, c.At.share()), before) // rounding must not make it rise
		p.Discounts[t], opening = before, opening/growth(t, 1)
	}
}

// Discounting says in words how the problem is discounted, as in "10% a year, at the end of each period".
func (c *Calendar) Discounting(p *mine.Problem) string {
	percent := func(rate float64) string { return strconv.FormatFloat(100*rate, 'g', 6, 64) + "%" }
	text := percent(p.DiscountRate)
	if c.Rates != nil {
		if text = percent(slices.Min(c.Rates)); slices.Min(c.Rates) != slices.Max(c.Rates) {
			text += " to " + percent(slices.Max(c.Rates))
		}
	}
	if c.Years != nil {
		text += " a year"
	}
	if c.At.share() > 0 {
		text += fmt.Sprintf(", at the %s of each period", c.At)
	}
	return text
}

// Labels names the periods, as in 2027, 2027 Q3 or 2031-2035. It returns nil without a FirstYear.
func (c *Calendar) Labels(periods int) (labels []string) {
	for t := 0; t < periods && c.FirstYear != 0; t++ {
		labels = append(labels, label(float64(c.FirstYear)+c.Begins(t), c.Length(t)))
	}
	return labels
}

// calendarSlack, in years, lets months be written as 0.0833.
const calendarSlack = 0.01

func label(begins, years float64) string {
	year := math.Floor(begins + calendarSlack)
	near := func(x, y float64) bool { return math.Abs(x-y) < calendarSlack }
	for _, part := range []struct {
		years  float64
		format string
	}{{0.5, "%.0f H%.0f"}, {0.25, "%.0f Q%.0f"}, {1.0 / 12, "%.0f M%02.0f"}} {
		if before := math.Round((begins - year) / part.years); near(years, part.years) && near(begins, year+before*part.years) {
			return fmt.Sprintf(part.format, year, before+1)
		}
	}
	switch whole := math.Round(years); {
	case whole < 1 || !near(years, whole) || !near(begins, year):
		return strconv.FormatFloat(begins, 'f', 2, 64)
	case whole > 1:
		return fmt.Sprintf("%.0f-%.0f", year, year+whole-1)
	}
	return strconv.Itoa(int(year))
}
