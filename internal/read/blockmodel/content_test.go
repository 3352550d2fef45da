package blockmodel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/fault"
)

func totals(m *Model, grade string) (tonnes, metal float64) {
	for cell, x := range m.Numbers(grade, Grade) {
		tonnes, metal = tonnes+m.Tonnes[cell], metal+m.Tonnes[cell]*x
	}
	return tonnes, metal
}

func TestSubBlocksConserveTonnesAndMetal(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for trial := range 40 {
		g := Grid{NX: 5, NY: 4, NZ: 3, Size: [3]float64{12, 24, 6}, Origin: [3]float64{1003, 2007, -11}, Rotation: float64(trial % 2 * 25)}
		text := "XC,YC,ZC,XINC,YINC,ZINC,density,au,hours\n"
		tonnes, metal, hours := make([]float64, g.Cells()), make([]float64, g.Cells()), make([]float64, g.Cells())
		for cell := range g.Cells() {
			parts := Grid{NX: 1 + random.IntN(3), NY: 1 + random.IntN(2), NZ: 1 + random.IntN(3)}
			for part := range parts.Cells() {
				x, y, z := g.Indices(cell)
				i, j, k := parts.Indices(part)
				nx, ny, nz := float64(parts.NX), float64(parts.NY), float64(parts.NZ)
				at := g.World(float64(x)+(float64(i)+0.5)/nx, float64(y)+(float64(j)+0.5)/ny, float64(z)+(float64(k)+0.5)/nz)
				density, au := 2+random.Float64(), random.Float64()
				text += fmt.Sprintf("%.3f,%.3f,%.3f,%g,%g,%g,%g,%g,1\n", at[0], at[1], at[2], 12/nx, 24/ny, 6/nz, density, au)
				weight := density * g.Volume() / nx / ny / nz
				tonnes[cell], metal[cell], hours[cell] = tonnes[cell]+weight, metal[cell]+weight*au, hours[cell]+1
			}
		}
		o := Options{Fields: []Field{{Name: "au"}, {Name: "hours", Kind: Total}}}
		if trial%4 > 1 {
			o.Origin, o.BlockSize, o.Rotation = &g.Origin, g.Size, &g.Rotation
		}
		m := load(t, text, o)
		if !m.Summary.SubBlocks || !slices.Equal(m.Numbers("hours", Total), hours) || !near(m.Coordinates(9)[0], g.Centre(9)[0], 0.01) {
			t.Fatalf("trial %d: got %+v", trial, m.Grid)
		}
		for cell, au := range m.Numbers("au", Grade) {
			if !near(m.Tonnes[cell], tonnes[cell], 1e-9) || !near(m.Tonnes[cell]*au, metal[cell], 1e-9) {
				t.Fatalf("cell %d holds %g t at %g, want %g t holding %g", cell, m.Tonnes[cell], au, tonnes[cell], metal[cell])
			}
		}
	}
}

func TestSubBlockCases(t *testing.T) {
	const text = "x,y,z,dx,dy,dz,sg,rock\n5,5,5,10,10,10,2,a\n11,5,5,2,10,10,2,a\n13.5,5,5,3,10,10,2,b\n16,5,5,2,10,10,2,A\n"
	m := load(t, text, Options{Fields: []Field{{Name: "rock", Kind: Label}}, Surface: new(10.0), WasteDensity: new(1.0)})
	if rock := m.Labels("rock", Label); rock.Names[rock.Codes[1]] != "a" || !near(m.Tonnes[1], 1700, 1e-3) || !near(m.Added[1], 300, 1e-3) {
		t.Errorf("got %v, %v t, of which %v added", rock, m.Tonnes, m.Added)
	}
	refuse(t, text+"11,5,5,2,10,10,2,a\n", Options{}, ":6: the block at (11, 5, 5) is a duplicate of line 3")
	refuse(t, text+"2,5,5,4,10,10,2,a\n", Options{}, ":6: the row brings its block to 1.4 times")
	refuse(t, text+"20,5,5,4,10,10,2,a\n", Options{}, ":6: the sub-block at (20, 5, 5) does not lie within one parent")

	fine := export(testGrid, "x,y,z", centres(testGrid, 1))
	tonnes, metal := totals(load(t, fine, Options{Fields: gold}), "au")
	coarse := load(t, fine, Options{Fields: gold, BlockSize: [3]float64{20, 20, 15}})
	if gotTonnes, gotMetal := totals(coarse, "au"); coarse.Grid.Cells() != 6 || !near(gotTonnes, tonnes, 1e-6) || !near(gotMetal, metal, 1e-6) {
		t.Errorf("in larger blocks: %+v holds %g t and %g", coarse.Grid, gotTonnes, gotMetal)
	}
	unsized := load(t, "x,y,z,tonnes\n5,5,5,20\n12,5,5,8\n17,5,5,12\n", Options{BlockSize: [3]float64{10, 10, 10}, Origin: &[3]float64{}})
	if !slices.Equal(unsized.Tonnes, []float64{20, 20}) {
		t.Errorf("without sizes: got %v", unsized.Tonnes)
	}
}

func TestMissingValuesNeverBecomeGradesOrTonnes(t *testing.T) {
	for _, mark := range []string{"-99", "-999.0", "-", "", "1e30", "NaN", "9999"} {
		text := strings.ReplaceAll("i,j,k,density,au,cost,rock\n0,0,0,@,1,2,1.0\n0,0,1,2,@,@,\n0,0,2,2,3,4,1\n0,0,3,@,@,@,-99\n", "@", mark)
		m := load(t, text, Options{BlockSize: [3]float64{1, 1, 1}, Missing: []float64{9999}, Fields: []Field{{Name: "au"}, {Name: "cost", Kind: Rate}, {Name: "rock", Kind: Label}}})
		got := fmt.Sprintf("%d %v %v %v %v %v", m.Content, m.Tonnes, m.Numbers("au", Grade), m.Numbers("cost", Rate), m.Labels("rock", Label), m.Summary.Missing)
		want := `[1 1 1 0] [2 2 2 0] [1 0 3 0] [2 3 4 0] {[1 waste] [0 1 0 1]} [{density 1 5 taken as air, being barren and above the ground} ` +
			`{density 1 2 given a density of 2} {au 2 3 taken as 0} {cost 2 3 taken as the column's mean, 3} {rock 2 3 taken as "waste"}]`
		if got != want {
			t.Errorf("%q: got %s", mark, got)
		}
	}
}

// section draws a model one cell thick, top bench first.
func section(m *Model) string {
	var benches []string
	for z := m.Grid.NZ - 1; z >= 0; z-- {
		bench := ""
		for x := range m.Grid.NX {
			bench += string(".#w"[m.Content[m.Grid.Cell(x, 0, z)]])
		}
		benches = append(benches, bench)
	}
	return strings.Join(benches, " ")
}

func TestAbsentCells(t *testing.T) {
	slopeUp := save(t, "5 5 20\n15 5 20\n25 5 25\n35 5 40\n45 5 -9999\n")
	for _, c := range []struct {
		rows    string
		o       Options
		want    string
		added   float64
		warning string
	}{
		{"#... ###. ####", Options{}, "#... ###. ####", 0, ""},
		{"#... #.#. ####", Options{Padding: 2}, "ww#..... ww#.#... ww####ww", 16000, "waste_density"},
		{"#... ..#. .#.#", Options{}, "#www ww#w w#w#", 16000, "ore blocks only"},
		{"#... ..#. .#.#", Options{WasteDensity: new(0.0)}, "#... ..#. .#.#", 0, ""},
		{"#... ..#. .#.#", Options{WasteDensity: new(3.0), Surface: new(45.0)}, "wwww wwww #www ww#w w#w#", 42000, ""},
		{"#... ..#. .#.#", Options{WasteDensity: new(1.0), Surface: new(10.0)}, "#... ..#. w#w#", 2000, "1 of the file's blocks lie above"},
		{"..#. ##.#", Options{WasteDensity: new(1.0), SurfaceFile: slopeUp}, "...w ..ww ww#w ##w#", 6500, ""},
		{"## ##", Options{PaddingSlope: 45, WasteDensity: new(1.0)}, "ww##ww ww##ww", 8000, ""},
	} {
		text, benches := "x,y,z,density\n", strings.Fields(c.rows)
		for depth, bench := range benches {
			for x, cell := range bench {
				if cell == '#' {
					text += fmt.Sprintf("%d,5,%d,2\n", 10*x+5, 10*(len(benches)-depth)-5)
				}
			}
		}
		c.o.BlockSize = [3]float64{10, 10, 10}
		m := load(t, text, c.o)
		if section(m) != c.want || !near(m.Summary.WasteTonnes, c.added, 1e-3) || !warned(m, c.warning) || c.warning == "" && m.Warnings != nil {
			t.Errorf("%s: got %s with %g t added, %q; want %s", c.rows, section(m), m.Summary.WasteTonnes, m.Warnings, c.want)
		}
		if got := m.Coordinates(m.Summary.Padding[0]); got != [3]float64{5, 5, 5} {
			t.Errorf("%s: the first block moved to %v", c.rows, got)
		}
	}
	refuse(t, export(testGrid, "x,y,z", centres(testGrid, 1)), Options{SurfaceFile: slopeUp}, "has no points over the model")
}

func TestFilledCellsHaveNoValueAndTheNearestZone(t *testing.T) {
	m := load(t, "i,j,k,value,zone\n0,0,0,-999,a\n3,0,0,5,b\n", Options{Fields: []Field{{Name: "value", Kind: Value}, {Name: "zone", Kind: Zone}}})
	if got := fmt.Sprint(m.Numbers("value", Value), m.Labels("zone", Zone)); got != "[-999 NaN NaN 5] {[a b] [0 0 1 1]}" || !warned(m, "taken as money") {
		t.Errorf("got %s, %q", got, m.Warnings)
	}
}

func TestValueGridsArePaddedAndTurnedOver(t *testing.T) {
	m := load(t, "0\n-3\n8\n-3\n", Options{Grid: [3]int{2, 1, 2}, BlockSize: [3]float64{1, 1, 1}, DepthDown: true, Padding: 1})
	if !slices.Equal(m.Values, []float64{-3, 8, -3, -3, 0, 0, -3, -3}) || m.Coordinates(1) != [3]float64{0, 0, 1} {
		t.Errorf("got %v, with the ore at %v", m.Values, m.Coordinates(1))
	}
}

func TestLookThrough(t *testing.T) {
	s, err := LookThrough(Options{Path: save(t, "x,y,z,Au (g/t),rock\n1,1,1,-99,ox\n2,1,1,1,fr\n3,1,1,3,ox\n")})
	if err != nil || fmt.Sprint(s.Others) != "[{Au (g/t) g/t [] 1 2 3 true} {rock  [ox fr] 0 0 0 false}]" {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestRealModels(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	for name, want := range map[string]string{
		"marvin":     "61 60 17 [30 30 30] ore only: false",
		"kimberlite": "40 34 115 [25 25 7] ore only: true",
		"gold_lode":  "36 40 12 [5 5 5] ore only: true",
	} {
		o := Options{Path: filepath.Join(data, "models", name+".csv"), Density: 2.7}
		if name == "marvin" {
			o.BlockSize = [3]float64{30, 30, 30}
		}
		m, err := Load(o)
		if err != nil {
			t.Fatal(err)
		}
		g := m.Grid
		if got := fmt.Sprint(g.NX, g.NY, g.NZ, g.Size, " ore only: ", m.Summary.OreOnly); got != want || (m.Summary.WasteTonnes > 0) != m.Summary.OreOnly {
			t.Errorf("%s: got %s, with %g t of waste added", name, got, m.Summary.WasteTonnes)
		}
	}
}

func TestDamagedModels(t *testing.T) {
	random, path := rand.New(rand.NewPCG(11, 11)), save(t, "")
	odd := []string{"", "-99", "0", "1", "-1", "1e9", "1e-9", "1e29", "1007.5", "2.5", "x", "-1e9"}
	for range 3000 {
		g := testGrid
		g.NX, g.NY, g.NZ, g.Rotation = 1+random.IntN(4), 1+random.IntN(3), 1+random.IntN(3), float64(random.IntN(2)*30)
		header := []string{"x,y,z,a,b,c", "x,y,z,dx,dy,dz", "x,y,z,tonnes,volume,c", "a,b,c,i,j,k"}[random.IntN(4)]
		lines := strings.Split(export(g, header, func(cell int) string { return centres(g, 2)(cell) + ",10,20,5" }), "\n")
		for range random.IntN(6) {
			line := 1 + random.IntN(g.Cells())
			fields := strings.Split(lines[line], ",")
			fields[random.IntN(len(fields))] = odd[random.IntN(len(odd))]
			lines[line] = strings.Join(fields, ",")
		}
		text := strings.Join(lines, "\n")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		o := []Options{{}, {BlockSize: g.Size}, {Origin: &g.Origin, BlockSize: g.Size, Rotation: &g.Rotation}, {Surface: new(12.0), Padding: 1}, {DepthDown: true, Grid: [3]int{4, 3, 3}}}[random.IntN(5)]
		o.Path, o.Fields = path, []Field{{Name: "au"}, {Name: "au", Kind: Zone}}
		m, err := Load(o)
		if err != nil && !fault.Is(err) {
			t.Fatalf("%s: %v is not a fault", text, err)
		}
		if err == nil && slices.ContainsFunc(slices.Concat(m.Tonnes, m.Numbers("au", Grade)), func(x float64) bool { return !(x >= 0 && x < math.MaxFloat64) }) {
			t.Fatalf("%s: unsound tonnes or grades", text)
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, benches := range []int{6, 60} {
		g := Grid{NX: 250, NY: 200, NZ: benches, Size: [3]float64{10, 10, 5}, Origin: [3]float64{451200, 7210400, 0}}
		b.Run(fmt.Sprint(g.Cells(), " rows"), func(b *testing.B) {
			text := export(g, "x,y,z", centres(g, 1))
			o := Options{Path: save(b, text), Fields: gold}
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Load(o); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestWeightsAsPackagesWriteThem(t *testing.T) {
	rock := []Field{{Name: "au", Kind: Grade}, {Name: "rock", Kind: Label, Key: RockKey}}
	for name, c := range map[string]struct {
		text    string
		columns Columns
		want    []float64
	}{
		"kg/m3":      {"x,y,z,au,rock,Density (kg/m3)\n5,5,5,1,a,2500\n5,5,15,0,a,2000\n", Columns{}, []float64{2500, 2000}},
		"percentage": {"x,y,z,au,rock,sg,topo\n5,5,5,1,a,2,100\n5,5,15,0,a,2,25\n", Columns{Fraction: "topo"}, []float64{2000, 500}},
		"air":        {"x,y,z,au,rock,sg\n5,5,5,1,AIR,2\n5,5,15,0,AIR,2\n", Columns{}, []float64{2000, 0}},
	} {
		m := load(t, c.text, Options{Fields: rock, Columns: c.columns, BlockSize: [3]float64{10, 10, 10}})
		if !slices.Equal(m.Tonnes, c.want) {
			t.Errorf("%s: the tonnes are %v, want %v", name, m.Tonnes, c.want)
		}
	}
}
