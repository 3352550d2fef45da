package schedulefile

import (
	"maps"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

const (
	roleID          = "id"
	rolePeriod      = "period"
	roleDestination = "destination"
	roleFraction    = "fraction"
	rolePercent     = "percent"
	roleTonnes      = "tonnes"
	noColumn        = "none"
)

// The roles of the three coordinates, and of the three indices.
const (
	coordinateRoles = "xyz"
	indexRoles      = "ijk"
)

// Roles lists what a column of a schedule can stand for.
func Roles() []string {
	return []string{roleID, "x", "y", "z", "i", "j", "k", rolePeriod, roleDestination, roleFraction, rolePercent, roleTonnes}
}

// usualNames gives the names by which a role's column is recognised, the best first.
func (r *reader) usualNames() map[string][]string {
	names := map[string][]string{
		roleID: {"id", "block id", "block", "block number", "block no", "blk", "bid", "ijk"},
		"x":    {"x", "xc", "east", "easting", "centroid x", "xcentre", "xcenter", "xworld", "xcoord"},
		"y":    {"y", "yc", "north", "northing", "centroid y", "ycentre", "ycenter", "yworld", "ycoord"},
		"z":    {"z", "zc", "rl", "elevation", "elev", "centroid z", "zcentre", "zcenter", "zworld", "zcoord"},
		"i":    {"ix", "i", "xi", "x index"},
		"j":    {"iy", "j", "yi", "y index"},
		"k":    {"iz", "k", "zi", "z index"},
		rolePeriod: {
			"period", "period mined", "mined period", "mining period", "mine period", "extraction period", "schedule period",
			"year", "year mined", "mined year", "mining year", "mine year", "extraction year", "yr", "per", "time period",
		},
		roleDestination: {"destination", "dest", "process", "sent to", "route"},
		roleFraction:    {"fraction", "fraction mined", "mined fraction", "frac", "share"},
		rolePercent:     {"percent", "percent mined", "mined percent", "pct mined"},
		roleTonnes:      {"tonnes", "tonnage", "tons"},
	}
	if grid := r.Site.Grid; grid != nil {
		for axis := range 3 {
			coordinate, index := coordinateRoles[axis:axis+1], indexRoles[axis:axis+1]
			// A model of indices may call them x, y and z; either way they are its own.
			if grid.Indexed {
				names[index] = slices.Insert(names[index], 0, grid.Names[axis])
				continue
			}
			names[coordinate] = slices.Insert(names[coordinate], 0, grid.Names[axis])
			if grid.IndexNames[axis] != "" {
				names[index] = slices.Insert(names[index], 0, grid.IndexNames[axis])
			}
		}
	}
	return names
}

// wideID keys the ids as text, which is read when they are too long for numbers.
const wideID = "wide id"

// load reads the columns that have a role.
func (r *reader) load() error {
	file, err := table.Open(r.path, r.Format)
	if err != nil {
		return err
	}
	defer file.Close()
	places, err := r.findColumns(file)
	if err != nil {
		return err
	}
	roles := slices.Sorted(maps.Keys(places))
	var wanted []table.Want
	for _, role := range roles {
		wanted = append(wanted, table.Want{Index: places[role], Text: role == rolePeriod || role == roleDestination})
	}
	if place, found := places[roleID]; found && r.Site.WideIDs != nil {
		roles, wanted = append(roles, wideID), append(wanted, table.Want{Index: place, Text: true})
	}
	if place := file.Find(rolePhase); place >= 0 && r.Rules.AwaitsPhases() && !slices.Contains(slices.Collect(maps.Values(places)), place) {
		roles, wanted = append(roles, rolePhase), append(wanted, table.Want{Index: place, Text: true})
	}
	if r.rows, err = file.Read(wanted); err != nil {
		return err
	}
	r.columns = map[string]*table.Column{}
	for i, role := range roles {
		r.columns[role] = &r.rows.Columns[i]
	}
	if ids := r.columns[roleID]; ids != nil {
		r.numbered = file.Headless && places[roleFraction] > 0 || strings.EqualFold(ids.Name, "block") && !r.modelHas("block")
	}
	if !file.Headless || len(r.Columns) > 0 {
		return nil
	}
	if shares := r.columns[roleFraction]; shares != nil && slices.ContainsFunc(shares.Numbers, func(x float64) bool { return !(x <= 1.01) }) {
		return r.headless(file)
	}
	return nil
}

func (r *reader) modelHas(column string) bool {
	model := r.Site.Model
	return model != nil && slices.ContainsFunc(model.Summary.Header, func(name string) bool { return strings.EqualFold(name, column) })
}

func (r *reader) headless(file *table.File) error {
	return fault.At(r.path, 0, "has %d columns and no header, and is no MineLib solution", len(file.Names)).
		Fixf(`add a line of column names, or name them by place, as in --column x=1 --column y=2 --column z=3 --column period=4%s`, r.flagRemark())
}

// findColumns returns each role's place in the file, with one way to name a block.
func (r *reader) findColumns(file *table.File) (map[string]int, error) {
	places := map[string]int{}
	if file.Headless && len(r.Columns) == 0 {
		switch len(file.Names) {
		case 2:
			r.assume("The file has no header; its columns were taken as block and period.")
			return map[string]int{roleID: 0, rolePeriod: 1}, nil
		case 4:
			if r.assume("The file has no header; its columns were taken as MineLib's block, destination, period and fraction."); r.FirstPeriod == nil {
				r.FirstPeriod = new(0)
			}
			return map[string]int{roleID: 0, roleDestination: 1, rolePeriod: 2, roleFraction: 3}, nil
		}
		return nil, r.headless(file)
	}
	usual := r.usualNames()
	for _, role := range Roles() {
		name, given := r.Columns[role]
		place := file.Find(usual[role]...)
		if given {
			if place = file.Find(name, "column "+name); place < 0 && name != noColumn {
				return nil, fault.At(r.path, 0, "has no column %q", name).Fixf("%s", fault.Hint(name, file.Names))
			}
		}
		if place >= 0 {
			places[role] = place
		}
	}
	if _, found := places[rolePeriod]; !found {
		return nil, fault.At(r.path, 0, "has no column of periods among %s", strings.Join(file.Names, ", ")).Fixf("name it with --column period=NAME%s", r.flagRemark())
	}
	if r.Columns[rolePercent] != "" {
		delete(places, roleFraction)
	}
	return places, r.keepOneKey(file, places)
}

// keepOneKey drops all but the surest way to name a block: the one that the
// user named, else MineLib's ids, else positions.
func (r *reader) keepOneKey(file *table.File, places map[string]int) error {
	id, coordinates, indices := []string{roleID}, strings.Split(coordinateRoles, ""), strings.Split(indexRoles, "")
	keys := [][]string{coordinates, indices, id}
	switch grid := r.Site.Grid; {
	case grid == nil:
		keys = [][]string{id}
	case r.MineLib:
		keys = [][]string{id, indices, coordinates}
	case grid.Indexed:
		keys = [][]string{indices, coordinates, id}
	}
	var chosen []string
	for _, key := range keys {
		whole := !slices.ContainsFunc(key, func(role string) bool { _, found := places[role]; return !found })
		named := slices.ContainsFunc(key, func(role string) bool { return r.Columns[role] != "" })
		if whole && (chosen == nil || named) {
			chosen = key
		}
	}
	switch {
	case chosen == nil && len(keys) == 1:
		return fault.At(r.path, 0, "has no column of block ids among %s, and the problem's blocks have no positions", strings.Join(file.Names, ", ")).
			Fixf("name it with --column id=NAME%s", r.flagRemark())
	case chosen == nil:
		return fault.At(r.path, 0, "has no id, coordinates or indices among %s", strings.Join(file.Names, ", ")).
			Fixf("name them with --column id=NAME, or likewise x, y and z, or i, j and k%s", r.flagRemark())
	}
	for _, role := range slices.Concat(id, coordinates, indices) {
		if !slices.Contains(chosen, role) {
			delete(places, role)
		}
	}
	if chosen[0] != coordinates[0] {
		delete(places, roleTonnes) // it only weighs sub-blocks
	}
	return nil
}
