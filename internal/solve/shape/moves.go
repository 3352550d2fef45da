package shape

import "github.com/pitplan/pitplan/internal/solve/random"

// Climate is the state of an anneal, in units of the objective.
type Climate struct {
	// Heat is the temperature by label, Outside included. A move has that of the earlier of its two labels.
	Heat []float64
	// Fine is charged for each sliver, and Tension for each cell's length of wall, as multiples of that temperature.
	Fine, Tension float64
	// Fresh lets a label start away from its own walls.
	Fresh bool
	// Focused aims every move at a sliver.
	Focused bool
}

// A move takes its label from one of six neighbours or, from freshSide on, takes the next or the last label.
const freshSide = 6

// Sweep tries moves until it has done the given work.
func (s *Shape) Sweep(objective Objective, climate *Climate, work int64) {
	s.listSlivers()
	aimed := uint64(min((int64(s.total)*triesPerSliver*256+work-1)/work, mostAimed))
	row, bench := int32(s.box[0]), int32(s.box[0]*s.box[1])
	sides := [8]int32{-1, 1, -row, row, -bench, bench}
	for end := s.Work + work; s.Work < end && s.blocks > 0 && (s.total > 0 || !climate.Focused); s.Work++ {
		draw := s.Draw()
		b, atSliver := int32(random.Pick(draw, int(s.blocks))), s.total > 0 && (climate.Focused || draw>>24&255 < aimed)
		if atSliver {
			b = s.nearSliver()
		}
		if b >= s.blocks || s.isAir[b] {
			continue
		}
		side, from := draw>>32&7, s.labels[b]
		to := s.labels[s.cells[s.places[b].cell+sides[side]]]
		if side >= freshSide && (atSliver || climate.Fresh && draw>>35&freshOdds == 0) {
			to = from + Label(2*(side&1)) - 1
		}
		// A sliver's own label is worth a try too: a floor of it may cure it.
		if (to != from || atSliver) && uint16(to) <= uint16(s.Outside) {
			s.paint(objective, climate, b, to, side, atSliver)
		}
	}
}

// nearSliver returns a sliver or, half the time, whatever lies at some place within a width of one.
func (s *Shape) nearSliver() int32 {
	if s.stale && (s.total < fewSlivers || len(s.listed) == 0) {
		s.listSlivers()
	}
	b, draw := s.listed[s.Below(len(s.listed))], s.Draw()
	if draw&1 == 0 {
		return b
	}
	dx, dy := random.Pick(draw>>8, 2*s.Width[0]+1)-s.Width[0], random.Pick(draw>>32, 2*s.Width[1]+1)-s.Width[1]
	dz := int(draw>>56)*3>>8 - 1
	return s.cells[int(s.places[b].cell)+dx+s.box[0]*(dy+s.box[1]*dz)]
}

// paint tries a label on a rectangle round a block. The side is that from which the label came.
func (s *Shape) paint(objective Objective, climate *Climate, b int32, to Label, side uint64, atSliver bool) {
	draw, from := s.Draw(), s.labels[b]
	size := [2]int{1, 1}
	switch kind := draw & 255; {
	case kind < floorMoves || to == from || side >= freshSide && kind < freshFloorMoves:
		size = s.Width
	case kind < floorMoves+stripMoves && side < 4:
		size[1-side/2] = 2 + random.Pick(draw>>8, s.Width[1-side/2])
	}
	limit := float64((2*size[0]*size[1]+smallMove)*(1+(aimedReach-1)*count(atSliver))) / (s.Uniform() + 1e-9)
	most := int(min(limit, float64(s.largest())))
	corner := int(s.places[b].cell) - int(draw>>32&0xffff)*size[0]>>16 - s.box[0]*(int(draw>>48)*size[1]>>16)
	for y := range size[1] {
		if !s.carryAll(s.cells[corner+y*s.box[0]:][:size[0]], to, most) {
			s.undo()
			return
		}
	}
	heat := climate.Heat[min(from, to)]
	s.settle(objective, heat*random.Exponential(s.Draw()), heat*climate.Fine, heat*climate.Tension, most)
}

func (s *Shape) largest() int { return largestMove * max(s.Width[0]*s.Width[1], 9) }

// settle keeps the move under way if its cost, fines and walls come to less than the allowance.
func (s *Shape) settle(objective Objective, allowance, fine, tension float64, limit int) (kept bool) {
	// Lags are dear to follow, so that waits until the rest of the move has passed.
	for lagsHold := !s.hasLags(); ; lagsHold = true {
		cost := objective.Cost(s.steps, s.labels) + tension*float64(s.walls)
		if len(s.steps) == 0 || cost >= allowance && cost-fine*s.curable() >= allowance {
			s.undo()
			return false
		}
		s.flipMove()
		passes := cost+fine*s.recount() < allowance
		s.Work += int64(len(s.dirty) * (2 + s.Width[1]))
		if passes && lagsHold {
			break
		}
		s.flipMove()
		before := s.changes
		if !passes || !s.followLags(limit) {
			s.forgetFlips()
			s.undo()
			return false
		}
		if s.changes == before {
			s.flipMove()
			break
		}
	}
	s.keep(objective)
	return true
}

// keep ends a move that has been costed, flipped and recounted.
func (s *Shape) keep(objective Objective) {
	s.keepCount()
	objective.Commit(s.steps, s.labels)
	s.end()
}

// curable returns no less than the weight of the slivers that the move under way could remove.
func (s *Shape) curable() (weight float64) {
	last := [3]int{-1}
	for i := 0; s.total > 0 && i < len(s.steps); i++ {
		step := s.steps[i]
		if here := [3]int{int(s.places[step.Block].z), int(step.From), int(s.labels[step.Block])}; here != last {
			weight, last = weight+s.benches[here[1]*s.box[2]+here[0]].weight+s.benches[here[2]*s.box[2]+here[0]].weight, here
		}
	}
	return weight
}
