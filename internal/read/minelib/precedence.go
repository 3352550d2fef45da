package minelib

import (
	"fmt"
	"math"
	"slices"

	"github.com/pitplan/pitplan/upc"
)

// readPrecedence demands a line for every block, which is how a cut file shows.
func readPrecedence(path string, blocks int) (graph *upc.Graph, warnings []string, err error) {
	s, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	defer s.close()
	// Lines are kept in the file's order: the i-th gives order[i] the arcs heads[start[i]:start[i+1]].
	lines := min(int64(blocks), s.most/4+1)
	order, start, seen := make([]int32, 0, lines), make([]int32, 1, lines+1), make([]bool, blocks)
	var heads []int32
	count := 0
	for s.next() {
		block := s.index("block", blocks)
		if seen[block] {
			s.fail("list all of its predecessors on one line", "block %d already has a line", block)
		}
		seen[block] = true
		if !s.more() {
			s.fail("write the line as: block count predecessors...", "the count of predecessors is missing")
		}
		count = s.index("count of predecessors", math.MaxInt32)
		heads = s.appendBlocks(s.reserve(heads), blocks)
		if found := len(heads) - int(start[len(start)-1]); found != count {
			s.fail("correct the count, or copy the file again if it was cut short", "block %d should have %d predecessors, but has %d", block, count, found)
		}
		if len(heads) > math.MaxInt32-longestLine {
			s.fail("use a plan with slopes, which stores no arcs", "there are too many arcs")
		}
		order, start = append(order, int32(block)), append(start, int32(len(heads)))
	}
	if block := slices.Index(seen, false); block >= 0 {
		s.fail(fmt.Sprintf("check that it is whole and belongs to this problem; a block that needs nothing has the line \"%d 0\"", block),
			"the file ends with no line for block %d of %d", block, blocks)
	}
	if s.err != nil {
		return nil, nil, s.err
	}
	if s.unfinished && count > 0 {
		warnings = append(warnings, fmt.Sprintf("%s:%d: the last line has no line end; check that the file was not cut short", path, s.line))
	}
	if !slices.IsSorted(order) {
		start, heads = inBlockOrder(order, start, heads)
	}
	graph, err = upc.NewGraph(start, heads)
	return graph, warnings, err
}

// reserve makes room for as many arcs as the rest of the file seems to hold, so that they are seldom copied.
func (s *scanner) reserve(heads []int32) []int32 {
	done := s.consumed + int64(s.pos)
	if cap(heads)-len(heads) > 1024 || len(heads) < 1<<12 || s.size <= done {
		return heads
	}
	rest := float64(len(heads)) / float64(done) * float64(s.size-done)
	return append(make([]int32, 0, len(heads)+max(int(1.1*rest), len(heads)/4)+2048), heads...)
}

// appendBlocks reads the rest of the line. It is index unrolled, since nearly all of a mine's bytes pass through it.
func (s *scanner) appendBlocks(list []int32, blocks int) []int32 {
	data := s.data
	for s.err == nil {
		at := s.pos
		for data[at] == ' ' {
			i, n := at+1, 0
			for ; data[i]-'0' <= 9; i++ {
				n = n*10 + int(data[i]-'0')
			}
			if uint(i-at-2) > 8 || n >= blocks || class[data[i]] == inField {
				break
			}
			list, at = append(list, int32(n)), i
		}
		if s.pos = at; !s.more() {
			break
		}
		list = append(list, int32(s.index("block", blocks)))
	}
	return list
}

func inBlockOrder(order, start, heads []int32) (sortedStart, sortedHeads []int32) {
	lineOf := make([]int32, len(order))
	for i, block := range order {
		lineOf[block] = int32(i)
	}
	sortedStart, sortedHeads = make([]int32, 1, len(start)), make([]int32, 0, len(heads))
	for _, i := range lineOf {
		sortedHeads = append(sortedHeads, heads[start[i]:start[i+1]]...)
		sortedStart = append(sortedStart, int32(len(sortedHeads)))
	}
	return sortedStart, sortedHeads
}
