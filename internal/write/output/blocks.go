package output

import (
	"cmp"
	"io"
	"slices"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

// inBlockOrder returns the schedule sorted and without empty parcels. One that already is so is not copied.
func inBlockOrder(s *mine.Schedule) *mine.Schedule {
	empty := func(c mine.Parcel) bool { return c.Fraction == 0 }
	order := func(a, b mine.Parcel) int {
		return cmp.Or(cmp.Compare(a.Block, b.Block), cmp.Compare(a.Period, b.Period), cmp.Compare(a.Destination, b.Destination))
	}
	parcels := s.Parcels
	if slices.ContainsFunc(parcels, empty) || !slices.IsSortedFunc(parcels, order) {
		parcels = slices.DeleteFunc(slices.Clone(parcels), empty)
		slices.SortStableFunc(parcels, order)
	}
	return &mine.Schedule{Parcels: parcels, Levels: s.Levels, Bought: s.Bought}
}

// placeFields say which block a row is about, in every way that the input does.
func placeFields(where *site.Site) []field {
	fields := []field{{"block", func(r *row) { r.whole(int(r.Block)) }}}
	if where.IDs != nil {
		fields = append(fields, field{"id", func(r *row) { r.quoted(where.ID(int(r.Block))) }})
	}
	grid := where.Grid
	if grid == nil {
		return fields
	}
	for axis := range grid.Names {
		fields = append(fields, coordinateField(where, axis))
	}
	for axis, name := range grid.IndexNames {
		if name != "" {
			fields = append(fields, field{name, func(r *row) {
				r.whole(grid.IndexOrigin[axis] + grid.IndexStep[axis]*where.Index(int(r.Block))[axis])
			}})
		}
	}
	return fields
}

// coordinateField must follow those of the earlier axes, since the first finds the block for all three.
func coordinateField(where *site.Site, axis int) field {
	grid := where.Grid
	if !grid.Aligned {
		return field{grid.Names[axis], func(r *row) {
			if axis == 0 {
				r.point = where.Coordinates(int(r.Block))
			}
			r.coordinate(axis)
		}}
	}
	cells := make([][]byte, grid.Count[axis])
	for i := range cells {
		var index [3]int
		index[axis] = i
		cells[i] = appendExact(nil, grid.Listed(grid.Cell(index))[axis])
	}
	return field{grid.Names[axis], func(r *row) {
		if axis == 0 {
			r.cell = uint32(where.Cell(int(r.Block)))
		}
		count := uint32(len(cells))
		r.text, r.cell = append(r.text, cells[r.cell%count]...), r.cell/count
	}}
}

func blockFields(job *config.Job) []field {
	return slices.Concat(placeFields(job.Site), []field{
		{"period", func(r *row) { r.whole(int(r.Period) + 1) }},
		destinationField(job.Problem),
		{"fraction", func(r *row) { r.text = appendExact(r.text, r.Fraction) }},
	}, contentFields(job))
}

func destinationField(p *mine.Problem) field {
	cells := make([][]byte, len(p.Destinations))
	for d, destination := range p.Destinations {
		cells[d] = appendQuoted(nil, Text(destination.Name))
	}
	return field{"destination", func(r *row) { r.text = append(r.text, cells[r.Destination]...) }}
}

// contentFields say what a parcel is worth and holds.
func contentFields(job *config.Job) []field {
	p, where := job.Problem, job.Site
	fields := []field{{"value", func(r *row) {
		r.number(r.Fraction * p.Value(int(r.Block), int(r.Destination), int(r.Period)))
	}}}
	if where.Tonnes != nil {
		fields = append(fields, field{"tonnes", func(r *row) { r.number(r.Fraction * where.Tonnes[r.Block]) }})
		for k, element := range where.Elements {
			fields = append(fields, field{element.Name, func(r *row) { r.number(where.Grade(int(r.Block), k)) }})
		}
	}
	if where.Rock != nil {
		fields = append(fields, field{"rock", func(r *row) { r.quoted(Text(where.Rock.Name(int(r.Block)))) }})
	}
	if hasPhases(job.Rules) {
		fields = append(fields, field{"phase", func(r *row) { r.quoted(Text(job.Rules.Phase(int(r.Block)))) }})
	}
	if where.Diluted != nil {
		fields = append(fields, field{"diluted_tonnes", func(r *row) { r.number(r.Fraction * where.Delivered(int(r.Destination)).Tonnes[r.Block]) }})
		for k, element := range where.Elements {
			fields = append(fields, field{"diluted_" + element.Name, func(r *row) { r.number(where.Delivered(int(r.Destination)).Grade(int(r.Block), k)) }})
		}
	}
	return fields
}

// writeBlocks writes schedule.csv, which has a row for each parcel.
func writeBlocks(w io.Writer, job *config.Job, s *mine.Schedule) error {
	return writeParcels(w, blockFields(job), len(s.Parcels), func(_ []mine.Parcel, from, to int) []mine.Parcel { return s.Parcels[from:to] })
}
