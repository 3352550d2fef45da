package blockmodel

import (
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/heading"
	"github.com/pitplan/pitplan/internal/read/table"
)

// role is a job that a column can have, with its usual names in order of preference.
// Stored plans rely on these lists, so they never grow: other names go by their words.
type role struct {
	key     string
	name    *string
	aliases []string
}

func (c *Columns) roles() []role {
	along := func(axis, others string) []string {
		return strings.Fields(strings.ReplaceAll(others, "@", axis))
	}
	const (
		centre = "@c centroid@ @centre @center centre@ center@ @centroid @cen @world world@ @ @coord coord@ @location @loc "
		index  = "i@ @index index@ @ind "
		size   = "@inc dim@ d@ @size size@ size(@) @dim @length _@ "
	)
	return []role{
		{"x", &c.X, along("x", centre+"east easting este")},
		{"y", &c.Y, along("y", centre+"north northing norte")},
		{"z", &c.Z, along("z", centre+"rl elevation elev cota depth")},
		{"i", &c.I, along("x", index+"i")},
		{"j", &c.J, along("y", index+"j")},
		{"k", &c.K, along("z", index+"k")},
		{"dx", &c.DX, along("x", size+"_east")},
		{"dy", &c.DY, along("y", size+"_north")},
		{"dz", &c.DZ, along("z", size+"_rl")},
		{"density", &c.Density, strings.Fields("density dens sg bulkdensity drydensity specificgravity bd rho densidad")},
		{"tonnes", &c.Tonnes, strings.Fields("tonnes tonnage tons ton tonne mass totaltonnes tottonnes totton blocktonnes")},
		{"volume", &c.Volume, strings.Fields("volume vol totalvolume totvol")},
		{"fraction", &c.Fraction, []string{"__in"}},
		{"value", &c.Value, strings.Fields("value blockvalue economicvalue netvalue ebv profit")},
	}
}

// recognise completes the columns that the plan names. Each name in the result
// is spelt as in the file.
func recognise(f *table.File, given Columns) (Columns, error) {
	c, err := usualColumns(f, given)
	if err != nil {
		return c, err
	}
	c.chooseTriples(given)
	for _, r := range c.roles() {
		if *r.name != "" {
			if _, err := find(f, *r.name, "model.columns."+r.key); err != nil {
				return c, err
			}
		}
	}
	return c, nil
}

// usualColumns finds the columns that are named, or that have a usual name.
func usualColumns(f *table.File, given Columns) (Columns, error) {
	c := given
	var named []string
	for _, r := range c.roles() {
		if *r.name != "" && *r.name != NoColumn {
			i, err := find(f, *r.name, "model.columns."+r.key)
			if err != nil {
				return c, err
			}
			*r.name, named = f.Names[i], append(named, f.Names[i])
		}
	}
	for _, r := range c.roles() {
		if *r.name == NoColumn {
			*r.name = ""
		} else if i := f.Find(r.aliases...); *r.name == "" && i >= 0 && !slices.Contains(named, f.Names[i]) {
			*r.name = f.Names[i]
		}
	}
	return c, nil
}

func (c Columns) uses(name string) bool {
	return slices.ContainsFunc(c.roles(), func(r role) bool { return *r.name == name })
}

// axes returns the coordinates, indices and sizes, in the order of heading's roles.
func (c *Columns) axes() [3][3]*string {
	return [3][3]*string{{&c.X, &c.Y, &c.Z}, {&c.I, &c.J, &c.K}, {&c.DX, &c.DY, &c.DZ}}
}

// placeByWords adds to the given columns each set of three that words can complete.
// Where two columns fit one axis, neither is taken.
func placeByWords(f *table.File, given Columns) (Columns, error) {
	usual, err := usualColumns(f, given)
	if err != nil {
		return given, err
	}
	for kind, triple := range given.axes() {
		var found [3]string
		for axis, named := range triple {
			if found[axis] = *usual.axes()[kind][axis]; found[axis] != "" || *named == NoColumn {
				continue
			}
			var fitting []string
			for i, name := range f.Names {
				if !usual.uses(name) && heading.Parse(name, f.Units[i]).Fit(heading.Role(3*kind+axis)) == heading.Plain {
					fitting = append(fitting, name)
				}
			}
			if len(fitting) == 1 {
				found[axis] = fitting[0]
			}
		}
		if slices.Contains(found[:], "") || kind == 1 && given.X != "" { // coordinates outrank indices
			continue
		}
		*triple[0], *triple[1], *triple[2] = found[0], found[1], found[2]
	}
	return given, nil
}

// chooseTriples keeps one complete way to place a block. A lone K is potassium.
func (c *Columns) chooseTriples(given Columns) {
	indices := c.I != "" && c.J != "" && c.K != ""
	centres := c.X != "" && c.Y != "" && c.Z != ""
	if indices && (!centres || given.I+given.J+given.K != "" && given.X+given.Y+given.Z == "") {
		c.X, c.Y, c.Z = "", "", ""
	} else {
		c.I, c.J, c.K = "", "", ""
	}
}

func (c Columns) position() [3]string {
	if c.I != "" {
		return [3]string{c.I, c.J, c.K}
	}
	return [3]string{c.X, c.Y, c.Z}
}

func (c Columns) placed() bool {
	position := c.position()
	return !slices.Contains(position[:], "")
}

// find returns the one column that has a name.
func find(f *table.File, name, key string) (int, error) {
	found := f.FindAll(name)
	switch len(found) {
	case 0:
		return 0, fault.Key(f.Path, key, "there is no column %q", name).Fixf("%s", fault.Hint(name, firstNames(f)))
	case 1:
		return found[0], nil
	}
	return 0, fault.Key(f.Path, key, "columns %d and %d are both called %q", found[0]+1, found[1]+1, name).Fixf("rename one")
}

func firstNames(f *table.File) []string { return f.Names[:min(len(f.Names), 60)] }

func unplaced(f *table.File, c Columns) error {
	if f.Headless {
		return fault.At(f.Path, 0, "has no header").
			Fixf(`add a row of column names, or name columns as in model.columns.x = "column 1"; for one value per cell, set model.grid`)
	}
	var lacking []string
	for axis, name := range c.position() {
		if name == "" {
			lacking = append(lacking, axisNames[axis])
		}
	}
	return fault.At(f.Path, 0, "has no column recognised as %s among: %.300s", strings.Join(lacking, ", "), strings.Join(f.Names, ", ")).
		Fixf("name the coordinates in model.columns, or set model.grid if the rows run through a whole grid")
}
