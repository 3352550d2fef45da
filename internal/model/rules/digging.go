package rules

import (
	"fmt"
	"math"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// Digging returns a least width, which is a length, and a greatest descent, in benches, on the
// site's grid. It is nil if neither can bind: a width of one block, or a descent of every bench.
func Digging(s *site.Site, width float64, descent int) (*mine.Digging, error) {
	switch {
	case width == 0 && descent == 0:
		return nil, nil
	case s.Grid == nil && width > 0:
		return nil, unplaced("mining.min_width")
	case s.Grid == nil:
		return nil, unplaced("mining.max_descent")
	}
	d, grid := &mine.Digging{Grid: s.Grid.Count, Cells: s.Cells, Width: [2]int{1, 1}}, s.Grid
	if descent < grid.Count[2] {
		d.Descent = descent
	}
	widest := math.Inf(1)
	for axis := range d.Width {
		// A section has no width across it, and all widths beyond the grid are alike.
		if count := grid.Count[axis]; count > 1 {
			d.Width[axis] = int(min(max(math.Ceil(width/grid.Size[axis]-1e-9), 1), float64(count+1)))
			widest = min(widest, mine.MaxWidth*grid.Size[axis])
		}
	}
	if cells := max(d.Width[0], d.Width[1]); cells > mine.MaxWidth && floorFits(d) {
		return nil, fault.Key("", "mining.min_width", "%v spans %d blocks, and the limit is %d", width, cells, mine.MaxWidth).
			Fixf("give at most %.6g, or use a model with larger blocks", widest)
	}
	if !d.HasWidth() && !d.HasDescent() {
		return nil, nil
	}
	return d, nil
}

func floorFits(d *mine.Digging) bool { return d.Width[0] <= d.Grid[0] && d.Width[1] <= d.Grid[1] }

func (a *Applied) addDigging(width float64, descent int) error {
	d, err := Digging(a.Site, width, descent)
	if d == nil {
		return err
	}
	if a.Problem.Digging, a.MaxDescent = d, d.Descent; d.HasWidth() {
		a.MinWidth = width
	}
	if size := a.Site.Grid.Size; !floorFits(d) {
		a.Warnings = append(a.Warnings, fmt.Sprintf("mining.min_width: %v is wider than the model, which is %.6g by %.6g, so nothing can be mined; lower it",
			width, size[0]*float64(d.Grid[0]), size[1]*float64(d.Grid[1])))
	}
	return nil
}

// EmptyWarning says which rules may have left a schedule empty although the plan pays without them. a may be nil.
func (a *Applied) EmptyWarning(without Baseline) string {
	if a == nil || !a.Problem.Digging.HasWidth() || !floorFits(a.Problem.Digging) || without.Bound != nil && *without.Bound <= 0 {
		return ""
	}
	return fmt.Sprintf("mining.min_width: no pit was found that pays and is %v wide within one period's limits; lower it, or raise the capacities", a.MinWidth)
}

// DiggingNames spells out the width and descent that are in force. a may be nil.
func (a *Applied) DiggingNames() (names []string) {
	if a == nil {
		return nil
	}
	d := a.Problem.Digging
	if d.HasWidth() {
		names = append(names, fmt.Sprintf("minimum width %v (%d by %d blocks)", a.MinWidth, d.Width[0], d.Width[1]))
	}
	if d.HasDescent() {
		names = append(names, "maximum descent "+benches(d.Descent))
	}
	return names
}

// Names spells out every rule that is in force.
func (a *Applied) Names() []string {
	names := a.DiggingNames()
	if a.SinkingRate > 0 {
		names = append(names, SinkingRate+" "+benches(a.SinkingRate))
	}
	if a.Phases != nil {
		names = append(names, "phases")
	}
	for _, pile := range a.Piles {
		names = append(names, "stockpile "+pile.Name)
	}
	if a.Kept != nil {
		names = append(names, a.Kept.String())
	}
	return names
}

func benches(count int) string {
	if count == 1 {
		return "1 bench"
	}
	return fmt.Sprint(count, " benches")
}
