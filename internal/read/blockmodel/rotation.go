package blockmodel

// Inferring a grid's rotation. Nearest neighbours in plan lie along one of the
// grid's axes, which gives the angle roughly. Rows that should share a line then
// give its remaining tilt, over a wider area each time.

import (
	"cmp"
	"math"
	"slices"
)

// bearing is what the rows say about their rotation.
type bearing struct {
	known   bool    // the rows lie in straight lines
	degrees float64 // from -45 to 45
	spacing float64 // between nearest neighbours; 0 if there are none
}

// sameBearing is how many degrees apart two accounts of one rotation may be.
const sameBearing = 0.5

func (b bearing) agrees(degrees float64) bool {
	return math.Abs(math.Remainder(degrees-b.degrees, 90)) < sameBearing
}

type planPoint struct{ x, y float64 }

// planPoints returns distinct points, relative to a central one and nearest first.
func planPoints(x, y []float64, use func(row int) bool) []planPoint {
	rows := slices.DeleteFunc(sample(len(x)), not(use))
	if len(rows) == 0 {
		return nil
	}
	midX, midY := sortedSample(x), sortedSample(y)
	offCentre := func(row int) float64 {
		return planPoint{x[row] - midX[len(midX)/2], y[row] - midY[len(midY)/2]}.squared()
	}
	centre := slices.MinFunc(rows, func(a, b int) int { return cmp.Compare(offCentre(a), offCentre(b)) })
	distinct := map[planPoint]bool{}
	for _, row := range rows {
		distinct[planPoint{x[row] - x[centre], y[row] - y[centre]}] = true
	}
	points := nearestFirst(distinct)
	if len(x) <= sampleRows {
		return points
	}
	// The sample may lack neighbours, so take every row near the centre.
	radius := points[min(len(points)-1, neighbourhood)].squared()
	for row := range x {
		if p := (planPoint{x[row] - x[centre], y[row] - y[centre]}); p.squared() <= radius && use(row) && len(distinct) < 4*sampleRows {
			distinct[p] = true
		}
	}
	return nearestFirst(distinct)
}

const neighbourhood = 64

func (p planPoint) squared() float64 { return float64(p.x*p.x) + float64(p.y*p.y) }

func nearestFirst(set map[planPoint]bool) []planPoint {
	points := make([]planPoint, 0, len(set))
	for p := range set {
		points = append(points, p)
	}
	slices.SortFunc(points, func(a, b planPoint) int {
		return cmp.Or(cmp.Compare(a.squared(), b.squared()), cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y))
	})
	return points
}

func inferRotation(points []planPoint) bearing {
	near := points[:min(len(points), 4*neighbourhood)]
	if len(near) < 4 {
		return bearing{}
	}
	// Noise can split one column of blocks into several points, which are no neighbours.
	tooClose := near[len(near)/2].squared() / 1e4
	var angles, distances []float64
	for _, p := range near {
		step, least := planPoint{}, math.Inf(1)
		for _, q := range near {
			if d := (planPoint{q.x - p.x, q.y - p.y}); d.squared() < least && d.squared() > tooClose {
				step, least = d, d.squared()
			}
		}
		angles = append(angles, math.Remainder(math.Atan2(step.x, step.y)*180/math.Pi, 90))
		distances = append(distances, math.Sqrt(least))
	}
	slices.Sort(distances)
	b := bearing{spacing: distances[len(distances)/2]}
	var agreeing []float64
	for _, angle := range angles {
		var around []float64
		for _, other := range angles {
			if off := math.Remainder(other-angle, 90); math.Abs(off) < 4 {
				around = append(around, angle+off)
			}
		}
		if len(around) > len(agreeing) {
			agreeing = around
		}
	}
	if b.known = 3*len(agreeing) >= 2*len(angles); !b.known {
		return bearing{}
	}
	slices.Sort(agreeing)
	b.degrees = agreeing[len(agreeing)/2]
	var doubt float64
	for count := neighbourhood / 4; ; count *= 2 {
		var change float64
		change, doubt = tilt(points[:min(count, len(points))], turn(b.degrees), b.spacing)
		if b.degrees += change; count >= len(points) {
			break
		}
	}
	if b.degrees = roundest(math.Remainder(b.degrees, 90), doubt); b.degrees == -45 {
		b.degrees = 45
	}
	return b
}

// tilt returns the degrees to add so that the points' lines run true, by least
// squares, and the change that their scatter would hide.
func tilt(points []planPoint, r rotation, spacing float64) (change, doubt float64) {
	var cross, along, across, count float64
	turned := make([]planPoint, len(points))
	for _, quarter := range []bool{false, true} {
		for i, p := range points {
			u, v := r.toGrid(p.x, p.y)
			if turned[i] = (planPoint{u, v}); quarter {
				turned[i] = planPoint{-v, u}
			}
		}
		slices.SortFunc(turned, func(a, b planPoint) int { return cmp.Compare(a.x, b.x) })
		for from, to := 0, 1; from < len(turned); from, to = to, to+1 {
			for to < len(turned) && turned[to].x-turned[to-1].x < 2*slack*spacing {
				to++
			}
			var mean planPoint
			for _, p := range turned[from:to] {
				mean = planPoint{mean.x + p.x/float64(to-from), mean.y + p.y/float64(to-from)}
			}
			for _, p := range turned[from:to] {
				dx, dy := p.x-mean.x, p.y-mean.y
				cross, along, across, count = cross+float64(dx*dy), along+float64(dy*dy), across+float64(dx*dx), count+1
			}
		}
	}
	if along == 0 {
		return 0, 1e-7
	}
	const degrees = 180 / math.Pi
	scatter := math.Sqrt(max(across-cross*cross/along, 0) / along)
	return math.Atan(cross/along) * degrees, float64(scatter*min(1, 8/math.Sqrt(count))*degrees) + 1e-7
}
