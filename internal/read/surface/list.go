package surface

// Lists of points, in any format of package table.

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

// order gives the places of the columns of x, y and z, or -1.
type order [3]int

var inOrder = order{0, 1, 2}

func (o order) complete() bool { return slices.Min(o[:]) >= 0 }

// wholeNames are tried first, in this order, which stored plans depend on.
const wholeNames = "@c centroid@ @centre @center centre@ center@ @centroid @cen @world world@ @ @coord coord@ @location @loc "

var (
	longNames = [3]string{"east easting este", "north northing norte", "rl elevation elev cota depth"}
	// shortNames are words within a name, the surest first.
	shortNames = [3]string{"x xp xpt ptx leste est e", "y yp ypt pty nord n", "z zp zpt ptz altitude altitud elevacion elevación elevação élévation cote altura height level alt el h"}
)

func byWholeName(f *table.File) (o order) {
	for axis := range o {
		o[axis] = f.Find(strings.Fields(strings.ReplaceAll(wholeNames, "@", "xyz"[axis:axis+1]) + longNames[axis])...)
	}
	return o
}

func byWords(f *table.File) order {
	o := byWholeName(f)
	for axis := range o {
		for _, word := range strings.Fields(longNames[axis] + " " + shortNames[axis]) {
			for i, name := range f.Names {
				words := strings.FieldsFunc(strings.ToLower(name), func(c rune) bool { return !unicode.IsLetter(c) })
				if !slices.Contains(o[:], i) && o[axis] < 0 && slices.Contains(words, word) {
					o[axis] = i
				}
			}
		}
	}
	return o
}

// byLetters reads an order such as PNEZD.
func (r *reader) byLetters(f *table.File) (o order, err error) {
	letters := strings.NewReplacer("E", "X", "N", "Y", ",", "", " ", "").Replace(strings.ToUpper(r.Columns))
	for axis, letter := range []string{"X", "Y", "Z"} {
		if o[axis] = strings.Index(letters, letter); strings.Count(letters, letter) != 1 || o[axis] >= len(f.Names) {
			return o, fault.Key(r.path, r.Key+"_columns", "%q does not place east, north and elevation among the file's %d columns", r.Columns, len(f.Names)).
				Fixf(`give a letter for each column, as in "PNEZD": E or X, N or Y, Z, and P or D for any other`)
		}
	}
	return o, nil
}

// namedOrder returns the order that the plan or the header gives, if any.
func (r *reader) namedOrder(f *table.File) (order, error) {
	if r.Columns != "" {
		return r.byLetters(f)
	}
	o := byWords(f)
	if !o.complete() {
		return o, nil
	}
	for _, i := range o {
		if same := f.FindAll(f.Names[i]); len(same) > 1 {
			return o, fault.At(r.path, 0, "columns %d and %d are both called %q", same[0]+1, same[1]+1, f.Names[i]).Fixf("rename one")
		}
	}
	return o, nil
}

func (r *reader) readList() error {
	err := r.readTable()
	if f, ok := errors.AsType[*fault.Error](err); ok && strings.Contains(f.Fix, "model.decimal") { // which is the model's alone
		f.Fix = "save the file without thousands separators"
	}
	return err
}

// readColumns returns the columns that may hold the coordinates, and their order.
func (r *reader) readColumns(f *table.File) (*table.Table, order, error) {
	o, err := r.namedOrder(f)
	if err != nil {
		return nil, o, err
	}
	whole := byWholeName(f)
	// Three columns may be in order whatever their names.
	mayBeInOrder := r.Columns == "" && len(f.Names) == 3 && !whole.complete() && whole[0] <= 0
	wanted, choose := []table.Want{{Index: 0}, {Index: 1}, {Index: 2}}, r.guessOrder
	switch {
	case mayBeInOrder && o.complete():
		choose = func(t *table.Table) (order, error) { return r.headerOrInOrder(t, o), nil }
	case mayBeInOrder:
		if o[0] > 0 || o[1] == 2 {
			r.warn("%s: its columns %s do not look like x, y and z; check that none is missing", r.path, strings.Join(f.Names, ", "))
		}
	case o.complete():
		wanted = []table.Want{{Index: o[0]}, {Index: o[1]}, {Index: o[2]}}
		choose = func(*table.Table) (order, error) { return inOrder, nil }
	case len(f.Names) > 3:
		wanted = []table.Want{{Index: 0, Lenient: true}, {Index: 1}, {Index: 2}, {Index: 3, Lenient: true}}
	default:
		return nil, o, r.notPoints()
	}
	t, err := f.Read(wanted)
	if err == nil {
		o, err = choose(t)
	}
	return t, o, err
}

// headerOrInOrder follows a header such as N,E,Z, unless only the plain order puts the points over the model.
func (r *reader) headerOrInOrder(t *table.Table, header order) order {
	if header == inOrder || r.cover(t, inOrder) < 0 {
		return header
	}
	east, north := t.Columns[header[0]].Name, t.Columns[header[1]].Name
	if r.cover(t, header) < 0 {
		r.warn("%s was read as x, y, z in order, since it misses the model with %s as east and %s as north", r.path, east, north)
		return inOrder
	}
	r.warn(`%s was read by its header, with %s as east and %s as north; earlier releases took its columns in order, which `+r.Key+`_columns = "XYZ" restores`, r.path, east, north)
	return header
}

func (r *reader) readTable() error {
	f, err := table.Open(r.path, table.Options{Ignore: r.Ignore})
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	t, o, err := r.readColumns(f)
	if err != nil {
		return err
	}
	var points []point
	for row := range t.Rows {
		if p, ok := r.pointIn(t, o, row); ok {
			points, r.span = append(points, p), r.span.join(r.placed(p))
		} else {
			r.Gaps, r.FirstGap = r.Gaps+1, cmp.Or(r.FirstGap, t.Line(row))
		}
	}
	if points == nil {
		return fault.At(r.path, 0, "has no row with an east, a north and an elevation").Fixf("export the surface again")
	}
	for _, note := range f.Notes {
		if !strings.Contains(note, "model.encoding") { // only numbers are read
			r.warn("%s: %s", r.path, note)
		}
	}
	r.setPoints(points)
	return nil
}

func (r *reader) notPoints() error {
	return fault.At(r.path, 0, "is not a list of surface points, a DXF or OBJ file, an ESRI or Surfer grid, or a Surpac string file or DTM").
		Fixf("give three columns in the order x, y, z, or call them so")
}

func (r *reader) pointIn(t *table.Table, o order, row int) (point, bool) {
	x, y, z := t.Columns[o[0]].Numbers[row], t.Columns[o[1]].Numbers[row], t.Columns[o[2]].Numbers[row]
	return point{x, y, r.Elevation(z)}, !r.Missing(z) && math.Abs(x)+math.Abs(y) < maxCoordinate
}

// guessOrder finds the one usual order that puts the points over the model.
func (r *reader) guessOrder(t *table.Table) (order, error) {
	names := []string{"ENZ", "NEZ", "PENZ", "PNEZ"}
	orders := []order{inOrder, {1, 0, 2}, {1, 2, 3}, {2, 1, 3}}
	if len(t.Columns) == 3 {
		orders = orders[:2]
	} else if isNumbering(t.Columns[0].Numbers) {
		names, orders = names[2:], orders[2:]
	}
	covers := make([]float64, len(orders))
	for i, o := range orders {
		covers[i] = r.cover(t, o)
	}
	best := slices.Index(covers, slices.Max(covers))
	if covers[best] < 0 || len(t.Columns) == 3 && covers[0] >= 0 {
		return orders[0], nil // three columns are x, y and z if they can be
	}
	for i, cover := range covers {
		if i != best && cover >= covers[best]/2 {
			return order{}, fault.At(r.path, 0, "its points lie over the model both as %s and as %s (point number, east, north, elevation)", names[best], names[i]).
				Fixf("say which with "+r.Key+"_columns = %q or %q", names[best], names[i])
		}
	}
	r.warn("%s does not name its coordinates, and was read as %s, the order that puts it over the model; "+r.Key+"_columns = %[2]q confirms that", r.path, names[best])
	return orders[best], nil
}

// isNumbering reports a column that counts its rows.
func isNumbering(column []float64) bool {
	counted := 0
	for row := 1; row < len(column); row++ {
		if column[row] == column[row-1]+1 {
			counted++
		}
	}
	return 2*counted >= len(column) && len(slices.Compact(slices.Sorted(slices.Values(column)))) == len(column)
}

// cover returns the share of the model that the points span, or -1 if they miss it.
func (r *reader) cover(t *table.Table, o order) float64 {
	span := boxOf()
	for row := range t.Rows {
		if p, ok := r.pointIn(t, o, row); ok {
			span = span.join(r.placed(p))
		}
	}
	width, length := min(span[2], 1)-max(span[0], 0), min(span[3], 1)-max(span[1], 0)
	if width < 0 || length < 0 {
		return -1
	}
	return width * length
}
