package blockmodel

// The geometry that a file states. The plan's keys come first, and then what the
// rows show. The header settles what neither can, and a warning names whatever
// else of it was not followed.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/read/table"
)

// header is a file's own account of its grid.
type header struct {
	table.Geometry
	// localOrigin is where Origin lies among the rows, if they are measured along the grid's axes.
	localOrigin *[3]float64
}

// readHeader finds what the file states, and completes the options of a file without coordinates.
func (l *loader) readHeader(f *table.File) error {
	if !l.Format.Heeds(table.Header) {
		return nil
	}
	l.header = header{Geometry: f.Geometry}
	if err := l.readDatamine(f); err != nil {
		return err
	}
	h := &l.header
	if h.Azimuth != nil {
		h.Azimuth = new(math.Remainder(*h.Azimuth, 360))
	}
	for _, text := range h.Unread {
		l.warn("%s says %.100q, which was not used; check the grid that inspect shows, and set model.origin, block_size or rotation if it is wrong", h.Source, text)
	}
	// A dip on its own may be the ore body's.
	if h.Tilt != "" && (h.Origin != nil || h.Size != [3]float64{} || l.columns.X == "") {
		return l.tilted()
	}
	if l.columns.X == "" || !l.columns.placed() {
		l.anchorByHeader()
	}
	return l.check()
}

func (l *loader) tilted() error {
	return fault.At(l.Path, l.header.Line, "the model is tilted (%s, by %s), and benches must be level", l.header.Tilt, l.header.Source).
		Fixf("regularise it onto a model that is rotated about the vertical only, and export that; %s", table.Header.Restore())
}

// anchorByHeader sizes and places a grid of indices, or of rows in order. A plan
// that gives any of that has its own frame, in which its levels and boundaries are set.
func (l *loader) anchorByHeader() {
	h := &l.header
	if l.BlockSize != [3]float64{} || l.columns.DX != "" || h.Size == l.BlockSize {
		return
	}
	l.BlockSize = h.Size
	taken := []string{"block_size = " + list(h.Size)}
	ownFrame := l.Origin != nil || l.Rotation != nil
	if h.Origin != nil && !ownFrame {
		l.Origin, taken = h.Origin, append(taken, "origin = "+list(*h.Origin))
	}
	if h.Azimuth != nil && *h.Azimuth != 0 && !ownFrame {
		l.Rotation, taken = h.Azimuth, append(taken, "rotation = "+plain(*h.Azimuth))
	}
	l.warn("%s gives %s; %s", h.Source, strings.Join(taken, " and "), table.RestoreWith("model.block_size = [1, 1, 1]"))
}

func list(x [3]float64) string {
	return fmt.Sprintf("[%s, %s, %s]", plain(x[0]), plain(x[1]), plain(x[2]))
}

// placeByHeader tries again with the header's parent blocks, for rows that show no grid themselves.
func (l *loader) placeByHeader(failure error) error {
	h := &l.header
	if h.Tilt != "" {
		return l.tilted()
	}
	size, origin := cmp.Or(l.BlockSize, h.Size), cmp.Or(l.Origin, h.Origin)
	if l.columns.X == "" || size == l.BlockSize && origin == l.Origin {
		return failure
	}
	l.BlockSize, l.Origin = size, origin
	if l.check() != nil || l.placeRows() != nil {
		return failure
	}
	return nil
}

// orientByHeader takes the stated rotation where the plan gives none, and reports whether that settles it.
func (p *placer) orientByHeader(found bearing) bool {
	h := &p.header
	if p.Rotation != nil || h.Azimuth == nil {
		return false
	}
	// A surface under the model's floor in the world was given in the rows' own terms.
	if h.localOrigin != nil && p.Origin == nil && found.degrees == 0 && (p.Surface == nil || *p.Surface > h.Origin[2]) {
		east, north := turn(*h.Azimuth).toWorld(h.localOrigin[0], h.localOrigin[1])
		p.Origin = &[3]float64{h.Origin[0] - east, h.Origin[1] - north, h.Origin[2] - h.localOrigin[2]}
		p.Rotation, p.local, p.localCorner = h.Azimuth, true, *h.localOrigin
		p.warn("%s place the model at origin = %s with rotation = %s; %s", h.Source, list(*h.Origin), plain(*h.Azimuth), table.Header.Restore())
		return true
	}
	// Rows show their bearing only to within a quarter turn, which decides where a block's corner is.
	for _, azimuth := range []float64{*h.Azimuth, -*h.Azimuth} {
		if h.Anchor != 0 && p.Rotation == nil && azimuth != 0 && found.agrees(azimuth) {
			p.Rotation = &azimuth
		}
	}
	return false
}

// centreRows moves rows that give a corner of their block to its centre.
func (p *placer) centreRows() error {
	if p.header.Anchor == 0 || p.indices {
		return nil
	}
	for a, column := range p.along {
		p.along[a] = slices.Clone(column)
		for row := range column {
			size := p.header.Size[a]
			if p.sizes[a] != nil {
				size = p.sizes[a][row]
			}
			p.along[a][row] -= float64(p.header.Anchor * size)
		}
	}
	return nil
}

// compareHeader names what the header states and the grid does not follow.
func (l *loader) compareHeader() {
	h, g := &l.header, l.grid
	var keys []string
	// The grid may be a quarter turn from the header's, with x and y swapped.
	size := g.Size
	turned := h.Azimuth == nil || math.Abs(math.Remainder(*h.Azimuth-g.Rotation, 90)) < sameBearing
	if turned && h.Azimuth != nil && math.Abs(math.Remainder(*h.Azimuth-g.Rotation, 180)) > 45 {
		size[0], size[1] = size[1], size[0]
	}
	sized := h.Size == [3]float64{} || slices.EqualFunc(size[:], h.Size[:], func(a, b float64) bool { return math.Abs(a-b) <= 1e-3*b })
	if !sized {
		keys = append(keys, "block_size = "+list(h.Size))
	}
	if h.Origin != nil && (!l.startsAt(*h.Origin) || !sized && l.Origin == nil) {
		keys = append(keys, "origin = "+list(*h.Origin))
	}
	if !turned {
		keys = append(keys, "rotation = "+plain(*h.Azimuth))
	}
	if keys != nil {
		l.warn("%s gives %s, but the plan and the rows give block_size = %s, origin = %s and rotation = %s, which were used; set those keys of [model] if the header is right",
			h.Source, strings.Join(keys, " and "), list(g.Size), list(g.Origin), plain(g.Rotation))
	}
	if h.Tilt != "" {
		l.warn("%s gives %s, but the rows are level and were read so", h.Source, h.Tilt)
	}
}

// startsAt reports whether a point is a corner of the grid's cells. Rows with
// coordinates need not reach it, and some packages call the first centre the origin.
func (l *loader) startsAt(point [3]float64) bool {
	g := l.grid
	u, v := turn(g.Rotation).toGrid(point[0]-g.Origin[0], point[1]-g.Origin[1])
	corner, centre := true, true
	for a, x := range [3]float64{u, v, point[2] - g.Origin[2]} {
		corner = corner && (axis{0, g.Size[a]}).fits(x) && (l.columns.placed() || math.Abs(x) < g.Size[a]/2)
		centre = centre && (axis{g.Size[a] / 2, g.Size[a]}).fits(x)
	}
	return corner || centre && l.columns.X != "" && l.header.Anchor == 0
}
