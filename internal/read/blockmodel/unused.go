package blockmodel

// Columns that look like tonnes, density or value, and that the plan leaves unused.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/pitplan/pitplan/internal/read/heading"
	"github.com/pitplan/pitplan/internal/read/table"
)

// agreement passes the rounding of a density to two decimals, and of tonnes to three digits.
const agreement = 0.005

// UnusedValues describes the columns that look like block values, if the plan uses none.
type UnusedValues struct {
	Columns []string
	Gain    float64 // the sum over blocks of the best value, where that is positive
}

// suspect is an unused column whose words suit a role.
type suspect struct {
	name, unit string
	role       heading.Role
	fit        heading.Fit
	numbers    []float64 // by row
}

// suspects finds the columns to check. Naming a role's column, or "none", settles it.
func (l *loader) suspects() (found []suspect) {
	given := l.Columns // as the plan names them
	// Beside a column that was taken, only a plain name raises a doubt.
	least := func(taken string) heading.Fit {
		if taken != "" {
			return heading.Plain
		}
		return heading.Qualified
	}
	valued := slices.ContainsFunc(l.Fields, func(f Field) bool { return f.Kind == Value && f.Key != "model.columns.value" })
	for _, name := range l.Summary.Header {
		if name != l.columns.Value && l.columns.uses(name) || slices.ContainsFunc(l.fields, func(c table.Column) bool { return c.Name == name }) {
			continue
		}
		if slices.ContainsFunc(l.Summary.FormulaInputs, func(f Field) bool { return f.Name == name }) {
			continue
		}
		h := l.heading(name)
		for _, check := range []struct {
			role  heading.Role
			open  bool
			least heading.Fit
		}{
			{heading.Tonnes, l.weighed() && given.Tonnes == "", least(l.columns.Tonnes)},
			{heading.Density, l.weighed() && given.Density == "" && (given.Tonnes == "" || given.Tonnes == NoColumn), least(l.weightColumn())},
			{heading.Value, !valued && given.Value == "", heading.Qualified},
		} {
			if fit := h.Fit(check.role); check.open && fit >= check.least {
				found = append(found, suspect{name: name, unit: h.Unit, role: check.role, fit: fit})
			}
		}
	}
	return found
}

// readSuspects reads the file again, so that nothing in a column that the plan
// does not use can change how the others are read, or stop the run.
func (l *loader) readSuspects(suspects []suspect) error {
	f, err := table.Open(l.Path, l.Format)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	// The columns in use come too, since they may be what shows the decimal mark.
	var wanted []table.Want
	for _, s := range suspects {
		wanted = append(wanted, table.Want{Index: slices.Index(l.Summary.Header, s.name), Lenient: true})
	}
	for i, name := range l.Summary.Header {
		if l.byName[name] != nil || slices.ContainsFunc(l.fields, func(c table.Column) bool { return c.Name == name && c.Numbers != nil }) {
			wanted = append(wanted, table.Want{Index: i, Lenient: true})
		}
	}
	if !slices.Equal(f.Names, l.Summary.Header) {
		return errChanged
	}
	t, err := f.Read(wanted)
	if err != nil {
		return err
	}
	if t.Rows != l.table.Rows {
		return errChanged
	}
	for i := range suspects {
		suspects[i].numbers = t.Columns[i].Numbers
	}
	return nil
}

var errChanged = errors.New("the file changed while it was read")

// checkUnused warns of unused columns that disagree with the rows' weights. It
// returns the tonnes to take in their place if those weights are plainly wrong.
func (l *loader) checkUnused() (better []float64) {
	suspects := l.suspects()
	if suspects == nil {
		return nil
	}
	if err := l.readSuspects(suspects); err != nil {
		l.warn("%s looks like tonnes, density or value, but is unused and could not be checked: %v", suspects[0].name, err)
		return nil
	}
	l.noteValues(suspects)
	source := cmp.Or(l.weightColumn(), "model.density")
	var doubts []string
	for _, s := range suspects {
		if s.role == heading.Value {
			continue
		}
		weights := l.weightsBy(s)
		theirs, ours := l.compare(weights, s.role)
		if theirs == 0 || math.Abs(theirs-ours) <= agreement*ours {
			continue
		}
		if s.role == heading.Density {
			doubts = append(doubts, fmt.Sprintf("%s looks like a density, typically %.4g, but blocks were weighed by %s at %.4g; set model.columns.density to %[1]q or %[5]q",
				s.name, theirs, source, ours, cmp.Or(l.columns.Density, NoColumn)))
			continue
		}
		theirTotal, ourTotal := humanize.Commaf(math.Round(theirs)), humanize.Commaf(math.Round(ours))
		if l.outranks(s, suspects, weights) {
			l.warn("blocks were weighed by %s, %s t in all, since %s gives %s t by taking the part blocks at the surface as whole; "+
				"set model.columns.tonnes = %[1]q to agree, or model.columns.tonnes = %[5]q to restore the old reading, which certificates made with it need",
				s.name, theirTotal, source, ourTotal, NoColumn)
			l.columns.Tonnes, l.Summary.Columns.Tonnes = s.name, s.name
			return weights
		}
		doubts = append(doubts, fmt.Sprintf("%s looks like tonnes, %s in all, but blocks were weighed by %s, which gives %s; set model.columns.tonnes to %[1]q or %[5]q",
			s.name, theirTotal, source, ourTotal, cmp.Or(l.columns.Tonnes, NoColumn)))
	}
	l.Warnings = append(l.Warnings, doubts...)
	return nil
}

// weightsBy returns what each row would weigh by a column, or NaN.
func (l *loader) weightsBy(s suspect) []float64 {
	weights := slices.Clone(s.numbers)
	for row, x := range weights {
		if x < 0 || l.isMissing(x) {
			weights[row] = math.NaN()
		} else if s.role == heading.Density {
			weights[row] = x * l.shareOf(row) * l.grid.Volume()
		}
	}
	if s.role == heading.Density {
		return scaled(weights, 1, DensityDivisor(s.unit))
	}
	if s.unit == "Mt" && IsRockDensity(l.medianDensity(weights)) { // metric tonnes
		return weights
	}
	return scaled(weights, cmp.Or(TonnesPer(s.unit), 1), 1)
}

// compare returns total tonnes, or densities, over the rows that have both weights.
func (l *loader) compare(weights []float64, role heading.Role) (theirs, ours float64) {
	volume := 0.0
	for row, weight := range weights {
		if !math.IsNaN(weight+l.weight[row]) && (role == heading.Tonnes || l.weight[row] > 0) {
			theirs, ours, volume = theirs+weight, ours+l.weight[row], volume+l.shareOf(row)*l.grid.Volume()
		}
	}
	switch {
	case role == heading.Tonnes || volume == 0:
		return theirs, ours
	case l.columns.Tonnes != "": // part blocks lower the mean, but seldom the median
		return l.medianDensity(weights), l.medianDensity(l.weight)
	}
	return theirs / volume, ours / volume
}

// outranks reports whether a column shows the weights from density to be plainly wrong:
// it alone is plainly tonnes, and it equals them but for lighter blocks at the surface.
func (l *loader) outranks(s suspect, suspects []suspect, weights []float64) bool {
	rival := slices.ContainsFunc(suspects, func(o suspect) bool { return o.role == s.role && o.fit == heading.Plain && o.name != s.name })
	if s.fit != heading.Plain || rival || l.columns.Tonnes+l.columns.Volume+l.columns.Fraction != "" {
		return false
	}
	area := l.grid.NX * l.grid.NY
	highestWhole, lowestLight := slices.Repeat([]int{-1}, area), slices.Repeat([]int{l.grid.NZ}, area)
	whole, part := false, false
	for row, weight := range weights {
		column, bench := int(l.cellOf[row])%area, int(l.cellOf[row])/area
		switch ours := l.weight[row]; {
		case !(ours > 0) && !(weight > 0):
		case math.Abs(weight-ours) <= agreement*ours:
			highestWhole[column], whole = max(highestWhole[column], bench), true
		case weight < ours:
			lowestLight[column], part = min(lowestLight[column], bench), part || weight > 0
		default:
			return false
		}
	}
	for column, bench := range lowestLight {
		if bench < highestWhole[column] {
			return false
		}
	}
	return whole && part
}

func (l *loader) noteValues(suspects []suspect) {
	var unused UnusedValues
	var best []float64
	for _, s := range suspects {
		if s.role != heading.Value {
			continue
		}
		if best == nil {
			best = make([]float64, l.grid.Cells())
		}
		sum := make([]float64, len(best))
		for row, x := range s.numbers {
			if !math.IsNaN(x) && !slices.Contains(l.Missing, x) {
				sum[l.cellOf[row]] += x
			}
		}
		for cell, x := range sum {
			best[cell] = max(best[cell], x)
		}
		unused.Columns = append(unused.Columns, s.name)
	}
	for _, x := range best {
		unused.Gain += x
	}
	if unused.Gain > 0 {
		l.UnusedValues = unused
	}
}
