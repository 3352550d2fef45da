package output

import (
	"cmp"
	"encoding/csv"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
)

func inBlockOrder(s *mine.Schedule) *mine.Schedule {
	parcels := slices.DeleteFunc(slices.Clone(s.Parcels), func(c mine.Parcel) bool { return c.Fraction == 0 })
	slices.SortStableFunc(parcels, func(a, b mine.Parcel) int {
		return cmp.Or(cmp.Compare(a.Block, b.Block), cmp.Compare(a.Period, b.Period), cmp.Compare(a.Destination, b.Destination))
	})
	return &mine.Schedule{Parcels: parcels, Levels: s.Levels}
}

// field is a column of schedule.csv.
type field struct {
	name string
	cell func(c mine.Parcel) string
}

func exact(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// placeFields say which block a row is about, in every way that the input does.
func placeFields(where *site.Site) []field {
	fields := []field{{"block", func(c mine.Parcel) string { return strconv.Itoa(int(c.Block)) }}}
	if where.IDs != nil {
		fields = append(fields, field{"id", func(c mine.Parcel) string { return where.ID(int(c.Block)) }})
	}
	grid := where.Grid
	if grid == nil {
		return fields
	}
	for axis, name := range grid.Names {
		fields = append(fields, field{name, func(c mine.Parcel) string { return exact(where.Coordinates(int(c.Block))[axis]) }})
	}
	for axis, name := range grid.IndexNames {
		if name != "" {
			fields = append(fields, field{name, func(c mine.Parcel) string {
				return strconv.Itoa(grid.IndexOrigin[axis] + grid.IndexStep[axis]*where.Index(int(c.Block))[axis])
			}})
		}
	}
	return fields
}

func blockFields(job *config.Job) []field {
	return slices.Concat(placeFields(job.Site), []field{
		{"period", func(c mine.Parcel) string { return strconv.Itoa(int(c.Period) + 1) }},
		destinationField(job.Problem),
		{"fraction", func(c mine.Parcel) string { return exact(c.Fraction) }},
	}, contentFields(job))
}

func destinationField(p *mine.Problem) field {
	return field{"destination", func(c mine.Parcel) string { return Text(p.Destinations[c.Destination].Name) }}
}

// contentFields say what a parcel is worth and holds.
func contentFields(job *config.Job) []field {
	p, where := job.Problem, job.Site
	fields := []field{{"value", func(c mine.Parcel) string {
		return Number(c.Fraction * p.Value(int(c.Block), int(c.Destination), int(c.Period)))
	}}}
	if where.Tonnes != nil {
		fields = append(fields, field{"tonnes", func(c mine.Parcel) string { return Number(c.Fraction * where.Tonnes[c.Block]) }})
		for k, element := range where.Elements {
			fields = append(fields, field{element.Name, func(c mine.Parcel) string { return Number(where.Grade(int(c.Block), k)) }})
		}
	}
	if where.Rock != nil {
		fields = append(fields, field{"rock", func(c mine.Parcel) string { return Text(where.Rock.Name(int(c.Block))) }})
	}
	if hasPhases(job.Rules) {
		fields = append(fields, field{"phase", func(c mine.Parcel) string { return Text(job.Rules.Phase(int(c.Block))) }})
	}
	return fields
}

// writeBlocks writes schedule.csv, which has a row for each parcel.
func writeBlocks(w io.Writer, job *config.Job, s *mine.Schedule) error {
	return writeParcels(w, blockFields(job), slices.Values(s.Parcels))
}

func writeParcels(w io.Writer, fields []field, parcels iter.Seq[mine.Parcel]) error {
	out := csv.NewWriter(w)
	record := make([]string, len(fields))
	for i, f := range fields {
		record[i] = f.name
	}
	_ = out.Write(headings(record))
	for c := range parcels {
		for i, f := range fields {
			record[i] = f.cell(c)
		}
		_ = out.Write(record)
	}
	out.Flush()
	return out.Error()
}
