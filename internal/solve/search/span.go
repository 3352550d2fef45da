package search

import (
	"context"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/solve/nested"
	"github.com/pitplan/pitplan/upc"
)

// span is the blocks that a schedule mines in a run of periods, with their
// destinations fixed and all rows folded into one load by their multipliers.
type span struct {
	first       int
	blocks      []int32
	value, load []float64
	leverage    []float64 // load, with more weight on the blocks that the LP leaves fractional
	gross       float64   // the sum of absolute values
	ends        []float64 // the load mined by the end of each period
	urgency     []float64 // by frontier: what a unit of value gains by being mined before it

	growth float64 // of the tilt on a shell that stays whole
	parts  *nested.Parts
	work   *int64
}

// shell is the blocks of a span between two nested pits.
type shell struct {
	members     []int32
	value, load float64
	strength    float64 // of the tilt under which it will next be split
}

// ordering is a span as a run of shells, each of which needs only itself and earlier ones.
type ordering struct {
	shells []shell
	// worth is the NPV, but for a constant, if a shell that straddles a frontier could be shared pro rata.
	worth float64
}

// newSpan returns the periods from first to last, or nil if no row puts a price
// on their blocks. With anew, the LP's prices and pace replace the search's own.
// With narrow, blocks are left out if the LP too has them wholly in the first or the last period.
func (s *Search) newSpan(first, last int, anew, narrow bool) *span {
	sp := &span{first: first, ends: make([]float64, last-first+1), work: &s.Work}
	if sp.growth = tiltGrowth; IsLarge(s.Model) {
		sp.growth = largeTiltGrowth
	}
	cash, charges := make([]float64, s.Quantities), make([]float64, s.Quantities)
	for t := first; t <= last; t++ {
		for _, term := range s.terms[t] {
			multiplier := s.rows[term.row].multiplier
			if anew {
				multiplier = s.Multipliers[term.row]
			}
			charges[term.quantity] += term.factor * multiplier
		}
	}
	for k := range cash {
		cash[k] = s.cash[first*s.Quantities+k] / s.Discount[first]
	}
	place, settled := make([]int32, s.Blocks()), 0.0
	for b, period := range s.period {
		if place[b] = -1; int(period) < first || int(period) > last ||
			int(period) == last && int(s.support.First[b]) >= last && (narrow || last == s.Periods) {
			continue
		}
		value, load := s.BinnedWorth(int32(b), int32(s.destination[b]), cash), 0.0
		for k, amount := range s.Amount(int32(b), int32(s.destination[b])) {
			value, load = value+amount*cash[k], load+amount*charges[k]
		}
		if load = max(load, 0); narrow && int(period) == first && int(s.support.Last[b]) <= first {
			settled += load
			continue
		}
		place[b] = int32(len(sp.blocks))
		sp.blocks, sp.value, sp.load = append(sp.blocks, int32(b)), append(sp.value, value), append(sp.load, load)
		sp.ends[int(period)-first] += load
		if s.support.First[b] == s.support.Last[b] {
			load *= settledLeverage
		}
		sp.leverage = append(sp.leverage, load)
		sp.gross += math.Abs(value)
	}
	for t := first; t < last; t++ {
		sp.ends[t-first+1] += sp.ends[t-first]
		sp.urgency = append(sp.urgency, s.Discount[t])
		if t+1 < s.Periods {
			sp.urgency[t-first] -= s.Discount[t+1]
		}
	}
	if anew {
		sp.keepPace(s, charges, settled)
	}
	if sp.total() == 0 || sp.gross == 0 {
		return nil
	}
	var links []upc.Link
	for _, link := range s.Links {
		if from, to := place[link.From], place[link.To]; from >= 0 && to >= 0 {
			links = append(links, upc.Link{From: from, To: to})
		}
	}
	sp.parts = nested.NewReversedParts(s.Graph.Subgraph(sp.blocks), links, 1+s.helpers)
	return sp
}

// keepPace gives each period the load that it has in the LP.
func (sp *span) keepPace(s *Search, charges []float64, settled float64) {
	done := -settled
	for t := range sp.urgency {
		for k, charge := range charges {
			done += charge * s.totals[(sp.first+t)*s.Quantities+k]
		}
		if sp.ends[t] = min(max(done, 0), sp.total()); t > 0 {
			sp.ends[t] = max(sp.ends[t], sp.ends[t-1])
		}
	}
}

func (sp *span) total() float64 { return sp.ends[len(sp.ends)-1] }

// order breaks the span into nested pits, with each block's value raised by
// its tilt times its load. The tilt starts at the given strength, as a share of
// the mean value per load, and grows on a shell for as long as that stays whole.
func (sp *span) order(ctx context.Context, tilt []float64, strength float64) ordering {
	all := shell{members: make([]int32, len(sp.blocks)), load: sp.total(), strength: strength}
	for i := range all.members {
		all.members[i], all.value = int32(i), all.value+sp.value[i]
	}
	shells := []shell{all}
	for round, more := 0, true; more && round < mostSplits; round++ {
		shells, more = sp.split(ctx, shells, tilt)
	}
	return sp.appraise(shells)
}

func (sp *span) appraise(shells []shell) ordering {
	o, t := ordering{shells: shells}, 0
	var value, load float64
	for _, p := range shells {
		for ; t < len(sp.urgency) && load+p.load > sp.ends[t]; t++ {
			o.worth += sp.urgency[t] * (value + p.value*(sp.ends[t]-load)/p.load)
		}
		value, load = value+p.value, load+p.load
	}
	for _, urgency := range sp.urgency[t:] {
		o.worth += urgency * value
	}
	return o
}

// split divides the large shells that straddle a frontier, each at its own ratio of value to load.
func (sp *span) split(ctx context.Context, shells []shell, tilt []float64) (next []shell, more bool) {
	members, weights, done := make([][]int32, len(shells)), make([][]int64, len(shells)), 0.0
	for i, p := range shells {
		t, exact := slices.BinarySearch(sp.ends, done)
		if exact {
			t++
		}
		done += p.load
		straddles := t < len(sp.urgency) && sp.ends[t] < done
		if straddles && p.load > fineness*sp.ends[t]/float64(t+1) && len(p.members) > 1 && p.strength < hopelessTilt {
			members[i], weights[i] = p.members, sp.weigh(p, tilt)
		}
	}
	halves := sp.parts.Split(ctx, members, weights)
	if halves == nil {
		return shells, false
	}
	*sp.work += int64(len(sp.blocks)) / 2
	for i, p := range shells {
		switch h := halves[i]; {
		case h == nil:
			next = append(next, p)
		case h.Whole():
			p.strength *= sp.growth
			next = append(next, p)
		default:
			next = append(next, sp.newShell(h.Inner, p.strength), sp.newShell(h.Outer, p.strength))
		}
	}
	return next, true
}

func (sp *span) newShell(members []int32, strength float64) shell {
	p := shell{members: members, strength: strength}
	for _, i := range members {
		p.value, p.load = p.value+sp.value[i], p.load+sp.load[i]
	}
	return p
}

func (sp *span) weigh(p shell, tilt []float64) []int64 {
	bonus, value, gross := p.strength*sp.gross/sp.total(), p.value, sp.gross
	for _, i := range p.members {
		extra := bonus * tilt[i] * sp.load[i]
		value, gross = value+extra, gross+math.Abs(extra)
	}
	scale := upc.ScaleFor(2 * gross * float64(len(sp.ends)))
	weights := make([]int64, len(p.members))
	for at, i := range p.members {
		weights[at] = int64(scale * (sp.value[i] + (bonus*tilt[i]-value/p.load)*sp.load[i]))
	}
	*sp.work += closureWork * int64(len(p.members))
	return weights
}

// adopt mines the span in the given order, giving each period about the load that it had.
func (s *Search) adopt(sp *span, o ordering) {
	periods := make([]int32, s.Blocks())
	for b, period := range s.period {
		periods[b] = int32(period)
	}
	done := 0.0
	for _, p := range o.shells {
		t, _ := slices.BinarySearch(sp.ends[:len(sp.urgency)], done+p.load/2)
		for _, i := range p.members {
			periods[sp.blocks[i]] = max(int32(sp.first+t), s.Earliest[sp.blocks[i]])
		}
		done += p.load
	}
	s.Hasten(periods)
	if s.Links != nil {
		s.Graph.Delay(periods, s.Links, s.Periods)
	}
	for b, period := range periods {
		if to := int16(period); to != s.period[b] {
			s.apply(step{int32(b), to, s.bestDestination(int32(b), to)})
		}
	}
}
