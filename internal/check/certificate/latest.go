package certificate

// A node that is due by period L is worth v(L) at least, and v(t) - v(L) more if it is mined
// in an earlier period t. So v(L) joins the constant, and the node keeps only those differences,
// which are 0 from L on. No schedule's priced value changes. All that the node needs is
// due too, so the periods from L on cost a closure nothing, and the bound is as low as if they were forced.

import (
	"math"
	"slices"

	"github.com/pitplan/pitplan/mine"
)

func hasLatest(p *mine.Problem) bool {
	for b := range p.Latest {
		if p.LastPeriod(b) < p.Periods {
			return true
		}
	}
	return false
}

func (h hasher) latest(p *mine.Problem) {
	for b := range p.Blocks() {
		h.whole(p.LastPeriod(b))
	}
}

// lastPeriods returns the period by which each node is due, or nil if the problem has none.
// It reports false if one is due before its first period, so that there is no schedule.
func (n *network) lastPeriods(p *mine.Problem) (last []int32, possible bool) {
	if p.Latest == nil {
		return nil, true
	}
	never := int32(p.Periods)
	last = slices.Repeat([]int32{never}, len(n.first))
	for b, node := range n.nodeOf {
		if due := int32(p.LastPeriod(b)); node >= 0 {
			last[node] = min(last[node], due)
		} else if due < never {
			return nil, false
		}
	}
	var scratch []int32
	for changed := true; changed; {
		changed = false
		lower := func(node, period int32) {
			if period < last[node] {
				last[node], changed = period, true
			}
		}
		for _, link := range n.links {
			if last[link.From] < never {
				lower(link.To, last[link.From]-link.Back)
			}
		}
		for node := range int32(len(last)) {
			if last[node] < n.first[node] {
				return nil, false
			} else if last[node] == never {
				continue
			}
			for _, above := range n.graph.Needs(node, &scratch) {
				lower(above, last[node])
			}
			if n.descent == nil {
				continue
			}
			for _, above := range n.descent.suggested.Needs(node, &scratch) {
				if last[above] >= last[node] && n.descent.holds(node, above) {
					lower(above, last[node]-1)
				}
			}
		}
	}
	return last, true
}

// settle moves what each node is worth in its last period to the constant. It reports false if that is not finite.
func settle(p *prices, n *network, last []int32, values []float64) bool {
	for node, due := range last {
		if int(due) == p.Periods {
			continue
		}
		own := values[node*p.Periods:][:p.Periods]
		worth := exact(own[due])
		if worth == nil {
			return false
		}
		p.add(worth)
		for t := n.first[node]; t < due; t++ {
			own[t] = math.Nextafter(own[t]-own[due], math.Inf(1))
		}
		clear(own[due:])
	}
	return true
}
