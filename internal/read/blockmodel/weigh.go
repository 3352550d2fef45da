package blockmodel

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/heading"
)

const (
	// maxDensity is above that of any rock in t/m³, and below it in kg/m³ or lb/ft³.
	maxDensity = 25
	// Rock of 1 to 8 t/m³ weighs from minDensity to maxImperialDensity in short tons per cubic foot.
	minDensity, maxImperialDensity = 0.03, 0.25
)

// IsImperial reports whether a density is one of rock only in short tons per cubic foot.
func IsImperial(density float64) bool { return density >= minDensity && density <= maxImperialDensity }

// IsRockDensity reports whether rock can weigh so much in a cubic metre or foot.
func IsRockDensity(density float64) bool { return density >= minDensity && density <= maxDensity }

// TonnesPer returns the tonnes in a unit of mass, or 0 if it is none.
func TonnesPer(unit string) float64 {
	return map[string]float64{"t": 1, "kt": 1e3, "Mt": 1e6, "kg": 1e-3}[unit]
}

// DensityDivisor turns a density in a unit into tonnes, or short tons, per unit volume.
func DensityDivisor(unit string) float64 {
	return cmp.Or(map[string]float64{"kg/m3": 1000, "lb/ft3": 2000}[unit], 1)
}

func scaled(column []float64, times, over float64) []float64 {
	column = slices.Clone(column)
	for row := range column {
		column[row] = float64(column[row]*times) / over
	}
	return column
}

// statedUnit returns the unit in a column's brackets or below its name.
func (l *loader) statedUnit(name string) string {
	if i := slices.Index(l.Summary.Header, name); i >= 0 {
		return l.units[i]
	}
	return ""
}

func (l *loader) heading(name string) heading.Name { return heading.Parse(name, l.statedUnit(name)) }

// amounts returns a column that cannot be negative, with NaN for missing values.
func (l *loader) amounts(name string) ([]float64, error) {
	column := l.byName[name]
	if rows := rowsWhere(column, func(x float64) bool { return x < 0 && !l.isMissing(x) }); rows != nil {
		return nil, l.rowFault(rows, "%s is %s, which is negative", name, plain(column[rows[0]])).
			Fixf("correct it, or list it in model.missing if it marks a missing value")
	}
	if rows := rowsWhere(column, l.isMissing); rows != nil {
		column = slices.Clone(column) // a Field may share it
		for _, row := range rows {
			column[row] = math.NaN()
		}
	}
	return column, nil
}

func (l *loader) shareOf(row int) float64 {
	if l.share == nil {
		return 1
	}
	return l.share[row]
}

// measure sets the share of its cell that each row fills.
func (l *loader) measure() error {
	if l.Summary.SubBlocks && l.share == nil { // no lengths: the rows of a parent fill it
		count := make([]int32, l.grid.Cells())
		for _, cell := range l.cellOf {
			count[cell]++
		}
		for _, cell := range l.cellOf {
			l.share = append(l.share, 1/float64(count[cell]))
		}
	}
	name := cmp.Or(l.columns.Volume, l.columns.Fraction)
	column, err := l.amounts(name)
	if err != nil {
		return err
	}
	if column != nil && l.share == nil {
		l.share = slices.Repeat([]float64{1}, len(column))
	}
	l.noteMissing(name, rowsWhere(column, math.IsNaN), "taken as the whole block")
	whole := 1.0
	if l.columns.Volume == "" && isPercentage(column) {
		whole = 100
	}
	for row, x := range column {
		if math.IsNaN(x) {
			continue
		} else if l.columns.Volume != "" {
			l.share[row] = x / l.grid.Volume()
		} else {
			l.share[row] *= x / whole
		}
	}
	if l.share == nil {
		return nil
	}
	var overfull []int
	filled := make([]float64, l.grid.Cells())
	for row, cell := range l.cellOf {
		if filled[cell] += l.share[row]; filled[cell] > 1+slack {
			overfull = append(overfull, row)
		}
	}
	if overfull != nil {
		return l.rowFault(overfull, "the row brings its block to %.4g times its volume of %.6g", filled[l.cellOf[overfull[0]]], l.grid.Volume()).
			Fixf("remove overlapping sub-blocks, check model.block_size, or set model.columns.volume or fraction to %q", NoColumn)
	}
	return nil
}

// isPercentage reports whether most of a column's shares are over 1, so that one wrong row does not decide.
func isPercentage(shares []float64) bool {
	return 2*len(rowsWhere(shares, func(x float64) bool { return x > 1+slack })) > len(rowsWhere(shares, func(x float64) bool { return x > 0 }))
}

// densities returns the column of densities in tonnes per unit volume.
func (l *loader) densities() ([]float64, error) {
	name := l.columns.Density
	density, err := l.amounts(name)
	if strings.HasPrefix(strings.ToLower(l.statedUnit(name)), "kg/m") {
		return scaled(density, 1, 1000), err
	}
	if l.columns.Tonnes != "" {
		return density, err
	}
	if slices.ContainsFunc(density, func(x float64) bool { return x > maxDensity }) {
		density = scaled(density, 1, DensityDivisor(l.heading(name).Unit))
	}
	return density, err
}

// tonnages returns the column of masses in tonnes. A unit in its name counts only
// if the numbers bear it out, since "mt" is also a metric tonne.
func (l *loader) tonnages() ([]float64, error) {
	name := l.columns.Tonnes
	tonnes, err := l.amounts(name)
	if l.TonnesUnit != "" && err == nil {
		if TonnesPer(l.TonnesUnit) == 0 {
			return nil, fault.Key(l.Path, "model.tonnes_unit", "%q is not a unit of mass", l.TonnesUnit).Fixf("give t, kt, Mt or kg")
		} else if tonnes == nil {
			return nil, fault.Key(l.Path, "model.tonnes_unit", "has no effect without a column of tonnes").Fixf("name one in model.columns.tonnes")
		}
		return scaled(tonnes, TonnesPer(l.TonnesUnit), 1), nil
	}
	unit := l.heading(name).Unit
	factor := TonnesPer(unit)
	if err != nil || factor == 0 || factor == 1 {
		return tonnes, err
	}
	switch density := l.medianDensity(tonnes); {
	case l.grid.Volume() == 1:
		l.warn("%s seems to be in %s, and was read as tonnes; set model.tonnes_unit to %[2]q or \"t\"", name, unit)
	case !IsRockDensity(density) && IsRockDensity(density*factor):
		l.warn("%s was read in %s, since as tonnes it gives a density of %.4g; set model.tonnes_unit = %[2]q to agree, "+
			`or "t" to restore the old reading, which certificates made with it need`, name, unit, density)
		return scaled(tonnes, factor, 1), nil
	}
	return tonnes, nil
}

func (l *loader) medianDensity(weights []float64) float64 {
	densities := make([]float64, 0, len(weights))
	for row, weight := range weights {
		if weight > 0 && l.shareOf(row) > 0 {
			densities = append(densities, weight/l.shareOf(row)/l.grid.Volume())
		}
	}
	return median(densities)
}

// weigh sets each row's tonnes where they are known, and NaN elsewhere.
func (l *loader) weigh() error {
	if err := l.measure(); err != nil {
		return err
	}
	tonnes, err := l.tonnages()
	if err != nil {
		return err
	}
	density, err := l.densities()
	if err != nil {
		return err
	}
	if rows := rowsWhere(density, func(x float64) bool { return x > maxDensity }); rows != nil && tonnes == nil {
		return l.rowFault(rows, "%s is %s, which is more than any rock", l.columns.Density, plain(density[rows[0]])).
			Fixf("give tonnes per cubic metre, add (kg/m3) or (lb/ft3) to the column's name, or list the number in model.missing if it marks a missing value")
	}
	l.weighRows(tonnes, density)
	if better := l.checkUnused(); better != nil {
		l.weighRows(better, density)
	}
	if !l.weighed() {
		return nil
	}
	if l.Summary.Density = roundest(l.medianDensity(l.weight), 1e-9); l.Summary.Density == 0 && l.Density == 0 {
		return fault.At(l.Path, 0, "no row has a positive %s", l.weightColumn()).
			Fixf("name the right column in model.columns, or set it to %q and give model.density", NoColumn)
	}
	if d := l.Summary.Density; d > 0 && !IsRockDensity(d) && l.grid.Volume() != 1 {
		l.warn("%s gives a density of %.4g for blocks of this size; check its unit and model.block_size", cmp.Or(l.weightColumn(), "model.density"), d)
	}
	if l.countsCells() {
		l.warn("%s, %s and %s are whole numbers one apart, like indices, and were read as blocks 1 long; set model.block_size",
			l.columns.X, l.columns.Y, l.columns.Z)
	}
	return nil
}

// countsCells reports coordinates that look like indices, with nothing to give a block's size.
func (l *loader) countsCells() bool {
	if l.columns.X == "" || l.columns.DX != "" || l.BlockSize != [3]float64{} || l.grid.Size != [3]float64{1, 1, 1} {
		return false
	}
	position := l.columns.position()
	return !slices.ContainsFunc(position[:], func(name string) bool { return !allWhole(l.byName[name]) })
}

func allWhole(column []float64) bool {
	return !slices.ContainsFunc(column, func(x float64) bool { return x != math.Round(x) })
}

func (l *loader) weighRows(tonnes, density []float64) {
	l.weight = make([]float64, l.table.Rows)
	var derived []int
	for row := range l.weight {
		volume := l.shareOf(row) * l.grid.Volume()
		switch {
		case tonnes != nil && (density == nil || !math.IsNaN(tonnes[row])):
			l.weight[row] = tonnes[row]
		case density != nil:
			if l.weight[row] = density[row] * volume; tonnes != nil && !math.IsNaN(density[row]) {
				derived = append(derived, row)
			}
		default:
			l.weight[row] = cmp.Or(l.Density, 1) * volume
		}
	}
	l.noteMissing(l.columns.Tonnes, derived, "worked out from "+l.columns.Density)
	l.emptyAirRows()
}

// emptyAirRows takes the weight from barren rows of the rock type "air", to
// which packages often leave a default density.
func (l *loader) emptyAirRows() {
	for i, field := range l.Fields {
		if field.Key != RockKey {
			continue
		}
		rocks, emptied := l.fields[i], 0
		isAir := make([]bool, len(rocks.Labels))
		for code, label := range rocks.Labels {
			isAir[code] = strings.EqualFold(label, "air")
		}
		for row, code := range rocks.Codes {
			if isAir[code] && l.weight[row] > 0 && !l.holdsSomething(row, Grade, Total, Value) {
				l.weight[row] = 0
				emptied++
			}
		}
		warning := fmt.Sprintf(`%d barren rows have "air" for their %s, and were given no weight`, emptied, rocks.Name)
		if emptied > 0 && !slices.Contains(l.Warnings, warning) {
			l.warn("%s", warning)
		}
	}
}

func (l *loader) weightColumn() string { return cmp.Or(l.columns.Tonnes, l.columns.Density) }

func (l *loader) weighed() bool { return l.weightColumn() != "" || l.Density > 0 }

// holdsSomething reports whether a row has a grade or a value.
func (l *loader) holdsSomething(row int, kinds ...Kind) bool {
	for i, field := range l.Fields {
		if slices.Contains(kinds, field.Kind) {
			if x := l.fields[i].Numbers[row]; !l.isMissing(x) && (x > 0 || x < 0 && field.Kind == Value) {
				return true
			}
		}
	}
	return false
}

// weighUnknown settles the rows that give no weight. Barren ones above the
// ground are air, as packages write it; the others get a default density.
func (l *loader) weighUnknown(surface []float64) {
	unknown := rowsWhere(l.weight, math.IsNaN)
	if unknown == nil {
		return
	}
	area := l.grid.NX * l.grid.NY
	for _, row := range unknown {
		if l.holdsSomething(row, Grade, Value) {
			l.weight[row] = 1 // for now, so that it counts as ground
		}
	}
	ground := l.listedGround()
	var air, rock []int
	density := cmp.Or(l.Density, l.Summary.Density)
	for _, row := range unknown {
		column, z := int(l.cellOf[row])%area, float64(int(l.cellOf[row])/area)
		buried := z+1 <= ground[column] || surface != nil && z+0.5 < surface[column]
		if buried || l.weight[row] > 0 {
			l.weight[row], rock = density*l.shareOf(row)*l.grid.Volume(), append(rock, row)
		} else {
			l.weight[row], air = 0, append(air, row)
		}
	}
	l.noteMissing(l.weightColumn(), air, "taken as air, being barren and above the ground")
	l.noteMissing(l.weightColumn(), rock, fmt.Sprintf("given a density of %.4g", density))
}
