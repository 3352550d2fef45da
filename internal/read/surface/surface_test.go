package surface

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/fault"
	_ "github.com/pitplan/pitplan/testdata/seeded"
)

var hillside = ground{451000, 7012000, func(x, y float64) float64 { return 1200 + x/4 - y/2 }}

// read saves names and contents in a folder, and reads the first for a model under the ground.
func (g ground) read(dir string, o Options, files ...string) (*Surface, error) {
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o600); err != nil {
			return nil, err
		}
	}
	o.Missing, o.Elevation = math.IsNaN, func(z float64) float64 { return z }
	o.Place = func(x, y float64) (u, v float64) { return (x - g.east) / 50, (y - g.north) / 40 }
	s, _, _, err := Read(filepath.Join(dir, files[0]), o)
	return s, err
}

func mustRead(t *testing.T, o Options, files ...string) *Surface {
	t.Helper()
	s, err := hillside.read(t.TempDir(), o, files...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func expect(t *testing.T, s *Surface, x, y, want, within float64, wantCovered bool) {
	t.Helper()
	if z, covered := s.Height(x, y); !(math.Abs(z-want) <= within) || covered != wantCovered {
		t.Errorf("at (%v, %v): got %v, covered %v; want %v, %v", x, y, z, covered, want, wantCovered)
	}
}

func TestEveryFormatGivesAPlaneExactly(t *testing.T) {
	dir, names := t.TempDir(), slices.Sorted(maps.Keys(hillside.files()))
	rapid.Check(t, func(t *rapid.T) {
		eighths := func(name string, low, high int) float64 {
			return float64(rapid.IntRange(8*low, 8*high).Draw(t, name)) / 8
		}
		base, east, north := eighths("base", 200, 5000), eighths("east", -2, 2), eighths("north", -2, 2)
		g := ground{eighths("x", -9e5, 9e5), eighths("y", 0, 9e6), func(x, y float64) float64 { return base + east*x + north*y }}
		files := g.files()
		for _, name := range rapid.SliceOfN(rapid.SampledFrom(names), 4, 4).Draw(t, "formats") {
			s, err := g.read(dir, Options{}, files[name]...)
			if err != nil || s.Warnings != nil {
				t.Fatalf("%s: %v, %+v", name, err, s)
			}
			for range 10 {
				x, y := eighths("u", 0, 50), eighths("v", 0, 40)
				if z, covered := s.Height(g.east+x, g.north+y); !covered || math.Abs(z-g.height(x, y)) > 1e-6 {
					t.Fatalf("%s: got %v (%v), want %v", name, z, covered, g.height(x, y))
				}
			}
			if z, covered := s.Height(g.east-30, g.north-30); covered || math.Abs(z-base) > 1e-6 {
				t.Fatalf("%s: beyond the corner, got %v (%v), want %v", name, z, covered, base)
			}
		}
	})
}

func TestDamagedFilesGiveAFaultOrFiniteHeights(t *testing.T) {
	dir, all := t.TempDir(), hillside.files()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		files := slices.Clone(all[name])
		files[1] = files[1][:len(files[1])*2/3]
		if _, err := hillside.read(dir, Options{}, files...); !fault.Is(err) && name != "OBJ" { // which marks no end
			t.Errorf("%s cut short: got %v", name, err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		for _, name := range slices.Sorted(maps.Keys(all)) {
			files := slices.Clone(all[name])
			i := rapid.IntRange(0, len(files[1])-1).Draw(t, "place")
			files[1] = files[1][:i] + rapid.SampledFrom([]string{"", "-", "9e99", "\n", "\xff", "0", "."}).Draw(t, "damage") + files[1][i+1:]
			if s, err := hillside.read(dir, Options{}, files...); err != nil && !fault.Is(err) {
				t.Fatalf("%s: %v", name, err)
			} else if err == nil && s.extent != boxOf() {
				if z, _ := s.Height(hillside.east+5, hillside.north+5); math.IsNaN(z) || math.IsInf(z, 0) {
					t.Fatalf("%s: got %v", name, z)
				}
			}
		}
	})
}

func TestContoursOfAConeGiveNoTerraces(t *testing.T) {
	ring := func(radius float64, vertex func(point) string) (text string) {
		for i := range 72 {
			sin, cos := math.Sincos(float64(i) * math.Pi / 36)
			text += vertex(point{300 + radius*cos, 100 + radius*sin, 500 - radius/2})
		}
		return text
	}
	for name, contour := range map[string]func(r, z float64) string{
		"LWPOLYLINE": func(r, z float64) string {
			return fmt.Sprintf("0 LWPOLYLINE 70 1 38 %v ", z) + ring(r, func(p point) string { return fmt.Sprintf("10 %v 20 %v ", p[0], p[1]) })
		},
		"mirrored arcs": func(r, z float64) string {
			return fmt.Sprintf("0 LWPOLYLINE 70 1 38 %v 10 %v 20 100 42 1 10 %v 20 100 42 1 210 0 220 0 230 -1 ", -z, -300-r, -300+r)
		},
		"POLYLINE": func(r, z float64) string {
			return fmt.Sprintf("0 POLYLINE 70 1 30 %v ", z) + ring(r, func(p point) string { return "0 VERTEX " + at(10, point{p[0], p[1]}) }) + "0 SEQEND "
		},
		"3-D POLYLINE": func(r, _ float64) string {
			return "0 POLYLINE 70 9 " + ring(r, func(p point) string { return "0 VERTEX " + at(10, p) }) + "0 SEQEND "
		},
		"LINE": func(r, _ float64) string {
			before := point{300 + r*math.Cos(math.Pi/36), 100 - r*math.Sin(math.Pi/36), 500 - r/2}
			return ring(r, func(p point) (text string) {
				text, before = "0 LINE "+at(10, before)+at(11, p), p
				return text
			})
		},
		"CIRCLE": func(r, z float64) string { return fmt.Sprintf("0 CIRCLE 10 300 20 100 30 %v 40 %v ", z, r) },
		"SPLINE": func(r, z float64) string {
			return "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 3 40 3 40 4 40 4 40 4 " +
				each([]point{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {1, 0}}, func(_ int, p point) string {
					return at(10, point{300 + r*p[0], 100 + r*p[1], z}) + fmt.Sprintf("41 %v ", 1/math.Hypot(p[0], p[1]))
				})
		},
	} {
		t.Run(name, func(t *testing.T) {
			entities := "0 POINT 10 300 20 100 30 500 0 LINE 10 0 20 0 11 600 21 200 0 LINE 67 1 10 0 20 0 30 9 11 600 21 200 31 9 "
			for r := 20.0; r <= 100; r += 20 {
				entities += contour(r, 500-r/2)
			}
			s := mustRead(t, Options{}, "t.dxf", textDXF("", entities))
			for r := 0.0; r < 99; r += 0.7 { // the contours are 10 m apart, so a terrace would miss by 5 m
				expect(t, s, 300+r*math.Cos(r), 100+r*math.Sin(r), 500-r/2, 0.6, true)
			}
			expect(t, s, 500, 100, 450, 1e-6, false)
			if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "1 lines and points at elevation 0") {
				t.Errorf("warned %q", s.Warnings)
			}
		})
	}
}

func TestPointListsInEveryOrder(t *testing.T) {
	for _, c := range []struct{ header, row, columns, warning string }{
		{"", "E N Z", "", ""},
		{"PID,XP,YP,ZP\n", "P,E,N,Z", "", ""},
		{"Punto;Norte (m);Este (m);Cota (m);Código\n", "P;N;E;Z;tn", "", ""},
		{"P,N,E,Z,D\n", "P,N,E,Z,og", "", ""},
		{"fid,POINT_X,POINT_Y,POINT_Z\n", "P,E,N,Z", "", ""},
		{"N,E,Z\n", "N,E,Z", "", ""},
		{"N,E,Z\n", "E,N,Z", "", "in order, since it misses"},
		{"N,E,Z\n", "E,N,Z", "XYZ", ""},
		{"", "N,E,Z", "", "read as NEZ"},
		{"", "P,E,N,Z", "", "read as PENZ"},
		{"", "P,N,E,Z,top of bank", "", "read as PNEZ"},
		{"", "sP,N,E,Z,og", "", "read as PNEZ"},
		{"", "E N Z 255 255 0", "", "read as ENZ"},
		{"", "Z,P,N,E", "zpne", ""},
	} {
		s := mustRead(t, Options{Columns: c.columns}, "t.txt", c.header+hillside.list(c.row))
		for _, p := range hillside.nodes() {
			expect(t, s, p[0], p[1], p[2], 1e-9, true)
		}
		if warned := strings.Join(s.Warnings, ""); !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%s%s: warned %q", c.header, c.row, warned)
		}
	}
	local := ground{0, 0, hillside.height}
	s, err := local.read(t.TempDir(), Options{}, "t.csv", "N,E,Z\n"+local.list("N,E,Z"))
	if err != nil || !strings.Contains(strings.Join(s.Warnings, ""), `"XYZ" restores`) {
		t.Fatalf("got %+v, %v", s, err)
	}
	expect(t, s, 50, 10, local.height(50, 10), 1e-9, true)
	if _, err := local.read(t.TempDir(), Options{}, "t.csv", local.list("P,N,E,Z")); !fault.Is(err) || !strings.Contains(err.Error(), `surface_columns = "PNEZ" or "PENZ"`) {
		t.Errorf("on a local grid, got %v", err)
	}
}

func TestPointsGiveTheMeanOfTheFourNearest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		place := rapid.Custom(func(t *rapid.T) point {
			return point{float64(rapid.IntRange(0, 999).Draw(t, "x")), float64(rapid.IntRange(0, 999).Draw(t, "y")), rapid.Float64Range(0, 99).Draw(t, "z")}
		})
		points, at := rapid.SliceOfNDistinct(place, 4, 60, func(p point) [2]float64 { return [2]float64(p[:]) }).Draw(t, "points"), place.Draw(t, "at")
		at[0], at[1] = at[0]+math.Pi/10, at[1]+math.E/10 // no two are equally near
		got := newCloud(slices.Clone(points)).height(at)
		far := func(p point) float64 { return math.Hypot(p[0]-at[0], p[1]-at[1]) }
		slices.SortFunc(points, func(a, b point) int { return cmp.Compare(far(a), far(b)) })
		var sum, weight float64
		for _, p := range points[:4] {
			sum, weight = sum+p[2]/far(p)/far(p), weight+1/far(p)/far(p)
		}
		if math.Abs(got-sum/weight) > 1e-6 {
			t.Fatalf("got %v, want %v", got, sum/weight)
		}
	})
}

func TestBlanksConcaveFacesAndLayers(t *testing.T) {
	s := mustRead(t, Options{}, "t.asc", "ncols 4\nnrows 1\nxllcenter 0\nyllcenter 0\ndx 10\ndy 5\nnodata_value -1\n100 110 -1 nan\n")
	expect(t, s, 5, 0, 105, 0, true)
	expect(t, s, 12, 0, 110, 0, true)
	expect(t, s, 30, 0, 110, 0, false)

	s = mustRead(t, Options{}, "t.obj", "v 0 0 5\nv 10 8 5\nv 20 0 5\nv 10 10 5\nf 1 2 3 4\n")
	expect(t, s, 10, 9, 5, 0, true)
	expect(t, s, 10, 4, 5, 0, false)

	layered := textDXF("", "0 3DFACE 8 Topo 30 5 11 9 31 5 22 9 32 5 0 3DFACE 8 Dump 30 7 11 9 31 7 22 9 32 7")
	expect(t, mustRead(t, Options{Layers: []string{"TOPO"}}, "t.dxf", layered), 1, 1, 5, 0, true)
	if s = mustRead(t, Options{}, "t.dxf", layered); !strings.Contains(strings.Join(s.Warnings, ""), "(Dump, Topo)") {
		t.Errorf("warned %q", s.Warnings)
	}
	expect(t, s, 1, 1, 7, 0, true)

	spots := "spots,,,\n0, 0, 0, 0, 0, 0, 0\n" + hillside.list("5, N, E, Z,") + "0, 0, 0, 0, END\n"
	if s = mustRead(t, Options{}, "t.str", spots); s.lines != nil || len(s.points) != nodesX*nodesY {
		t.Error("a string of spot heights was joined up")
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for _, c := range []struct {
		name, text, want string
		o                Options
	}{
		{"t.dxf", textDXF("", "0 LINE 10 1 20 1 11 5 21 5"), "is a flat drawing", Options{}},
		{"t.dxf", textDXF("", "0 ACAD_PROXY_ENTITY"), "not read: ACAD_PROXY_ENTITY", Options{}},
		{"t.dxf", textDXF("", "0 POINT 10 east"), `:26: "east" is not a number`, Options{}},
		{"t.dxf", textDXF("0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"), "without end", Options{}},
		{"t.dxf", textDXF("", "0 POINT 8 Topo 30 1"), `did you mean "Topo"`, Options{Layers: []string{"topa"}}},
		{"t.csv", "1,2,3\n", "has no layers", Options{Layers: []string{"a"}}},
		{"t.csv", "1,2,3\n", "does not place east", Options{Columns: "PNEZ"}},
		{"t.csv", "x,y,z\n1,2,\n", "has no row with", Options{}},
		{"t.flt", "", "t.hdr beside it", Options{}},
		{"t.str", "topo,,,\n0,\x00\x00\x01", "binary Surpac", Options{}},
		{"t.dtm", hillside.files()["DTM"][1], "t.str beside it", Options{}},
		{"t.asc", "ncols 1\nnrows 1\ncellsize 5\n7\n", "no xllcorner", Options{}},
	} {
		if _, err := hillside.read(t.TempDir(), c.o, c.name, c.text); !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
