package rules

// A lot of opening stock is a bin of its own, which takes no block and so is reclaimed at just its own
// grades. One that is mixed joins the bin of its grade, as if it had been stocked before the first period:
// it is a constant in the bin's rows, and the first content of its heap. A bin must average its stated
// grades, so those are no higher than its opening stock's. That undervalues unlike rock: replanning
// Marvin after three periods with its stock mixed loses 0.8%, so lots are kept apart unless the plan says otherwise.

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
	// Mixed lets it join the rock that is stocked later.
	Mixed bool
}

// add mixes another lot into this one.
func (l *Lot) add(other Lot) {
	if l.Tonnes == 0 {
		*l = Lot{other.Tonnes, slices.Clone(other.Grades), other.Mixed}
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

// openBins puts the mixed lots into the plan's bins, and adds a bin for each of the others.
func (a *Applied) openBins(spec *Stockpile, bins []Bin) ([]Bin, error) {
	element := &a.Site.Elements[spec.Element]
	for _, lot := range spec.Opening {
		grade := lot.Grades[spec.Element]
		switch bin := spec.binOf(grade); {
		case lot.Tonnes == 0:
		case !lot.Mixed:
			bins = append(bins, Bin{Number: len(bins) + 1, From: grade, To: grade, Opening: lot})
		case bin < 0:
			return nil, fault.Key("", spec.Key+".opening", "%v %s %s lies in no bin, as they run from %v to %v",
				grade, element.GradeUnit, element.Name, spec.Edges[0], spec.Edges[len(spec.Edges)-1]).Fixf("widen %s.grades, or leave the lot unmixed", spec.Key)
		default:
			bins[bin].Opening.add(lot)
		}
	}
	return bins, nil
}

// statedGrade returns the grade at which a bin is reclaimed, given its typical blocks if it takes any.
func (a *Applied) statedGrade(spec *Stockpile, bin *Bin, e int, typical []int32) (float64, error) {
	ore, lot := a.Site.Ore(), &bin.Opening
	element := &ore.Elements[e]
	stated := element.Grade(sum(typical, element.Metal)+lot.metal(ore.Elements, e), sum(typical, ore.Tonnes)+lot.Tonnes)
	given := e < len(spec.Grades) && bin.Number <= len(spec.Grades[e])
	if given {
		stated = spec.Grades[e][bin.Number-1]
	}
	switch {
	case lot.Tonnes == 0:
		return stated, nil
	case given && stated > lot.Grades[e]*(1+roundedGrade):
		return 0, fault.Key("", spec.Key+".reclaim_grade", "%v %s %s is richer than the opening stock of bin %d, which has %.6g",
			stated, element.GradeUnit, element.Name, bin.Number, lot.Grades[e]).Fixf("lower it, or leave the lot unmixed")
	case !given && len(typical) == 0:
		return lot.Grades[e], nil
	case !given && max(stated, lot.Grades[e]) > (1+unlikeGrade)*min(stated, lot.Grades[e]):
		a.Warnings = append(a.Warnings, fmt.Sprintf("%s opens at %.3g %s %s and would average %.3g with its new rock, so all of it is reclaimed at the lower; "+
			"a lot that is not mixed is valued at its own grades", bin.name, lot.Grades[e], element.GradeUnit, element.Name, stated))
	}
	return min(stated, lot.Grades[e]), nil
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
