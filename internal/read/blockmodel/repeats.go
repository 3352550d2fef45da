package blockmodel

import (
	"cmp"
	"slices"
)

// findRepeats refuses two rows for the same block.
func (l *loader) findRepeats() error {
	if !l.columns.placed() {
		return nil
	}
	first := slices.Repeat([]int32{-1}, l.grid.Cells())
	var repeats []int
	twin := -1
	repeat := func(row, of int32) {
		if repeats = append(repeats, int(row)); twin < 0 || int(row) < repeats[0] {
			twin, repeats[0], repeats[len(repeats)-1] = int(of), int(row), repeats[0]
		}
	}
	if l.Summary.SubBlocks {
		l.repeatedSubBlocks(first, repeat)
	} else {
		for row, cell := range l.cellOf {
			if first[cell] >= 0 {
				repeat(int32(row), first[cell])
			} else {
				first[cell] = int32(row)
			}
		}
	}
	if repeats == nil {
		return nil
	}
	slices.Sort(repeats)
	if l.at(repeats[0]) != l.at(twin) {
		return l.rowFault(repeats, "the row at %s falls in the same block as line %d, at %s", l.at(repeats[0]), l.table.Line(twin), l.at(twin)).
			Fixf("check both coordinates, their decimal marks and model.block_size")
	}
	return l.rowFault(repeats, "the block at %s is a duplicate of line %d", l.at(repeats[0]), l.table.Line(twin)).
		Fixf("keep one row for each block; for sub-blocks, name their sizes in model.columns.dx, dy and dz")
}

func (l *loader) repeatedSubBlocks(head []int32, repeat func(row, of int32)) {
	next := make([]int32, len(l.cellOf))
	for row, cell := range slices.Backward(l.cellOf) {
		next[row], head[cell] = head[cell], int32(row)
	}
	names := l.columns.position()
	x, y, z := l.byName[names[0]], l.byName[names[1]], l.byName[names[2]]
	compare := func(a, b int32) int {
		return cmp.Or(cmp.Compare(x[a], x[b]), cmp.Compare(y[a], y[b]), cmp.Compare(z[a], z[b]))
	}
	var rows []int32
	for _, row := range head {
		for rows = rows[:0]; row >= 0; row = next[row] {
			rows = append(rows, row)
		}
		slices.SortStableFunc(rows, compare)
		for i := 1; i < len(rows); i++ {
			if compare(rows[i-1], rows[i]) == 0 {
				repeat(rows[i], rows[i-1])
			}
		}
	}
}
