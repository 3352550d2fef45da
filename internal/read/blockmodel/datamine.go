package blockmodel

// Datamine repeats a model's definition in fields of every row. A rotated model
// is turned by ANGLE1 to ANGLE3, clockwise about the axes ROTAXIS1 to ROTAXIS3
// (1 to 3 for x to z, 0 for none). XC, YC and ZC are then local coordinates, in
// which the world point X0, Y0, Z0 lies at XMORIG, YMORIG, ZMORIG.

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pitplan/pitplan/internal/read/table"
)

var datamineFields = strings.Fields("XMORIG YMORIG ZMORIG X0 Y0 Z0 ANGLE1 ANGLE2 ANGLE3 ROTAXIS1 ROTAXIS2 ROTAXIS3")

// firstRow returns the numbers that the first row has in any of the named columns, and its line.
func (o *Options) firstRow(names []string) (numbers map[string]float64, line int, err error) {
	f, err := table.Open(o.Path, o.Format)
	if err != nil {
		return nil, 0, err
	}
	defer func() { _ = f.Close() }()
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return f.Find(name) < 0 })
	var wanted []table.Want
	for _, name := range names {
		wanted = append(wanted, table.Want{Index: f.Find(name), Lenient: true})
	}
	t, err := f.ReadHead(wanted)
	if err != nil || t.Rows == 0 {
		return nil, 0, err
	}
	numbers = map[string]float64{}
	for i, name := range names {
		if x := t.Columns[i].Numbers[0]; !math.IsNaN(x) {
			numbers[name] = x
		}
	}
	return numbers, t.Line(0), nil
}

func (l *loader) readDatamine(f *table.File) error {
	if f.Find("XMORIG", "ROTAXIS1") < 0 {
		return nil
	}
	fields, line, err := l.firstRow(datamineFields)
	if err != nil {
		return err
	}
	point := func(x, y, z string) *[3]float64 {
		if slices.ContainsFunc([]string{x, y, z}, func(name string) bool { _, given := fields[name]; return !given }) {
			return nil
		}
		return &[3]float64{fields[x], fields[y], fields[z]}
	}
	h := header{Geometry: table.Geometry{Source: "the Datamine fields", Line: line}}
	azimuth := 0.0
	for n := 1; n <= 3; n++ {
		name := "ANGLE" + strconv.Itoa(n)
		switch about, given := fields["ROTAXIS"+strconv.Itoa(n)]; {
		case about == 1 || about == 2:
			h.AddTilt(name+" about "+axisNames[int(about)-1], fields[name])
		case about == 3:
			azimuth += fields[name]
		case fields[name] != 0 && (!given || about != 0):
			h.Unread = append(h.Unread, name+" = "+plain(fields[name]))
		}
	}
	local, world := point("XMORIG", "YMORIG", "ZMORIG"), point("X0", "Y0", "Z0")
	switch {
	case azimuth == 0 && h.Tilt == "" && (world == nil || *world == [3]float64{} || local != nil && *world == *local):
		if l.header.Source != "" {
			return nil // the lines above the table say more
		}
		h.Origin = local
	case world != nil && local != nil && strings.EqualFold(l.columns.X, "XC"):
		h.Origin, h.Azimuth, h.localOrigin = world, &azimuth, local
	default:
		h.Origin, h.Azimuth = world, &azimuth
	}
	if l.header = h; h.Tilt != "" {
		return l.tilted()
	}
	return nil
}
