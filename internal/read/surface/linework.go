package surface

// Heights between contours and breaklines.
//
// Nearest vertices all lie on one contour, and so give terraces. Here, straight profiles are laid
// through a place instead, and each is interpolated between the first line on either side.
// Every profile is exact on a plane, none crosses a line, and their mean never leaves the range
// of the lines around the place. Short, steep profiles count most, as they follow the fall line.

import "math"

// profiles are eight bearings, in whole numbers so that no platform's sine is needed.
var profiles = [...]point{{1, 0}, {5, 2}, {1, 1}, {2, 5}, {0, 1}, {-2, 5}, {-1, 1}, {-5, 2}}

// levelWeight gives a level profile the weight of a 3% slope, so that berms and floors have a height.
const levelWeight = 1e-3

type linework struct {
	*index
	// spots holds, for each spot height, how far it lies above what the lines alone give.
	spots cloud
}

func newLinework(segments []shape, spots []point) *linework {
	l := &linework{index: newIndex(segments)}
	for i, spot := range spots {
		z, _ := l.across(spot)
		spots[i][2] -= z
	}
	l.spots = newCloud(spots)
	return l
}

func (l *linework) across(at point) (z float64, covered bool) {
	base, squared := l.nearest(at)
	if squared < touching {
		return base, true
	}
	var rise, total float64
	for _, step := range profiles {
		z1, ahead := l.cast(at, step)
		z2, behind := l.cast(at, minus(point{}, step))
		if math.IsInf(ahead+behind, 1) {
			continue
		}
		slope := (z2 - z1) / (ahead + behind)
		weight := (slope*slope/dot(step, step) + levelWeight) / (float64(ahead*behind*dot(step, step)) + touching)
		rise, total = rise+float64(weight*(mix(z1, z2, ahead/(ahead+behind))-base)), total+weight
	}
	if total == 0 {
		return base, false
	}
	return base + rise/total, true
}

// height adds the spot heights that no line hides. Their effect fades to nothing at the lines.
func (l *linework) height(at point) (z float64, covered bool) {
	z, covered = l.across(at)
	var seen neighbours
	count := 0
	for i, spot := range l.spots.nearest(at) {
		if seen[i].squared = math.Inf(1); math.IsInf(spot.squared, 1) {
			continue
		}
		if _, steps := l.cast(at, minus(spot.point, at)); steps >= 1 {
			seen[count] = spot
			count++
		}
	}
	if count == 0 {
		return z, covered
	}
	_, squared := l.nearest(at)
	toLine, toSpot := math.Sqrt(squared), math.Sqrt(seen[0].squared)
	return z + seen.mean()*toLine/(toLine+toSpot+touching), covered
}
