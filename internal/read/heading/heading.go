// Package heading tells what a column holds from the words and the unit of its
// name, in English, Spanish, Portuguese and French.
//
// A name fits a role when it has the role's word and no word that gives it
// another meaning: "Block_ton" is tonnes, but "ore_tonnes" and "cost_per_ton" are not.
package heading

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Name is a column's name taken apart.
type Name struct {
	Words []string // in lower case, without accents or the unit
	Unit  string   // in its usual spelling, or ""
}

var (
	humps  = regexp.MustCompile(`(\p{Ll})(\p{Lu}\p{Ll})`) // parts EstimationVariance, but not SiO2
	tokens = regexp.MustCompile(`%|\$(/\pL+)?|[\pL\pN]+(/[\pL\pN]+)?`)
)

// Parse takes a name apart. A unit that the file states, which may be "", outranks one in the name.
func Parse(name, statedUnit string) Name {
	words := split(name)
	n := Name{Unit: units[strings.Join(split(statedUnit), "/")]}
	implied := ""
	for i := 0; i < len(words); i++ {
		word := words[i]
		if i+1 < len(words) {
			if joined := word + "/" + words[i+1]; units[joined] != "" {
				word, i = joined, i+1
			} else if phrase := phrases[word+"+"+words[i+1]]; phrase != "" {
				word, i = phrase, i+1
			}
		}
		if unit := units[word]; unit == "" {
			n.Words, implied = append(n.Words, word), cmp.Or(implied, impliedUnits[word])
		} else if n.Unit == "" || n.Unit == "t" && statedUnit == "" {
			n.Unit = unit
		}
	}
	if n.Unit == "t" && statedUnit == "" && n.has(commodity) && !n.has(contained, mass) { // Cu_T is total copper
		n.Unit = ""
	}
	n.Unit = cmp.Or(n.Unit, implied)
	if slices.Equal(n.Words, []string{"cut"}) { // total copper; beside other words it is a capped grade
		n.Words[0] = "cu"
	}
	return n
}

func split(name string) (words []string) {
	name = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) || r == '^' {
			return -1
		}
		return r
	}, norm.NFKD.String(name))
	for _, token := range tokens.FindAllString(strings.ToLower(humps.ReplaceAllString(name, "$1 $2")), -1) {
		above, below, divided := strings.Cut(token, "/")
		switch {
		case !divided || units[token] != "":
			words = append(words, unglue(token)...)
		case len(above) > 1 && units[above[len(above)-1:]+"/"+below] != "" && known(above[:len(above)-1]): // AUG/T
			words = append(words, above[:len(above)-1], token[len(above)-1:])
		default:
			words = append(words, above, "per", below)
		}
	}
	return words
}

// unglue parts known words that are run together, as in CUPCT, XCENTRO and DENS2.
func unglue(token string) []string {
	if known(token) {
		return []string{token}
	}
	for at := len(token) - 1; at > 0; at-- {
		if a, b := token[:at], token[at:]; known(a) && known(b) && mayJoin(a, b) {
			return []string{a, b}
		}
	}
	if stem := strings.TrimRight(token, "0123456789"); stem != token && len(stem) > 1 && known(stem) {
		if stem == "id" { // inverse distance to a power
			return []string{"idw"}
		}
		return []string{stem, token[len(stem):]}
	}
	return []string{token}
}

// mayJoin keeps short words from being found by chance, as Mo and "de" are in "mode".
func mayJoin(a, b string) bool {
	isAxis := func(word string) bool { return word == "x" || word == "y" || word == "z" }
	switch short, long := min(len(a), len(b)), max(len(a), len(b)); {
	case isAxis(a) || isAxis(b):
		return true
	case long == 2:
		return short == 2 && conceptOf(a) == commodity && (conceptOf(b) == estimator || b == "eq" || units[b] != "")
	default:
		return short > 1
	}
}

func (n Name) has(wanted ...concept) bool {
	return slices.ContainsFunc(n.Words, func(word string) bool { return slices.Contains(wanted, conceptOf(word)) })
}

func (n Name) unitIn(list ...string) bool { return slices.Contains(list, n.Unit) }

// Role is a job that a column can have.
type Role uint8

// The roles. Those of the three axes are in order.
const (
	X Role = iota
	Y
	Z
	I
	J
	K
	DX
	DY
	DZ
	Tonnes
	Density
	Volume
	Value
	Rock
	Grade
)

// Fit is how well a name suits a role.
type Fit uint8

// The fits, from worst to best.
const (
	No        Fit = iota
	Qualified     // it also has words that are not understood, as in "dens_v2"
	Plain         // every word agrees
)

// Fit tells how well the name suits a role.
func (n Name) Fit(role Role) Fit {
	switch role {
	case Tonnes:
		if len(n.Words) == 0 && n.unitIn("t", "Mt") { // also a temperature, magnetite or a material type
			return Qualified
		}
		return n.fit(n.has(mass) && n.unitIn("", "kg") || n.unitIn("t", "kt", "Mt"), mass, rock)
	case Density:
		// Some packages mark the density with a leading %.
		return n.fit(n.has(density) && n.unitIn("", "%", "t/ft3", "lb/ft3") || n.unitIn("t/m3", "kg/m3"), density, rock, estimator)
	case Volume:
		return n.fit(n.has(volume) && n.unitIn("", "m3", "ft3"), volume, rock)
	case Value:
		return n.fit(n.has(money) && n.Unit == "" || n.Unit == "$", money, waste, portion)
	case Rock:
		return n.fit(n.has(rock) && n.Unit == "", rock, category)
	case Grade:
		return n.gradeFit()
	}
	return n.axisFit(role)
}

// fit grades a name that has what a role needs by its other words.
func (n Name) fit(needed bool, allowed ...concept) Fit {
	if !needed {
		return No
	}
	fit := Plain
	for _, word := range n.Words {
		switch c := conceptOf(word); {
		case c == filler || slices.Contains(allowed, c):
		case c == unknown || c == estimator || word == "est" || len(word) == 1 && c != commodity && c != statistic:
			fit = Qualified
		default:
			return No
		}
	}
	return fit
}

// axisFit allows no unknown word, since a misplaced block spoils everything else.
func (n Name) axisFit(role Role) Fit {
	axis := alongX + concept(role%3)
	var fit Fit
	switch {
	case !n.unitIn("", "m", "ft"):
	case role <= Z:
		fit = n.fit(n.has(axis), axis, centre)
	case role <= K:
		letter := string("ijk"[role-I])
		if n.has(axis) || slices.Contains(n.Words, letter) {
			fit = n.fit(n.has(index), axis, index)
		}
	default:
		fit = n.fit(n.has(axis) && n.has(size), axis, size)
	}
	strayLetter := slices.ContainsFunc(n.Words, func(word string) bool { return len(word) == 1 && conceptOf(word) != axis && word != "c" })
	if fit != Plain || role <= Z && strayLetter {
		return No
	}
	return Plain
}

func (n Name) gradeFit() Fit {
	switch {
	case n.IsMetal():
		// The metal in a block serves as well as its grade, if its unit is known.
		return min(Qualified, n.fit(n.Commodity() != "" && n.Unit != "", commodity, mass, contained, estimator))
	case !n.unitIn("", "%", "ppm", "ppb", "g/t", "oz/t", "oz/st", "lb/t", "kg/t", "ct/t", "cpht"):
		return No
	case n.has(portion) && !n.has(grade, commodity):
		return No
	}
	return n.fit(n.has(grade, commodity, estimator), grade, commodity, estimator, portion, contained)
}

// IsMetal reports a name that speaks of an amount, and not of a concentration.
func (n Name) IsMetal() bool {
	return n.unitIn("t", "kg", "g", "lb", "oz", "ct") || n.Unit == "" && n.has(mass, contained) && !n.has(grade)
}

// MayBeGrade reports that nothing in the name speaks against a grade, though nothing may speak for one.
func (n Name) MayBeGrade() bool {
	return !n.IsMetal() && (n.gradeFit() != No || n.fit(n.unitIn("", "%", "ppm", "ppb", "g/t", "oz/t", "oz/st")) != No)
}

// SaysGrade reports a word for grade itself.
func (n Name) SaysGrade() bool { return n.has(grade) }

// SaysWaste reports a word for waste.
func (n Name) SaysWaste() bool { return n.has(waste) }

// Commodity returns the symbol of the first commodity named, in lower case, or "".
func (n Name) Commodity() string {
	for _, word := range n.Words {
		if symbol := symbols[word]; symbol != "" {
			return symbol
		}
	}
	return ""
}

// Subject returns the words that tell one column of values from another.
func (n Name) Subject() []string {
	return slices.DeleteFunc(slices.Clone(n.Words), func(word string) bool { return conceptOf(word) == money || conceptOf(word) == filler })
}
