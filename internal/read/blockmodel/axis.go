package blockmodel

// Inferring one axis of the grid. Coordinates gather in planes; the usual gap
// between well-filled planes is the block size, and a line fitted through the
// planes removes the rounding of the file. Stray rows make planes too thin to count.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	maxCoordinate = 1e10
	// slack is how far from a cell's centre a row may lie, as a part of the cell.
	slack      = 0.05
	sampleRows = 20_000
)

// axis places cell i at centre + i*step.
type axis struct{ centre, step float64 }

func (a axis) index(x float64) float64 { return math.Round((x - a.centre) / a.step) }

func (a axis) fits(x float64) bool { return math.Abs((x-a.centre)/a.step-a.index(x)) <= slack }

// sample returns every row, or a fixed random choice of them.
func sample(rows int) []int {
	chosen := make([]int, min(rows, sampleRows))
	random := rand.New(rand.NewPCG(1, 1))
	for i := range chosen {
		from, to := i*rows/len(chosen), (i+1)*rows/len(chosen)
		chosen[i] = from + random.IntN(to-from)
	}
	return chosen
}

func sortedSample(column []float64) []float64 {
	rows := sample(len(column))
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = column[row]
	}
	slices.Sort(values)
	return values
}

// plane is a run of nearly equal coordinates.
type plane struct{ at, spread, rows float64 }

func planesOf(sorted []float64, noise float64) []plane {
	n := len(sorted)
	noise = max(noise, 1e-9*math.Abs(sorted[n/2]), 1e-9)
	var planes []plane
	for from, to := 0, 1; from < n; from, to = to, to+1 {
		for to < n && sorted[to]-sorted[to-1] <= noise {
			to++
		}
		planes = append(planes, plane{sorted[(from+to)/2], sorted[to-1] - sorted[from], float64(to - from)})
	}
	return planes
}

// weightedMedian returns the middle of the planes' row counts, by row. The counts
// are whole, so gonum's order of summing cannot change it.
func weightedMedian(planes []plane) float64 {
	if len(planes) == 0 {
		return 0
	}
	counts := make([]float64, len(planes))
	for i, p := range planes {
		counts[i] = p.rows
	}
	slices.Sort(counts)
	return stat.Quantile(0.5, stat.Empirical, counts, counts)
}

// usualGap returns the commonest gap between well-filled planes, and the
// smaller of equals. It is 0 for a single plane.
func usualGap(planes []plane) float64 {
	usual := weightedMedian(planes)
	filled := slices.DeleteFunc(slices.Clone(planes), func(p plane) bool { return 4*p.rows <= usual })
	if len(filled) < 2 {
		filled = planes
	}
	var gaps []plane
	for i, p := range filled[1:] {
		gaps = append(gaps, plane{at: p.at - filled[i].at, rows: min(p.rows, filled[i].rows)})
	}
	slices.SortFunc(gaps, func(a, b plane) int { return cmp.Compare(a.at, b.at) })
	var best, bestRows, sum, rows float64
	end := 0
	for _, gap := range gaps {
		for ; end < len(gaps) && gaps[end].at <= gap.at*(1+2*slack); end++ {
			sum, rows = sum+float64(gaps[end].at*gaps[end].rows), rows+gaps[end].rows
		}
		if rows > bestRows {
			best, bestRows = sum/rows, rows
		}
		sum, rows = sum-float64(gap.at*gap.rows), rows-gap.rows
	}
	return best
}

// fitAxis fits an axis through the planes. A step of 0 is inferred, and stays 0
// if there is only one plane.
func fitAxis(planes []plane, step float64) axis {
	fullest := 0
	for i, p := range planes {
		if p.rows > planes[fullest].rows {
			fullest = i
		}
	}
	anchor, given := planes[fullest].at, step > 0
	if !given {
		step = usualGap(planes)
	}
	if step == 0 {
		return axis{anchor, 0}
	}
	// Walking outward keeps the error in the step from adding up.
	type point struct {
		plane
		index float64
	}
	points := []point{{planes[fullest], 0}}
	for _, direction := range []int{-1, 1} {
		last := points[0]
		for i := fullest + direction; i >= 0 && i < len(planes); i += direction {
			cells := (planes[i].at - last.at) / step
			if whole := math.Round(cells); whole != 0 && math.Abs(cells-whole) <= 2*slack && 4*planes[i].rows > points[0].rows/4 {
				last = point{planes[i], last.index + whole}
				points = append(points, last)
			}
		}
	}
	var rows, meanIndex, meanAt, variance, covariance float64
	for _, p := range points {
		rows, meanIndex, meanAt = rows+p.rows, meanIndex+float64(p.rows*p.index), meanAt+float64(p.rows*(p.at-anchor))
	}
	meanIndex, meanAt = meanIndex/rows, meanAt/rows
	for _, p := range points {
		variance += float64(p.rows * (p.index - meanIndex) * (p.index - meanIndex))
		covariance += float64(p.rows * (p.index - meanIndex) * (p.at - anchor - meanAt))
	}
	if !given && variance > 0 {
		step = covariance / variance
	}
	noise, reach := float64(1e-9*step)+float64(1e-15*math.Abs(anchor)), 1.0
	for _, p := range points {
		noise = max(noise, p.spread, math.Abs(p.at-anchor-meanAt-float64((p.index-meanIndex)*step)))
		reach = max(reach, math.Abs(p.index-meanIndex))
	}
	if !given {
		step = roundest(step, min(noise, slack*step/2)/reach)
	}
	return axis{roundest(anchor+meanAt-float64(meanIndex*step), min(noise, slack*step/5)), step}
}

// roundest returns the number with the fewest decimals within a distance of x.
func roundest(x, within float64) float64 {
	for scale := 1.0; scale < 1e12; scale *= 10 {
		if rounded := math.Round(x*scale) / scale; math.Abs(rounded-x) <= within {
			return rounded + 0
		}
	}
	return x
}

// strays returns the few rows that lie far beyond all the others.
func strays(column, sorted []float64, step float64) []int {
	const leastRows, leastGap = 8, 10
	if len(column) < leastRows {
		return nil
	}
	few := max(1, min(len(column)/20, 3), len(column)/1000)
	trim := max(min(few, 3), len(sorted)/100)
	low, high := sorted[trim], sorted[len(sorted)-1-trim]
	gap := max((high-low)/2, leastGap*step)
	var found []int
	for _, sign := range []float64{-1, 1} {
		edge := max(sign*low, sign*high)
		beyond := rowsWhere(column, func(x float64) bool { return sign*x > edge })
		slices.SortFunc(beyond, func(a, b int) int { return cmp.Compare(sign*column[a], sign*column[b]) })
		for i, row := range beyond {
			if sign*column[row]-edge > gap && len(beyond)-i <= few {
				found = append(found, beyond[i:]...)
				break
			}
			edge = sign * column[row]
		}
	}
	slices.Sort(found)
	return found
}
