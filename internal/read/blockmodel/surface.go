package blockmodel

// The ground that the plan gives, and the rows that lie above it.

import (
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/surface"
)

// AboveSurface says what becomes of the rows that lie wholly above model.surface.
type AboveSurface string

// By default, the barren ones are air and the others rock.
const (
	AllRock AboveSurface = "rock"
	AllAir  AboveSurface = "air"
)

// givenSurface returns the plan's surface in world coordinates, or nil.
func (l *loader) givenSurface() (*surface.Surface, error) {
	if l.SurfaceFile == "" && (l.SurfaceColumns != "" || l.SurfaceLayers != nil) {
		return nil, fault.Key("", "model.surface", "names no file, so model.surface_columns and surface_layers have no effect").Fixf("name one, or remove them")
	}
	s, low, high, err := l.readSurface(l.SurfaceFile, l.Surface, surface.Options{Columns: l.SurfaceColumns, Layers: l.SurfaceLayers})
	if s == nil || err != nil {
		return nil, err
	}
	l.Warnings = append(l.Warnings, s.Warnings...)
	if s.Gaps > 0 {
		l.Summary.Missing = append(l.Summary.Missing, Missing{Column: "surface", Count: s.Gaps, FirstLine: s.FirstGap, Treatment: "points left out"})
	}
	return s, l.checkCover(low, high)
}

// readSurface returns a level or a file's surface, or nil for neither, and its ends as shares of the model's sides.
func (l *loader) readSurface(path string, level *float64, o surface.Options) (s *surface.Surface, low, high [2]float64, err error) {
	if level != nil {
		return surface.Level(l.Elevation(*level)), low, [2]float64{1, 1}, nil
	} else if path == "" {
		return nil, low, high, nil
	}
	g, r := l.grid, turn(l.grid.Rotation)
	o.Ignore, o.Missing, o.Elevation = l.Format.Ignore, l.isMissing, l.Elevation
	o.Place = func(x, y float64) (u, v float64) {
		u, v = r.toGrid(x-g.Origin[0], y-g.Origin[1])
		return u / g.Size[0] / float64(g.NX), v / g.Size[1] / float64(g.NY)
	}
	return surface.Read(path, o)
}

// checkOverlap refuses a surface that belongs somewhere else.
func (l *loader) checkOverlap(path string, low, high [2]float64) error {
	if max(low[0], low[1]) > 1 || min(high[0], high[1]) < 0 {
		return fault.At(path, 0, "has no points over the model, which starts at (%s, %s)", plain(l.grid.Origin[0]), plain(l.grid.Origin[1])).
			Fixf("give the surface in the model's world coordinates")
	}
	return nil
}

func (l *loader) checkCover(low, high [2]float64) error {
	g := l.grid
	if err := l.checkOverlap(l.SurfaceFile, low, high); err != nil {
		return err
	}
	if max(low[0], low[1]) > 0.25+0.5/float64(min(g.NX, g.NY)) || min(high[0], high[1]) < 0.75-0.5/float64(min(g.NX, g.NY)) {
		l.warn("model.surface covers only part of the model; the rest takes the height of its nearest points")
	}
	return nil
}

// heightsOf returns the height of each column in benches, and whether the surface covers it. Both are nil without one.
func heightsOf(s *surface.Surface, g Grid) (heights []float64, covered []bool) {
	if s == nil {
		return nil, nil
	}
	heights, covered = make([]float64, g.NX*g.NY), make([]bool, g.NX*g.NY)
	for column := range heights {
		centre := g.Centre(column)
		heights[column], covered[column] = s.Height(centre[0], centre[1])
		heights[column] = (heights[column] - g.Origin[2]) / g.Size[2]
	}
	return heights, covered
}

// clearAbove makes air of rows whose block lies wholly above the surface. A
// height that was only carried on from the surface's edge removes nothing.
func (l *loader) clearAbove(heights []float64, covered []bool) error {
	if heights == nil {
		return nil
	}
	graded := slices.ContainsFunc(l.Fields, func(f Field) bool { return f.Kind == Grade || f.Kind == Value })
	var cleared, kept []int
	rock, farAbove := 0, map[int32]bool{}
	for row, cell := range l.cellOf {
		if !l.isRock(row) {
			continue
		}
		column := int(cell) % len(heights)
		switch gap := float64(int(cell)/len(heights)) - heights[column]; {
		case gap < -sliver:
			rock++
		case covered[column] && (l.AboveSurface == AllAir || l.AboveSurface != AllRock && graded && l.isBarren(row)):
			cleared = append(cleared, row)
		default:
			if kept = append(kept, row); gap >= 0.5 {
				farAbove[cell] = true
			}
		}
	}
	if kept != nil {
		l.warn("%d rows lie wholly above model.surface, the first on line %d, and were kept as rock (%d of the file's blocks lie above it by half a bench or more); "+
			"check the surface, or set model.above_surface = %q if what it covers is mined out", len(kept), l.table.Line(kept[0]), len(farAbove), AllAir)
	}
	if cleared == nil {
		return nil
	} else if rock+len(kept) == 0 {
		return fault.Key("", "model.surface", "lies below every block of the model").Fixf("give it in the model's elevations")
	}
	if l.AboveSurface != AllAir {
		l.warn("%d barren rows lie wholly above model.surface, the first on line %d, and were taken as air; earlier releases mined them as waste, "+
			"which model.above_surface = %q restores", len(cleared), l.table.Line(cleared[0]), AllRock)
	}
	l.makeAir(cleared)
	return nil
}

// isBarren reports a row without a grade or a gain.
func (l *loader) isBarren(row int) bool {
	for i, field := range l.Fields {
		if field.Kind == Grade || field.Kind == Value {
			if x := l.fields[i].Numbers[row]; x > 0 && !l.isMissing(x) {
				return false
			}
		}
	}
	return true
}

// makeAir takes from rows their weight and their value, either of which would make them rock.
func (l *loader) makeAir(rows []int) {
	for i, field := range l.Fields {
		if field.Kind == Value {
			l.fields[i].Numbers = slices.Clone(l.fields[i].Numbers) // another Field may share it
			for _, row := range rows {
				l.fields[i].Numbers[row] = 0
			}
		}
	}
	for _, row := range rows {
		l.weight[row] = 0
	}
}
