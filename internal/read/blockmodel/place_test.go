package blockmodel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/fault"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t testing.TB, content string, o Options) *Model {
	t.Helper()
	o.Path = save(t, content)
	m, err := Load(o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func refuse(t *testing.T, content string, o Options, want string) {
	t.Helper()
	o.Path = save(t, content)
	if _, err := Load(o); !fault.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func near(a, b, within float64) bool { return math.Abs(a-b) <= within }

func warned(m *Model, text string) bool {
	return strings.Contains(strings.Join(m.Warnings, "\n"), text)
}

var (
	gold     = []Field{{Name: "au", Kind: Grade}}
	testGrid = Grid{NX: 4, NY: 3, NZ: 3, Size: [3]float64{10, 20, 5}, Origin: [3]float64{1000, 2000, 0}}
)

// export writes a grid's cells, each with its number for a grade.
func export(g Grid, header string, row func(cell int) string) string {
	var text strings.Builder
	text.WriteString(header + ",density,au\n")
	for cell := range g.Cells() {
		if place := row(cell); place != "" {
			fmt.Fprintf(&text, "%s,2.5,%d\n", place, cell)
		}
	}
	return text.String()
}

func centres(g Grid, decimals int) func(int) string {
	return func(cell int) string {
		c := g.Centre(cell)
		return fmt.Sprintf("%.*f,%.*f,%.*f", decimals, c[0], decimals, c[1], decimals, c[2])
	}
}

func inOrder(m *Model) bool {
	for cell, au := range m.Numbers("AU", Grade) {
		if au != float64(cell) {
			return false
		}
	}
	return len(m.Numbers("AU", Grade)) == m.Grid.Cells()
}

func TestEveryWayToPlaceBlocksGivesTheSameModel(t *testing.T) {
	g, world := testGrid, centres(testGrid, 1)
	indices := func(base int, down bool) func(int) string {
		return func(cell int) string {
			x, y, z := g.Indices(cell)
			if down {
				z = g.NZ - 1 - z
			}
			return fmt.Sprintf("%d,%d,%d", x+base, y+base, z+base)
		}
	}
	depths := func(cell int) string { c := g.Centre(cell); return fmt.Sprintf("%g,%g,%g", c[0], c[1], -c[2]) }
	placed := Options{BlockSize: g.Size, Origin: &g.Origin}
	for header, c := range map[string]struct {
		row func(int) string
		o   Options
	}{
		"X,Y,Z": {row: world}, "xc,yc,zc": {row: world}, "East,North,RL": {row: world},
		"centroid_x,centroid_y,centroid_z": {row: world}, "Easting (m),Northing (m),Elevation (m)": {row: world},
		"XC,YC,ZC,XINC,YINC,ZINC,K": {row: func(cell int) string { return world(cell) + ",10,20,5,0.3" }},
		"a,b,c":                     {world, Options{Columns: Columns{X: "A", Y: "b", Z: "c"}}},
		"x,y,depth":                 {row: depths},
		"x,y,z":                     {depths, Options{DepthDown: true}},
		"IX,IY,IZ":                  {indices(1, false), placed},
		"i,j,k":                     {indices(0, false), placed},
		"x,Y,z":                     {indices(0, false), placed},
		"I,J,K":                     {indices(1, true), Options{BlockSize: g.Size, Origin: &g.Origin, DepthDown: true, Grid: [3]int{4, 3, 3}}},
		"note":                      {func(int) string { return "a" }, Options{BlockSize: g.Size, Origin: &g.Origin, Grid: [3]int{4, 3, 3}}},
	} {
		c.o.Fields = gold
		m := load(t, export(g, header, c.row), c.o)
		if m.Grid != g || !inOrder(m) || slices.Min(m.Tonnes) != 2500 || slices.Max(m.Tonnes) != 2500 {
			t.Errorf("%s: got %+v, grades %v, tonnes %v", header, m.Grid, m.Numbers("au", Grade), m.Tonnes)
		}
		// Cells without rows are written back in the same terms as those with.
		for cell := range g.Cells() {
			own := m.Coordinates(cell)
			if derived := (&Model{frame: frame{grid: m.frame.grid, down: m.frame.down}}).Coordinates(cell); own != derived {
				t.Fatalf("%s: cell %d is at %v, but the frame gives %v", header, cell, own, derived)
			}
		}
	}
}

func TestGridsAreInferredFromRoundedRotatedRows(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	sizes := []float64{5, 10, 12.5, 7.62, 25, 10.0 / 3}
	for trial := range 150 {
		g := Grid{
			NX: 3 + random.IntN(25), NY: 3 + random.IntN(25), NZ: 2 + random.IntN(2),
			Size:     [3]float64{sizes[random.IntN(6)], sizes[random.IntN(6)], sizes[random.IntN(6)]},
			Origin:   [3]float64{random.Float64() * 7e5, -random.Float64() * 7e6, -50},
			Rotation: []float64{0, 30, 45, -0.4, 36.8699, random.Float64()*89 - 44.5}[random.IntN(6)],
		}
		if trial == 0 {
			g.NX, g.NY, g.Rotation = 260, 190, 23.456789
		}
		decimals, o := []int{2, 3, 9}[random.IntN(3)], Options{Fields: gold}
		if random.IntN(4) == 0 {
			o.Rotation, o.BlockSize = &g.Rotation, g.Size
		}
		m := load(t, export(g, "x,y,z", centres(g, decimals)), o)
		last, within := g.Cells()-1, 3*math.Pow10(-min(decimals, 5))
		if !inOrder(m) || !near(m.Grid.Centre(last)[0], g.Centre(last)[0], within) || !near(m.Grid.Centre(last)[1], g.Centre(last)[1], within) {
			t.Fatalf("%d decimals: got %+v, want %+v", decimals, m.Grid, g)
		}
		if g.Rotation == 0 && m.Grid.Rotation != 0 {
			t.Fatalf("%+v was given a rotation of %g", g, m.Grid.Rotation)
		}
	}
}

func TestARotatedModelIsItsTwinInItsOwnCoordinates(t *testing.T) {
	g := testGrid
	twin := load(t, export(g, "x,y,z", centres(g, 3)), Options{Fields: gold})
	for _, g.Rotation = range []float64{30, 120, 270} {
		o := Options{Fields: gold, Rotation: &g.Rotation, Origin: &g.Origin}
		m := load(t, export(g, "x,y,z", centres(g, 3)), o)
		if !inOrder(m) || !reflect.DeepEqual(m.Tonnes, twin.Tonnes) || m.Grid != g {
			t.Errorf("got %+v, want %+v", m.Grid, g)
		}
		if c := m.Coordinates(7); fmt.Sprintf("%.3f,%.3f,%.3f", c[0], c[1], c[2]) != centres(g, 3)(7) {
			t.Errorf("cell 7 is written back at %v", c)
		}
	}
	g.Rotation = 30
	local := Grid{NX: g.NX, NY: g.NY, NZ: g.NZ, Size: g.Size}
	m := load(t, export(local, "x,y,z", centres(local, 1)), Options{Fields: gold, Rotation: &g.Rotation, Origin: &g.Origin})
	if m.Grid != g || m.Coordinates(0) != [3]float64{5, 10, 2.5} {
		t.Errorf("local coordinates: got %+v", m.Grid)
	}
	refuse(t, export(g, "x,y,z", centres(g, 3)), Options{Rotation: new(-30.0)}, "rotated by 30 degrees, not -30")
}

func TestADiagonalVeinIsNotARotatedGrid(t *testing.T) {
	g := Grid{NX: 9, NY: 9, NZ: 1, Size: [3]float64{10, 10, 10}}
	text := export(g, "x,y,z", func(cell int) string { return map[bool]string{true: centres(g, 0)(cell)}[cell%10 == 0] })
	if m := load(t, text, Options{BlockSize: g.Size}); m.Grid != g {
		t.Errorf("got %+v", m.Grid)
	}
}

func TestOneStrayRowIsNamed(t *testing.T) {
	for _, g := range []Grid{testGrid, {NX: 2, NY: 2, NZ: 2, Size: testGrid.Size, Origin: testGrid.Origin}, {NX: 50, NY: 40, NZ: 12, Size: testGrid.Size, Origin: testGrid.Origin}} {
		text, line := export(g, "x,y,z", centres(g, 1)), fmt.Sprintf(":%d: ", g.Cells()+2)
		for stray, want := range map[string]string{
			"1010,2010,2.5":    "the block at (1010, 2010, 2.5) is off the grid, whose blocks are 10 long in x",
			"1005,2010,3.7":    "the block at (1005, 2010, 3.7) is off the grid, whose blocks are 5 long in z",
			"1005,2011.3,2.5":  "the block at (1005, 2011.3, 2.5) is off the grid",
			"10005,2010,2.5":   "the block at (10005, 2010, 2.5) lies far",
			"0,0,0":            "the block at (0, 0, 0) lies far",
			"1005,2010,-997.5": "the block at (1005, 2010, -997.5) lies far",
			"1005.1,2010,2.5":  "the row at (1005.1, 2010, 2.5) falls in the same block as line 2",
			"1005,,2.5":        "the row has no usable y",
			"1015,2010,2.5":    "the block at (1015, 2010, 2.5) is a duplicate of line 3",
		} {
			refuse(t, text+stray+",2.5,0\n", Options{}, line+want)
		}
	}
}

func TestColumnFaults(t *testing.T) {
	refuse(t, "x,y,height\n1,2,3\n", Options{}, "no column recognised as z")
	refuse(t, "1,2,3\n", Options{}, "has no header")
	refuse(t, "x,y,z\n", Options{}, "no blocks")
	refuse(t, "x,y,z,gold\n1,2,3,4\n", Options{Fields: []Field{{"golf", Grade, "elements.golf"}}}, `elements.golf: there is no column "golf"; did you mean "gold"?`)
	refuse(t, "x,y,z,au,au\n1,2,3,4,5\n", Options{Fields: gold}, "columns 4 and 5 are both called")
	refuse(t, "i,j,k,density\n1,2,3,4\n", Options{}, "model.block_size")
	refuse(t, "x,y,z,density\n1,2,3,2700\n", Options{}, ":2: density is 2700")
	refuse(t, "x,y,z,tonnes\n1,2,3,-5\n", Options{}, ":2: tonnes is -5")
}

func TestLimitsAreRefused(t *testing.T) {
	text := export(testGrid, "x,y,z", centres(testGrid, 1))
	for _, o := range []Options{
		{Grid: [3]int{math.MaxInt, math.MaxInt, 2}},
		{Padding: 1e6},
		{Surface: new(1e9)},
		{BlockSize: [3]float64{1e-3, 1e-3, 1e-3}, Grid: [3]int{1000, 1000, 1000}},
	} {
		refuse(t, text, o, "over the limit of 200000000 cells")
	}
	unit := Options{BlockSize: [3]float64{1, 1, 1}}
	refuse(t, "x,y,z\n0,0,0\n1e6,1e6,1e6\n", unit, "over the limit")
	refuse(t, "x,y,z\n0,0,0\n500,500,500\n", unit, "scattered")
	refuse(t, "title\n2 9999 9999 9999\na\nb\n1 2\n", Options{}, "over the limit")
	refuse(t, "1\n2\n", Options{Grid: [3]int{500, 500, 500}}, "too few")
}

func TestStatedSizesSettleAQuarterTurn(t *testing.T) {
	for _, degrees := range []float64{60, -70, 30} {
		g := testGrid
		g.Rotation = degrees
		text := export(g, "x,y,z,size(X),size(Y),size(Z)", func(cell int) string { return centres(g, 3)(cell) + ",10,20,5" })
		if m := load(t, text, Options{Fields: gold}); m.Grid.Rotation != degrees || !inOrder(m) {
			t.Errorf("%v degrees: got %+v", degrees, m.Grid)
		}
	}
}

func TestSubBlocksWithoutSizesAreNotAFineGrid(t *testing.T) {
	g := Grid{NX: 6, NY: 6, NZ: 4, Size: [3]float64{10, 10, 10}}
	text := export(g, "x,y,z", func(cell int) string {
		if cell%3 > 0 {
			return centres(g, 1)(cell)
		}
		var rows []string
		for part, c := 0, g.Centre(cell); part < 8; part++ {
			rows = append(rows, fmt.Sprintf("%v,%v,%v", c[0]-2.5+float64(part&1*5), c[1]-2.5+float64(part>>1&1*5), c[2]-2.5+float64(part>>2*5)))
		}
		return strings.Join(rows, ",2.5,0\n")
	})
	refuse(t, text, Options{Fields: gold}, "model.columns.dx")
}

func TestARotatedDatamineFileAsksForItsRotation(t *testing.T) {
	text := export(testGrid, "XC,YC,ZC,ANGLE1,ROTAXIS1", func(cell int) string { return centres(testGrid, 1)(cell) + ",30,3" })
	if !warned(load(t, text, Options{}), "gives rotation = 30") || warned(load(t, text, Options{Rotation: new(30.0)}), "gives rotation") {
		t.Error("the warning should come only without model.rotation")
	}
}

func TestTurnMatchesTheLibrary(t *testing.T) {
	for degrees := -360.0; degrees <= 360; degrees += 0.25 {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		if r := turn(degrees); !near(r.sin, sin, 2e-15) || !near(r.cos, cos, 2e-15) {
			t.Fatalf("%v degrees: got %+v, want %v and %v", degrees, r, sin, cos)
		}
	}
}
