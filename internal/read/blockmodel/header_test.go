package blockmodel

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/read/table"
)

func ignoring(e table.Evidence) table.Options { return table.Options{Ignore: []string{string(e)}} }

func sameBox(a, b Grid) bool {
	for axis := range a.Origin {
		if !near(a.Origin[axis], b.Origin[axis], 1e-3) {
			return false
		}
	}
	return a.Size == b.Size && a.Cells() == b.Cells() && a.NX == b.NX && near(a.Rotation, b.Rotation, 1e-5)
}

func TestAGSLIBGridDefinitionIsUsedOrNamed(t *testing.T) {
	text := "mine\n2 4 3 3 1005 2010 2.5 10 20 5 1\nau\ntonnes\n"
	for cell := range testGrid.Cells() {
		text += fmt.Sprintln(cell, 2500)
	}
	if m := load(t, text, Options{Fields: gold}); m.Grid != testGrid || !inOrder(m) || m.Coordinates(1) != [3]float64{1, 0, 0} ||
		!warned(m, "model.block_size = [1, 1, 1] restores") {
		t.Errorf("got %+v, %q", m.Grid, m.Warnings)
	}
	cubes := [3]float64{1, 1, 1}
	m := load(t, text, Options{Fields: gold, BlockSize: cubes})
	if m.Grid != (Grid{NX: 4, NY: 3, NZ: 3, Size: cubes}) || !warned(m, "gives block_size = [10, 20, 5] and origin = [1000, 2000, 0]") {
		t.Errorf("got %+v, %q", m.Grid, m.Warnings)
	}
	refuse(t, text+strings.Repeat("0 1\n", testGrid.Cells()), Options{Fields: gold}, "2 realisations")
}

func TestMicromineRowsMayGiveCorners(t *testing.T) {
	for word, part := range map[string]float64{"Bottom-Left": 0, "inferior izquierda": 0, "Centre": 0.5, "Top-Right": 1} {
		for _, azimuth := range []float64{0, 30, 120} {
			g := testGrid
			g.Rotation = azimuth
			point := func(cell int) [3]float64 {
				x, y, z := g.Indices(cell)
				return g.World(float64(x)+part, float64(y)+part, float64(z)+part)
			}
			const absent = 35
			text := export(g, "EAST,NORTH,RL,_EAST,_NORTH,_RL", func(cell int) string {
				if p := point(cell); cell != absent {
					return fmt.Sprintf("%.6f,%.6f,%.6f,10,20,5", p[0], p[1], p[2])
				}
				return ""
			})
			rows := "\nR,R,R,R,R,R,R,R\n1000,10,2000,20,0,5," + word + "\n"
			if azimuth != 0 {
				rows += fmt.Sprintf("%g,0,0,1000,2000,0\n", azimuth)
			}
			m := load(t, strings.Replace(text, "\n", rows, 1), Options{Fields: gold})
			if m.Summary.Rows != absent || m.Warnings != nil {
				t.Errorf("%s at %g: got %d rows, %q", word, azimuth, m.Summary.Rows, m.Warnings)
			}
			if part == 0.5 && azimuth > 45 {
				continue // the same blocks, on a grid that is a quarter turn round
			}
			if got, want := m.Coordinates(absent), point(absent); !sameBox(m.Grid, g) || !near(got[0], want[0], 1e-3) || !near(got[2], want[2], 1e-3) {
				t.Errorf("%s at %g: got %+v and %v, want %v", word, azimuth, m.Grid, got, want)
			}
		}
	}
}

func datamine(angles string) string {
	local := testGrid
	local.Origin = [3]float64{100, 40, 10}
	return export(local, "XC,YC,ZC,XMORIG,YMORIG,ZMORIG,X0,Y0,Z0,ANGLE1,ANGLE2,ANGLE3,ROTAXIS1,ROTAXIS2,ROTAXIS3", func(cell int) string {
		return centres(local, 1)(cell) + ",100,40,10,1000,2000,0," + angles
	})
}

func TestDatamineFieldsPlaceLocalCoordinates(t *testing.T) {
	for angles, azimuth := range map[string]float64{"35,0,0,3,1,3": 35, "20,0,70,3,1,3": 90, "0,300,9,1,3,0": -60} {
		want := testGrid
		want.Rotation = azimuth
		m := load(t, datamine(angles), Options{Fields: gold})
		if !sameBox(m.Grid, want) || !inOrder(m) || m.Coordinates(0) != [3]float64{105, 50, 12.5} || len(m.Warnings) != 1 || !warned(m, table.Header.Restore()) {
			t.Errorf("%s: got %+v, %q", angles, m.Grid, m.Warnings)
		}
	}
}

func TestATiltedModelIsRefused(t *testing.T) {
	level := export(testGrid, "X,Y,Z", centres(testGrid, 1))
	micromine := strings.Replace(level, "au\n", "au,a,b,c\nR,R,R,R,R,R,R,R\n1000,10,2000,20,0,5,Centre\n0,0,15,1000,2000,0\n", 1)
	refuse(t, micromine, Options{}, "tilted (rotation about y 15")
	refuse(t, "# azimuth: 0 degrees\n# dip: 20 degrees\n# parent block size: 10 20 5\n"+level, Options{}, "tilted (dip 20")
	refuse(t, datamine("35,50,0,3,1,3"), Options{}, "tilted (ANGLE2 about x 50")
	if m := load(t, datamine("35,50,0,3,1,3"), Options{Format: ignoring(table.Header)}); m.Grid.Origin != [3]float64{100, 40, 10} || m.Grid.Rotation != 0 {
		t.Errorf("ignored: got %+v", m.Grid)
	}
	if m := load(t, "# dip: 60\n"+level, Options{}); !warned(m, "dip 60, but the rows are level") {
		t.Errorf("the ore's dip: got %q", m.Warnings)
	}
}

func TestAPreambleIsUsedOrNamed(t *testing.T) {
	const preamble = "# rotation type: Leapfrog\n# azimuth: 0 degrees (rotate clockwise around the Z axis)\n# dip: 0 degrees\n# pitch: 0 degrees\n" +
		"# parent block size: 10 20 5\n# size in parent blocks: 4 3 3 = 36\n# minimum corner: 1000, 2000, 0\n# maximum corner: 1040 2060 15\n"
	world := export(testGrid, "X,Y,Z", centres(testGrid, 1))
	if m := load(t, preamble+world, Options{Fields: gold}); !reflect.DeepEqual(m, load(t, world, Options{Fields: gold})) {
		t.Errorf("a header that agrees: got %+v, %q", m.Grid, m.Warnings)
	}
	indices := export(testGrid, "i,j,k", func(cell int) string {
		x, y, z := testGrid.Indices(cell)
		return fmt.Sprintf("%d,%d,%d", x, y, z)
	})
	if m := load(t, preamble+indices, Options{}); m.Grid != testGrid {
		t.Errorf("indices: got %+v", m.Grid)
	}
	if m := load(t, preamble+world[:strings.Index(world, "1005.0,2010.0,7.5")], Options{}); m.Grid.Size != testGrid.Size {
		t.Errorf("one bench: got %+v", m.Grid)
	}
	for line, want := range map[string]string{
		"# Block size (m) = 20 x 20 x 10": "gives block_size = [20, 20, 10]",
		"Origin,1003,2000,0":              "gives origin = [1003, 2000, 0]",
		"# rotation: 12,5":                "gives rotation = 12",
		"# X origin: 1000":                `says "X origin: 1000"`,
		"# coordinates are lower corners": "which was not used",
	} {
		text := world
		if !strings.Contains(line, "Origin") {
			text = strings.ReplaceAll(world, ",", ";")
		}
		if m := load(t, line+"\n"+text, Options{}); m.Grid != testGrid || !warned(m, want) {
			t.Errorf("%s: got %+v, %q", line, m.Grid, m.Warnings)
		}
	}
}

// splitModel cuts the middle of a model of 12 m cubes into equal parts along one axis.
func splitModel(axis, parts int, column string, amount func(parts int) float64) (text string, g Grid) {
	g = Grid{NX: 6, NY: 6, NZ: 6, Size: [3]float64{12, 12, 12}, Origin: [3]float64{1000, 5000, 200}}
	text = "x,y,z," + column + "\n"
	for cell := range g.Cells() {
		x, y, z := g.Indices(cell)
		count := 1
		if across := slices.Delete([]int{x, y, z}, axis, axis+1); slices.Min(across) >= 1 && slices.Max(across) <= 4 {
			count = parts
		}
		for part := range count {
			c := g.Centre(cell)
			c[axis] += 12*(float64(part)+0.5)/float64(count) - 6
			text += fmt.Sprintf("%g,%g,%g,%g\n", c[0], c[1], c[2], amount(count))
		}
	}
	return text, g
}

func TestSubBlocksWithoutSizesNeverPassForSmallBlocks(t *testing.T) {
	for axis := range 3 {
		for parts := 2; parts <= 4; parts++ {
			text, g := splitModel(axis, parts, "density", func(int) float64 { return 2.5 })
			refuse(t, text, Options{}, "sub-block")
			refuse(t, text, Options{BlockSize: g.Size}, "sub-block")
			text, _ = splitModel(axis, parts, "tonnes", func(parts int) float64 { return 4320 / float64(parts) })
			m := load(t, text, Options{BlockSize: g.Size, Origin: &g.Origin})
			if m.Grid != g || slices.Min(m.Tonnes) != 4320 || !near(slices.Max(m.Tonnes), 4320, 1e-6) {
				t.Errorf("%d parts along %d: got %+v, up to %g t", parts, axis, m.Grid, slices.Max(m.Tonnes))
			}
		}
	}
}

func TestAnOctreeWithoutSizesIsNeverWeighedWrongly(t *testing.T) {
	g := Grid{NX: 5, NY: 5, NZ: 4, Size: [3]float64{16, 16, 8}}
	for seed := range uint64(60) {
		random, chance := rand.New(rand.NewPCG(seed, 3)), 0.05+float64(seed%20)/20
		halved := [][]int{{0, 1, 2}, {0, 1}, {2}}[seed/20]
		var text strings.Builder
		var write func(centre, size [3]float64, depth int)
		write = func(centre, size [3]float64, depth int) {
			if depth == 2 || random.Float64() > chance/float64(1+depth) {
				fmt.Fprintf(&text, "%g,%g,%g,2.5\n", centre[0], centre[1], centre[2])
				return
			}
			for part := range 1 << len(halved) {
				c, s := centre, size
				for bit, a := range halved {
					c[a], s[a] = c[a]+(float64(part>>bit&1)-0.5)*size[a]/2, size[a]/2
				}
				write(c, s, depth+1)
			}
		}
		for cell := range g.Cells() {
			write(g.Centre(cell), g.Size, 0)
		}
		for _, size := range [][3]float64{{}, g.Size} {
			m, err := Load(Options{Path: save(t, "x,y,z,density\n"+text.String()), BlockSize: size, WasteDensity: new(0.0)})
			if err != nil {
				if !strings.Contains(err.Error(), "sub-block") {
					t.Errorf("seed %d, size %v: %v", seed, size, err)
				}
				continue
			}
			tonnes := 0.0
			for _, x := range m.Tonnes {
				tonnes += x
			}
			if want := 2.5 * g.Volume() * float64(g.Cells()); !near(tonnes, want, 1e-3) {
				t.Errorf("seed %d, size %v: got %g t in blocks of %v, want %g", seed, size, tonnes, m.Grid.Size, want)
			}
		}
	}
}

func TestSparseModelsAreNotTakenForSubBlocks(t *testing.T) {
	g := Grid{NX: 9, NY: 8, NZ: 14, Size: [3]float64{10, 10, 10}}
	random := rand.New(rand.NewPCG(1, 2))
	shapes := []func(x, z int) bool{
		func(x, z int) bool { return (z+x/3)%4 == 0 },    // thin dipping seams
		func(_, z int) bool { return z%4 == 0 || z < 3 }, // thin flat seams over a thick one
	}
	for i := range 40 {
		shapes = append(shapes, func(int, int) bool { return random.Float64() < 0.15+float64(i)/50 })
	}
	for i, shape := range shapes {
		text := export(g, "x,y,z", func(cell int) string {
			if x, _, z := g.Indices(cell); shape(x, z) {
				return centres(g, 0)(cell)
			}
			return ""
		})
		if _, err := Load(Options{Path: save(t, text)}); err != nil && strings.Contains(err.Error(), "the file gives no sizes") {
			t.Errorf("shape %d: %v", i, err)
		}
	}
}

func TestWideIDsKeepTheirDigits(t *testing.T) {
	id := func(cell int) string { return fmt.Sprint(1<<63 + uint64(cell)) }
	text := export(testGrid, "x,y,z,id", func(cell int) string { return centres(testGrid, 1)(cell) + "," + id(cell) })
	ids := load(t, text, Options{Fields: []Field{{Name: "id", Kind: ID}}}).Labels("id", ID)
	for cell := range testGrid.Cells() {
		if got := ids.Names[ids.Codes[cell]]; got != id(cell) {
			t.Fatalf("got %s, want %s", got, id(cell))
		}
	}
}
