package economics

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/model/slope"
	"github.com/pitplan/pitplan/internal/read/blockmodel"
	"github.com/pitplan/pitplan/mine"
)

// stack is three blocks of 2000 t, one on another. The top one is barren.
const stack = "x,y,z,density,rock,cu\n5,5,105,2,fresh,2\n5,5,115,2,oxide,1\n5,5,125,2,cover,0\n"

const mill, dump = 0, 1

// copperTerms make a block at the mill worth 2000 t x (36 x its grade - 12), and -4000 at the dump.
func copperTerms() *Terms {
	percent, _ := ParseGradeUnit("%")
	to := func(name string, cost, recovery *Number) Destination {
		return Destination{Name: name, Cost: cost, Recovery: []*Number{recovery}, Grade: []*site.Limit{nil}, Production: []*site.Limit{nil}}
	}
	return &Terms{
		Periods: 2, RockColumn: "rock", Mining: Mining{Cost: &Number{Constant: 2}},
		Elements: []Element{{
			Name: "cu", Column: "cu", Unit: percent, PriceUnit: "t", Price: &Number{Constant: 5000}, SellingCost: &Number{Constant: 1000},
		}},
		Destinations: []Destination{to("mill", &Number{Constant: 10}, &Number{Constant: 0.9}), to("dump", nil, nil)},
	}
}

func save(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "points.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func build(t *testing.T, terms *Terms, text string, options blockmodel.Options) *mine.Problem {
	t.Helper()
	options.Path, options.Fields, options.BlockSize = save(t, text), terms.Fields(), [3]float64{10, 10, 10}
	model, err := blockmodel.Load(options)
	if err != nil {
		t.Fatal(err)
	}
	graph, err := slope.Graph(model, slope.Options{Default: slope.Constant(45)})
	if err != nil {
		t.Fatal(err)
	}
	p, _, _, err := Build(terms, NewBlocks(model, graph))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func want(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*max(1, math.Abs(want))) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestValuesByRockAndPeriod(t *testing.T) {
	terms := copperTerms()
	terms.Elements[0].Price = &Number{ByPeriod: []float64{5000, 3000}}
	terms.Destinations[mill].Recovery[0] = &Number{ByRock: []RockNumber{{"Oxide", &Number{ByPeriod: []float64{0.5, 0.6}}}}, Default: &Number{Constant: 0.9}}
	p := build(t, terms, stack, blockmodel.Options{})
	want(t, "fresh rock in period 1", p.Value(0, mill, 0), 40*0.9*4000-24000)
	want(t, "fresh rock in period 2", p.Value(0, mill, 1), 40*0.9*2000-24000)
	want(t, "oxide in period 2", p.Value(1, mill, 1), 20*0.6*2000-24000)
	want(t, "waste", p.Value(0, dump, 1), -4000)
}

func TestDepthCost(t *testing.T) {
	for name, c := range map[string]struct {
		model  string
		from   *float64
		depths []float64
	}{
		"from the top":        {stack, nil, []float64{25, 15, 5}},
		"from an elevation":   {stack, new(120.0), []float64{15, 5, 0}},
		"in a file of depths": {strings.Replace(stack, "z", "depth", 1), new(110.0), []float64{15, 5, 0}},
	} {
		terms := copperTerms()
		terms.Mining.DepthCost, terms.Mining.DepthFrom = &Number{Constant: 0.01}, c.from
		p := build(t, terms, c.model, blockmodel.Options{})
		for block, depth := range c.depths {
			want(t, name, p.Value(block, dump, 0), -2000*(2+0.01*depth))
		}
	}
}

func TestRatiosAreMissedInTheirOwnUnits(t *testing.T) {
	// activity sums the first row over the whole stack.
	activity := func(p *mine.Problem, destinations ...int) (sum float64) {
		for _, term := range p.Rows[0].Terms {
			for block, d := range destinations {
				sum += term.Factor * p.Quantities[term.Quantity].Of(block, d)
			}
		}
		return sum
	}
	terms := copperTerms()
	terms.Mining.StripRatio = &site.Limit{Max: []float64{1.5}}
	p := build(t, terms, stack, blockmodel.Options{})
	want(t, "the waste over a ratio of 1.5", activity(p, mill, dump, dump)-p.Rows[0].Max, 4000-1.5*2000)

	terms = copperTerms()
	terms.Destinations[mill].Grade[0] = &site.Limit{Max: []float64{1.2}}
	p = build(t, terms, stack, blockmodel.Options{})
	want(t, "the copper over 1.2%", activity(p, mill, mill, dump)-p.Rows[0].Max, 60-0.012*4000)
}

// A certificate made on one platform must hold on another. This fails where a
// compiler fuses a product with a sum, as on arm64 or with GOAMD64=v3.
func TestEveryPlatformBuildsTheSameBits(t *testing.T) {
	var model, surface strings.Builder
	model.WriteString("x,y,z,dx,dy,dz,density,rock,cu,cost\n")
	for i := range 8 * 8 * 4 {
		// On a grid turned to the 3-4-5 triangle, in millimetres so that the text is exact.
		u, v := i%8*5000+2500, i/8%8*5000+2500
		east, north := 1000123+(4*u+3*v)/5, 2000456+(4*v-3*u)/5
		if i%7 > 0 || i%8 == 0 {
			fmt.Fprintf(&model, "%de-3,%de-3,%d.5,5,5,5,2.%d,fresh,0.%d,1.%d\n", east, north, i/64*5+2, i%9, i*37%101, i%13)
		}
		if i < 64 && i%3 == 0 {
			fmt.Fprintf(&surface, "%de-3,%de-3,2%d.3\n", east, north, i%7)
		}
	}
	terms := copperTerms()
	terms.Mining.Cost, terms.Mining.DepthCost = &Number{Column: "cost"}, &Number{Constant: 0.003}
	p := build(t, terms, model.String(), blockmodel.Options{SurfaceFile: save(t, surface.String()), Padding: 2})
	hash := sha256.New()
	for _, q := range p.Quantities {
		for _, amounts := range q.Amount {
			if err := binary.Write(hash, binary.LittleEndian, amounts); err != nil {
				t.Fatal(err)
			}
		}
	}
	if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != "8910d54fd1839223" {
		t.Errorf("the hash is %s", got)
	}
}
