package dual

import (
	"slices"

	"github.com/pitplan/pitplan/internal/solve/presolve"
	"github.com/pitplan/pitplan/upc"
)

// partition is a fractional schedule that is constant on classes of nodes.
//
// Node (b, slot) is the fraction of block b mined in that slot or an earlier
// one. Only the nodes in the band are stored: those before it are 0, and those
// after it 1. A class holds nodes of one slot. In each period's last slot, a
// unit's blocks share a class.
type partition struct {
	*presolve.Model
	band    upc.Window
	first   []presolve.Slot // each block's first slot in the band
	start   []int32         // where each block's nodes are in classOf
	classOf []int32
	classes []class
	flows   []float64 // each flow's level, as a fraction of its maximum
	// flowGroups gives the flows their groups in the master's basis.
	flowGroups []int32
}

type class struct {
	slot presolve.Slot
	// group is the class's in the master's basis, or 0. Keeping it keeps the row prices from jumping between equally good ones.
	group int32
	// bin is that of the class's blocks, or 0. Classes that send each bin to its own
	// destinations halve the iterations with twenty bins. A period's last slot has none.
	bin int32
	// history has two bits for each recent response, newest lowest: whether it
	// held the class, and whether it favoured a destination up to the class's.
	history uint64
	z       float64
}

// setBand lays out the nodes of a band, reusing the partition's memory.
func (p *partition) setBand(band *upc.Window) {
	p.band = *band
	p.first = slices.Grow(p.first[:0], p.Blocks())[:p.Blocks()]
	p.start = slices.Grow(p.start[:0], p.Blocks()+1)[:p.Blocks()+1]
	count, slots := int32(p.Destinations), int32(p.Periods*p.Destinations)
	for u, first := range band.First {
		nodes := min((band.Last[u]+1)*count-1, slots) - first*count
		for b, end := p.BlocksOf(presolve.Unit(u)); b < end; b++ {
			p.first[b], p.start[b+1] = p.SlotOf(first, 0), p.start[b]+nodes
		}
	}
	nodes := int(p.start[p.Blocks()])
	p.classOf = slices.Grow(p.classOf[:0], nodes)[:nodes]
	p.classes = p.classes[:0]
}

func (p *partition) nodesOf(block int32) []int32 { return p.classOf[p.start[block]:p.start[block+1]] }

// seed starts from a whole schedule in the band, with a class for each slot and cohort of units.
func (p *partition) seed(band *upc.Window, slots []presolve.Slot, cohortOf []int32) {
	p.setBand(band)
	p.flows = make([]float64, len(p.Flows))
	width := int32(p.Periods * p.Destinations * 2)
	known := map[int32][]int32{}
	for u := range int32(p.Units()) {
		ids := known[cohortOf[u]]
		if ids == nil {
			ids = slices.Repeat([]int32{-1}, int(width))
			known[cohortOf[u]] = ids
		}
		for b, end := p.BlocksOf(presolve.Unit(u)); b < end; b++ {
			nodes := p.nodesOf(b)
			for i := range nodes {
				slot := p.first[b] + presolve.Slot(i)
				held := bit(slot >= slots[b])
				if ids[2*int32(slot)+held] < 0 {
					ids[2*int32(slot)+held] = int32(len(p.classes))
					p.classes = append(p.classes, class{slot: slot, z: float64(held)})
				}
				nodes[i] = ids[2*int32(slot)+held]
			}
		}
	}
}

func bit(set bool) int32 {
	if set {
		return 1
	}
	return 0
}

// keepAll is the memory with which refine merges no classes.
const keepAll = -1

// refine becomes old, moved to a new band and split by a response's slots, which
// may be nil. First, classes are merged if they have the same value and agree on
// the last memory responses. A fractional schedule that leaves the band is clamped to it.
func (p *partition) refine(old *partition, band *upc.Window, slots []presolve.Slot, routes []uint8, memory int) {
	p.setBand(band)
	p.flows, p.flowGroups = old.flows, old.flowGroups
	// The parents are the old classes, then one at 0 and one at 1 for each slot.
	parents := slices.Clip(old.classes)
	for slot := range p.Never() {
		parents = append(parents, class{slot: slot}, class{slot: slot, z: 1, history: ^uint64(0)})
	}
	merged, byKey := make([]int32, len(parents)), map[class]int32{}
	for id, key := range parents {
		if merged[id] = int32(id); memory == keepAll {
			continue
		}
		key.history &= 1<<(2*memory) - 1
		if first, found := byKey[key]; found {
			merged[id] = first
		} else {
			byKey[key] = int32(id)
		}
	}
	children, outside := slices.Repeat([]int32{-1}, 4*len(parents)), int32(len(old.classes))
	// A child that is not yet of one bin has a child for each, further on in children.
	binsAt := map[int32]int32{}
	for b := range int32(p.Blocks()) {
		nodes, oldNodes, blockBin := p.nodesOf(b), old.nodesOf(b), p.BinOf(b)
		route, d := int(b)*p.Periods+int(p.first[b])/p.Destinations, uint8(0)
		for i := range nodes {
			slot := p.first[b] + presolve.Slot(i)
			at := slot - old.first[b]
			parent := outside + 2*int32(slot) + bit(at >= 0)
			if uint(at) < uint(len(oldNodes)) {
				parent = oldNodes[at]
			}
			parent = merged[parent]
			side := bit(slots != nil && slot >= slots[b]) + 2*bit(d >= routes[route])
			place, bin := 4*parent+side, blockBin
			if d++; int(d) == p.Destinations {
				route, d, bin = route+1, 0, 0
			}
			if bin != 0 && parents[parent].bin == 0 {
				if binsAt[place] == 0 {
					binsAt[place], children = int32(len(children)), append(children, slices.Repeat([]int32{-1}, 1+p.Quantities)...)
				}
				place = binsAt[place] + bin
			}
			child := &children[place]
			if *child < 0 {
				*child = int32(len(p.classes))
				p.classes = append(p.classes, class{slot, parents[parent].group, bin, parents[parent].history<<2 | uint64(side), parents[parent].z})
			}
			nodes[i] = *child
		}
	}
}

// support returns the narrowest window that holds the fractional schedule.
func (p *partition) support() *upc.Window {
	window := &upc.Window{First: slices.Clone(p.band.First), Last: slices.Clone(p.band.Last)}
	for u, first := range p.band.First {
		b, _ := p.BlocksOf(presolve.Unit(u))
		nodes := p.nodesOf(b)
		for t, at := first, p.Destinations-1; t < p.band.Last[u]; t, at = t+1, at+p.Destinations {
			if z := p.classes[nodes[at]].z; z == 0 {
				window.First[u] = t + 1
			} else if z == 1 {
				window.Last[u] = t
				break
			}
		}
	}
	return window
}

// eachShare visits the positive fractions of a block, in slot order.
func (p *partition) eachShare(block int32, visit func(slot presolve.Slot, fraction float64)) {
	slot, before := p.first[block], 0.0
	for _, id := range p.nodesOf(block) {
		if z := p.classes[id].z; z > before {
			visit(slot, z-before)
			before = z
		}
		slot++
	}
	if slot < p.Never() && before < 1 {
		visit(slot, 1-before)
	}
}
