package config_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/model/slope"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/upc"
)

func ultimatePit(t *testing.T, job *config.Job) *pit.Pit {
	t.Helper()
	tuned, _ := engine.Named(engine.Default)
	found, err := pit.Find(context.Background(), job.Problem, job.Site, tuned, false)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

const airyPlan = "[model]\nfile = \"model.csv\"\nblock_size = [1, 1, 1]\ndensity = 1\nwaste_density = 0\n[slopes]\nangle = 45\n"

func TestSlopesActThroughAir(t *testing.T) {
	for place, want := range map[string]float64{"2,2,3": 0, "2,0,2": 0, "3,0,2": 10} {
		job := load(t, write(t, airyPlan, "x,y,z,value\n0,0,0,10\n"+place+",-20\n"))
		if got := ultimatePit(t, job).Value; got != want {
			t.Errorf("with -20 at %s the pit is worth %v, want %v", place, got, want)
		}
	}
}

func TestDroppingAirKeepsWhatRockNeeds(t *testing.T) {
	dropped := 0
	rapid.Check(t, func(r *rapid.T) {
		model := "i,j,k,value\n0,0,0,1\n5,4,4,1\n"
		for _, cell := range rapid.SliceOfNDistinct(rapid.IntRange(1, 6*5*5-2), 1, 25, rapid.ID).Draw(r, "rock") {
			model += fmt.Sprintf("%d,%d,%d,1\n", cell%6, cell/6%5, cell/30)
		}
		job := load(t, write(t, airyPlan, model))
		s := job.Site
		whole, err := slope.Graph(s.Model, slope.Options{Default: slope.Constant(45)})
		if err != nil {
			t.Fatal(err)
		}
		dropped += whole.Nodes() - job.Problem.Blocks()
		cone := func(g *upc.Graph, from int, cellOf func(int) int) (rock []int) {
			in := make([]bool, g.Nodes())
			in[from] = true
			g.Close(in)
			for v := range in {
				if in[v] && s.Model.Content[cellOf(v)] != blockmodel.Air {
					rock = append(rock, cellOf(v))
				}
			}
			return rock
		}
		for block := range job.Problem.Blocks() {
			got, want := cone(job.Problem.Precedence, block, s.Cell), cone(whole, s.Cell(block), func(cell int) int { return cell })
			if !slices.Equal(got, want) {
				r.Fatalf("block %d needs the rock %v, want %v", block, got, want)
			}
		}
	})
	if dropped == 0 {
		t.Error("no air was dropped")
	}
}

func TestSiteLeadsBackToTheUsersCoordinates(t *testing.T) {
	sin, cos := math.Sincos(30 * math.Pi / 180)
	rotated := func(u, v, w float64) [3]float64 { return [3]float64{1000 + u*cos + v*sin, 2000 + v*cos - u*sin, w} }
	for name, c := range map[string]struct {
		header string
		rows   int
		place  func(u, v, w float64) [3]float64
		set    []string
	}{
		"rotated":         {"x,y,z", 3, rotated, nil},
		"rotated section": {"x,y,z", 1, rotated, []string{"model.rotation=30", "model.block_size=[10, 20, 5]"}},
		"depths":          {"x,y,z", 3, func(u, v, w float64) [3]float64 { return [3]float64{u, v, 100 - w} }, []string{"model.depth_down=true"}},
		"indices": {"ix,iy,iz", 3, func(u, v, w float64) [3]float64 { return [3]float64{u/10 + 1, v/20 + 1, w/5 + 1} },
			[]string{"model.block_size=[10, 20, 5]"}},
	} {
		t.Run(name, func(t *testing.T) {
			var points [][3]float64
			model := c.header + ",value\n"
			for cell := range 4 * c.rows * 2 {
				point := c.place(float64(cell%4)*10, float64(cell/4%c.rows)*20, float64(cell/(4*c.rows))*5)
				points, model = append(points, point), model+fmt.Sprintf("%v,%v,%v,%d\n", point[0], point[1], point[2], cell)
			}
			job := load(t, write(t, "[model]\nfile = \"model.csv\"\n[slopes]\nangle = 45\n", model), c.set...)
			s := job.Site
			for want, point := range points {
				block := s.Finder()(s.Grid.CellAt([3]float64{point[0] + 0.3, point[1] - 0.3, point[2] + 0.3}))
				if block < 0 || job.Problem.Value(block, 0, 0) != float64(want) || s.Coordinates(block) != point {
					t.Fatalf("row %d at %v leads to block %d", want, point, block)
				}
			}
			if s.Grid.Downward != (name == "depths") || s.Grid.CellAt([3]float64{-500, 0, 0}) != -1 {
				t.Errorf("the grid is %+v", s.Grid)
			}
		})
	}
}

func TestEdgeWarningAndPadding(t *testing.T) {
	path := write(t, samplePlan, sampleModel)
	job := load(t, path)
	if warning := job.Site.EdgeWarning(job.Problem, ultimatePit(t, job).In); !strings.Contains(warning, "model.padding") {
		t.Errorf("a pit at the edge gives %q", warning)
	}
	padded := load(t, path, "model.padding=auto")
	found := ultimatePit(t, padded)
	if warning := padded.Site.EdgeWarning(padded.Problem, found.In); warning != "" || found.Value >= ultimatePit(t, job).Value {
		t.Errorf("a padded pit is worth %v and gives %q", found.Value, warning)
	}
}

func TestSharedPlansGiveTheListedPits(t *testing.T) {
	for name, want := range map[string]struct {
		value  float64
		blocks int
	}{
		"section": {295_932, 945}, "bauxite": {28_416_592, 74_412}, "copper": {19_187_168, 357_849},
		"mclaughlin": {1_219_441_599, 294_805}, "marvin": {1_415_655_237, 8_516},
	} {
		job := load(t, shared(t, "plans/"+name+".toml"))
		if got := ultimatePit(t, job); math.Round(got.Value) != want.value || got.Blocks != want.blocks {
			t.Errorf("%s: %v in %d blocks, want %+v", name, got.Value, got.Blocks, want)
		}
		if values := job.Site.Model.Values; name != "marvin" && (len(job.Problem.Quantities) != 1 || &job.Problem.Quantities[0].Amount[0][0] != &values[0]) {
			t.Errorf("%s: the grid's values were copied", name)
		}
	}
}

func TestIndicesAndIDsSurvivePadding(t *testing.T) {
	model := "Block ID,IX,IY,IZ,x,y,z,value\n"
	for cell := range 8 {
		x, y, z := cell%2, cell/2%2, cell/4
		model += fmt.Sprintf("%d,%d,%d,%d,%d,%d,%d,1\n", 100+cell, x+7, y+1, 3-z, 10*x, 10*y, 10*z)
	}
	s := load(t, write(t, "[model]\nfile = \"model.csv\"\ndensity = 2\npadding = 2\n[slopes]\nangle = 45\n[mining]\ncost = 1\n", model)).Site
	if g := s.Grid; g.IndexNames != [3]string{"IX", "IY", "IZ"} || g.IndexOrigin != [3]int{5, -1, 3} || g.IndexStep != [3]int{1, 1, -1} {
		t.Errorf("the indices are %q from %v by %v", g.IndexNames, g.IndexOrigin, g.IndexStep)
	}
	if id := s.IDs[s.Finder()(s.Grid.CellAt([3]float64{10, 0, 10}))]; id != 105 || !math.IsNaN(s.IDs[0]) {
		t.Errorf("got the ids %v and %v", id, s.IDs[0])
	}
}
