package lpmodel

// With r a rectangle of the least width on one bench, and worked(u,t) = y(u,t) - y(u,t-1):
//
//	floor(r,t) in {0,1}
//	floor(r,t) <= worked(u,t)             for each unit with rock in r
//	worked(u,t) <= sum of floor(r,t)      over the r that a block of u lies in or touches
//
// A block that touches a rectangle of air needs no row. A group may be worked in part,
// so its worked is a whole column, with leastShare*worked <= y(u,t) - y(u,t-1) <= worked.

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/internal/check/clp"
	"github.com/pitplan/pitplan/mine"
)

// leastShare stands for "more than nothing", which no row can say. It is well above solvers' tolerances.
const leastShare = 1e-4

// These stand for the first column of a floor that has none.
const (
	alwaysFloor = -1
	neverFloor  = -2
)

type widthRows struct {
	*Model
	*mine.Digging
	wx, wy int
	// unitAt gives the unit of each place with rock, and floorAt the first column of the floor with that low corner.
	unitAt  map[[3]int]int32
	floorAt map[[3]int]int
	// workedAt is the first worked column, with groups.
	workedAt int
}

func widthCoefficients(p *mine.Problem) int {
	rock := 0
	for b := range p.Blocks() {
		if !p.IsAir(b) {
			rock++
		}
	}
	if d := p.Digging; d.Width[0] <= d.Grid[0] && d.Width[1] <= d.Grid[1] {
		wx, wy := max(d.Width[0], 1), max(d.Width[1], 1)
		return rock * p.Periods * (3*wx*wy + (wx+2)*(wy+2) + 8)
	}
	return rock * p.Periods * 8
}

func (m *Model) addWidth() {
	p, d := m.p, m.p.Digging
	w := widthRows{Model: m, Digging: d, wx: max(d.Width[0], 1), wy: max(d.Width[1], 1), unitAt: map[[3]int]int32{}, floorAt: map[[3]int]int{}}
	var rock [][3]int
	for b := range int32(p.Blocks()) {
		if x, y, z := d.Place(b); !p.IsAir(int(b)) {
			w.unitAt[[3]int{x, y, z}], rock = unitOf(p, b), append(rock, [3]int{x, y, z})
		}
	}
	if p.Groups != nil {
		w.addWorked()
	}
	for _, place := range rock {
		if unit := w.unitAt[place]; unit != mine.NoGroup {
			w.forbidSliver(int(unit), place)
		}
	}
}

// addWhole adds a whole column for each period, and returns the first.
func (m *Model) addWhole(name string) (first int) {
	first = len(m.LP.Objective)
	for t := range m.p.Periods {
		m.Whole, m.names = append(m.Whole, m.LP.AddColumn(0, 0, 1)), append(m.names, fmt.Sprintf("%s_%d", name, t))
	}
	return first
}

func (w *widthRows) addWorked() {
	w.workedAt = len(w.LP.Objective)
	for u := range w.p.Units() {
		first := w.addWhole(fmt.Sprint("worked_", u))
		for t := range w.p.Periods {
			w.LP.AddRow(math.Inf(-1), 0, append(w.share(u, t), clp.Term{Column: first + t, Value: -1})...)
			w.LP.AddRow(0, math.Inf(1), append(w.share(u, t), clp.Term{Column: first + t, Value: -leastShare})...)
		}
	}
}

// share returns the terms of the fraction of a unit that is mined in a period.
func (m *Model) share(unit, t int) []clp.Term {
	terms := []clp.Term{{Column: m.y(unit, t), Value: 1}}
	if t > 0 {
		terms = append(terms, clp.Term{Column: m.y(unit, t-1), Value: -1})
	}
	return terms
}

func (w *widthRows) worked(unit, t int) []clp.Term {
	if w.p.Groups == nil {
		return w.share(unit, t)
	}
	return []clp.Term{{Column: w.workedAt + w.y(unit, t), Value: 1}}
}

func (w *widthRows) forbidSliver(unit int, place [3]int) {
	var floors []int
	for y := max(place[1]-w.wy, 0); y <= min(place[1]+1, w.Grid[1]-w.wy); y++ {
		for x := max(place[0]-w.wx, 0); x <= min(place[0]+1, w.Grid[0]-w.wx); x++ {
			corner := [3]int{x, y, place[2]}
			if _, known := w.floorAt[corner]; !known {
				w.floorAt[corner] = w.addFloor(corner)
			}
			if first := w.floorAt[corner]; first == alwaysFloor {
				return
			} else if first != neverFloor {
				floors = append(floors, first)
			}
		}
	}
	for t := range w.p.Periods {
		terms := w.worked(unit, t)
		for _, first := range floors {
			terms = append(terms, clp.Term{Column: first + t, Value: -1})
		}
		w.LP.AddRow(math.Inf(-1), 0, terms...)
	}
}

func (w *widthRows) addFloor(corner [3]int) (first int) {
	var units []int32
	for i := range w.wx * w.wy {
		if unit, isRock := w.unitAt[[3]int{corner[0] + i%w.wx, corner[1] + i/w.wx, corner[2]}]; isRock {
			units = append(units, unit)
		}
	}
	if len(units) == 0 {
		return alwaysFloor
	}
	if slices.Contains(units, mine.NoGroup) {
		return neverFloor
	}
	slices.Sort(units)
	first = w.addWhole(fmt.Sprintf("floor_%d_%d_%d", corner[0], corner[1], corner[2]))
	for _, unit := range slices.Compact(units) {
		for t := range w.p.Periods {
			w.LP.AddRow(0, math.Inf(1), append(w.worked(int(unit), t), clp.Term{Column: first + t, Value: -1})...)
		}
	}
	return first
}
