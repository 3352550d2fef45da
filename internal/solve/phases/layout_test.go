package phases

import (
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pitplan/pitplan/internal/model/rules"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/mine"
	_ "github.com/pitplan/pitplan/testdata/seeded"
	"github.com/pitplan/pitplan/upc"
)

// box returns a grid of 10 m cubes of one tonne each, with slopes of about 45 degrees.
func box(nx, ny, nz int, value func(x, y, z int) (worth float64, air bool)) (*mine.Problem, *site.Site) {
	pattern := []upc.Offset{{DZ: 1}, {DX: 1, DZ: 1}, {DX: -1, DZ: 1}, {DY: 1, DZ: 1}, {DY: -1, DZ: 1}}
	graph, _ := upc.NewGrid(nx, ny, nz, [][]upc.Offset{pattern}, nil)
	s := &site.Site{Grid: site.IndexGrid([3]int{nx, ny, nz}, [3]float64{10, 10, 10}, [3]float64{}), Tonnes: make([]float64, nx*ny*nz)}
	values := make([]float64, nx*ny*nz)
	p := &mine.Problem{
		Precedence: graph, Periods: 8, DiscountRate: 0.1, Destinations: []mine.Destination{{}}, Air: make([]bool, len(values)),
		Quantities: []mine.Quantity{{Amount: [][]float64{values}, Price: slices.Repeat([]float64{1}, 8)}},
	}
	for b := range values {
		at := s.Index(b)
		if worth, air := value(at[0], at[1], at[2]); air {
			p.Air[b] = true
		} else {
			values[b], s.Tonnes[b] = worth, 1
		}
	}
	return p, s
}

func TestSinkingLooksThroughAir(t *testing.T) {
	p, s := box(1, 1, 7, func(_, _, z int) (float64, bool) { return 1, z == 2 || z == 3 || z == 6 })
	want := []mine.Arc{{Unit: 1, Needs: 4, Lag: 1}, {Unit: 0, Needs: 4, Lag: 1}}
	a, err := rules.Apply(p, s, rules.Settings{SinkingRate: 2})
	if err != nil {
		t.Fatal(err)
	}
	if got := a.Problem.Rules[0].Arcs; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// phasesOf returns each block's phase, with the number of phases for none.
func phasesOf(a *rules.Applied) []int {
	phases := make([]int, a.Problem.Blocks())
	for b, group := range a.Problem.Groups.Of {
		if phases[b] = len(a.Phases); group != mine.NoGroup {
			phases[b] = a.Benches[group].Phase
		}
	}
	return phases
}

// touchesFloor tries every square of the width that covers or touches a block.
func touchesFloor(a *rules.Applied, phases []int, block, width int) bool {
	at := a.Site.Index(block)
	for corner := range (width + 2) * (width + 2) {
		floor := true
		for i := range width * width {
			cell := a.Site.Grid.Cell([3]int{at[0] - width + corner%(width+2) + i%width, at[1] - width + corner/(width+2) + i/width, at[2]})
			floor = floor && cell >= 0 && (a.Problem.Air[cell] || phases[cell] == phases[block])
		}
		if floor {
			return true
		}
	}
	return false
}

func TestPhasesKeepSlopesAndHaveNoSlivers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const nx, ny, nz = 14, 12, 5
		centre, noise := rapid.IntRange(3, 10).Draw(t, "centre"), rapid.IntRange(1, 1000).Draw(t, "noise")
		p, s := box(nx, ny, nz, func(x, y, z int) (float64, bool) {
			jitter := (x*31 + y*17 + z*7) * noise % 13
			return float64(max(20-3*max(x-centre, centre-x)-3*max(y-6, 6-y)+jitter-6, -2)), z == nz-1 && x < 4 || z == 2 && jitter == 1
		})
		width := rapid.IntRange(1, 4).Draw(t, "width")
		settings := &rules.Phases{MinWidth: float64(10 * width), MinLead: new(1), MaxLead: new(2)}
		if rapid.Bool().Draw(t, "from a column") {
			settings.Labels = &site.Labels{Names: []string{"1", "2", "3", "0"}, Of: make([]int32, p.Blocks())}
			for b := range settings.Labels.Of {
				at := s.Index(b)
				settings.Labels.Of[b] = int32(min(max(max(at[0]-centre, centre-at[0], at[1]-6, 6-at[1])-at[2]+b*noise%3, 0)/2, 3))
			}
		} else {
			settings.Count, settings.MinTonnes = rapid.IntRange(1, 5).Draw(t, "count"), float64(rapid.IntRange(0, 100).Draw(t, "least"))
		}
		p.Earliest = make([]int32, p.Blocks())
		p.Earliest[rapid.IntRange(0, p.Blocks()-1).Draw(t, "excluded")] = int32(p.Periods)
		a, err := apply(t.Context(), p, s, rules.Settings{Phases: settings, SinkingRate: 2})
		if err != nil || a.Problem.Validate() != nil {
			t.Fatal(err, a.Problem.Validate())
		}
		sizes := checkShapes(t, a, width)
		if settings.Count > 0 && (len(sizes) > settings.Count || len(sizes) > 1 && slices.Min(sizes) < settings.MinTonnes) {
			t.Fatalf("the phases hold %v", sizes)
		}
		checkNoCycle(t, a)
	})
}

// checkShapes demands that the phases keep the slopes and have no slivers, and returns their sizes in blocks.
func checkShapes(t rapid.TB, a *rules.Applied, width int) []float64 {
	p, s := a.Problem, a.Site
	phases, sizes := phasesOf(a), make([]float64, len(a.Phases))
	for phase := range a.Phases {
		pit := make([]bool, len(phases))
		for b := range pit {
			pit[b] = phases[b] <= phase
		}
		p.Precedence.Close(pit)
		for b, in := range pit {
			if in && !p.Air[b] && (phases[b] > phase || p.Earliest[b] > 0) {
				t.Fatalf("phase %d needs block %v, of phase %d or excluded", phase, s.Index(b), phases[b])
			}
			if phases[b] == phase {
				if sizes[phase]++; !touchesFloor(a, phases, b, width) {
					t.Fatalf("block %v of phase %d is a sliver", s.Index(b), phase)
				}
			}
		}
	}
	return sizes
}

// checkNoCycle peels off the benches that wait for no other, until none is left.
func checkNoCycle(t *rapid.T, a *rules.Applied) {
	done := make([]bool, len(a.Benches))
	for range done {
		waits := make([]bool, len(done))
		for _, rule := range a.Problem.Rules {
			for _, arc := range rule.Arcs {
				waits[arc.Unit] = waits[arc.Unit] || !done[arc.Needs]
			}
		}
		for unit := range done {
			done[unit] = !waits[unit]
		}
	}
	if unit := slices.Index(done, false); unit >= 0 {
		t.Fatalf("%s waits for itself", a.Problem.Groups.Names[unit])
	}
}

func TestOneShellStillGivesPhases(t *testing.T) {
	// A flat seam under even cover pays all at once, so there is only one shell.
	p, s := box(24, 8, 3, func(_, _, z int) (float64, bool) { return []float64{10, -1, -1}[z], false })
	a, err := apply(t.Context(), p, s, rules.Settings{Phases: &rules.Phases{Count: 4, MinWidth: 30}})
	if err != nil {
		t.Fatal(err)
	}
	phases, ore := phasesOf(a), make([]int, 5)
	for b := range 24 * 8 {
		ore[phases[b]]++
	}
	if len(a.Phases) != 4 || slices.Min(ore[:4]) < 16 || ore[4] > 0 {
		t.Errorf("the phases hold %v blocks of ore, and the last count is left out", ore)
	}
}

func TestThinRingJoinsTheEarlierPhase(t *testing.T) {
	p, s := box(12, 1, 1, func(_, _, _ int) (float64, bool) { return 1, false })
	labels := &site.Labels{Names: []string{"1", "2"}, Of: []int32{1, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1}}
	a, err := apply(t.Context(), p, s, rules.Settings{Phases: &rules.Phases{Labels: labels, MinWidth: 30}})
	if want := []int{0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1}; err != nil || !slices.Equal(phasesOf(a), want) {
		t.Errorf("got %v (%v), want %v", phasesOf(a), err, want)
	}
}

func TestLabelsAreOrdered(t *testing.T) {
	for _, c := range []struct{ labels, order, want string }{
		{"10 2.0 2 0 -99 waste 1", "", "1 2 10"},
		{"PB10 PB9 PB0", "", "PB9 PB10"},
		{"north south 0", "south north", "south north"},
		{"0 1", "0 1", "0 1"},
		{"north 1", "", "has no number to order it by"},
		{"north south", "sooth", `did you mean "south"`},
		{"1 2", "1 1.0", "listed twice"},
		{"0 waste", "", "holds no phase"},
	} {
		names, _, err := orderLabels(&rules.Phases{Labels: &site.Labels{Names: strings.Fields(c.labels)}, Order: strings.Fields(c.order), Blank: "waste"})
		if err == nil && strings.Join(names, " ") != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v (%v), want %s", c.labels, names, err, c.want)
		}
	}
}

// apply adds the rules, and then their phases.
func apply(ctx context.Context, p *mine.Problem, s *site.Site, settings rules.Settings) (*rules.Applied, error) {
	a, err := rules.Apply(p, s, settings)
	if err != nil {
		return nil, err
	}
	var l rules.Layout
	if settings.Phases.Labels != nil {
		l, err = FromColumn(a)
	} else {
		l, err = Choose(ctx, a, 1, nil)
	}
	if err != nil {
		return nil, err
	}
	return a.WithPhases(l), nil
}
