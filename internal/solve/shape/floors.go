package shape

// Problem: count the slivers of a label again after a small change, in well under a microsecond.
//
// Each label's bench is a bitmap, a word for each row. Floors are its erosion by
// the width, and what they cover or touch is the dilation of those. A row wider than
// a word is cut into tiles that overlap by a width on each side, so each tile stands alone.

import (
	"math/bits"
	"slices"
)

// floorPlan is the layout of the bitmaps.
type floorPlan struct {
	tiles, core int
	// coreMask marks the columns for which a tile answers.
	coreMask uint64
	// open marks the air, by bench, tile and row.
	open []uint64
}

func (g *Ground) layOutFloors() {
	width := g.Width[0]
	g.core = 64 - 2*width
	g.tiles, g.coreMask = max((g.box[0]-4*width+g.core-1)/g.core, 1), (1<<g.core-1)<<width
	g.open = make([]uint64, g.box[2]*g.tiles*g.box[1])
	for cell, content := range g.cells {
		x, row := cell%g.box[0]-width, cell/g.box[0]
		for tile := 0; content == g.air && tile < g.tiles; tile++ {
			if bit := x - tile*g.core; uint(bit) < 64 {
				g.open[(row/g.box[1]*g.tiles+tile)*g.box[1]+row%g.box[1]] |= 1 << bit
			}
		}
	}
}

// floors holds a bitmap for each label, bench and tile.
type floors struct {
	// worked and slivers are by bitmap and row.
	worked, slivers []uint64
	// changed gives each bitmap's rows that have been flipped, and dirty lists those bitmaps.
	changed []rowRange
	dirty   []int32
	// benches is by label and bench, and weight multiplies the fine of a sliver in each cell.
	benches []benchCount
	weight  []float32
	total   int
	// listed holds the slivers, as they were if stale is set.
	listed []int32
	stale  bool

	recounted []recountedRow
	scratch   []uint64
}

type benchCount struct {
	slivers int
	weight  float64
}

type rowRange struct{ from, to int16 }

type recountedRow struct {
	at      int32
	rise    float64
	slivers uint64
}

func (g *Ground) newFloors() floors {
	bitmaps := int(g.Outside) * g.box[2] * g.tiles
	return floors{worked: make([]uint64, bitmaps*g.box[1]), slivers: make([]uint64, bitmaps*g.box[1]), changed: make([]rowRange, bitmaps),
		weight: slices.Repeat([]float32{1}, len(g.cells)), benches: make([]benchCount, (int(g.Outside)+1)*g.box[2]), scratch: make([]uint64, g.box[1]+1)}
}

// flip adds a block to a label's bitmaps, or takes it out.
func (s *Shape) flip(b int32, label Label) {
	if label == s.Outside || s.isAir[b] {
		return
	}
	at := s.places[b]
	x, first := int(at.x)-s.Width[0], (int(label)*s.box[2]+int(at.z))*s.tiles
	for tile := range s.tiles {
		if bit := x - tile*s.core; uint(bit) < 64 {
			s.worked[(first+tile)*s.box[1]+int(at.y)] ^= 1 << bit
			if rows := &s.changed[first+tile]; rows.to == 0 {
				*rows, s.dirty = rowRange{at.y, at.y + 1}, append(s.dirty, int32(first+tile))
			} else {
				*rows = rowRange{min(rows.from, at.y), max(rows.to, at.y+1)}
			}
		}
	}
}

// recount returns by how much the flips have raised the slivers' weight. Either keepCount or forgetFlips must follow.
func (s *Shape) recount() (rise float64) {
	s.recounted = s.recounted[:0]
	for _, bitmap := range s.dirty {
		rise += s.recountBitmap(int(bitmap))
	}
	return rise
}

func (s *Shape) recountBitmap(bitmap int) (rise float64) {
	wx, wy, height := s.Width[0], s.Width[1], s.box[1]
	rows := s.changed[bitmap]
	// A row's slivers depend on the rows within a width of it.
	from, to := int(rows.from)-2*wy, int(rows.to)+2*wy
	worked := s.worked[bitmap*height:][from:to]
	open := s.open[bitmap%(s.box[2]*s.tiles)*height:][from:to]
	spans := s.scratch[:len(worked)]
	for y, row := range worked {
		row |= open[y]
		reach := 1
		for ; 2*reach <= wx; reach *= 2 {
			row &= row >> (reach & 63)
		}
		spans[y] = row & (row >> ((wx - reach) & 63))
	}
	for reach := 1; reach < wy; {
		step := min(reach, wy-reach)
		for y, later := range spans[step:] {
			spans[y] &= later
		}
		spans, reach = spans[:len(spans)-step], reach+step
	}
	// Now spans marks each floor's low corner. A floor serves the rows from one before it to one after.
	base := bitmap*height + from
	for y := wy; y < len(worked)-wy; y++ {
		left := worked[y] & s.coreMask
		if left != 0 {
			var corners uint64
			for _, row := range spans[y-wy : y+2] {
				corners |= row
			}
			served, reach := corners, 1
			for ; 2*reach <= wx+1; reach *= 2 {
				served |= served << (reach & 63)
			}
			left &^= served | served<<((wx+1-reach)&63) | corners>>1
		}
		if before := s.slivers[base+y]; left != before {
			change := s.weigh(base+y, left&^before) - s.weigh(base+y, before&^left)
			rise, s.recounted = rise+change, append(s.recounted, recountedRow{int32(base + y), change, left})
		}
	}
	return rise
}

func (s *Shape) keepCount() {
	for _, row := range s.recounted {
		rise := bits.OnesCount64(row.slivers) - bits.OnesCount64(s.slivers[row.at])
		s.slivers[row.at], s.total, s.stale = row.slivers, s.total+rise, true
		bench := &s.benches[int(row.at)/(s.box[1]*s.tiles)]
		bench.slivers, bench.weight = bench.slivers+rise, bench.weight+row.rise
	}
	s.forgetFlips()
}

func (s *Shape) forgetFlips() {
	for _, bitmap := range s.dirty {
		s.changed[bitmap] = rowRange{}
	}
	s.dirty = s.dirty[:0]
}
