package surface

// The sections, layers and blocks of a DXF file, after Autodesk's DXF Reference.

import (
	"maps"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/fault"
)

// entity is the tags from one of code 0 to the next.
type entity struct {
	kind, name, layer string
	line              int
	tags              []tag     // of its geometry
	vertices          []*entity // of a POLYLINE
}

func (e *entity) get(code int, otherwise float64) float64 {
	for _, t := range e.tags {
		if t.code == code {
			return t.number
		}
	}
	return otherwise
}

func (e *entity) point(code int) point {
	return point{e.get(code, 0), e.get(code+10, 0), e.get(code+20, 0)}
}

func (e *entity) has(flag int) bool { return int(e.get(70, 0))&flag != 0 }

type dxf struct {
	*reader
	drawing drawing
	err     error

	drawn, ended  bool // in a section of entities; past them all
	current, open *entity
	defining      bool                 // in the section of blocks
	block         string               // the one being defined
	blocks        map[string][]*entity // each starts with its BLOCK
	inserted      int
	seen          map[string]bool // layers with geometry
	unread        map[string]bool // kinds of entity that may hold ground
}

func newDXF(r *reader) *dxf {
	return &dxf{reader: r, current: &entity{}, blocks: map[string][]*entity{}, seen: map[string]bool{}, unread: map[string]bool{}}
}

func (d *dxf) fail(e *entity, cause string) {
	if d.err == nil {
		d.err = fault.At(d.path, e.line, "the %s %s", e.kind, cause).Fixf("export the surface again")
	}
}

func (d *dxf) add(t tag, line int) {
	switch e := d.current; {
	case t.code == 0:
		d.close(e)
		d.current = &entity{kind: strings.ToUpper(t.text), line: line}
	case t.code == 2:
		e.name = strings.ToUpper(t.text)
	case t.code == 8:
		e.layer = t.text
	case d.drawn && isGeometry(t.code):
		e.tags = append(e.tags, t)
	}
	if d.current.kind == "ENDSEC" && d.drawn && !d.defining {
		d.ended = true
	}
}

// close takes an entity once its last tag is read. A POLYLINE stays open for its vertices.
func (d *dxf) close(e *entity) {
	if e.kind == "VERTEX" && d.open != nil {
		d.open.vertices = append(d.open.vertices, e)
		return
	}
	if d.open != nil {
		d.take(d.open)
		d.open = nil
	}
	switch e.kind {
	case "SECTION":
		d.drawn, d.defining = e.name == "ENTITIES" || e.name == "BLOCKS", e.name == "BLOCKS"
	case "POLYLINE":
		d.open = e
	case "BLOCK":
		d.block = e.name
		d.blocks[d.block] = []*entity{e}
	default:
		d.take(e)
	}
}

func (d *dxf) take(e *entity) {
	const paperSpace = 67
	if d.defining {
		d.blocks[d.block] = append(d.blocks[d.block], e)
	} else if d.drawn && e.get(paperSpace, 0) == 0 {
		d.draw(e, "0", func(p point) point { return p }, 0)
	}
}

// Blocks that insert themselves, or each other many times over, would never end.
const (
	maxNesting  = 16
	maxInserted = 20_000_000
)

// draw adds an entity. Within a block, layer 0 stands for the layer of the insert.
func (d *dxf) draw(e *entity, layer string, toWorld func(point) point, depth int) {
	if e.layer != "" && e.layer != "0" {
		layer = e.layer
	}
	if e.kind == "INSERT" {
		d.insert(e, layer, toWorld, depth)
		return
	}
	part, cause := e.geometry()
	empty := part.faces == nil && part.lines == nil && part.points == nil
	if !empty {
		d.seen[layer] = true
	}
	if d.Layers != nil && !slices.ContainsFunc(d.Layers, func(name string) bool { return strings.EqualFold(name, layer) }) {
		return
	}
	if cause != "" {
		d.fail(e, cause)
	}
	if slices.Contains([]string{"3DSOLID", "BODY", "REGION", "ACAD_PROXY_ENTITY", "ELLIPSE"}, e.kind) || strings.HasSuffix(e.kind, "SURFACE") {
		d.unread[e.kind] = true
	}
	part.eachPoint(func(p *point) { *p = toWorld(*p) })
	all := &d.drawing
	all.faces, all.lines, all.points = append(all.faces, part.faces...), append(all.lines, part.lines...), append(all.points, part.points...)
}

func (d *dxf) insert(e *entity, layer string, toWorld func(point) point, depth int) {
	block := d.blocks[e.name]
	if block == nil {
		d.fail(e, "names a block that the file does not have")
		return
	}
	columns, rows := max(e.get(70, 1), 1), max(e.get(71, 1), 1)
	if copies := columns * rows * float64(len(block)); depth == maxNesting || !(copies+float64(d.inserted) <= maxInserted) {
		d.fail(e, "repeats blocks without end")
		return
	}
	d.inserted += int(columns*rows) * len(block)
	base, at, scale := block[0].point(10), e.point(10), point{e.get(41, 1), e.get(42, 1), e.get(43, 1)}
	heading, fromPlane := direction(e.get(50, 0)), e.plane()
	for i := 0; i < int(columns*rows) && d.err == nil; i++ {
		shift := point{float64(i%int(columns)) * e.get(44, 0), float64(i/int(columns)) * e.get(45, 0)}
		place := func(p point) point {
			for axis := range p {
				p[axis] = float64((p[axis]-base[axis])*scale[axis]) + shift[axis]
			}
			return toWorld(fromPlane(point{at[0] + dot(p, point{heading[0], -heading[1]}), at[1] + dot(p, point{heading[1], heading[0]}), at[2] + p[2]}))
		}
		for _, member := range block[1:] {
			d.draw(member, layer, place, depth+1)
		}
	}
}

func (d *dxf) finish() error {
	if d.err != nil {
		return d.err
	}
	if !d.ended && d.current.kind != "EOF" {
		return d.cutShort()
	}
	layers := slices.Sorted(maps.Keys(d.seen))
	for _, name := range d.Layers {
		if !slices.ContainsFunc(layers, func(layer string) bool { return strings.EqualFold(name, layer) }) {
			return fault.Key(d.path, d.Key+"_layers", "nothing is drawn on a layer %q", name).Fixf("%s", fault.Hint(name, layers))
		}
	}
	if unread := strings.Join(slices.Sorted(maps.Keys(d.unread)), ", "); unread != "" && len(layers) == 0 {
		return fault.At(d.path, 0, "holds only entities that are not read: %s", unread).Fixf("explode them into 3D faces or polylines, and export those")
	} else if unread != "" {
		d.warn("%s: its %s entities are not read; explode them into 3D faces or polylines if they are ground", d.path, unread)
	}
	if d.Layers == nil && len(layers) > 1 {
		d.warn("%s: all %d layers were taken as ground (%.200s); choose among them with "+d.Key+"_layers", d.path, len(layers), strings.Join(layers, ", "))
	}
	return d.drawing.finish(d.reader)
}
