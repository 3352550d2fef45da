package rules

// Opening stock joins the bin of its grade, as if it had been stocked before the first period. So
// it is a constant in the bin's rows, and the first content of its heap. A bin must average its stated
// grades, so those are no higher than its opening stock's. A lot that is kept apart is
// a bin of its own, which takes no block and so is reclaimed at just its own grades.

import (
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/model/site"
)

// MaxLots is the most lots that a stockpile may open with.
const MaxLots = 40

// Lot is some rock that lies on a stockpile when the first period begins.
type Lot struct {
	Tonnes float64
	// Grades is by element.
	Grades []float64
	// Apart keeps it from mixing with any other rock.
	Apart bool
}

// add mixes another lot into this one.
func (l *Lot) add(other Lot) {
	if l.Tonnes == 0 {
		l.Tonnes, l.Grades = other.Tonnes, slices.Clone(other.Grades)
		return
	}
	l.Tonnes += other.Tonnes
	for e, grade := range l.Grades {
		l.Grades[e] += float64((other.Grades[e] - grade) * (other.Tonnes / l.Tonnes))
	}
}

// metal returns how much of an element the lot holds.
func (l *Lot) metal(elements []site.Element, e int) float64 {
	if l.Tonnes == 0 {
		return 0
	}
	return float64(l.Tonnes * l.Grades[e] * elements[e].Yield)
}

// Opening returns the tonnes in all of a stockpile's bins when the first period begins.
func (p *Pile) Opening() (tonnes float64) {
	for _, bin := range p.Bins {
		tonnes += bin.Opening.Tonnes
	}
	return tonnes
}

// openBins puts the lots into the plan's bins, and adds a bin for each that is kept apart.
func (a *Applied) openBins(spec *Stockpile, bins []Bin) ([]Bin, error) {
	element := &a.Site.Elements[spec.Element]
	for _, lot := range spec.Opening {
		grade := lot.Grades[spec.Element]
		switch bin := spec.binOf(grade); {
		case lot.Tonnes == 0:
		case lot.Apart:
			bins = append(bins, Bin{Number: len(bins) + 1, From: grade, To: grade, Opening: lot})
		case bin < 0:
			return nil, fault.Key("", spec.Key+".opening", "%v %s %s lies in no bin, as they run from %v to %v",
				grade, element.GradeUnit, element.Name, spec.Edges[0], spec.Edges[len(spec.Edges)-1]).Fixf("widen %s.grades, or give the lot apart = true", spec.Key)
		default:
			bins[bin].Opening.add(lot)
		}
	}
	return bins, nil
}

// statedGrade returns the grade at which a bin is reclaimed, given the mean of its typical blocks.
func (a *Applied) statedGrade(spec *Stockpile, bin *Bin, e int, mean float64, hasBlocks bool) (float64, error) {
	given := e < len(spec.Grades) && bin.Number <= len(spec.Grades[e])
	if given {
		mean = spec.Grades[e][bin.Number-1]
	}
	if bin.Opening.Tonnes == 0 {
		return mean, nil
	}
	element, opening := &a.Site.Elements[e], bin.Opening.Grades[e]
	switch {
	case given && mean > opening*(1+roundedGrade):
		return 0, fault.Key("", spec.Key+".reclaim_grade", "%v %s %s is richer than the opening stock of bin %d, which has %.6g",
			mean, element.GradeUnit, element.Name, bin.Number, opening).Fixf("lower it, or give the lot apart = true")
	case !given && !hasBlocks:
		return opening, nil
	case !given && max(mean, opening) > (1+unlikeGrade)*min(mean, opening):
		a.Warnings = append(a.Warnings, fmt.Sprintf("%s opens at %.3g %s %s, and its new rock averages %.3g, so all of it is reclaimed at the lower; "+
			"apart = true values a lot at its own grades", bin.name, opening, element.GradeUnit, element.Name, mean))
	}
	return min(mean, opening), nil
}

const (
	// roundedGrade is the share by which a grade copied from a table may be out.
	roundedGrade = 1e-4
	// unlikeGrade is the share by which one stated grade may understate part of a bin without a warning.
	unlikeGrade = 0.1
)

// kindred returns the blocks that show how the plant treats a bin that takes none: those
// that the stockpile would take at any grade or, failing them, any that the plant takes.
func (a *Applied) kindred(spec *Stockpile) ([]int32, error) {
	var treated, taken []int32
	for b := range a.Problem.Blocks() {
		if a.Site.Ore().Tonnes[b] > 0 && a.Problem.Allows(b, spec.Feeds) {
			if treated = append(treated, int32(b)); spec.Takes == nil || spec.Takes(b) {
				taken = append(taken, int32(b))
			}
		}
	}
	switch {
	case taken != nil:
		return taken, nil
	case treated != nil:
		return treated, nil
	}
	return nil, fault.Key("", spec.Key+".opening", "%s takes no block of the model, so its costs and recoveries for this stock are not known",
		a.Problem.Destinations[spec.Feeds].Name).Fixf("check its rocks")
}

// OpeningIn returns the tonnes by which opening stock has lowered a row's limits. a may be nil.
func (a *Applied) OpeningIn(row int) float64 {
	for i := 0; a != nil && i < len(a.Piles); i++ {
		if slices.Contains(a.Piles[i].capacityRows, row) {
			return a.Piles[i].Opening()
		}
	}
	return 0
}
