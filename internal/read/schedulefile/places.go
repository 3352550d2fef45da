package schedulefile

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/read/table"
)

// placing is one reading of which block each row names.
type placing struct {
	// blocks is by row. It is -1 for a cell of air, and for an unmined row that names nothing.
	blocks []int32
	// shares gives each row's part of its block, if the rows are sub-blocks.
	shares []float64
	notes  []string
}

// placings returns the readings under which every mined row names a cell, the likeliest first.
func (r *reader) placings(mined func(row int) bool) ([]placing, error) {
	place, firsts := r.byID, []int{0, 1}
	switch grid, model := r.Site.Grid, r.Site.Model; {
	case r.columns["x"] != nil:
		where, err := r.byCoordinates(mined)
		return []placing{where}, err
	case r.columns["i"] != nil && (grid.Indexed || grid.IndexNames[0] != "") && (model == nil || model.Values == nil):
		place, firsts = r.byIndices, []int{asModel}
	case r.columns["i"] != nil:
		place, firsts = r.byIndices, []int{1, 0}
	case r.Site.IDs != nil && !r.numbered:
		firsts = []int{asModel}
	}
	if r.FirstIndex != nil {
		firsts = []int{*r.FirstIndex}
	}
	var numberings []numbering
	for _, down := range r.directions() {
		for _, first := range firsts {
			numberings = append(numberings, numbering{first, down})
		}
	}
	var placings []placing
	var firstErr error
	for _, n := range numberings {
		where, err := place(n, mined)
		if err != nil {
			if firstErr == nil {
				firstErr = err
			}
			continue
		}
		if len(numberings) > 1 && (n.first != 0 || !r.MineLib) {
			what := "Indices were taken to rise with the grid's axes,"
			switch {
			case r.columns[roleID] != nil:
				what = "Ids were taken to follow the column block of schedule.csv,"
			case n.down:
				what = "Indices were taken to count benches from the top, as the model does,"
			case r.Site.Grid.Downward:
				what = "Indices were taken to count benches from the bottom, unlike the model, as that fits the slopes better,"
			}
			where.notes = append(where.notes, fmt.Sprintf("%s numbered from %d%s.", what, n.first, r.OrElse("--first-index says otherwise")))
		}
		placings = append(placings, where)
	}
	if placings == nil {
		return nil, firstErr
	}
	return placings, nil
}

// asModel stands for the model's own ids or indices, in place of a first number.
const asModel = math.MinInt32

// numbering is how a file counts blocks or cells.
type numbering struct {
	first int
	down  bool // benches count from the top
}

// directions returns the ways in which a file's indices may count benches, the
// likeliest first. Where the model has indices of its own, they settle it.
func (r *reader) directions() []bool {
	grid, model := r.Site.Grid, r.Site.Model
	switch {
	case r.columns["i"] == nil:
		return []bool{false}
	case grid.IndexNames[2] != "":
		return []bool{grid.IndexStep[2] < 0}
	case !grid.Downward:
		return []bool{false}
	case grid.Step[2][2] == -1 && (model == nil || model.Values == nil):
		return []bool{true}
	}
	return []bool{true, false}
}

func (r *reader) byID(n numbering, mined func(row int) bool) (placing, error) {
	first, column, where := n.first, r.columns[roleID], placing{blocks: make([]int32, r.rows.Rows)}
	blockOf := map[float64]int32{}
	if first == asModel {
		for block, id := range r.Site.IDs {
			if !math.IsNaN(id) {
				blockOf[id] = int32(block)
			}
		}
	}
	digits, blockOfDigits := r.columns[wideID], map[string]int32{}
	for block := 0; digits != nil && block < len(r.Site.IDs); block++ {
		blockOfDigits[r.Site.ID(block)] = int32(block)
	}
	for row, id := range column.Numbers {
		block, known := blockOf[id]
		if digits != nil && table.IsWide(id) {
			block, known = blockOfDigits[digits.Labels[digits.Codes[row]]]
		}
		if number := id - float64(first); first != asModel {
			block, known = int32(number), number == math.Trunc(number) && number >= 0 && number < float64(r.Problem.Blocks())
		}
		if where.blocks[row] = block; known {
			continue
		}
		if where.blocks[row] = -1; mined(row) {
			return where, r.faultIn(row, "the model has no block %s", number(id)).Fixf("check that the schedule is for this model, and that column %s holds its ids", column.Name)
		}
	}
	return where, nil
}

func (r *reader) point(roles string, row int) (point [3]float64) {
	for axis := range point {
		point[axis] = r.columns[roles[axis:axis+1]].Numbers[row]
	}
	return point
}

func (r *reader) byIndices(n numbering, mined func(row int) bool) (placing, error) {
	grid, find := r.Site.Grid, r.Site.Finder()
	where := placing{blocks: make([]int32, r.rows.Rows)}
	for row := range where.blocks {
		given := r.point(indexRoles, row)
		var index [3]int
		for axis, steps := range indexPlace(r.Site, given, n) {
			if index[axis] = -1; math.Abs(steps-math.Round(steps)) < 1e-6 && math.Abs(steps) < math.MaxInt32 {
				index[axis] = int(math.Round(steps))
			}
		}
		cell := grid.Cell(index)
		if where.blocks[row] = int32(find(cell)); cell < 0 && mined(row) {
			return where, r.faultIn(row, "the model has no cell at the indices %s", triple(given)).
				Fixf("check that the schedule is for this model, or give its first index with --first-index%s", r.flagRemark())
		}
	}
	return where, nil
}

// indexPlace turns a file's indices into a place in cells.
func indexPlace(s *site.Site, given [3]float64, n numbering) (place [3]float64) {
	grid, first := s.Grid, n.first
	if first == asModel && grid.Indexed {
		return grid.Place(given)
	}
	for axis, index := range given {
		place[axis] = index - float64(first)
		if first == asModel {
			place[axis] = (index - float64(grid.IndexOrigin[axis])) / float64(grid.IndexStep[axis])
		} else if s.Model != nil && axis < len(s.Model.Summary.Padding) {
			place[axis] += float64(s.Model.Summary.Padding[axis])
		}
	}
	if n.down && first != asModel {
		top := grid.Count[2] - 1
		if s.Model != nil {
			top -= s.Model.Summary.AddedBenches
		}
		place[2] = float64(top) - place[2]
	}
	return place
}

// offCentre is the share of a cell by which a rounded coordinate may miss its centre or its edge.
const offCentre = 0.01

func (r *reader) byCoordinates(mined func(row int) bool) (placing, error) {
	grid, find := r.Site.Grid, r.Site.Finder()
	where := placing{blocks: make([]int32, r.rows.Rows)}
	split := map[int32]float64{} // the blocks that have sub-blocks, and the weight of their rows
	for row := range where.blocks {
		point := r.point(coordinateRoles, row)
		cell := grid.CellAt(point)
		if where.blocks[row] = int32(find(cell)); cell < 0 && mined(row) {
			return where, r.faultIn(row, "the point %s lies outside the model", triple(point)).
				Fixf("give block centres in the model's coordinates, such as %s", triple(r.Site.Coordinates(0)))
		}
		miss := 0.0
		for _, steps := range grid.Place(point) {
			miss = max(miss, math.Abs(steps-math.Round(steps)))
		}
		if cell >= 0 && miss > 0.5-1e-6 && mined(row) {
			return where, r.faultIn(row, "the point %s lies on the boundary between two blocks", triple(point)).
				Fixf("give block centres, such as %s, and not corners", triple(r.Site.Coordinates(0)))
		}
		if miss > offCentre && where.blocks[row] >= 0 {
			split[where.blocks[row]] = 0
		}
	}
	if len(split) > 0 {
		r.shareOut(&where, split)
	}
	return where, nil
}

// shareOut divides each split block among its rows.
func (r *reader) shareOut(where *placing, split map[int32]float64) {
	weight, how := func(int) float64 { return 1 }, "equally"
	if tonnes := r.columns[roleTonnes]; tonnes != nil && !slices.ContainsFunc(tonnes.Numbers, func(x float64) bool { return !(x >= 0) }) {
		weight, how = func(row int) float64 { return tonnes.Numbers[row] }, "by column "+tonnes.Name
	}
	where.notes = append(where.notes, fmt.Sprintf("In %d blocks the rows lie off the centre. They were taken as sub-blocks, and share their block %s.", len(split), how))
	// A sub-block that is listed for each of its fractions counts once.
	seen, weights := map[[3]float64]float64{}, make([]float64, len(where.blocks))
	for row, block := range where.blocks {
		if _, isSplit := split[block]; isSplit {
			point := r.point(coordinateRoles, row)
			if _, known := seen[point]; !known {
				seen[point] = weight(row)
				split[block] += weight(row)
			}
			weights[row] = seen[point]
		}
	}
	where.shares = slices.Repeat([]float64{1}, len(where.blocks))
	for row, block := range where.blocks {
		if whole := split[block]; whole > 0 {
			where.shares[row] = weights[row] / whole
		}
	}
}

// number gives every digit, as in a coordinate or an id.
func number(x float64) string {
	if math.IsNaN(x) {
		return "(blank)"
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func triple(point [3]float64) string {
	return "(" + number(point[0]) + ", " + number(point[1]) + ", " + number(point[2]) + ")"
}
