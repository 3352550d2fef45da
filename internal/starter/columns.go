package starter

// The columns that place and weigh a block. The plan names each, so it does not depend on recognition.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/model/economics"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/read/heading"
)

const (
	// The example density in t/m³, and in short tons per cubic foot.
	exampleDensity, exampleImperialDensity = 2.7, 0.084
	exampleBlockSize                       = 10
	// Ores and their waste weigh from lightRock to heavyRock t/m³.
	lightRock, heavyRock = 1, 8
	// A table of blocks has at least minTableRows, and fills 1 in maxSparsity of its grid.
	// Values that happen to stand in columns do neither.
	minTableRows, maxSparsity = 8, 50
)

// choice is a line of [model.columns].
type choice struct{ key, name, comment string }

func (d *draft) choose(key, name, comment string) {
	if name != "" {
		d.columns = append(d.columns, choice{key, name, comment})
	}
}

// chosen returns the column that has a role, or "".
func (d *draft) chosen(key string) string {
	for _, c := range d.columns {
		if c.key == key && c.name != blockmodel.NoColumn {
			return c.name
		}
	}
	return ""
}

// column returns the survey of the column that has a role, or nothing.
func (d *draft) column(key string) blockmodel.ColumnSurvey {
	for _, c := range slices.Concat(d.survey.Taken, d.survey.Others) {
		if c.Name == d.chosen(key) {
			return c
		}
	}
	return blockmodel.ColumnSurvey{}
}

// unused returns the columns that have no role yet.
func (d *draft) unused() []blockmodel.ColumnSurvey {
	return slices.DeleteFunc(slices.Clone(d.survey.Others), func(column blockmodel.ColumnSurvey) bool {
		return slices.ContainsFunc(d.columns, func(c choice) bool { return c.name == column.Name })
	})
}

func (d *draft) note(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

// layOut places a file's rows without weighing them, or returns nil if it cannot.
func layOut(path string, c blockmodel.Columns) *blockmodel.Model {
	c.Tonnes, c.Density, c.Volume, c.Fraction, c.Value = blockmodel.NoColumn, blockmodel.NoColumn, blockmodel.NoColumn, blockmodel.NoColumn, blockmodel.NoColumn
	model, _ := blockmodel.Load(blockmodel.Options{Path: path, Columns: c}) // loading the plan reports the fault
	return model
}

// look surveys a model, and looks again if what seems a grid of values is something else.
func look(path string) (*blockmodel.Survey, error) {
	survey, err := blockmodel.LookThrough(blockmodel.Options{Path: path})
	if err != nil || !survey.ValueGrid {
		return survey, err
	}
	if !survey.Headless {
		grades, err := blockmodel.LookThrough(blockmodel.Options{Path: path, Density: exampleDensity})
		if err == nil && grades.HasGrid && len(grades.Fitting(heading.Grade, heading.Qualified)) > 0 {
			return grades, nil
		}
		return survey, nil
	}
	// Coordinates come first, or after a block number.
	best, bestFill := blockmodel.Columns{}, 1.0/maxSparsity
	for first := 1; first <= 2; first++ {
		name := func(offset int) string { return "column " + strconv.Itoa(first+offset) }
		c := blockmodel.Columns{X: name(0), Y: name(1), Z: name(2)}
		if m := layOut(path, c); m != nil && m.Summary.Rows >= minTableRows && len(m.Summary.Header) > first+2 {
			if fill := float64(m.Summary.Rows) / float64(m.Grid.Cells()); fill > bestFill {
				best, bestFill = c, fill
			}
		}
	}
	if best.X == "" {
		return survey, nil
	}
	return blockmodel.LookThrough(blockmodel.Options{Path: path, Columns: best})
}

// chooseColumns settles every role but value.
func (d *draft) chooseColumns(path string) {
	c, byWords := d.survey.Columns, d.survey.Complete(false)
	sizes := []string{d.survey.Sole(heading.DX), d.survey.Sole(heading.DY), d.survey.Sole(heading.DZ)}
	if c.DX+c.DY+c.DZ == "" && !slices.Contains(sizes, "") {
		c.DX, c.DY, c.DZ = sizes[0], sizes[1], sizes[2]
		byWords.DX = c.DX
	}
	guess := "CHECK guessed from its name"
	if d.survey.Headless {
		guess = "CHECK guessed, as the file has no header"
		if c.X != "" {
			d.note("the file has no header, so %s, %s and %s were taken as x, y and z; the plan lists the other columns", c.X, c.Y, c.Z)
		}
	}
	for _, triple := range []struct {
		keys    string
		names   [3]string
		guessed bool
	}{
		{"x y z", [3]string{c.X, c.Y, c.Z}, byWords.X != ""},
		{"i j k", [3]string{c.I, c.J, c.K}, byWords.I != ""},
		{"dx dy dz", [3]string{c.DX, c.DY, c.DZ}, byWords.DX != ""},
	} {
		for axis, key := range strings.Fields(triple.keys) {
			d.choose(key, triple.names[axis], when(triple.guessed, guess))
		}
	}
	volume := 0.0 // of a block, if the file shows it
	if m := layOut(path, c); m != nil {
		counted := c.X == "" || d.column("x").Whole && d.column("y").Whole && d.column("z").Whole
		if d.placed, d.unsized = true, counted && c.DX == "" && m.Grid.Size == [3]float64{1, 1, 1}; !d.unsized {
			volume = m.Grid.Volume()
		}
	} else {
		d.placed = c.X != "" && c.Y != "" && c.Z != "" || c.I != "" || d.survey.HasGrid
		d.unsized = c.I != "" && c.DX == ""
	}
	if d.survey.ValueGrid {
		return
	}
	d.chooseWeights(volume)
	d.chooseRock()
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// settle gives a role its usual column, or else the best by its words whose numbers
// are sound. It turns the role off if all that look like it are unsound.
func (d *draft) settle(key, usual string, role heading.Role, sound func(blockmodel.ColumnSurvey) bool) {
	if usual != "" {
		rivals := names(d.survey.Fitting(role, heading.Plain))
		d.choose(key, usual, when(rivals != nil, "CHECK or "+some(rivals)))
		return
	}
	fitting := d.survey.Fitting(role, heading.Qualified)
	if i := slices.IndexFunc(fitting, func(c blockmodel.ColumnSurvey) bool { return c.Min >= 0 && c.Max > 0 && sound(c) }); i >= 0 {
		name := fitting[i].Name
		rivals := names(slices.Delete(fitting, i, i+1))
		d.choose(key, name, "CHECK guessed from its name"+when(rivals != nil, "; or "+some(rivals)))
	} else if len(fitting) > 0 {
		why := fmt.Sprintf("%s is named like %s, but its numbers, %s, do not suit these blocks", fitting[0].Name, key, span(fitting[0]))
		d.choose(key, blockmodel.NoColumn, "CHECK "+why)
		d.note("%s, so the plan leaves it out", why)
	}
}

// massUnit returns the unit of a column of tonnes. No block weighs a million tonnes, so larger "mt" are metric tonnes.
func massUnit(c blockmodel.ColumnSurvey) string {
	if unit := c.Heading().Unit; blockmodel.TonnesPer(unit) != 0 && (unit != "Mt" || c.Max < 1) {
		return unit
	}
	return "t"
}

func heaviest(c blockmodel.ColumnSurvey) float64 { return c.Max * blockmodel.TonnesPer(massUnit(c)) }

func densest(c blockmodel.ColumnSurvey) float64 {
	return c.Max / blockmodel.DensityDivisor(c.Heading().Unit)
}

// chooseWeights takes the volume of a block, or 0 if that is unknown.
func (d *draft) chooseWeights(volume float64) {
	usual := d.survey.Columns
	d.settle("density", usual.Density, heading.Density, func(c blockmodel.ColumnSurvey) bool { return blockmodel.IsRockDensity(densest(c)) })
	density := densest(d.column("density"))
	d.settle("tonnes", usual.Tonnes, heading.Tonnes, func(c blockmodel.ColumnSurvey) bool {
		plain, implied := c.Heading().Fit(heading.Tonnes) == heading.Plain, heaviest(c)/volume
		switch {
		case volume == 0:
			return plain
		case density > 0: // the margin allows for moisture, and for the densest block being a part block
			return implied > density/1.5 && implied < density*1.5
		}
		return plain && blockmodel.IsRockDensity(implied) || implied >= lightRock && implied <= heavyRock
	})
	d.settle("volume", usual.Volume, heading.Volume, func(c blockmodel.ColumnSurvey) bool {
		return volume == 0 || c.Max > volume/2 && c.Max < volume*1.001
	})
	d.choose("fraction", usual.Fraction, "")
	for _, c := range d.unused() {
		if d.chosen("volume")+d.chosen("fraction") == "" && slices.Contains(c.Heading().Words, "topo") && c.Min >= 0 && (c.Max == 1 || c.Max == 100) {
			d.choose("fraction", c.Name, "CHECK the part of each block that lies below the ground")
		}
	}
	tonnes := heaviest(d.column("tonnes"))
	if density == 0 && volume > 0 {
		density = tonnes / volume
	}
	feet := d.column("x").Heading().Unit == "ft"
	if d.imperial = blockmodel.IsImperial(density) || feet && density == 0; d.imperial {
		d.note("the model looks like feet and short tons, so the plan counts in those, and in oz/t for precious metals; results call a short ton t")
	} else if feet && tonnes == 0 {
		d.note("the coordinates are in feet, but %s is not in short tons per cubic foot, so blocks will weigh over 30 times too much; convert one of them", d.chosen("density"))
	}
	if d.unsized {
		d.blockSize = cmp.Or(math.Ceil(math.Cbrt(d.column("volume").Max)-1e-6), math.Round(math.Cbrt(tonnes/cmp.Or(density, exampleDensity))), exampleBlockSize)
		d.note("the file has indices and no block size, so the plan guesses cubes of %g; set model.block_size, or tonnes and slopes will be wrong", d.blockSize)
	}
}

// noteUnreadable names the columns that were passed over only because they hold no numbers.
func (d *draft) noteUnreadable() {
	for _, c := range d.survey.Others {
		plainly := func(role heading.Role) bool { return c.Heading().Fit(role) == heading.Plain }
		if !slices.ContainsFunc([]heading.Role{heading.Tonnes, heading.Density, heading.Value, heading.Grade}, plainly) {
			continue
		}
		if len(c.Labels) > 0 {
			d.note("%s holds text such as %.40q, so the plan leaves it out; export it as plain numbers if it is needed", c.Name, c.Labels[0])
		} else if c.Min == 0 && c.Max == 0 {
			d.note("%s is empty or 0 in every row", c.Name)
		}
	}
}

func (d *draft) chooseRock() {
	if name := economics.RockColumn(d.survey); name != "" {
		d.choose("rock", name, "")
		return
	}
	for _, c := range d.survey.Fitting(heading.Rock, heading.Qualified) {
		if c.Labels != nil || c.Whole {
			d.choose("rock", c.Name, "CHECK guessed from its name")
			return
		}
	}
}
