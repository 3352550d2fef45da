package slope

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
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/upc"
)

func box(nx, ny, nz int, size ...float64) *blockmodel.Model {
	g := blockmodel.Grid{NX: nx, NY: ny, NZ: nz, Size: [3]float64{1, 1, 1}}
	copy(g.Size[:], size)
	return &blockmodel.Model{Grid: g}
}

func graphOf(t testing.TB, m *blockmodel.Model, o Options) *upc.Graph {
	t.Helper()
	graph, err := Graph(m, o)
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

func required(graph *upc.Graph, cell int) []bool {
	set := make([]bool, graph.Nodes())
	set[cell] = true
	graph.Close(set)
	return set
}

// inCone is the definition, by angles, for a slope in order of azimuth.
func inCone(g blockmodel.Grid, s Slope, from, to int) bool {
	a, b := g.Centre(from), g.Centre(to)
	east, north, up := b[0]-a[0], b[1]-a[1], b[2]-a[2]
	azimuth := math.Mod(math.Atan2(east, north)*180/math.Pi+720, 360)
	around := slices.Concat(Slope{{s[len(s)-1].Azimuth - 360, s[len(s)-1].Angle}}, s, Slope{{s[0].Azimuth + 360, s[0].Angle}})
	i := slices.IndexFunc(around, func(b Bearing) bool { return b.Azimuth > azimuth })
	part := (azimuth - around[i-1].Azimuth) / (around[i].Azimuth - around[i-1].Azimuth)
	wall := around[i-1].Angle*(1-part) + around[i].Angle*part
	return from == to || up > 0 && math.Atan2(up, math.Hypot(east, north))*180/math.Pi >= wall-1e-9
}

// coneOfCones requires the whole cone, to some height, of everything required.
func coneOfCones(g blockmodel.Grid, slopeOf func(cell int) Slope, benches, cell int) []bool {
	set, area := make([]bool, g.Cells()), g.NX*g.NY
	set[cell] = true
	for from := cell; from < len(set); from++ {
		for to := from; set[from] && to < len(set) && to/area-from/area <= benches; to++ {
			set[to] = set[to] || inCone(g, slopeOf(from), from, to)
		}
	}
	return set
}

func TestPatternsAgreeWithBruteForceCones(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	sizes := []float64{5, 10, 10, 12.5, 15}
	for range 200 {
		m := box(1+random.IntN(11), 1+random.IntN(11), 1+random.IntN(9), sizes[random.IntN(5)], sizes[random.IntN(5)], sizes[random.IntN(5)])
		m.Grid.Rotation = []float64{0, 0, 30, 90, -117}[random.IntN(5)]
		var s Slope
		for i, count := 0, 1+random.IntN(2)*random.IntN(6); i < count; i++ {
			s = append(s, Bearing{float64(i*360/count + random.IntN(2)*20), float64(25 + 5*random.IntN(11))})
		}
		g, benches := m.Grid, random.IntN(2)*random.IntN(5)
		graph := graphOf(t, m, Options{Default: s, Benches: benches})
		if benches == 0 {
			benches = g.NZ
		}
		for _, cell := range []int{0, g.NX - 1, g.NX*g.NY - 1, random.IntN(g.NX * g.NY), random.IntN(g.Cells())} {
			got := required(graph, cell)
			if !slices.Equal(got, coneOfCones(g, func(int) Slope { return s }, benches, cell)) {
				t.Fatalf("%+v, slope %v, %d benches: cell %d requires other cells than its cone", g, s, benches, cell)
			}
			for to := range got {
				if len(s) == 1 && benches == g.NZ && got[to] != inCone(g, s, cell, to) {
					t.Fatalf("%+v at %v: cell %d requires %d: %v", g, s, cell, to, got[to])
				}
			}
		}
	}
}

func TestPatternsAreMinimal(t *testing.T) {
	m := box(19, 19, 10, 10, 12.5, 10)
	offsets := pattern(m.Grid, Constant(48), 9, patternBudget)
	for i, o := range offsets {
		graph, err := upc.NewGrid(19, 19, 10, [][]upc.Offset{slices.Delete(slices.Clone(offsets), i, i+1)}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if required(graph, m.Grid.Cell(9, 9, 0))[m.Grid.Cell(9+int(o.DX), 9+int(o.DY), int(o.DZ))] {
			t.Errorf("the other offsets already reach %v", o)
		}
	}
}

func pit(t *testing.T, graph *upc.Graph, values []float64) (value float64, blocks int) {
	t.Helper()
	weights := make([]int64, len(values))
	for cell, x := range values {
		weights[cell] = int64(x)
	}
	in, err := upc.MaxClosure(t.Context(), graph, weights)
	if err != nil {
		t.Fatal(err)
	}
	for cell, x := range values {
		if in[cell] {
			value, blocks = value+x, blocks+1
		}
	}
	return value, blocks
}

func TestSlopesActThroughAir(t *testing.T) {
	m := box(4, 4, 4)
	for waste, want := range map[[3]int]float64{{2, 2, 3}: 0, {2, 0, 2}: 0, {2, 2, 2}: 10, {3, 1, 3}: 10} {
		values := make([]float64, m.Grid.Cells())
		values[0], values[m.Grid.Cell(waste[0], waste[1], waste[2])] = 10, -20
		if got, _ := pit(t, graphOf(t, m, Options{Default: Constant(45)}), values); got != want {
			t.Errorf("waste at %v: the pit is worth %g, want %g", waste, got, want)
		}
	}
}

func TestAzimuths(t *testing.T) {
	s := Slope{{270, 55}, {0, 45}, {90, 50}, {180, 40}}
	for azimuth, want := range map[float64]float64{0: 45, 45: 47.5, 270: 55, 315: 50, -45: 50, 360: 45} {
		if got := s.sorted().at(azimuth); math.Abs(got-want) > 1e-12 {
			t.Errorf("at %g the wall is %g, want %g", azimuth, got, want)
		}
	}
	m := box(3, 3, 2)
	for rotation, want := range map[float64][4]bool{0: {true, false, true, false}, 90: {false, true, false, true}} {
		m.Grid.Rotation = rotation
		set := required(graphOf(t, m, Options{Default: s}), m.Grid.Cell(1, 1, 0))
		cell := m.Grid.Cell
		if got := [4]bool{set[cell(1, 2, 1)], set[cell(2, 1, 1)], set[cell(1, 0, 1)], set[cell(0, 1, 1)]}; got != want {
			t.Errorf("rotated by %g, the blocks at +y, +x, -y and -x are required: %v, want %v", rotation, got, want)
		}
	}
}

func zoned(t *testing.T, nx, ny, nz int, zone func(x, y, z int) string) *blockmodel.Model {
	t.Helper()
	var text strings.Builder
	text.WriteString("i,j,k,zone\n")
	for cell := range nx * ny * nz {
		x, y, z := box(nx, ny, nz).Grid.Indices(cell)
		fmt.Fprintf(&text, "%d,%d,%d,%s\n", x, y, z, zone(x, y, z))
	}
	path := filepath.Join(t.TempDir(), "zones.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	m, err := blockmodel.Load(blockmodel.Options{Path: path, BlockSize: [3]float64{10, 10, 10}, Fields: []blockmodel.Field{{Name: "zone", Kind: blockmodel.Zone}}})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// A wall that passes through two zones lies between their cones, and one that
// stays in a zone is that zone's cone.
func TestZonesAgreeWithBruteForceCones(t *testing.T) {
	soft, hard := Constant(33), Constant(56)
	for name, isSoft := range map[string]func(x, y, z int) bool{
		"soft top":  func(_, _, z int) bool { return z >= 4 },
		"soft base": func(_, _, z int) bool { return z < 3 },
		"soft east": func(x, _, _ int) bool { return x >= 8 },
	} {
		m := zoned(t, 13, 7, 7, func(x, y, z int) string { return map[bool]string{true: "Soft", false: "Hard"}[isSoft(x, y, z)] })
		g, graph := m.Grid, graphOf(t, m, Options{Default: hard, ZoneColumn: "zone", Zones: map[string]Slope{"soft": soft}})
		for cell := range g.Cells() {
			own, inOneZone := hard, true
			if isSoft(g.Indices(cell)) {
				own = soft
			}
			got := required(graph, cell)
			for to := range got {
				if inCone(g, hard, cell, to) && !got[to] || !inCone(g, soft, cell, to) && got[to] {
					t.Fatalf("%s: cell %d requires %d: %v", name, cell, to, got[to])
				}
				inOneZone = inOneZone && (!inCone(g, own, cell, to) || isSoft(g.Indices(to)) == isSoft(g.Indices(cell)))
			}
			for to := range got {
				if inOneZone && got[to] != inCone(g, own, cell, to) {
					t.Fatalf("%s: cell %d, whose cone is in one zone, requires %d: %v", name, cell, to, got[to])
				}
			}
		}
	}
}

func TestWallBendsAtADepthBand(t *testing.T) {
	m := box(21, 1, 7, 10, 10, 10)
	// Two cells sideways for each bench in the top 30 m, and one below.
	graph := graphOf(t, m, Options{Bands: []Band{{30, Constant(45)}, {0, Constant(26.5)}}})
	set := required(graph, 10)
	for z, want := range []int{0, 1, 2, 3, 4, 6, 8} {
		if got := 10 - slices.Index(set[21*z:], true); got != want {
			t.Errorf("on bench %d the wall is %d cells out, want %d", z, got, want)
		}
	}
}

func TestBadSlopes(t *testing.T) {
	m := zoned(t, 2, 2, 2, func(x, _, _ int) string { return []string{"oxide", "fresh"}[x] })
	for want, o := range map[string]Options{
		"has no angle":              {},
		"0.785 is not a wall angle": {Default: Constant(0.785)},
		"91 is not a wall angle":    {Default: Constant(45), Bands: []Band{{10, Constant(91)}}},
		"azimuth 0 has two angles":  {Default: Slope{{0, 45}, {360, 50}}},
		"is negative":               {Default: Constant(45), Benches: -1},
		`did you mean "oxide"`:      {Default: Constant(45), ZoneColumn: "zone", Zones: map[string]Slope{"oxid": Constant(30)}},
		`zone "fresh" has no slope`: {ZoneColumn: "zone", Zones: map[string]Slope{"oxide": Constant(30)}},
	} {
		if _, err := Graph(m, o); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAPatternOverBudgetIsRefused(t *testing.T) {
	if _, err := Graph(box(2000, 2000, 50), Options{Default: Constant(5)}); !fault.Is(err) || !strings.Contains(err.Error(), "slopes.benches") {
		t.Errorf("got %v", err)
	}
}

func TestPublishedPits(t *testing.T) {
	data := os.Getenv("PITPLAN_DATA")
	if data == "" {
		t.Skip("PITPLAN_DATA is not set")
	}
	for _, c := range []struct {
		name   string
		grid   [3]int
		size   [3]float64
		value  float64
		blocks int
	}{
		{"section", [3]int{75, 1, 40}, [3]float64{1, 1, 1}, 295_932, 945},
		{"bauxite", [3]int{120, 120, 26}, [3]float64{1, 1, 1}, 28_416_592, 74_412},
		{"copper", [3]int{170, 215, 50}, [3]float64{1, 1, 1}, 19_187_168, 357_849},
		{"mclaughlin", [3]int{140, 296, 68}, [3]float64{25, 25, 20}, 1_219_441_599, 294_805},
	} {
		m, err := blockmodel.Load(blockmodel.Options{Path: filepath.Join(data, "grids", c.name+".dat"), Grid: c.grid, BlockSize: c.size})
		if err != nil {
			t.Fatal(err)
		}
		if value, blocks := pit(t, graphOf(t, m, Options{Default: Constant(45), Benches: 8}), m.Values); value != c.value || blocks != c.blocks {
			t.Errorf("%s: the pit is worth %.0f in %d blocks, want %.0f in %d", c.name, value, blocks, c.value, c.blocks)
		}
	}
}

func BenchmarkPatternOf100Benches(b *testing.B) {
	g := box(300, 300, 101, 12.5, 12.5, 10).Grid
	for b.Loop() {
		b.ReportMetric(float64(len(pattern(g, Slope{{0, 45}, {90, 50}, {180, 40}, {270, 55}}, 100, patternBudget))), "offsets")
	}
}
