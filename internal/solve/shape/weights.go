package shape

// Problem: remove the last slivers, which sit where three labels meet and each
// cure makes another. One fine high enough to cure them would freeze every wall.
//
// So each cell has a fine of its own, which grows for as long as it holds a sliver,
// until the sliver is pushed out. This is the breakout method (Morris, AAAI 1993).

import "math/bits"

// Reweigh raises the fine round every sliver by a share, and lets all fines sink back by another.
func (s *Shape) Reweigh(growth, decay float32) {
	for i := 0; decay > 0 && i < len(s.weight); i++ {
		s.weight[i] = 1 + (s.weight[i]-1)*(1-decay)
	}
	s.listSlivers()
	for _, b := range s.listed {
		cell := int(s.places[b].cell)
		own := s.weight[cell]
		s.weight[cell] = min(own*(1+growth), heaviest)
		for i := range 27 {
			near := &s.weight[cell+i%3-1+s.box[0]*(i/3%3-1+s.box[1]*(i/9-1))]
			*near = max(*near, smear*own)
		}
	}
	for i := range s.benches {
		s.benches[i].weight = 0
	}
	for _, b := range s.listed {
		s.benches[int(s.labels[b])*s.box[2]+int(s.places[b].z)].weight += float64(s.weight[s.places[b].cell])
	}
}

// firstCell returns the cell of the lowest bit in a row of the bitmaps.
func (s *Shape) firstCell(at int) int {
	bitmap, y := uint32(at)/uint32(s.box[1]), uint32(at)%uint32(s.box[1])
	bench, tile := bitmap/uint32(s.tiles), bitmap%uint32(s.tiles)
	return int(tile)*s.core + s.Width[0] + s.box[0]*(int(y)+s.box[1]*int(bench%uint32(s.box[2])))
}

// weigh sums the weights of some cells in a row of the bitmaps.
func (s *Shape) weigh(at int, row uint64) (sum float64) {
	if row == 0 {
		return 0
	}
	for weights := s.weight[s.firstCell(at):]; row != 0; row &= row - 1 {
		sum += float64(weights[bits.TrailingZeros64(row)])
	}
	return sum
}

// Slivers returns their number.
func (s *Shape) Slivers() int { return s.total }

func (s *Shape) listSlivers() {
	s.listed, s.stale = s.listed[:0], false
	for label := range s.Outside {
		s.listed = s.appendSlivers(s.listed, label)
	}
}

// appendSlivers adds those of a label to a list, from the top bench down.
func (s *Shape) appendSlivers(list []int32, label Label) []int32 {
	rows := s.tiles * s.box[1]
	for bench := (int(label)+1)*s.box[2] - 1; bench >= int(label)*s.box[2]; bench-- {
		for at := bench * rows; at < (bench+1)*rows && s.benches[bench].slivers > 0; at++ {
			for row := s.slivers[at]; row != 0; row &= row - 1 {
				list = append(list, s.cells[s.firstCell(at)+bits.TrailingZeros64(row)])
			}
		}
	}
	return list
}

// Cure aims moves at the slivers and raises their fines, for up to the given number of rounds.
// The fine starts at the given multiple of each label's heat.
func (s *Shape) Cure(objective Objective, heat []float64, fine float64, rounds int) {
	climate := &Climate{Heat: heat, Fine: fine, Focused: true}
	for i := 0; i < rounds && s.total > 0; i++ {
		s.Sweep(objective, climate, int64(min(s.total, mostCured)*cureWork*s.Width[0]*s.Width[1]))
		s.Reweigh(cureGrowth, 0)
	}
}
