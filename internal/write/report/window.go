package report

import (
	"math"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/write/spatial"
)

// These keep the page small and quick, however large the mine.
const (
	maxCells   = 4 << 20
	maxPerAxis = 500
)

// window is the part of the grid that the maps show: the pit and some ground
// around it. In a very large one, only every stride-th cell along an axis is shown.
type window struct {
	first, stride, count [3]int
}

func newWindow(s *site.Site, digs []spatial.Dig) window {
	low, high := s.Grid.Count, [3]int{-1, -1, -1}
	for _, dig := range digs {
		for block, step := range dig.Step {
			if step == 0 {
				continue
			}
			for axis, i := range s.Index(block) {
				low[axis], high[axis] = min(low[axis], i), max(high[axis], i)
			}
		}
	}
	w := window{stride: [3]int{1, 1, 1}, count: s.Grid.Count}
	if high[0] >= 0 {
		high[2] = s.Grid.Count[2] - 1
		for axis := range 3 {
			margin := 2 + (high[axis]-low[axis])/12
			w.first[axis] = max(low[axis]-margin, 0)
			w.count[axis] = min(high[axis]+1+margin, s.Grid.Count[axis]) - w.first[axis]
		}
	}
	span := w.count
	for {
		longest := 0
		for axis := range 3 {
			w.count[axis] = (span[axis]-1)/w.stride[axis] + 1
			if w.count[axis] > w.count[longest] {
				longest = axis
			}
		}
		if w.count[longest] <= maxPerAxis && w.cells()*max(len(digs)/2, 1) <= maxCells {
			return w
		}
		w.stride[longest] += 1 + w.stride[longest]/8
	}
}

func (w window) cells() int { return w.count[0] * w.count[1] * w.count[2] }

func (w window) thinned() bool { return w.stride != [3]int{1, 1, 1} }

// nearest returns the shown place that is nearest to a grid index, and whether it is that very cell.
func (w window) nearest(index [3]int) (place [3]int, exact bool) {
	exact = true
	for axis, i := range index {
		place[axis] = min(max((i-w.first[axis])/w.stride[axis], 0), w.count[axis]-1)
		exact = exact && w.first[axis]+place[axis]*w.stride[axis] == i
	}
	return place, exact
}

func (w window) cell(place [3]int) int { return place[0] + w.count[0]*(place[1]+w.count[1]*place[2]) }

// sceneAxis tells the script how to label one axis of the window.
type sceneAxis struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	Count int    `json:"count"`
	// Size is a shown cell's length. First is the first cell's coordinate, and Step that to the next.
	Size  float64 `json:"size"`
	First float64 `json:"first"`
	Step  float64 `json:"step"`
}

// axis uses the user's own coordinate where the grid runs along it, and else
// the distance from the grid's edge.
func (w window) axis(g *site.Grid, axis int) sceneAxis {
	first, stride := float64(w.first[axis]), float64(w.stride[axis])
	a := sceneAxis{Count: w.count[axis], Size: g.Size[axis] * stride}
	step, unit := g.Step[axis][axis], "m"
	switch {
	case g.Indexed:
		unit = "block index"
		fallthrough
	case math.Abs(math.Abs(step)-g.Size[axis]) < 1e-9*g.Size[axis]:
		a.Name, a.First, a.Step = g.Names[axis], g.Origin[axis]+first*step, stride*step
	default:
		a.Name, a.First, a.Step = "rotated "+"xyz"[axis:axis+1], (first+0.5)*g.Size[axis], a.Size
	}
	a.Title = a.Name + " (" + unit + ")"
	return a
}

// north returns its direction along the grid's x and y, or nil if only indices are known.
func north(g *site.Grid) *[2]float64 {
	if g.Indexed {
		return nil
	}
	return &[2]float64{g.Step[0][1] / g.Size[0], g.Step[1][1] / g.Size[1]}
}
