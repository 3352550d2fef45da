// Package widepit gives the ultimate pit a floor of the least width.
//
// Problem: find a valuable pit that has no sliver when all of it is one period (see mine.Digging).
//
// Method: start from the exact pit, and let package shape fine its slivers until each is cut
// off or widened into a floor. Several attempts are made. Where two differ in separate
// places, the better of each place is kept.
//
// Invariant: the best pit so far honours the slopes and has no sliver.
package widepit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/pit"
	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/internal/solve/search"
	"github.com/pitplan/pitplan/internal/solve/shape"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// Heats are multiples of a usual block's value, and fines are multiples of the heat.
//
// Only the slivers are annealed. On three deposits, annealing every wall gave about the same value and took up to ten times as long.
const (
	// Attempts take turns at heats from the coldest up, each warmth times the last.
	coldest, warmth, heats = 0.02, 4, 4
	firstFine              = 3
	// cureRounds raise a fine by 1e11.
	cureRounds = 100
	// forbidding is a fine that no move can earn back.
	forbidding = 1e15
	// polishWork is for each block, in each of polishSweeps.
	polishWork, polishSweeps = 4, 4
	// The attempts together cover about allBlocks, within the limits on their number. On McLaughlin, a second gained 0.01%.
	allBlocks, fewestAttempts, mostAttempts = 200_000, 1, 16
	// toll is charged for each block, so that those of no value do not drift in.
	toll = 1e-4
)

// The labels of a shape with one period.
const (
	inside shape.Label = iota
	outside
)

// Find returns a pit without slivers on the grid, near the exact pit. Any descent plays no part.
func Find(ctx context.Context, p *mine.Problem, rules *mine.Digging, exact *pit.Pit) (*pit.Pit, error) {
	in := make([]bool, p.Blocks())
	if rules.Width[0] > rules.Grid[0] || rules.Width[1] > rules.Grid[1] || exact.Blocks == 0 {
		return &pit.Pit{In: in}, nil
	}
	values := pit.Values(p)
	whole := onePeriod(p, rules, values)
	keep := slices.Clone(exact.In)
	for b := range keep {
		keep[b] = keep[b] && !p.IsAir(b)
	}
	search.Widen(whole.Digging, keep)
	search.Widen(whole.Digging, keep) // a floor may lie wholly to one side of a block
	m := presolve.Around(whole, keep)
	w := widener{Ground: shape.NewGround(m), arcs: [2]*upc.Graph{m.Graph, m.Graph.Reverse()}}
	for _, b := range m.Source {
		label := outside
		if exact.In[b] {
			label = inside
		}
		w.values, w.exact = append(w.values, values[b]), append(w.exact, label)
	}
	if w.NewShape(w.exact, 0).Slivers() == 0 {
		return exact, nil
	}
	w.usual = w.usualValue()
	for b := range w.values {
		w.values[b] -= float64(toll * w.usual)
	}
	for i, label := range w.best(ctx) {
		in[m.Source[i]] = label == inside && !p.IsAir(int(m.Source[i]))
	}
	p.Precedence.Close(in)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return pit.Of(p, values, in), judge(whole, in)
}

// onePeriod restates a problem with only its slopes, its width and its blocks' values.
func onePeriod(p *mine.Problem, rules *mine.Digging, values []float64) *mine.Problem {
	whole := &mine.Problem{Precedence: p.Precedence, Periods: 1, Air: p.Air, Digging: &mine.Digging{Grid: rules.Grid, Cells: rules.Cells, Width: rules.Width},
		Quantities: []mine.Quantity{{Amount: [][]float64{values}, Price: []float64{1}}}}
	whole.Destinations = []mine.Destination{{Barred: pit.NewScaling(p, values, values, 1).Blocked}}
	return whole
}

func judge(whole *mine.Problem, in []bool) error {
	s := &mine.Schedule{}
	for b, mined := range in {
		if mined {
			s.Parcels = append(s.Parcels, mine.Parcel{Block: int32(b), Fraction: 1})
		}
	}
	if e := mine.Evaluate(whole, s); !e.Feasible() {
		return fmt.Errorf("the widened pit has a fault of kind %q at block %d; please report this as a bug", e.Violations[0].Kind, e.Violations[0].Block)
	}
	return nil
}

// widener holds the blocks of the exact pit and its margin.
type widener struct {
	*shape.Ground
	values []float64
	exact  []shape.Label
	usual  float64
	// arcs holds the slopes, both ways.
	arcs [2]*upc.Graph
}

// Cost implements shape.Objective.
func (w *widener) Cost(steps []shape.Step, labels []shape.Label) (loss float64) {
	for _, step := range steps {
		loss += float64(float64(labels[step.Block]-step.From) * w.values[step.Block])
	}
	return loss
}

// Commit implements shape.Objective.
func (*widener) Commit([]shape.Step, []shape.Label) {}

func (w *widener) worth(labels []shape.Label) (sum float64) {
	for b, label := range labels {
		if label == inside {
			sum += w.values[b]
		}
	}
	return sum
}

// usualValue returns the median size of the values that are not 0.
func (w *widener) usualValue() float64 {
	var sizes []float64
	for _, value := range w.values {
		if value != 0 {
			sizes = append(sizes, math.Abs(value))
		}
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}

func (w *widener) best(ctx context.Context) []shape.Label {
	best := slices.Repeat([]shape.Label{outside}, len(w.values))
	offer := func(labels []shape.Label) {
		if w.worth(labels) > w.worth(best) {
			best = labels
		}
	}
	for i := range min(max(allBlocks/len(w.values), fewestAttempts), mostAttempts) {
		if ctx.Err() != nil {
			break
		}
		found := w.cure(w.exact, coldest*math.Pow(warmth, float64(i%heats)), uint64(i))
		crossed := w.cross(best, found)
		if offer(found); i > 0 && w.worth(crossed) > w.worth(best) {
			offer(w.cure(crossed, coldest, uint64(i)))
		}
	}
	return best
}

// cure removes a pit's slivers, and then lets its walls settle without making any.
func (w *widener) cure(labels []shape.Label, heat float64, seed uint64) []shape.Label {
	s, never := w.NewShape(labels, seed), func(shape.Label) bool { return false }
	byLabel := func() []float64 { return []float64{heat * w.usual, heat * w.usual} }
	s.Cure(w, byLabel(), firstFine, cureRounds)
	s.Clean(w, never, true)
	for range polishSweeps {
		heat = min(heat/10, coldest/10)
		s.Sweep(w, &shape.Climate{Heat: byLabel(), Fine: forbidding, Fresh: true}, int64(polishWork*len(labels)+100))
	}
	s.Clean(w, never, true)
	return s.Labels()
}

// cross takes the better of two pits in each place where they differ. No arc joins two places, so the slopes hold.
func (w *widener) cross(one, other []shape.Label) []shape.Label {
	crossed, met := slices.Clone(one), make([]bool, len(one))
	var place, scratch []int32
	meet := func(b int32) {
		if !met[b] && one[b] != other[b] {
			met[b], place = true, append(place, b)
		}
	}
	for first := range int32(len(one)) {
		place = place[:0]
		meet(first)
		gain := 0.0
		for i := 0; i < len(place); i++ {
			gain += float64(float64(one[place[i]]-other[place[i]]) * w.values[place[i]])
			for _, arcs := range w.arcs {
				for _, b := range arcs.Needs(place[i], &scratch) {
					meet(b)
				}
			}
		}
		for i := 0; gain > 0 && i < len(place); i++ {
			crossed[place[i]] = other[place[i]]
		}
	}
	return crossed
}
