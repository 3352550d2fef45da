package economics

import (
	"strings"

	"github.com/pitplan/pitplan/internal/read/blockmodel"
)

// GradeUnit says what an element's column holds.
type GradeUnit struct {
	// Name is the unit in which grades are shown and limited.
	Name string
	// grams is the metal in one tonne at a grade of 1.
	grams float64
	// content is the grams in one unit of a column that holds metal per block, and else 0.
	content float64
}

const (
	gramsPerTonne = 1e6
	gramsPerPound = 453.59237
	gramsPerOunce = 31.1034768 // troy
	gramsPerCarat = 0.2
)

// GradeUnits lists the usual spelling of each unit that ParseGradeUnit knows.
func GradeUnits() []string {
	return []string{"%", "g/t", "ppm", "ppb", "oz/t", "oz/st", "lb/t", "kg/t", "ct/t", "cpht", "fraction", "t", "kg", "lb", "oz", "g", "ct"}
}

// MetalUnits lists the units in which metal is sold.
func MetalUnits() []string { return []string{"t", "kg", "lb", "oz", "g", "ct"} }

// ParseMetalUnit returns the usual spelling of a unit of mass, and its grams, or 0 if it is none.
func ParseMetalUnit(text string) (name string, grams float64) {
	switch strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), "s") {
	case "t", "tonne":
		return "t", gramsPerTonne
	case "kg":
		return "kg", 1000
	case "lb", "pound":
		return "lb", gramsPerPound
	case "oz", "ozt", "ounce":
		return "oz", gramsPerOunce
	case "g", "gram":
		return "g", 1
	case "ct", "carat":
		return "ct", gramsPerCarat
	}
	return "", 0
}

// ParseGradeUnit reads the unit of a grade. A unit of mass means that the
// column holds each block's metal.
func ParseGradeUnit(text string) (GradeUnit, bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	switch text {
	case "%", "pct", "percent":
		return GradeUnit{Name: "%", grams: gramsPerTonne / 100}, true
	case "fraction":
		return GradeUnit{Name: text, grams: gramsPerTonne}, true
	case "ppm":
		return GradeUnit{Name: text, grams: 1}, true
	case "ppb":
		return GradeUnit{Name: text, grams: 1e-3}, true
	case "cpht":
		return GradeUnit{Name: text, grams: gramsPerCarat / 100}, true
	case "oz/st":
		return GradeUnit{Name: text, grams: gramsPerOunce * gramsPerTonne / (2000 * gramsPerPound)}, true
	case "gpt":
		text = "g/t"
	case "opt":
		text = "oz/t"
	case "cpt":
		text = "ct/t"
	}
	mass, perTonne := strings.CutSuffix(text, "/t")
	name, grams := ParseMetalUnit(mass)
	unit := GradeUnit{Name: name + "/t", grams: grams}
	if !perTonne {
		unit.content = grams
		if name == "t" {
			unit.Name, unit.grams = "%", gramsPerTonne/100
		}
	}
	return unit, grams > 0
}

// MetalUnit returns the unit in which metal of this grade is usually counted.
func (u GradeUnit) MetalUnit() string {
	switch u.Name {
	case "%", "fraction":
		return "t"
	case "ppm", "ppb":
		return "g"
	case "cpht":
		return "ct"
	}
	mass, _, _ := strings.Cut(u.Name, "/")
	return mass
}

// suitsShortTons reports whether the metal comes out right when blocks weigh short tons.
func (u GradeUnit) suitsShortTons(priceUnit string) bool {
	switch u.Name {
	case "%", "fraction", "ppm", "ppb": // ratios, so a "t" of metal is a short ton too
		return priceUnit == "t" || u.content > 0
	case "g/t", "kg/t", "oz/st":
		return u.content > 0
	}
	return true
}

func (u GradeUnit) kind() blockmodel.Kind {
	if u.content > 0 {
		return blockmodel.Total
	}
	return blockmodel.Grade
}

// ExceedsPureMetal reports whether a tonne cannot have the grade.
func (u GradeUnit) ExceedsPureMetal(grade float64) bool {
	return grade*u.grams > gramsPerTonne*(1+1e-9)
}
