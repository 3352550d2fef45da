package tighten

// Problem: find cuts that the LP's schedule breaks. Package certificate states and
// proves the three families, after Rivera Letelier, Espinoza, Goycoolea, Moreno and
// Muñoz (Operations Research 68(5), 2020).

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/solve/presolve"
)

// cut is a row of the LP, and the witness from which the verifier derives it.
type cut struct {
	presolve.Cut
	// limit is that whose use the Users count.
	limit   int
	witness certificate.Cut
	derived func() (*certificate.Derived, error)
}

func (t *tree) finish(c *cut) *cut {
	c.derived = sync.OnceValues(func() (*certificate.Derived, error) { return t.verifier.Derive(&c.witness) })
	return c
}

// candidates returns some of the units that are partly mined by a period. The turn varies the sample.
func (p *point) candidates(period, turn int) (units []int32) {
	for u, share := range p.mined[period] {
		if share > whole && share < 1-whole {
			units = append(units, int32(u))
		}
	}
	stride := len(units)/samples + 1
	for i := 0; i*stride+turn%stride < len(units) && stride > 1; i++ {
		units[i] = units[i*stride+turn%stride]
	}
	return units[:len(units)/stride]
}

// separate returns the most broken cuts of each period.
func (p *point) separate(turn int) (cuts []*cut) {
	for period := range p.Periods {
		units := p.candidates(period, turn)
		var found []hourglass
		for i, l := range p.limits {
			for _, u := range units {
				if h := p.bestHourglass(i, u, period); h.depth > leastViolation {
					found = append(found, h)
				}
			}
			if c := p.clique(l, units, period); c != nil {
				cuts = append(cuts, c)
			}
		}
		slices.SortStableFunc(found, func(a, b hourglass) int { return cmp.Compare(b.depth, a.depth) })
		// Cuts at units near each other are much alike, so each must lie apart from the others of its range.
		var taken []hourglass
		for _, h := range found {
			alike := func(other hourglass) bool {
				return other.limit == h.limit && other.from == h.from && p.isNear(h.unit, other.unit)
			}
			if len(taken) < cutsPerPeriod && !slices.ContainsFunc(taken, alike) {
				taken, cuts = append(taken, h), append(cuts, p.hourglassCut(h))
			}
		}
	}
	return cuts
}

func (p *point) isNear(u, v int32) bool {
	return p.Problem.Groups != nil && (slices.ContainsFunc(p.needs[u], func(a arc) bool { return a.Needs == v }) || slices.ContainsFunc(p.needs[v], func(a arc) bool { return a.Needs == u }))
}

// hourglass is a candidate cut. With self, the unit's own blocks count as above it.
type hourglass struct {
	limit, from, period int
	unit                int32
	self                bool
	// depth is by how much the point breaks it, as a share of the capacity. A long range, whose sums are larger, counts for somewhat more.
	depth float64
}

// eachAbove visits the blocks that make an hourglass most broken: those whose unused share is under the unit's mined share.
func (p *point) eachAbove(h hourglass, visit func(block int32, most, unused float64)) {
	l, mined, after, before := p.limits[h.limit], p.mined[h.period], p.used[h.limit][h.period+1], p.used[h.limit][h.from]
	consider := func(u int32) {
		for b, end := p.BlocksOf(presolve.Unit(u)); b < end; b++ {
			if unused := l.most[b]*mined[u] - (after[b] - before[b]); unused < l.most[b]*mined[h.unit] {
				visit(b, l.most[b], unused)
			}
		}
	}
	for u := range p.above[h.unit].all() {
		consider(u)
	}
	if h.self {
		consider(h.unit)
	}
}

// eachBelow visits the blocks that can use nothing until the unit allows.
func (p *point) eachBelow(h hourglass, visit func(block int32)) {
	consider := func(u int32) {
		for b, end := p.BlocksOf(presolve.Unit(u)); b < end; b++ {
			visit(b)
		}
	}
	for u := range p.below[h.unit].all() {
		consider(u)
	}
	if !h.self {
		consider(h.unit)
	}
}

func (p *point) bestHourglass(limit int, unit int32, period int) (best hourglass) {
	l, grouped := p.limits[limit], p.Problem.Groups != nil
	// A range that starts before the unit does takes in capacity and little else, so the search stops soon after that.
	for from, spare := period, 2; from >= 0; from-- {
		if from > 0 && p.mined[from-1][unit] < whole && !grouped {
			if spare--; spare < 0 {
				from = 0
			}
		}
		room := l.room(p.Problem, from, period)
		if math.IsInf(room, 1) || room <= 0 {
			break
		}
		for _, self := range []bool{true, false} {
			if !self && !grouped {
				continue
			}
			h, above, broken := hourglass{limit, from, period, unit, self, 0}, 0.0, 0.0
			p.eachAbove(h, func(_ int32, most, unused float64) { above, broken, p.work = above+most, broken-unused, p.work+0.1 })
			// A group may be partly mined, so each form holds only on its own side of the capacity.
			if grouped && self == (certificate.Excess(above, room) > 0) {
				continue
			}
			after, before := p.used[limit][period+1], p.used[limit][from]
			p.eachBelow(h, func(b int32) { broken, p.work = broken+after[b]-before[b], p.work+0.05 })
			if h.depth = (broken + (above-room)*p.mined[period][unit]) / room * math.Sqrt(float64(period-from+1)); h.depth > best.depth {
				best = h
			}
		}
	}
	return best
}

func (p *point) hourglassCut(h hourglass) *cut {
	l, room, above := p.limits[h.limit], p.limits[h.limit].room(p.Problem, h.from, h.period), 0.0
	c := &cut{Cut: presolve.Cut{Use: l.use, From: int32(h.from), Period: int32(h.period), Scale: room}, limit: h.limit,
		witness: certificate.Cut{Kind: certificate.Hourglass, Rows: l.rows[h.from : h.period+1], Units: []int32{p.unitInProblem(h.unit)}}}
	p.eachAbove(h, func(b int32, most, _ float64) {
		above, c.witness.Above = above+most, append(c.witness.Above, p.Source[b])
		// From the first period, a block that uses the same wherever it goes cancels out.
		if h.from > 0 || l.routed {
			c.Users, c.Held = append(c.Users, b), append(c.Held, presolve.Held{Block: b, Amount: -most})
		}
	})
	p.eachBelow(h, func(b int32) {
		if l.most[b] > 0 {
			c.Users = append(c.Users, b)
		}
	})
	slices.Sort(c.witness.Above)
	gate, _ := p.BlocksOf(presolve.Unit(h.unit))
	c.Held = append(c.Held, presolve.Held{Block: gate, Amount: certificate.Excess(above, room)})
	return p.finish(c)
}

// entryCost returns what must be used, whatever the routing, before a unit can start.
func (t *tree) entryCost(l *limit, u int32) float64 {
	if t.Problem.Groups == nil {
		return t.above[u].sum(l.least, nil) + l.least[u]
	}
	return t.above[u].sum(l.least, nil)
}

// clique gathers units of which no two can both have started, the most mined first. It returns nil unless their shares pass 1.
func (p *point) clique(l *limit, units []int32, period int) *cut {
	room, mined := l.room(p.Problem, 0, period), p.mined[period]
	cost := map[int32]float64{}
	for _, u := range units {
		cost[u] = p.entryCost(l, u)
	}
	units = slices.DeleteFunc(slices.Clone(units), func(u int32) bool { return cost[u] < room/3 })
	slices.SortStableFunc(units, func(u, v int32) int { return cmp.Compare(mined[v]*cost[v], mined[u]*cost[u]) })
	var members []int32
	total := 0.0
	for _, u := range units {
		fits := func(v int32) bool {
			p.work += float64(p.Units()) / 50
			if p.above[u].has(v) || p.above[v].has(u) || cost[u]+cost[v] <= room {
				return true
			}
			shared := p.above[u].sum(l.least, nil) - p.above[u].sum(l.least, p.above[v])
			return cost[u]+cost[v]-shared <= room*(1+certificate.RoomMargin)
		}
		if len(members) < certificate.LargestClique && !slices.ContainsFunc(members, fits) {
			members, total = append(members, u), total+mined[u]
		}
	}
	if total < 1+leastViolation {
		return nil
	}
	c := &cut{Cut: presolve.Cut{Period: int32(period), Max: 1, Scale: 1}, witness: certificate.Cut{Kind: certificate.Clique, Rows: l.rows[:period+1]}}
	for _, u := range members {
		b, _ := p.BlocksOf(presolve.Unit(u))
		c.Held, c.witness.Units = append(c.Held, presolve.Held{Block: b, Amount: 1}), append(c.witness.Units, p.unitInProblem(u))
	}
	return p.finish(c)
}

// earlyStarts puts off each unit whose cone outweighs all the capacity up to its first period.
// Only those that the others follow from need a witness.
func (t *tree) earlyStarts(first []int32) (witnesses []certificate.Cut) {
	for _, l := range t.limits {
		if slices.Max(l.least) == 0 {
			continue
		}
		for u := int32(t.Units()) - 1; u >= 0; u-- {
			for _, arc := range t.needs[u] {
				first[u] = max(first[u], first[arc.Needs])
			}
			cost, period := t.entryCost(l, u), int(first[u])
			for period < t.Periods && cost > l.room(t.Problem, 0, period)*(1+certificate.RoomMargin) {
				period++
			}
			if period > int(first[u]) {
				first[u] = int32(period)
				witnesses = append(witnesses, certificate.Cut{Kind: certificate.EarlyStart, Rows: l.rows[:period], Units: []int32{t.unitInProblem(u)}})
			}
		}
	}
	return witnesses
}

func (t *tree) unitInProblem(u int32) int32 {
	b, _ := t.BlocksOf(presolve.Unit(u))
	if t.Problem.Groups != nil {
		return t.Problem.Groups.Of[t.Source[b]]
	}
	return t.Source[b]
}
