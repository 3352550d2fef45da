package phases

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pitplan/pitplan/internal/model/rules"
)

// Stored returns the layout that a file gives, or the reason why the plan does not allow it.
// numbers has each block's phase, counted from 1, or 0 for none. Those of air do not count.
// If minedOnly, the file leaves out the benches that its schedule never works.
func Stored(a *rules.Applied, numbers []int32, minedOnly bool) (rules.Layout, error) {
	most := cmp.Or(a.Awaited.Count, rules.MaxPhases)
	count := int(slices.Max(numbers))
	if count > most {
		return rules.Layout{}, fmt.Errorf("there is a phase %d, and the plan allows %d", count, most)
	}
	l := newLayout(newGround(a.Ground), make([]string, count))
	l.number()
	for phase := range int32(count) {
		for b, number := range numbers {
			if number == phase+1 && !l.IsAir(b) {
				l.advance(int32(b), phase)
			}
		}
	}
	for b, number := range numbers {
		switch {
		case !l.holds(int32(b)):
		case l.phase[b] != number-1:
			return rules.Layout{}, fmt.Errorf("the slopes are broken, as phase %d needs %s, which is in a later phase or none", l.phase[b]+1, l.Site.Describe(b))
		case l.FirstPeriod(b) >= l.Periods:
			return rules.Layout{}, fmt.Errorf("phase %d holds %s, which is excluded", number, l.Site.Describe(b))
		}
	}
	if empty := l.dropEmpty(); len(empty) > 0 && !minedOnly {
		return rules.Layout{}, fmt.Errorf("phase %s holds no rock", empty[0])
	}
	return finished(l, nil, cmp.Or(l.checkTonnes(a.Awaited.MinTonnes, minedOnly), l.checkWidth(a.Awaited.MinWidth)))
}

// Extends reports whether a layout has, on every bench of a phase that the numbers name, just the same blocks.
func Extends(a *rules.Applied, whole rules.Layout, numbers []int32) bool {
	worked := map[[2]int]bool{}
	for b, number := range numbers {
		if number > 0 {
			if whole.Phase[b] != number-1 {
				return false
			}
			worked[[2]int{int(number - 1), a.Ground.Bench(int32(b))}] = true
		}
	}
	for b, phase := range whole.Phase {
		if phase != outside && numbers[b] == 0 && !a.Ground.IsAir(b) && worked[[2]int{int(phase), a.Ground.Bench(int32(b))}] {
			return false
		}
	}
	return true
}

// checkTonnes lets a lone phase be small, since the whole pit may be.
func (l *layout) checkTonnes(least float64, minedOnly bool) error {
	for phase, size := range l.sizes() {
		if size < least && len(l.names) > 1 && (!minedOnly || size+l.roomBelow(int32(phase)) < least) {
			return fmt.Errorf("phase %s holds %.0f t, which is less than min_tonnes", l.names[phase], size)
		}
	}
	return nil
}

// roomBelow returns the tonnes that a phase could have on benches under its lowest, within its walls.
func (l *layout) roomBelow(phase int32) (tonnes float64) {
	lowest := l.Benches()
	for b := range int32(l.Blocks()) {
		if l.holds(b) && l.phase[b] == phase {
			lowest = min(lowest, l.Bench(b))
		}
	}
	barred := make([]bool, l.Blocks())
	for b := range int32(l.Blocks()) {
		barred[b] = !l.IsAir(int(b)) && l.phase[b] > phase && (l.holds(b) || l.Bench(b) >= lowest)
	}
	l.reverse().Close(barred)
	for b := range int32(l.Blocks()) {
		if !barred[b] && l.phase[b] == outside {
			tonnes += l.tonnes(b)
		}
	}
	return tonnes
}

func (l *layout) checkWidth(width float64) error {
	f := l.floors(width)
	if f.width == [2]int{1, 1} {
		return nil
	}
	for phase, name := range l.names {
		for bench := range l.Benches() {
			if slivers := f.slivers(int32(phase), bench); len(slivers) > 0 {
				return fmt.Errorf("%s is a sliver of phase %s at a width of %v", l.Site.Describe(int(l.RockAt[bench*l.Area+slivers[0]])), name, width)
			}
		}
	}
	return nil
}
