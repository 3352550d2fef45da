package phases

import (
	"math"
	"slices"
)

// load is the value of some rock, then its tonnes, then its periods of each capacity.
type load []float64

const (
	loadValue = iota
	loadTonnes
	loadLimits
)

func (m *pace) newLoad() load { return make(load, loadLimits+len(m.limits)) }

func (l load) add(other load, sign float64) {
	for i, x := range other {
		l[i] += float64(sign * x)
	}
}

// nest tabulates nested pits: the load on each bench of the pit of the first so many parts.
type nest struct {
	*pace
	within [][]load
	tonnes []float64
}

func (m *pace) nest(l *layout) *nest {
	n := &nest{pace: m, within: make([][]load, len(l.names)+1), tonnes: make([]float64, len(l.names)+1)}
	for i := range n.within {
		for range m.Benches() {
			n.within[i] = append(n.within[i], m.newLoad())
		}
	}
	for b, part := range l.phase {
		if !l.holds(int32(b)) {
			continue
		}
		own := n.within[part+1][m.Bench(int32(b))]
		own[loadValue] += m.value[b]
		own[loadTonnes] += m.tonnes(int32(b))
		for i, limit := range m.limits {
			own[loadLimits+i] += m.dot(limit, b, int(m.destination[b]))
		}
	}
	for i := 1; i < len(n.within); i++ {
		for z, own := range n.within[i] {
			own.add(n.within[i-1][z], 1)
			n.tonnes[i] += own[loadTonnes]
		}
	}
	return n
}

// parts returns the number of parts in the final pit.
func (n *nest) parts() int { return len(n.within) - 1 }

// worth returns the present value of mining from one pit out to another, bench
// by bench. The last phase may stop at any bench.
func (n *nest) worth(inner, outer int) float64 {
	done := n.newLoad()
	for _, bench := range n.within[inner] {
		done.add(bench, 1)
	}
	var worth, best float64
	for z := n.Benches() - 1; z >= 0; z-- {
		start, before := n.clock(done), done[loadValue]
		done.add(n.within[outer][z], 1)
		done.add(n.within[inner][z], -1)
		worth += float64((done[loadValue] - before) * n.meanDiscount(start, n.clock(done)))
		best = max(best, worth)
	}
	if outer == n.parts() {
		return best
	}
	return worth
}

func (n *nest) clock(done load) float64 {
	if len(n.limits) == 0 {
		return done[loadTonnes] / n.tonnes[n.parts()] * float64(n.Periods)
	}
	return max(slices.Max(done[loadLimits:]), 0)
}

// meanDiscount samples the discount between two times.
func (n *nest) meanDiscount(from, to float64) float64 {
	const samples = 4
	sum := 0.0
	for i := range samples {
		time := from + float64((to-from)*(float64(i)+0.5)/samples)
		if period := math.Floor(time); period < float64(n.Periods) {
			now, next := n.discount[int(period)], n.discount[int(period)+1]
			sum += now + float64((time-period)*(next-now))
		}
	}
	return sum / samples
}

// cuts returns the parts at which phases end, for the most worth in the most
// phases, up to count, that each hold the least tonnes. It is a shortest path.
func (n *nest) cuts(count int, least float64) []int {
	type path struct {
		worth float64
		ends  []int
	}
	worth := map[[2]int]float64{}
	ends, paths := []int{n.parts()}, map[int]path{0: {}}
	for range count {
		longer := map[int]path{}
		for inner := range n.parts() {
			from, reached := paths[inner]
			for outer := inner + 1; reached && outer <= n.parts(); outer++ {
				if n.tonnes[outer]-n.tonnes[inner] < least {
					continue
				}
				step := [2]int{inner, outer}
				if _, known := worth[step]; !known {
					worth[step] = n.worth(inner, outer)
				}
				if rival, found := longer[outer]; !found || from.worth+worth[step] > rival.worth {
					longer[outer] = path{from.worth + worth[step], append(slices.Clone(from.ends), outer)}
				}
			}
		}
		if whole, found := longer[n.parts()]; found {
			ends = whole.ends
		}
		paths = longer
	}
	return ends
}
