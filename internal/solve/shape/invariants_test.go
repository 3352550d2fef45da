package shape

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/testdata/tinymine"
)

// watcher is an objective of random costs, which checks the shape after every move that is kept.
type watcher struct {
	*testing.T
	*rand.Rand
	model *presolve.Model
	shape *Shape
	moves int
}

func (w *watcher) Cost([]Step, []Label) float64 { return w.NormFloat64() }

func (w *watcher) Commit(_ []Step, labels []Label) {
	w.moves++
	p, s, schedule := w.model.Problem, w.shape, &mine.Schedule{}
	for b := range w.model.Source {
		if labels[b] != s.Outside {
			schedule.Parcels = append(schedule.Parcels, w.model.Parcel(int32(b), w.model.SlotOf(int32(labels[b]), 0), 1))
		}
	}
	var got, want []int32
	for _, v := range mine.Evaluate(p, schedule).Violations {
		if want = append(want, int32(v.Block)); v.Kind != mine.Sliver {
			w.Fatalf("%s: move %d leaves %+v", p.Name, w.moves, v)
		}
	}
	for label := range s.Outside {
		for _, b := range s.appendSlivers(nil, label) {
			got = append(got, w.model.Source[b])
		}
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) || s.Slivers() != len(want) {
		w.Fatalf("%s, width %v: move %d leaves %d slivers, %v, but Evaluate finds %v", p.Name, s.Width, w.moves, s.Slivers(), got, want)
	}
	if fresh := s.NewShape(s.Labels(), 0); !slices.Equal(fresh.worked, s.worked) || !slices.Equal(fresh.slivers, s.slivers) {
		w.Fatalf("%s: after move %d, the bitmaps differ from fresh ones", p.Name, w.moves)
	}
}

func TestEveryMoveKeepsTheRulesAndCountsTheSlivers(t *testing.T) {
	for _, c := range []struct {
		grid  [3]int
		width [2]int
		seeds uint64
	}{
		{[3]int{6, 4, 5}, [2]int{2, 2}, 40}, {[3]int{7, 1, 7}, [2]int{3, 1}, 40}, {[3]int{4, 6, 2}, [2]int{1, 4}, 6},
		{[3]int{140, 3, 2}, [2]int{5, 2}, 4}, {[3]int{90, 2, 2}, [2]int{16, 1}, 4}, {[3]int{70, 2, 2}, [2]int{31, 2}, 4}, {[3]int{3, 40, 2}, [2]int{2, 31}, 3},
	} {
		moves := 0
		for seed := range c.seeds {
			p := tinymine.Gridded(seed, c.grid)
			if p.Groups != nil {
				p.Groups, p.Rules = nil, nil
			}
			p.Periods, p.Rows, p.Flows, p.Quantities, p.Digging.Width = 4, nil, nil, nil, c.width
			if c.grid[2] == 2 { // the wide grids are to be mined all over
				p.Destinations, p.Earliest, p.Rules = make([]mine.Destination, 1), nil, nil
			}
			w := &watcher{T: t, Rand: rand.New(rand.NewPCG(seed, 0)), model: presolve.Whole(p)}
			var labels []Label
			for _, earliest := range w.model.Earliest {
				labels = append(labels, Label(earliest))
			}
			w.shape = NewGround(w.model).NewShape(labels, seed)
			climate := &Climate{Heat: slices.Repeat([]float64{1}, p.Periods+1), Fine: 0.2, Tension: 0.05, Fresh: true}
			for range 4 {
				w.shape.Sweep(w, climate, int64(20*len(labels)))
				w.shape.Reweigh(0.3, 0.1)
			}
			w.shape.MergeAreas(w, climate, climate.Heat, 5)
			if w.shape.Clean(w, func(Label) bool { return false }, true); w.shape.Slivers() > 0 {
				t.Errorf("%s: Clean left %d slivers", p.Name, w.shape.Slivers())
			}
			moves += w.moves
		}
		if moves < 20 {
			t.Errorf("%+v: only %d moves were kept", c, moves)
		}
	}
}
