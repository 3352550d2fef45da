package shells

import (
	"math"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// line is a value of base + slope*t, for a parameter t. No slope is negative.
type line struct{ base, slope float64 }

// family is a closure problem for every value of the parameter. A block is worth
// the highest of its lines, one for each way of treating it.
type family struct {
	scale float64
	graph *upc.Graph
	width int // lines per block
	fill  func(block int, lines []line)
}

func revenueFamily(p *mine.Problem, s *site.Site) family {
	f := family{graph: p.Precedence, width: len(p.Destinations)}
	if s.Revenue == nil {
		// The factor keeps net values in order, so the best destination stays the best.
		values := pit.Values(p)
		f.width, f.fill = 1, func(block int, lines []line) {
			if lines[0] = (line{base: values[block]}); values[block] > 0 {
				lines[0] = line{slope: values[block]}
			}
		}
		return f.scaled(pit.NewScaling(p, values, values, MaxFactor))
	}
	f.fill = func(block int, lines []line) {
		for d := range lines {
			switch revenue, cost := s.Split(p, block, d); {
			case p.IsAir(block):
				lines[d] = line{}
			case !p.Allows(block, d):
				lines[d] = line{base: math.Inf(-1)}
			case revenue < 0:
				// Scaling a net charge would shrink pits as the factor rose, so it counts as a cost.
				lines[d] = line{base: revenue - cost}
			default:
				lines[d] = line{-cost, revenue}
			}
		}
	}
	low, high, lines := make([]float64, p.Blocks()), make([]float64, p.Blocks()), make([]line, f.width)
	for block := range high {
		f.fill(block, lines)
		low[block], high[block] = highest(lines, 0).base, highest(lines, MaxFactor).at(MaxFactor)
	}
	return f.scaled(pit.NewScaling(p, low, high, 1))
}

// volumeFamily charges each block ceiling*(1-t). No block pays at the ceiling.
func volumeFamily(p *mine.Problem) (f family, ceiling float64) {
	values := pit.Values(p)
	for _, value := range values {
		ceiling = max(ceiling, value)
	}
	if ceiling > 0 {
		// A power of ten keeps the charges short decimals.
		ceiling = math.Pow10(int(math.Floor(math.Log10(ceiling))) + 1)
	}
	low := make([]float64, len(values))
	for block, value := range values {
		if !p.IsAir(block) {
			low[block] = value - ceiling
		}
	}
	f = family{graph: p.Precedence, width: 1, fill: func(block int, lines []line) {
		if lines[0] = (line{}); !p.IsAir(block) {
			lines[0] = line{low[block], ceiling}
		}
	}}
	return f.scaled(pit.NewScaling(p, low, values, 1)), ceiling
}

// scaled returns the family with its scale set, and its blocked blocks worth nothing.
func (f family) scaled(s pit.Scaling) family {
	f.scale = s.Scale
	if fill := f.fill; s.Blocked != nil {
		f.fill = func(block int, lines []line) {
			if fill(block, lines); s.Blocked[block] {
				clear(lines)
			}
		}
	}
	return f
}

func (l line) at(t float64) float64 { return l.base + float64(l.slope*t) } // unfused, so that every processor agrees

func highest(lines []line, t float64) line {
	best := lines[0]
	for _, l := range lines[1:] {
		if l.at(t) > best.at(t) {
			best = l
		}
	}
	return best
}

// weigher gives weights at one tick. They never fall as the tick rises.
type weigher struct{ base, slope float64 }

func (f *family) at(tick int64) weigher {
	// In this order the product is exact for a short decimal.
	return weigher{base: f.scale, slope: float64(tick) * f.scale / ticksPerUnit}
}

func (w weigher) weigh(lines []line) int64 {
	best := math.Inf(-1)
	for _, l := range lines {
		// The conversions forbid a fused multiply-add, which only some processors have.
		if value := float64(l.base*w.base) + float64(l.slope*w.slope); value > best {
			best = value
		}
	}
	return pit.Round(best)
}
