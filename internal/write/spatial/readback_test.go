package spatial

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/read/surface"
)

func TestPitSurfacesReadBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pit")
	rapid.Check(t, func(t *rapid.T) {
		const nx, ny, nz, crest = 4, 3, 4, 117.5
		p, s := turnedMine(t, nx, ny, nz)
		dig, depths := Dig{Step: make([]int32, p.Blocks())}, rapid.SliceOfN(rapid.IntRange(0, nz), nx*ny, nx*ny).Draw(t, "depths")
		depths[0] = max(depths[0], 1)
		for column, depth := range depths {
			for z := nz - depth; z < nz; z++ {
				dig.Step[column+z*nx*ny] = 1
			}
		}
		var dxf, obj bytes.Buffer
		pit := NewTerrain(p, s, dig).Surface(1)
		if err := errors.Join(pit.WriteDXF(&dxf, "pit"), pit.WriteOBJ(&obj, "pit")); err != nil {
			t.Fatal(err)
		}
		for _, file := range []*bytes.Buffer{&dxf, &obj} {
			if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
				t.Fatal(err)
			}
			ground, _, _, err := surface.Read(path, surface.Options{Place: func(x, y float64) (u, v float64) { return x, y }})
			if err != nil {
				t.Fatal(err)
			}
			for column, depth := range depths {
				centre := s.Coordinates(column)
				if z, covered := ground.Height(centre[0], centre[1]); covered != (depth > 0) || math.Abs(z-(crest-5*float64(depth))) > 1e-9 {
					t.Fatalf("column %d, dug %d deep, is at %v (covered %v)", column, depth, z, covered)
				}
			}
		}
	})
}
