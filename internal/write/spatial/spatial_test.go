package spatial

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	_ "github.com/pitplan/pitplan/testdata/seeded"
	"github.com/pitplan/pitplan/upc"
)

// turnedMine has blocks of 10 by 20 by 5, with the grid's x axis pointing along (0.8, 0.6).
func turnedMine(t rapid.TB, nx, ny, nz int) (*mine.Problem, *site.Site) {
	graph, err := upc.NewGrid(nx, ny, nz, [][]upc.Offset{{{DZ: 1}}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &mine.Problem{Precedence: graph, Periods: 3, Destinations: make([]mine.Destination, 2)}, &site.Site{Grid: &site.Grid{
		Count: [3]int{nx, ny, nz}, Size: [3]float64{10, 20, 5}, Origin: [3]float64{1000, 2000, 100},
		Step: [3][3]float64{{8, 6, 0}, {-12, 16, 0}, {0, 0, 5}},
	}}
}

func TestDigOfSharedBlocks(t *testing.T) {
	p, _ := turnedMine(t, 4, 1, 1)
	parcel := func(block, destination, period int32, fraction float64) mine.Parcel {
		return mine.Parcel{Block: block, Destination: destination, Period: period, Fraction: fraction}
	}
	dig := DigOf(p, &mine.Schedule{Parcels: []mine.Parcel{
		parcel(0, 1, 2, 0.3), parcel(0, 0, 0, 0.4), parcel(0, 1, 1, 0.3),
		parcel(1, 1, 0, 0.2), parcel(1, 0, 0, 0.8),
		parcel(2, 0, 2, 0.25),
		parcel(9, 0, 0, 1), parcel(3, 5, 0, 1), parcel(3, 0, -1, 1),
	}})
	if !slices.Equal(dig.Step, []int32{2, 1, 0, 0}) || !slices.Equal(dig.Destination, []int32{1, 0, -1, -1}) {
		t.Errorf("got %+v", dig)
	}
}

// With a flat lid, the surface closes the pit. So by the divergence theorem it
// gives the mined volume, but only if every face is there and faces the right way.
func TestSurfaceEnclosesWhatIsMined(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const nz, lid = 4, 117.5
		nx, ny := rapid.IntRange(1, 5).Draw(t, "nx"), rapid.IntRange(1, 5).Draw(t, "ny")
		p, s := turnedMine(t, nx, ny, nz)
		dig, mined := Dig{Step: make([]int32, p.Blocks())}, 0
		for column := range nx * ny {
			for z, step := nz-1, int32(1); z >= 0; z-- {
				if step += rapid.Int32Range(0, 1).Draw(t, "wait"); step <= 3 {
					dig.Step[column+z*nx*ny] = step
				}
				if step <= 2 {
					mined++
				}
			}
		}
		surface, volume := NewTerrain(p, s, dig).Surface(2), 0.0
		for _, face := range surface.Faces {
			var v [3][3]float64
			for i := range v {
				v[i] = surface.Points[face[i]]
				v[i][2] -= lid
			}
			for k := range 3 {
				volume -= v[0][k] * (v[1][(k+1)%3]*v[2][(k+2)%3] - v[1][(k+2)%3]*v[2][(k+1)%3]) / 3
			}
		}
		if want := float64(mined) * 10 * 20 * 5; math.Abs(volume-want) > 1e-3 {
			t.Fatalf("the surface holds %v, want %v", volume, want)
		}
	})
}

func TestSurfaceFilesAreInTheUsersCoordinates(t *testing.T) {
	p, s := turnedMine(t, 1, 1, 1)
	surface := NewTerrain(p, s, Dig{Step: []int32{1}}).Surface(1)
	var obj, dxf strings.Builder
	if err := surface.WriteOBJ(&obj, "pit"); err != nil {
		t.Fatal(err)
	}
	if err := surface.WriteDXF(&dxf, "pit"); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"v 1002 1989 97.5\nv 1010 1995 97.5\nv 998 2011 97.5\nv 990 2005 97.5\n", "\nf 1 2 3 4\n"} {
		if !strings.Contains(obj.String(), want) {
			t.Errorf("no %q in\n%s", want, &obj)
		}
	}
	floor := "0\n3DFACE\n8\npit\n10\n1002\n20\n1989\n30\n97.5\n11\n1010\n21\n1995\n31\n97.5\n"
	if text := dxf.String(); !strings.Contains(text, floor) || strings.Count(text, "3DFACE") != 5 || !strings.HasSuffix(text, "0\nEOF\n") {
		t.Errorf("the DXF is\n%s", text)
	}
}

// readArray reads the header lines and then the n numbers that follow them.
func readArray[T int32 | float64](t *testing.T, r *bufio.Reader, header string, n int) []T {
	t.Helper()
	for want := range strings.Lines(header + "\n") {
		if line, _ := r.ReadString('\n'); line != want {
			t.Fatalf("got the line %q, want %q", line, want)
		}
	}
	numbers := make([]T, n)
	if err := binary.Read(r, binary.BigEndian, numbers); err != nil {
		t.Fatal(err)
	}
	if rest, _ := r.ReadString('\n'); rest != "\n" {
		t.Fatalf("%q follows the array", rest)
	}
	return numbers
}

func TestVTK(t *testing.T) {
	p, s := turnedMine(t, 3, 1, 1)
	p.Air, s.Tonnes = []bool{true, false, false}, []float64{0, 100, 200}
	p.Quantities = []mine.Quantity{{Amount: [][]float64{{0, 7, -9}, {0, -1, -2}}, Price: []float64{1, 1, 1}}}
	s.Elements = []site.Element{{Name: "total cu", Yield: 0.01, Metal: []float64{0, 2, 1}}}
	var file bytes.Buffer
	if err := WriteVTK(&file, p, s, Dig{Step: []int32{0, 2, 0}, Destination: []int32{-1, 0, -1}}, "period"); err != nil {
		t.Fatal(err)
	}
	r := bufio.NewReader(&file)
	points := readArray[float64](t, r, "# vtk DataFile Version 3.0\npitplan blocks, format 1\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS 12 double", 36)
	cells := readArray[int32](t, r, "CELLS 2 18", 18)
	var corners []float64
	for _, point := range cells[1:9] {
		corners = append(corners, points[3*point:3*point+3]...)
	}
	got := fmt.Sprint(corners, readArray[int32](t, r, "CELL_TYPES 2", 2),
		readArray[int32](t, r, "CELL_DATA 2\nFIELD blocks 5\nperiod 1 2 int", 2), readArray[int32](t, r, "destination 1 2 int", 2),
		readArray[float64](t, r, "value 1 2 double", 2), readArray[float64](t, r, "tonnes 1 2 double", 2),
		readArray[float64](t, r, "total%20cu_grade 1 2 double", 2))
	want := "[1010 1995 97.5 1018 2001 97.5 1006 2017 97.5 998 2011 97.5 1010 1995 102.5 1018 2001 102.5 1006 2017 102.5 998 2011 102.5] " +
		"[12 12] [2 0] [1 0] [7 -2] [100 200] [2 0.5]"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
