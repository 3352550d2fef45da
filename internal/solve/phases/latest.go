package phases

// Ground that is due by a period must lie in a phase, and in one that is mined soon enough.

import "slices"

func (g *ground) isDue(block int32) bool { return g.LastPeriod(int(block)) < g.Periods }

// bringDueForward puts ground that is due into a shell that the pace reaches in half of its
// time. The phase that holds that shell is mined a bench at a time, and so reaches it later.
func (m *pace) bringDueForward(l *layout) {
	if m.Latest == nil {
		return
	}
	clock := make([]float64, len(l.names))
	for _, limit := range m.limits {
		used, sum := make([]float64, len(l.names)), 0.0
		for b, shell := range l.phase {
			if l.holds(int32(b)) {
				used[shell] += m.dot(limit, b, int(m.destination[b]))
			}
		}
		for shell, own := range used {
			sum += own
			clock[shell] = max(clock[shell], sum, clock[max(shell-1, 0)])
		}
	}
	for b := range int32(l.Blocks()) {
		if l.isDue(b) {
			reached, _ := slices.BinarySearch(clock, float64(l.LastPeriod(int(b))+1)/2)
			l.advance(b, int32(max(reached-1, 0)))
		}
	}
}

// dueFirst returns a layout of at most so many phases, whose first is just the ground that is due by a period.
func (l *layout) dueFirst(period, most int, width float64) *layout {
	first := newLayout(l.ground, make([]string, min(len(l.names)+1, most)))
	for b, phase := range l.phase {
		if phase != outside {
			first.phase[b] = min(phase+1, int32(len(first.names)-1))
		}
	}
	for b := range int32(l.Blocks()) {
		if l.LastPeriod(int(b)) <= period {
			first.advance(b, 0)
		}
	}
	first.dropExcluded()
	first.clean(width, joinEarlier)
	first.dropEmpty()
	return first
}

// duePeriods returns the first and the last period by which any ground is due, once each.
func (g *ground) duePeriods() []int {
	first, last := g.Periods, -1
	for b := range g.Latest {
		if due := g.LastPeriod(b); due < g.Periods {
			first, last = min(first, due), max(last, due)
		}
	}
	if last < 0 {
		return nil
	}
	return slices.Compact([]int{first, last})
}
