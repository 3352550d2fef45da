package widepit

import (
	"context"
	"errors"
	"testing"

	"github.com/pitplan/pitplan/internal/check/engine"
	"github.com/pitplan/pitplan/internal/model/site"
	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

func exactPit(t *testing.T, p *mine.Problem) *pit.Pit {
	t.Helper()
	e, _ := engine.Named(engine.Default)
	exact, err := pit.Find(t.Context(), p, &site.Site{}, e, false)
	if err != nil {
		t.Fatal(err)
	}
	return exact
}

func TestTinyPitsAreNearTheBruteForceOptimum(t *testing.T) {
	var costly, short int
	var shortfall float64
	for seed := range uint64(120) {
		p := tinymine.OneWay(tinymine.Gridded(seed, [][3]int{{7, 1, 2}, {5, 2, 1}, {5, 1, 3}}[seed%3]))
		p.Groups, p.Digging.Width[0] = nil, 3
		exact := exactPit(t, p)
		found, err := Find(t.Context(), p, p.Digging, exact)
		if err != nil {
			t.Fatalf("%s: %v", p.Name, err)
		}
		best := tinymine.BestSequence(onePeriod(p, p.Digging, pit.Values(p)))
		if found.Value > best || best > exact.Value {
			t.Errorf("%s: found %v, the optimum is %v and the exact pit has %v", p.Name, found.Value, best, exact.Value)
		}
		if best < exact.Value {
			costly++
		}
		if found.Value < best {
			short, shortfall = short+1, shortfall+1-found.Value/best
		}
	}
	t.Logf("the width costs value in %d mines; %d miss the optimum, by %.3f in all", costly, short, shortfall)
	if costly < 15 || short > 3 {
		t.Error("the mines are too easy, or the search has become worse")
	}
}

func TestAnImpossibleWidthOrAnInterruptGivesNoPit(t *testing.T) {
	p := tinymine.Gridded(5, [3]int{30, 6, 2})
	exact := exactPit(t, p)
	p.Digging.Width = [2]int{31, 2}
	if found, err := Find(t.Context(), p, p.Digging, exact); err != nil || found.Blocks > 0 || exact.Blocks == 0 {
		t.Errorf("found %+v (%v), from %d blocks", found, err, exact.Blocks)
	}
	p.Digging.Width = [2]int{6, 6}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx, p, p.Digging, exact); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
