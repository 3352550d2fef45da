package surface

// Writers of each format, for a square of ground with a node every 10 m.

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	nodesX, nodesY = 6, 5
	spacing        = 10.0
)

type ground struct {
	east, north float64 // of the first node
	height      func(x, y float64) float64
}

func (g ground) node(i, j int) point {
	x, y := float64(i)*spacing, float64(j)*spacing
	return point{g.east + x, g.north + y, g.height(x, y)}
}

func (g ground) nodes() (points []point) {
	for n := range nodesX * nodesY {
		points = append(points, g.node(n%nodesX, n/nodesX))
	}
	return points
}

// quads number their nodes from 0.
func quads() (list [][4]int) {
	for n := range nodesX * (nodesY - 1) {
		if n%nodesX < nodesX-1 {
			list = append(list, [4]int{n, n + 1, n + 1 + nodesX, n + nodesX})
		}
	}
	return list
}

func each[T any](items []T, text func(i int, item T) string) string {
	var all strings.Builder
	for i, item := range items {
		all.WriteString(text(i, item))
	}
	return all.String()
}

func (g ground) list(format string) string {
	return each(g.nodes(), func(i int, p point) string {
		return strings.NewReplacer("P", strconv.Itoa(i+1), "E", fmt.Sprintf("%.3f", p[0]), "N", fmt.Sprintf("%.3f", p[1]), "Z", fmt.Sprint(p[2])).Replace(format) + "\n"
	})
}

func at(code int, p point) string {
	return fmt.Sprintf("%d %v %d %v %d %v ", code, p[0], code+10, p[1], code+20, p[2])
}

// textDXF puts each word of the entities on a line.
func textDXF(blocks, entities string) string {
	return strings.Join(strings.Fields("999 survey 0 SECTION 2 HEADER 9 $EXTMIN 10 1e20 0 ENDSEC 0 SECTION 2 BLOCKS "+blocks+
		" 0 ENDSEC 0 SECTION 2 ENTITIES "+entities+" 0 ENDSEC 0 EOF"), "\r\n") + "\r\n"
}

func toBinaryDXF(text string, wide bool) string {
	data, words := []byte(binaryDXF), strings.Fields(text)[2:]
	for i := 0; i < len(words); i += 2 {
		code, _ := strconv.Atoi(words[i])
		number, _ := strconv.ParseFloat(words[i+1], 64)
		if data = append(data, byte(code)); wide {
			data = append(data, 0)
		}
		switch {
		case code < 10:
			data = append(data, words[i+1]+"\x00"...)
		case code < 60:
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(number))
		case code < 80:
			data = binary.LittleEndian.AppendUint16(data, uint16(int16(number)))
		default:
			data = binary.LittleEndian.AppendUint32(data, uint32(number))
		}
	}
	return string(data)
}

func packed(order binary.ByteOrder, values ...any) string {
	var data []byte
	for _, value := range values {
		data, _ = binary.Append(data, order, value)
	}
	return string(data)
}

// files returns the ground in every format that holds faces, lines or a grid. Each is a list of names and contents.
func (g ground) files() map[string][]string {
	nodes, last := g.nodes(), g.node(nodesX-1, nodesY-1)
	facesOf := func(nodes []point) string {
		return each(quads(), func(_ int, q [4]int) string {
			return "0 3DFACE " + at(10, nodes[q[0]]) + at(11, nodes[q[1]]) + at(12, nodes[q[2]]) + at(13, nodes[q[3]])
		})
	}
	vertices := func(flags int) string {
		return each(nodes, func(_ int, p point) string { return fmt.Sprintf("0 VERTEX %s70 %d ", at(10, p), flags) })
	}
	polyface := textDXF("", "0 POLYLINE 70 64 "+vertices(192)+each(quads(), func(_ int, q [4]int) string {
		return fmt.Sprintf("0 VERTEX 10 0 20 0 30 0 70 128 71 %d 72 -%d 73 %d 74 %d ", q[0]+1, q[1]+1, q[2]+1, q[3]+1)
	})+"0 SEQEND")
	mesh := textDXF("", fmt.Sprintf("0 MESH 91 0 92 %d %s93 %d %s94 1 90 0 90 1 95 0 90 0", len(nodes), each(nodes, func(_ int, p point) string { return at(10, p) }),
		5*len(quads()), each(quads(), func(_ int, q [4]int) string {
			return fmt.Sprintf("90 4 90 %d 90 %d 90 %d 90 %d ", q[0], q[1], q[2], q[3])
		})))
	var turned []point // what an insert at the first node, doubled and turned a right angle, puts back
	var heights, fromNorth []float64
	var singles, singlesFromNorth []float32
	for n, p := range nodes {
		turned = append(turned, point{(p[1]-g.north)/2 + 7, (g.east - p[0]) / 2, p[2] - 5})
		north := nodes[n%nodesX+(nodesY-1-n/nodesX)*nodesX][2]
		heights, fromNorth = append(heights, p[2]), append(fromNorth, north)
		singles, singlesFromNorth = append(singles, float32(p[2])), append(singlesFromNorth, float32(north))
	}
	words := func(numbers []float64) string { return strings.Trim(fmt.Sprint(numbers), "[]") + "\n" }
	esri := fmt.Sprintf("NCOLS %d\nNROWS %d\nXLLCORNER %v\nYLLCENTER %v\nCELLSIZE 10\n", nodesX, nodesY, g.east-spacing/2, g.north)
	strs := "topo,01-Jan-26,,\n0, 0.000, 0.000, 0.000, 0.000, 0.000, 0.000\n" + each(nodes, func(n int, p point) string {
		return fmt.Sprintf("1, %v, %v, %v, toe\n", p[1], p[0], p[2]) + strings.Repeat("0, 0.000, 0.000, 0.000,\n", n%nodesX/(nodesX-1))
	}) + "0, 0.000, 0.000, 0.000, END\n"
	dtm := func(number func(n int) int) string {
		return "t.str,\n0, 0.000, 0.000, 0.000, END\nOBJECT, 1,\nTRISOLATION, 1, neighbours=no\n" + each(quads(), func(i int, q [4]int) string {
			return fmt.Sprintf("%d, %d, %d, %d, 0, 0, 0,\n%d, %[2]d, %[4]d, %[6]d, 0, 0, 0,\n", 2*i+1, number(q[0]), number(q[1]), number(q[2]), 2*i+2, number(q[3]))
		}) + "END\n"
	}
	little := binary.LittleEndian
	return map[string][]string{
		"faces":         {"t.dxf", textDXF("", facesOf(nodes))},
		"polyface":      {"t.dxf", polyface},
		"polygon mesh":  {"t.dxf", textDXF("", fmt.Sprintf("0 POLYLINE 70 16 71 %d 72 %d %s0 SEQEND", nodesY, nodesX, vertices(64)))},
		"mesh":          {"t.dxf", mesh},
		"binary 12":     {"t.dxf", toBinaryDXF(polyface, false)},
		"binary 2000":   {"t.dxf", toBinaryDXF(mesh, true)},
		"block":         {"t.dxf", textDXF("0 BLOCK 2 Tin 10 7 "+facesOf(turned)+"0 ENDBLK", "0 INSERT 2 TIN 41 2 42 2 50 90 "+at(10, point{g.east, g.north, 5}))},
		"ESRI":          {"t.txt", esri + words(fromNorth)},
		"ESRI binary":   {"t.flt", packed(binary.BigEndian, singlesFromNorth), "t.hdr", esri + "BYTEORDER MSBFIRST\n"},
		"Surfer":        {"t.grd", fmt.Sprintf("DSAA\n%d %d\n%v %v\n%v %v\n0 1\n", nodesX, nodesY, g.east, last[0], g.north, last[1]) + words(heights)},
		"Surfer 6":      {"t.grd", "DSBB" + packed(little, []int16{nodesX, nodesY}, []float64{g.east, last[0], g.north, last[1], 0, 1}, singles)},
		"Surfer 7":      {"t.grd", "DSRB" + packed(little, []int32{4, 2}, []byte("GRID"), []int32{72, nodesY, nodesX}, []float64{g.east, g.north, spacing, spacing, 0, 1, 0, surferBlank}, []byte("DATA"), int32(8*len(nodes)), heights)},
		"strings":       {"t.str", strs},
		"DTM":           {"t.dtm", dtm(func(n int) int { return n + 1 + n/nodesX }), "t.str", strs},
		"DTM of points": {"t.dtm", dtm(func(n int) int { return n + 1 }), "t.str", strs},
		"OBJ": {"t.obj", each(nodes, func(_ int, p point) string { return fmt.Sprintf("v %v %v %v\n", p[0], p[1], p[2]) }) +
			each(quads(), func(_ int, q [4]int) string {
				return fmt.Sprintf("f %d/1/1 %d//1 %d %d\n", q[0]+1, q[1]+1, q[2]+1, q[3]-len(nodes))
			})},
	}
}
